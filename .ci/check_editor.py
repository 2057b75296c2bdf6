"""The language servers must work in Neovim and keep their memory over many edits, and the extension for
VS Code must package."""

import json
import os
import re
import statistics
import subprocess
import time
import zipfile
from pathlib import Path

from common import ROOT, SCRATCH, TBNF, output, require, write

write("main.tbnf", "%include \"atom.tbnf\";\r\nGoal -> print Exp;\r\nExp -> Exp '+' Exp | '😀' Exp '!' | Atom;\r\n")
write("atom.tbnf", "Atom -> <int> | zero;\n")
write("input.txt", "print 1 + + 2\n")
write("count.lua", "local n=0\nlocal function add(step)return n+step end\n")
homes = {f"XDG_{name}_HOME": str(SCRATCH / "home") for name in ("CACHE", "DATA", "STATE")}
output("nvim", "--headless", "--clean", "-n", "-S", ROOT / ".ci/editor.lua", cwd=SCRATCH, env={**os.environ, **homes, "TBNF": str(TBNF), "ROOT": str(ROOT)})
require((SCRATCH / "atom.tbnf").read_text().startswith("Operand ->"), "the rename missed the included file")
output(TBNF, "check", SCRATCH / "main.tbnf")
print("Neovim gets diagnostics, definitions, renames, completions, a quick fix and formatting")

extension, package = ROOT / "editors/vscode", SCRATCH / "tbnf.vsix"
for command in (["ci"], ["test"], ["run", "package", "--", "--out", package]):
    output("npm", *command, cwd=extension)
packed = zipfile.ZipFile(package).namelist()
for name in ("extension.js", "tbnf.tmLanguage.json", "node_modules/vscode-languageclient/node.js"):
    require(f"extension/{name}" in packed, f"the extension lacks {name}")
print(f"the extension for VS Code has {len(packed)} files")

grammar = ROOT / "examples/javascript/javascript.tbnf"
server = subprocess.Popen([TBNF, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)


def send(**message):
    body = json.dumps(message).encode()
    server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
    server.stdin.flush()


def edit(version, method="didChange"):
    text = f"{grammar.read_text()}\nStatement -> word{version} End;"
    document = {"uri": grammar.as_uri(), "languageId": "tbnf", "version": version, "text": text}
    send(method=f"textDocument/{method}", params={"textDocument": document, "contentChanges": [{"text": text}]})


def wait(version):
    while True:
        message = json.loads(server.stdout.read(2 + int(server.stdout.readline().split()[1])))
        if message.get("params", {}).get("version") == version:
            return require(message["params"]["diagnostics"] == [], message)


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def kilobytes():
    return int(re.search(r"VmRSS:\s*(\d+)", Path(f"/proc/{server.pid}/status").read_text())[1])


send(id=1, method="initialize", params={"capabilities": {}})
edit(0, "didOpen")
ours = statistics.median(seconds(lambda: (edit(version), wait(version))) for version in range(1, 21))
check = statistics.median(seconds(lambda: output(TBNF, "check", grammar)) for _ in range(5))
before = kilobytes()
# One edit in ten is waited for, so that the others come while a check runs.
for version in range(21, 1021):
    edit(version)
    if version % 10 == 0:
        wait(version)
after = kilobytes()
server.stdin.close()
server.wait()
print(f"an edit takes {ours / check:.2f} times `tbnf check`; {before} kB before 1,000 edits and {after} kB after")
require(after < 1.5 * before + 10_000, "the server's memory grows")

"""Without their precedence, `%lookahead` and `%prefer`, the messages must lead the examples back."""

import json
import re
import sysconfig

from common import ROOT, SCRATCH, TBNF, output, require, run, write

MOST_ROUNDS = 12
INPUTS = {
    "go": ("/usr/share/go-1.19/src", "go"),
    "python": (sysconfig.get_path("stdlib"), "py"),
    "javascript": (SCRATCH / "node_modules", "js"),
}
output("npm", "install", "--silent", "--ignore-scripts", "--prefix", SCRATCH, "lodash@4.17.21", "jquery@3.7.1", "acorn@8.14.0")


def messages(grammar, *options):
    done = run(TBNF, "check", grammar.name, "--format", "json", *options, cwd=grammar.parent)
    return [json.loads(line) for line in done.stderr.decode().splitlines()]


def refused(grammar, folder, extension):
    """How many files there are, and those with an error."""
    done = run(TBNF, "run", grammar, folder, "--ext", extension, "--format", "json", "--max-errors", 1)
    errors = [message for message in map(json.loads, done.stderr.splitlines()) if message["code"] == "syntax"]
    return json.loads(done.stdout)["files"], {error["labels"][0]["file"] for error in errors}


def apply(folder, edits):
    for edit in reversed(edits):
        lines = (folder / edit["file"]).read_text().split("\n")
        line, at = lines[edit["line"] - 1], edit["column"] - 1
        lines[edit["line"] - 1] = line[:at] + edit["text"] + line[at + edit["length"] :]
        (folder / edit["file"]).write_text("\n".join(lines))


for name, inputs in INPUTS.items():
    for file in (ROOT / "examples" / name).glob("*.tbnf"):
        text = re.sub(r"(?m)^(\{ .* \} *(<<|>>|<>);|%lookahead).*\n", "", file.read_text())
        write(f"{name}/{file.name}", re.sub(r" +(%prefer|%prec \S+)", "", text))
    grammar = SCRATCH / name / f"{name}.tbnf"
    require(len(messages(grammar)) > 5, f"{name} has too few conflicts to test anything")
    for rounds in range(1, MOST_ROUNDS + 1):
        left = [message for message in messages(grammar, "--fix") if message["severity"] == "error"]
        if not left:
            break
        for message in left:
            require("edits" not in message, f"--fix left a suggestion: {message}")
            require("`--fix` leaves this" in message["help"], f"--fix gives no reason: {message}")
        # As a user would, begin with the shortest example, and take the longer match.
        simplest = min(left, key=lambda message: len(message["notes"][0]))
        choices = [choice for choice in simplest["choices"] if choice["title"].startswith("take")]
        require(choices, f"only `%ordered` is offered: {simplest}")
        apply(grammar.parent, choices[-1]["edits"])
    require(not left, f"{name} still has conflicts: {left}")
    (files, ours), (_, original) = (refused(file, *inputs) for file in (grammar, ROOT / "examples" / name / grammar.name))
    require(len(original) < files / 10 and ours <= original, f"{name} refuses {sorted(ours - original)[:10]}")
    print(f"{name}: {rounds} rounds, {files - len(ours)} of {files} files parse, and {files - len(original)} with the example")

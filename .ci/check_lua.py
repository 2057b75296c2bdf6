"""The Lua example must agree with luac on real files, and on mutations of them."""

import os
import random
import re
from collections import Counter

from common import EXAMPLES, ROOT, TBNF, lua_files, output, require, run, write

MUTATIONS = 3000 * int(os.environ.get("TBNF_ROUNDS", 1))
# What luac refuses for reasons other than syntax, and the example does not check.
NOT_SYNTAX = re.compile(rb"no visible label|already defined|jumps into the scope|too many|multiple to-be-closed")

files = lua_files()
require(len(files) > 100, "the packages have too few files")


def agree(path, what):
    """Says whether luac accepts the file."""
    theirs, ours = run("luac5.4", "-p", path), run(EXAMPLES / "lua", path)
    allowed = [0] if theirs.returncode == 0 else [0, 1] if NOT_SYNTAX.search(theirs.stderr) else [1]
    require(ours.returncode in allowed, f"{what}\nluac: {theirs.stderr}\nours: {ours.stderr[:2000]}")
    return theirs.returncode == 0


accepted = [path for path in files if agree(path, path)]
sources = [(path, re.findall(rb"\w+|\s+|.", path.read_bytes())) for path in accepted if path.stat().st_size < 30_000]
rng, rejected = random.Random(54), 0
for number in range(MUTATIONS):
    path, pieces = rng.choice(sources)
    at = rng.randrange(len(pieces))
    new = rng.choice([[], [pieces[at], b" ", pieces[at]], [rng.choice(pieces)], [pieces[at], rng.choice(pieces)]])
    rejected += not agree(write("m.lua", b"".join(pieces[:at] + new + pieces[at + 1 :])), f"mutation {number} of {path}")
require(rejected > MUTATIONS / 10, "the mutations are too mild")
print(f"{len(accepted)} of {len(files)} files are accepted by both; of {MUTATIONS} mutations luac rejects {rejected}")

# An instruction that reads or writes a field of `_ENV`, if the name is among the first 256 constants.
GLOBAL = re.compile(rb'[GS]ETTABUP .*; _ENV "(\w+)"')
# Otherwise, or if the name is long, the table and the name are loaded into registers first.
FAR_GLOBAL = re.compile(rb'GETUPVAL .*; _ENV\n.*\tLOADK .*; "(\w+)"')
compared, uses = 0, 0
for path in accepted:
    source, listing = path.read_bytes(), output("luac5.4", "-p", "-l", "-l", path)
    # Under a local `_ENV`, luac shows no globals.
    if re.search(rb"local _ENV|_ENV *[,)]", source) or source.decode(errors="ignore").encode() != source:
        continue
    lines = output(TBNF, "run", ROOT / "examples/lua/lua.tbnf", path, "--print", "names").splitlines()
    ours = Counter(name for _, name, definition in map(bytes.split, lines) if definition == b"?" and name != b"_ENV")
    # luac compiles `_ENV.x` as it does `x`.
    ours.update(re.findall(rb"(?m)^[^-\n]*\b_ENV\.(\w+)", source))
    theirs = Counter(GLOBAL.findall(listing) + FAR_GLOBAL.findall(listing))
    require(ours == theirs, f"the globals of {path}: only ours {ours - theirs}, only luac's {theirs - ours}")
    compared, uses = compared + 1, uses + ours.total()
require(compared > 0.9 * len(accepted), "too few files were compared")
print(f"in {compared} files, both find the same {uses} uses of globals")

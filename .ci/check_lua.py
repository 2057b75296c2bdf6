"""The Lua example must agree with luac on real files, and on mutations of them."""

import os
import random
import re
from pathlib import Path

from common import EXAMPLES, output, require, run, write

MUTATIONS = 3000 * int(os.environ.get("TBNF_ROUNDS", 1))
# What luac refuses for reasons other than syntax, and the example does not check.
NOT_SYNTAX = re.compile(rb"no visible label|already defined|jumps into the scope|too many|multiple to-be-closed")

listed = output("dpkg", "--listfiles", "lua-penlight", "nmap-common").decode().splitlines()
files = sorted({Path(name).resolve() for name in listed if name.endswith(".lua")})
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

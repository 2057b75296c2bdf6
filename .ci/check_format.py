"""The formatter must keep the tree and every comment of real files, and write Python much as ruff does."""

import difflib
import io
import os
import re
import shutil
import sys
import sysconfig
import tokenize
from pathlib import Path

from common import ROOT, SCRATCH, TBNF, javascript_packages, lua_files, output, require, run

# Few enough of ruff's lines may be lost that a new fault shows.
LEAST_SHARE = 0.98


def copies(name, paths):
    """A folder with those of the files that the grammar accepts."""
    folder, grammar = SCRATCH / name / "original", ROOT / "examples" / name / f"{name}.tbnf"
    folder.mkdir(parents=True)
    for number, path in enumerate(sorted(paths)):
        shutil.copyfile(path, folder / f"{number}-{path.name}")
    said = run(TBNF, "run", grammar, folder, "--max-errors", 1).stderr.decode(errors="replace")
    for refused in set(re.findall(re.escape(str(folder)) + r"/[^:\n]+", said)):
        Path(refused).unlink()
    return grammar, folder


def formatted(grammar, folder, name, width):
    copy = shutil.copytree(folder, folder.with_name(name))
    output(TBNF, "fmt", grammar, copy, "--write", "--width", width)
    return copy


def differing(one, other, view=lambda text: text):
    return [path.name for path in one.iterdir() if view(path.read_bytes()) != view((other / path.name).read_bytes())]


def check(name, paths):
    grammar, original = copies(name, paths)
    usual = formatted(grammar, original, "usual", 88)
    trees = [output(TBNF, "run", grammar, ".", "--print", "tree", "--fields", cwd=folder) for folder in (original, usual)]
    require(trees[0] == trees[1], f"{name}: a tree has changed")
    require(not (lost := differing(original, usual, lambda text: b"".join(text.split()))), f"{name}: text is lost in {lost}")
    output(TBNF, "fmt", grammar, usual, "--check", "--width", 88)
    again = formatted(grammar, formatted(grammar, original, "narrow", 20), "again", 88)
    require(not (other := differing(usual, again)), f"{name}: the layout at another width shows in {other}")
    # The test's own AST recurses.
    places = {"TBNF_GRAMMAR": str(grammar), "TBNF_FOLDER": str(original), "RUST_MIN_STACK": str(1 << 29)}
    test = "cargo test --release --test properties -- --ignored --exact printing::real_files_are_printed"
    require(b"1 passed" in output(*test.split(), cwd=ROOT, env=os.environ | places), "the test of `to_source` has not run")
    print(f"{name}: {len(list(usual.iterdir()))} files keep their trees and comments, whatever their spacing")
    return grammar, original


def flattened(text):
    """Each statement on one line, as far as comments allow, with a space between all tokens."""
    lines, depth, previous, out = io.StringIO(text).readlines(), 0, None, []
    for token in tokenize.generate_tokens(io.StringIO(text).readline):
        is_break = token.type in (tokenize.NEWLINE, tokenize.NL)
        if is_break and (depth == 0 or previous.type == tokenize.COMMENT):
            out.append("\n")
        elif token.string.strip():
            begins_line = not lines[token.start[0] - 1][: token.start[1]].strip()
            if not out or out[-1] == "\n":
                out.append(" " * token.start[1])
            # `tokenize` cuts some names that are not ASCII in two.
            elif token.type != tokenize.ERRORTOKEN:
                out.append("\n" if token.type == tokenize.COMMENT and begins_line else " ")
            out.append(token.string)
            depth += (token.string in "([{") - (token.string in ")]}") if token.type == tokenize.OP else 0
        previous = token
    return "".join(out)


def compare_with_ruff(grammar, original):
    output(sys.executable, "-m", "pip", "install", "--quiet", "--target", SCRATCH / "ruff", "ruff==0.17.8")
    theirs, flat = shutil.copytree(original, original.with_name("ruff")), original.with_name("flat")
    run(SCRATCH / "ruff/bin/ruff", "format", "--isolated", "--no-cache", "--config", "format.skip-magic-trailing-comma=true", theirs)
    flat.mkdir()
    for path in theirs.iterdir():
        (flat / path.name).write_text(flattened(path.read_text("utf-8-sig")))
    total, same = 0, 0
    for path in formatted(grammar, flat, "ours", 88).iterdir():
        lines = [[line for line in own.read_text("utf-8-sig").split("\n") if line] for own in (theirs / path.name, path)]
        total += len(lines[0])
        same += len(lines[0]) if lines[0] == lines[1] else sum(block.size for block in difflib.SequenceMatcher(None, *lines).get_matching_blocks())
    print(f"of ruff's {total} lines that are not blank, {same / total:.2%} come back")
    require(total > 100_000 and same >= LEAST_SHARE * total, "too few of ruff's lines come back")


library = Path(sysconfig.get_path("stdlib"))
compare_with_ruff(*check("python", [path for path in library.rglob("*.py") if "site-packages" not in path.parts]))
check("lua", lua_files())
check("go", [path for path in Path("/usr/share/go-1.19/src").rglob("*.go") if path.is_file() and "testdata" not in path.parts])
check("javascript", [path for path in javascript_packages().rglob("*.js") if path.is_file()])

"""What was written for a released commit must still build, and give the same trees, JSON and code."""

import io
import json
import re
import sys
import tarfile

from common import ROOT, SCRATCH, TARGET, TBNF, crate, output, require, run, write

RELEASES = ["d56d7e2", "3f2c7e0"]
SENTENCES = 20


def grammars(folder):
    yield from sorted(folder.rglob("*.tbnf"))
    for page in sorted(folder.glob("docs/*.md")):
        for number, text in enumerate(re.findall(r"(?s)\n```tbnf\n(.*?)\n```", page.read_text())):
            yield write(f"{page.stem}{number}.tbnf", text)


def build_examples(folder):
    """The old examples, with the paths of their grammars, in a crate that depends on today's tbnf."""
    names = [path.parent.name for path in folder.glob("examples/*/main.rs")]
    manifest = crate("old-examples", f"tbnf = {{ path = {json.dumps(str(ROOT))} }}", "fn main() {}")
    manifest.with_name("examples").unlink(missing_ok=True)
    manifest.with_name("examples").symlink_to(folder / "examples")
    output("cargo", "build", "--examples", "--manifest-path", manifest, "--target-dir", TARGET)
    require(output(TARGET / "debug/examples/calc").endswith(b"111\n") and len(names) >= 4, "the old examples")
    return len(names)


def compare(old, grammar):
    """Gives the number of inputs that both commands accept."""
    if run(old, "check", grammar).returncode != 0:
        return 0
    output(TBNF, "check", grammar)
    run(TBNF, "generate", grammar, "--count", SENTENCES, "--out", SCRATCH / "inputs" / grammar.stem)
    inputs = [path for path in (SCRATCH / "inputs" / grammar.stem).glob("*") if run(old, "run", grammar, path).returncode == 0]
    for path in inputs:
        for form in ["tree", "json", "emit"]:
            theirs, ours = (output(command, "run", grammar, path, "--print", form) for command in (old, TBNF))
            require(theirs == ours, f"the {form} of {grammar} differs on:\n{path.read_text()}")
    return len(inputs)


if output("git", "rev-parse", "--is-shallow-repository", cwd=ROOT) == b"true\n":
    print("this clone has no history, so the released commits are left out")
    sys.exit()
for release in RELEASES:
    folder = SCRATCH / release
    tarfile.open(fileobj=io.BytesIO(output("git", "archive", release, cwd=ROOT))).extractall(folder)
    changes = output("git", "diff", "--numstat", release, "--", "tests/user-crate", cwd=ROOT).decode()
    require(all(line.split()[1] == "0" for line in changes.splitlines()), "tests/user-crate was edited")
    examples = build_examples(folder)
    output("cargo", "build", "--release", "--package", "tbnf-cli", "--config", "profile.release.opt-level=1", "--target-dir", TARGET / release, cwd=folder)
    counts = [compare(TARGET / release / "release/tbnf", grammar) for grammar in list(grammars(folder))]
    require(sum(counts) > 10 * SENTENCES, "too few inputs were compared")
    print(f"{release}: {examples} examples build; {sum(counts)} inputs of {sum(map(bool, counts))} grammars give the same results")

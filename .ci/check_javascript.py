"""The JavaScript example must agree with acorn on real packages, and on mutations of their files."""

import os
from concurrent.futures import ThreadPoolExecutor

from common import EXAMPLES, ROOT, SCRATCH, javascript_packages, output, require, run

MUTATIONS = 3000 * int(os.environ.get("TBNF_ROUNDS", 1))
PACKAGES = javascript_packages()


def acorn(paths, *options):
    script, listed = ROOT / ".ci/acorn_counts.js", "\n".join(map(str, paths)).encode()
    return output("node", script, PACKAGES / "acorn", *options, input=listed).decode().splitlines()


def compare(path, theirs):
    """Says whether the example refuses the file. It may only if acorn does."""
    ours = run(EXAMPLES / "javascript", path)
    require(ours.returncode in ([0, 1] if theirs == "refused" else [0]), f"{path}: {ours.stderr.decode()[:2000]}")
    require(theirs == "refused" or ours.stdout.decode().endswith(theirs + "\n"), f"{path}: acorn has {theirs}")
    return ours.returncode


every = sorted(PACKAGES.rglob("*"))
files = [path for path in every if path.suffix in (".js", ".mjs", ".cjs") and path.is_file()]
accepted = {path: found for path, found in zip(files, acorn(files), strict=True) if found != "refused"}
minified = sum(".min." in path.name for path in accepted)
require(len(accepted) >= 2000 and minified >= 10, "the packages have too few files")
with ThreadPoolExecutor(2) as pool:
    list(pool.map(compare, accepted, accepted.values()))
    print(f"{len(accepted)} files, {minified} of them minified, have acorn's counts")

    small = [path for path in accepted if 100 < path.stat().st_size < 20_000]
    verdicts = acorn(small, "--mutate", MUTATIONS, SCRATCH)
    both = sum(pool.map(compare, [SCRATCH / f"{number}.js" for number in range(MUTATIONS)], verdicts))
theirs = verdicts.count("refused")
print(f"of {MUTATIONS} mutations acorn refuses {theirs}, and the grammar {both} of those")
require(theirs > MUTATIONS / 2 and both >= 0.95 * theirs, "the grammar is too lax")

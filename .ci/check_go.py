"""The Go example must agree with go/parser on Go's own source, and on mutations of it."""

import os
import random
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from common import EXAMPLES, SCRATCH, output, require, run, write

MUTATIONS = 2000 * int(os.environ.get("TBNF_ROUNDS", 1))
ORACLE = """package main

import ("bufio"; "fmt"; "go/ast"; "go/parser"; "go/token"; "os")

func main() {
    for paths := bufio.NewScanner(os.Stdin); paths.Scan(); {
        file, err := parser.ParseFile(token.NewFileSet(), paths.Text(), nil, parser.SkipObjectResolution)
        if err != nil {
            fmt.Println("refused")
            continue
        }
        var functions, closures, calls, composites int
        ast.Inspect(file, func(node ast.Node) bool {
            switch node.(type) {
            case *ast.FuncDecl: functions++
            case *ast.FuncLit: closures++
            case *ast.CallExpr: calls++
            case *ast.CompositeLit: composites++
            }
            return true
        })
        fmt.Println(functions, "functions,", closures, "closures,", calls, "calls,", composites, "composite literals")
    }
}
"""
environment = os.environ | {"GOCACHE": str(SCRATCH / "cache"), "CGO_ENABLED": "0"}
output("/usr/lib/go-1.19/bin/go", "build", "-o", SCRATCH / "oracle", write("oracle.go", ORACLE), env=environment)


def both(paths):
    """What go/parser and the example say of each file."""

    def ours(path):
        done = run(EXAMPLES / "go", path)
        require(done.returncode in (0, 1), f"{path}: exit status {done.returncode}")
        return done.stdout.decode().strip() or "refused"

    theirs = output(SCRATCH / "oracle", input="\n".join(map(str, paths)).encode()).decode().splitlines()
    with ThreadPoolExecutor(2) as pool:
        return list(zip(paths, theirs, pool.map(ours, paths), strict=True))


files = sorted(path for path in Path("/usr/share/go-1.19/src").rglob("*.go") if "testdata" not in path.parts and path.is_file())
require(len(files) > 4000, "the source has too few files")
wrong = [found for found in both(files) if found[1] != found[2] or found[2] == "refused"]
require(not wrong, f"{len(wrong)} files differ, such as {wrong[:10]}")
print(f"{len(files)} files parse, with as many functions, calls and composite literals as go/parser finds")

rng, small = random.Random(119), [path for path in files if path.stat().st_size < 10_000]
mutations = []
for number in range(MUTATIONS):
    pieces = re.findall(rb"//.*|\w+|\s+|.", rng.choice(small).read_bytes())
    at = rng.randrange(len(pieces))
    new = rng.choice([[], [pieces[at], b" ", pieces[at]], [rng.choice(pieces)], [pieces[at], b"\n"]])
    mutations.append(write(f"m{number}.go", b"".join(pieces[:at] + new + pieces[at + 1 :])))
results = both(mutations)
refused = [ours == "refused" for _, theirs, ours in results if theirs == "refused"]
accepted = [ours == theirs for _, theirs, ours in results if theirs != "refused"]
print(f"of {MUTATIONS} mutations go/parser refuses {len(refused)}, and the grammar {sum(refused)} of those;")
print(f"on {sum(accepted)} of the other {len(accepted)} they count the same")
require(len(refused) > MUTATIONS / 4 and sum(refused) >= 0.95 * len(refused), "the grammar is too lax")
# go/parser leaves a few mistakes to the type checker, which the specification's grammar refuses.
require(sum(accepted) >= 0.99 * len(accepted), "the grammar is too strict")

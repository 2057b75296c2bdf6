"""The reference cases and LRSTAR's grammars, if `../shared` is beside the checkout."""

import json
import re
import sys

from common import ROOT, TARGET, TBNF, crate, output, require

SHARED = ROOT.parent / "shared"
if not SHARED.is_dir():
    print("../shared is not there, so its cases and grammars are left out")
    sys.exit()
CORPUS = SHARED / "corpus"

modules, checks = [], []


def literal(path):
    return json.dumps(str(path))


def module(grammar, options=""):
    modules.append(f"tbnf::tbnf! {{ {options} #[allow(deprecated)] mod g{len(modules)} = file({literal(grammar)}); }}")
    return f"g{len(modules) - 1}"


def with_lexer(grammar):
    return module(grammar, f"#[tbnf(lenient, lexer = {literal(grammar.with_suffix('.lgr'))})]")


cases = sorted((SHARED / "cases").iterdir())
for case in cases:
    tree = f"{module(case / 'grammar.tbnf')}::parse(include_str!({literal(case / 'input.txt')})).unwrap()"
    for name, what, method in [("tree.txt", "tree", "to_string"), ("output.txt", "emit", "emit")]:
        if (case / name).exists():
            printed = output(TBNF, "run", case / "grammar.tbnf", case / "input.txt", "--print", what)
            require(printed == (case / name).read_bytes(), case / name)
            checks.append(f"assert_eq!({tree}.{method}(), include_str!({literal(case / name)}));")

figures = [line.split("\t") for line in (CORPUS / "figures.tsv").read_text().splitlines()[1:]]
for name, _, _, _, shift_reduce, reduce_reduce, _ in figures:
    grammar = CORPUS / name
    conflicts = int(re.search(rb"conflicts: (\d+)", output(TBNF, "check", "--lenient", grammar))[1])
    require(conflicts == 0 or int(shift_reduce) + int(reduce_reduce) > 0, f"{name} has conflicts")
    lexer, source, expected = (grammar.with_suffix(ending) for ending in [".lgr", ".input.txt", ".output.txt"])
    if lexer.exists():
        output(TBNF, "check", "--lenient", grammar, "--lexer", lexer)
    if source.exists():
        code = output(TBNF, "run", "--lenient", grammar, "--lexer", lexer, source, "--print", "emit")
        require(not expected.exists() or code == expected.read_bytes(), expected)
        checks.append(f"assert_eq!({with_lexer(grammar)}::parse(include_str!({literal(source)})).unwrap().emit(), {json.dumps(code.decode())});")

checks.append(f'assert!({with_lexer(CORPUS / "lrstar24/Pascal.grm")}::parse("PROGRAM p; BEGIN END.").is_ok());')
for name in ["lrstar24/COBOL.grm", "lrstar6/pascal.grm"]:
    checks.append(f'assert!({module(CORPUS / name, "#[tbnf(lenient)]")}::parse("?").is_err());')
manifest = crate("shared", f"tbnf = {{ path = {literal(ROOT)} }}", "\n".join(modules + ["fn main() {"] + checks + ["}"]))
output("cargo", "run", "--manifest-path", manifest, "--target-dir", TARGET)

for grammar in [*CORPUS.glob("*/*.grm"), *SHARED.glob("cases/*/grammar.tbnf")]:
    output(TBNF, "run", ROOT / "docs/tbnf.tbnf", input=grammar.read_bytes().decode("latin-1").encode())
print(f"{len(cases)} cases are exact through the command and the macro; {len(figures)} grammars load")

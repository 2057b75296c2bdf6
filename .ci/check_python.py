"""The Python example must agree with CPython on its standard library, and on mutations of it."""

import ast
import io
import os
import random
import sys
import sysconfig
import tokenize
import unicodedata
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from common import EXAMPLES, output, require, run, write

MUTATIONS = 3000 * int(os.environ.get("TBNF_ROUNDS", 1))
require(sys.version_info[:2] == (3, 11), "the grammar is that of Python 3.11")
warnings.simplefilter("ignore")


def parse(source):
    try:
        return ast.parse(source)
    except (SyntaxError, ValueError, RecursionError):
        return None


def signature(function):
    given = function.args
    names = [arg.arg for arg in given.posonlyargs] + ["/"] * bool(given.posonlyargs)
    names += [arg.arg for arg in given.args]
    names += [f"*{given.vararg.arg}"] if given.vararg else ["*"] * bool(given.kwonlyargs)
    names += [arg.arg for arg in given.kwonlyargs] + ([f"**{given.kwarg.arg}"] if given.kwarg else [])
    prefix = "async " * isinstance(function, ast.AsyncFunctionDef)
    return f"{function.lineno}: {prefix}{function.name}({', '.join(names)})\n"


def functions(tree):
    found = [node for node in ast.walk(tree) if isinstance(node, (ast.FunctionDef, ast.AsyncFunctionDef))]
    return "".join(map(signature, sorted(found, key=lambda node: node.lineno)))


def library():
    """Each file that is UTF-8 and that CPython accepts, with its text and its tree."""
    for path in sorted(Path(sysconfig.get_path("stdlib")).rglob("*.py")):
        try:
            text = path.read_bytes().decode("utf-8-sig").replace("\r\n", "\n")
        except UnicodeDecodeError:
            continue
        if "site-packages" not in path.parts and (tree := parse(text)):
            yield path, text, tree


def check_file(job):
    number, (path, text, expected) = job
    for form in (path.read_bytes(), text.replace("\n", "\r\n"), text.removesuffix("\n")):
        ours = run(EXAMPLES / "python", write(f"{number}.py", form))
        require(ours.returncode == 0, f"{path}: {ours.stderr.decode()[:2000]}")
        # CPython normalises names.
        require(unicodedata.normalize("NFKC", ours.stdout.decode()) == expected, f"{path}: other functions")


class Expand(ast.NodeTransformer):
    def visit_AugAssign(self, node):
        if not isinstance(node.target, ast.Name):
            return node
        return ast.Assign([node.target], ast.BinOp(ast.Name(node.target.id, ast.Load()), node.op, node.value))


def comments(text):
    tokens = tokenize.generate_tokens(io.StringIO(text).readline)
    return [token.string for token in tokens if token.type == tokenize.COMMENT]


def check_expansion(text):
    """Gives the number of assignments that change."""
    ours, tree = output(EXAMPLES / "python", write("e.py", text), "--expand").decode(), parse(text)
    count = sum(isinstance(node, ast.AugAssign) and isinstance(node.target, ast.Name) for node in ast.walk(tree))
    is_right = ours == text if count == 0 else ast.dump(ast.parse(ours)) == ast.dump(Expand().visit(tree))
    require(is_right and (count == 0 or comments(ours) == comments(text)), f"--expand is wrong on:\n{text[:500]}")
    return count


def mutate(rng, text):
    """Deletes, doubles or replaces a token, or inserts one."""
    starts = [0]
    for line in io.StringIO(text):
        starts.append(starts[-1] + len(line))
    tokens = tokenize.generate_tokens(io.StringIO(text).readline)
    tokens = [token for token in tokens if token.string and token.type not in (tokenize.COMMENT, tokenize.NL)]
    if not tokens:
        return text
    token, other = rng.choice(tokens), rng.choice(tokens).string
    start = starts[token.start[0] - 1] + token.start[1]
    new = rng.choice(["", f"{token.string} {token.string}", f" {other} ", f"{token.string} {other} "])
    return text[:start] + new + text[start + len(token.string) :]


files = [(path, text, functions(tree)) for path, text, tree in library()]
require(len(files) > 400, "the library has too few files")
with ThreadPoolExecutor(2) as pool:
    list(pool.map(check_file, enumerate(files)))
print(f"{len(files)} files parse, with CPython's {sum(found.count(chr(10)) for _, _, found in files)} functions")

def check_fields(path, text):
    count = sum(isinstance(node, ast.FormattedValue) for node in ast.walk(parse(text)))
    require(count == 0 or output(EXAMPLES / "python", path, "--fields").count(b"\n") == count, f"{path}: other fields")
    return count


fields = sum(check_fields(path, text) for path, text, _ in files)
require(fields > 400, "too few f-strings were read")
print(f"their f-strings have CPython's {fields} replacement fields")

expanded = sum(check_expansion(text) for _, text, _ in files)
require(expanded > 400, "too few assignments were expanded")
print(f"{expanded} assignments expand to CPython's trees, with every comment kept")

rng, small = random.Random(311), [text for _, text, _ in files if 0 < len(text) < 15_000]
theirs = both = 0
for number in range(MUTATIONS):
    text = mutate(rng, rng.choice(small))
    ours = run(EXAMPLES / "python", write("m.py", text))
    is_refused = parse(text) is None
    require(ours.returncode in ([0, 1] if is_refused else [0]), f"mutation {number}: {ours.stderr.decode()[:2000]}")
    theirs, both = theirs + is_refused, both + ours.returncode
print(f"of {MUTATIONS} mutations CPython refuses {theirs}, and the grammar {both} of those")
require(theirs > MUTATIONS / 2 and both >= 0.9 * theirs, "the grammar is too lax")

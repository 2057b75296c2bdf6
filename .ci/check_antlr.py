"""An imported grammar must accept what ANTLR's parser does, and give the same trees."""

import json
import os
import random
import shutil

from common import ROOT, SCRATCH, TBNF, output, require, run, write

SENTENCES = 300 * int(os.environ.get("TBNF_ROUNDS", 1))
# The files, the start rule, inputs that chance may miss, and the share of trees that must be ANTLR's.
# `%ordered` compares left-recursive rules from the top down, and ANTLR from the left: see docs/tools.md.
GRAMMARS = {
    "Calc": (["Calc.g4"], "program", ["a := -b ^ c ^ d! * not e + f as g + h; # note\n"], 1),
    "Query": (
        ["Query.g4"],
        "script",
        [
            "Select a, 'it''s' b FROM t join u on a between 1 and 2 and b not like c or d is not null -- note",
            "select not a = -b * c in (1, 2), a + b between c and d + e, f(end) /* note */ from t",
            "select unused",
            "select a from t join u join v on b",
        ],
        0.98,
    ),
    "Script": (
        ["Script.g4"],
        "file",
        [
            'a * b; if a then if b then c else d; raw done; raw ; done; (* a (* b *) *) """a"b""" + <a>b>1',
            "x => x + y.z * w; do a b => c.d e done; maybe a; maybe a b; quote if then",
        ],
        1,
    ),
    "Page": (["PageLexer.g4", "PageParser.g4"], "page", ['Größe "a \\" {" { $é x { y } %}% | up trim } z_z'], 1),
}

shutil.copytree(ROOT / "tbnf-cli/tests/antlr", SCRATCH, dirs_exist_ok=True)
shutil.copy(ROOT / ".ci/antlr_trees.mjs", SCRATCH)
write("package.json", '{"type": "module"}')
output("npm", "install", "--silent", "antlr-ng@1.0.10", "antlr4@4.13.2", cwd=SCRATCH)


def outline(nodes, index=0):
    return f"{nodes[index]['name'].lower()}({' '.join(outline(nodes, child) for child in nodes[index]['children'])})"


for name, (files, start, chosen, share) in GRAMMARS.items():
    for file in files:
        output("npx", "antlr-ng", "-Dlanguage=JavaScript", "-o", ".", "--", file, cwd=SCRATCH)
    grammar = write(f"{name}.tbnf", output(TBNF, "import", SCRATCH / files[-1]))
    folder = SCRATCH / f"{name}-sentences"
    output(TBNF, "generate", grammar, "--count", SENTENCES, "--size", 12, "--out", folder)
    texts, chance = chosen + [path.read_text() for path in sorted(folder.iterdir())], random.Random(1)
    # Damaged sentences find what only ANTLR accepts.
    for words in [text.split(" ") for text in texts]:
        words[chance.randrange(len(words))] = chance.choice(words + [""])
        texts.append(" ".join(words))
    paths = [write(f"{name}-inputs/{index:06}", text) for index, text in enumerate(texts)]
    done = run(TBNF, "run", grammar, paths[0].parent, "--print", "json", "--format", "json")
    ours = {line["file"]: outline(line["tree"]["nodes"]) for line in map(json.loads, done.stdout.splitlines())}
    for message in map(json.loads, done.stderr.splitlines()):
        if message.get("severity") == "error":
            ours[message["labels"][0]["file"]] = "refused"
    theirs = output("node", "antlr_trees.mjs", name, start, input=json.dumps(texts).encode(), cwd=SCRATCH)
    cases = [(text, ours[str(path)], tree) for text, path, tree in zip(texts, paths, theirs.decode().splitlines())]
    for index, (text, our, their) in enumerate(cases):
        must_agree = index < len(chosen) or "refused" in (our, their)
        require(our == their or not must_agree, f"{name}: {text!r}\nours:   {our}\nANTLR's: {their}")
    accepted = [case for case in cases if case[2] != "refused"]
    others = sorted((case for case in accepted if case[1] != case[2]), key=lambda case: len(case[0]))
    require(len(accepted) > SENTENCES and len(others) <= (1 - share) * len(accepted), f"{name}: {others[:3]}")
    print(f"{name}: {len(cases)} inputs, {len(accepted)} accepted, {len(others)} with another tree")

"""Bison's canonical LR(1) must find a conflict in just those random grammars in which we do."""

import os
import random

from common import SCRATCH, TBNF, require, run, write

GRAMMARS = 300 * int(os.environ.get("TBNF_ROUNDS", 1))
TERMINALS = ["a", "b", "c", "d", "e"]
ASSOCIATIVITY = {"<<": "%left", ">>": "%right", "<>": "%nonassoc"}


def random_grammar(rng):
    names = [f"Rule{n}" for n in range(rng.randint(1, 5))]

    def body(head):
        if rng.random() < 0.15:
            return (head, rng.choice(TERMINALS), head)
        return tuple(rng.choice(TERMINALS if rng.random() < 0.6 else names) for _ in range(rng.randint(0, 3)))

    rules = list(dict.fromkeys((head, body(head)) for head in names for _ in range(rng.randint(1, 3))))
    ranked = rng.sample(TERMINALS, rng.choice([0, 3, 5]))
    levels = [(rng.choice(list(ASSOCIATIVITY)), ranked[n : n + 2]) for n in range(0, len(ranked), 2)]
    return rules, levels


def as_tbnf(rules, levels):
    lines = [f"{{ {' '.join(members)} }} {sign};" for sign, members in levels]
    return "\n".join(lines + [f"{head} -> {' '.join(body)};" for head, body in rules])


def as_bison(rules, levels):
    lines = ["%define lr.type canonical-lr", f"%token {' '.join(TERMINALS)}"]
    lines += [f"{ASSOCIATIVITY[sign]} {' '.join(members)}" for sign, members in levels] + ["%%"]
    for head, body in rules:
        # Bison takes a rule's last terminal; we take its last terminal that has a level.
        ranked = [symbol for symbol in body if any(symbol in members for _, members in levels)]
        lines.append(f"{head}: {' '.join(body)} {'%prec ' + ranked[-1] if ranked else ''};")
    return "\n".join(lines)


rng, verdicts = random.Random(1965), []
while len(verdicts) < GRAMMARS:
    grammar = random_grammar(rng)
    ours = run(TBNF, "check", write("g.tbnf", as_tbnf(*grammar)))
    require(ours.returncode in (0, 1), as_tbnf(*grammar))
    # Without a report the grammar has a mistake other than conflicts, such as an unreachable rule.
    if ours.stdout:
        theirs = run("bison", "-o", SCRATCH / "g.c", write("g.y", as_bison(*grammar)))
        require(theirs.returncode == 0, theirs.stderr)
        require((ours.returncode == 1) == (b"reduce conflict" in theirs.stderr), as_tbnf(*grammar))
        verdicts.append(ours.returncode)
require(GRAMMARS / 10 < sum(verdicts) < GRAMMARS * 9 / 10, "the grammars are all alike")
print(f"{len(verdicts)} verdicts agree, {sum(verdicts)} of them conflicts")

"""Graphviz and an XML parser must read our pictures, and find the source text in them as it was."""

from xml.etree import ElementTree

from common import TBNF, output, require, write

AWKWARD = ['"quoted"', "<b>&amp;</b>", r"\N \l \\", "{a|b}", "]]> é 日本", "ends in \\"]

grammar = write("g.tbnf", """<any> = "`[^`]*`"; Goal -> (Text | '"' | '\\\\' | '&lt;')*; Text -> <any> +> text(1);""")
source = "".join(f"`{text}`" for text in AWKWARD + ["two\nlines\x01", "x" * 40_000]).encode()


def texts(svg):
    return ["".join(element.itertext()) for element in ElementTree.fromstring(svg).findall(".//{*}text")]


drawn = texts(output("dot", "-Tsvg", input=output(TBNF, "run", grammar, "--print", "dot", input=source)))
ours = texts(output(TBNF, "run", grammar, "--print", "svg", input=source))
for text in AWKWARD:
    require(f"`{text}`" in drawn and f"text `{text}`" in ours, text)
require("\"&lt;\"" in texts(output("dot", "-Tsvg", input=output(TBNF, "check", grammar, "--dot"))), "the automaton")
print("the pictures are read back as written")

// Prints the tree that a parser from ANTLR gives each text of a JSON list, or "refused".
import { readFileSync } from "node:fs";
import antlr4 from "antlr4";

const [grammar, start] = process.argv.slice(2);
const Lexer = (await import(`./${grammar}Lexer.js`)).default;
const Parser = (await import(`./${grammar}Parser.js`)).default;

function outline(node) {
  const name = node.constructor.name.replace(/_?Context$/, "").toLowerCase();
  const rules = (node.children ?? []).filter((child) => child instanceof antlr4.ParserRuleContext);
  return `${name}(${rules.map(outline).join(" ")})`;
}

for (const text of JSON.parse(readFileSync(0, "utf8"))) {
  const lexer = new Lexer(antlr4.CharStreams.fromString(text));
  const parser = new Parser(new antlr4.CommonTokenStream(lexer));
  let errors = 0;
  for (const recognizer of [lexer, parser]) {
    recognizer.removeErrorListeners();
    recognizer.addErrorListener(Object.assign(new antlr4.error.ErrorListener(), { syntaxError: () => errors++ }));
  }
  const tree = parser[start]();
  console.log(errors ? "refused" : outline(tree));
}

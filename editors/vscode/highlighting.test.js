// Runs the TextMate grammar in the libraries that VS Code itself uses.

const assert = require("node:assert");
const fs = require("node:fs");
const test = require("node:test");
const oniguruma = require("vscode-oniguruma");
const textmate = require("vscode-textmate");

const grammar = oniguruma
  .loadWASM(fs.readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")).buffer)
  .then(() => {
    const loadGrammar = async () => require("./tbnf.tmLanguage.json");
    return new textmate.Registry({ onigLib: Promise.resolve(oniguruma), loadGrammar }).loadGrammar("source.tbnf");
  });

test("each part of a rule has its scope", async () => {
  const line = String.raw`Exp -> lhs=<int> '"' r#"a"//"# %prec '\'' +> add; // end`;
  const scoped = (await grammar).tokenizeLine(line, textmate.INITIAL).tokens.filter(({ scopes }) => scopes.length > 1);
  assert.strictEqual(
    scoped.map(({ scopes }) => scopes[1].split(".")[0]).join(" "),
    "entity keyword variable keyword support string string string string keyword string keyword entity comment",
  );
});

test("no example ends inside a string or a comment", async () => {
  const folder = `${__dirname}/../../examples`;
  const files = fs.readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".tbnf"));
  assert.ok(files.length > 5);
  for (const file of files) {
    let stack = textmate.INITIAL;
    for (const line of fs.readFileSync(`${folder}/${file}`, "utf8").split("\n")) {
      stack = (await grammar).tokenizeLine(line, stack).ruleStack;
    }
    assert.strictEqual(stack.depth, 1, file);
  }
});

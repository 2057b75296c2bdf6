// Starts `tbnf lsp` for grammar files, and `tbnf lsp --grammar` for each entry of `tbnf.languages`.

const { commands, languages, window, workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/** @type {{ name: string, args: string[], selector: object[], folder?: object, client?: LanguageClient }[]} */
let servers = [];

function configuredServers() {
  const ofFolder = (folder) => {
    const entries = Object.entries(workspace.getConfiguration("tbnf", folder).get("languages"));
    return entries.map(([pattern, grammar]) => {
      const anywhere = pattern.includes("/") ? pattern : `**/${pattern}`;
      return {
        name: `tbnf ${pattern}`,
        args: ["--grammar", grammar].flat(),
        selector: [{ scheme: "file", pattern: folder ? `${escaped(folder.uri.fsPath)}/${anywhere}` : anywhere }],
        folder,
      };
    });
  };
  const grammars = { name: "tbnf", args: [], selector: ["file", "untitled"].map((scheme) => ({ scheme, language: "tbnf" })) };
  return [grammars, ...(workspace.workspaceFolders ?? [undefined]).flatMap(ofFolder)];
}

/** A pattern that matches only this path. */
function escaped(path) {
  return path.replaceAll("\\", "/").replace(/[[\]{}*?]/g, "[$&]");
}

/** A server starts with the first document that it is for. */
function serve(document) {
  for (const server of servers.filter(({ client, selector }) => !client && languages.match(selector, document))) {
    const command = workspace.getConfiguration("tbnf").get("path");
    const program = { command, args: ["lsp", ...server.args], options: { cwd: server.folder?.uri.fsPath } };
    server.client = new LanguageClient(server.name, program, { documentSelector: server.selector });
    server.client.start().catch(() => {
      window.showErrorMessage(`${[command, ...program.args].join(" ")} did not start. Check the settings tbnf.path and tbnf.languages.`);
    });
  }
}

async function stop() {
  await Promise.allSettled(servers.splice(0).map(({ client }) => client?.dispose()));
}

async function restart() {
  await stop();
  servers = configuredServers();
  workspace.textDocuments.forEach(serve);
}

exports.activate = (context) => {
  // One restart must end before the next begins.
  let last = restart();
  const again = () => (last = last.then(restart, restart));
  context.subscriptions.push(
    workspace.onDidOpenTextDocument(serve),
    workspace.onDidChangeWorkspaceFolders(again),
    workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("tbnf") && again()),
    commands.registerCommand("tbnf.restart", again),
  );
};

exports.deactivate = stop;

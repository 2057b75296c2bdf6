//! How the language server keeps up with typing, in a Python file of 6,400 lines.

use std::cell::RefCell;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::{Value, json};

use crate::race::{contestant, run};

const KEYS: &str = "    y = max([alpha, beta, gamma, d";
const URI: &str = "file:///typed.py";

struct Editor {
    server: Child,
    answers: BufReader<ChildStdout>,
    version: u32,
}

impl Editor {
    fn send(&mut self, message: Value) {
        let body = message.to_string();
        let framed = format!("Content-Length: {}\r\n\r\n{body}", body.len());
        self.server.stdin.as_mut().unwrap().write_all(framed.as_bytes()).unwrap();
    }

    fn request(&mut self, method: &str, parameters: Value) -> Value {
        self.send(json!({ "id": 1, "method": method, "params": parameters }));
        loop {
            let mut header = String::new();
            self.answers.read_line(&mut header).unwrap();
            let length: usize = header.split_whitespace().nth(1).unwrap().parse().unwrap();
            let mut body = vec![0; 2 + length];
            self.answers.read_exact(&mut body).unwrap();
            let message: Value = serde_json::from_slice(&body).unwrap();
            if message["id"] == 1 {
                return message.get("result").expect("the request succeeds").clone();
            }
        }
    }

    /// Replaces a line from `column` to its end.
    fn change(&mut self, line: usize, column: usize, text: &str) {
        self.version += 1;
        let [start, end] =
            [column, 1000].map(|column| json!({ "line": line, "character": column }));
        let changes = json!([{ "range": { "start": start, "end": end }, "text": text }]);
        let parameters = json!({ "textDocument": { "uri": URI, "version": self.version }, "contentChanges": changes });
        self.send(json!({ "method": "textDocument/didChange", "params": parameters }));
    }
}

pub fn race() {
    let root = concat!(env!("CARGO_MANIFEST_DIR"), "/..");
    let arguments =
        "run --quiet --release --package tbnf-cli -- lsp --grammar examples/python/python.tbnf";
    let mut command = Command::new(env!("CARGO"));
    command
        .args(arguments.split(' '))
        .current_dir(root)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped());
    let mut server = command.spawn().unwrap();
    let answers = BufReader::new(server.stdout.take().unwrap());
    let mut editor = Editor { server, answers, version: 0 };

    let text =
        std::fs::read_to_string(crate::python::library_folder().join("_pydecimal.py")).unwrap();
    let lines = Vec::from_iter(text.lines());
    let is_between_methods =
        |&line: &usize| lines[line].is_empty() && lines[line + 1].starts_with("    def ");
    let line = (lines.len() / 2..).find(is_between_methods).unwrap();
    editor.request("initialize", json!({ "capabilities": {} }));
    let document = json!({ "uri": URI, "languageId": "", "version": 0, "text": text });
    editor
        .send(json!({ "method": "textDocument/didOpen", "params": { "textDocument": document } }));

    let editor = RefCell::new(editor);
    for method in ["definition", "completion", "semanticTokens/full", "foldingRange"] {
        let ask = || {
            let asked = json!({ "textDocument": { "uri": URI }, "position": { "line": line, "character": KEYS.len() } });
            editor.borrow_mut().request(&format!("textDocument/{method}"), asked)
        };
        let clean = || {
            editor.borrow_mut().change(line, 0, "    y = d");
            ask()
        };
        let burst = || {
            (0..KEYS.len()).for_each(|key| editor.borrow_mut().change(line, key, &KEYS[key..=key]));
            ask()
        };
        run(
            &format!("Typing into {} lines of Python, up to the answer to {method}", lines.len()),
            &[contestant("one clean edit", clean), contestant("34 keys, two brackets open", burst)],
        );
    }
    // Waiting closes the server's input, which ends it.
    editor.into_inner().server.wait().unwrap();
}

//! A client of the language server.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};

pub struct Client {
    server: Child,
    messages: Receiver<Value>,
    /// The notifications that came while it waited for something else.
    unread: Vec<Value>,
    pub folder: PathBuf,
    pub capabilities: Value,
}

impl Client {
    /// Starts a server in a new folder with these files.
    pub fn new(
        name: &str,
        files: &[(&str, &str)],
        arguments: &[&str],
        capabilities: Value,
    ) -> Self {
        let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR"))
            .canonicalize()
            .unwrap()
            .join(format!("lsp {name}"));
        let _ = std::fs::remove_dir_all(&folder);
        for (name, text) in files {
            std::fs::create_dir_all(folder.join(name).parent().unwrap()).unwrap();
            std::fs::write(folder.join(name), text).unwrap();
        }
        let mut command = Command::new(env!("CARGO_BIN_EXE_tbnf"));
        command
            .arg("lsp")
            .args(arguments)
            .current_dir(&folder)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped());
        let (mut server, (sender, messages)) = (command.spawn().unwrap(), channel());
        let mut output = BufReader::new(server.stdout.take().unwrap());
        std::thread::spawn(move || {
            while let Some(Ok(header)) = output.by_ref().lines().next() {
                let mut body = vec![
                    0;
                    2 + header
                        .strip_prefix("Content-Length: ")
                        .unwrap()
                        .parse::<usize>()
                        .unwrap()
                ];
                output.read_exact(&mut body).unwrap();
                let _ = sender.send(serde_json::from_slice(&body).unwrap());
            }
        });
        let mut client =
            Client { server, messages, unread: Vec::new(), folder, capabilities: Value::Null };
        let parameters = json!({ "capabilities": capabilities, "rootUri": client.uri("") });
        client.capabilities =
            client.request("initialize", parameters)["result"]["capabilities"].take();
        client
    }

    pub fn uri(&self, name: &str) -> String {
        let path = self.folder.join(name).display().to_string();
        format!("file://{}", path.replace('%', "%25").replace(' ', "%20"))
    }

    pub fn write(&mut self, bytes: &str) {
        self.server.stdin.as_mut().unwrap().write_all(bytes.as_bytes()).unwrap();
    }

    pub fn send(&mut self, body: &str) {
        self.write(&format!("Content-Length: {}\r\n\r\n{body}", body.len()));
    }

    pub fn wait(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(index) = self.unread.iter().position(&is_wanted) {
                return self.unread.remove(index);
            }
            self.unread.push(self.messages.recv_timeout(Duration::from_secs(120)).unwrap());
        }
    }

    pub fn request(&mut self, method: &str, parameters: Value) -> Value {
        self.send(&json!({ "id": "x", "method": method, "params": parameters }).to_string());
        self.wait(|message| message["id"] == "x")
    }

    /// A request about a document, with the parameters that any of them needs.
    pub fn ask(&mut self, method: &str, name: &str, (line, character): (u32, u32)) -> Value {
        let at = json!({ "line": line, "character": character });
        let parameters = json!({
            "textDocument": { "uri": self.uri(name) }, "position": at, "positions": [at], "range": { "start": at, "end": at },
            "context": { "includeDeclaration": true, "diagnostics": [], "triggerKind": 1 }, "newName": "Fresh",
            "options": { "tabSize": 4, "insertSpaces": true },
        });
        let mut answer = self.request(&format!("textDocument/{method}"), parameters);
        answer.get_mut("result").map(Value::take).unwrap_or(answer)
    }

    /// Opens a document, or replaces its text, and gives its diagnostics.
    pub fn edit(&mut self, name: &str, version: i32, text: &str) -> Vec<Value> {
        let document =
            json!({ "uri": self.uri(name), "languageId": "", "version": version, "text": text });
        let method = if version == 1 { "textDocument/didOpen" } else { "textDocument/didChange" };
        self.send(&json!({ "method": method, "params": { "textDocument": document, "contentChanges": [{ "text": text }] } }).to_string());
        self.diagnostics(name, version)
    }

    pub fn diagnostics(&mut self, name: &str, version: i32) -> Vec<Value> {
        let uri = self.uri(name);
        let message = self.wait(|message| {
            message["params"]["uri"] == uri && message["params"]["version"] == version
        });
        message["params"]["diagnostics"].as_array().unwrap().clone()
    }

    /// The diagnostics of a document that have come and were not waited for.
    pub fn published(&self, name: &str) -> Vec<&Value> {
        let all = self.unread.iter().map(|message| &message["params"]);
        all.filter(|parameters| parameters["uri"] == self.uri(name)).collect()
    }

    /// Gives the exit status.
    pub fn finish(mut self) -> i32 {
        self.request("shutdown", Value::Null);
        self.send(r#"{"method":"exit"}"#);
        self.server.wait().unwrap().code().unwrap()
    }
}

/// As `line:column-column`.
pub fn range(range: &Value) -> String {
    format!(
        "{}:{}-{}",
        range["start"]["line"], range["start"]["character"], range["end"]["character"]
    )
}

pub fn each(list: &Value, show: impl Fn(&Value) -> String) -> Vec<String> {
    list.as_array().unwrap_or_else(|| panic!("{list}")).iter().map(show).collect()
}

pub fn texts(list: &Value, key: &str) -> Vec<String> {
    each(list, |item| item[key].as_str().unwrap().to_owned())
}

pub fn places(list: &Value) -> Vec<String> {
    each(list, |place| {
        format!(
            "{} {}",
            place["uri"].as_str().unwrap().rsplit('/').next().unwrap(),
            range(&place["range"])
        )
    })
}

pub fn colours(client: &mut Client, name: &str) -> Vec<String> {
    let data = client.ask("semanticTokens/full", name, (0, 0));
    let names = &client.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"];
    let show = |token: &[Value]| {
        format!("{} {}", token[2], names[token[3].as_u64().unwrap() as usize].as_str().unwrap())
    };
    data["data"].as_array().unwrap().chunks(5).map(show).collect()
}

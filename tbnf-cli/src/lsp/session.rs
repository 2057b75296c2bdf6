//! One connection, from `initialize` to `exit`.

use std::collections::BTreeSet;
use std::time::Duration;

use lsp_types::{
    Diagnostic, DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams,
    PublishDiagnosticsParams, Uri,
};
use serde_json::{Value, from_value, json};

use super::client::{Client, FIX_COMMAND};
use super::documents::{Document, Workspace, path};
use super::inbox::Inbox;
use super::service::{Answer, Call, MOST_DIAGNOSTICS, Notice, Refusal, Service};
use super::text::{Text, Unit};
use super::transport::{Event, send};
use crate::output::{Failure, Output};

/// How often a service may look for changed files.
const TICK: Duration = Duration::from_millis(250);
/// Changes that follow each other this closely are checked as one.
const PAUSE: Duration = Duration::from_millis(2);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    New,
    Running,
    ShutDown,
}

pub(super) struct Session<'a> {
    service: &'a mut dyn Service,
    inbox: Inbox,
    output: &'a mut Output,
    client: Client,
    workspace: Workspace,
    phase: Phase,
    /// The URIs for which the client has diagnostics.
    marked: BTreeSet<String>,
    requests_sent: u64,
}

impl<'a> Session<'a> {
    pub(super) fn new(service: &'a mut dyn Service, inbox: Inbox, output: &'a mut Output) -> Self {
        let (client, workspace, marked, requests_sent) = Default::default();
        Session {
            service,
            inbox,
            output,
            client,
            workspace,
            phase: Phase::New,
            marked,
            requests_sent,
        }
    }

    pub(super) fn run(mut self) -> Result<(), Failure> {
        let mut patience = TICK;
        loop {
            match self.inbox.next(std::mem::replace(&mut patience, PAUSE)) {
                None => {
                    self.send_notices();
                    patience = TICK;
                }
                Some(Event::Progress) => self.send_notices(),
                Some(Event::Message(Err(why))) => {
                    self.reply(&Value::Null, Err((Refusal::NotJson, why)))
                }
                Some(Event::Message(Ok(message))) if message["method"] != "exit" => {
                    self.receive(&message)
                }
                // The protocol asks for status 1 unless `shutdown` came first.
                _ if self.phase == Phase::ShutDown => return Ok(()),
                _ => return Err(Failure::Reported),
            }
        }
    }

    fn reply(&mut self, id: &Value, answer: Answer<Value>) {
        let message = match answer {
            Ok(result) => Value::from_iter([("id", id.clone()), ("result", result)]),
            Err((code, why)) => {
                json!({ "id": id, "error": { "code": code as i32, "message": why } })
            }
        };
        send(message, self.output);
    }

    fn notify(&mut self, method: &str, parameters: Value) {
        send(json!({ "method": method, "params": parameters }), self.output);
    }

    /// Nothing depends on the client's answer.
    fn request(&mut self, mut message: Value) {
        self.requests_sent += 1;
        message["id"] = format!("tbnf-{}", self.requests_sent).into();
        send(message, self.output);
    }

    fn send_notices(&mut self) {
        if self.phase != Phase::Running || self.inbox.has_change() {
            return;
        }
        for notice in self.service.notices(&self.workspace) {
            match notice {
                Notice::Diagnostics(uri, diagnostics) => self.publish(uri, diagnostics),
                Notice::Error(why) => {
                    self.notify("window/showMessage", json!({ "type": 1, "message": why }))
                }
                Notice::ColoursChanged if self.client.can_refresh_colours() => {
                    self.request(json!({ "method": "workspace/semanticTokens/refresh" }))
                }
                Notice::ColoursChanged => {}
            }
        }
    }

    fn publish(&mut self, uri: Uri, mut diagnostics: Vec<Diagnostic>) {
        if diagnostics.len() > MOST_DIAGNOSTICS {
            diagnostics.sort_by_key(|diagnostic| diagnostic.severity);
            diagnostics.truncate(MOST_DIAGNOSTICS);
            diagnostics[MOST_DIAGNOSTICS - 1].message +=
                &format!("\n(only the first {MOST_DIAGNOSTICS} problems are shown)");
        }
        diagnostics.iter_mut().for_each(|diagnostic| self.client.adapt_diagnostic(diagnostic));
        match diagnostics.is_empty() {
            true => self.marked.remove(uri.as_str()),
            false => self.marked.insert(uri.to_string()),
        };
        let version = self.workspace.document(&uri).map(|document| document.version);
        let parameters = PublishDiagnosticsParams::new(uri, diagnostics, version);
        self.notify("textDocument/publishDiagnostics", json!(parameters));
    }

    fn receive(&mut self, message: &Value) {
        let Some(method) = message["method"].as_str() else {
            if message.get("result").or(message.get("error")).is_none() {
                let why = "the message has no method".to_owned();
                self.reply(&message["id"], Err((Refusal::InvalidRequest, why)));
            }
            return;
        };
        let call = Call { method, parameters: &message["params"] };
        if let Some(id) = message.get("id") {
            let answer = match self.inbox.take_cancellation(id) {
                true => Err((Refusal::Cancelled, "the request was cancelled".to_owned())),
                false => self.answer(call),
            };
            self.reply(id, answer);
        } else if self.phase == Phase::Running
            && let Err(error) = self.follow_documents(call)
        {
            let log = json!({ "type": 1, "message": format!("{method}: {error}") });
            self.notify("window/logMessage", log);
        }
    }

    fn answer(&mut self, call: Call<'_>) -> Answer<Value> {
        match (self.phase, call.method) {
            (Phase::New, "initialize") => Ok(self.initialize(call.parameters)),
            (Phase::New, _) => Err((Refusal::NotInitialized, "send `initialize` first".to_owned())),
            (Phase::ShutDown, _) | (_, "initialize") => {
                Err((Refusal::InvalidRequest, "it is too late for this request".to_owned()))
            }
            (_, "shutdown") => {
                self.send_notices();
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            (_, "workspace/executeCommand") if call.parameters["command"] == FIX_COMMAND => {
                let parameters = json!({ "edit": call.parameters["arguments"][0] });
                self.request(json!({ "method": "workspace/applyEdit", "params": parameters }));
                Ok(Value::Null)
            }
            (_, method) => {
                if let Ok(uri) = from_value(call.parameters["textDocument"]["uri"].clone()) {
                    self.prefer(&uri);
                }
                self.send_notices();
                let unknown =
                    || Err((Refusal::UnknownMethod, format!("there is no method `{method}`")));
                let mut result =
                    self.service.answer(&self.workspace, call).unwrap_or_else(unknown)?;
                self.client.adapt_answer(method, call.parameters, &mut result);
                Ok(result)
            }
        }
    }

    /// Of the documents of one file, the one that the client asks about now stands for it.
    fn prefer(&mut self, uri: &Uri) {
        if let Some(Document { path, .. }) = self.workspace.document(uri)
            && self.workspace.open_file(path).is_some_and(|last| last.uri != *uri)
        {
            self.service.changed(uri, path);
            self.workspace.touch(uri);
        }
    }

    /// Reads only what it needs, since clients differ in the rest.
    fn initialize(&mut self, parameters: &Value) -> Value {
        let list = |value: &Value| value.as_array().cloned().unwrap_or_default();
        let offered = list(&parameters["capabilities"]["general"]["positionEncodings"]);
        let known = offered
            .iter()
            .find_map(|name| Unit::NAMES.into_iter().find(|(known, _)| name == known));
        let (encoding, unit) = known.unwrap_or(("utf-16", Unit::Utf16));
        let folders =
            list(&parameters["workspaceFolders"]).into_iter().map(|folder| folder["uri"].clone());
        let folders =
            folders.chain([parameters["rootUri"].clone()]).filter_map(|uri| from_value(uri).ok());
        self.workspace.folders = folders.map(|uri| path(&uri)).collect();
        self.workspace.folders.dedup();
        (self.workspace.unit, self.phase) = (unit, Phase::Running);
        self.client = Client(parameters["capabilities"].clone());
        let mut capabilities = json!(self.service.capabilities());
        capabilities["positionEncoding"] = encoding.into();
        capabilities["textDocumentSync"] = json!({ "openClose": true, "change": 2, "save": true });
        if capabilities.get("codeActionProvider").is_some() && self.client.takes_fixes_as_commands()
        {
            capabilities["executeCommandProvider"] = json!({ "commands": [FIX_COMMAND] });
        }
        let about = json!({ "name": "tbnf", "version": env!("CARGO_PKG_VERSION") });
        json!({ "capabilities": capabilities, "serverInfo": about })
    }

    fn follow_documents(
        &mut self,
        Call { method, parameters }: Call<'_>,
    ) -> serde_json::Result<()> {
        let parameters = parameters.clone();
        match method {
            "textDocument/didOpen" => {
                let opened = from_value::<DidOpenTextDocumentParams>(parameters)?.text_document;
                let (uri, text) = (opened.uri, Text::new(opened.text, self.workspace.unit));
                let path = path(&uri);
                // The file's diagnostics move to the client's own spelling of its URI.
                let old = self.workspace.uri(&path).filter(|old| *old != uri);
                old.into_iter().for_each(|old| self.clear_unless_open(old));
                self.service.changed(&uri, &path);
                self.workspace.close(&uri);
                self.workspace.documents.push(Document {
                    uri,
                    path,
                    text,
                    version: opened.version,
                });
            }
            "textDocument/didChange" => {
                let DidChangeTextDocumentParams { text_document, content_changes } =
                    from_value(parameters)?;
                if let Some(document) = self.workspace.touch(&text_document.uri) {
                    content_changes.into_iter().for_each(|change| document.apply(change));
                    document.version = text_document.version;
                    self.service.changed(&document.uri, &document.path);
                }
            }
            "textDocument/didClose" => {
                let uri = from_value::<DidCloseTextDocumentParams>(parameters)?.text_document.uri;
                if let Some(document) = self.workspace.close(&uri) {
                    self.service.changed(&uri, &document.path);
                    self.publish(uri, Vec::new());
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn clear_unless_open(&mut self, uri: Uri) {
        if self.marked.contains(uri.as_str()) && self.workspace.document(&uri).is_none() {
            self.publish(uri, Vec::new());
        }
    }
}

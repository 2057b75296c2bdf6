//! What a client says that it can take.
//!
//! The services answer in the richest form of LSP 3.17, and this makes it poorer where it must be.

use serde_json::{Value, json};

/// Stands for a quick fix. Its argument is the edit.
pub(super) const FIX_COMMAND: &str = "tbnf.applyFix";

/// Every client knows the kinds of completion up to this one.
const LAST_OLD_KIND: u64 = 18;

/// The capabilities of `initialize`.
#[derive(Default)]
pub(super) struct Client(pub(super) Value);

fn items(list: &mut Value) -> &mut [Value] {
    list.as_array_mut().map_or(&mut [], |list| list)
}

impl Client {
    fn has(&self, pointer: &str) -> bool {
        self.0.pointer(pointer).is_some_and(|value| *value != false && !value.is_null())
    }

    fn lists(&self, pointer: &str, wanted: &Value) -> bool {
        self.0.pointer(pointer).and_then(Value::as_array).is_some_and(|list| list.contains(wanted))
    }

    pub(super) fn can_refresh_colours(&self) -> bool {
        self.has("/workspace/semanticTokens/refreshSupport")
    }

    pub(super) fn takes_fixes_as_commands(&self) -> bool {
        !self.has("/textDocument/codeAction/codeActionLiteralSupport")
    }

    pub(super) fn adapt_answer(&self, method: &str, parameters: &Value, result: &mut Value) {
        match method.strip_prefix("textDocument/").filter(|_| !result.is_null()) {
            Some("documentSymbol")
                if !self.has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport") =>
            {
                let mut flat = Vec::new();
                flatten(result, None, &parameters["textDocument"]["uri"], &mut flat);
                *result = flat.into();
            }
            Some("hover")
                if !self.lists("/textDocument/hover/contentFormat", &"markdown".into()) =>
            {
                let lines = result["contents"]["value"].as_str().unwrap_or("").lines();
                let plain = Vec::from_iter(lines.filter(|line| !line.starts_with("```")));
                result["contents"] = json!({ "kind": "plaintext", "value": plain.join("\n") });
            }
            Some("codeAction") if self.takes_fixes_as_commands() => {
                for fix in items(result) {
                    let edit = fix["edit"].take();
                    *fix = json!({ "title": fix["title"], "command": FIX_COMMAND, "arguments": [edit] });
                }
            }
            Some("completion") => {
                let kinds = "/textDocument/completion/completionItemKind/valueSet";
                for item in items(result).iter_mut().filter_map(Value::as_object_mut) {
                    item.retain(|key, kind| {
                        key != "kind"
                            || kind.as_u64() <= Some(LAST_OLD_KIND)
                            || self.lists(kinds, kind)
                    });
                }
            }
            _ => {}
        }
    }

    /// A client that shows no related places gets them as lines of the message.
    pub(super) fn adapt_diagnostic(&self, diagnostic: &mut lsp_types::Diagnostic) {
        if self.has("/textDocument/publishDiagnostics/relatedInformation") {
            return;
        }
        let related = diagnostic.related_information.take().into_iter().flatten();
        for related in related.filter(|related| !related.message.is_empty()) {
            let place = related.location;
            let file = super::documents::path(&place.uri);
            let (file, line) = (file.file_name().unwrap_or_default(), place.range.start.line + 1);
            diagnostic.message += &format!("\n{}:{line}: {}", file.display(), related.message);
        }
    }
}

fn flatten(symbols: &mut Value, container: Option<&Value>, uri: &Value, flat: &mut Vec<Value>) {
    for symbol in items(symbols) {
        let (name, location) =
            (symbol["name"].take(), json!({ "uri": uri, "range": symbol["range"] }));
        let mut own = json!({ "name": name, "kind": symbol["kind"], "location": location });
        container.inspect(|&container| own["containerName"] = container.clone());
        flat.push(own);
        flatten(&mut symbol["children"], Some(&name), uri, flat);
    }
}

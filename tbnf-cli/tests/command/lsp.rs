//! `tbnf lsp`. CI also tries it in Neovim.

#![cfg(unix)]

use serde_json::{Value, json};

use crate::client::{Client, colours, each, places, range, texts};

const MAIN: &str =
    "%include \"parts/exp.tbnf\";\nGoal -> '😀' Exp Two!(Exp) +> goal;\nTwo!(Exp) -> Exp Exp;\n";
const PART: &str = "/// A value.\r\nExp -> Exp=<int> ['!' inner=Exp] +> Exp;\r\n";

#[test]
fn names_are_followed_across_includes_and_past_mistakes() {
    let mut client =
        Client::new("names", &[("main.tbnf", MAIN), ("parts/exp.tbnf", PART)], &[], json!({}));
    assert_eq!(client.edit("parts/exp.tbnf", 1, PART), [] as [Value; 0]);
    let hover = client.ask("hover", "parts/exp.tbnf", (1, 1))["contents"]["value"].to_string();
    assert!(hover.contains("A value.") && hover.contains("fn inner() -> Option<"), "{hover}");
    let broken = MAIN.replace("Goal -> ", "Goal ->$");
    assert_eq!(range(&client.edit("main.tbnf", 1, &broken)[0]["range"]), "1:7-8");
    assert_eq!(places(&client.ask("definition", "main.tbnf", (1, 14))), ["exp.tbnf 1:0-3"]);
    assert_eq!(places(&client.ask("definition", "main.tbnf", (2, 18))), ["main.tbnf 2:5-8"]);
    let all = ["main.tbnf 1:13-16", "main.tbnf 1:22-25", "exp.tbnf 1:0-3", "exp.tbnf 1:28-31"];
    assert_eq!(places(&client.ask("references", "parts/exp.tbnf", (1, 0))), all);
    let changes = client.ask("rename", "main.tbnf", (1, 13))["changes"].take();
    assert_eq!(
        each(&changes[client.uri("parts/exp.tbnf")], |edit| range(&edit["range"])),
        ["1:0-3", "1:28-31"]
    );
    assert_eq!(texts(&changes[client.uri("main.tbnf")], "newText"), ["Fresh"; 2]);
    for name in ["Goal", "no name", ""] {
        let parameters = json!({ "textDocument": { "uri": client.uri("main.tbnf") }, "position": { "line": 1, "character": 13 }, "newName": name });
        assert_eq!(client.request("textDocument/rename", parameters)["error"]["code"], -32803);
    }
    assert_eq!(texts(&client.ask("documentSymbol", "main.tbnf", (0, 0)), "name"), ["Goal", "Two"]);
    assert!(
        texts(&client.ask("completion", "main.tbnf", (1, 14)), "label").contains(&"Exp".to_owned())
    );
    assert!(
        texts(&client.ask("completion", "main.tbnf", (0, 1)), "label")
            .contains(&"indent".to_owned())
    );
    assert_eq!(
        colours(&mut client, "parts/exp.tbnf")[..6],
        ["12 comment", "3 function", "2 operator", "3 property", "1 operator", "5 enumMember"]
    );
    assert_eq!(client.finish(), 0);
}

#[test]
fn the_parser_says_what_each_name_of_a_directive_is() {
    let mut client = Client::new("roles", &[("empty", "")], &[], json!({}));
    client.edit(
        "a.tbnf",
        1,
        "%skip 'x' until 'y' in main; %define node.field in space onward; %start Top; Top -> a;",
    );
    let mut all = colours(&mut client, "a.tbnf");
    all.retain(|own| !own.starts_with("1 ") && !own.ends_with("operator"));
    assert_eq!(
        all.join(", "),
        "4 keyword, 3 string, 5 keyword, 3 string, 2 keyword, 4 property, 6 keyword, 4 type, 5 property, \
         2 keyword, 5 property, 6 keyword, 5 keyword, 3 function, 3 function"
    );
}

#[test]
fn a_quick_fix_keeps_the_line_ends() {
    let mut client = Client::new(
        "fix",
        &[("empty", "")],
        &[],
        json!({ "textDocument": { "codeAction": { "codeActionLiteralSupport": {} } } }),
    );
    let text = "// Sums.\r\nExp -> Exp '+' Exp | <int>;\r\n";
    assert_eq!(client.edit("new.tbnf", 1, text)[0]["code"], "ambiguous");
    let edits = client.ask("codeAction", "new.tbnf", (1, 9))[0]["edit"]["changes"]
        [client.uri("new.tbnf")]
    .take();
    assert!(edits[0]["newText"].as_str().unwrap().contains("{ '+' } <<;\r\n"), "{edits}");
    let at = json!({ "line": 1, "character": 9 });
    for (only, count) in [("quickfix", 1), ("refactor", 0)] {
        let context = json!({ "diagnostics": [], "only": [only] });
        let asked = json!({ "textDocument": { "uri": client.uri("new.tbnf") }, "range": { "start": at, "end": at }, "context": context });
        let fixes = client.request("textDocument/codeAction", asked);
        assert_eq!(fixes["result"].as_array().unwrap().len().min(1), count);
    }
    let change = json!({ "range": edits[0]["range"], "text": edits[0]["newText"] });
    let parameters = json!({ "textDocument": { "uri": client.uri("new.tbnf"), "version": 2 }, "contentChanges": [change] });
    client.send(&json!({ "method": "textDocument/didChange", "params": parameters }).to_string());
    assert_eq!(client.diagnostics("new.tbnf", 2), [] as [Value; 0]);
}

#[test]
fn lrstar_files_belong_together() {
    let lexer = "<word> -> letter+\nletter = 'a'..'z'\n";
    let mut client =
        Client::new("lrstar", &[("w.lgr", lexer), ("w.grm", "Goal -> <word>\n")], &[], json!({}));
    assert_eq!(client.edit("w.grm", 1, "Goal -> <word>\nUnused -> a\n")[0]["severity"], 2);
    assert_eq!(places(&client.ask("definition", "w.grm", (0, 10))), ["w.lgr 0:0-6"]);
    assert_eq!(places(&client.ask("definition", "w.lgr", (0, 12))), ["w.lgr 1:0-6"]);
    assert_eq!(range(&client.edit("alone.lgr", 1, "<a> -> nothing\n")[0]["range"]), "0:7-14");
}

#[test]
fn columns_count_as_the_client_asks() {
    for (encoding, expected) in
        [("utf-8", "0:15-19"), ("utf-16", "0:11-15"), ("utf-32", "0:10-14"), ("other", "0:11-15")]
    {
        let mut client = Client::new(
            encoding,
            &[("empty", "")],
            &[],
            json!({ "general": { "positionEncodings": [encoding] } }),
        );
        assert_eq!(
            range(&client.edit("a.tbnf", 1, "\u{feff}A -> '😀' Lost;")[0]["range"]),
            expected
        );
    }
}

#[test]
fn a_malformed_message_gets_an_error_and_the_server_goes_on() {
    let mut client = Client::new("malformed", &[("empty", "")], &[], json!({}));
    for (body, code) in [
        ("{", -32700),
        ("[1]", -32600),
        (r#"{"id":1,"method":5}"#, -32600),
        (r#"{"id":1,"method":"what"}"#, -32601),
        (r#"{"id":1,"method":"textDocument/hover","params":3}"#, -32602),
    ] {
        client.send(body);
        assert_eq!(client.wait(|message| message.get("error").is_some())["error"]["code"], code);
    }
    client.write("Content-Length: many\r\n\r\n{}");
    client.send(r#"{"method":"textDocument/didOpen"}"#);
    assert_eq!(client.ask("hover", "absent.tbnf", (9, 9)), Value::Null);
    assert_eq!(client.finish(), 0);
}

#[test]
fn a_grammar_serves_its_language_and_is_reloaded() {
    let grammar = "%comment \"/*\" \"*/\"; %soft let; Goal -> Stmt*; Stmt -> let <id> '=' (<int> | <string>) ';' | loop '{' (Stmt | stop ';')* '}';";
    let mut client = Client::new(
        "language",
        &[("g.tbnf", grammar)],
        &["--grammar", "g.tbnf", "--clientProcessId=1"],
        json!({ "workspace": { "semanticTokens": { "refreshSupport": true } } }),
    );
    let errors = client.edit("a.txt", 1, "let a = \"😀\" 1;\r\nloop { let = 2; }\r\n");
    assert_eq!(each(&errors.into(), |error| range(&error["range"])), ["0:13-14", "1:11-12"]);
    assert!(
        client.edit("a.txt", 2, "let let = 1; /* a\nb */\nloop {\n  stop;\n  stop;\n}").is_empty()
    );
    assert_eq!(
        colours(&mut client, "a.txt")[..7],
        [
            "3 keyword",
            "3 variable",
            "1 operator",
            "1 number",
            "1 operator",
            "4 comment",
            "4 comment"
        ]
    );
    let mut offered = |at| texts(&client.ask("completion", "a.txt", at), "label").join(" ");
    assert_eq!(
        [(0, 0), (3, 4), (0, 4), (1, 1)].map(&mut offered),
        ["let loop", "let loop stop", "", ""]
    );
    let folds = each(&client.ask("foldingRange", "a.txt", (0, 0)), |fold| {
        format!("{}-{}", fold["startLine"], fold["endLine"])
    });
    assert_eq!(folds, ["0-1", "2-4"]);
    let selection = client.ask("selectionRange", "a.txt", (0, 5))[0].take();
    assert_eq!(
        [&selection, &selection["parent"]].map(|one| range(&one["range"])),
        ["0:4-7", "0:0-12"]
    );

    let save = |client: &Client, text: &str| {
        std::fs::write(client.folder.join("new"), text).unwrap();
        std::fs::rename(client.folder.join("new"), client.folder.join("g.tbnf")).unwrap();
    };
    save(&client, "Goal -> (;");
    client.wait(|message| message["method"] == "window/showMessage");
    assert_eq!(texts(&client.ask("completion", "a.txt", (0, 0)), "label"), ["let", "loop"]);
    save(&client, &grammar.replace("stop", "halting"));
    assert_eq!(range(&client.diagnostics("a.txt", 2)[0]["range"]), "3:2-6");
    client.wait(|message| message["method"] == "workspace/semanticTokens/refresh");
}

#[test]
fn grammars_that_share_a_file_follow_each_other_and_the_disk() {
    let own = "%include \"shared.tbnf\";\nS -> X;\nAtom -> a;\n";
    let files = [("shared.tbnf", "X -> '(' Atom ')';"), ("p [é].tbnf", own), ("q.tbnf", own)];
    let mut client = Client::new("shared", &files, &[], json!({}));
    assert!(client.edit("q.tbnf", 1, own).is_empty());
    assert_eq!(client.ask("rename", "p [é].tbnf", (2, 0))["changes"].as_object().unwrap().len(), 3);
    std::fs::remove_file(client.folder.join("shared.tbnf")).unwrap();
    assert_eq!(client.diagnostics("q.tbnf", 1)[0]["code"], "unreadable-file");
    client.edit("q.tbnf", 2, "S -> A => f(\nA -> a\n");
    assert_eq!(places(&client.ask("definition", "q.tbnf", (0, 5))), ["q.tbnf 1:0-1"]);
}

#[test]
fn completion_knows_where_tokens_begin_and_end() {
    let grammar = r#"<any> = "[^a-z \n#'-]"; <text> = "'[^']*'"; S -> (begin (<any> | <text>)* "end-if" | '#use')+;"#;
    let mut client =
        Client::new("tokens", &[("g.tbnf", grammar)], &["--grammar", "g.tbnf"], json!({}));
    client.edit("a.txt", 1, "begin 'a\nb ' end-i");
    let mut offered = |at| texts(&client.ask("completion", "a.txt", at), "label").join(" ");
    assert_eq!(
        [(0, 0), (0, 6), (1, 2), (1, 9)].map(&mut offered),
        ["begin #use", "end-if", "", "end-if"]
    );
}

#[test]
fn a_plain_client_gets_plain_answers() {
    let mut client = Client::new("plain", &[("empty", "")], &[], json!({}));
    client.edit("a.tbnf", 1, "<n> = \"[0-9]\";\nExp -> Exp '+' Exp | <n>;\n");
    let hover = client.ask("hover", "a.tbnf", (0, 1))["contents"].take();
    assert_eq!(hover, json!({ "kind": "plaintext", "value": "<n> = \"[0-9]\"" }));
    assert_eq!(
        range(&client.ask("documentSymbol", "a.tbnf", (0, 0))[1]["location"]["range"]),
        "1:0-24"
    );
    let command = client.ask("codeAction", "a.tbnf", (1, 9))[0].take();
    assert_eq!(client.capabilities["executeCommandProvider"]["commands"][0], command["command"]);
    client.request("workspace/executeCommand", command);
    let asked = client.wait(|message| message["method"] == "workspace/applyEdit");
    assert!(
        asked["params"]["edit"]["changes"][client.uri("a.tbnf")]
            .to_string()
            .contains("{ '+' } <<;")
    );
}

#[test]
fn errors_clear_when_a_file_on_disk_begins_to_include_an_open_one() {
    let mut client = Client::new("included", &[("part.tbnf", "")], &[], json!({}));
    assert_eq!(client.edit("part.tbnf", 1, "X -> '(' Atom ')';").len(), 1);
    std::fs::write(
        client.folder.join("whole.tbnf"),
        "%include \"part.tbnf\";\nS -> X;\nAtom -> a;",
    )
    .unwrap();
    let uri = client.uri("part.tbnf");
    client.wait(|message| {
        message["params"]["uri"] == uri && message["params"]["diagnostics"] == json!([])
    });
}

#[test]
fn a_file_that_is_open_under_two_paths_keeps_its_diagnostics() {
    for arguments in [&[][..], &["--grammar", "g.tbnf"]] {
        let mut client = Client::new(
            "two paths",
            &[("a.tbnf", ""), ("g.tbnf", "S -> a;")],
            arguments,
            json!({}),
        );
        std::os::unix::fs::symlink("a.tbnf", client.folder.join("link.tbnf")).unwrap();
        assert!(!client.edit("a.tbnf", 1, "S -> Lost;").is_empty());
        assert!(!client.edit("link.tbnf", 1, "S -> Lost;").is_empty());
        let closed = json!({ "textDocument": { "uri": client.uri("link.tbnf") } });
        client.send(&json!({ "method": "textDocument/didClose", "params": closed }).to_string());
        assert!(!client.edit("a.tbnf", 2, "S -> Lost; ").is_empty());
        assert_eq!(client.published("link.tbnf").last().unwrap()["diagnostics"], json!([]));
        assert!(client.published("a.tbnf").iter().all(|own| own["diagnostics"] != json!([])));
    }
}

#[test]
fn a_server_skips_what_later_messages_have_made_useless() {
    let mut client = Client::new("burst", &[("g.tbnf", "")], &["--grammar", "g.tbnf"], json!({}));
    // The server waits in reading this pipe, and so all the messages are there when it goes on.
    let (grammar, uri) = (client.folder.join("g.tbnf"), client.uri("a.txt"));
    let pipe = client.folder.join("pipe");
    assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    std::fs::rename(pipe, &grammar).unwrap();
    let mut writer = std::fs::File::create(&grammar).unwrap();
    let many = "a b;\n".repeat(1000);
    for version in 1..=20 {
        let document = json!({ "uri": uri, "languageId": "", "version": version, "text": many });
        let method = if version == 1 { "textDocument/didOpen" } else { "textDocument/didChange" };
        let parameters = json!({ "textDocument": document, "contentChanges": [{ "text": many }] });
        client.send(&json!({ "method": method, "params": parameters }).to_string());
    }
    let asked = json!({ "textDocument": { "uri": uri } });
    client.send(
        &json!({ "id": 7, "method": "textDocument/foldingRange", "params": asked }).to_string(),
    );
    client.send(r#"{"method":"$/cancelRequest","params":{"id":7}}"#);
    // Once this much has gone through the pipe, the server has read what came before it.
    client.send(&json!({ "method": "$/padding", "params": " ".repeat(1 << 20) }).to_string());
    std::fs::write(client.folder.join("new"), "S -> (a a ';')*;").unwrap();
    std::fs::rename(client.folder.join("new"), &grammar).unwrap();
    std::io::Write::write_all(&mut writer, b"S -> (a a ';')*;").unwrap();
    drop(writer);
    assert_eq!(client.wait(|message| message["id"] == 7)["error"]["code"], -32800);
    assert_eq!(client.diagnostics("a.txt", 20).len(), 100);
    assert!(client.published("a.txt").iter().all(|own| own["version"] == 20));
}

#[test]
fn a_rename_must_not_break_a_name_that_is_made_from_the_rule() {
    let mut client = Client::new("derived", &[("empty", "")], &[], json!({}));
    client.edit(
        "a.tbnf",
        1,
        "Pair -> Item ':' +> pair; Item -> <id> +> item(1); %define pair.item;",
    );
    let asked = json!({ "textDocument": { "uri": client.uri("a.tbnf") }, "position": { "line": 0, "character": 8 }, "newName": "Key" });
    let answer = client.request("textDocument/rename", asked);
    assert!(answer["error"]["message"].as_str().unwrap().contains("no field `item`"), "{answer}");
}

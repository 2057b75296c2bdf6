//! `tbnf lsp --grammar`, for a grammar that declares names.

#![cfg(unix)]

use serde_json::{Value, json};

use crate::client::{Client, colours, each, places, range, texts};

const GRAMMAR: &str = "
    %comment \"#\"; %soft print;
    %scope function; %define function.name throughout; %define function.parameter inside;
    %define let.name; %refer variable required;
    %define struct.name in types; %refer cast.to in types;
    Goal -> Item*                                                 +> file;
    Item -> fn name=<id> '(' parameter=<id>/','* ')' '{' Item* '}'  +> function
         -> let name=<id> '=' Exp ';'                             +> let
         -> struct name=<id> ';'                                  +> struct
         -> print Exp/','+ ';'                                    +> print;
    Exp  -> <id>                                                  +> variable(1)
         -> Exp '.' <id>                                          +> member
         -> Exp as to=<id>                                        +> cast;";

const TEXT: &str = "\
struct T; let a = f;
fn f(p, q) {
    let b = a as T;
    print b.a, p, a;
}
";

fn start(name: &str, text: &str) -> (Client, Vec<Value>) {
    let nested = json!({ "textDocument": { "documentSymbol": { "hierarchicalDocumentSymbolSupport": true } } });
    let mut client = Client::new(name, &[("g.tbnf", GRAMMAR)], &["--grammar", "g.tbnf"], nested);
    let diagnostics = client.edit("a", 1, text);
    (client, diagnostics)
}

#[test]
fn a_name_leads_to_its_definition_and_its_uses() {
    let (mut client, diagnostics) = start("uses", TEXT);
    assert_eq!(diagnostics, [] as [Value; 0]);
    assert_eq!(places(&client.ask("definition", "a", (0, 18))), ["a 1:3-4"]);
    assert_eq!(client.ask("definition", "a", (3, 12)), Value::Null);
    assert_eq!(
        places(&client.ask("references", "a", (2, 12))),
        ["a 0:14-15", "a 2:12-13", "a 3:18-19"]
    );
    let highlights = client.ask("documentHighlight", "a", (1, 5));
    assert_eq!(
        each(&highlights, |own| format!("{} {}", range(&own["range"]), own["kind"])),
        ["1:5-6 3", "3:15-16 2"]
    );
    let outline = client.ask("documentSymbol", "a", (0, 0));
    assert_eq!(texts(&outline, "name"), ["T", "a", "f"]);
    assert_eq!(texts(&outline[2]["children"], "name"), ["p", "q", "b"]);
    let mut names = colours(&mut client, "a");
    names.retain(|own| !own.ends_with("keyword") && !own.ends_with("operator"));
    assert_eq!(
        names[..6],
        ["1 type", "1 variable", "1 function", "1 function", "1 parameter", "1 parameter"]
    );

    let diagnostics = client.edit("a", 2, "print x as Y, x;");
    let shown =
        |own: &Value| format!("{} {} {}", range(&own["range"]), own["severity"], own["message"]);
    assert_eq!(
        each(&diagnostics.into(), shown),
        ["0:6-7 2 \"`x` is not defined\"", "0:14-15 2 \"`x` is not defined\""]
    );
    assert_eq!(places(&client.ask("references", "a", (0, 6))), ["a 0:6-7", "a 0:14-15"]);
}

#[test]
fn completion_offers_the_names_in_scope() {
    let (mut client, _) = start("scope", TEXT);
    let mut offered = |at| texts(&client.ask("completion", "a", at), "label").join(" ");
    let at = [(2, 12), (3, 11), (2, 17), (3, 12), (2, 8), (0, 18)];
    assert_eq!(at.map(&mut offered), ["a f p q", "a b f p q", "T", "", "", "f"]);
    client.edit("a", 2, "fn f(p) {\n    let b = p;\n    print ");
    assert_eq!(texts(&client.ask("completion", "a", (2, 10)), "label"), ["b", "f", "p"]);
}

#[test]
fn a_rename_must_keep_what_each_name_means() {
    let (mut client, _) = start("rename", TEXT);
    let rename = |client: &mut Client, (line, character), new: &str| {
        let position = json!({ "line": line, "character": character });
        let asked = json!({ "textDocument": { "uri": client.uri("a") }, "position": position, "newName": new });
        let answer = client.request("textDocument/rename", asked);
        answer["error"]["message"].as_str().map(str::to_owned).unwrap_or_else(|| {
            each(&answer["result"]["changes"][client.uri("a")], |edit| range(&edit["range"]))
                .join(" ")
        })
    };
    for (at, new, expected) in [
        ((0, 14), "longer", "0:14-15 2:12-13 3:18-19"),
        ((0, 14), "T", "0:14-15 2:12-13 3:18-19"),
        ((0, 14), "let", "`let` is a keyword"),
        ((0, 14), "print", "`print` is a keyword"),
        ((0, 14), "x, y", "`x, y` is not a name that can stand here"),
        ((0, 14), "x ", "`x ` is not a name that can stand here"),
        ((0, 14), "", "`` is not a name that can stand here"),
        ((0, 14), "q", "`q` would capture a use: the name on line 3 would get another definition"),
        ((2, 8), "a", "`a` would capture a use: the name on line 4 would get another definition"),
        ((0, 14), "f", "`f` would be defined twice in one scope, again on line 2"),
        ((0, 2), "x", "there is no name here"),
    ] {
        assert_eq!(rename(&mut client, at, new), expected);
    }
    client.edit("a", 2, "let a = g; let b = a;\nprint a b;");
    assert_eq!(rename(&mut client, (0, 8), "h"), "`g` has no definition in this file");
    client.edit("a", 3, "let a = a; let b = a;\nstruct T b;");
    assert_eq!(rename(&mut client, (0, 4), "c"), "0:4-5 0:19-20");
    assert_eq!(
        rename(&mut client, (0, 15), "c"),
        "the syntax error on line 2 may hide a use of `b`"
    );
}

#[test]
fn formatting_changes_only_the_lines_that_need_it() {
    let (mut client, _) = start("formatting", "struct T;\r\nlet a=b ;\r\nstruct U;\r\n");
    let edits = client.ask("formatting", "a", (0, 0));
    assert_eq!(
        (range(&edits[0]["range"]), texts(&edits, "newText")),
        ("1:0-0".into(), vec!["let a = b;\r\n".into()])
    );
    client.edit("a", 2, "struct T;\n");
    assert_eq!(client.ask("formatting", "a", (0, 0)), json!([]));
    client.edit("a", 3, "struct  T");
    assert_eq!(client.ask("formatting", "a", (0, 0)), Value::Null);
}

#[test]
fn a_rename_must_not_move_a_block_out_of_line() {
    let grammar = "%indent; %soft <indent>; %insert <indent> after do; %define let.name;
        Goal -> Item*; Item -> let name=<id> do <indent> Line+ <dedent> +> let;
        Line -> <int>+ <newline> +> line;";
    let mut client =
        Client::new("aligned", &[("g.tbnf", grammar)], &["--grammar", "g.tbnf"], json!({}));
    assert_eq!(client.edit("a", 1, "let abc do 1\n           2\n"), [] as [Value; 0]);
    for (new, is_refused) in [("ab", true), ("abcd", true), ("xyz", false)] {
        let asked = json!({ "textDocument": { "uri": client.uri("a") }, "position": { "line": 0, "character": 4 }, "newName": new });
        let answer = client.request("textDocument/rename", asked);
        assert_eq!(
            answer["error"]["message"].as_str().is_some_and(|why| why.contains("line up")),
            is_refused,
            "{answer}"
        );
    }
}

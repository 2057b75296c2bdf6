//! Any text as the input of a parser with recovery. The first byte chooses the grammar.

#![no_main]

use std::io::Read;

use tbnf::__private::{tokenize, tokenize_plainly};
use tbnf::{Grammar, Input, Parser, Recovered, Tree, tbnf};

tbnf! { mod json = file("../examples/json/json.tbnf"); }
tbnf! { mod lua = file("../examples/lua/lua.tbnf"); }
tbnf! { mod c = file("../examples/c/c.tbnf"); }
tbnf! { #[allow(deprecated, reason = "it has the literals that are warned of")] mod lexemes = file("../tests/grammars/lexemes.tbnf"); }
tbnf! { mod modes = file("../tests/grammars/modes.tbnf"); }
tbnf! { mod names {
    %soft as;
    <id> => lookup();
    { '=' } >>;
    Goal -> Stmt*;
    Stmt -> type <id>^{type} ['!']            +> typedef(2)
         -> {type} Name/','+ [as Name] ';'    => declare(1) +> declaration
         -> '{' Stmt* '}'                     +> block
         -> Exp ';'
         -> <error> ';'                       +> skipped(1);
    Exp  -> Exp '=' Exp +> assign | Name | '(' Pair ')';
    Pair ~> Name ['!'] Name~.. +> pair;
    Name -> <id> +> name(1);
} }
tbnf! { mod blocks {
    %external;
    File -> Stmt*;
    Stmt -> <name> <newline> +> simple(1) | <name> ':' <newline> <indent> Stmt+ <dedent> +> compound(1);
} }

/// Makes the name that was declared last a keyword.
struct LastName(String);

impl names::Actions for LastName {
    type Error = ();

    fn declare(&mut self, name: tbnf::Token<'_>) -> Result<(), ()> {
        self.0 = name.to_string();
        if self.0 == "x" { Err(()) } else { Ok(()) }
    }

    fn classify(&mut self, token: tbnf::Token<'_>) -> Option<names::Terminal> {
        (token.text() == self.0).then_some(names::Terminal::As)
    }
}

fn inspect<G: Grammar>(text: &str, Recovered { tree, errors }: Recovered<Tree<'_, G>>) {
    assert!(tree.is_some() || !errors.is_empty());
    assert!(errors.iter().all(|error| error.render("fuzz", text).starts_with("error")));
    if let Some(tree) = tree {
        assert!(tree.walk().all(|(_, node)| text.get(node.span()).is_some()));
        tree.ast();
        tree.emit();
    }
}

fn check<G: Grammar>(text: &str) {
    assert_eq!(tokenize(G::SYNTAX, text), tokenize_plainly(G::SYNTAX, text));
    let recovered = Parser::<G>::new().parse_recovering(text);
    assert_eq!(Parser::<G>::new().parse(text).is_ok(), recovered.errors.is_empty());
    if recovered.errors.is_empty() {
        assert!(Parser::<G>::new().parse_prefix(text).is_ok());
    }
    inspect(text, recovered);
    let (front, rest) = text.as_bytes().split_at(text.len() / 2);
    assert_eq!(items::<G>(text.as_bytes()), items::<G>(front.chain(rest)));
}

fn items<G: Grammar>(reader: impl Read) -> Vec<Result<String, String>> {
    let (mut stream, mut all) = (Parser::<G>::new().stream(reader), Vec::new());
    while let Some(item) = stream.next() {
        all.push(item.map(|tree| tree.to_string()).map_err(|error| error.to_string()));
    }
    all
}

/// Each byte is a token: its terminal, its length and whether it steps back.
fn check_external(text: &str) {
    use blocks::Terminal::{Colon, Dedent, Indent, Name, Newline};
    let tokens = text.bytes().scan(0_usize, |at, byte| {
        let start = at.saturating_sub(usize::from(byte / 120));
        *at = start + usize::from(byte / 6 % 3);
        Some((
            [Colon, Dedent, Indent, Name, Newline].get(usize::from(byte % 6)).copied(),
            start..*at,
        ))
    });
    inspect(text, blocks::Parser::new().parse_recovering(Input::tokens(text, tokens)));
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((grammar, text)) = bytes.split_first() else { return };
    let text = &*String::from_utf8_lossy(text);
    match grammar % 8 {
        0 => check::<json::Grammar>(text),
        1 => {
            check::<lua::Grammar>(text);
            if let Some(tree) = lua::parse_recovering(text).tree {
                let names = tree.names();
                assert!(
                    names
                        .uses()
                        .all(|name| name.definition().is_none_or(|own| own.text() == name.text()))
                );
            }
        }
        2 => check::<c::Grammar>(text),
        3 => check::<lexemes::Grammar>(text),
        4 => check::<modes::Grammar>(text),
        5 => check::<names::Grammar>(text),
        6 => check_external(text),
        _ => {
            let actions = &mut LastName(String::new());
            if let Ok(recovered) = names::Parser::new().parse_recovering_with(actions, text) {
                inspect(text, recovered);
            }
            let mut stream = names::Parser::new().stream(text.as_bytes());
            while stream.next_with(actions).is_some() {}
        }
    }
});

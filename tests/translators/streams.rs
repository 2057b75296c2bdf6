//! `parse_prefix` and `stream`.

use std::io::{self, Read};

use tbnf::{Grammar, Input, Parser, Scan, Token, tbnf};

tbnf! { mod json = file("examples/json/json.tbnf"); }

tbnf! { mod script {
    %comment "//"; %comment "/*" "*/";
    { '+' } <<;
    Statement -> <id> '=' Exp ';'            +> set
              -> '{' Statement* '}'          +> block
              -> def <id> Statement* ";;"    +> def;
    Exp       -> Exp '+' Exp | '(' Exp ')' | <int> | <string>;
} }

/// Each read gives one of its pieces. After the last, it fails.
struct Pieces<'a>(&'a [&'a [u8]]);

impl Read for Pieces<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut piece = *self.0.split_off_first().ok_or(io::ErrorKind::TimedOut)?;
        piece.read(buffer)
    }
}

fn all<G: Grammar>(parser: Parser<G>, reader: impl Read) -> Vec<String> {
    let (mut stream, mut all) = (parser.stream(reader), Vec::new());
    while let Some(item) = stream.next() {
        all.push(
            item.map_or_else(|error| error.to_string(), |tree| tree.source().trim().to_owned()),
        );
    }
    all
}

/// The same whether it comes at once or a byte at a time. An error is only its line and column.
fn items<G: Grammar>(parser: impl Fn() -> Parser<G>, bytes: impl AsRef<[u8]>) -> Vec<String> {
    let pieces = Vec::from_iter(bytes.as_ref().chunks(1).chain([&[][..]]));
    let whole = all(parser(), bytes.as_ref());
    assert_eq!(all(parser(), Pieces(&pieces)), whole);
    let short = |item: String| match item.split_once(": ") {
        Some((place, _)) if place.starts_with(char::is_numeric) => format!("!{place}"),
        _ => item,
    };
    whole.into_iter().map(short).collect()
}

#[test]
fn an_item_that_cannot_go_on_needs_no_further_read() {
    let timeout = |place| format!("{place}: cannot read the input: timed out");
    for text in ["a = 1;", "{ }", "def f ;;"] {
        let found = all(script::Parser::new(), Pieces(&[text.as_bytes(), b"x"]));
        assert_eq!(found, [text.to_owned(), timeout(format!("1:{}", text.len() + 2))]);
    }
    for (text, is_complete) in [("\"a\"", true), ("null", true), ("12\n", true), ("12", false)] {
        assert_eq!(
            all(json::Parser::new(), Pieces(&[text.as_bytes()])).len(),
            1 + usize::from(is_complete)
        );
    }
    let long = format!("\"{}\"", "x".repeat(600_000));
    assert_eq!(
        all(json::Parser::new(), Pieces(&Vec::from_iter(long.as_bytes().chunks(4096))))[0],
        long
    );
    let mut stream = json::Parser::new().stream(Pieces(&[]));
    assert_eq!(stream.next().unwrap().unwrap_err().io_error_kind(), Some(io::ErrorKind::TimedOut));
    assert!(stream.next().is_none());
}

#[test]
fn after_an_error_the_stream_goes_on_at_the_next_item() {
    for (text, expected) in [
        ("[1]\n{\"a\":?,\"b\":[2]}\n[3]", &["[1]", "!2:6", "[3]"][..]),
        ("[1,,2] [3]", &["!1:4", "[3]"]),
        ("[1\n[2]\n", &["!2:1", "[2]"]),
        ("[1,\n[2]\n[3]", &["!3:1", "[2]", "[3]"]),
        ("[\"a\n[2]", &["!1:2", "[2]"]),
        ("oh \"no\" 1\nah\n[2],[3]", &["!1:1", "!2:1", "[2]", "!3:4", "[3]"]),
        ("[\n  1 2,\n  [3]\n]\r\n[4]\r[5", &["!2:5", "[4]", "!6:3"]),
        ("\u{feff} \n", &[]),
    ] {
        assert_eq!(items(json::Parser::new, text), expected, "{text:?}");
    }
    for (text, expected) in [
        ("a = 1; b = ; c = 3;", &["a = 1;", "!1:12", "c = 3;"][..]),
        ("{ a = (1 +); b = 2; } c = 3;", &["!1:11", "c = 3;"]),
        ("? a = 1; = b; c = 2;", &["!1:1", "a = 1;", "!1:10", "c = 2;"]),
        ("a = (1 + 2; b = 2;\n c = 3;", &["!1:11", "b = 2;", "c = 3;"]),
        ("1 a = 1; b = 2;", &["!1:1", "b = 2;"]),
        ("a = 1\nb = 2; /* c", &["!2:1", "b = 2;", "!2:8"]),
    ] {
        assert_eq!(items(script::Parser::new, text), expected, "{text:?}");
    }
}

#[test]
fn bad_bytes_and_long_items_are_errors_with_their_places() {
    assert_eq!(
        all(
            json::Parser::new().max_item_bytes(12),
            &b"[1]\n[\"\xc3\xa9\xff\"]\n[1,2,3,4,5,6,7]\n[2]\n\xe2\x82"[..]
        ),
        [
            "[1]",
            "2:4: the byte 0xFF is not valid UTF-8",
            "3:1: this item is longer than the limit of 12 bytes",
            "[2]",
            "5:1: the byte 0xE2 is not valid UTF-8",
        ]
    );
    assert_eq!(
        all(json::Parser::new(), &b"\xff\xfe1\0"[..]),
        ["1:1: the input seems to be UTF-16, and a stream must be UTF-8"]
    );
    let commented = b"/* caf\xe9\nx = 1;\n*/ a = 1; b = \"\xe9\xe8\"; c = 3; \xe9d = 4;\n e = 5;";
    assert_eq!(
        items(script::Parser::new, commented),
        ["!1:7", "a = 1;", "!3:16", "c = 3;", "!3:28", "e = 5;"]
    );
    let mut endless = json::Parser::new().max_item_bytes(100_000).stream(io::repeat(b'['));
    assert!(endless.next().unwrap().unwrap_err().message().contains("limit of 100000 bytes"));
    assert_eq!(items(|| json::Parser::new().max_depth(3), "[[[[1]]]]\n[2]"), ["!1:4", "[2]"]);
}

#[test]
fn places_count_from_the_start_of_the_stream() {
    let text = format!("{}  /* b */ b = \"é\"; c = +;", "a = 1; // a\r\n".repeat(20_000));
    let mut stream = script::Parser::new().keep_comments(true).stream(text.as_bytes());
    (0..20_000).for_each(|_| drop(stream.next().unwrap().unwrap()));
    let tree = stream.next().unwrap().unwrap();
    assert_eq!(tree.line_column(tree.root().span().start), (20_001, 11));
    assert_eq!(Vec::from_iter(tree.comments().map(|comment| comment.text())), ["// a", "/* b */"]);
    let error = stream.next().unwrap().unwrap_err();
    assert_eq!((error.line(), error.column(), &text[error.span()]), (20_001, 24, "+"));
    assert_eq!(stream.render("in", &error), error.render("in", &text));
}

tbnf! { mod lines {
    %indent;
    %start Statement Line;
    Statement -> <id> <newline> | <id> ':' <newline> <indent> Statement+ <dedent>;
    Line      -> <indent> <id> <newline>           +> deeper
              -> <dedent>* <id> <newline>          +> other;
} }

tbnf! { mod page {
    <text> = "[^{]+";
    %mode main = '}' => switch(text);
    %mode text = <text>, '{' => switch(main);
    Part -> <id> | '}' | <text> | '{';
} }

tbnf! { mod types {
    <id> => lookup();
    Item -> typedef <id>^{name} ';' +> new | {name} <id> ';' +> variable | <id> ';' +> call;
} }

#[test]
fn indentation_modes_and_names_carry_over() {
    assert_eq!(items(lines::Parser::new, "a:\n  b\n  c\nd e\nf"), ["a:\n  b\n  c", "!4:3", "f"]);
    assert_eq!(items(lines::Parser::new, "a\n  b\n  c\n  d\ne\n"), ["a", "!2:3", "e"]);
    let mut stream =
        lines::start::line::Parser::new().stream("a\n  b\n  c\n    d\ne\n  f\n".as_bytes());
    let labels = std::iter::from_fn(|| Some(stream.next()?.unwrap().root().label()));
    assert_eq!(Vec::from_iter(labels), ["other", "deeper", "other", "deeper", "other", "deeper"]);
    assert_eq!(items(page::Parser::new, "a } b c {d e"), ["a", "}", "b c", "{", "d", "e"]);
    let text = format!("t; typedef t; {} t x;", "f;".repeat(30_000));
    assert_eq!(all(types::Parser::new(), text.as_bytes()).last().unwrap(), "t x;");
    assert_eq!(lines::Parser::new().parse_prefix("a:\n  b} rest").unwrap().1, 6);
}

tbnf! { mod unended {
    %insert ';' before let <newline> <eof>;
    Statement -> let <id> ';' | <id> '=' <int> ';';
} }

#[test]
fn an_inserted_terminal_ends_an_item_where_it_would_in_a_whole_parse() {
    assert_eq!(
        items(unended::Parser::new, "a = 1\nlet b let c\nd = 2 e = 3\nf = 4"),
        ["a = 1", "let b", "let c", "!3:7", "f = 4"]
    );
}

tbnf! { mod sums {
    <note> = "#" => note();
    Sum    -> Number | Sum '+' Number | Sum '+' '(' Sum ')' | <note>;
    Number -> <int> => number(1);
} }

#[derive(Default)]
struct Log(Vec<String>);

impl sums::Actions for Log {
    type Error = &'static str;

    fn note(&mut self, token: &mut Scan<'_, sums::Terminal>) -> Result<(), Self::Error> {
        token.extend(token.rest().trim_end().len());
        self.0.push(token.text().to_owned());
        Ok(())
    }

    fn number(&mut self, token: Token<'_>) -> Result<(), Self::Error> {
        self.0.push(format!("{} at {}", token.text(), token.span().start));
        if token.text() == "0" { Err("zero") } else { Ok(()) }
    }
}

#[test]
fn actions_run_once_and_only_for_what_is_taken() {
    let mut log = Log::default();
    assert_eq!(sums::Parser::new().parse_prefix_with(&mut log, "1 + 2 + (3 + 4").unwrap().1, 5);
    assert_eq!(log.0, ["1 at 0", "2 at 4"]);

    let pieces = Vec::from_iter(b"1 + (2) 3 # a b\n4 + 0 + 5\n6".chunks(1).chain([&[][..]]));
    let (mut stream, mut log) = (sums::Parser::new().stream(Pieces(&pieces)), Log::default());
    while let Some(item) = stream.next_with(&mut log) {
        log.0.push(item.map_or_else(|error| error.to_string(), |_| "item".to_owned()));
    }
    let expected =
        "1 at 0, 2 at 5, item, 3 at 1, # a b, item, item, 4 at 1, 0 at 5, 2:5: zero, 6 at 1, item";
    assert_eq!(log.0.join(", "), expected);
}

tbnf! { mod given { %external; Sum -> <n>/'+'+; } }

#[test]
fn a_prefix_can_come_from_an_external_lexer_or_be_an_error() {
    use given::Terminal::{N, Plus};
    let input =
        Input::tokens("1+2++", [(N, 0..1), (Plus, 1..2), (N, 2..3), (Plus, 3..4), (Plus, 4..5)]);
    assert_eq!(given::Parser::new().parse_prefix(input).unwrap().1, 3);
    assert_eq!(
        json::Parser::new().parse_prefix("[1, 2 x").unwrap_err(),
        json::parse("[1, 2 x").unwrap_err()
    );
    assert_eq!(json::Parser::new().parse_prefix(" [1] \"open").unwrap().1, 4);
}

#[test]
fn an_error_that_a_resumed_item_meets_again_is_reported_once() {
    assert_eq!(all(script::Parser::new(), &b"{\n{"[..]).len(), 1);
}

tbnf! { mod calls {
    %soft print;
    Statement -> print Exp ';' => done() +> print | Exp ';' => done() +> run;
    Exp       -> <id> => done() | <id> '(' Exp ')' | '(' Exp ')' '!';
} }

struct Counter(usize);

impl calls::Actions for Counter {
    type Error = String;

    fn done(&mut self) -> Result<(), String> {
        self.0 += 1;
        Ok(())
    }
}

#[test]
fn an_error_under_lookahead_is_the_same_with_actions() {
    for text in ["a;\nprint (b", "a;\nprint\n", "a; print (b; d;\ne;", "a; print ((b)!"] {
        let (mut stream, mut found) = (calls::Parser::new().stream(text.as_bytes()), Vec::new());
        while let Some(item) = stream.next_with(&mut Counter(0)) {
            found.push(
                item.map_or_else(|error| error.to_string(), |tree| tree.source().trim().into()),
            );
        }
        assert_eq!(found, all(calls::Parser::new(), text.as_bytes()));
    }
    let (text, mut counter) = ("print ((b)!", Counter(0));
    let error = calls::parse_with(&mut counter, text).unwrap_err().to_string();
    assert_eq!((error, counter.0), (calls::parse(text).unwrap_err().to_string(), 0));
}

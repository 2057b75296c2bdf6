//! Mistakes that the parser notices only later, and how recovery goes back to them.

use tbnf::tbnf;

tbnf! { mod script {
    %comment "/*" "*/";
    %name Exp "an expression";
    <raw> = "`[^`]*`";
    <quoted> = r"'[^'\r\n]*'|'{3}([^']|'[^']|''[^'])*'{3}";
    Goal  -> Fn*;
    Fn    -> fn <id> Block               +> function(2);
    Block -> '{' Stmt* '}';
    Stmt  -> if '(' Exp ')' (Block | Exp ';')  +> if
          -> Exp ';'                     +> run;
    Exp   -> <id> | <raw> | <quoted> | Exp '(' Exp/','* ')' | '[' Exp/','* ']';
} }

const LATER: usize = 12;

/// A file with `lines` in its first function.
fn file(lines: &str) -> String {
    let later = "fn later {\n  if (a) {\n    b(c, [d], 'e');\n  }\n  f(g);\n}\n".repeat(LATER);
    format!("fn first {{\n  a(b);\n{lines}\n  c(d);\n}}\n{later}")
}

/// What each message says before its expectations, and how many functions the tree has.
fn outcome(text: &str) -> (Vec<String>, usize) {
    let tbnf::Recovered { tree, errors, .. } = script::parse_recovering(text);
    let cause = |error: &tbnf::ParseError| error.message().split(": ").next().unwrap().to_owned();
    (errors.iter().map(cause).collect(), tree.unwrap().root().children().count())
}

const MISTAKES: [(&str, &str); 9] = [
    ("  x([a, b", "missing `]` then `)` then `;` on line 3"),
    ("  if (x) {\n    y;", "missing `}` on line 4"),
    ("  if (x)\n    y;\n    z;\n  }", "missing `{` on line 3"),
    ("  x('a);", "unclosed quoted"),
    ("  x(`a);", "unclosed raw"),
    ("  x(`a);\n  y(b);\n  z(`c`);", "unclosed raw on line 3"),
    ("  /* What it does,\n     and why.", "unclosed comment"),
    ("  '''What it does,\n  and why.", "unclosed quoted"),
    ("<<<<<<< HEAD\n  x(\n=======\n  y(\n>>>>>>> topic\n  a);", "a merge conflict is not resolved"),
];

#[test]
fn one_mistake_gives_one_message_and_keeps_the_rest() {
    for (lines, cause) in MISTAKES {
        let text = file(lines);
        for text in [text.replace('\n', "\r\n"), format!("\u{feff}{text}"), text] {
            assert_eq!(outcome(&text), (vec![cause.to_owned()], LATER + 1), "{lines}");
        }
    }
}

#[test]
fn each_of_many_mistakes_gets_its_message() {
    // Text that is left open would be closed by its own copy.
    for (lines, _) in
        MISTAKES.iter().filter(|(lines, _)| !lines.contains("'''") && !lines.contains('`'))
    {
        let (messages, functions) = outcome(&file(lines).repeat(10));
        // Where it cannot go back, recovery may make up a function for the rest of a broken one.
        assert!(messages.len() == 10 && functions >= 10 * (LATER + 1), "{lines}");
    }
}

#[test]
fn a_quote_inside_a_string_is_one_mistake() {
    for line in ["  x('it's');", "  'it's';"] {
        let (messages, functions) = outcome(&file(line));
        assert_eq!((messages.len(), functions), (1, LATER + 1), "{messages:?}");
    }
}

#[test]
fn a_file_that_is_cut_off_keeps_all_before_the_cut() {
    let text = file("  x(`a\nb`, /* c */ '''d\ne''');");
    for end in 1..250 {
        let (messages, functions) = outcome(&text[..end]);
        assert!(messages.len() <= 1 && functions >= text[..end].matches("\n}").count(), "{end}");
    }
}

#[test]
fn the_error_stays_where_the_parser_noticed_it() {
    let text = file("  if (x) {\n    y;");
    let (first, recovered) = (script::parse(&text).unwrap_err(), script::parse_recovering(&text));
    for error in [&first, &recovered.errors[0]] {
        assert_eq!((error.line(), error.found()), (7, Some("fn")));
        assert!(text[..error.unclosed().unwrap().end].ends_with("if (x) {"));
    }
    assert_eq!(first.expected(), recovered.errors[0].expected());
}

#[test]
fn tokens_that_are_read_again_are_kept_once() {
    let text = file("  if (x) {\n    y;");
    let tree = script::Parser::new().keep_tokens(true).parse_recovering(&text).tree.unwrap();
    let kept: String = tree.tokens().map(|token| token.text()).collect();
    assert_eq!(kept, text.split_whitespace().collect::<String>());
}

tbnf! { mod counted {
    Goal  -> (fn <id> Block)*;
    Block -> '{' Stmt* '}';
    Stmt  -> if Block | <id> ';' => note();
} }

struct Notes(usize);

impl counted::Actions for Notes {
    type Error = std::convert::Infallible;

    fn note(&mut self) -> Result<(), Self::Error> {
        self.0 += 1;
        Ok(())
    }
}

#[test]
fn no_parse_action_runs_twice() {
    let (text, mut notes) = ("fn a {\n  if {\n    b;\n  c;\n}\nfn d {\n  e;\n}\n", Notes(0));
    let recovered = counted::Parser::new().parse_recovering_with(&mut notes, text).unwrap();
    assert_eq!((recovered.errors.len(), notes.0), (1, 3));
}

#[test]
fn a_lexical_error_under_lookahead_has_the_tokens_of_every_reading() {
    tbnf! { mod early {
        %lookahead;
        Stmt -> Label ':' go | Name ':' '=';
        Label -> <id>;
        Name -> <id>;
    } }
    assert_eq!(early::parse("a : ?").unwrap_err().expected(), ["`go`", "`=`"]);
}

#[test]
fn a_backtick_is_named() {
    tbnf! { mod ticks { Goal -> '`' <id> '`' ';'; } }
    assert_eq!(ticks::parse("`a;").unwrap_err().message(), "expected a backtick, found `;`");
    assert_eq!(ticks::parse("`a``").unwrap_err().message(), "expected `;`, found a backtick");
}

#[test]
fn no_skip_hides_a_second_mistake() {
    for between in 0..15 {
        let correct = "fn between {\n  a(b);\n}\n".repeat(between);
        let text = format!("fn a {{\n  b(c)\n  d(e);\n}}\n{correct}fn f {{\n  if\n  g(h);\n}}\n");
        let (messages, functions) = outcome(&text);
        assert_eq!(
            (&*messages[0], messages.len(), functions),
            ("missing `;` on line 2", 2, between + 2)
        );
    }
    assert_eq!(outcome("fn a {\n  b\n  c(d, e;\n}").0, ["missing `;` on line 2", "missing `)`"]);
}

#[test]
fn no_repair_turns_code_into_a_string() {
    tbnf! { mod quoted {
        <text> = r#"[^"]+"#;
        %mode main = '"' => push(string);
        %mode string = <text>, '"' => pop;
        Goal -> Stmt*;
        Stmt -> say Exp ';' +> say;
        Exp  -> '"' [<text>] '"' | <id>;
    } }
    let text = format!("say ;\n{}say a b;\n", "say a;\n".repeat(50));
    let tbnf::Recovered { tree, errors, .. } = quoted::parse_recovering(&text);
    assert_eq!((errors.len(), tree.unwrap().root().children().count()), (2, 52));
}

#[test]
fn a_repair_causes_no_message_about_indentation() {
    tbnf! { mod lists {
        %indent;
        %insert <indent> after '-';
        Map   -> (<id> ':' Value)+;
        Value -> <int> <newline> | <newline> <indent> (Map | ('-' <indent> <int> <newline> <dedent>)+) <dedent>;
    } }
    let text = "b:\n  - 4\n  d: 5\n";
    let spans: Vec<_> =
        lists::parse_recovering(text).errors.iter().map(|error| error.span()).collect();
    assert_eq!(spans, [lists::parse(text).unwrap_err().span()]);
}

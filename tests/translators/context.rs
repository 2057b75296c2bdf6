//! Tokens that depend on their surroundings: `%soft`, `%indent`, `%insert` and followers.

use tbnf::tbnf;

/// The picture on one line, or all errors.
macro_rules! read {
    ($grammar:ident, $text:expr) => {{
        let recovered = $grammar::parse_recovering($text);
        match &recovered.errors[..] {
            [] => {
                let picture = recovered.tree.unwrap().to_string();
                picture
                    .split_whitespace()
                    .filter(|word| !["+", "|"].contains(word))
                    .collect::<Vec<_>>()
                    .join(" ")
            }
            errors => errors.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n"),
        }
    }};
}

tbnf! {
    mod java {
        %soft ">>";
        %lookahead;
        { '<' '>' } <<;
        { ">>" } <<;
        Stmt -> Type <id> ';' %prefer +> declare | Exp ';';
        Type -> <id> ['<' Type '>'] +> type;
        Exp  -> Exp ('<' | '>' | ">>") Exp +> op(2) | <id> +> name;
    }
}

#[test]
fn each_reading_of_lookahead_has_its_own_tokens() {
    assert_eq!(read!(java, "a<b<c>> d;"), "declare type type type");
    assert_eq!(
        read!(java, "a<b<c>> d > e;"),
        "op (>) op (<) op (<) name name op (>>) name name name"
    );
    assert!(read!(java, "a<b<c>> d e;").starts_with("1:11: "));
}

tbnf! { mod regex = file("tests/cases/lexing-regex/grammar.tbnf"); }

#[test]
fn a_soft_pattern_is_not_scanned_where_it_cannot_stand() {
    // Each `/` would otherwise read on to the next, and this would be one regex after `a`.
    let tree = regex::parse(&format!("a{}", " / b".repeat(100_000))).unwrap().into_owned();
    assert_eq!(tree.walk().filter(|(_, node)| node.kind() == regex::Kind::Regex).count(), 0);
    assert_eq!(read!(regex, "/a/ / /b/"), "root divide regex (/a/) regex (/b/)");
}

tbnf! {
    mod follow {
        <unit>  = r"[0-9]+m\b";
        <call>  = r"[a-z]+(?=\()";
        <ratio> = r"[0-9]+:(?![:é])";
        Goal -> Item*;
        Item -> <unit> +> unit(1) | <call> '(' +> call(1) | <ratio> +> ratio(1)
             -> (<int> | <id> | ':' | 'é') +> other(1);
    }
}

#[test]
fn a_pattern_can_look_at_the_next_character() {
    assert_eq!(
        read!(follow, "1m 2mm f( g"),
        "root unit (1m) other (2) other (mm) call (f) other (g)"
    );
    assert_eq!(read!(follow, "1:é 2:"), "root other (1) other (:) other (é) ratio (2:)");
}

tbnf! {
    mod settings {
        %skip r"[ \t]+" in main value;
        <word> = r"[^ \t\r\n]+";
        %mode main = '=' => push(value);
        %mode value = <word>, '\n' => pop;
        Goal -> (<id> '=' Word* '\n')*;
        Word -> <word> +> word(1);
    }
}

#[test]
fn a_mode_skips_and_takes_crlf() {
    assert_eq!(read!(settings, "a = 1 =\r\nb =\n"), "root word (1) word (=)");
}

tbnf! { mod blocks = file("tests/cases/lexing-indent/grammar.tbnf"); }

#[test]
fn one_wrong_indent_gives_one_message() {
    for (text, expected) in [
        ("f()\n  g()\n  h()\ni()", "2:3: unexpected indent: expected `if`, id or end of input"),
        ("if a:\nf()\ng()\n", "2:1: missing indented block: expected an indented block, found `f`"),
        (
            "if a:\n    f()\n  g()\n  h()\ni()",
            "3:1: this line is indented less than the one before, but matches no outer level",
        ),
        (
            "if a:\n\tf()\n        g()\n",
            "3:1: the tabs and spaces that indent this line disagree with those before it",
        ),
    ] {
        assert_eq!(read!(blocks, text), expected);
    }
    for text in ["if a:", "if a:\n", "f(\n"] {
        assert!(blocks::parse(text).unwrap_err().is_incomplete(), "{text}");
    }
}

#[test]
fn a_block_ends_with_its_last_line() {
    let tree = blocks::parse("if a:\n  f()\n\n# next\ng()").unwrap();
    assert_eq!(tree.root().children().next().unwrap().text(), "if a:\n  f()\n");
}

tbnf! {
    mod lines {
        %insert <end> before <newline> <eof>;
        %insert <here> before <same_line>;
        %comment "/*" "*/";
        Goal -> (Stmt (';' | <end>))*;
        Stmt -> return [<here> Exp] +> return | Exp;
        Exp  -> <id> +> name(1) | Exp <here> "++" +> after | "++" <id> +> before;
    }
}

#[test]
fn an_insertion_can_ask_for_one_line() {
    assert_eq!(read!(lines, "return a\nreturn\nb"), "root return name (a) return name (b)");
    assert_eq!(read!(lines, "a ++\nb /*\n*/ ++c"), "root after name (a) name (b) before");
    assert_eq!(
        lines::parse("a b").unwrap_err().expected(),
        ["`;`", "a line break", "`++`", "end of input"]
    );
    assert!(!lines::parse("a").unwrap().walk().any(|(_, node)| node.is_inserted()));
}

tbnf! {
    mod hints {
        <text> = r#"[^"]+"#;
        %mode main = '"' => push(string);
        %mode string = <text>, '"' => pop;
        Goal -> <id> '<' <id> '>' '>' | <int> ">>" | say <text> | '"' <text> '"';
    }
}

#[test]
fn an_error_points_to_another_way_of_reading_the_text() {
    let message = |text| hints::parse(text).unwrap_err().message();
    assert_eq!(message("a<b>>"), "expected `>`, found `>>`; the shorter token `>` would fit");
    assert!(message("say hello").ends_with("the lexer's mode `string` would read text here"));
}

tbnf! { mod soft_lines = file("tests/cases/lexing-soft-newline/grammar.tbnf"); }
tbnf! { mod hard_lines { Goal -> (<id> '\n')*; } }

#[test]
fn a_lone_carriage_return_ends_a_line_or_is_named() {
    assert_eq!(read!(soft_lines, "a\rb\r\nc"), read!(soft_lines, "a\nb\nc"));
    assert!(hard_lines::parse("a\rb\r").unwrap_err().message().contains("CR alone"));
}

tbnf::tbnf! {
    mod one_line_strings {
        %indent;
        <text> = r#"[^"\n]+"#;
        %mode main = '"' => push(string);
        %mode string = <text>, '"' => pop;
        Goal -> Line*;
        Line -> <id> '=' '"' [<text>] '"' <newline> +> line(1);
    }
}

#[test]
fn a_mode_that_is_open_at_the_end_of_its_line_gives_one_message() {
    let recovered = one_line_strings::parse_recovering("a = \"x\nb = \"y\"\nc = \"\nd = \"z\"\n");
    let errors: Vec<_> = recovered.errors.iter().map(ToString::to_string).collect();
    assert_eq!(
        errors,
        [
            "1:7: the line ends before the closing `\"`",
            "3:6: the line ends before the closing `\"`"
        ]
    );
    assert_eq!(recovered.tree.unwrap().root().children().count(), 4);
}

tbnf! {
    mod fenced {
        <long> = r"\[(=*)\[" until "]$1]";
        %comment r"--\[(=*)\[" until "]$1]";
        %comment "--";
        %skip r"[ \t\r\n]+";
        %skip r"^[ \t]*#[^\r\n]*";
        Goal -> Item*;
        Item -> (<long> | <id> | '#' | '[') +> item(1);
    }
}

#[test]
fn a_token_with_until_ends_at_its_own_closer_or_is_one_error() {
    assert_eq!(read!(fenced, "[=[a]]b]=] --[[\n]] c"), "root item ([=[a]]b]=]) item (c)");
    assert_eq!(read!(fenced, "a [==[ b ]=] c"), "1:3: unclosed long");
    assert_eq!(read!(fenced, "a\n--[=[ b ]]\nc"), "2:1: unclosed comment");
}

#[test]
fn an_anchored_pattern_can_begin_with_blanks() {
    for text in ["  # x\na # b\n \t# y\n#z", "\u{feff} # x\r\na # b\r\n\r\n  # y\r\n"] {
        assert_eq!(read!(fenced, text), "root item (a) item (#) item (b)");
    }
}

tbnf! {
    mod continued {
        %indent;
        %soft <indent>;
        Goal -> Stmt*;
        Stmt -> <id> ':' <newline> <indent> Stmt+ <dedent>  +> block(1)
             -> Word+ <newline>                             +> line;
        Word -> <id>                                        +> word(1);
    }
}

#[test]
fn a_continuation_line_closes_no_block() {
    let tree = continued::parse("a:\n  b\n    c\n  d\ne\n").unwrap();
    let texts: Vec<_> = tree.root().children().map(|node| node.text().trim_end()).collect();
    assert_eq!(texts, ["a:\n  b\n    c\n  d", "e"]);
    assert_eq!(tree.root().children().next().unwrap().children().count(), 2);
}

tbnf! {
    mod given {
        %external;
        %insert ';' after <word> before <newline> <eof>;
        Goal -> Stmt*;
        Stmt -> <word>/'+'+ ';' +> stmt;
    }
}

#[test]
fn terminals_are_inserted_among_the_tokens_of_another_lexer() {
    let statements = |text: &str| {
        let tokens = text.match_indices(['a', '+']).map(|(at, token)| {
            let terminal = if token == "a" { given::Terminal::Word } else { given::Terminal::Plus };
            (Some(terminal), at..at + 1)
        });
        given::parse(text, tokens)
            .map(|tree| tree.root().children().count())
            .map_err(|error| error.line())
    };
    assert_eq!(statements("a +\na\na"), Ok(2));
    assert_eq!(statements("a\n+ a"), Err(2));
}

tbnf! {
    mod remark {
        %soft note;
        <text> = "[^;]+";
        %mode main = note => push(rest);
        %mode rest = <text>, ';' => pop;
        Goal -> Stmt*;
        Stmt -> note <text> ';' +> note(2) | set <id> '.' +> set(2);
    }
}

#[test]
fn a_soft_keyword_changes_the_mode_only_as_a_keyword() {
    assert_eq!(read!(remark, "set note. note?; set a."), "root set (note) note (?) set (a)");
}

tbnf! {
    mod commands {
        %indent;
        %comment "REM";
        <here> = r"<<([A-Z]+)" until "\n$1\n";
        Goal    -> Command*;
        Command -> <unicode_identifier> [<here>] <newline> [<indent> Command+ <dedent>] +> run(1);
    }
}

#[test]
fn a_here_document_ends_its_line_under_indent() {
    for end in ["\n", "\r\n", "\r"] {
        let text = "a\n  b <<X\nc\nX\nd <<X\nX".replace('\n', end);
        assert_eq!(read!(commands, &text), "root run (a) run (b) run (d)");
    }
}

#[test]
fn a_word_that_opens_a_comment_leaves_a_longer_unicode_name_alone() {
    assert_eq!(read!(commands, "REMÈDE\nREM é\nREM—a\nREM日本"), "root run (REMÈDE) run (REM日本)");
}

tbnf! {
    mod documents {
        <here> = r"<<([A-Z]+)" until "\n$1\n";
        Goal -> (<id> [<here>] ';')*;
    }
}

#[test]
fn a_closed_here_document_is_not_blamed_for_a_later_mistake() {
    let message = read!(documents, "cat <<END\nfoo\nEND\nls;\n");
    assert!(message.starts_with("4:1: missing `;`"), "{message}");
}

tbnf! {
    mod shell {
        %soft if then fi;
        Goal -> Line*;
        Line -> <id>+ ';' +> command | if Line then Line+ fi ';' +> if;
    }
}

#[test]
fn soft_keywords_that_reach_the_work_limit_give_its_error() {
    let text = |count| "if a; then b; fi;\n".repeat(count);
    assert_eq!(shell::parse(&text(20)).unwrap().root().children().count(), 20);
    let error = shell::parse(&text(200)).unwrap_err();
    assert!(error.message().contains("work limit"), "{error}");
}

//! Each folder of `tests/cases` through the macro. The command's tests run them too.

macro_rules! cases {
    ($($(#[$option:meta])? $name:ident = $path:literal,)*) => {$(
        tbnf::tbnf! { $(#[$option])? mod $name = file($path); }

        #[test]
        fn $name() {
            let read = |name| std::fs::read_to_string($path.replace("grammar.tbnf", name));
            let (input, tree) = (read("input.txt").unwrap(), read("tree.txt").unwrap());
            for input in [input.replace('\n', "\r\n"), input] {
                assert_eq!($name::parse(&input).unwrap().to_string(), tree);
            }
            if let Ok(rejected) = read("rejected.txt") {
                assert!($name::parse(&rejected).is_err());
                assert_eq!($name::parse_recovering(&rejected).errors.len(), 1);
            }
        }
    )*};
}

cases! {
    advice_part_of_a_file = "tests/cases/advice-part-of-a-file/grammar.tbnf",
    layout_closer = "tests/cases/layout-closer/grammar.tbnf",
    layout_continuation = "tests/cases/layout-continuation/grammar.tbnf",
    layout_in_brackets = "tests/cases/layout-in-brackets/grammar.tbnf",
    layout_mid_line = "tests/cases/layout-mid-line/grammar.tbnf",
    layout_skipped_line = "tests/cases/layout-skipped-line/grammar.tbnf",
    lexing_generics = "tests/cases/lexing-generics/grammar.tbnf",
    lexing_indent = "tests/cases/lexing-indent/grammar.tbnf",
    lexing_insert = "tests/cases/lexing-insert/grammar.tbnf",
    lexing_not_followed = "tests/cases/lexing-not-followed/grammar.tbnf",
    lexing_regex = "tests/cases/lexing-regex/grammar.tbnf",
    lexing_soft_keyword = "tests/cases/lexing-soft-keyword/grammar.tbnf",
    lexing_soft_newline = "tests/cases/lexing-soft-newline/grammar.tbnf",
    lookahead_arrow = "tests/cases/lookahead-arrow/grammar.tbnf",
    lookahead_prefer = "tests/cases/lookahead-prefer/grammar.tbnf",
    lookahead_two_tokens = "tests/cases/lookahead-two-tokens/grammar.tbnf",
    // Its second alternative never wins, which is a warning.
    #[allow(deprecated)]
    ordered_first = "tests/cases/ordered-first/grammar.tbnf",
    ordered_greedy = "tests/cases/ordered-greedy/grammar.tbnf",
    reuse_commas = "tests/cases/reuse-commas/grammar.tbnf",
    reuse_include = "tests/cases/reuse-include/grammar.tbnf",
    reuse_no_struct = "tests/cases/reuse-no-struct/grammar.tbnf",
    tokens_adjacent = "tests/cases/tokens-adjacent/grammar.tbnf",
    tokens_after = "tests/cases/tokens-after/grammar.tbnf",
    tokens_doc_comment = "tests/cases/tokens-doc-comment/grammar.tbnf",
    tokens_dropped_closer = "tests/cases/tokens-dropped-closer/grammar.tbnf",
    tokens_line_start = "tests/cases/tokens-line-start/grammar.tbnf",
    tokens_literal_like_comment = "tests/cases/tokens-literal-like-comment/grammar.tbnf",
    tokens_switch = "tests/cases/tokens-switch/grammar.tbnf",
    tokens_until = "tests/cases/tokens-until/grammar.tbnf",
}

tbnf::tbnf! { mod second_start = file("tests/cases/layout-second-start/grammar.tbnf"); }

#[test]
fn layout_second_start() {
    for input in ["a + b", "a + b\n", "\na + b\r\n\r\n"] {
        let tree = second_start::start::exp::parse(input).unwrap();
        assert_eq!(tree.to_string(), include_str!("../cases/layout-second-start/tree.txt"));
    }
    assert!(second_start::start::exp::parse("a\n+ b").is_err());
}

tbnf::tbnf! { mod without_newline = file("tests/cases/layout-without-newline/grammar.tbnf"); }

#[test]
fn layout_without_newline() {
    let input = include_str!("../cases/layout-without-newline/input.txt");
    assert_eq!(without_newline::parse_recovering(input).errors.len(), 1);
}

/// The command's tests check the trees of these cases in full.
macro_rules! broken_cases {
    ($($name:ident = $path:literal, $message:literal, $last:literal;)*) => {$(
        tbnf::tbnf! { mod $name = file($path); }

        #[test]
        fn $name() {
            let input = std::fs::read_to_string($path.replace("grammar", "input").replace(".tbnf", ".txt")).unwrap();
            for input in [input.replace('\n', "\r\n"), input] {
                let tbnf::Recovered { tree, errors, .. } = $name::parse_recovering(&input);
                assert_eq!(errors.iter().map(|error| error.message()).collect::<Vec<_>>(), [$message]);
                assert!(tree.unwrap().to_string().ends_with($last));
            }
        }
    )*};
}

broken_cases! {
    any_terminator = "tests/cases/recover-any-terminator/grammar.tbnf",
        "missing `!` on line 1: expected `!`, found `rule`", "+ root\n";
    empty_block = "tests/cases/recover-empty-block/grammar.tbnf",
        "missing indented block: expected an indented block, found `x`", "\n  + name (y)\n";
    empty_value = "tests/cases/recover-empty-value/grammar.tbnf",
        "expected value, found the end of the line", "+ set (a)\n  + set (c)\n";
    misplaced_soft = "tests/cases/recover-misplaced-soft/grammar.tbnf",
        "`x` in place of num: expected num, found word `x`", "+ root\n";
    open_bracket = "tests/cases/recover-open-bracket/grammar.tbnf",
        "missing `)` on line 2: expected `(` or `else`, found `:`", "\n  + def (g3)\n    + if\n";
    open_mode = "tests/cases/recover-open-mode/grammar.tbnf",
        "unclosed `\"` on line 2: expected text, `\"` or `{`, found end of input", "+ name (f)\n";
    skipped_line = "tests/cases/recover-skipped-line/grammar.tbnf",
        "expected `define` or end of input, found `what`", "!)\n  + define (b)\n";
}

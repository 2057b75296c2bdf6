//! Lazy repetition, the end of the input inside a rule, and a lexer too large to become code.

tbnf::tbnf! {
    mod lazy = r##"
        %skip r"(?s)/\*.*?\*/";
        %skip r"[ \n]+";
        <text> = r#"(?s)"(\\.|.)*?""#;
        <tag> = r"<.*?>!";
        <rest> = r"@.*?;";
        %soft <rest>;
        Goal -> Item*;
        Item -> (<text> | <tag> | '<' | '/' | '@' | <id>)  +> item(1)
             -> '=' <rest>                                 +> rest(2);
    "##;
}

#[test]
fn a_lazy_token_ends_at_the_first_place_where_the_rest_of_its_pattern_matches() {
    let tree = lazy::parse("\"a\\\"\n\" \"\" /* x */ b /**/ <a>b>! <c>! < d / @ e = @f;").unwrap();
    let values = Vec::from_iter(tree.root().children().map(|node| node.value()));
    assert_eq!(
        values,
        ["\"a\\\"\n\"", "\"\"", "b", "<a>b>!", "<c>!", "<", "d", "/", "@", "e", "@f;"]
    );
    assert!(lazy::parse("a /* b").unwrap_err().message().contains("unclosed"));
    assert_eq!(lazy::parse("a \"b").unwrap_err().column(), 3);
}

#[test]
fn many_openers_without_a_closer_are_read_once() {
    assert_eq!(lazy::parse(&"< ".repeat(100_000)).unwrap().root().children().count(), 100_000);
}

tbnf::tbnf! {
    mod ends {
        Goal -> Line* [Last];
        Line -> <id> (';' | <at_end>)+  +> line;
        Last -> '.' [End]               +> last;
        End  -> <at_end>                +> end;
    }
}

#[test]
fn at_end_is_taken_wherever_it_can_be_and_only_at_the_end() {
    assert_eq!(ends::parse("a; b \n").unwrap().to_string(), "+ root\n  + line\n  + line\n");
    assert_eq!(ends::parse(".").unwrap().to_string(), "+ root\n  + last\n    + end\n");
    assert_eq!(ends::parse_recovering("a b;").errors.len(), 1);
    assert!(ends::parse("").is_ok() && ends::parse("a;").is_ok());
}

tbnf::tbnf! {
    mod large {
        <marked> = r"[01]*1[01]{12}";
        <bits> = r"[01]+";
        <quoted> = r"'[^']*'";
        Goal -> Item*;
        Item -> <marked> +> marked | <bits> +> bits | (<quoted> | <id> | stop | '+') +> other;
    }
}

#[test]
fn an_automaton_of_many_thousand_states_is_a_table() {
    let tree = large::parse("01000000000000 0100000000000 'a b'+stop x").unwrap();
    let labels = Vec::from_iter(tree.root().children().map(|node| node.label()));
    assert_eq!(labels, ["marked", "bits", "other", "other", "other", "other"]);
    let errors = large::parse_recovering("01 ? 'a").errors;
    assert_eq!(Vec::from_iter(errors.iter().map(|error| error.column())), [4, 6]);
}

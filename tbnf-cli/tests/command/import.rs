//! `tbnf import`. CI also compares it with Bison itself.

use crate::support::tbnf;

/// The result, which must pass `tbnf check`, and the warnings.
fn import(bison: &str) -> (String, String) {
    let (status, result, warnings) = tbnf("import GRAMMAR", bison, "");
    assert_eq!(status, 0, "{warnings}");
    let (status, _, errors) = tbnf("check GRAMMAR", &result, "");
    assert_eq!(status, 0, "{result}{errors}");
    (result, warnings)
}

#[test]
fn the_code_goes_and_the_rest_stays() {
    let bison = r#"%{ char *s = "%}"; } %}
%union { int n; }
%token <n> NUM "number" id
%token LE "<=" UNUSED
%left '+' // sums
%precedence NEG
%start opt_with
%%
OptWith[result]: NUM { a('}', "}"); /* } */ } id[name] { b(1'000, u8'}'); if (c) <% %> }
  // Either.
  | '-' opt-with %prec NEG | error '\n' /* skip */
opt_with: %empty ; | OptWith LE '\x2b'
opt-with: "<=";
%%
int main() { '"#;
    let expected = r#"%tree syntax;
%external;  // Give each class a pattern, and this line can go.
%start opt_with;

%name <NUM> "number";
LE "<=";

{ '+' } <<;  // sums
{ NEG } >>;

OptWith2 -> <NUM> OptWith_action <id2>
         // Either.
         -> '-' opt_with3  %prec NEG
         -> <error> '\n';  /* skip */
OptWith_action -> ;  // An action stood here.

opt_with ->
         -> OptWith2 "<=" '+';

opt_with3 -> "<=";
"#;
    assert_eq!(import(bison), (expected.to_owned(), String::new()));
    assert_eq!(import(&format!("\u{feff}{}", bison.replace('\n', "\r\n"))).0, expected);
}

#[test]
fn conflicts_are_settled_as_in_bison() {
    // The last terminal of the second alternative has no level, so the shift wins there.
    let (result, warnings) = import("%expect 1 %left '+' %% e: e '+' e | '+' 'x' e | 'n';");
    assert!(warnings.is_empty() && result.contains("'+' 'x' e  %prec NO_PRECEDENCE"), "{result}");
    assert!(tbnf("run GRAMMAR", &result, "+ x n + n").1.starts_with("+ e\n  + +\n  + x\n"));
    let (result, warnings) = import("%% s: 'a' | s s;");
    assert!(result.contains("%expect 1;") && warnings.contains("has conflicts"));
    let (result, _) =
        import("%glr-parser %% s: a %dprec 1; s: b %dprec 2; a: 'x' 'y'; b: 'x' 'y';");
    assert!(tbnf("run GRAMMAR", &result, "x y").1.starts_with("+ b\n"));
    let (result, _) = import(
        "%no-default-prec %default-prec %left '+' %% myYYerror: myYYerror '+' myYYerror | myerror; myerror: 'n';",
    );
    assert!(!result.contains("%expect") && result.contains("-> myerror"), "{result}");
    let (result, _) = import("%token END 0 %% s: 'a' end | s 'a' end; end: ';' | END;");
    assert_eq!(["a; a", "a a"].map(|input| tbnf("run GRAMMAR", &result, input).0), [0, 1]);
}

#[test]
fn what_is_lost_is_named_with_its_line() {
    let (_, warnings) =
        import("%mystery\n%%\ns: 'a' {\n YYERROR; }\n | %?{ ok } 'b'\n | loop;\nloop: loop 'c';");
    let lines = warnings.lines().filter_map(|line| line.split_once(".tbnf:")?.1.split(':').next());
    assert_eq!(lines.collect::<Vec<_>>(), ["1", "4", "5", "6", "7"], "{warnings}");
}

#[test]
fn a_mistake_is_an_error() {
    for (bison, message) in [
        ("", "expected a declaration"),
        ("%%", "no rules"),
        ("%% s: t;", "`t` is no token"),
        ("%token s %% s: ;", "is a token"),
        ("%% s: s;", "is no rule that can match"),
        ("%% s: { é", "never closed"),
        ("%% s: 'a", "never closed"),
        ("%% s: %prec", "expected a token"),
        ("%% s é", "expected a rule"),
    ] {
        let (status, result, errors) = tbnf("import GRAMMAR", bison, "");
        assert!(status == 1 && result.is_empty() && errors.contains(message), "{bison}: {errors}");
    }
}

#[test]
fn only_code_that_gives_a_verdict_is_warned_of() {
    let (_, warnings) =
        import("%% s: 'a' { /* YYERROR */ f(\"YYABORT\", YYERROR_VERBOSE, MY_YYERROR); };");
    assert_eq!(warnings, "");
}

#[test]
fn a_tie_under_precedence_is_a_conflict_in_bison() {
    assert!(import("%precedence '+' %% e: e '+' e | 'n';").1.contains("`%precedence` leaves"));
    let dangling = "%precedence 't' %precedence 'e' %% s: 't' s | 't' s 'e' s | 'n';";
    assert_eq!(import(dangling).1, "");
}

#[test]
fn tokens_become_keywords_by_their_type_or_their_name() {
    let bison =
        "%token <word> SELECT ABORT_P <text> NAME %left SELECT %% s: SELECT NAME | ABORT_P;";
    let (_, result, warnings) = tbnf("import GRAMMAR --keywords *_P,<word>,KW_*", bison, "");
    assert!(result.contains("s -> \"select\" <NAME>\n  -> \"abort\";"), "{result}");
    assert!(
        result.contains("{ \"select\" } <<;")
            && warnings.contains("`--keywords KW_*` fits no token")
    );
}

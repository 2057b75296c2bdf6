//! `tbnf check --fix` on simple mistakes, and what `check` finds that a build does not.

use std::fs;
use std::path::PathBuf;

use crate::support::tbnf;

fn file(name: &str, text: &str) -> PathBuf {
    let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name);
    let _ = fs::remove_file(&path);
    fs::write(&path, text).unwrap();
    path
}

#[test]
fn simple_mistakes_are_fixed() {
    for (broken, fixed) in [
        ("G -> Stmnt Stmnt; Stmt -> a;", "G -> Stmt Stmt; Stmt -> a;"),
        ("goal -> exprr; expr -> <id>;", "goal -> expr; expr -> <id>;"),
        ("G -> Lsit!(a); List!(X) -> X+;", "G -> List!(a); List!(X) -> X+;"),
        ("%ignorecase; G -> <intger>;", "%ignore_case; G -> <integer>;"),
        ("G -> (a | b +> n;", "G -> (a | b) +> n;"),
        ("G -> [a (b c] d;", "G -> [a (b c)] d;"),
        ("G -> (a b] d;", "G -> (a b) d;"),
        ("G -> a [H // c\nH -> <id;", "G -> a [H] // c\nH -> <id>;"),
        ("{ '+' <<; G -> G '+' G | a;", "{ '+' } <<; G -> G '+' G | a;"),
        ("G -> a | b | a;", "G -> a | b;"),
        ("G -> a +> x\n  -> a  +> x\n  -> b +> y;", "G -> a +> x\n  -> b +> y;"),
        ("G -> a // one\n  -> a;", "G -> a // one\n  ;"),
        ("G -> a; G -> a | b;", "G -> a; G -> b;"),
        ("G -> a;G -> a;", "G -> a;"),
        ("G -> ‘'’ | “\"”;", "G -> \"'\" | '\"';"),
        ("G -> let <id> = <int>;", "G -> let <id> '=' <int>;"),
        ("G → ‘+’ “it’s” ‘-' '*’;", "G -> '+' \"it’s\" '-' '*';"),
    ] {
        let path = file("simple.tbnf", broken);
        let (status, _, messages) = tbnf("check --fix simple.tbnf", "", "");
        assert_eq!((status, &*fs::read_to_string(path).unwrap()), (0, fixed), "{messages}");
    }
}

#[test]
fn what_only_the_user_knows_is_left_alone() {
    for text in [
        "G -> Decl Def; Def -> a;",
        "G -> a +> x | a +> y;",
        "G -> (a, b);",
        "goal -> expr | a exprs; expr -> <id>;",
        "G -> A | B; A -> <id>; B -> <id>;",
    ] {
        let path = file("unsure.tbnf", text);
        let (_, printed, messages) = tbnf("check --fix unsure.tbnf", "", "");
        assert_eq!(fs::read_to_string(path).unwrap(), text);
        assert!(!printed.contains("fixed") && messages.contains("help:"), "{printed}");
    }
}

#[cfg(unix)]
#[test]
fn a_file_keeps_its_links_and_owner_and_a_read_only_one_is_refused() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
    let (broken, fixed) = ("G -> a | b | a | a;", "G -> a | b;");
    let (path, link) = (file("linked.tbnf", broken), file("link.tbnf", ""));
    fs::remove_file(&link).and_then(|()| fs::hard_link(&path, &link)).unwrap();
    assert_eq!(tbnf("check --fix linked.tbnf", "", "").0, 0);
    assert_eq!(fs::read_to_string(link).unwrap(), fixed);

    let path = file("owned.tbnf", broken);
    // Only root may give a file away.
    let _ = chown(&path, Some(4321), Some(4321));
    let about =
        || fs::metadata(&path).map(|about| (about.uid(), about.gid(), about.mode())).unwrap();
    let before = about();
    assert_eq!(tbnf("check --fix owned.tbnf", "", "").0, 0);
    assert_eq!((about(), &*fs::read_to_string(&path).unwrap()), (before, fixed));

    let (main, part) = ("%include 'locked.tbnf'; M -> G | c | c;", file("locked.tbnf", broken));
    let path = file("includes-locked.tbnf", main);
    fs::set_permissions(&part, fs::Permissions::from_mode(0o444)).unwrap();
    let (status, printed, messages) = tbnf("check --fix includes-locked.tbnf", "", "");
    assert!(status == 2 && printed.is_empty() && messages.contains("read-only"), "{messages}");
    assert_eq!([path, part].map(|path| fs::read_to_string(path).unwrap()), [main, broken]);
}

#[test]
fn check_warns_of_terminals_that_the_parser_is_not_given() {
    let classes = r#"<word> = r"[a-z]+"; <abc> = r"[a-c]+"; <mixed> = r"[a-c0-9]+";"#;
    for (rules, warning) in [
        ("%soft <abc>; G -> <word> | '!' <abc> | <mixed>;", "`<abc>` can never be read"),
        ("%soft <word> <abc>; G -> <word> | <abc> '!' | <mixed>;", "`<abc>` can never be read"),
        ("%soft <word> <abc> <mixed>; G -> <word> | '!' <abc> | <mixed>;", ""),
        ("%soft <abc> <mixed> <word>; G -> <mixed> '!' | <word> | '?' <abc>;", ""),
        (
            "%soft <word> <abc>; %insert <e> before '!'; G -> <word> <e> <mixed> | '!' <abc>;",
            "`<e>` is never inserted",
        ),
    ] {
        let (status, _, messages) = tbnf("check GRAMMAR", &format!("{classes}{rules}"), "");
        assert!(status == 0 && messages.contains(warning), "{rules}{messages}");
        assert_eq!(warning.is_empty(), messages.is_empty(), "{messages}");
    }
    let expecting = "%expect 1; G -> A | B; A -> a; B -> a;";
    assert!(tbnf("check GRAMMAR", expecting, "").2.contains("`%expect` always chooses another"));
    assert_eq!(tbnf("run GRAMMAR", expecting, "a").2, "");
    let needed = "%insert <end> before <newline> <eof>; G -> S*; S -> E <end>; E -> E '(' ')' | '(' ')' | a;";
    assert_eq!(tbnf("check GRAMMAR", needed, "").2, "");
}

#[test]
fn two_rules_that_end_alike_get_a_message_for_each_cause() {
    let grammar = "Stmt -> if Exp '{' '}' | Exp;
        Exp  -> Name | Type '{' '}' | Type '(' Exp ')' | Exp '(' Exp ')';
        Name -> <id>; Type -> <id>;";
    let (_, _, messages) = tbnf("check GRAMMAR", grammar, "");
    assert!(messages.contains("if x • { }") && messages.contains("x • ( x )"), "{messages}");
    assert!(!messages.contains("the same happens"), "{messages}");
    // Only `*` makes an input ambiguous, and `[` needs more lookahead.
    let grammar = "S -> Type <id> | Exp; Type -> <id> | Type '*' | Type '[' ']';
        Exp -> <id> | Exp '*' <id> | Exp '[' <int> ']';";
    let (_, _, messages) = tbnf("check GRAMMAR", grammar, "");
    assert!(messages.contains("[conflict]: before '['") && !messages.contains("the same happens"));
}

#[test]
fn an_included_file_may_say_things_of_rules_that_are_not_used() {
    file(
        "whole.tbnf",
        "%lookahead A; { '+' } <<; S -> A ':' a | B ':' b | C; A -> E; B -> E; C -> c %prefer; E -> E '+' E | <id>;",
    );
    assert_eq!(tbnf("check GRAMMAR", "%include 'whole.tbnf'; G -> E;", "").2, "");
    let (status, _, messages) =
        tbnf("check GRAMMAR", "%include 'whole.tbnf'; G -> E; Own -> E;", "");
    assert!(status == 1 && messages.matches("unreachable-rule").count() == 1, "{messages}");
}

#[test]
fn a_class_that_is_defined_in_the_middle_of_a_rule_gets_a_warning() {
    let (status, _, warnings) = tbnf("check -", "", "G -> let <id> = 'nil'");
    assert!(status == 0 && warnings.contains("this `=` defines a class"), "{warnings}");
}

#[test]
fn a_class_for_the_first_column_must_be_able_to_win() {
    for (grammar, status) in [
        ("<head> = '^#'; G -> <head> | '#';", 1),
        ("<word> = '[a-z]+'; <head> = '^[a-z]+'; G -> <head> | <word>;", 1),
        ("<head> = '^[a-z]+'; <word> = '[a-z]+'; G -> <head> | <word>;", 0),
        ("<head> = '^#+'; G -> <head> | '#';", 0),
    ] {
        let (found, _, errors) = tbnf("check -", "", grammar);
        assert_eq!(
            (found, errors.contains("can never be read")),
            (status, status == 1),
            "{errors}"
        );
    }
}

#[test]
fn a_preference_that_leaves_a_tie_says_so() {
    let grammar = "Cmd -> Set* <id>+ +> run | Set+ +> sets; Set -> <id> '=' [<id>] +> set;";
    let (_, _, errors) = tbnf("check -", "", grammar);
    assert!(
        errors.contains("reading 1 (other inputs still have two trees)")
            && errors.contains("%ordered;"),
        "{errors}"
    );
}

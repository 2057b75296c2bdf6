//! Suggested edits: the trees that they give, and that they lose nothing on random grammars.

use fastrand::Rng;
use tbnf_grammar::{Code, Compilation, Options};

use crate::support::{compile, edited, outline, parser, rounds};

/// Applies suggestions until there is none, as `tbnf check --fix` does.
fn fixed(grammar: &str) -> (String, Compilation) {
    let mut text = grammar.to_owned();
    let open = |compilation: &Compilation| {
        compilation.diagnostics.len()
            + compilation.compiled.as_ref().map_or(0, |compiled| {
                compiled.summary().shift_reduce + compiled.summary().reduce_reduce
            })
    };
    let mut now = compile(&text, Options::default());
    while let Some(suggestion) = now.diagnostics.iter().find_map(|found| found.fix().cloned()) {
        text = edited(&text, &suggestion);
        let before = std::mem::replace(&mut now, compile(&text, Options::default()));
        let is_claimed = |found: &&tbnf_grammar::Diagnostic| found.fix() == Some(&suggestion);
        let is_left = |claimed: &tbnf_grammar::Diagnostic| {
            now.diagnostics
                .iter()
                .any(|found| found.message == claimed.message && found.notes == claimed.notes)
        };
        assert!(
            open(&now) < open(&before)
                && !before.diagnostics.iter().filter(is_claimed).any(is_left),
            "{text}"
        );
    }
    (text, now)
}

fn tree(grammar: &str, input: &str) -> String {
    let (text, compilation) = fixed(grammar);
    assert_eq!(compilation.diagnostics, [], "{text}");
    let tree = parser(&compilation.compiled.unwrap())
        .parse(input)
        .unwrap_or_else(|error| panic!("{text}{error}"));
    outline(tree.root()).replace("()", "")
}

#[test]
fn each_shape_of_operator_binds_as_usual() {
    const ALL: &str = "E -> E '+' E +> add | E '*' E +> mul | E '-' E +> sub | E '^' E +> pow | E '<' E +> less
        | '-' E +> neg | not E +> not | E '!' +> fact | E '[' E ']' +> index | E '(' E ')' +> call
        | E '?' E ':' E +> cond | E '=' E +> set | if E then E [else E] +> if | '\\\\' <id> '.' E +> fun | <id> +> x;";
    for (input, expected) in [
        ("a * -b * c", "mul(mul(x,neg(x)),x)"),
        ("-a ^ b ^ c - d", "sub(neg(pow(x,pow(x,x))),x)"),
        ("-a[b](c)!", "neg(fact(call(index(x,x),x)))"),
        ("not a < b + c", "not(less(x,add(x,x)))"),
        ("a = b = c ? d : e ? f : g", "set(x,set(x,cond(x,x,cond(x,x,x))))"),
        (
            "a * if b then if c then d else e = \\f. g + h",
            "mul(x,if(x,if(x,x,set(x,fun(add(x,x))))))",
        ),
    ] {
        // Levels that the user has written stay, and the new ones go among them.
        for levels in ["", "{ '+' } <<;\n{ '^' } >>;\n"] {
            assert_eq!(tree(&format!("{levels}{ALL}"), input), expected, "{levels}{input}");
        }
    }
}

#[test]
fn other_suggestions_give_the_right_tree() {
    for (grammar, input, expected) in [
        ("S -> if '(' a ')' S [else S] +> if | b +> b;", "if (a) if (a) b else b", "if(if(b,b))"),
        (
            "G -> E; E -> Sum | <id> +> x; Sum -> E '+' E +> add;",
            "a + b + c",
            "root(add(add(x,x),x))",
        ),
        ("G -> L ':' go | N ':' '='; L -> <id> +> l; N -> <id> +> n;", "a : go", "root(l)"),
        ("G -> <id> 'is not' <id> +> differs | <id> is <id> +> same;", "a is nothing", "same"),
        ("%ignore_case; G -> 'größe' +> size | <unicode_identifier> +> name;", "GRÖßE", "size"),
        ("G -> X+ a +> f | X~.. b +> g; X -> x +> x | y +> y;", "x y b", "g(y,x)"),
    ] {
        assert_eq!(tree(grammar, input), expected, "{grammar}");
    }
}

#[test]
fn what_would_lose_a_sentence_is_not_suggested() {
    let grammar = "E -> E and E | E or E | E between E and E | <id>;";
    let (text, compilation) = fixed(grammar);
    let notes =
        compilation.diagnostics.iter().flat_map(|found| &found.notes).cloned().collect::<String>();
    assert!(
        text == grammar
            && notes.contains("rejects this input, which has only one tree:\n    x between"),
        "{notes}"
    );
    // Grouping `join` to the left would leave the second `on` nothing to belong to.
    let (_, joins) = fixed("R -> <id> | R join R [on <id>];");
    assert!(
        joins.diagnostics[0].notes.iter().any(|note| note.ends_with("x join x join x on x on x"))
    );
    let overlap =
        compile("G -> A | B; A -> <id>; B -> <id>;", Options::default()).diagnostics.remove(0);
    assert!(
        overlap.code == Code::Ambiguous
            && overlap.fix().is_none()
            && !overlap.help.contains("remove")
    );
}

const FORMS: [&str; 20] = [
    "E '+' E",
    "E '-' E",
    "E '*' E",
    "E '^' E",
    "E and E",
    "E '=' E",
    "E ',' E",
    "'-' E",
    "not E",
    "E '!'",
    "E E",
    "E '[' E ']'",
    "E '(' E ',' E ')'",
    "'(' E ')'",
    "E '?' E ':' E",
    "fun x '->' E",
    "let x '=' E in E",
    "if E then E",
    "if E then E else E",
    "E between E and E",
];

fn sentence(rng: &mut Rng, forms: &[&str], depth: usize) -> String {
    let form = if depth == 0 || rng.usize(..4) == 0 { "x" } else { rng.choice(forms).unwrap() };
    let word = |word: &str| {
        if word == "E" {
            sentence(rng, forms, depth - 1)
        } else {
            word.trim_matches('\'').to_owned()
        }
    };
    form.split(' ').map(word).collect::<Vec<_>>().join(" ")
}

#[test]
fn fixing_ends_and_loses_no_sentence_and_no_node() {
    let mut whole = 0;
    for seed in rounds(60) {
        let (mut rng, mut forms) = (Rng::with_seed(seed), FORMS);
        rng.shuffle(&mut forms);
        let forms = &forms[..rng.usize(2..7)];
        let alternatives =
            forms.iter().enumerate().map(|(index, form)| format!("| {form} +> n{index}\n"));
        let grammar = format!("E -> x +> x {};", alternatives.collect::<String>());
        let (text, compilation) = fixed(&grammar);
        let kinds = compilation.compiled.as_ref().unwrap().interface().kinds.len();
        assert!(kinds == forms.len() + 1 && !text.contains("%expect"), "{text}");
        // With lookahead, the conflicts that are left reject nothing: two trees are another error.
        let tolerant =
            compile(&text, Options { lookahead: true, lenient: true, ..Options::default() });
        let mut parser = parser(&tolerant.compiled.unwrap());
        for input in (0..100).map(|_| sentence(&mut rng, forms, 3)) {
            assert!(parser.parse(&input).is_ok(), "{text} loses {input}");
        }
        whole += usize::from(!compilation.has_errors());
    }
    assert!(whole > 35, "{whole}");
}

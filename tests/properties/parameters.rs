//! Rules with parameters against the same grammar written out by plain substitution.

use fastrand::Rng;
use tbnf_grammar::interface::{Element, Interface};
use tbnf_grammar::{Code, Options};

use crate::support::{compile, parser, rounds};

const LEAVES: [&str; 5] = ["One", "Two", "c", "(One | d Two)", "(e Two+)"];
/// In `X` and `Y`. The first four are written out in place, and `Self` makes the others recursive.
const TEMPLATES: [&str; 7] = [
    "'[' X/','* ']'",
    "first=X [':' second=Y]",
    "'+' X | '-' Y Y",
    "'(' inner=(X ';' | '!' Y) ')'",
    "'<' X ',' rest=Y '>' +> pair",
    "'{' Self '}' +> nest | '.' X",
    "'@' items=X Self +> more | '#' Y +> last(1)",
];

struct Grammars {
    rng: Rng,
    /// The arguments of each use that has a rule of its own, and those rules written out.
    instances: Vec<String>,
    rules: String,
    used: [bool; TEMPLATES.len()],
}

/// An item with parameters, the same written out, and a sentence.
struct Made(String, String, String);

impl Grammars {
    fn item(&mut self, depth: usize) -> Made {
        if depth == 0 || self.rng.usize(..4) == 0 {
            let leaf = self.rng.usize(..LEAVES.len());
            let sentence = ["a", "b", "c", "d b", "e b b"][leaf];
            return Made(LEAVES[leaf].to_owned(), LEAVES[leaf].to_owned(), sentence.to_owned());
        }
        let (number, x, y) =
            (self.rng.usize(..TEMPLATES.len()), self.item(depth - 1), self.item(depth - 1));
        let fill =
            |text: &str, x: &str, y: &str| text.replace('Y', "\0").replace('X', x).replace('\0', y);
        let used = format!("Rule{number}!({}, {})", x.0, y.0);
        let sentence =
            ["[X , X]", "X : Y", "- Y Y", "(! Y)", "<X , Y>", "{{. X}}", "@ X @ X # Y"][number];
        let (body, sentence) = (fill(TEMPLATES[number], &x.1, &y.1), fill(sentence, &x.2, &y.2));
        self.used[number] = true;
        if number < 4 {
            return Made(used, format!("({body})"), sentence);
        }
        let known = self.instances.iter().position(|known| *known == used);
        let name = format!("Rule{number}Use{}", known.unwrap_or(self.instances.len()));
        if known.is_none() {
            self.instances.push(used.clone());
            self.rules += &format!("{name} -> {};\n", body.replace("Self", &name));
        }
        Made(used, name, sentence)
    }
}

/// Each node's labelled fields, with their counts and kinds.
fn fields(interface: &Interface) -> Vec<String> {
    let name = |kind: &tbnf::__private::tables::KindId| &interface.kinds[kind.index()].named.name;
    let mut all = Vec::new();
    for kind in &interface.kinds {
        // A written-out rule has a name of its own, and so gives its field another.
        for field in kind.fields.iter().filter(|field| !field.name.starts_with("rule")) {
            let mut kinds: Vec<_> = match field.element {
                Element::Token => Vec::new(),
                Element::Any => unreachable!("only a field of an enum has this type"),
                Element::View(kind) => vec![name(&kind)],
                Element::KindSet(choice) => {
                    interface.choices[choice.index()].kinds.iter().map(name).collect()
                }
            };
            kinds.sort();
            all.push(format!("{}.{}: {:?} of {kinds:?}", kind.named.name, field.name, field.count));
        }
    }
    all.sort();
    all
}

#[test]
fn a_grammar_with_parameters_equals_its_written_out_form() {
    let (mut compared, mut with_instances) = (0, 0);
    for seed in rounds(300) {
        let mut made = Grammars {
            rng: Rng::with_seed(seed),
            instances: Vec::new(),
            rules: String::new(),
            used: [false; _],
        };
        let Made(used, written_out, sentence) = made.item(3);
        let grammar = |item: &str, rules: &str| {
            format!(
                "Goal -> whole={item} ['?' One Two] +> goal;\nOne -> a +> one;\nTwo -> b +> two;\n{rules}"
            )
        };
        let templates = (0..TEMPLATES.len()).filter(|&number| made.used[number]).map(|number| {
            let head = format!("Rule{number}!(X, Y)");
            format!("{head} -> {};\n", TEMPLATES[number].replace("Self", &head))
        });
        let texts =
            [grammar(&used, &templates.collect::<String>()), grammar(&written_out, &made.rules)];
        // An argument that its rule drops leaves a written-out rule that nothing reaches.
        let [ours, plain] = texts.each_ref().map(|text| compile(text, Options::default()));
        if plain.diagnostics.iter().any(|found| found.code == Code::UnreachableRule) {
            continue;
        }
        assert_eq!(ours.has_errors(), plain.has_errors(), "{texts:#?}{:?}", ours.diagnostics);
        let (false, Some(ours), Some(plain)) = (plain.has_errors(), ours.compiled, plain.compiled)
        else {
            continue;
        };
        assert_eq!(fields(ours.interface()), fields(plain.interface()), "{texts:#?}");
        let [ours, plain] =
            [ours, plain].map(|compiled| parser(&compiled).parse(&sentence).unwrap().to_string());
        assert_eq!(ours, plain, "{texts:#?}");
        (compared, with_instances) =
            (compared + 1, with_instances + usize::from(made.instances.len() > 1));
    }
    assert!(compared > 120 && with_instances > 20, "{compared} {with_instances}");
}

#[test]
fn an_expansion_without_end_is_refused() {
    for rules in [
        "F!(X) -> X | F!((X))  a;",
        "F!(X) -> X | F!(X X) a;",
        "F!(X) -> X | F!(X b) c | F!(X d) e | F!(G!(X)) f; G!(X) -> X;",
        "F!(X) -> W!(W); W!(R) -> R!(R);",
        "F!(X) -> G!(G!(G!(G!(G!(G!(X)))))); G!(X) -> X X X X X X X X X X;",
    ] {
        let found = compile(&format!("Goal -> F!(a+); {rules}"), Options::default()).diagnostics;
        assert_eq!(Vec::from_iter(found.iter().map(|found| found.code)), [Code::Limit], "{rules}");
    }
}

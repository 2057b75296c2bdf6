//! What looking ahead costs, and how that grows.

use tbnf_grammar::{Options, Source};

use crate::race::{contestant, run};
use crate::statements::input;
use crate::{TEN_MEGABYTES, large_grammar};

macro_rules! grammar {
    ($module:ident, $($rules:tt)*) => {
        tbnf::tbnf! { mod $module {
            { '+' '-' } <<;
            { '*' '/' } <<;
            File      -> Statement+;
            Statement -> Place '=' Value ';'                  +> assign;
            Place     -> <id>                                 +> place(1);
            Value     -> Value ('+' | '-' | '*' | '/') Value  +> binary(2)
                      -> (<id> | <int>)                       +> operand(1)
                      -> '(' Value ')';
            $($rules)*
        } }
    };
}

grammar!(looking,
    %lookahead Label;
    Statement -> Label ':' go ';' +> jump | Name ':' '=' Value ';' +> define;
    Label     -> <id> +> label(1);
    Name      -> <id> +> name(1);
);
// The same trees, with the colon moved into the rules that conflict.
grammar!(rewritten,
    Statement -> Label go ';' +> jump | Name '=' Value ';' +> define;
    Label     -> <id> ':' +> label(1);
    Name      -> <id> ':' +> name(1);
);
tbnf::tbnf! { mod arrows = file("../tests/cases/lookahead-arrow/grammar.tbnf"); }
tbnf::tbnf! { mod greedy { %ordered; Goal -> Block*; Block -> Line+ +> block; Line -> <id> ';' +> line; } }
tbnf::tbnf! { mod elements { %ordered; Goal -> Elem*; Elem -> open [Elem* close] +> element; } }

fn race_ordered() {
    let lines = [100_000, 1_000_000, TEN_MEGABYTES].map(|bytes| "name;\n".repeat(bytes / 6));
    run(
        "%ordered: a list of greedy lists",
        &[
            contestant("100 kB", || greedy::parse(&lines[0]).unwrap()),
            contestant("1 MB", || greedy::parse(&lines[1]).unwrap()),
            contestant("10 MB", || greedy::parse(&lines[2]).unwrap()),
        ],
    );
    let texts = [40, 80].map(|count| "open open close ".repeat(count));
    run(
        "%ordered: elements whose closer is optional",
        &[
            contestant("40 without a closer", || elements::parse(&texts[0]).unwrap()),
            contestant("80 without a closer", || elements::parse(&texts[1]).unwrap()),
        ],
    );
}

/// Each of 425 keywords has a conflict, and `%prefer` makes the compiler follow all their readings.
fn race_loading() {
    let keywords: Vec<_> = large_grammar::UNRESERVED.map(|number| format!("k{number}")).collect();
    let text = format!(
        "{}Exp -> Type '.' '!' Path %prefer +> convert; Type -> {};",
        large_grammar::text(),
        keywords.join(" | ")
    );
    let load = |directive: &str| {
        let source = Source::new("large.tbnf", &format!("{directive}{text}"));
        let options = Options { lenient: true, ..Options::default() };
        tbnf_grammar::compile(&source.into(), options).compiled.unwrap()
    };
    run(
        "Compiling a grammar of PostgreSQL's size",
        &[
            contestant("with its conflicts", || load("")),
            contestant("%lookahead", || load("%lookahead;")),
            contestant("%ordered", || load("%ordered;")),
        ],
    );
}

pub fn race() {
    race_loading();
    race_ordered();
    let text = &input::fill(TEN_MEGABYTES, |rng| match rng.usize(..20) {
        0 => format!("{} : go;\n", input::name(rng)),
        1 => format!("{} : = {};\n", input::name(rng), input::value(rng, 3)),
        _ => format!("{} = {};\n", input::name(rng), input::value(rng, 3)),
    });
    assert!(
        looking::parse(text).unwrap().to_string() == rewritten::parse(text).unwrap().to_string()
    );
    run(
        "10 MB in which every tenth statement needs lookahead",
        &[
            contestant("rewritten as LR(1)", || rewritten::parse(text).unwrap()),
            contestant("%lookahead", || looking::parse(text).unwrap()),
        ],
    );
    let nested = |count| format!("{}a{}", "(a, ".repeat(count), ")".repeat(count));
    let names = |count| format!("({}) => a", vec!["a"; count].join(", "));
    for (title, texts) in [
        ("Nested brackets", [10_000, 100_000].map(nested)),
        ("Names in one bracket", [10_000, 100_000].map(names)),
    ] {
        run(
            title,
            &[
                contestant("10,000", || arrows::parse(&texts[0]).unwrap()),
                contestant("100,000", || arrows::parse(&texts[1]).unwrap()),
            ],
        );
    }
}

//! Generates a grammar of the size and shape of PostgreSQL's: 3,400 alternatives, 530 terminals and
//! 700 kinds of node. As there, most keywords can also be names, which makes the states large.

use std::fmt::Write;

const KEYWORDS: usize = 505;
const RESERVED: usize = 80;
pub const UNRESERVED: std::ops::Range<usize> = RESERVED..KEYWORDS;
const STATEMENTS: usize = 220;

const EXPRESSIONS: &str = "
{ or } <<; { and } <<; { not } >>; { '<' '>' '=' '<=' '>=' '<>' } <>; { '+' '-' } <<;
{ '*' '/' '%' } <<; { '::' } <<;
Exp -> lhs=Exp op=(or | and | '<' | '>' | '=' | '<=' | '>=' | '<>') rhs=Exp  +> logic
    -> lhs=Exp op=('+' | '-' | '*' | '/' | '%') rhs=Exp                      +> arithmetic
    -> not Exp +> negation | Exp '::' Name +> cast | '(' Exp ')' | Path
    -> Path '(' Exp/','* ')' +> call | (<integer> | <float> | <string>) +> constant(1);
Path -> Name/'.'+ +> path;
Name -> (<identifier> | Unreserved) +> name(1);
";

pub fn text() -> String {
    let mut rng = fastrand::Rng::with_seed(1);
    let choices = |prefix: &str, numbers: std::ops::Range<usize>| {
        numbers.map(|number| format!("{prefix}{number}")).collect::<Vec<_>>().join(" | ")
    };
    let mut text = format!(
        "Script -> Statement/';'* +> script;\nStatement -> {};{EXPRESSIONS}Unreserved -> {};\n",
        choices("Statement", 0..STATEMENTS),
        choices("k", UNRESERVED),
    );
    for n in 0..STATEMENTS {
        let (verb, object) = (n % 20, RESERVED + n / 20);
        let mut operand = || ["Exp", "Path", "Name", "<string>", "<integer>"][rng.usize(..5)];
        writeln!(text, "Statement{n}").unwrap();
        for form in 0..4 {
            let (word, value) = (20 + (n + form) % (RESERVED - 20), operand());
            let tail = ["", "Options", "Clause", "Clause"][form];
            let tail = if tail.is_empty() { String::new() } else { format!("{tail}{n}") };
            writeln!(text, "    -> k{verb} k{object} Path k{word} '[' value{}={value} ']' {tail} +> statement{n}", value.len()).unwrap();
        }
        writeln!(
            text,
            "Options{n} -> | '(' List{n} ')';\nList{n} -> Option{n} | List{n} ',' Option{n};"
        )
        .unwrap();
        let word = |index: usize| RESERVED + (7 * n + index) % (KEYWORDS - RESERVED);
        writeln!(
            text,
            "Option{n} -> k{} Name +> option{n} | k{} '=' Exp +> option{n};",
            word(0),
            word(1)
        )
        .unwrap();
        writeln!(
            text,
            "Clause{n} -> k{} Exp +> clause{n} | k{} Path +> clause{};",
            word(2),
            word(3),
            n + STATEMENTS * usize::from(n < 32)
        )
        .unwrap();
    }
    text
}

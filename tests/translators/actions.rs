//! Parse actions, token actions and node actions.

use tbnf::{Emitter, Error, Moment, Scan, Token, tbnf};

tbnf! { mod sums {
    %value Number = Exp Term Factor Scale;
    <hex> = "#" => hex_digits();
    Goal   -> Exp <eof>;
    Exp    -> Term | Exp '+' Term                       =+> add(1, 3);
    Term   -> Factor | Term ('*' | '/') Factor          => multiply(1, 2, 3);
    Factor -> '(' Exp ')'
           -> (<integer> | <hex>) Scale                 => number(1, 2) +> number(1)
           -> max Begin '(' Exp/','* ')' [else Factor]  => max(4, 6);
    Begin  ->                                           => begin();
    Scale  -> k                                         => scale(THOUSAND)
           ->                                           => scale(ONE);
    THOUSAND 1000;
    ONE 1;
} }

#[derive(Default)]
struct Calculator {
    calls: Vec<&'static str>,
}

impl sums::Actions for Calculator {
    type Number = i64;
    type Error = &'static str;

    fn add(&mut self, left: i64, right: i64) -> Result<i64, &'static str> {
        Ok(left + right)
    }

    fn multiply(&mut self, left: i64, sign: Token<'_>, right: i64) -> Result<i64, &'static str> {
        if sign.text() == "*" {
            Ok(left * right)
        } else {
            left.checked_div(right).ok_or("division by zero")
        }
    }

    fn number(&mut self, digits: Token<'_>, scale: i64) -> Result<i64, &'static str> {
        self.calls.push("number");
        let (digits, radix) =
            digits.text().strip_prefix('#').map_or((digits.text(), 10), |hex| (hex, 16));
        i64::from_str_radix(digits, radix).map(|number| number * scale).map_err(|_| "bad number")
    }

    fn max(&mut self, numbers: Vec<i64>, otherwise: Option<i64>) -> Result<i64, &'static str> {
        numbers.into_iter().max().or(otherwise).ok_or("no maximum")
    }

    fn begin(&mut self) -> Result<(), &'static str> {
        self.calls.push("begin");
        Ok(())
    }

    fn scale(&mut self, factor: u64) -> Result<i64, &'static str> {
        Ok(factor as i64)
    }

    fn hex_digits(&mut self, token: &mut Scan<'_, sums::Terminal>) -> Result<(), &'static str> {
        self.calls.push("hex");
        token.extend(token.rest().bytes().take_while(u8::is_ascii_hexdigit).count());
        if token.text() == "#" { Err("no digits") } else { Ok(()) }
    }
}

fn evaluate(text: &str) -> Result<i64, Error<&'static str>> {
    sums::evaluate(&mut Calculator::default(), text)
}

#[test]
fn a_calculator_needs_no_tree() {
    assert_eq!(evaluate("2 + 4 * 3"), Ok(14));
    assert_eq!(evaluate("max(1, 2k, (3)) + #ff"), Ok(2255));
    assert_eq!(evaluate("max() else 7"), Ok(7));
}

#[test]
fn an_action_fails_at_its_span() {
    let error = evaluate("1 +\n 6 / (0) + 2").unwrap_err();
    assert_eq!((error.span(), error.to_string()), (5..12, "2:2: division by zero".to_owned()));
    assert!(
        matches!(evaluate("1 + #"), Err(Error::Action(error)) if error.span() == (4..5) && *error.error() == "no digits")
    );
}

#[test]
fn a_syntax_error_calls_no_action_twice() {
    let mut calculator = Calculator::default();
    let Err(Error::Syntax(error)) = sums::evaluate(&mut calculator, "#ab + max(1 + )") else {
        panic!()
    };
    assert_eq!((error.span(), error.expected()), (14..15, &["hex", "`(`", "integer", "`max`"][..]));
    assert_eq!(calculator.calls, ["hex", "number", "begin", "number"]);
}

#[test]
fn actions_and_a_tree_go_together() {
    let mut calculator = Calculator::default();
    let tree = sums::parse_with(&mut calculator, "1 + #a").unwrap();
    assert_eq!(tree.to_string(), "+ root\n  + add\n    + number (1)\n    + number (#a)\n");
    assert_eq!(calculator.calls.len(), 3);
    let recovered =
        sums::Parser::new().parse_recovering_with(&mut calculator, "1 + + 2 + 3 + 4 + (5").unwrap();
    assert_eq!((recovered.errors.len(), recovered.tree.is_some()), (2, true));
}

tbnf! { mod outline {
    List -> '(' Item* ')'  *> list  bracket("[", "; ", "]");
    Item -> List
         -> <id>           *> word(1)
         -> <int>          *> number(1) emit("%s");
} }

struct Shouting;

impl outline::NodeActions for Shouting {
    type Error = String;

    fn bracket(&mut self, _: outline::node::List<'_>, out: &mut Emitter<'_>) -> Result<(), String> {
        out.write(out.argument());
        Ok(())
    }

    fn word(&mut self, word: outline::node::Word<'_>, out: &mut Emitter<'_>) -> Result<(), String> {
        match out.moment() {
            Moment::Enter if word.value() == "no" => return Err("not that".to_owned()),
            Moment::Leave => out.write(format_args!(
                "{}{:?}",
                word.value().to_uppercase(),
                [0, 1, 9].map(|up| out.counter(up).unwrap_or(0))
            )),
            _ => {}
        }
        Ok(())
    }
}

#[test]
fn node_actions_share_the_walk_with_emit_strings() {
    let tree = outline::parse("(a 1 (b))").unwrap();
    assert_eq!(tree.emit_with(&mut Shouting).unwrap(), "[A[1, 1, 0]; 1; [B[2, 2, 0]]]");
    assert_eq!(tree.emit(), "1");
    assert_eq!(
        outline::parse("(a no)").unwrap().emit_with(&mut Shouting).unwrap_err().span(),
        3..5
    );
}

#[test]
fn an_action_knows_an_inserted_token_and_its_error_keeps_the_syntax_errors() {
    tbnf! { mod numbers { Goal -> Number*; Number -> go <int> ';' => number(2); } }
    struct Strict;
    impl numbers::Actions for Strict {
        type Error = ();

        fn number(&mut self, digits: Token<'_>) -> Result<(), ()> {
            if digits.is_inserted() { Err(()) } else { Ok(()) }
        }
    }
    let error = numbers::Parser::new()
        .parse_recovering_with(&mut Strict, "go 1 go 2; go 3; go ; go 5;")
        .unwrap_err();
    let columns: Vec<_> = error.syntax_errors().iter().map(tbnf::ParseError::column).collect();
    assert_eq!((error.span(), columns), (17..21, vec![6, 21]));
}

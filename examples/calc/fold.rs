//! Folds constants on the owned AST, and prints it as source.

use tbnf::Moment;

use crate::calc::Tree;
use crate::calc::owned::VisitorMut;
use crate::calc::owned::ast::Exp;
use crate::calc::owned::node::{Negate, Number, Root};
use crate::machine::apply;

/// A `VisitorMut` recurses, so a deeper program is left as it is.
const DEEPEST: isize = 500;

struct Folder;

fn constant(exp: &Exp) -> Option<i64> {
    match exp {
        Exp::Number(number) => number.value.parse().ok(),
        Exp::Negate(negate) => constant(&negate.exp)?.checked_neg(),
        Exp::Binary(_) | Exp::Variable(_) => None,
    }
}

impl VisitorMut for Folder {
    fn visit_exp(&mut self, exp: &mut Exp) {
        exp.walk_mut(self);
        let value = match exp {
            Exp::Binary(binary) => constant(&binary.lhs)
                .zip(constant(&binary.rhs))
                .and_then(|(lhs, rhs)| apply(&binary.value, lhs, rhs)),
            Exp::Negate(_) => constant(exp),
            Exp::Number(_) | Exp::Variable(_) => None,
        };
        // The least number cannot be written, since its digits alone are too large.
        if let Some(value) = value.filter(|&value| value != i64::MIN) {
            let (span, comments) = (exp.span(), Default::default);
            *exp =
                Number { value: value.abs().to_string(), span: span.clone(), comments: comments() }
                    .into();
            if value < 0 {
                *exp = Negate { exp: exp.clone().into(), span, comments: comments() }.into();
            }
        }
    }
}

/// The program as source, with a number in place of each constant expression.
pub fn fold(tree: &Tree<'_>) -> String {
    let mut depth = 0;
    let is_shallow = tree.walk().all(|(moment, _)| {
        depth += isize::from(moment == Moment::Enter) - isize::from(moment == Moment::Leave);
        depth <= DEEPEST
    });
    let mut program = Root::from(tree.ast());
    if is_shallow {
        program.walk_mut(&mut Folder);
    }
    program.to_source(80).expect("a number can stand wherever an expression can")
}

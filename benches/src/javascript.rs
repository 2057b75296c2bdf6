//! The JavaScript example's grammar against oxc, on the file that `TBNF_JAVASCRIPT` names.

use oxc_allocator::Allocator;
use oxc_ast::AstKind;
use oxc_ast_visit::Visit;
use oxc_parser::Parser;
use oxc_span::SourceType;
use tbnf::Moment;

use crate::race::{contestant, run};

tbnf::tbnf! { pub mod javascript = file("../examples/javascript/javascript.tbnf"); }

struct Calls(usize);

impl Visit<'_> for Calls {
    fn enter_node(&mut self, kind: AstKind<'_>) {
        self.0 += usize::from(matches!(kind, AstKind::CallExpression(_)));
    }
}

pub fn race() {
    let Some(path) = std::env::var_os("TBNF_JAVASCRIPT") else {
        return println!("TBNF_JAVASCRIPT is not set, so JavaScript is left out.");
    };
    let text = &std::fs::read_to_string(path).unwrap();
    let source_type = SourceType::unambiguous();
    let (allocator, mut theirs) = (Allocator::default(), Calls(0));
    theirs.visit_program(&Parser::new(&allocator, text, source_type).parse().program);
    let tree = javascript::parse(text).unwrap();
    let entered = tree.walk().filter(|(moment, _)| *moment == Moment::Enter);
    assert_eq!(entered.filter(|(_, node)| node.kind() == javascript::Kind::Call).count(), theirs.0);
    let oxc = || {
        let allocator = Allocator::default();
        Parser::new(&allocator, text, source_type).parse().program.body.len()
    };
    run(
        &format!("JavaScript, {:.1} MB", text.len() as f64 / 1e6),
        &[contestant("tbnf", || javascript::parse(text).unwrap()), contestant("oxc", oxc)],
    );
    let language = tree_sitter_javascript::LANGUAGE.into();
    crate::typing::race("JavaScript", text, language, |text| javascript::parse(text).is_ok());
}

//! The typed AST: the fields of each kind of node, and an enum for each rule.

mod choices;
mod drafts;
mod enums;
mod fields;
mod promotion;
mod shared_fields;
mod sources;
mod tags;

pub(crate) use choices::Types;
pub(crate) use tags::Child;
use tags::Tags;
use tbnf_tables::Tag;

use crate::diagnostic::{Diagnostic, Report};
use crate::notation::syntax::RuleGroup;
use crate::resolve::{Names, PerLeaf};
use crate::shapes::Shaped;

pub(crate) struct TypedAst {
    pub(crate) children: PerLeaf<Option<Child>>,
    pub(crate) types: Types,
}

/// Returns `None` if a limit is exceeded.
pub(crate) fn infer(
    shaped: &Shaped,
    names: &Names,
    enums: &[RuleGroup],
    report: &mut Report,
) -> Option<TypedAst> {
    let yields = shaped.yields();
    let tags = Tags::new(yields, report);
    if tags.names.values.len() > usize::from(Tag::LIMIT) {
        let span = shaped.grammar.rules[0].name.span;
        report.add(Diagnostic::limit(span, "field names", Tag::LIMIT.into()));
        return None;
    }
    let enums = enums::resolve(yields, names, enums, report);
    let types =
        choices::settle(yields, &tags, &enums, fields::infer(yields, &tags.children), report);
    Some(TypedAst { children: tags.children, types })
}

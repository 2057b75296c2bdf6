//! Applies `%format`.

use tbnf_tables::{Breaking, PrintedLeaf, Side};

use super::neighbours::Styles;
use super::spacing::CHOSEN;
use crate::diagnostic::{Code, Diagnostic, Report};
use crate::notation::syntax::{FormatRule, FormatWord, Mention, Name, Spelling};
use crate::resolve::{Alternative, Leaf, Names, PerLeaf};
use crate::shapes::Shaped;
use crate::support::names::nearest;
use crate::typed_ast::Child;

pub(super) fn apply(
    (shaped, children, names): (&Shaped, &PerLeaf<Option<Child>>, &Names),

    rules: &[FormatRule],
    styles: &mut Styles,
    report: &mut Report,
) {
    let grammar = &shaped.grammar;
    let titles = |alternative: &Alternative| {
        let shape = shaped.nodes.forms[alternative].shape();
        let node = shape.map(|shape| &*shaped.nodes.shapes[shape.index()].label);
        [grammar.rule_of(alternative).plain_name()].into_iter().chain(node)
    };
    let is_named = |leaf: &Leaf, Mention { spelling, name }: &Mention, terminal| {
        let rule = leaf.rule().map(|rule| grammar.rules[rule.index()].plain_name());
        let label =
            leaf.label.as_ref().filter(|_| children[leaf].is_some() || !grammar.is_literal(leaf));
        leaf.terminal().is_some_and(|own| Some(own) == terminal)
            || *spelling == Spelling::Bare
                && (rule == Some(&name.text) || label.is_some_and(|label| label.text == name.text))
    };
    for (number, rule) in rules.iter().enumerate() {
        // Of two directives on one gap, the later wins.
        let strength = CHOSEN.saturating_add_unsigned(number.min(100) as u8);
        let unknown = rule.within.iter().filter(|name| {
            !grammar.alternatives().flat_map(titles).any(|title| title == name.text)
        });
        let unknown = Vec::from_iter(unknown);
        for Name { text, span } in &unknown {
            let near = nearest(text, grammar.alternatives().flat_map(titles));
            let help = near.map_or("write the name of a rule or of a node".to_owned(), |near| {
                format!("did you mean `{near}`?")
            });
            let error = Diagnostic::error(
                Code::UndefinedNode,
                *span,
                format!("there is no node or rule `{text}`"),
            );
            report.add(error.help(help).respelled(*span, text, near));
        }
        let is_within = |own: &&Alternative| {
            rule.within.is_empty()
                || titles(own).any(|title| rule.within.iter().any(|name| name.text == title))
        };
        let leaves =
            Vec::from_iter(grammar.alternatives().filter(is_within).flat_map(Alternative::leaves));
        for symbol in rule.symbols.iter().filter(|_| unknown.is_empty()) {
            let terminal = names.find(symbol);
            let named =
                Vec::from_iter(leaves.iter().filter(|leaf| is_named(leaf, symbol, terminal)));
            named.iter().for_each(|leaf| restyle(&mut styles[**leaf], rule, strength));
            if named.is_empty() {
                let place = if rule.within.is_empty() { "no rule" } else { "none of these" };
                let message = format!("{place} has `{}`", symbol.written());
                let help = "write a terminal, a rule or a label as it stands in an alternative";
                report
                    .add(Diagnostic::warning(Code::NoEffect, symbol.name.span, message).help(help));
            }
        }
    }
}

fn restyle(style: &mut PrintedLeaf, rule: &FormatRule, strength: i8) {
    let sides = [(&mut style.before, rule.before), (&mut style.after, rule.after)];
    for (Side { spacing, breaking }, _) in sides.into_iter().filter(|(_, is_meant)| *is_meant) {
        match rule.word {
            FormatWord::Tight => *spacing = -strength,
            FormatWord::Space => *spacing = strength,
            FormatWord::Break => *breaking = Breaking::WithGroup,
            FormatWord::Line => *breaking = Breaking::Always,
            FormatWord::Join => *breaking = Breaking::Never,
            FormatWord::Indent | FormatWord::Flush | FormatWord::Verbatim => {}
        }
    }
    match rule.word {
        FormatWord::Indent => style.flags |= PrintedLeaf::INDENTED,
        FormatWord::Flush => style.flags &= !PrintedLeaf::INDENTED,
        FormatWord::Verbatim => style.flags |= PrintedLeaf::VERBATIM,
        _ => {}
    }
}

//! Checks `%scope`, `%define` and `%refer` against the typed AST, and writes their table.

use tbnf_tables::{KindId, KindNaming, NameRole, NameRule, Naming, Run, Tag};

use crate::diagnostic::{Code, Diagnostic, Report};
use crate::interface::{Element, Field, NodeKind};
use crate::notation::syntax::{Mention, NameDeclaration, NodePart};
use crate::resolve::{Grammar, Names};
use crate::source::Span;
use crate::support::names::{nearest, snake_case};
use crate::support::{Interner, sort_by_key};
use crate::typed_ast::Types;

struct Checker<'a> {
    grammar: &'a Grammar,
    names: &'a Names,
    types: &'a Types,
    kinds: Vec<KindNaming>,
    rules: Vec<(KindId, NameRule, Span)>,
    words: Interner<String>,
}

/// There is no table if the grammar declares no names.
pub(crate) fn check(
    grammar: &Grammar,
    names: &Names,
    types: &Types,
    declarations: &[NameDeclaration],
    report: &mut Report,
) -> Option<Naming> {
    declarations.first()?;
    let kinds = vec![KindNaming::default(); types.kinds.len()];
    let (rules, words) = Default::default();
    let mut checker = Checker { grammar, names, types, kinds, rules, words };
    checker.words.add(String::new());
    // `inside` needs to know the scopes.
    for is_scope in [true, false] {
        for declared in declarations.iter().filter(|own| own.role.is_none() == is_scope) {
            for part in &declared.parts {
                report.take(checker.declare(declared, part));
            }
        }
    }
    checker.check_spaces(declarations, report);
    Some(checker.finish())
}

impl Checker<'_> {
    fn declare(&mut self, declared: &NameDeclaration, part: &NodePart) -> Result<(), Diagnostic> {
        let span = part.field.iter().fold(part.node.name.span, |span, field| span.to(field.span));
        let misplaced = |message: String| Diagnostic::error(Code::Misplaced, span, message);
        let kinds = self.kinds_named(&part.node)?;
        let Some(role) = declared.role else {
            if part.field.is_some() {
                let help = "give the field's rule a node with `+> name`, and list that";
                return Err(misplaced("only a node can open a scope".to_owned()).help(help));
            }
            kinds.iter().for_each(|kind| self.kinds[kind.index()].is_scope = true);
            return Ok(());
        };
        let space = declared.space.as_ref().map_or(String::new(), |space| space.text.clone());
        let space = self.words.add(space) as u32;
        let implicit =
            declared.implicit.as_ref().map(|name| self.words.add(name.text.clone()) as u32);
        let is_inside = declared.inside.is_some();
        // A node's own scope ends with it.
        let role = if is_inside && role == NameRole::AfterNode { NameRole::Onward } else { role };
        for kind in kinds {
            let node = &self.types.kinds[kind.index()];
            let written = &node.named.written;
            let field = part.field.as_ref().map(|name| field(node, &name.text, name.span));
            let field = field.transpose()?;
            if is_inside && !self.kinds[kind.index()].is_scope {
                return Err(misplaced(format!("`{written}` opens no scope to be inside of"))
                    .help(format!("add `%scope {written};`")));
            } else if implicit.is_none() && !self.has_text(node, field) {
                return Err(match field {
                    Some(field) => misplaced(format!("the nodes of `{}` have no attached text", field.name))
                        .help("attach their name, as in `+> node(1)`"),
                    None => misplaced(format!("`{written}` has no attached text")).help(format!(
                        "attach its name, as in `+> {written}(1)`, or label that and write `{written}.label`"
                    )),
                });
            }
            let tag = field.map_or(Tag::ATTACHED, |field| field.tag);
            let rule = NameRule { tag, role, space, fallbacks: 0, is_inside, implicit };
            let key = |rule: &NameRule| (rule.tag, rule.defines(), rule.space, rule.implicit);
            if let Some(first) =
                self.rules.iter().find(|own| (own.0, key(&own.1)) == (kind, key(&rule)))
            {
                return Err(Diagnostic::redefined("this name's role", span, first.2)
                    .help("keep one of the two"));
            }
            self.rules.push((kind, rule, span));
        }
        Ok(())
    }

    /// Several start rules can each have a `root`.
    fn kinds_named(&self, node: &Mention) -> Result<Vec<KindId>, Diagnostic> {
        let written = || self.types.kinds.iter().map(|kind| &*kind.named.written);
        let terminal = self.names.find(node).map(|id| self.grammar.terminals[id.index()].written());
        for wanted in [node.written()].into_iter().chain(terminal) {
            let found = (0..).zip(written()).filter(|(_, name)| *name == wanted);
            if let found @ [_, ..] = &*Vec::from_iter(found.map(|(kind, _)| KindId(kind))) {
                return Ok(found.to_vec());
            }
        }
        let name = node.written();
        let is_rule = self.grammar.rules.iter().any(|rule| rule.plain_name() == name);
        let otherwise = match is_rule {
            true => format!("`{name}` is a rule; write the name after its `+>`"),
            false => "write a name that stands after `+>` or `*>`".to_owned(),
        };
        Err(unknown(
            format!("there is no node `{name}`"),
            &name,
            node.name.span,
            written(),
            otherwise,
        ))
    }

    fn has_text(&self, node: &NodeKind, field: Option<&Field>) -> bool {
        let has_value = |kind: &KindId| self.types.kinds[kind.index()].has_value;
        match field.map(|field| field.element) {
            None => node.has_value,
            Some(Element::Token | Element::Any) => true,
            Some(Element::View(kind)) => has_value(&kind),
            Some(Element::KindSet(set)) => {
                self.types.choices[set.index()].kinds.iter().any(has_value)
            }
        }
    }

    /// A space that only uses have is most likely misspelt.
    fn check_spaces(&self, declarations: &[NameDeclaration], report: &mut Report) {
        let is_definition =
            |own: &&NameDeclaration| own.role.is_some_and(|role| role < NameRole::Refers);
        let defined = declarations
            .iter()
            .filter(is_definition)
            .filter_map(|own| Some(&*own.space.as_ref()?.text));
        for space in declarations.iter().filter_map(|own| own.space.as_ref()) {
            if !defined.clone().any(|name| name == space.text) {
                let message = format!("nothing is defined in `{}`", space.text);
                let otherwise = format!("add a `%define … in {};`", space.text);
                report.add(
                    unknown(message, &space.text, space.span, defined.clone(), otherwise)
                        .downgraded_if(true),
                );
            }
        }
    }

    fn finish(mut self) -> Naming {
        sort_by_key(&mut self.rules, |(kind, rule, _)| (*kind, rule.tag, !rule.defines()));
        for own in
            self.rules.chunk_by_mut(|one, other| (one.0, one.1.tag) == (other.0, other.1.tag))
        {
            own.iter_mut().rev().zip(0..).for_each(|(own, later)| own.1.fallbacks = later);
        }
        let mut start = 0;
        for own in self.rules.chunk_by(|one, other| one.0 == other.0) {
            let end = start + own.len() as u32;
            self.kinds[own[0].0.index()].rules = Run(std::mem::replace(&mut start, end), end);
        }
        Naming {
            kinds: self.kinds.into(),
            rules: self.rules.iter().map(|(_, rule, _)| *rule).collect(),
            words: self.words.values.into_iter().map(Into::into).collect(),
        }
    }
}

fn field<'a>(node: &'a NodeKind, name: &str, span: Span) -> Result<&'a Field, Diagnostic> {
    let wanted = snake_case(name);
    node.fields.iter().find(|field| field.name == wanted).ok_or_else(|| {
        let all = Vec::from_iter(node.fields.iter().map(|field| &*field.name));
        let otherwise = match all.is_empty() {
            true => format!("label a part of it, as in `{name}=<identifier>`"),
            false => format!("its fields are `{}`", all.join("`, `")),
        };
        let message = format!("`{}` has no field `{name}`", node.named.written);
        unknown(message, name, span, all.into_iter(), otherwise)
    })
}

fn unknown<'a>(
    message: String,
    name: &str,
    span: Span,
    known: impl Iterator<Item = &'a str>,
    otherwise: String,
) -> Diagnostic {
    let near = nearest(name, known);
    Diagnostic::error(Code::UndefinedNode, span, message)
        .help(near.map_or(otherwise, |near| format!("did you mean `{near}`?")))
        .respelled(span, name, near)
}

//! From a name to its definition and its uses, and the outline of all definitions.

use std::collections::HashMap;
use std::ops::Range;

use lsp_types::{DocumentHighlight, DocumentHighlightKind, DocumentSymbol, Location, Position};

use super::analysis::Occurrence;
use super::page::Page;

/// An outline nests no deeper than this, since JSON nests twice as deep.
const MOST_LEVELS: usize = 40;

impl<'a> Page<'a> {
    /// The name that the cursor is in, or at the end of.
    pub(super) fn name_at(self, position: Position) -> Option<&'a Occurrence> {
        let offset = self.text.offset(position);
        self.analysis.written().rfind(|name| (name.span.start..=name.span.end).contains(&offset))
    }

    /// The written names that mean the same as `name`. Without a definition, those that are spelt alike.
    pub(super) fn namesakes(self, name: &Occurrence) -> Vec<&'a Occurrence> {
        // One token can define a name in several spaces.
        let origin =
            |name| self.analysis.definition(name).map(|own| (own.span.clone(), own.is_implicit));
        let mut all = Vec::from_iter(self.analysis.written().filter(|other| {
            origin(other) == origin(name)
                && (name.definition.is_some()
                    || other.space == name.space
                        && self.grammar.are_alike(self.spelling(other), self.spelling(name)))
        }));
        all.dedup_by_key(|name| name.span.clone());
        all
    }

    pub(super) fn definition(self, position: Position) -> Option<Location> {
        Some(self.location(self.analysis.definition(self.name_at(position)?)?.span.clone()))
    }

    pub(super) fn references(
        self,
        position: Position,
        with_definition: bool,
    ) -> Option<Vec<Location>> {
        let all = self.namesakes(self.name_at(position)?).into_iter();
        let wanted = all.filter(|name| with_definition || name.defines.is_none());
        Some(wanted.map(|name| self.location(name.span.clone())).collect())
    }

    pub(super) fn highlights(self, position: Position) -> Option<Vec<DocumentHighlight>> {
        let highlight = |name: &Occurrence| DocumentHighlight {
            range: self.text.range(name.span.clone()),
            kind: Some(match name.defines {
                Some(_) => DocumentHighlightKind::WRITE,
                None => DocumentHighlightKind::READ,
            }),
        };
        Some(self.namesakes(self.name_at(position)?).into_iter().map(highlight).collect())
    }

    /// A definition has those inside its node as children, unless it shares that node with another.
    #[expect(deprecated, reason = "the struct has no other constructor")]
    pub(super) fn outline(self) -> Vec<DocumentSymbol> {
        let mut all = Vec::from_iter(
            self.analysis.written().filter_map(|name| Some((name, name.defines.clone()?))),
        );
        all.dedup_by_key(|(name, _)| name.span.clone());
        let mut owners = HashMap::<_, usize>::new();
        let can_own = |kind| kind != super::kinds::Kind::Parameter;
        all.iter()
            .filter(|(_, (kind, _))| can_own(*kind))
            .for_each(|(_, (_, node))| *owners.entry(node.clone()).or_default() += 1);
        let (mut top, mut open) = (Vec::new(), Vec::new());
        for (name, (kind, node)) in all {
            let span = name.span.clone();
            let whole = match can_own(kind) && owners[&node] == 1 {
                true => node.start.min(span.start)..node.end.max(span.end),
                false => span.clone(),
            };
            while open.len() == MOST_LEVELS
                || open.last().is_some_and(|(around, _): &Open| {
                    around.end < whole.end || around.start > whole.start
                })
            {
                close(&mut open, &mut top);
            }
            // Its function has no name, or none that the grammar declares.
            if !can_own(kind) && open.is_empty() {
                continue;
            }
            let symbol = DocumentSymbol {
                name: self.spelling(name).to_owned(),
                detail: None,
                kind: kind.icons().0,
                tags: None,
                deprecated: None,
                range: self.text.range(whole.clone()),
                selection_range: self.text.range(span),
                children: None,
            };
            open.push((whole, symbol));
        }
        while !open.is_empty() {
            close(&mut open, &mut top);
        }
        top
    }
}

/// A symbol that may get more children, and its text.
type Open = (Range<usize>, DocumentSymbol);

fn close(open: &mut Vec<Open>, top: &mut Vec<DocumentSymbol>) {
    let Some((_, symbol)) = open.pop() else { return };
    open.last_mut().map_or(top, |(_, parent)| parent.children.get_or_insert_default()).push(symbol);
}

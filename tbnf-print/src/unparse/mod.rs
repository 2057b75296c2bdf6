//! Writes a tree as a text that parses to an equal tree.
//!
//! The tree becomes `terms`, `matching` finds the productions that can make each, and `emit` lists
//! their tokens. A `draft` of these is parsed and compared with the tree, and then formatted. A node
//! that is not the top of a tree is written inside the shortest sentence that can hold it.

mod automaton;
mod draft;
mod emit;
mod matching;
mod routes;
mod rules;
mod terms;

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use draft::Draft;
use emit::{Emitter, Remedy};
use hashbrown::HashSet;
use matching::Matches;
use routes::Atlas;
use rules::{Rules, SymbolId};
use tbnf_runtime::Part;
use tbnf_runtime::tables::TerminalId;
use terms::{Content, TermId, Terms};

use crate::comments::CommentPlace;
use crate::error::PrintError;
use crate::format::{Formatted, lay_out};
use crate::language::{LINE_ENDS, Language};
use crate::layout;

/// How often a text that parses to another tree is tried again with one more remedy.
const MOST_REMEDIES: usize = 40;

/// Writes the trees of one grammar. It learns the grammar as it goes, so keep it for the next tree.
pub struct Unparser<'g>(Atlas<'g>);

/// One tree in its context.
struct Job<'a> {
    emitter: Emitter<'a>,
    symbol: SymbolId,
    entry: usize,
    /// `None` for the top of a tree.
    context: Option<[Vec<TerminalId>; 2]>,
}

/// Why a text is not the tree's: the node at fault, and what might help, the likeliest first.
struct Fault(TermId, Vec<Remedy>);

impl<'g> Unparser<'g> {
    /// Reads the grammar's productions.
    pub fn new(language: &Language<'g>) -> Self {
        Unparser(Atlas::new(Rules::new(language)))
    }

    /// The text of an owned node, within `width`.
    ///
    /// # Errors
    /// No text parses to an equal node.
    pub fn write(
        &self,
        language: &Language<'_>,
        node: &dyn Part,
        width: usize,
    ) -> Result<String, PrintError> {
        let (atlas, terms) = (&self.0, &Terms::of_owned(language.printing, node));
        let unprintable = |id: TermId| {
            PrintError::at(
                terms[id].span.clone(),
                format!("no text parses to this `{}`", terms[id].name),
            )
        };
        let matches = &Matches::new(language, atlas, terms).map_err(unprintable)?;
        let job = Job::new(Emitter { language, atlas, terms, matches })
            .ok_or_else(|| unprintable(TermId::default()))?;
        let (draft, text) = job.search().map_err(unprintable)?;
        let formatted = lay_out(language, job.entry, &text, width)
            .map_err(|_| unprintable(TermId::default()))?;
        Ok(if job.context.is_some() {
            cut_out(language, &draft, &formatted)
        } else {
            formatted.written.text
        })
    }
}

impl<'a> Job<'a> {
    fn new(emitter: Emitter<'a>) -> Option<Self> {
        let (atlas, makings) = (emitter.atlas, emitter.matches.makings(TermId::default()));
        let as_top = |(entry, &start): (usize, &SymbolId)| {
            let costs = makings.iter().filter_map(|own| atlas.route(start, own.symbol, false));
            Some((costs.map(|route| route.cost).min()?, entry, start))
        };
        if let Some((_, entry, symbol)) =
            emitter.language.printing.starts.iter().enumerate().filter_map(as_top).min()
        {
            return Some(Job { emitter, symbol, entry, context: None });
        }
        let costs = makings
            .iter()
            .filter_map(|own| Some((own.cost, atlas.rules.context_cost(own.symbol)?, own.symbol)));
        let symbol = costs.min()?.2;
        let (entry, before, after) = atlas.rules.context(symbol);
        Some(Job { emitter, symbol, entry, context: Some([before, after]) })
    }

    /// A draft that parses to the tree, and its text.
    fn search(&self) -> Result<(Draft<'a>, String), TermId> {
        let (mut remedies, mut order, mut first_fault) = (HashSet::new(), Vec::new(), None);
        let mut found = loop {
            match self.attempt(&remedies) {
                Ok(found) => break found,
                Err(Fault(node, candidates)) => {
                    let node = *first_fault.get_or_insert(node);
                    let remedy = candidates.into_iter().find(|own| !remedies.contains(own));
                    order.push(remedy.filter(|_| order.len() < MOST_REMEDIES).ok_or(node)?);
                    remedies.extend(order.last());
                }
            }
        };
        // An early guess may have been wrong.
        for remedy in &order[..order.len().saturating_sub(1)] {
            remedies.remove(remedy);
            match self.attempt(&remedies) {
                Ok(leaner) => found = leaner,
                Err(_) => drop(remedies.insert(*remedy)),
            }
        }
        Ok(found)
    }

    fn attempt(&self, remedies: &HashSet<Remedy>) -> Result<(Draft<'a>, String), Fault> {
        let Emitter { language, terms, .. } = self.emitter;
        let context = self.context.as_ref().map_or([&[][..]; 2], |[before, after]| [before, after]);
        let emitted = self.emitter.emit(self.symbol, context, remedies);
        let draft = draft::draft(language, terms, &emitted.tokens, self.context.is_some());
        let written = layout::write(language, &draft.page, usize::MAX);
        let bytes = |id: TermId| {
            let words = &draft.words[id.0 as usize];
            let end = words
                .end
                .checked_sub(1)
                .map_or(0, |last| written.starts[last] + draft.page.words[last].text.len());
            written.starts.get(words.start).map_or(end, |&start| start.min(end))..end
        };
        let suspects = match language.grammar.parse(self.entry, &written.text) {
            Ok(tree) => self.misread(&Terms::of_tree(&tree), &bytes).unwrap_or_default(),
            Err(error) => {
                let at = written
                    .starts
                    .partition_point(|&start| start <= error.span().start)
                    .saturating_sub(1);
                let touches = |id: &TermId| {
                    (draft.words[id.0 as usize].start..=draft.words[id.0 as usize].end)
                        .contains(&at)
                };
                let mut near = Vec::from_iter(terms.ids().rev().filter(touches));
                // The node that has the token is to blame, if none of the remedies helps.
                near.sort_by_key(|id| {
                    let words = &draft.words[id.0 as usize];
                    (words.end == at && !words.is_empty(), words.len())
                });
                near.extend(near.is_empty().then_some(TermId::default()));
                near
            }
        };
        match suspects.first() {
            None => Ok((draft, written.text)),
            Some(&node) => {
                // A node of one token is never misread.
                let of = |id: &TermId| {
                    let [brackets, separator, other_form] = emitted.remedies[id.0 as usize];
                    [
                        separator,
                        brackets.filter(|_| draft.words[id.0 as usize].len() > 1),
                        other_form,
                    ]
                };
                Err(Fault(
                    draft.holder_of_bad_token(language).unwrap_or(node),
                    suspects[usize::from(suspects.len() > 1 && suspects[1..].contains(&node))..]
                        .iter()
                        .flat_map(of)
                        .flatten()
                        .collect(),
                ))
            }
        }
    }

    /// If the `parsed` tree is another, the nodes that may be the cause.
    fn misread(
        &self,
        parsed: &Terms<'_>,
        bytes: &dyn Fn(TermId) -> Range<usize>,
    ) -> Option<Vec<TermId>> {
        let (terms, top) = (self.emitter.terms, TermId::default());
        let covers = |own: TermId, theirs: TermId| {
            let (range, span) = (bytes(own), &parsed[theirs].span);
            terms[own].kind == parsed[theirs].kind
                && (range.is_empty() || span.start <= range.start && span.end >= range.end)
        };
        let counterpart = if self.context.is_none() {
            Some(top)
        } else {
            parsed.ids().rev().find(|&id| covers(top, id))
        };
        let node = counterpart.map_or(Some(top), |theirs| terms.difference(top, parsed, theirs))?;
        let made: HashSet<_> =
            parsed.terms.iter().map(|term| (term.kind, term.span.start, term.span.end)).collect();
        let is_lost =
            |id: &TermId| !made.contains(&(terms[*id].kind, bytes(*id).start, bytes(*id).end));
        let (mut suspects, mut next) = (alloc::vec![node], 0);
        while let Some(&id) = suspects.get(next) {
            let children = terms.elements(id).iter().filter_map(|element| match element.content {
                Content::Node(child) => Some(child),
                Content::Text(..) => None,
            });
            suspects.extend(children.filter(is_lost));
            next += 1;
        }
        // Brackets around the node itself seldom mend its inside.
        suspects.extend(core::iter::successors(Some(node), |&id| terms[id].parent));
        Some(suspects)
    }
}

/// The top node's part of a `formatted` sentence.
fn cut_out(
    language: &Language<'_>,
    draft: &Draft<'_>,
    Formatted { written, lengths }: &Formatted,
) -> String {
    // Kept text is one word of the draft and several here, so count from both ends.
    let (own, all) = (&draft.words[0], draft.page.words.len());
    let words = own.start..lengths.len() - (all - own.end);
    let mut out = String::new();
    let apart = |comment: &crate::comments::Comment| {
        matches!(comment.place, CommentPlace::Above | CommentPlace::Below)
            || draft::ends_line(language, &comment.text)
    };
    for comment in &draft.outside[0] {
        out += &comment.text;
        out += if apart(comment) { "\n" } else { " " };
    }
    let line = written.starts.get(words.start).map_or("", |&start| {
        &written.text[written.text[..start].rfind(LINE_ENDS).map_or(0, |end| end + 1)..start]
    });
    let margin = format!("\n{}", &line[..line.len() - line.trim_start().len()]);
    for word in words.clone() {
        let start = written.starts[word];
        if word > words.start {
            out += &written.text[written.starts[word - 1] + lengths[word - 1]..start]
                .replace(&margin, "\n");
        }
        out += &written.text[start..start + lengths[word]];
    }
    let mut has_ended = false;
    for comment in &draft.outside[1] {
        out += if has_ended || comment.place == CommentPlace::Below { "\n" } else { " " };
        out += &comment.text;
        has_ended = apart(comment);
    }
    out
}

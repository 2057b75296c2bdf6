//! A tree as flat lists of nodes and their elements, from an owned AST or from a parse.

use alloc::vec::Vec;
use core::any::Any;
use core::ops::Range;

use tbnf_runtime::tables::{KindId, Printing, Run, Tag};
use tbnf_runtime::{Outline, Part, RawTree};

use crate::comments::{Comment, Comments};

/// Indexes [`Terms::terms`]. A node comes before its children.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct TermId(pub(super) u32);

pub(super) struct Term<'a> {
    pub(super) kind: KindId,
    pub(super) name: &'a str,
    pub(super) span: Range<usize>,
    pub(super) parent: Option<TermId>,
    /// In [`Terms::elements`], sorted by field. Attached text is there unless it is empty.
    elements: Run,
    pub(super) comments: &'a [Comment],
}

#[derive(Clone, Copy)]
pub(super) struct Element<'a> {
    pub(super) tag: Tag,
    pub(super) content: Content<'a>,
}

#[derive(Clone, Copy)]
pub(super) enum Content<'a> {
    /// With where it began in its source.
    Text(&'a str, usize),
    Node(TermId),
}

pub(super) struct Terms<'a> {
    pub(super) terms: Vec<Term<'a>>,
    elements: Vec<Element<'a>>,
}

impl<'a> Terms<'a> {
    /// `describe` adds the elements of a node, and queues its children with the function that it gets.
    fn new<N: Copy>(
        top: N,
        mut describe: impl FnMut(N, &mut Vec<Element<'a>>, &mut dyn FnMut(N) -> TermId) -> Term<'a>,
    ) -> Self {
        let (mut all, mut queue) =
            (Terms { terms: Vec::new(), elements: Vec::new() }, alloc::vec![(top, None)]);
        while let Some(&(node, parent)) = queue.get(all.terms.len()) {
            let (id, start) = (TermId(all.terms.len() as u32), all.elements.len());
            let term = describe(node, &mut all.elements, &mut |child| {
                queue.push((child, Some(id)));
                TermId(queue.len() as u32 - 1)
            });
            all.elements[start..].sort_by_key(|element| element.tag);
            all.terms.push(Term {
                parent,
                elements: Run(start as u32, all.elements.len() as u32),
                ..term
            });
        }
        all
    }

    pub(super) fn of_owned(printing: &Printing, top: &'a dyn Part) -> Self {
        Terms::new(top, |mut node, elements, queue| {
            let (kind, name) = loop {
                match (node.outline(), node.part(0)) {
                    (Outline::Node(kind, name, _), _) => break (kind, name),
                    (_, inner) => node = tbnf_runtime::required(inner),
                }
            };
            let (mut term, tags) =
                (Term::new(kind, name, 0..0), printing.fields[kind.index()].of(&printing.tags));
            for (index, field) in (0..).map_while(|index| Some((index, node.part(index)?))) {
                let tag = tags.get(index).copied().unwrap_or(Tag::NONE);
                let mut add = |part: &'a dyn Part| match part.outline() {
                    Outline::Token(token) => elements
                        .push(Element { tag, content: Content::Text(token.text, token.start) }),
                    Outline::Text(text) if text.is_empty() => {}
                    Outline::Text(text) => elements
                        .push(Element { tag: Tag::ATTACHED, content: Content::Text(text, 0) }),
                    Outline::Aside(aside) => {
                        let aside: &dyn Any = aside;
                        term.span = aside.downcast_ref().cloned().unwrap_or(term.span.clone());
                        term.comments =
                            aside.downcast_ref::<Comments>().map_or(term.comments, |own| own);
                    }
                    _ => elements.push(Element { tag, content: Content::Node(queue(part)) }),
                };
                match field.outline() {
                    Outline::List | Outline::Optional => {
                        (0..).map_while(|index| field.part(index)).for_each(add)
                    }
                    _ => add(field),
                }
            }
            term
        })
    }

    pub(super) fn of_tree(tree: &'a RawTree<'a, 'a>) -> Self {
        Terms::new(tree.root(), |node, elements, queue| {
            let text = |span: tbnf_runtime::Span| {
                Content::Text(&tree.source()[span.range()], span.range().start)
            };
            let attached = node.attached().filter(|span| !span.range().is_empty());
            elements
                .extend(attached.map(|span| Element { tag: Tag::ATTACHED, content: text(span) }));
            for (tag, child) in node.fields().filter(|(tag, _)| *tag != Tag::ATTACHED) {
                let content = child
                    .token()
                    .map_or_else(|| Content::Node(queue(child)), |token| text(token.span));
                elements.push(Element { tag, content });
            }
            Term::new(node.kind(), node.name(), node.extent().range())
        })
    }

    pub(super) fn ids(&self) -> impl DoubleEndedIterator<Item = TermId> + use<> {
        (0..self.terms.len() as u32).map(TermId)
    }

    pub(super) fn elements(&self, id: TermId) -> &[Element<'a>] {
        self[id].elements.of(&self.elements)
    }

    /// The outermost node below `own` that is not like its counterpart below `theirs`.
    pub(super) fn difference(
        &self,
        own: TermId,
        other: &Terms<'_>,
        theirs: TermId,
    ) -> Option<TermId> {
        let mut pending = alloc::collections::VecDeque::from([(own, theirs)]);
        while let Some((own, theirs)) = pending.pop_front() {
            let (left, right) = (self.elements(own), other.elements(theirs));
            let is_alike =
                |(left, right): (&Element<'_>, &Element<'_>)| match (left.content, right.content) {
                    _ if left.tag != right.tag => false,
                    (Content::Text(left, _), Content::Text(right, _)) => left == right,
                    (Content::Node(left), Content::Node(right)) => {
                        pending.push_back((left, right));
                        true
                    }
                    _ => false,
                };
            if self[own].kind != other[theirs].kind
                || left.len() != right.len()
                || !left.iter().zip(right).all(is_alike)
            {
                return Some(own);
            }
        }
        None
    }
}

impl<'a> Term<'a> {
    fn new(kind: KindId, name: &'a str, span: Range<usize>) -> Self {
        Term { kind, name, span, parent: None, elements: Run::default(), comments: &[] }
    }
}

impl<'a> core::ops::Index<TermId> for Terms<'a> {
    type Output = Term<'a>;

    fn index(&self, id: TermId) -> &Term<'a> {
        &self.terms[id.0 as usize]
    }
}

//! Carries out the [`Build`] of a reduction.

use tbnf_tables::{Build, Part, ShapeId, Step, Tables, Tag};

use super::builder::Builder;
use crate::arena::{Chain, NO_NODE, Way};
use crate::span::Span;
use crate::stack::{Frame, Slots};

impl Builder {
    /// Builds the nodes of a reduction that covers `span`, and returns the frame of its left side.
    /// The caller sets the frame's state.
    #[inline(always)]
    pub(crate) fn reduce(
        &mut self,
        tables: &Tables,
        build: Build,
        slots: Slots<'_>,
        span: Span,
    ) -> Frame {
        let chain = |slot: u16| slots.get(slot).chain;
        let chain = match build {
            Build::Keep if slots.leading.is_empty() => return slots.last,
            Build::Keep => return Frame::of_nodes(chain(0), slots.get(0).tag(), span),
            Build::Pick(slot) => return Frame::of_nodes(chain(slot), slots.get(slot).tag(), span),
            Build::Append(first, second) => self.join(chain(first), chain(second)),
            Build::Leaf(shape) => self.node(shape, span, NO_NODE),
            Build::Pair(shape, (first, first_tag), (second, second_tag)) => {
                let (first, second) = (chain(first), chain(second));
                self.at(first.head).tag = first_tag;
                self.at(second.head).tag = second_tag;
                let both = self.join(first, second);
                self.node(shape, span, both.head)
            }
            Build::Parts(shape, parts) => {
                let mut all = Chain::default();
                for part in parts.of(&tables.parts) {
                    let part = self.part(part, slots);
                    all = self.join(all, part);
                }
                shape.map_or(all, |shape| self.node(shape, span, all.head))
            }
            Build::Steps(steps) => self.run(tables, steps.of(&tables.steps), slots, span),
        };
        let is_new = matches!(build, Build::Leaf(_) | Build::Pair(..) | Build::Parts(Some(_), _));
        let tag = if is_new { Tag::NONE } else { self.nodes[chain.head].tag };
        Frame::of_nodes(chain, tag, span)
    }

    /// Undoes the reductions that consumed `frames`; `nodes` is the arena's length before them.
    /// This is possible because every build except [`Build::Steps`] only adds nodes, tags the first
    /// node of a chain and links its last.
    #[cold]
    pub(crate) fn undo(&mut self, frames: &[Frame], nodes: usize) {
        for frame in frames {
            self.at(frame.chain.head).tag = frame.tag();
            self.nodes.link(frame.chain.tail, Way::NextSibling, NO_NODE);
        }
        self.nodes.truncate(nodes);
    }

    #[inline(never)]
    fn run(&mut self, tables: &Tables, steps: &[Step], slots: Slots<'_>, span: Span) -> Chain {
        for step in steps {
            let result = match *step {
                Step::Gather(part, register) => {
                    let (part, register) = (self.part(&part, slots), usize::from(register));
                    self.registers[register] = self.join(part, self.registers[register]);
                    continue;
                }
                Step::Cover(slot) => {
                    self.attached = slots.get(slot).span.union(self.attached);
                    continue;
                }
                Step::Measure(slot) => {
                    let Frame { chain, span, .. } = slots.get(slot);
                    self.extents.resize(self.nodes.len(), Span::NOTHING);
                    self.extents[chain.head as usize] = span;
                    continue;
                }
                Step::Attached => {
                    let text = core::mem::replace(&mut self.attached, Span::NOTHING);
                    self.attached_leaf(text)
                }
                Step::Load(register) => core::mem::take(&mut self.registers[usize::from(register)]),
                Step::Join => {
                    let (second, first) = (self.pop(), self.pop());
                    self.join(first, second)
                }
                Step::Wrap(shape) => {
                    let children = self.pop();
                    self.node(shape, span, children.head)
                }
                Step::WrapUnlessSingle(shape) => match self.pop() {
                    only if only.head == only.tail && only.head != NO_NODE => self.untagged(only),
                    children => self.node(shape, span, children.head),
                },
                Step::Unwrap => {
                    let parents = self.pop();
                    self.unwrap(parents)
                }
                Step::Adopt(covers_rule) => {
                    let (children, parent) = (self.pop(), self.pop());
                    self.adopt(tables, parent, children, covers_rule.then_some(span))
                }
                Step::Promote(shape) => {
                    let items = self.pop();
                    self.promote(tables, shape, items, span)
                }
                Step::Operate(grouping) => {
                    let sequence = self.pop();
                    self.operate(tables, grouping, sequence)
                }
            };
            self.operands.push(result);
        }
        self.pop()
    }

    fn pop(&mut self) -> Chain {
        self.operands.pop().unwrap_or_default()
    }

    #[inline(always)]
    fn part(&mut self, part: &Part, slots: Slots<'_>) -> Chain {
        let frame = slots.get(part.slot);
        let chain = match part.leaf {
            None => frame.chain,
            Some(ShapeId::TOKEN) => {
                self.node(ShapeId::of_token(frame.terminal()), frame.span, NO_NODE)
            }
            Some(shape) => self.node(shape, frame.span, NO_NODE),
        };
        if part.tag != Tag::NONE {
            self.at(chain.head).tag = part.tag;
        }
        chain
    }
}

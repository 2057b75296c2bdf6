//! Chooses for each production the cheapest plan that does all that its reduction must do.

use tbnf_tables::{Build, Mark, Part, Plan, Run, ShapeId, Step, Tag, Value};

use super::pools::Pool;
use crate::actions::ValueTypes;
use crate::bnf::{Bnf, Production, Role, Slot, SymbolId};
use crate::resolve::RuleId;
use crate::support::Graph;

/// The plan of a reduction that changes nothing but the state.
pub(super) const IDLE: Plan =
    Plan { build: Build::Keep, marks: Run(0, 0), value: Value::Unchanged, is_preferred: false };

pub(super) struct Planner<'a> {
    types: &'a ValueTypes,
    bnf: &'a Bnf,
    /// By symbol: whether it is a tail that leaves something in the builder's registers.
    fills_registers: Vec<bool>,
    /// By symbol: whether its chain may have nodes.
    has_chain: Vec<bool>,
    pub(super) parts: Pool<Part>,
    pub(super) steps: Pool<Step>,
    pub(super) marks: Pool<Mark>,
}

impl<'a> Planner<'a> {
    pub(super) fn new(types: &'a ValueTypes, bnf: &'a Bnf) -> Self {
        let is_tail = |symbol| bnf.role(symbol) == Some(Role::Tail);
        let gathers = |production: &Production| {
            production.slots.iter().any(|slot| slot.gather.is_some() || slot.covers)
        };
        let tails = || bnf.productions.iter().filter(|production| is_tail(production.lhs));
        let users: Vec<_> = tails()
            .filter_map(|production| Some((production.slots.last()?.symbol.0, production.lhs.0)))
            .collect();
        let fills_registers = Graph::new(bnf.symbols(), &users)
            .reachable(tails().filter(|tail| gathers(tail)).map(|tail| tail.lhs.index()));
        let mut has_chain = vec![false; bnf.symbols()];
        for production in bnf.productions.iter().filter(|production| !is_tail(production.lhs)) {
            has_chain[production.lhs.index()] |= gathers(production)
                || production.slots.last().is_some_and(|last| fills_registers[last.symbol.index()])
                || production.finish.iter().any(|step| !matches!(step, Step::Load(_) | Step::Join));
        }
        let (parts, steps, marks) = Default::default();
        Planner { types, bnf, fills_registers, has_chain, parts, steps, marks }
    }

    pub(super) fn registers(&self) -> u16 {
        let used = self.steps.elements.iter().filter_map(|step| match step {
            Step::Gather(_, register) | Step::Load(register) => Some(register + 1),
            _ => None,
        });
        used.max().unwrap_or(0)
    }

    pub(super) fn plan(&mut self, production: &Production, is_preferred: bool) -> Plan {
        // A lone symbol that already has the rule's value needs nothing done to it.
        let keeps_value = match (production.value, &production.slots[..]) {
            (Value::Pass, [only]) => only.argument.is_some(),
            (Value::Matched, [only]) => self.is_plain_text(only.symbol),
            _ => false,
        };
        let mut marks = Vec::new();
        for (slot, index) in production.slots.iter().zip(0..) {
            marks.extend(
                slot.argument
                    .filter(|_| !keeps_value)
                    .map(|position| Mark::Argument(index, position)),
            );
            marks.extend(slot.reclassify.map(|terminal| Mark::Reclassify(index, terminal)));
        }
        Plan {
            build: self.build(production),
            marks: self.marks.add(marks),
            is_preferred,
            value: if keeps_value { Value::Unchanged } else { production.value },
        }
    }

    fn is_plain_text(&self, symbol: SymbolId) -> bool {
        match self.bnf.role(symbol) {
            None => true,
            Some(Role::Rule) => {
                self.types.of_rule(RuleId::at(symbol.index() - self.bnf.terminals)).is_none()
            }
            Some(_) => false,
        }
    }

    fn build(&mut self, production: &Production) -> Build {
        let slots = &production.slots;
        let shares_registers = self.fills_registers[production.lhs.index()]
            || slots.last().is_some_and(|last| self.fills_registers[last.symbol.index()]);
        let is_plain = !shares_registers && !slots.iter().any(|slot| slot.is_measured);
        let Some((shape, parts)) = is_plain.then(|| simple_form(production)).flatten() else {
            let mut steps = Vec::new();
            for (index, slot) in slots.iter().enumerate().rev() {
                steps
                    .extend(part(slot, index).map(|(part, register)| Step::Gather(part, register)));
                steps.extend(slot.covers.then_some(Step::Cover(index as u16)));
                steps.extend(slot.is_measured.then_some(Step::Measure(index as u16)));
            }
            steps.extend(&production.finish);
            return Build::Steps(self.steps.add(steps));
        };
        let is_chain = |part: &Part| part.leaf.is_none();
        let is_bare = |part: &Part| is_chain(part) && part.tag == Tag::NONE;
        match (shape, &parts[..]) {
            (None, [])
                if slots.first().is_none_or(|first| !self.has_chain[first.symbol.index()]) =>
            {
                Build::Keep
            }
            (None, [only]) if is_bare(only) => {
                if only.slot == 0 {
                    Build::Keep
                } else {
                    Build::Pick(only.slot)
                }
            }
            // A hidden leaf must be made as a part, which records its terminal.
            (None, [Part { leaf: Some(shape), tag: Tag::NONE, .. }])
                if slots.len() == 1 && *shape != ShapeId::TOKEN =>
            {
                Build::Leaf(*shape)
            }
            (None, [first, second]) if is_bare(first) && is_bare(second) => {
                Build::Append(first.slot, second.slot)
            }
            (Some(shape), []) => Build::Leaf(shape),
            (Some(shape), [first, second])
                if parts.iter().all(|part| is_chain(part) && !is_bare(part)) =>
            {
                Build::Pair(shape, (first.slot, first.tag), (second.slot, second.tag))
            }
            _ => Build::Parts(shape, self.parts.add(parts)),
        }
    }
}

fn part(slot: &Slot, index: usize) -> Option<(Part, u16)> {
    slot.gather.map(|gather| {
        (Part { slot: index as u16, tag: gather.tag, leaf: gather.leaf }, gather.register)
    })
}

/// If the build steps only join parts and perhaps wrap them in a node, returns that node's shape
/// and the parts in order.
fn simple_form(production: &Production) -> Option<(Option<ShapeId>, Vec<Part>)> {
    let (shape, steps) = match &production.finish[..] {
        [steps @ .., Step::Wrap(shape)] => (Some(*shape), steps),
        steps => (None, steps),
    };
    let (slots, mut parts) = (production.slots.iter().enumerate(), Vec::new());
    for step in steps {
        match *step {
            Step::Load(wanted) => parts.extend(
                slots
                    .clone()
                    .filter_map(|(index, slot)| part(slot, index))
                    .filter(|part| part.1 == wanted)
                    .map(|part| part.0),
            ),
            Step::Attached if slots.clone().filter(|(_, slot)| slot.covers).count() <= 1 => {
                let covering = slots.clone().find(|(_, slot)| slot.covers);
                parts.extend(covering.map(|(index, _)| Part {
                    slot: index as u16,
                    tag: Tag::ATTACHED,
                    leaf: Some(ShapeId::TOKEN),
                }));
            }
            Step::Join => {}
            _ => return None,
        }
    }
    Some((shape, parts))
}

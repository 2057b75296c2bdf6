//! The rows of the action and goto tables, before they are encoded.
//!
//! A state whose only action is one reduction gets no row: the entries that lead to it make that
//! reduction at once. Dense tables also skip the unit reductions that [`units`](super::units) finds.

use std::rc::Rc;

use tbnf_tables::{
    Action as TableAction, ForkId, NonterminalId, PlanId, Reduction, ReductionId, Target,
    TerminalId,
};

use super::units::{Ladder, Skipping, Units};
use crate::automaton::{Action, Automaton, StateId, survives};
use crate::bnf::{ProductionId, SymbolId};
use crate::support::{Bits, Interner, Row as _, SortedSet, sort_by, sort_by_key};

/// One state's actions and gotos. Its entries refer to states by their row numbers.
pub(super) struct Row {
    /// The states that it stands for.
    pub(super) states: Vec<StateId>,
    /// Sorted by terminal. A terminal that is missing may be rejected late, after reductions.
    pub(super) actions: Vec<(u16, TableAction)>,
    pub(super) gotos: Vec<(NonterminalId, TableAction)>,
    /// The most frequent reduction and its terminals, which `actions` leaves out.
    pub(super) usual_reduction: Option<(ReductionId, Bits)>,
}

pub(super) struct Rows {
    pub(super) all: Vec<Row>,
    pub(super) reductions: Vec<Reduction>,
    /// By reduction, its left side.
    pub(super) reduced: Vec<SymbolId>,
    /// By [`ForkId`].
    pub(super) forks: Vec<Vec<TableAction>>,
    pub(super) terminals: usize,
    pub(super) nonterminals: usize,
}

/// Where the parser could take `other`, it must ask before it takes `terminal`.
#[derive(Clone, Copy)]
pub(super) struct Rivals {
    pub(super) terminal: TerminalId,
    pub(super) other: TerminalId,
}

struct Builder<'a> {
    automaton: &'a Automaton,
    plans: &'a [(PlanId, bool)],
    skipping: Skipping,
    /// By row, what it stands for.
    kept: Interner<Ladder>,
    /// By state and terminal.
    moves_of: Vec<Option<Rc<[Move]>>>,
    entry_of: Vec<Option<TableAction>>,
    reductions: Interner<Reduction>,
    reduced: Vec<SymbolId>,
    rivals: &'a [Rivals],
    forks: Interner<Vec<TableAction>>,
    reduction_of: Vec<Option<ReductionId>>,
    column_of: Vec<Option<NonterminalId>>,
    columns: u16,
}

/// What a state does with one terminal.
#[derive(Clone, Copy)]
enum Move {
    Nothing,
    Rename(SymbolId, ProductionId),
    Act(TableAction),
}

/// `plans` are as in [`Units`]. Returns `None` if there would be more than `most` rows.
pub(super) fn build(
    automaton: &Automaton,
    plans: &[(PlanId, bool)],
    rivals: &[Rivals],
    skipping: Skipping,
    most: usize,
) -> Option<Rows> {
    let bnf = &automaton.bnf;
    let mut builder = Builder {
        automaton,
        plans,
        // Renaming could go round in a circle.
        skipping: if automaton.analysis.can_loop && skipping == Skipping::All {
            Skipping::Certain
        } else {
            skipping
        },
        kept: Interner::default(),
        moves_of: vec![None; automaton.states.all.len()],
        entry_of: vec![None; automaton.states.all.len()],
        reductions: Interner::default(),
        reduced: Vec::new(),
        rivals,
        forks: Interner::default(),
        reduction_of: vec![None; bnf.productions.len()],
        column_of: vec![None; bnf.symbols()],
        columns: 0,
    };
    (0..bnf.starts.len()).for_each(|start| _ = builder.kept.add(alone(StateId::at(start))));
    // A goto is needed only once some reduction makes its symbol, and may then lead to new rows.
    let (mut all, mut waiting) = (Vec::<Row>::new(), vec![Vec::new(); bnf.symbols()]);
    let mut gotos: Vec<(usize, StateId, SymbolId, StateId)> = Vec::new();
    let mut made = 0;
    while builder.kept.values.len() <= most {
        if let Some((row, from, symbol, target)) = gotos.pop() {
            match builder.column_of[symbol.index()] {
                Some(column) => all[row].gotos.push((column, builder.enter(from, target))),
                None => waiting[symbol.index()].push((row, from, symbol, target)),
            }
        } else if let Some(symbol) = builder.reduced.get(made) {
            gotos.append(&mut waiting[symbol.index()]);
            made += 1;
        } else if let Some(ladder) = builder.kept.values.get(all.len()).cloned() {
            for &(_, from) in &ladder {
                gotos.extend(
                    automaton.states[from]
                        .gotos()
                        .map(|(symbol, target)| (all.len(), from, symbol, target)),
                );
            }
            all.push(match ladder[..] {
                [(_, state)] => builder.row(state, true),
                _ => builder.joint_row(&ladder),
            });
        } else {
            break;
        }
    }
    let rows = Rows {
        all,
        reductions: builder.reductions.values,
        reduced: builder.reduced,
        forks: builder.forks.values,
        terminals: bnf.terminals,
        nonterminals: builder.columns.into(),
    };
    (builder.kept.values.len() <= most).then(|| rows.with_columns_in_order())
}

fn alone(state: StateId) -> Ladder {
    vec![(SymbolId(u32::MAX), state)]
}

impl Builder<'_> {
    fn units(&self) -> Units<'_> {
        Units { automaton: self.automaton, plans: self.plans }
    }

    fn column(&mut self, symbol: SymbolId) -> NonterminalId {
        *self.column_of[symbol.index()].get_or_insert_with(|| {
            self.columns += 1;
            NonterminalId(self.columns - 1)
        })
    }

    fn reduction(&mut self, id: ProductionId) -> ReductionId {
        if let Some(known) = self.reduction_of[id.index()] {
            return known;
        }
        let production = self.automaton.bnf.production(id);
        let reduction = Reduction {
            symbol: self.column(production.lhs),
            len: production.slots.len() as u16,
            plan: self.plans[id.index()].0,
        };
        let number = self.reductions.add(reduction);
        self.reduced.resize(self.reductions.values.len(), production.lhs);
        *self.reduction_of[id.index()].insert(ReductionId(number as u32))
    }

    /// The entry for going from `from` to `target`.
    fn enter(&mut self, from: StateId, target: StateId) -> TableAction {
        if let Some(known) = self.entry_of[target.index()] {
            return known;
        }
        let entry = self.enter_anew(from, target);
        // Where unit reductions are skipped, the entry depends on `from`.
        let mut reductions = self.automaton.states[target].core.reductions.iter();
        if self.skipping == Skipping::Nothing
            || reductions.all(|&id| self.units().renames_to(id).is_none())
        {
            self.entry_of[target.index()] = Some(entry);
        }
        entry
    }

    fn enter_anew(&mut self, from: StateId, mut target: StateId) -> TableAction {
        let states = &self.automaton.states;
        while let ([only], []) =
            (&states[target].core.reductions[..], &states[target].core.symbols[..])
        {
            let renamed =
                self.units().renames_to(*only).filter(|_| self.skipping != Skipping::Nothing);
            match renamed.and_then(|symbol| states[from].target(symbol)) {
                Some(further) => target = further,
                None => return TableAction::Shift(Target::Reduction(self.reduction(*only))),
            }
        }
        let ladder = match self.skipping {
            Skipping::All => self.units().ladder(from, target),
            _ => alone(target),
        };
        TableAction::Shift(Target::State(tbnf_tables::StateId(self.kept.add(ladder) as u32)))
    }

    fn moves(&mut self, id: StateId) -> Rc<[Move]> {
        if let Some(known) = &self.moves_of[id.index()] {
            return known.clone();
        }
        let (automaton, row) = (self.automaton, self.row(id, false));
        let mut moves = vec![Move::Nothing; automaton.bnf.terminals];
        for &production in &automaton.states[id].core.reductions {
            let step = match self.units().renames_to(production) {
                Some(symbol) => Move::Rename(symbol, production),
                None => Move::Act(TableAction::Reduce(self.reduction(production))),
            };
            automaton
                .terminals_won(id, production)
                .ones()
                .for_each(|terminal| moves[terminal] = step);
        }
        for (terminal, action) in row.actions {
            moves[usize::from(terminal)] = Move::Act(action);
        }
        self.moves_of[id.index()].insert(moves.into()).clone()
    }

    fn joint_row(&mut self, ladder: &Ladder) -> Row {
        let rungs: Vec<_> = ladder.iter().map(|rung| self.moves(rung.1)).collect();
        let tables: Vec<_> = rungs.iter().map(|rung| &rung[..]).collect();
        let (tables, ladder, mut actions) = (&tables[..], &ladder[..], Vec::new());
        #[expect(clippy::needless_range_loop, reason = "the terminal indexes each rung in turn")]
        for terminal in 0..self.automaton.bnf.terminals {
            let mut rung = 0;
            loop {
                match tables[rung][terminal] {
                    Move::Nothing => {}
                    Move::Act(action) => actions.push((terminal as u16, action)),
                    Move::Rename(symbol, production) => {
                        rung = 0;
                        while rung < ladder.len() && ladder[rung].0.0 != symbol.0 {
                            rung += 1;
                        }
                        if rung < ladder.len() {
                            continue;
                        }
                        actions.push((
                            terminal as u16,
                            TableAction::Reduce(self.reduction(production)),
                        ));
                    }
                }
                break;
            }
        }

        Row {
            states: ladder.iter().map(|rung| rung.1).collect(),
            actions,
            gotos: Vec::new(),
            usual_reduction: None,
        }
    }

    /// The entries of a state that the driver must decide.
    fn forks_of(&mut self, id: StateId) -> Vec<(TerminalId, TableAction)> {
        let automaton = self.automaton;
        let conflicts =
            automaton.decisions[id.index()].iter().filter(|decision| decision.is_fork());
        let mut terminals: SortedSet<_> = conflicts.map(|decision| decision.terminal).collect();
        for group in self.rivals.chunk_by(|a, b| a.other == b.other) {
            let theirs = automaton.actions(id, group[0].other);
            for &Rivals { terminal, .. } in group.iter().filter(|_| !theirs.is_empty()) {
                let ours = automaton.actions(id, terminal);
                // If both make the same reduction, the choice can wait for the next state.
                if !ours.is_empty() && (ours != theirs || theirs[0] == Action::Shift) {
                    terminals.insert(terminal);
                }
            }
        }
        let fork = |terminal: TerminalId| {
            let actions = automaton.actions(id, terminal).into_iter().map(|action| match action {
                Action::Reduce(production) => TableAction::Reduce(self.reduction(production)),
                _ if terminal == TerminalId::END => TableAction::Accept,
                _ => automaton.states[id]
                    .target(terminal.into())
                    .map_or(TableAction::Ask, |target| self.enter(id, target)),
            });
            let actions = actions.collect();
            (terminal, TableAction::Fork(ForkId(self.forks.add(actions) as u32)))
        };
        terminals.into_iter().map(fork).collect()
    }

    /// A row without its gotos.
    fn row(&mut self, id: StateId, has_reductions: bool) -> Row {
        let (automaton, state) = (self.automaton, &self.automaton.states[id]);
        let decisions = &automaton.decisions[id.index()];
        let mut row =
            Row { states: vec![id], actions: Vec::new(), gotos: Vec::new(), usual_reduction: None };
        let (terminals, targets, mut index) =
            (&state.core.symbols[..state.core.shifts], &state.targets[..], 0);
        while index < terminals.len() {
            let (terminal, target) = (terminals[index].0 as u16, targets[index]);
            if terminal == TerminalId::END.0 && survives(decisions, terminals[index]) {
                row.actions.push((terminal, TableAction::Accept));
            } else if decisions.is_empty() || survives(decisions, terminals[index]) {
                row.actions.push((terminal, self.enter(id, target)));
            }
            index += 1;
        }
        let shifts = row.actions.len();
        let rejected = decisions.iter().filter(|decision| decision.action == Action::Reject);
        row.actions.extend(rejected.map(|decision| (decision.terminal.0, TableAction::Ask)));
        let mut wins: Vec<_> = state
            .core
            .reductions
            .iter()
            .map(|&reduction| automaton.terminals_won(id, reduction))
            .collect();
        for (terminal, fork) in self.forks_of(id) {
            wins.iter_mut().for_each(|terminals| terminals.remove(terminal.index()));
            match row.actions[..shifts].binary_search_by_key(&terminal.0, |action| action.0) {
                Ok(index) => row.actions[index].1 = fork,
                Err(_) => row.actions.push((terminal.0, fork)),
            }
        }
        let most = wins.iter().map(|terminals| terminals.count()).max();
        for (&production, terminals) in state
            .core
            .reductions
            .iter()
            .zip(wins)
            .filter(|(_, terminals)| has_reductions && !terminals.is_clear())
        {
            let reduction = self.reduction(production);
            if row.usual_reduction.is_none() && Some(terminals.count()) == most {
                row.usual_reduction = Some((reduction, terminals));
            } else {
                row.actions.extend(
                    terminals
                        .ones()
                        .map(|terminal| (terminal as u16, TableAction::Reduce(reduction))),
                );
            }
        }
        if row.actions.len() > shifts {
            sort_by(&mut row.actions, &Ord::cmp);
        }

        row
    }
}

impl Rows {
    /// Puts the gotos of the most rows first, so that a dense row can end early.
    fn with_columns_in_order(mut self) -> Self {
        let mut counts = vec![0_usize; self.nonterminals];
        self.all.iter().flat_map(|row| &row.gotos).for_each(|goto| counts[goto.0.index()] += 1);
        let mut order: Vec<_> = (0..self.nonterminals).collect();
        sort_by_key(&mut order, |&column| std::cmp::Reverse(counts[column]));
        let mut renumbered = vec![NonterminalId(0); self.nonterminals];
        (0..).zip(order).for_each(|(new, old)| renumbered[old] = NonterminalId(new));
        let gotos = self.all.iter_mut().flat_map(|row| &mut row.gotos).map(|goto| &mut goto.0);
        for symbol in gotos.chain(self.reductions.iter_mut().map(|reduction| &mut reduction.symbol))
        {
            *symbol = renumbered[symbol.index()];
        }
        self
    }
}

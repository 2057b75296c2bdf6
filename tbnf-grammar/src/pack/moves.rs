//! Encodes rows as dense or packed tables.

use std::collections::{HashMap, HashSet};

use tbnf_tables::{Action, Comb, Encoding, ForkId, Ints, Moves, Packed, StateId, Target};

use super::ints::ints;
use super::rows::Rows;
use crate::support::{Interner, Row, sort_by_key};

/// Turns the entries of [`Rows`], whose states are row numbers, into those of one packing.
pub(super) struct Encoder {
    /// By row, its state.
    states: Vec<u32>,
    pub(super) encoding: Encoding,
}

impl Encoder {
    /// `sizes` says how many state numbers each row takes.
    fn new(rows: &Rows, sizes: impl Iterator<Item = usize>) -> Self {
        let mut first_fused = 0;
        let states = sizes
            .map(|size| {
                first_fused += size as u32;
                first_fused - size as u32
            })
            .collect();
        Encoder {
            states,
            encoding: Encoding { first_fused, reductions: rows.reductions.len() as u32 },
        }
    }

    pub(super) fn state(&self, row: u32) -> StateId {
        StateId(self.states[row as usize])
    }

    pub(super) fn number(&self, action: Action) -> u32 {
        let action = match action {
            Action::Shift(Target::State(row)) => Action::Shift(Target::State(self.state(row.0))),
            other => other,
        };
        self.encoding.entry(action).0
    }
}

/// Encodes a dense table. Returns `None` if it would have more than `most` cells.
pub(super) fn dense(rows: &Rows, most: usize) -> Option<(Moves, Encoder)> {
    let width = |row: &super::rows::Row| {
        rows.terminals + row.gotos.iter().map(|goto| goto.0.index() + 1).max().unwrap_or(0)
    };
    let widths: Vec<_> = rows.all.iter().map(width).collect();
    let (alignment, encoder) = [1, 2, 4, 8, 16].into_iter().find_map(|alignment| {
        let encoder = Encoder::new(rows, widths.iter().map(|width| width.div_ceil(alignment)));
        let last = encoder.number(Action::Fork(ForkId(rows.forks.len() as u32)));
        u16::try_from(last).is_ok().then_some((alignment, encoder))
    })?;
    let len = Some(encoder.encoding.first_fused as usize * alignment).filter(|&len| len <= most)?;
    let mut bytes = (encoder.number(Action::Ask) as u16).to_le_bytes().repeat(len);
    for (row, &state) in rows.all.iter().zip(&encoder.states) {
        let cells = &mut bytes.as_chunks_mut().0[state as usize * alignment..];
        let cell = |action| (encoder.number(action) as u16).to_le_bytes();
        if let Some((reduction, terminals)) = &row.usual_reduction {
            let usual = cell(Action::Reduce(*reduction));
            terminals.ones().for_each(|terminal| cells[terminal] = usual);
        }
        for &(terminal, action) in &row.actions {
            cells[terminal as usize] = cell(action);
        }
        for &(symbol, action) in &row.gotos {
            cells[rows.terminals + symbol.index()] = cell(action);
        }
    }
    let (cells, terminals) = (Ints { width: 2, bytes: bytes.into() }, rows.terminals as u16);
    Some((Moves::Dense { cells, terminals, alignment: alignment as u8 }, encoder))
}

/// Cells as column and value, sorted.
type Sparse = Vec<(u32, u32)>;

pub(super) fn packed(rows: &Rows) -> (Moves, Encoder) {
    let encoder = Encoder::new(rows, rows.all.iter().map(|_| 1));
    let mut by_terminal = vec![Tally::default(); rows.terminals];
    let mut by_nonterminal = vec![Sparse::new(); rows.nonterminals];
    let mut cells: Vec<Sparse> = Vec::new();
    for (row, number) in rows.all.iter().zip(0..) {
        let (actions, tallies, mut index) = (&row.actions[..], &mut by_terminal[..], 0);
        let mut row_cells = vec![(0, 0); actions.len()];
        let new_cells = &mut row_cells[..];
        while index < actions.len() {
            let (terminal, entry) = (actions[index].0, encoder.number(actions[index].1));
            tallies[terminal as usize].add(entry);
            (new_cells[index], index) = ((terminal as u32, entry), index + 1);
        }
        cells.push(row_cells);
        for &(symbol, entry) in &row.gotos {
            by_nonterminal[symbol.index()].push((number, encoder.number(entry)));
        }
    }
    let usual: Vec<_> = by_terminal.into_iter().map(Tally::most_frequent).collect();
    let default_goto = |column: &Sparse| {
        let mut tally = Tally::default();
        column.iter().for_each(|cell| tally.add(cell.1));
        tally.most_frequent()
    };
    let default_gotos: Vec<_> = by_nonterminal.iter().map(default_goto).collect();
    by_nonterminal
        .iter_mut()
        .zip(&default_gotos)
        .for_each(|(column, default)| column.retain(|cell| cell.1 != *default));

    let (mask_starts, masks) = masks(&mut cells, &usual);
    let default_action = |row: &super::rows::Row| {
        encoder.number(
            row.usual_reduction.as_ref().map_or(Action::Ask, |usual| Action::Reduce(usual.0)),
        )
    };
    let packed = Packed {
        usual: ints(&usual),
        mask_starts: ints(&mask_starts),
        masks: masks.into(),
        actions: comb(&cells),
        default_actions: ints(&rows.all.iter().map(default_action).collect::<Vec<_>>()),
        gotos: comb(&by_nonterminal),
        default_gotos: ints(&default_gotos),
    };
    (Moves::Packed(packed), encoder)
}

/// Counts how often each value occurs. It is fast when equal values come in runs, as they mostly
/// do.
#[derive(Clone, Default)]
struct Tally {
    earlier: HashMap<u32, usize>,
    latest: u32,
    repeats: usize,
}

impl Tally {
    #[inline(always)]
    fn add(&mut self, value: u32) {
        if value != self.latest {
            self.end_run();
        }
        (self.latest, self.repeats) = (value, self.repeats + 1);
    }

    fn end_run(&mut self) {
        *self.earlier.entry(self.latest).or_default() += std::mem::take(&mut self.repeats);
    }

    fn most_frequent(mut self) -> u32 {
        self.end_run();
        self.earlier.into_iter().map(|(value, count)| (count, value)).max().map_or(0, |most| most.1)
    }
}

/// Replaces the cells that hold their column's most frequent entry by a bit mask for the row, where
/// that takes fewer bytes.
fn masks(rows: &mut [Sparse], usual: &[u32]) -> (Vec<u32>, Vec<u8>) {
    const BYTES_PER_CELL: usize = 4;
    let width = usual.len().div_ceil(8);
    let (mut candidates, mut distinct_rows) = (Interner::default(), HashSet::new());
    let (mut savings, mut splits) = (Vec::new(), Vec::new());
    for row in rows.iter() {
        let (mut mask, mut rest, mut index) = (vec![0_u8; width], Sparse::new(), 0);
        let (row, bytes) = (&row[..], &mut mask[..]);
        while index < row.len() {
            let (column, value) = row[index];
            match usual[column as usize] == value {
                true => bytes[column as usize / 8] |= 1 << (column % 8),
                false => rest.push((column, value)),
            }
            index += 1;
        }
        let mask = candidates.add(mask);
        savings.resize(candidates.values.len(), 0);
        // Equal rows share their cells, so only distinct ones count towards the saving.
        if distinct_rows.insert((mask, rest.clone())) {
            savings[mask] += (row.len() - rest.len()) * BYTES_PER_CELL;
        }
        splits.push((mask, rest));
    }
    let (mut masks, mut starts, mut start_of) =
        (vec![0; width], Vec::new(), vec![0; savings.len()]);
    for (row, (mask, rest)) in rows.iter_mut().zip(splits) {
        if savings[mask] > width {
            *row = rest;
            if start_of[mask] == 0 {
                start_of[mask] = masks.len() as u32;
                masks.extend(&candidates.values[mask]);
            }
        }
        starts.push(start_of[mask]);
    }
    (starts, masks)
}

/// Overlays sparse rows in one array (row displacement), by first fit with the fullest rows first.
fn comb(rows: &[Sparse]) -> Comb {
    let mut distinct = Interner::default();
    let numbers: Vec<_> = rows.iter().map(|row| distinct.add(row)).collect();
    let mut order: Vec<_> = (0..distinct.values.len()).collect();
    sort_by_key(&mut order, |&row| std::cmp::Reverse(distinct.values[row].len()));

    let (mut bases, mut checks, mut values) = (vec![0; order.len()], Vec::new(), Vec::new());
    let (mut taken_cells, mut taken_bases, mut first_free) =
        (Vec::<u64>::new(), Vec::<u64>::new(), 0);
    for index in order {
        let row = distinct.values[index];
        let reach = row.last().map_or(0, |cell| cell.0 as usize);
        // Make room to place the row after all the others, and for the 64-bit windows read there.
        let words = (checks.len() + bases.len() + reach) / 64 + 4;
        [&mut taken_cells, &mut taken_bases]
            .into_iter()
            .for_each(|bits| bits.resize(words.max(bits.len()), 0));
        // Tries 64 bases at once.
        let mut start =
            first_free - row.first().map_or(first_free, |cell| first_free.min(cell.0 as usize));
        let base = loop {
            let (mut blocked, mut cell) = (window(&taken_bases, start), 0);
            while cell < row.len() && blocked != u64::MAX {
                blocked |= window(&taken_cells, start + row[cell].0 as usize);
                cell += 1;
            }
            if blocked != u64::MAX {
                break start + blocked.trailing_ones() as usize;
            }
            start += 64;
        };
        taken_bases.set(base);
        bases[index] = base as u32;
        for &(column, value) in row {
            let cell = base + column as usize;
            [&mut checks, &mut values]
                .into_iter()
                .for_each(|array| array.resize(array.len().max(cell + 1), 0));
            (checks[cell], values[cell]) = (column + 1, value);
            taken_cells.set(cell);
        }
        first_free +=
            checks[first_free.min(checks.len())..].iter().take_while(|&&check| check != 0).count();
    }
    Comb {
        bases: ints(&numbers.iter().map(|&number| bases[number]).collect::<Vec<_>>()),
        checks: ints(&checks),
        values: ints(&values),
    }
}

/// The 64 bits from `start` on.
#[inline(always)]
fn window(bits: &[u64], start: usize) -> u64 {
    ((u128::from(bits[start / 64 + 1]) << 64 | u128::from(bits[start / 64])) >> (start % 64)) as u64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_comb_holds_exactly_the_cells_of_its_rows() {
        let row = |seed: u32| {
            (0..90)
                .filter(move |column| (column * column + seed) % 7 < seed % 3)
                .map(move |column| (column, column + seed))
        };
        let rows: Vec<Sparse> = (0..40).map(|seed| row(seed % 30).collect()).collect();
        let Comb { bases, checks, values } = comb(&rows);
        let cells = checks.bytes.len() / usize::from(checks.width);
        assert!(cells < 30 * 90 / 2);
        for (number, row) in rows.iter().enumerate() {
            let found = (0..90).filter_map(|column| {
                let cell = (bases.at(number) + column) as usize;
                (cell < cells && checks.at(cell) == column + 1).then(|| (column, values.at(cell)))
            });
            assert_eq!(found.collect::<Sparse>(), *row);
        }
    }
}

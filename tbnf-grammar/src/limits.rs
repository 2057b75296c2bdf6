//! The limits past which a grammar is refused. docs/limits.md states them for users.

/// Bytes of one grammar file.
pub const TEXT_BYTES: usize = 4 << 20;
/// Included files. Together they may have [`TEXT_BYTES`], and they may nest to [`NESTING`].
pub(crate) const FILES: usize = 500;
/// Brackets and operators around one symbol. Passes over a rule recurse to this depth.
pub(crate) const NESTING: usize = 64;
/// Either bound of `lo@hi`, and the positions of one alternative.
pub(crate) const ITERATIONS: usize = 1000;
/// Copies of rules with parameters, and the symbols that are copied for them.
pub(crate) const COPIES: usize = 10_000;
pub(crate) const COPIED_SYMBOLS: usize = 200_000;
pub(crate) const TERMINALS: usize = 10_000;
/// Rules of `%insert … after`. The runtime has a bit for each.
pub(crate) const AFTER_RULES: usize = 32;
pub(crate) const RULES: usize = 16_000;
/// Alternatives, both as written and once options and lists are expanded.
pub(crate) const PRODUCTIONS: usize = 60_000;
/// Symbols in all productions together.
pub(crate) const SYMBOLS: usize = 1_000_000;
/// Kinds of node that a rule can yield, summed over the rules. Each is a variant of an enum.
pub(crate) const VARIANTS: usize = 250_000;
/// Reductions that a rule needs to match the empty string. A few rules can make this exponential.
pub(crate) const EMPTY_REDUCTIONS: usize = 100_000;
pub(crate) const STATES: usize = 100_000;
/// Items in all states together, which is what the automaton's time and memory grow with.
pub(crate) const ITEMS: usize = 20_000_000;
/// Bytes of the lexer's automaton, and of one pattern.
pub(crate) const LEXER_BYTES: usize = 32 << 20;
/// States of all the lexer's automata together. The runtime numbers them in 16 bits.
pub(crate) const LEXER_STATES: usize = 60_000;
/// States of each automaton that finds the group in an opener of `until`.
pub(crate) const GROUP_STATES: usize = 1250;

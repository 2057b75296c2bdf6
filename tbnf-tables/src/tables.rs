//! All the tables of one grammar.

use alloc::borrow::Cow;

use crate::context::{Indentation, Insertion, SidePattern};
use crate::entries::{Action, Encoding, StateId, Target};
use crate::forks::Forks;
use crate::guide::Guide;
use crate::ids::{Array, NonterminalId, PatternId, Run, TerminalId, Text};
use crate::keywords::{keyword_key, keyword_order};
use crate::lexicon::{Lexeme, Lexicon, Pattern, Terminal};
use crate::moves::Moves;
use crate::plans::{Mark, Part, Piece, Plan, Reduction, Shape, Step};

/// A rule's display name, which error messages show in place of the tokens that can begin it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Phrase {
    /// Such as "an expression".
    pub name: Text,
    /// In [`Tables::numbers`]: the terminals that can begin the rule.
    pub first: Run,
    /// In [`Tables::numbers`], sorted: the states in which the rule can begin.
    pub states: Run,
    /// The name is from `%name`. A rule's own name stands only in a list that would be too long.
    pub is_chosen: bool,
}

/// Everything the runtime knows of a grammar.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tables {
    /// The action and goto tables.
    pub moves: Moves,
    /// How their entries are encoded.
    pub encoding: Encoding,
    /// The entries that need more lookahead.
    pub forks: Forks,
    /// The first state of each entry point.
    pub starts: Array<StateId>,
    /// Productions that differ in nothing the driver sees share one record.
    pub reductions: Array<Reduction>,
    /// What reductions do beyond the state stack.
    pub plans: Array<Plan>,
    /// Pool for [`Build::Parts`](crate::Build::Parts).
    pub parts: Array<Part>,
    /// Pool for [`Build::Steps`](crate::Build::Steps).
    pub steps: Array<Step>,
    /// Pool for [`Plan::marks`].
    pub marks: Array<Mark>,
    /// How many registers the steps use.
    pub registers: u16,
    /// The shapes of node that rules make.
    pub shapes: Array<Shape>,
    /// How many node names there are.
    pub kinds: u16,
    /// By kind, 1 if the tags of its children are those of fields.
    pub kinds_with_fields: Array<u8>,
    /// By tag.
    pub field_names: Array<Text>,
    /// Pool for [`Shape::emit`].
    pub pieces: Array<Piece>,
    /// Names and properties of the terminals.
    pub terminals: Array<Terminal>,
    /// What the lexer does with each match.
    pub lexicon: Lexicon,
    /// The patterns that are soft, or that look at the text after them.
    pub side_patterns: Array<SidePattern>,
    /// How lines make tokens.
    pub indentation: Option<Indentation>,
    /// The terminals that can be inserted, in the order in which they are tried. The eager ones are last.
    pub insertions: Array<Insertion>,
    /// The rules of `%insert … after`, which do not depend on the parser.
    pub after_rules: Array<Insertion>,
    /// By terminal, a bit for each of those that lists it after `after`. Empty if there is none.
    pub after_masks: Array<u32>,
    /// What recovery knows of the terminals and the states.
    pub guide: Guide,
    /// Display names of rules.
    pub phrases: Array<Phrase>,
    /// Pool for [`Phrase`] and [`Follower`](crate::Follower).
    pub numbers: Array<u32>,
    /// Pool for [`Text`].
    pub text: Cow<'static, str>,
    /// Resolved conflicts could make the parser reduce for ever, so each lookahead must be checked
    /// before any reduction is made for it.
    pub can_loop: bool,
    /// Some plan has a [`Mark::Reclassify`].
    pub reclassifies: bool,
}

impl Tables {
    /// Whether `terminal` only stands for the absence of a line break or of a space.
    pub fn is_invisible(&self, terminal: TerminalId) -> bool {
        self.insertions
            .iter()
            .any(|insertion| insertion.terminal == terminal && insertion.stands_for != 0)
    }

    /// Whether `%indent` makes the tokens of `terminal`.
    #[inline(always)]
    pub fn is_layout(&self, terminal: TerminalId) -> bool {
        self.indentation.as_ref().is_some_and(|rules| rules.makes(terminal))
    }

    /// Whether tokens can come between those of the text, whatever the parser does.
    #[inline(always)]
    pub fn adds_tokens(&self) -> bool {
        self.indentation.is_some() || !self.after_masks.is_empty()
    }

    /// The literal or keyword that is spelt `text`.
    pub fn literal(&self, text: &str) -> Option<TerminalId> {
        let is_spelt = |id: &TerminalId| {
            let spelling = self.str(self.terminals[id.index()].spelling);
            spelling == text || self.lexicon.ignore_case && spelling.eq_ignore_ascii_case(text)
        };
        // Under `%external` all literals are hashed, and there is no mode.
        let unhashed = || {
            self.input_terminals().filter(|_| !self.lexicon.mode_names.is_empty()).find(is_spelt)
        };
        self.keyword(text.as_bytes(), text.len()).or_else(unhashed).filter(|_| !text.is_empty())
    }

    /// The string that `text` stands for.
    #[inline(always)]
    pub fn str(&self, text: Text) -> &str {
        &self.text[text.0 as usize..text.1 as usize]
    }

    /// How messages name `terminal`.
    pub fn terminal_name(&self, terminal: TerminalId) -> &str {
        self.str(self.terminals[terminal.index()].name)
    }

    /// What to do with the lookahead `terminal` in `state`.
    #[inline(always)]
    pub fn action(&self, state: StateId, terminal: TerminalId) -> Action {
        self.encoding.action(self.moves.action(state, terminal))
    }

    /// Where `symbol` leads from `state`.
    #[inline(always)]
    pub fn goto(&self, state: StateId, symbol: NonterminalId) -> Target {
        self.encoding.target(self.moves.goto(state, symbol))
    }

    /// The size in bytes of the arrays that recognition needs: actions, gotos and reductions.
    pub fn parser_bytes(&self) -> usize {
        self.moves.bytes()
            + size_of_val(&*self.reductions)
            + size_of_val(&*self.forks.runs)
            + size_of_val(&*self.forks.entries)
    }

    /// The grammar's own terminals, followed by the end of the input.
    pub fn input_terminals(&self) -> impl Iterator<Item = TerminalId> + use<> {
        let own = TerminalId::RESERVED as u16..self.terminals.len() as u16;
        own.map(TerminalId).chain([TerminalId::END])
    }

    /// The keyword that the first `len` bytes of `text` spell.
    #[inline(always)]
    pub fn keyword(&self, text: &[u8], len: usize) -> Option<TerminalId> {
        let (keywords, ignore_case) = (&self.lexicon.keywords, self.lexicon.ignore_case);
        let key = keyword_key(text, len, ignore_case);
        let slot = Some(keywords.slot(key)).filter(|slot| slot.key == key)?;
        let all = &keywords.terminals[usize::from(slot.spellings.0)..usize::from(slot.spellings.1)];
        let order = |id: &TerminalId| {
            let spelling = self.str(self.terminals[id.index()].spelling);
            keyword_order(spelling.as_bytes(), &text[..len], ignore_case)
        };
        all.binary_search_by(order).ok().map(|index| all[index])
    }

    /// The pattern with this id: its terminal, and what remains to be done with a match.
    #[inline(always)]
    pub fn pattern(&self, id: PatternId) -> Pattern {
        match id.index().checked_sub(self.terminals.len()) {
            None => Pattern { terminal: TerminalId(id.0), lexeme: Lexeme::Plain, change: None },
            Some(index) => self.lexicon.patterns[index],
        }
    }
}

//! Runs a compiled grammar with no generated code.

use tbnf_tables::{Match, ModeId, PatternId, Reductions, Syntax, Tables};

use crate::compiled::Compiled;
use crate::lexer::{self, Dfa, DfaState};

/// The tables that the macro would write, with a table-driven lexer in place of logos.
#[derive(Debug)]
pub struct Interpreter {
    tables: Tables,
    modes: Vec<Mode>,
}

#[derive(Debug)]
struct Mode {
    dfa: Dfa,
    /// The pattern id of each of the automaton's rules.
    patterns: Vec<PatternId>,
}

impl Interpreter {
    /// Returns `None` for a grammar with `%external`.
    pub fn new(compiled: &Compiled) -> Option<Self> {
        let mode = |lexer::Mode { rules, .. }: &lexer::Mode| {
            let dfa = Dfa::new(rules.iter().map(|rule| &*rule.regex))?;
            Some(Mode { dfa, patterns: rules.iter().map(|rule| rule.pattern).collect() })
        };
        let modes: Vec<_> = compiled.lexer.modes.iter().map(mode).collect::<Option<_>>()?;
        (!modes.is_empty()).then(|| Interpreter { tables: compiled.tables.clone(), modes })
    }
}

impl Reductions for Interpreter {}

impl Syntax for Interpreter {
    #[inline]
    fn tables(&self) -> &Tables {
        &self.tables
    }

    fn scan(&self, mode: ModeId, source: &[u8], at: usize) -> Option<Match> {
        let Mode { dfa, patterns } = &self.modes[mode.index()];
        let (rule, len) = dfa.longest(&source[at..])?;
        Some(Match { pattern: patterns[rule], end: at + len })
    }

    fn reads_on(&self, mode: ModeId, text: &[u8]) -> bool {
        let dfa = &self.modes[mode.index()].dfa;
        let step = |state, byte| Some(dfa.step(state, byte)).filter(|&next| next != DfaState::DEAD);
        let last = text.iter().copied().try_fold(DfaState::START, step);
        last.is_some_and(|last| (0..=u8::MAX).any(|byte| step(last, byte).is_some()))
    }
}

//! The closer of a token that is written `opener until "closer"`.

use alloc::borrow::Cow;
use alloc::vec::Vec;

use crate::ids::{ModeId, Text};
use crate::scanner::WalkTables;

/// What ends a token whose pattern matches only its opener.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Until {
    /// As it is written: `$1` is the text of the opener's group, and `$$` a dollar.
    pub closer: Text,
    /// What finds that group in an opener. In this order they match the part before the group, the
    /// rest backwards, the group, and the part after it backwards.
    pub group: Option<[OpenerPart; 4]>,
}

/// An automaton for a part of an opener.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OpenerPart {
    /// In the walk tables, where these come after those of the side patterns.
    pub automaton: ModeId,
    /// It matches the empty string.
    pub can_be_empty: bool,
}

impl OpenerPart {
    /// For each length from 0 on, whether it matches so many of `bytes`.
    fn ends<'a>(self, tables: &WalkTables, mut bytes: impl Iterator<Item = &'a u8>) -> Vec<bool> {
        let first = bytes.next().and_then(|&byte| tables.first_state(self.automaton, byte));
        let states = core::iter::successors(first, |&state| tables.next_state(state, bytes.next()));
        let matches = states.map(|state| tables.states[usize::from(state.0)].pattern.is_some());
        [self.can_be_empty].into_iter().chain(matches).collect()
    }
}

impl Until {
    /// The closer for a token that begins with this `opener`. `written` is the text of [`Until::closer`].
    pub fn closer_for<'t>(
        self,
        written: &'t str,
        walk_tables: &WalkTables,
        opener: &str,
    ) -> Cow<'t, str> {
        if !written.contains('$') {
            return written.into();
        }
        // The longest front of `text` that leaves a match for the part behind it.
        let split = |text: &str, front: OpenerPart, back: OpenerPart| {
            let backs = back.ends(walk_tables, text.as_bytes().iter().rev());
            let fronts = front.ends(walk_tables, text.as_bytes().iter());
            let fits = |&len: &usize| fronts[len] && backs.get(text.len() - len) == Some(&true);
            (0..fronts.len()).rfind(fits).unwrap_or(0)
        };
        let group = self.group.map_or("", |[before, rest, group, after]| {
            let text = &opener[split(opener, before, rest)..];
            &text[..split(text, group, after)]
        });
        let pieces: Vec<_> = written.split("$$").map(|piece| piece.replace("$1", group)).collect();
        pieces.join("$").into()
    }
}

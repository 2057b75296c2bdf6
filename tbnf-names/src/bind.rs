//! Gives each use its definition.
//!
//! The definitions of one name form a chain, with the innermost first. Nothing is done when a scope
//! ends: a look-up drops the definitions whose scopes are not around it, each once.

use alloc::vec::Vec;
use core::hash::{Hash, Hasher};

use hashbrown::HashMap;
use tbnf_runtime::tables::{NameRole, PREFIX_BYTES, word_prefix};

use crate::found::{Found, NameId, ScopeId};

/// A name in a name space.
#[derive(Clone, Copy)]
pub(crate) struct Key<'t> {
    text: &'t str,
    /// Its first bytes, which are all of most names.
    prefix: u64,
    space: u32,
    ignores_case: bool,
}

impl<'t> Key<'t> {
    #[inline(always)]
    pub(crate) fn of(found: &Found<'t>, id: NameId) -> Self {
        let (rule, text, ignores_case) = (found.rule(id), found.text(id), found.ignores_case);
        let onward = if rule.implicit.is_some() {
            text
        } else {
            &found.source[found[id].span.start as usize..]
        };
        let mut prefix = word_prefix(onward.as_bytes(), text.len());
        if ignores_case {
            prefix = u64::from_le_bytes(prefix.to_le_bytes().map(|byte| byte.to_ascii_lowercase()));
        }
        Key { text, prefix, space: rule.space, ignores_case }
    }
}

impl Hash for Key<'_> {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.prefix);
        match self.text.as_bytes().get(PREFIX_BYTES..) {
            None | Some([]) => {}
            Some(rest) if self.ignores_case => {
                rest.iter().for_each(|byte| state.write_u8(byte.to_ascii_lowercase()))
            }
            Some(rest) => state.write(rest),
        }
    }
}

impl PartialEq for Key<'_> {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        (self.prefix, self.space, self.text.len()) == (other.prefix, other.space, other.text.len())
            && (self.text.len() <= PREFIX_BYTES
                || self.text == other.text
                || self.ignores_case && self.text.eq_ignore_ascii_case(other.text))
    }
}

impl Eq for Key<'_> {}

/// A definition in the chain of its name.
#[derive(Clone, Copy)]
struct Link {
    id: NameId,
    scope: ScopeId,
    /// The definition that it hides, in [`Binder::links`].
    hidden: Option<u32>,
}

struct Binder<'f, 't> {
    found: &'f mut Found<'t>,
    /// The innermost link of each name.
    chains: HashMap<Key<'t>, Option<u32>>,
    links: Vec<Link>,
    /// The definitions whose nodes have not ended. The next to end is the last.
    waiting: Vec<NameId>,
    /// The definitions of a name that their scope had already.
    twins: Vec<NameId>,
}

pub(crate) fn bind(found: &mut Found<'_>) {
    let mut hoisted = core::mem::take(&mut found.hoisted);
    // Of two with one name, the first is bound last, and so wins.
    hoisted.sort_by_key(|&id| (found[id].scope, !id.0));
    let mut hoisted = hoisted.into_iter().peekable();
    let (chains, links, waiting, twins) = Default::default();
    let mut binder = Binder { found, chains, links, waiting, twins };
    for id in binder.found.ids() {
        let own = binder.found[id];
        binder.reveal(own.span.start);
        while let Some(next) = hoisted.next_if(|&next| binder.found[next].scope <= own.site) {
            binder.define(next, binder.found[next].scope);
        }
        match binder.found.rule(id).role {
            NameRole::AfterNode => binder.waiting.push(id),
            NameRole::Onward => binder.define(id, own.site),
            NameRole::Throughout => {}
            NameRole::Refers | NameRole::Requires => binder.refer(id),
        }
    }
    binder.reveal(u32::MAX);
    link(binder.found, &binder.twins);
}

impl Binder<'_, '_> {
    /// Binds the waiting definitions whose nodes end by the offset `at`.
    #[inline(always)]
    fn reveal(&mut self, at: u32) {
        while let Some(&last) = self.waiting.last()
            && let end = self.found[last].visible_from
            && end <= at
        {
            let key = |id: &NameId| (self.found[*id].visible_from, self.found[*id].scope);
            let alike = self.waiting.iter().rev().take_while(|id| key(id) == key(&last));
            let first = self.waiting.len() - alike.count();
            for index in first..self.waiting.len() {
                self.define(self.waiting[index], self.found[last].scope);
            }
            self.waiting.truncate(first);
        }
    }

    /// The scopes that are not around `site` have ended.
    fn define(&mut self, id: NameId, site: ScopeId) {
        let (found, links) = (&mut *self.found, &mut self.links);
        let scope = found[id].scope;
        let chain = self.chains.entry(Key::of(found, id)).or_default();
        drop_ended(found, links, chain, site);
        // A node that is a scope can define a name in the one around it.
        let (mut inner, mut hidden) = (None, *chain);
        while let Some(next) = hidden.filter(|&next| links[next as usize].scope > scope) {
            (inner, hidden) = (Some(next), links[next as usize].hidden);
        }
        let twin = hidden.map(|next| links[next as usize]).filter(|link| link.scope == scope);
        found[id].target = twin.map_or(id, |twin| found[twin.id].target);
        self.twins.extend(twin.map(|_| id));
        let own = Some(links.len() as u32);
        links.push(Link { id, scope, hidden });
        *inner.map_or(chain, |inner| &mut links[inner as usize].hidden) = own;
    }

    /// A use with several `%refer`s takes the first of their spaces that has the name.
    #[inline]
    fn refer(&mut self, id: NameId) {
        let found = &mut *self.found;
        let (own, key, rules) = (found[id], Key::of(found, id), &found.naming.rules);
        for index in own.rule..=own.rule + found.rule(id).fallbacks {
            let rule = &rules[index as usize];
            if let Some(chain) = self.chains.get_mut(&Key { space: rule.space, ..key })
                && let Some(definition) = drop_ended(found, &self.links, chain, own.site)
            {
                (found[id].target, found[id].rule) = (definition, index);
                return;
            }
        }
    }
}

/// Returns the innermost definition that is left.
#[inline]
fn drop_ended(
    found: &Found<'_>,
    links: &[Link],
    chain: &mut Option<u32>,
    site: ScopeId,
) -> Option<NameId> {
    loop {
        let link = links[(*chain)? as usize];
        if found.encloses(link.scope, site) {
            return Some(link.id);
        }
        *chain = link.hidden;
    }
}

/// Points each definition to the first of its `twins` in the text, and chains its uses.
fn link(found: &mut Found<'_>, twins: &[NameId]) {
    // Twins have one target, the first that was bound. Its own target becomes the first in the text.
    for &id in twins {
        let bound_first = found[id].target;
        found[bound_first].target = found[bound_first].target.min(id);
    }
    for &id in twins {
        found[id].target = found[found[id].target].target;
    }
    for id in found.ids().rev() {
        if let Some(definition) = found[id].target.some().filter(|_| !found.rule(id).defines()) {
            found[id].next = core::mem::replace(&mut found[definition].next, id);
        }
    }
}

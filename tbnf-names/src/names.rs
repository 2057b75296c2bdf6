//! What users see of resolved names.

use alloc::vec::Vec;
use core::fmt;
use core::hash::{Hash, Hasher};
use core::marker::PhantomData;
use core::ops::Range;

use hashbrown::HashMap;
use tbnf_runtime::tables::{NameRule, Naming};
use tbnf_runtime::{Node, Plain, RawRef, RawTree, Region};

use crate::bind::{Key, bind};
use crate::collect::collect;
use crate::found::{Found, NameId, ScopeId};

/// The definitions and the uses of the names in one tree, as `tree.names()` returns them. `K` is the
/// grammar's `Kind`. Each iterator is in the order of the text.
///
/// # Example
///
/// ```
/// tbnf::tbnf! {
///     mod lets {
///         %define let.name;
///         %refer variable;
///         Goal -> Let*;
///         Let  -> let name=<id> '=' Exp* ';'  +> let;
///         Exp  -> <id>                        +> variable(1);
///     }
/// }
///
/// let tree = lets::parse("let a = ; let b = a b a;")?;
/// let names = tree.names();
/// let a = names.definitions().next().unwrap();
/// assert_eq!(a.uses().map(|name| name.span()).collect::<Vec<_>>(), [18..19, 22..23]);
/// assert_eq!(names.undefined().map(|name| name.text()).collect::<Vec<_>>(), ["b"]);
/// # Ok::<(), tbnf::ParseError>(())
/// ```
#[derive(Clone)]
pub struct Names<'t, K> {
    tree: &'t RawTree<'t, 't>,
    typed: Option<&'t RawTree<'static, 't>>,
    found: Found<'t>,
    kind: PhantomData<K>,
}

/// One definition or use of a name. It is a place for a `Diagnostic` or an edit, and a key for a map.
pub struct Name<'n, 't, K> {
    names: &'n Names<'t, K>,
    id: NameId,
}

impl<'t, K> Names<'t, K> {
    #[doc(hidden)]
    pub fn of(tree: &'t RawTree<'static, 't>, naming: &'t Naming) -> Self {
        Names { typed: Some(tree), ..Names::untyped(tree, naming) }
    }

    /// For a grammar that has no generated code, and so no `Node`s.
    #[doc(hidden)]
    pub fn untyped(tree: &'t RawTree<'t, 't>, naming: &'t Naming) -> Self {
        let mut found = collect(tree, naming);
        bind(&mut found);
        Names { tree, typed: None, found, kind: PhantomData }
    }

    fn name(&self, id: NameId) -> Name<'_, 't, K> {
        Name { names: self, id }
    }

    #[doc(hidden)]
    pub fn all(&self) -> impl DoubleEndedIterator<Item = Name<'_, 't, K>> + Clone {
        self.found.ids().map(|id| self.name(id))
    }

    /// Every definition.
    pub fn definitions(&self) -> impl DoubleEndedIterator<Item = Name<'_, 't, K>> + Clone {
        self.all().filter(|name| name.is_definition())
    }

    /// Every use.
    pub fn uses(&self) -> impl DoubleEndedIterator<Item = Name<'_, 't, K>> + Clone {
        self.all().filter(|name| !name.is_definition())
    }

    /// The uses that have no definition.
    pub fn undefined(&self) -> impl DoubleEndedIterator<Item = Name<'_, 't, K>> + Clone {
        self.all().filter(|name| name.definition().is_none())
    }

    /// Each definition of a name that its scope has already, with the first definition of that name.
    pub fn duplicates(&self) -> impl Iterator<Item = (Name<'_, 't, K>, Name<'_, 't, K>)> + Clone {
        let pairs = self.definitions().map(|name| (name, self.name(self.found[name.id].target)));
        pairs.filter(|(again, first)| again != first)
    }

    /// The definitions of the outermost scope, which another file's undefined names may mean.
    pub fn outermost(&self) -> impl DoubleEndedIterator<Item = Name<'_, 't, K>> + Clone {
        self.definitions().filter(|name| self.found[name.id].scope == ScopeId::default())
    }

    /// The first name that is written in `place`, such as a token, a node or a range. An empty range
    /// finds the name that it lies in or touches.
    pub fn at<Sort>(&self, place: impl Region<Sort>) -> Option<Name<'_, 't, K>> {
        let (place, all) = (place.range(), &self.found.occurrences);
        let reach = usize::from(place.is_empty());
        let first = all.partition_point(|own| own.span.end as usize + reach <= place.start);
        let later = (first..all.len()).map(|index| self.name(NameId(index as u32)));
        later
            .take_while(|name| name.span().start < place.end.saturating_add(reach))
            .find(|name| name.rule().implicit.is_none())
    }
}

impl<'n, 't, K> Name<'n, 't, K> {
    /// The name as it is written here, or as `%define … as` gives it.
    pub fn text(self) -> &'t str {
        self.names.found.text(self.id)
    }

    /// Its byte range in the source.
    pub fn span(self) -> Range<usize> {
        self.names.found[self.id].span.range()
    }

    /// Its name space, which is `""` unless the directive has `in`.
    pub fn space(self) -> &'t str {
        let found = &self.names.found;
        &found.naming.words[found.rule(self.id).space as usize]
    }

    /// The node that the directive lists: for `%define let.name`, the `let`.
    pub fn node(self) -> Node<'t, K> {
        tbnf_runtime::required(self.names.typed).at(self.names.found[self.id].node).typed()
    }

    /// Whether it is a definition, and not a use.
    pub fn is_definition(self) -> bool {
        self.names.found.rule(self.id).defines()
    }

    /// The definition of a use, if it has one. A definition returns itself.
    pub fn definition(self) -> Option<Self> {
        let id = if self.is_definition() { self.id } else { self.names.found[self.id].target };
        Some(self.names.name(id.some()?))
    }

    /// The uses of its definition.
    pub fn uses(self) -> impl Iterator<Item = Self> + Clone {
        let next = |name: &Self| Some(name.names.name(name.names.found[name.id].next.some()?));
        core::iter::successors(self.definition(), next).skip(1)
    }

    #[doc(hidden)]
    pub fn raw_node(self) -> RawRef<'t, 't> {
        self.names.tree.at(self.names.found[self.id].node)
    }

    /// What its directive says.
    #[doc(hidden)]
    pub fn rule(self) -> &'t NameRule {
        self.names.found.rule(self.id)
    }

    /// The definitions that this use would mean if it had their text.
    #[doc(hidden)]
    pub fn candidates(self) -> Vec<Self> {
        let (found, own) = (&self.names.found, self.names.found[self.id]);
        let rules = &found.naming.rules;
        let leads_on = |rule: &&NameRule| rule.fallbacks > 0;
        let before = rules[..own.rule as usize].iter().rev().take_while(leads_on).count();
        let tried =
            &rules[own.rule as usize - before..=(own.rule + self.rule().fallbacks) as usize];
        let mut visible = Vec::from_iter(self.names.definitions().filter(|name| {
            found.encloses(found[name.id].scope, own.site)
                && found[name.id].visible_from <= own.span.start
                && tried.iter().any(|rule| rule.space == name.rule().space)
        }));
        visible.sort_by_key(|name| (found[name.id].scope, found[name.id].visible_from));
        let innermost: HashMap<_, _> =
            visible.iter().map(|name| (Key::of(found, name.id), name.id)).collect();
        visible.retain(|name| innermost[&Key::of(found, name.id)] == name.id);
        visible
    }
}

impl<K> Region<Plain> for Name<'_, '_, K> {
    fn range(self) -> Range<usize> {
        self.span()
    }
}

impl<K> Region<Plain> for &Name<'_, '_, K> {
    fn range(self) -> Range<usize> {
        self.span()
    }
}

impl<K> Clone for Name<'_, '_, K> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<K> Copy for Name<'_, '_, K> {}

/// Names are equal if they are the same definition or use in the same tree.
impl<K> PartialEq for Name<'_, '_, K> {
    fn eq(&self, other: &Self) -> bool {
        core::ptr::eq(self.names.tree, other.names.tree) && self.id == other.id
    }
}

impl<K> Eq for Name<'_, '_, K> {}

impl<K> Hash for Name<'_, '_, K> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.id.hash(state);
    }
}

impl<K> fmt::Display for Name<'_, '_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.text())
    }
}

impl<K> fmt::Debug for Name<'_, '_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} at {:?}", self.text(), self.span())
    }
}

impl<K> fmt::Debug for Names<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.all().map(|name| (name, name.definition()))).finish()
    }
}

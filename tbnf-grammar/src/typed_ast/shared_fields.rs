//! The fields that all variants of an enum have.

use super::sources::MOST_SHOWN;
use crate::interface::{ChoiceId, Element, Field, Interface, KindSet};

/// An enum has these methods already, as a `Node` or from a trait, and a field must not change what a
/// call of one means.
const TAKEN: &str = "borrow borrow_mut cast children clone clone_from clone_into comments_after \
    comments_before deref eq error fmt hash id into is_inserted kind label ne parent range span \
    symbol text to_owned tokens try_into type_id value value_token visit walk";

impl Interface {
    /// The fields that each kind of a set has, with types that fit them all.
    pub fn shared_fields(&self, KindSet { kinds, .. }: &KindSet) -> Vec<Field> {
        let set = |field: &Field| Some(&self.terminal_sets[field.terminals?.index()].terminals);
        let joined = |first: &Field| {
            let mut all = first.clone();
            let mut elements = Vec::new();
            for kind in kinds {
                let own =
                    self.kinds[kind.index()].fields.iter().find(|own| own.tag == first.tag)?;
                all.count = all.count.or(own.count);
                all.terminals = all.terminals.filter(|_| set(first) == set(own));
                all.sources.extend(
                    own.sources
                        .first()
                        .filter(|_| !elements.is_empty() && all.sources.len() < MOST_SHOWN)
                        .cloned(),
                );
                elements.push(own.element);
            }
            Some(Field { element: self.common_type(&elements)?, ..all })
        };
        let is_free = |field: &&Field| !TAKEN.split(' ').any(|taken| taken == field.name);
        self.kinds[kinds[0].index()].fields.iter().filter(is_free).filter_map(joined).collect()
    }

    /// The narrowest type that holds each of `elements`.
    fn common_type(&self, elements: &[Element]) -> Option<Element> {
        if elements.iter().all(|element| *element == elements[0]) {
            return Some(elements[0]);
        } else if elements.contains(&Element::Token) {
            return None;
        }
        let holds_all = |choice: &usize| {
            let mut kinds = elements.iter().flat_map(|element| self.kinds_of(element));
            kinds.all(|kind| self.choices[*choice].kinds.binary_search(kind).is_ok())
        };
        let wide = (0..self.choices.len()).filter(holds_all);
        let narrowest = wide.min_by_key(|&choice| self.choices[choice].kinds.len());
        Some(narrowest.map_or(Element::Any, |choice| Element::KindSet(ChoiceId::at(choice))))
    }
}

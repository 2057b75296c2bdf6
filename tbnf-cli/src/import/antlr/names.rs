//! Makes ANTLR's names fit TBNF's and Rust's.

use std::collections::{HashMap, HashSet};

use tbnf_grammar::unique;

/// TBNF's names are ASCII.
pub(super) fn ascii(name: &str) -> String {
    let spell = |c: char| match c.is_ascii_alphanumeric() || c == '_' {
        true => c.to_string(),
        false => format!("U{:04X}", u32::from(c)),
    };
    name.chars().map(spell).collect()
}

/// Names of one kind. Of two that would be the same in Rust, the later gets a number.
pub(super) struct Names {
    in_rust: fn(&str) -> String,
    given: HashMap<String, String>,
    taken: HashSet<String>,
}

impl Names {
    pub(super) fn new(in_rust: fn(&str) -> String) -> Self {
        Names { in_rust, given: HashMap::new(), taken: HashSet::new() }
    }

    /// The same for each use of one name.
    pub(super) fn of(&mut self, name: &str) -> String {
        if !self.given.contains_key(name) {
            let fresh = self.fresh(name);
            self.given.insert(name.to_owned(), fresh);
        }
        self.given[name].clone()
    }

    pub(super) fn fresh(&mut self, name: &str) -> String {
        let name = unique(&ascii(name), |name| self.taken.contains(&(self.in_rust)(name)));
        self.taken.insert((self.in_rust)(&name));
        name
    }
}

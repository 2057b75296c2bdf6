//! The result of compiling a grammar.

use tbnf_tables::{Naming, Tables};

use crate::actions::Actions;
use crate::interface::{EntryPoint, Interface, Named};
use crate::lexer::Rule;
use crate::namespace::Namespace;
use crate::resolve::{Grammar, TerminalKind};
use crate::shapes::Nodes;
use crate::support::names::snake_case;
use crate::typed_ast::Types;

/// A grammar ready for the runtime.
pub struct Compiled {
    /// The tables that the runtime parses with.
    pub tables: Tables,
    /// For each lexer mode, its patterns; the earlier wins a tie. Empty under `%external`.
    /// A mode with `None` is too large to become code, and is whole in the walk tables.
    pub lexer_modes: Vec<Option<Vec<Rule>>>,
    /// The declared names, if there are any.
    pub naming: Option<Naming>,
    /// The table for printing, if the options ask for it.
    pub printing: Option<tbnf_tables::Printing>,
    pub(crate) interface: Interface,
    #[cfg(feature = "tools")]
    pub(crate) grammar: Grammar,
    #[cfg(feature = "tools")]
    pub(crate) lexer: crate::lexer::Lexer,
    #[cfg(feature = "tools")]
    pub(crate) automaton: crate::automaton::Automaton,
}

impl Compiled {
    /// The Rust items to generate.
    pub fn interface(&self) -> &Interface {
        &self.interface
    }
}

/// Puts together the parts that the stages have made.
pub(crate) fn interface(
    grammar: &Grammar,
    nodes: Nodes,
    types: Types,
    actions: Actions,
) -> Interface {
    let (mut taken, mut entry_points) = (Namespace::default(), Vec::new());
    for (&start, root) in grammar.starts.iter().zip(types.roots) {
        let name = &grammar.rules[start.index()].name;
        let mut named = Named::new(snake_case(&name.text), &name.text, name.span);
        taken.take(&mut named, "_");
        entry_points.push(EntryPoint { named, root, output: actions.types.of_rule(start) });
    }
    Interface {
        kinds: types.kinds,
        choices: types.choices,
        terminal_sets: types.terminal_sets,
        terminals: terminal_names(grammar),
        entry_points,
        value_types: actions.types.names,
        methods: actions.methods,
        calls: actions.calls,
        token_actions: actions.token_actions,
        node_actions: nodes.node_actions,
    }
}

/// The variants of `Terminal`. Where names clash, a class keeps its name and the other gets a
/// suffix.
fn terminal_names(grammar: &Grammar) -> Vec<Named> {
    let mut all: Vec<_> =
        grammar.own_terminals().map(|(_, terminal)| terminal.rust_name()).collect();
    let mut taken = Namespace::default();
    for (kind, suffix) in [
        (TerminalKind::Class, "Class"),
        (TerminalKind::Semantic, "Name"),
        (TerminalKind::Literal, "Keyword"),
    ] {
        for ((_, terminal), named) in grammar.own_terminals().zip(&mut all) {
            if terminal.kind == kind {
                taken.take(named, suffix);
            }
        }
    }
    all
}

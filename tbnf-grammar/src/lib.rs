//! The grammar compiler of tbnf, shared by its macro and its command.
//! Depend on `tbnf`; this crate makes no promise of stability.
//!
//! Data moves one way, through a module for each stage. Most return a type of their own, which later
//! stages only read. `expand` changes the syntax in place, and `shapes` adds to the `Grammar`. A stage
//! reports its errors and continues with a placeholder, so that
//! one run finds every mistake. docs/architecture.md has a glossary.
//!
//! | Stage | Returns | May assume |
//! |---|---|---|
//! | `notation`, `lgr` | The syntax, `File` | Nothing |
//! | `expand` | The syntax, with no parameters | The syntax has no error |
//! | `resolve` | A `Grammar` of numbered rules and terminals | The same |
//! | `validate` | The `Lengths` of the rules | Each symbol is a rule or a terminal; their numbers are within the limits |
//! | `lexer` | Patterns and keywords, `Lexer` | The same |
//! | `shapes` | What each alternative does to the tree, `Shaped` | The same |
//! | `typed_ast` | Fields and enums, `TypedAst` | Each start rule yields one node |
//! | `naming` | The table of declared names, `Naming` | Each kind has its fields |
//! | `build_steps` | Programs for the tree builder, `BuildSteps` | Each child has its field |
//! | `actions` | Value types and method signatures, `Actions` | The start rules are final |
//! | `bnf` | Plain productions, `Bnf` | Every name is defined, and every rule can end |
//! | `automaton` | LR(1) states, `Automaton` | The same. `flatten` runs these two again if lists cause conflicts |
//! | `printing` | A style for each leaf, `Printable` | The same |
//! | `conflicts`, `lookahead_checks` | Only diagnostics | The same |
//! | `advice` | Edits that remove a conflict or a trap | The same. It tries each by running the `stages` above again |
//! | `pack` | The runtime's `Tables` | There is no error other than conflicts |

mod actions;
mod advice;
mod automaton;
mod bnf;
mod build_steps;
mod builtin;
mod compiled;
mod conflicts;
mod diagnostic;
mod encoding;
mod expand;
mod flatten;
mod include;
pub mod interface;
mod lexer;
mod lgr;
mod limits;
mod lookahead_checks;
mod namespace;
#[cfg(feature = "names")]
mod naming;
mod notation;
mod options;
mod pack;
#[cfg(feature = "print")]
mod printing;
mod resolve;
mod sentences;
mod shapes;
mod source;
mod stages;
mod support;
#[cfg(feature = "tools")]
mod tools;
mod typed_ast;
mod validate;

pub use compiled::Compiled;
pub use diagnostic::{Code, Diagnostic, Edit, Label, Severity, Suggestion};
pub use encoding::{Undecodable, decode};
pub use include::Reader;
pub use lexer::Rule as LexerRule;
pub use options::Options;
pub use pack::Packing;
pub use source::{FileId, LineColumn, Source, Sources, Span, real_path};
pub use support::names::{pascal_case, snake_case, unique};
#[cfg(feature = "tools")]
pub use tools::*;

use crate::diagnostic::Report;

/// The result of compiling.
pub struct Compilation {
    /// The errors and warnings, in the order of the text.
    pub diagnostics: Vec<Diagnostic>,
    /// Present if there is no error other than conflicts.
    pub compiled: Option<Compiled>,
}

impl Compilation {
    /// Whether the grammar is refused.
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error)
    }
}

/// Checks a grammar and builds its tables.
pub fn compile(sources: &Sources, options: Options) -> Compilation {
    let mut report = Report::new(options.lenient);
    let compiled = stages::check(sources, options, &mut report).and_then(|checked| {
        let is_sound = report.errors() == 0;
        let (grammar, automaton) = (&checked.shaped.grammar, &checked.automaton);
        lookahead_checks::check(grammar, automaton, &checked.lexer, &mut report);
        let explained =
            conflicts::explain(grammar, automaton, checked.file.expect, options, &mut report);
        advice::report(sources, options, &checked, explained, &mut report);
        #[cfg(feature = "tools")]
        if options.thorough && is_sound {
            tools::unusable::check(&checked, &mut report);
        }
        is_sound.then(|| checked.pack(options))
    });
    Compilation { diagnostics: report.finish(), compiled }
}

/// Whether the text follows the notation, whatever else may be wrong with it.
#[cfg(feature = "tools")]
pub fn is_well_formed(source: &Source) -> bool {
    let mut report = Report::default();
    let file = notation::parse(&source.clone().into(), FileId::MAIN, false, &mut report);
    report.errors() == 0 && !file.rules.is_empty()
}

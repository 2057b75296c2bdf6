//! The grammar of the language that is served.

use std::cell::OnceCell;
use std::path::Path;

use tbnf_grammar::{Compiled, Interpreter, Options, Severity, Source, Sources};
use tbnf_runtime::tables::{Naming, Printing, TerminalId};
use tbnf_runtime::{Engine, RawTree, Recovered, Syntax};

use crate::arguments::Dialect;
use crate::grammar::NO_LEXER;
use crate::lsp::stamps::Stamps;

/// A text that is being typed nearly always has an error, and trying a repair is slower than parsing.
const REPAIR_HORIZON: u32 = 16 << 10;

pub(super) struct Grammar {
    sources: Sources,
    options: Options,
    pub(super) parser: Interpreter,
    pub(super) naming: Option<Naming>,
    pub(super) printing: Option<Printing>,
    derivation: OnceCell<Option<Interpreter>>,
}

fn compile(sources: &Sources, options: Options) -> Result<Compiled, String> {
    let compilation = tbnf_grammar::compile(sources, options);
    let Some(error) = compilation.diagnostics.iter().find(|one| one.severity == Severity::Error)
    else {
        return compilation.compiled.ok_or_else(|| NO_LEXER.to_owned());
    };
    let source = &sources[error.span().file];
    Err(format!("{}:{}: {}", source.name, source.position(error.span().start).line, error.message))
}

pub(super) fn parse<'g, 's>(parser: &'g Interpreter, text: &'s str) -> Recovered<RawTree<'g, 's>> {
    let mut engine = Engine::default();
    engine.keep_tokens();
    engine.set_repair_horizon(REPAIR_HORIZON);
    engine.parse(parser, 0, text, usize::MAX)
}

pub(super) fn is_keyword(literal: &str) -> bool {
    literal.contains(char::is_alphabetic)
}

impl Grammar {
    /// Notes each file that it tries to read in `files`.
    pub(super) fn load(path: &Path, dialect: &Dialect, files: &mut Stamps) -> Result<Self, String> {
        let mut read = |name, path: &Path| {
            files.note(path);
            Source::read(name, path)
        };
        let mut read_named = |path: &Path| {
            let name = path.display().to_string();
            read(name.clone(), path)
                .map_err(|error| error.to_string())
                .flatten()
                .map_err(|why| format!("cannot read {name}: {why}"))
        };
        let mut sources =
            Sources::new(read_named(path)?, dialect.lexer.as_deref().map(read_named).transpose()?);
        sources.read_includes(&mut read);
        let (options, derivation) = (dialect.options(), OnceCell::new());
        // A grammar whose own tree is faulty can still be served without names.
        let compiled = compile(&sources, Options { print: true, ..options }).or_else(|why| {
            compile(&sources, Options { full_derivation: true, ..options }).map_err(|_| why)
        })?;
        let parser = Interpreter::new(&compiled).ok_or(NO_LEXER)?;
        let Compiled { naming, printing, .. } = compiled;
        Ok(Grammar { sources, options, parser, naming, printing, derivation })
    }

    /// Makes a node for every rule, so that folding and selection work whatever the grammar's tree is.
    pub(super) fn derivation(&self) -> &Interpreter {
        let options = Options { full_derivation: true, ..self.options };
        let build = || Interpreter::new(&compile(&self.sources, options).ok()?);
        self.derivation.get_or_init(build).as_ref().unwrap_or(&self.parser)
    }

    /// Empty unless it is a literal.
    pub(super) fn spelling(&self, id: TerminalId) -> &str {
        let tables = self.parser.tables();
        tables.str(tables.terminals[id.index()].spelling)
    }

    pub(super) fn keywords(&self) -> impl Iterator<Item = &str> {
        let literals = self.parser.tables().input_terminals().map(|id| self.spelling(id));
        literals.filter(|literal| is_keyword(literal))
    }

    /// Whether the grammar takes two words for the same.
    pub(super) fn are_alike(&self, first: &str, second: &str) -> bool {
        first == second
            || self.parser.tables().lexicon.ignore_case && first.eq_ignore_ascii_case(second)
    }
}

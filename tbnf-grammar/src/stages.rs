//! Runs the stages in order. `lib.rs` says what each may assume.

use tbnf_tables::Naming;

use crate::actions::{self, Actions};
use crate::automaton::Automaton;
use crate::compiled::{self, Compiled};
use crate::diagnostic::{Code, Diagnostic, Report};
use crate::lexer::{self, Lexer};
use crate::limits::TEXT_BYTES;
use crate::notation::syntax::File;
use crate::options::Options;
use crate::resolve::{self, Resolved};
use crate::shapes::{self, Shaped};
use crate::source::{FileId, Sources, Span};
use crate::typed_ast::{self, Types};
use crate::{bnf, build_steps, expand, flatten, lgr, notation, pack, validate};

/// After one of these errors no automaton is built, since its conflicts would only repeat the
/// error.
const UNSOUND: [Code; 6] = [
    Code::Limit,
    Code::Misplaced,
    Code::EndlessRule,
    Code::CyclicRule,
    Code::EmptyListItem,
    Code::DuplicateAlternative,
];

/// What the stages up to the automaton have made.
pub(crate) struct Checked {
    pub(crate) file: File,
    pub(crate) lexer: Lexer,
    pub(crate) shaped: Shaped,
    pub(crate) types: Types,
    naming: Option<Naming>,
    #[cfg(feature = "print")]
    printable: Option<crate::printing::Printable>,
    actions: Actions,
    pub(crate) automaton: Automaton,
}

pub(crate) fn check(sources: &Sources, options: Options, report: &mut Report) -> Option<Checked> {
    if let Some(file) = sources.files().find(|&file| sources[file].text().len() > TEXT_BYTES) {
        report.add(Diagnostic::limit(Span::new(file, 0..0), "bytes in a grammar file", TEXT_BYTES));
        return None;
    }
    let mut file = notation::parse(sources, FileId::MAIN, options.token_form, report);
    let lexical = sources.lexer().map_or(Vec::new(), |file| lgr::compile(sources, file, report));
    if report.errors() > 0 {
        return None;
    }
    expand::expand(&mut file, report)?;
    if options.full_derivation {
        file.ask_for_full_derivation();
    }
    let classes = lexical.iter().map(|token| token.name.text.clone()).collect();
    let mut resolved = resolve::resolve(&file, classes, report)?;
    resolved.grammar.rules.iter_mut().for_each(|rule| rule.looks_ahead |= options.lookahead);
    let lengths = validate::validate(sources, &resolved, report);
    let lexer = lexer::plan(&resolved, &file, &lexical, report);
    let Resolved { grammar, names, whole } = resolved;
    let shaped = shapes::infer(grammar, &lengths, report)?;
    let ast = typed_ast::infer(&shaped, &names, &file.enums, report)?;
    #[cfg(feature = "names")]
    let naming =
        crate::naming::check(&shaped.grammar, &names, &ast.types, &file.name_declarations, report);
    #[cfg(not(feature = "names"))]
    let naming = (file.name_declarations.first())
        .and_then(|first| report.take(Err(Diagnostic::needs_feature(first.span, "names"))));
    let steps = build_steps::write(&shaped, &ast, report);
    let actions = actions::infer(&shaped.grammar, &names, &file, report);
    if !whole || report.has_error_among(&UNSOUND) {
        return None;
    }
    // A grammar that accepts its conflicts must keep the ones that it has counted.
    let reversals_look_ahead = file.expect.is_none() && !options.lenient;
    let input = bnf::Input {
        grammar: &shaped.grammar,
        steps: &steps,
        actions: &actions,
        reversals_look_ahead,
    };
    let automaton = report.take(flatten::best_automaton(input, options.lenient))?;
    #[cfg(feature = "print")]
    let printable = (options.print || !file.format.rules.is_empty()).then(|| {
        if let Some(span) = file.external.filter(|_| options.print) {
            let error =
                Diagnostic::error(Code::Misplaced, span, "printing needs the grammar's own lexer");
            report.add(error.help("give each class a pattern, and remove `%external`"));
        }
        let brackets = pack::brackets(&shaped.grammar, &lexer, &automaton.bnf);
        let tree = (&shaped, &ast.children, &names);
        crate::printing::check(tree, (&lexer, &brackets), &file.format, options.unparses, report)
    });
    Some(Checked {
        file,
        lexer,
        shaped,
        types: ast.types,
        naming,
        #[cfg(feature = "print")]
        printable: printable.filter(|_| options.print),
        actions,
        automaton,
    })
}

impl Checked {
    pub(crate) fn pack(self, Options { packing, lenient, .. }: Options) -> Compiled {
        let Checked { lexer, shaped, types, naming, actions, automaton, .. } = self;
        #[cfg(feature = "print")]
        let is_watched = &|production: &_| {
            self.printable
                .as_ref()
                .is_some_and(|own| own.watches(&shaped, &automaton.bnf, production))
        };
        #[cfg(not(feature = "print"))]
        let is_watched = &|_: &_| false;
        let encoding = pack::Encoding { packing, is_lenient: lenient, is_watched };
        let (tables, _plans) =
            pack::pack(&shaped, &types.kinds, &actions.types, &lexer, &automaton, encoding);
        Compiled {
            tables,
            #[cfg(not(feature = "print"))]
            printing: None,
            #[cfg(feature = "print")]
            printing: self
                .printable
                .map(|own| own.table(&shaped, &types.kinds, &automaton, &_plans)),
            lexer_modes: lexer
                .modes
                .iter()
                .map(|mode| mode.is_code().then(|| mode.rules.clone()))
                .collect(),
            naming,
            interface: compiled::interface(&shaped.grammar, shaped.nodes, types, actions),
            #[cfg(feature = "tools")]
            grammar: shaped.grammar,
            #[cfg(feature = "tools")]
            lexer,
            #[cfg(feature = "tools")]
            automaton,
        }
    }
}

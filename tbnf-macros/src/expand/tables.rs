//! Writes the tables as `static` arrays.
//!
//! Their records print with `Debug` exactly as they are written in Rust, given the names that
//! `__private::tables` exports. rustc's own lexer then reads that text far faster than an
//! unoptimised macro could build the tokens one by one.

use std::fmt::{Debug, Write};

use proc_macro2::{Literal, TokenStream};
use tbnf_tables::{
    BlockTables, Comb, Forks, Guide, Indentation, Insertion, Ints, KeywordSlot, Keywords, Lexicon,
    Moves, Naming, Order, Packed, Part, Plan, Printing, Reduction, Shape, Tables, Terminal, Text,
    WalkTables,
};

#[derive(Default)]
struct Statics(String);

impl Statics {
    /// Declares an array, and returns the expression that borrows it.
    fn array<T: Debug>(&mut self, name: &str, element: &str, elements: &[T]) -> String {
        let _ = writeln!(self.0, "static {name}: [{element}; {}] = {elements:?};", elements.len());
        format!("Borrowed(&{name})")
    }

    /// Like `array`, for records that can be numerous. They are written as one byte string, which
    /// rustc reads faster than struct literals.
    fn records<T: Copy, const N: usize>(
        &mut self,
        name: &str,
        element: &str,
        records: &[T],
        to_words: fn(T) -> [u32; N],
    ) -> String {
        let mut bytes = Vec::new();
        for &record in records {
            to_words(record).iter().for_each(|word| bytes.extend_from_slice(&word.to_le_bytes()));
        }
        let (len, bytes) = (records.len(), Literal::byte_string(&bytes));
        let _ = writeln!(
            self.0,
            "#[allow(long_running_const_eval)] static {name}: [{element}; {len}] = records!({element}; {len}; {bytes});"
        );
        format!("Borrowed(&{name})")
    }

    fn numbers(&mut self, numbers: &[u32]) -> String {
        let bytes = Literal::byte_string(&Vec::from_iter(
            numbers.iter().flat_map(|number| number.to_le_bytes()),
        ));
        let _ =
            writeln!(self.0, "static NUMBERS: [u32; {}] = words_at({bytes}, 0);", numbers.len());
        "Borrowed(&NUMBERS)".to_owned()
    }

    fn bytes(&mut self, name: &str, bytes: &[u8]) -> String {
        let _ = writeln!(
            self.0,
            "static {name}: [u8; {}] = *{};",
            bytes.len(),
            Literal::byte_string(bytes)
        );
        format!("Borrowed(&{name})")
    }

    fn ints(&mut self, name: &str, ints: &Ints) -> String {
        format!("Ints {{ width: {}, bytes: {} }}", ints.width, self.bytes(name, &ints.bytes))
    }

    fn comb(&mut self, name: &str, Comb { bases, checks, values }: &Comb) -> String {
        let [bases, checks, values] = [("BASES", bases), ("CHECKS", checks), ("VALUES", values)]
            .map(|(part, ints)| self.ints(&format!("{name}_{part}"), ints));
        format!("Comb {{ bases: {bases}, checks: {checks}, values: {values} }}")
    }

    fn moves(&mut self, moves: &Moves) -> String {
        match moves {
            Moves::Dense { cells, terminals, alignment } => format!(
                "Moves::Dense {{ cells: {}, terminals: {terminals}, alignment: {alignment} }}",
                self.ints("CELLS", cells)
            ),
            Moves::Packed(Packed {
                usual,
                mask_starts,
                masks,
                actions,
                default_actions,
                gotos,
                default_gotos,
            }) => format!(
                "Moves::Packed(Packed {{ usual: {}, mask_starts: {}, masks: {}, actions: {}, default_actions: {}, gotos: {}, default_gotos: {} }})",
                self.ints("USUAL", usual),
                self.ints("MASK_STARTS", mask_starts),
                self.bytes("MASKS", masks),
                self.comb("ACTION", actions),
                self.ints("DEFAULT_ACTIONS", default_actions),
                self.comb("GOTO", gotos),
                self.ints("DEFAULT_GOTOS", default_gotos),
            ),
        }
    }

    fn forks(
        &mut self,
        Forks { runs, entries, rule_names, settles_ties, order }: &Forks,
    ) -> String {
        format!(
            "Forks {{ runs: {}, entries: {}, rule_names: {}, settles_ties: {settles_ties}, order: {} }}",
            self.array("FORKS", "Run", runs),
            self.array("FORK_ENTRIES", "TableEntry", entries),
            self.array("RULE_NAMES", "Text", rule_names),
            order.as_ref().map_or("None".to_owned(), |order| self.order(order)),
        )
    }

    fn order(&mut self, Order { starts, ranks, recursion, list_ends }: &Order) -> String {
        format!(
            "Some(Order {{ starts: {}, ranks: {}, recursion: {}, list_ends: {} }})",
            self.ints("RANK_STARTS", starts),
            self.ints("RANKS", ranks),
            self.bytes("RECURSION", recursion),
            self.array("LIST_ENDS", "[StateId; 2]", list_ends),
        )
    }

    fn guide(&mut self, Guide { roles, brackets, finishers }: &Guide) -> String {
        format!(
            "Guide {{ roles: {}, brackets: {}, finishers: {} }}",
            self.bytes("ROLES", roles),
            self.array("BRACKETS", "[TerminalId; 2]", brackets),
            self.bytes("FINISHERS", finishers),
        )
    }

    fn indentation(&mut self, rules: &Indentation) -> String {
        let Indentation { newline, indent, dedent, keeps_newlines, keeps_blocks, nesting } = rules;
        format!(
            "Some(Indentation {{ newline: {newline:?}, indent: {indent:?}, dedent: {dedent:?}, \
             keeps_newlines: {keeps_newlines}, keeps_blocks: {keeps_blocks}, nesting: {} }})",
            self.array("NESTING", "i8", nesting)
        )
    }

    fn insertions(&mut self, name: &str, insertions: &[Insertion]) -> String {
        let mut elements = String::new();
        for (index, Insertion { terminal, before, stands_for, is_eager }) in
            insertions.iter().enumerate()
        {
            let before = self.bytes(&format!("{name}_BEFORE_{index}"), before);
            let _ = write!(
                elements,
                "Insertion {{ terminal: {terminal:?}, before: {before}, stands_for: {stands_for}, is_eager: {is_eager} }},"
            );
        }
        let _ =
            writeln!(self.0, "static {name}: [Insertion; {}] = [{elements}];", insertions.len());
        format!("Borrowed(&{name})")
    }

    fn keywords(
        &mut self,
        Keywords { seed, displacements, slots, terminals }: &Keywords,
    ) -> String {
        format!(
            "Keywords {{ seed: {seed}, displacements: {}, slots: {}, terminals: {} }}",
            self.array("DISPLACEMENTS", "u16", displacements),
            self.records("KEYWORD_SLOTS", "KeywordSlot", slots, KeywordSlot::to_words),
            self.array("KEYWORDS", "TerminalId", terminals),
        )
    }

    fn block_tables(&mut self, tables: &BlockTables) -> String {
        let BlockTables { words, blanks, terminals, follow_sets, followers, flags } = tables;
        format!(
            "BlockTables {{ words: {words:?}, blanks: {blanks:?}, terminals: {}, follow_sets: {}, followers: {}, flags: {} }}",
            self.ints("PIECE_TERMINALS", terminals),
            self.ints("FOLLOW_SETS", follow_sets),
            self.ints("FOLLOWERS", followers),
            self.bytes("FLAGS", flags),
        )
    }

    fn walk_tables(&mut self, tables: &WalkTables) -> String {
        let WalkTables { firsts, columns, width, next, states, self_loops } = tables;
        format!(
            "WalkTables {{ firsts: {}, columns: {}, width: {width}, next: {}, states: {}, self_loops: {} }}",
            self.ints("WALK_FIRSTS", firsts),
            self.bytes("WALK_COLUMNS", columns),
            self.ints("WALK_NEXT", next),
            self.array("WALK_STATES", "WalkState", states),
            self.array("SELF_LOOPS", "SelfLoop", self_loops),
        )
    }

    fn lexicon(&mut self, lexicon: &Lexicon) -> String {
        let Lexicon {
            longest_loose_keyword,
            contested_openers,
            ignore_case,
            ends_at_ctrl_z,
            has_lookup,
            has_token_actions,
            ..
        } = lexicon;
        let patterns = self.array("PATTERNS", "Pattern", &lexicon.patterns);
        let keywords = self.keywords(&lexicon.keywords);
        let mode_names = self.array("MODE_NAMES", "Text", &lexicon.mode_names);
        let mode_rules = self.array("MODE_RULES", "ModeRule", &lexicon.mode_rules);
        let block_tables = self.block_tables(&lexicon.block_tables);
        let walk_tables = self.walk_tables(&lexicon.walk_tables);
        let blocks = self.array("BLOCKS", "Block", &lexicon.blocks);
        let delimited = self.array("DELIMITED", "Delimited", &lexicon.delimited);
        let unicode_words = self.array("UNICODE_WORDS", "Option<Pattern>", &lexicon.unicode_words);
        format!(
            "Lexicon {{ patterns: {patterns}, keywords: {keywords}, mode_names: {mode_names}, mode_rules: {mode_rules}, block_tables: {block_tables}, walk_tables: {walk_tables}, \
             longest_loose_keyword: {longest_loose_keyword}, blocks: {blocks}, contested_openers: {contested_openers}, \
             delimited: {delimited}, unicode_words: {unicode_words}, ignore_case: {ignore_case}, \
             ends_at_ctrl_z: {ends_at_ctrl_z}, has_lookup: {has_lookup}, has_token_actions: {has_token_actions} }}"
        )
    }
}

/// `TABLES` is a constant, so that the optimiser sees its lengths and flags wherever the driver is
/// compiled; the arrays are statics, so that there is one copy of each.
pub(super) fn constant(tables: &Tables) -> TokenStream {
    let Tables { encoding, registers, kinds, can_loop, reclassifies, .. } = tables;
    let mut statics = Statics::default();
    let arrays = [
        ("moves", statics.moves(&tables.moves)),
        ("forks", statics.forks(&tables.forks)),
        ("starts", statics.array("STARTS", "StateId", &tables.starts)),
        (
            "reductions",
            statics.records("REDUCTIONS", "Reduction", &tables.reductions, Reduction::to_words),
        ),
        ("plans", statics.records("PLANS", "Plan", &tables.plans, Plan::to_words)),
        ("parts", statics.records("PARTS", "Part", &tables.parts, Part::to_words)),
        ("steps", statics.array("STEPS", "Step", &tables.steps)),
        ("marks", statics.array("MARKS", "Mark", &tables.marks)),
        ("shapes", statics.records("SHAPES", "Shape", &tables.shapes, Shape::to_words)),
        ("kinds_with_fields", statics.bytes("KINDS_WITH_FIELDS", &tables.kinds_with_fields)),
        (
            "field_names",
            statics.records("FIELD_NAMES", "Text", &tables.field_names, Text::to_words),
        ),
        ("pieces", statics.array("PIECES", "Piece", &tables.pieces)),
        (
            "terminals",
            statics.records("TERMINALS", "Terminal", &tables.terminals, Terminal::to_words),
        ),
        ("lexicon", statics.lexicon(&tables.lexicon)),
        ("side_patterns", statics.array("SIDE_PATTERNS", "SidePattern", &tables.side_patterns)),
        (
            "indentation",
            tables
                .indentation
                .as_ref()
                .map_or("None".to_owned(), |rules| statics.indentation(rules)),
        ),
        ("insertions", statics.insertions("INSERTIONS", &tables.insertions)),
        ("after_rules", statics.insertions("AFTER_RULES", &tables.after_rules)),
        ("after_masks", statics.array("AFTER_MASKS", "u32", &tables.after_masks)),
        ("guide", statics.guide(&tables.guide)),
        ("phrases", statics.array("PHRASES", "Phrase", &tables.phrases)),
        ("numbers", statics.numbers(&tables.numbers)),
    ];
    let arrays = initializers(&arrays);
    let reductions = super::reductions::implementation(tables);
    let code = format!(
        "{} {reductions} const TABLES: &Tables = &Tables {{ {arrays} encoding: {encoding:?}, \
         registers: {registers}, kinds: {kinds}, can_loop: {can_loop}, reclassifies: {reclassifies}, text: Borrowed({}) }};",
        statics.0,
        Literal::string(&tables.text),
    );
    tokens(&code)
}

/// The generated module, as the code of the tables names it.
const MODULE: &str = "super";

/// What `tree.names()` calls.
pub(super) fn naming(Naming { kinds, rules, words }: &Naming) -> TokenStream {
    let words = Vec::from_iter(words.iter().map(|word| format!("Borrowed({word:?})"))).join(", ");
    tokens(&format!(
        "static NAMING: Naming = Naming {{ kinds: Borrowed(&{kinds:?}), rules: Borrowed(&{rules:?}), words: Borrowed(&[{words}]) }};
        impl __tbnf::DeclaresNames for {MODULE}::Kind {{
            type Names<'t> = __tbnf::Names<'t, Self>;
            fn names<'t>(tree: &'t __tbnf::RawTree<'static, 't>) -> Self::Names<'t> {{ __tbnf::Names::of(tree, &NAMING) }}
        }}"
    ))
}

/// What `format` and `to_source` call.
pub(super) fn printing(printing: &Printing) -> TokenStream {
    let Printing { indentation, blank_lines, comment_spaces, samples, .. } = printing;
    let mut statics = Statics::default();
    let samples = samples
        .iter()
        .map(|(id, text, is_only)| format!("({id:?}, Borrowed({text:?}), {is_only}),"));
    let arrays = [
        ("leaves", statics.array("LEAVES", "PrintedLeaf", &printing.leaves)),
        ("productions", statics.array("PRODUCTIONS", "PrintedProduction", &printing.productions)),
        ("slots", statics.array("SLOTS", "(u32, u32)", &printing.slots)),
        ("of_plans", statics.array("OF_PLANS", "Option<u32>", &printing.of_plans)),
        ("symbols", statics.array("SYMBOLS", "PrintedSymbol", &printing.symbols)),
        ("starts", statics.array("STARTS", "u32", &printing.starts)),
        ("fields", statics.array("FIELDS", "Run", &printing.fields)),
        ("tags", statics.array("TAGS", "Tag", &printing.tags)),
        (
            "lost_reductions",
            statics.array("LOST_REDUCTIONS", "(u32, TerminalId)", &printing.lost_reductions),
        ),
        ("lost_shifts", statics.array("LOST_SHIFTS", "(u32, TerminalId)", &printing.lost_shifts)),
        ("samples", format!("Borrowed(&[{}])", samples.collect::<String>())),
    ];
    tokens(&format!(
        "pub(super) static PRINTER: __tbnf::Printer = __tbnf::Printer::new(&printing::PRINTING);
        mod printing {{
            use {MODULE}::__tbnf::printing::*;
            {} pub(super) static PRINTING: Printing = Printing {{ {} indentation: Borrowed({indentation:?}),
                blank_lines: {blank_lines}, comment_spaces: {comment_spaces} }};
        }}",
        statics.0,
        initializers(&arrays),
    ))
}

fn initializers(fields: &[(&str, String)]) -> String {
    fields.iter().flat_map(|(field, value)| [field, ": ", value, ", "]).collect()
}

fn tokens(code: &str) -> TokenStream {
    // proc-macro2 would first check the text with a lexer of its own. Only tests run without rustc.
    match proc_macro::is_available() {
        true => code.parse::<proc_macro::TokenStream>().expect("the tables print as Rust").into(),
        false => code.parse().expect("the tables print as Rust"),
    }
}

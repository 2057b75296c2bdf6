//! The command line.

use std::path::{Path, PathBuf};

use clap::{Args, Parser, Subcommand, ValueEnum, value_parser};
use tbnf_grammar::Options;

const DEFAULT_WIDTH: usize = 80;

/// Checks, runs, documents and serves TBNF grammars, with no compile step.
#[derive(Parser)]
#[command(
    name = "tbnf",
    version,
    after_help = "Exit status: 0 fine, 1 the grammar or the input is wrong, 2 wrong usage or an unreadable file."
)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub(crate) command: Command,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Report a grammar's mistakes and its size
    Check(Check),
    /// Parse an input and print its tree or the code emitted from it, or parse many files
    Run(Run),
    /// Lay inputs out afresh, with the same tokens and comments
    Fmt(Fmt),
    /// Print a random sentence of a grammar's language
    Generate(Generate),
    /// Print an HTML page with a diagram for each rule
    Doc(GrammarArguments),
    /// Print a grammar for ANTLR 4 or Bison as TBNF
    Import(Import),
    /// Serve an editor on standard input and output
    Lsp(Lsp),
}

pub(crate) fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

#[derive(Args, Clone)]
pub(crate) struct GrammarArguments {
    /// The grammar file; `-` for standard input
    pub(crate) grammar: PathBuf,
    #[command(flatten)]
    pub(crate) dialect: Dialect,
    /// How to write diagnostics on stderr
    #[arg(long, value_enum, default_value_t = Format::Text)]
    pub(crate) format: Format,
}

/// What the macro takes as `#[tbnf(…)]`.
#[derive(Args, Clone)]
pub(crate) struct Dialect {
    /// Take LRSTAR's attitude: conflicts and some other errors are warnings
    #[arg(long)]
    pub(crate) lenient: bool,
    /// Settle all conflicts while parsing, as `%lookahead;` does
    #[arg(long)]
    pub(crate) lookahead: bool,
    /// A lexical grammar (.lgr) that defines the classes
    #[arg(long, value_name = "FILE")]
    pub(crate) lexer: Option<PathBuf>,
}

impl Dialect {
    pub(crate) fn options(&self) -> Options {
        Options { lenient: self.lenient, lookahead: self.lookahead, ..Options::default() }
    }
}

#[derive(Args)]
pub(crate) struct Check {
    #[command(flatten)]
    pub(crate) grammar: GrammarArguments,
    /// More grammar files, each checked by itself
    #[arg(value_name = "MORE")]
    pub(crate) others: Vec<PathBuf>,
    /// Also list the states, their conflicts and what precedence decided
    #[arg(long)]
    pub(crate) states: bool,
    /// First apply the edits that the messages suggest, in place
    #[arg(long, conflicts_with = "dot")]
    pub(crate) fix: bool,
    /// Print only the automaton, in Graphviz's DOT language
    #[arg(long, conflicts_with = "states")]
    pub(crate) dot: bool,
}

#[derive(Args)]
pub(crate) struct Inputs {
    /// The input files and folders; standard input if absent or `-`
    #[arg(value_name = "INPUT")]
    pub(crate) paths: Vec<PathBuf>,
    /// In a folder, read only the files with one of these extensions
    #[arg(long, value_name = "EXT", value_delimiter = ',')]
    pub(crate) ext: Vec<String>,
}

#[derive(Args)]
pub(crate) struct Fmt {
    #[command(flatten)]
    pub(crate) grammar: GrammarArguments,
    #[command(flatten)]
    pub(crate) inputs: Inputs,
    /// The columns that a line should fit into
    #[arg(long, value_name = "N", default_value_t = DEFAULT_WIDTH)]
    pub(crate) width: usize,
    /// Only name the files that would change, and exit with 1 if there are any
    #[arg(long, conflicts_with = "write")]
    pub(crate) check: bool,
    /// Change the files, and print nothing of them
    #[arg(long)]
    pub(crate) write: bool,
    /// Start with this rule of `%start`
    #[arg(long, value_name = "RULE")]
    pub(crate) start: Option<String>,
}

#[derive(Args)]
pub(crate) struct Run {
    #[command(flatten)]
    pub(crate) grammar: GrammarArguments,
    #[command(flatten)]
    pub(crate) inputs: Inputs,
    /// What to print [default: emit, or tree if the grammar has no emit string; for several files, a summary]
    #[arg(long, value_enum)]
    pub(crate) print: Option<Print>,
    /// Show the names of fields, and the tokens in them
    #[arg(long)]
    pub(crate) fields: bool,
    /// Build the full derivation tree, whatever the grammar says of trees
    #[arg(long)]
    pub(crate) derivation: bool,
    /// Parse one item after another, and print each as it ends
    #[arg(long, conflicts_with = "trace")]
    pub(crate) stream: bool,
    /// With `--stream`, refuse a longer item [default: 1 GiB]
    #[arg(long, value_name = "BYTES", requires = "stream")]
    pub(crate) max_item_bytes: Option<usize>,
    /// Write each shift and reduction on stderr
    #[arg(long)]
    pub(crate) trace: bool,
    /// Start with this rule of `%start`
    #[arg(long, value_name = "RULE")]
    pub(crate) start: Option<String>,
    /// Stop at this many syntax errors [default: no limit]
    #[arg(long, value_name = "N")]
    pub(crate) max_errors: Option<std::num::NonZeroUsize>,
    /// Refuse input that needs more symbols on the parser's stack [default: no limit]
    #[arg(long, value_name = "N")]
    pub(crate) max_depth: Option<usize>,
    /// Refuse input for which lookahead needs more memory [default: 512 MiB]
    #[arg(long, value_name = "BYTES")]
    pub(crate) max_lookahead_memory: Option<usize>,
}

#[derive(Args)]
pub(crate) struct Generate {
    #[command(flatten)]
    pub(crate) grammar: GrammarArguments,
    /// The same seed gives the same sentence
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub(crate) seed: u64,
    /// About how many tokens a sentence has
    #[arg(long, value_name = "N", default_value_t = 50, value_parser = value_parser!(u32).range(..=100_000))]
    pub(crate) size: u32,
    /// Start with this rule of `%start`
    #[arg(long, value_name = "RULE")]
    pub(crate) start: Option<String>,
    /// Make this many sentences, from consecutive seeds
    #[arg(long, value_name = "N", default_value_t = 1, requires = "out")]
    pub(crate) count: u64,
    /// Write each sentence to SEED.txt in this folder
    #[arg(long, value_name = "FOLDER")]
    pub(crate) out: Option<PathBuf>,
}

#[derive(Args)]
pub(crate) struct Import {
    /// The grammar for ANTLR, Bison or yacc; `-` for standard input
    pub(crate) file: PathBuf,
    /// ANTLR: the start rule [default: each that has EOF and that no rule uses, or the first]
    #[arg(long, value_name = "RULE")]
    pub(crate) start: Option<String>,
    /// Bison: make keywords of the tokens with this `<type>`, or with a name like `KW_*`
    #[arg(long, value_name = "TOKENS", value_delimiter = ',')]
    pub(crate) keywords: Option<Vec<String>>,
}

#[derive(Args)]
pub(crate) struct Lsp {
    /// Serve this grammar's language, and not grammar files
    #[arg(long, value_name = "FILE")]
    pub(crate) grammar: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) dialect: Dialect,
    /// With `--grammar`, the columns that a formatted line should fit into
    #[arg(long, value_name = "N", default_value_t = DEFAULT_WIDTH)]
    pub(crate) width: usize,
    /// Changes nothing. Some editors pass it to every server
    #[arg(long, hide = true)]
    stdio: bool,
    /// Changes nothing: the server ends with its input, and so with the editor
    #[arg(long = "clientProcessId", hide = true)]
    client_process: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    /// In rustc's style
    Text,
    /// One JSON object a line
    Json,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Print {
    /// What the emit strings write
    Emit,
    /// The tree as text
    Tree,
    /// The tree as JSON
    Json,
    /// The tree in Graphviz's DOT language
    Dot,
    /// The tree as a stand-alone picture
    Svg,
    /// Each use of a declared name, with the place of its definition
    Names,
}

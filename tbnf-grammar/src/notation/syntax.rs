//! A grammar as it is written, with no name resolved.

use std::ops::Range;

use tbnf_tables::{NameRole, Promotion};

use super::item::Item;
use crate::source::{CopyId, Span};

/// A name or other short text, and its span.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    /// The text.
    pub text: String,
    /// Where it is written.
    pub span: Span,
}

/// A string that keeps its source offsets, so that a message can point at a part of it.
#[derive(Clone, Debug)]
pub(crate) struct Quoted {
    pub(crate) text: String,
    pub(crate) span: Span,
    /// For each byte of the text and for its end, the offset from the span's start.
    pub(crate) offsets: Vec<usize>,
}

impl Quoted {
    /// Generated text, which has no source offsets, so any part of it points at all of `span`.
    pub(crate) fn derived(text: String, span: Span) -> Self {
        Quoted { text, span, offsets: Vec::new() }
    }

    pub(crate) fn span_of(&self, range: Range<usize>) -> Span {
        match (self.offsets.get(range.start), self.offsets.get(range.end)) {
            (Some(&start), Some(&end)) => self.span.part(start..end),
            _ => self.span,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Spelling {
    /// A rule, a keyword or a terminal's alias.
    Bare,
    Literal,
    Class,
    Semantic,
}

#[derive(Clone, Debug)]
pub(crate) struct Mention {
    pub(crate) spelling: Spelling,
    pub(crate) name: Name,
}

impl Mention {
    pub(crate) fn written(&self) -> String {
        let text = &self.name.text;
        match self.spelling {
            Spelling::Bare => text.clone(),
            Spelling::Literal => quote(text),
            Spelling::Class => format!("<{text}>"),
            Spelling::Semantic => format!("{{{text}}}"),
        }
    }
}

/// Quotes a literal as Rust's tokenizer requires, so that it can be pasted into any form of the macro.
pub fn quote(text: &str) -> String {
    text.parse::<char>().map_or_else(|_| format!("{text:?}"), |c| format!("{c:?}"))
}

/// A number, such as a position or a count of conflicts.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Number {
    pub(crate) value: usize,
    pub(crate) span: Span,
}

/// `^`, `^^`, `^^^` or `^_`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PromotionOperator {
    pub(crate) kind: Promotion,
    pub(crate) span: Span,
}

/// Tells two labels with the same text apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct LabelId {
    pub(crate) number: u32,
    pub(crate) copy: Option<CopyId>,
}

/// The `name` of `name=X`. All the symbols of a labelled group have a copy with the same id.
#[derive(Clone, Debug)]
pub(crate) struct FieldLabel {
    pub(crate) id: LabelId,
    pub(crate) text: String,
    pub(crate) span: Span,
}

/// One symbol in a rule.
#[derive(Clone, Debug)]
pub(crate) struct Use {
    pub(crate) symbol: Mention,
    /// Those of `Name!(…)`.
    pub(crate) arguments: Vec<Item<Use>>,
    pub(crate) span: Span,
    /// The written position that it is part of, from 1.
    pub(crate) position: u16,
    /// Its own label, or that of a group around it.
    pub(crate) label: Option<FieldLabel>,
    pub(crate) promotion: Option<PromotionOperator>,
    /// The `{name}` of `^{name}`.
    pub(crate) reclassify: Option<Mention>,
    pub(crate) is_separator: bool,
    /// It is the only item in its alternative of the enclosing group, or is in no group.
    pub(crate) alone: bool,
    /// In the token form: it begins a line and has an arrow after it, so a `;` may be missing.
    pub(crate) looks_like_head: bool,
}

impl Use {
    /// Its symbol and arguments in the notation.
    pub(crate) fn written(&self) -> String {
        self.written_with(&Mention::written)
    }

    pub(crate) fn written_with(&self, spell: &dyn Fn(&Mention) -> String) -> String {
        let leaf = |leaf: &Use| leaf.decorated(leaf.written_with(spell));
        let arguments: Vec<_> = self.arguments.iter().map(|item| item.write(&leaf)).collect();
        match &arguments[..] {
            [] => spell(&self.symbol),
            _ => format!("{}!({})", self.symbol.name.text, arguments.join(", ")),
        }
    }

    /// `symbol` with this use's label and operators.
    pub(crate) fn decorated(&self, symbol: String) -> String {
        let label =
            self.label.as_ref().filter(|_| self.alone || self.symbol.spelling != Spelling::Literal);
        let reclassify = self.reclassify.iter().map(|to| format!("^{}", to.written()));
        let promotion =
            self.promotion.map_or("", |operator| ["^_", "^", "^^", "^^^"][operator.kind as usize]);
        label.map_or(String::new(), |label| format!("{}=", label.text))
            + &symbol
            + &reclassify.collect::<String>()
            + promotion
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Argument {
    Absent,
    Number(Number),
    /// In double quotes.
    String(Quoted),
    /// In single quotes.
    Literal(Quoted),
    Symbol(Mention),
}

/// A name with its arguments.
#[derive(Clone, Debug)]
pub(crate) struct Call {
    pub(crate) name: Name,
    pub(crate) arguments: Vec<Argument>,
    pub(crate) span: Span,
}

/// `+> name(n)`, or `*> name(n)` with its node action.
#[derive(Clone, Debug)]
pub(crate) struct NodeSpec {
    pub(crate) name: Name,
    pub(crate) attach: Option<Number>,
    /// For `*>`: `emit(…)`, `f(…)`, or the node's own name.
    pub(crate) action: Option<Call>,
}

/// `%["…", name]`
#[derive(Clone, Debug)]
pub(crate) struct Description {
    pub(crate) pattern: Quoted,
    pub(crate) new_name: Option<Name>,
}

/// The `(n, {name})` of LRSTAR 6.
#[derive(Clone, Debug)]
pub(crate) struct Reclassification {
    pub(crate) position: Number,
    pub(crate) to: Mention,
}

/// Everything that is written about an alternative, other than its items.
#[derive(Clone, Debug, Default)]
pub(crate) struct Annotations {
    pub(crate) doc: String,
    /// `span` covers the whole alternative, and `body` only its items.
    pub(crate) span: Span,
    pub(crate) body: Span,
    /// What must go to take the alternative out, if that leaves the others as they are.
    pub(crate) removal: Option<Span>,
    pub(crate) positions: u16,
    pub(crate) reversed: bool,
    /// LRSTAR's `#` or `/` before the arrow: this alternative wins its conflicts.
    pub(crate) preferred: bool,
    /// `%prefer`
    pub(crate) prefer: Option<Span>,
    pub(crate) precedence: Option<Mention>,
    pub(crate) node: Option<NodeSpec>,
    pub(crate) action: Option<Call>,
    pub(crate) reclassify: Option<Reclassification>,
    pub(crate) description: Option<Description>,
    /// The alternative as the user wrote it, if expansion has changed it.
    pub(crate) unexpanded: Option<String>,
}

#[derive(Clone, Debug)]
pub(crate) struct Alternative {
    pub(crate) items: Vec<Item<Use>>,
    pub(crate) annotations: Annotations,
}

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub(crate) name: Name,
    pub(crate) parameters: Vec<Name>,
    /// The rule with parameters that this one was made from. Its own name is then that of the use.
    pub(crate) instance_of: Option<String>,
    pub(crate) doc: String,
    pub(crate) default_promotion: Option<PromotionOperator>,
    pub(crate) alternatives: Vec<Alternative>,
}

#[derive(Clone, Debug)]
pub(crate) struct TerminalDeclaration {
    pub(crate) alias: Option<Name>,
    pub(crate) symbol: Mention,
    pub(crate) doc: String,
    pub(crate) pattern: Option<Quoted>,
    pub(crate) until: Option<Quoted>,
    pub(crate) action: Option<Call>,
    pub(crate) node: Option<NodeSpec>,
    /// LRSTAR 6's `^`: `<keyword>` does not stand for it.
    pub(crate) reserved: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Associativity {
    Left,
    Right,
    None,
}

#[derive(Clone, Debug)]
pub(crate) struct Level {
    pub(crate) members: Vec<Mention>,
    pub(crate) associativity: Associativity,
    pub(crate) span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Comment {
    pub(crate) opener: Name,
    pub(crate) closer: Option<Name>,
    pub(crate) nested: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum ModeChange {
    Push(Name),
    Pop,
    Switch(Name),
}

#[derive(Clone, Debug)]
pub(crate) struct Mode {
    pub(crate) name: Name,
    pub(crate) members: Vec<ModeMember>,
}

#[derive(Clone, Debug)]
pub(crate) struct ModeMember {
    pub(crate) terminal: Mention,
    pub(crate) change: Option<ModeChange>,
}

/// `%lookahead rules;`. Without rules it is for all.
#[derive(Clone, Debug)]
pub(crate) struct Lookahead {
    pub(crate) span: Span,
    pub(crate) rules: Vec<Name>,
}

/// `%skip pattern until closer in modes;`. Without modes it is for `main`.
#[derive(Clone, Debug)]
pub(crate) struct Skip {
    pub(crate) pattern: Quoted,
    pub(crate) until: Option<Quoted>,
    pub(crate) modes: Vec<Name>,
}

impl Skip {
    pub(crate) fn is_in(&self, mode: &str) -> bool {
        self.modes.iter().any(|name| name.text == mode) || self.modes.is_empty() && mode == "main"
    }
}

/// `%indent except brackets;`, in which openers and closers alternate.
#[derive(Clone, Debug)]
pub(crate) struct Indent {
    pub(crate) span: Span,
    pub(crate) brackets: Vec<Mention>,
}

/// `%insert terminal after tokens before tokens;`, in which one of the lists may be left out.
#[derive(Clone, Debug)]
pub(crate) struct Insert {
    pub(crate) terminal: Mention,
    pub(crate) after: Vec<Mention>,
    pub(crate) before: Vec<Mention>,
}

/// `LIMIT 3;`
#[derive(Clone, Debug)]
pub(crate) struct Constant {
    pub(crate) name: Name,
    pub(crate) value: usize,
}

/// `%value name = rules;` or `%enum name = rules;`
#[derive(Clone, Debug)]
pub(crate) struct RuleGroup {
    pub(crate) name: Name,
    pub(crate) rules: Vec<Name>,
}

/// `%name symbol "name";`
#[derive(Clone, Debug)]
pub(crate) struct DisplayName {
    pub(crate) symbol: Mention,
    pub(crate) name: Name,
}

/// `node` or `node.field`
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "names"), expect(dead_code))]
pub(crate) struct NodePart {
    pub(crate) node: Mention,
    pub(crate) field: Option<Name>,
}

/// `%define` or `%refer`, or with no role `%scope`.
#[derive(Clone, Debug)]
pub(crate) struct NameDeclaration {
    #[cfg_attr(feature = "names", expect(dead_code))]
    pub(crate) span: Span,
    pub(crate) role: Option<NameRole>,
    pub(crate) parts: Vec<NodePart>,
    pub(crate) space: Option<Name>,
    /// The name after `as`.
    pub(crate) implicit: Option<Name>,
    pub(crate) inside: Option<Span>,
}

/// All that `%format` says. Of two settings, the later holds.
#[derive(Clone, Debug, Default)]
pub(crate) struct Format {
    pub(crate) rules: Vec<FormatRule>,
    pub(crate) indentation: Option<String>,
    pub(crate) blank_lines: Option<u8>,
    pub(crate) comment_spaces: Option<u8>,
}

/// `%format word side symbols in within;`
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "print"), expect(dead_code))]
pub(crate) struct FormatRule {
    pub(crate) word: FormatWord,
    pub(crate) before: bool,
    pub(crate) after: bool,
    pub(crate) symbols: Vec<Mention>,
    pub(crate) within: Vec<Name>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FormatWord {
    Tight,
    Space,
    Break,
    Line,
    Join,
    Indent,
    Flush,
    Verbatim,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum TreeMode {
    /// Only `+>`, `*>` and descriptions make nodes.
    #[default]
    Named,
    Syntax,
    Derivation,
}

/// What a name is, if it does not stand for a symbol.
#[derive(Clone, Copy, Debug)]
pub(crate) enum NameUse {
    /// A word of the notation.
    Word,
    /// The name of a field, a mode, a type or a name space.
    Label,
    /// The name of a node or an action.
    Node,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct File {
    /// For the editor's index.
    pub(crate) name_uses: Vec<(Span, NameUse)>,
    pub(crate) rules: Vec<Rule>,
    pub(crate) terminals: Vec<TerminalDeclaration>,
    pub(crate) constants: Vec<Constant>,
    pub(crate) levels: Vec<Level>,
    pub(crate) skips: Vec<Skip>,
    pub(crate) indent: Option<Indent>,
    pub(crate) inserts: Vec<Insert>,
    pub(crate) comments: Vec<Comment>,
    /// Each `%comment pattern until closer;`.
    pub(crate) pattern_comments: Vec<Skip>,
    pub(crate) modes: Vec<Mode>,
    pub(crate) soft: Vec<Mention>,
    pub(crate) starts: Vec<Name>,
    pub(crate) lookahead: Vec<Lookahead>,
    pub(crate) ordered: Option<Span>,
    pub(crate) values: Vec<RuleGroup>,
    pub(crate) enums: Vec<RuleGroup>,
    pub(crate) display_names: Vec<DisplayName>,
    pub(crate) name_declarations: Vec<NameDeclaration>,
    pub(crate) format: Format,
    pub(crate) expect: Option<Number>,
    pub(crate) tree_mode: Option<TreeMode>,
    pub(crate) external: Option<Span>,
    pub(crate) ignore_case: bool,
    /// The uses of rules with parameters that directives name. There, each is a [`Name`] with its
    /// text as written.
    pub(crate) named_uses: Vec<Use>,
}

impl File {
    /// Removes everything that shapes the tree, and asks for a node for every rule and terminal.
    pub(crate) fn ask_for_full_derivation(&mut self) {
        self.tree_mode = Some(TreeMode::Derivation);
        self.enums.clear();
        self.format.rules.clear();
        self.name_declarations.clear();
        self.terminals.iter_mut().for_each(|terminal| terminal.node = None);
        for rule in &mut self.rules {
            rule.default_promotion = None;
            for Alternative { items, annotations } in &mut rule.alternatives {
                (annotations.node, annotations.description, annotations.reversed) =
                    (None, None, false);
                items.iter_mut().for_each(Item::straighten);
                items.iter_mut().for_each(|item| {
                    item.each_leaf_mut(&mut |leaf| (leaf.label, leaf.promotion) = (None, None))
                });
            }
        }
    }
}

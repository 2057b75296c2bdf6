//! What the formatter and the unparser know of a grammar. The parser does not read it.

use alloc::borrow::Cow;

use crate::ids::{Array, KindId, Run, Tag, TerminalId};

/// The grammar's productions, with a style and a meaning for each symbol as it was written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Printing {
    /// One level of indentation.
    pub indentation: Cow<'static, str>,
    /// The most blank lines in a row that are kept.
    pub blank_lines: u8,
    /// The spaces between code and a comment that ends its line.
    pub comment_spaces: u8,
    /// The leaves of all alternatives.
    pub leaves: Array<PrintedLeaf>,
    /// In the order of the grammar.
    pub productions: Array<PrintedProduction>,
    /// Pool for [`PrintedProduction::slots`]: a symbol, and how far its leaf is from the production's
    /// first. The terminals are the first symbols. A helper rule counts its leaves from its slot's.
    pub slots: Array<(u32, u32)>,
    /// By plan, its production. Unit productions that have no style share plans, and have none here.
    pub of_plans: Array<Option<u32>>,
    /// By symbol.
    pub symbols: Array<PrintedSymbol>,
    /// By entry point, its rule's symbol.
    pub starts: Array<u32>,
    /// By kind, its fields in [`Printing::tags`], in the order of its owned struct.
    pub fields: Array<Run>,
    /// Pool of fields.
    pub tags: Array<Tag>,
    /// Sorted. Before the terminal, the parser may not reduce the production although it is complete.
    pub lost_reductions: Array<(u32, TerminalId)>,
    /// Sorted. The parser may reduce the production where it could shift the terminal.
    pub lost_shifts: Array<(u32, TerminalId)>,
    /// The classes that a text is known for, each with whether the class has no other.
    pub samples: Array<(TerminalId, Cow<'static, str>, bool)>,
}

/// A symbol of the plain grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PrintedSymbol {
    /// A terminal, with the kind of the node that it can make.
    Terminal(Option<KindId>),
    /// A rule that always yields one node.
    OneNode,
    /// Any other rule that the user wrote.
    Sequence,
    /// A list or another part of an alternative.
    Helper,
}

/// One production.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PrintedProduction {
    /// Its left side.
    pub symbol: u32,
    /// In [`Printing::slots`].
    pub slots: Run,
    /// The first leaf of its alternative, unless it is a helper's.
    pub first_leaf: u32,
    /// Its level of precedence, from 1.
    pub level: u32,
    /// What it does with the nodes of its symbols.
    pub makes: Makes,
    /// In [`Printing::tags`]: the fields whose elements are in the reverse of the text's order.
    pub reversed: Run,
    /// In [`Printing::tags`]: the fields that lie inside its attached text.
    pub covered: Run,
}

/// What a production does with the nodes of its symbols.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Makes {
    /// It passes them up.
    NoNode,
    /// It makes a node over them.
    Node(KindId),
    /// The same, unless there is exactly one.
    NodeUnlessSingle(KindId),
    /// Something that cannot be inverted.
    Unknown,
}

/// One symbol of an alternative.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PrintedLeaf {
    /// The gap before its first token.
    pub before: Side,
    /// The gap after its last.
    pub after: Side,
    /// The bits below.
    pub flags: u16,
    /// What a tree keeps of it.
    pub kept: Kept,
}

impl PrintedLeaf {
    /// A bracket whose contents go on lines of their own if they do not fit.
    pub const OPENER: u16 = 1;
    /// It ends a pair of brackets or a block.
    pub const CLOSER: u16 = 1 << 1;
    /// It stands between the items of a list, or after the last.
    pub const SEPARATOR: u16 = 1 << 2;
    /// If no line may break before it, one breaks after it.
    pub const INFIX: u16 = 1 << 3;
    /// It has no space after an operand.
    pub const SUFFIX: u16 = 1 << 4;
    /// Its last token ends an operand.
    pub const OPERAND: u16 = 1 << 5;
    /// Its lines are indented.
    pub const INDENTED: u16 = 1 << 6;
    /// The text between its tokens stays as it is.
    pub const VERBATIM: u16 = 1 << 7;
    /// It can begin an item of a list that has no separator.
    pub const FIRST_OF_ITEM: u16 = 1 << 8;
    /// It can end one.
    pub const LAST_OF_ITEM: u16 = 1 << 9;

    /// Whether it has one of `flags`.
    #[inline]
    pub fn is(&self, flags: u16) -> bool {
        self.flags & flags != 0
    }
}

/// What a leaf wants of the gap on one side.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Side {
    /// Below 0 for no space. The wish with the greater magnitude wins, and of equal ones this.
    pub spacing: i8,
    /// The greater wins.
    pub breaking: Breaking,
}

/// Where a line breaks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Breaking {
    /// Only if nothing else makes the next token fit.
    #[default]
    Reluctant,
    /// If its group does not fit on the line.
    WithGroup,
    /// Always.
    Always,
    /// Never.
    Never,
}

/// What a tree keeps of a leaf. In an alternative that makes no node, each field is [`Tag::NONE`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Kept {
    /// Nothing.
    #[default]
    Nothing,
    /// Its nodes, in this field.
    Nodes(Tag),
    /// Its one token: in this field, and if true as the attached text.
    Token(Tag, bool),
    /// Its text of any number of tokens, in this field.
    Text(Tag),
    /// It is a part of the attached text.
    Covered,
}

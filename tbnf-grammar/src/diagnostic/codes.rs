//! The kinds of mistake.

macro_rules! codes {
    ($($variant:ident = $name:literal,)*) => {
        /// The kind of a mistake. docs/diagnostics.md has an entry for each.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Code { $(#[doc = concat!("`", $name, "`")] $variant,)* }

        impl Code {
            /// Every code.
            pub const ALL: &[Code] = &[$(Code::$variant,)*];

            /// The name that messages show. It never changes.
            pub fn name(self) -> &'static str {
                match self { $(Code::$variant => $name,)* }
            }
        }
    };
}

codes! {
    Notation = "notation",
    UnreadableFile = "unreadable-file",
    Encoding = "encoding",
    Unsupported = "unsupported",
    Limit = "limit",
    Misplaced = "misplaced",
    Redefined = "redefined",
    BadArguments = "bad-arguments",
    UndefinedRule = "undefined-rule",
    UndefinedNode = "undefined-node",
    MisspeltRule = "misspelt-rule",
    UnreachableRule = "unreachable-rule",
    EndlessRule = "endless-rule",
    CyclicRule = "cyclic-rule",
    EmptyListItem = "empty-list-item",
    DuplicateAlternative = "duplicate-alternative",
    UnusedToken = "unused-token",
    UnusedPrecedence = "unused-precedence",
    UnusedLabel = "unused-label",
    NoEffect = "no-effect",
    MissingPattern = "missing-pattern",
    InvalidPattern = "invalid-pattern",
    LazyPattern = "lazy-pattern",
    EmptyPattern = "empty-pattern",
    HiddenPattern = "hidden-pattern",
    CutName = "cut-name",
    AsciiCase = "ascii-case",
    BadPosition = "bad-position",
    BadEmit = "bad-emit",
    BadAction = "bad-action",
    BadDescription = "bad-description",
    DroppedNode = "dropped-node",
    NotInvertible = "not-invertible",
    NameCollision = "name-collision",
    Ambiguous = "ambiguous",
    Conflict = "conflict",
    ConflictCount = "conflict-count",
    UnreachableAlternative = "unreachable-alternative",
    UnusedLookahead = "unused-lookahead",
    LookaheadPastAction = "lookahead-past-action",
}

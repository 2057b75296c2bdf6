//! Semantic tokens.

use std::ops::Range;

use lsp_types::{
    Position, SemanticToken, SemanticTokens, SemanticTokensFullOptions, SemanticTokensLegend,
    SemanticTokensOptions, SemanticTokensResult, SemanticTokensServerCapabilities,
};

use super::text::Text;

/// In the order of [`NAMES`].
#[derive(Clone, Copy)]
pub(super) enum Colour {
    Keyword,
    Operator,
    String,
    Number,
    Comment,
    Variable,
    Function,
    Parameter,
    Property,
    Type,
    EnumMember,
    Namespace,
}

const NAMES: [&str; 12] = [
    "keyword",
    "operator",
    "string",
    "number",
    "comment",
    "variable",
    "function",
    "parameter",
    "property",
    "type",
    "enumMember",
    "namespace",
];

pub(super) fn capability() -> Option<SemanticTokensServerCapabilities> {
    let legend = SemanticTokensLegend {
        token_types: NAMES.map(Into::into).into(),
        token_modifiers: Vec::new(),
    };
    let full = Some(SemanticTokensFullOptions::Bool(true));
    Some(SemanticTokensOptions { legend, full, ..Default::default() }.into())
}

/// `ranges` are in order. Each is cut at line ends, since not every client takes more than a line.
pub(super) fn encode(
    text: &Text,
    ranges: impl IntoIterator<Item = (Range<usize>, Colour)>,
) -> SemanticTokensResult {
    let (mut data, mut last) = (Vec::new(), Position::default());
    for (range, colour) in ranges {
        for line in
            (text.line(range.start)..=text.line(range.end)).map(|line| text.line_range(line))
        {
            let lsp_types::Range { start, end } =
                text.range(line.start.max(range.start)..line.end.min(range.end));
            if start < end && start >= last {
                data.push(SemanticToken {
                    delta_line: start.line - last.line,
                    delta_start: start.character
                        - if start.line == last.line { last.character } else { 0 },
                    length: end.character - start.character,
                    token_type: colour as u32,
                    token_modifiers_bitset: 0,
                });
                last = start;
            }
        }
    }
    SemanticTokens { result_id: None, data }.into()
}

//! Emit strings.

use tbnf_tables::ActionId;

use crate::diagnostic::{Code, Diagnostic};
use crate::notation::syntax::{Argument, Call, Quoted};
use crate::source::Span;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum EmitItem {
    Verbatim(String),
    AttachedText,
    Counter(u32),
    Act(ActionId, String),
}

/// An `&n`, which refers to the ancestor `up` levels above its node.
pub(super) struct Counter {
    pub(super) up: u32,
    pub(super) span: Span,
}

/// The arguments of a node action: for entering the node, between its children, and leaving it. A
/// single argument is for leaving.
pub(super) fn by_moment(call: &Call) -> Result<[Option<&Argument>; 3], Diagnostic> {
    match &call.arguments[..] {
        [] => Ok([None; 3]),
        [leave] => Ok([None, None, Some(leave)]),
        [enter, between, leave] => Ok([Some(enter), Some(between), Some(leave)]),
        other => Err(Diagnostic::error(
            Code::BadEmit,
            call.span,
            format!("`{}` takes one argument or three, not {}", call.name.text, other.len()),
        )
        .help(format!(
            "write `{}(enter, between, leave)`; any of the three may be empty",
            call.name.text
        ))),
    }
}

/// Splits an emit string into pieces, and adds its `&n` to `counters`.
pub(super) fn parse(
    string: &Quoted,
    has_text: bool,
    counters: &mut Vec<Counter>,
) -> Result<Vec<EmitItem>, Diagnostic> {
    let (text, mut pieces, mut at) = (&string.text, Vec::new(), 0);
    let plain = |pieces: &mut Vec<EmitItem>, text: &str| match pieces.last_mut() {
        Some(EmitItem::Verbatim(before)) => *before += text,
        _ => pieces.extend((!text.is_empty()).then(|| EmitItem::Verbatim(text.to_owned()))),
    };
    while let Some(start) = text[at..].find(['%', '&']).map(|found| at + found) {
        plain(&mut pieces, &text[at..start]);
        let (sign, rest) = text[start..].split_at(1);
        let digits =
            if sign == "&" { rest.bytes().take_while(u8::is_ascii_digit).count() } else { 0 };
        at = text.ceil_char_boundary(start + 1 + digits.max(1));
        let (written, span) = (&text[start..at], string.span_of(start..at));
        match written {
            "%%" | "&&" => plain(&mut pieces, sign),
            "%s" if has_text => pieces.push(EmitItem::AttachedText),
            "%s" => {
                let error = Diagnostic::error(
                    Code::BadEmit,
                    span,
                    "`%s` writes the attached text, but this node has none",
                );
                return Err(error
                    .help("attach the text of a position after the node's name, as in `name(1)`"));
            }
            _ if digits > 0 => {
                let up = rest[..digits].parse().unwrap_or(u32::MAX);
                counters.push(Counter { up, span });
                pieces.push(EmitItem::Counter(up));
            }
            _ => {
                let error = Diagnostic::error(
                    Code::BadEmit,
                    span,
                    format!("`{}` means nothing in an emit string", written.escape_debug()),
                );
                return Err(error.help(format!(
                    "write `{sign}{sign}` for a literal `{sign}`; `%s` is the attached text and \
                     `&0` a counter"
                )));
            }
        }
    }
    plain(&mut pieces, &text[at..]);
    Ok(pieces)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn doubled_signs_join_the_text_around_them() {
        let mut counters = Vec::new();
        let string = Quoted::derived("a%%b&&%s&12".to_owned(), Span::default());
        let expected =
            [EmitItem::Verbatim("a%b&".to_owned()), EmitItem::AttachedText, EmitItem::Counter(12)];
        assert_eq!(parse(&string, true, &mut counters).unwrap(), expected);
        assert_eq!(counters[0].up, 12);
        assert_eq!(parse(&string, false, &mut counters).unwrap_err().code, Code::BadEmit);
    }
}

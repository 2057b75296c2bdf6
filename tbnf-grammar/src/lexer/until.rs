//! Checks the closer after `until`, and builds what finds the text for its `$1`.

use regex_syntax::ast::{Ast, RepetitionKind};
use regex_syntax::hir::Hir;

use super::dfa::Dfa;
use crate::diagnostic::{Code, Diagnostic};
use crate::limits;
use crate::notation::syntax::Quoted;

/// A [`tbnf_tables::Until`] that is not packed yet.
#[derive(Clone, Debug)]
pub(crate) struct Until {
    pub(crate) closer: String,
    pub(crate) group: Option<[Dfa; 4]>,
}

/// `regex`, `hir` and the sequence `parts` are the opener, which is `written` there.
pub(super) fn check(
    written: &Quoted,
    regex: &str,
    hir: &Hir,
    parts: &[Ast],
    closer: &Quoted,
) -> Result<Until, Diagnostic> {
    let error = |span, message: &str, help: &str| {
        Diagnostic::error(Code::InvalidPattern, span, message).help(help)
    };
    if closer.text.is_empty() {
        return Err(error(closer.span, "an empty closer", "write the text that ends the token"));
    }
    let (mut rest, mut has_group) = (&*closer.text, false);
    while let Some((_, after)) = rest.split_once('$') {
        let at = closer.text.len() - after.len();
        rest = after.strip_prefix(['1', '$']).ok_or_else(|| {
            let help = "write `$1` for the text of the opener's group, or `$$` for a dollar";
            error(closer.span_of(at - 1..at), "this `$` stands for nothing", help)
        })?;
        has_group |= after.starts_with('1');
    }
    if !has_group {
        return Ok(Until { closer: closer.text.clone(), group: None });
    }
    let index = match (hir.properties().explicit_captures_len(), parts.iter().position(is_group)) {
        (1, Some(index)) => Ok(index),
        (0, _) => Err((
            "the closer has `$1`, but the opener has no group",
            "put brackets around the part that the closer repeats",
        )),
        (1, None) => Err((
            "the opener's group is inside a choice, a repetition or another group",
            "move it out: `(=*)` in place of `(=)*`",
        )),
        _ => Err((
            "the closer has `$1`, but the opener has several groups",
            "write the others as `(?:…)`",
        )),
    };
    let index = index.map_err(|(message, help)| error(written.span, message, help))?;
    let text = |part: &Ast| &regex[part.span().start.offset..part.span().end.offset];
    let flags: String =
        parts[..index].iter().filter(|part| matches!(part, Ast::Flags(_))).map(text).collect();
    let (start, end) = (parts[index].span().start.offset, parts[index].span().end.offset);
    let [rest, group, after] = [start..regex.len(), start..end, end..regex.len()]
        .map(|range| flags.clone() + &regex[range]);
    let forwards = |regex: &str| Dfa::new([regex].into_iter());
    match [
        forwards(&regex[..start]),
        Dfa::backwards(&rest),
        forwards(&group),
        Dfa::backwards(&after),
    ] {
        [Some(a), Some(b), Some(c), Some(d)]
            if [&a, &b, &c, &d].iter().all(|dfa| dfa.states().len() <= limits::GROUP_STATES) =>
        {
            Ok(Until {
                closer: closer.text.clone(),
                group: Some([a, b, c, d].map(|dfa| dfa.minimized())),
            })
        }
        _ => Err(Diagnostic::limit(
            written.span,
            "states around the group of an opener",
            limits::GROUP_STATES,
        )
        .help("simplify the opener")),
    }
}

fn is_group(part: &Ast) -> bool {
    match part {
        Ast::Group(group) => group.is_capturing(),
        Ast::Repetition(repeat) => {
            repeat.op.kind == RepetitionKind::ZeroOrOne && is_group(&repeat.ast)
        }
        _ => false,
    }
}

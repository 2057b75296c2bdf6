//! Turns the grammar's names and text into Rust identifiers and doc comments.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};
use tbnf_grammar::interface::{Field, Named};

const KEYWORDS: [&str; 48] = [
    "abstract", "as", "async", "await", "become", "box", "break", "const", "continue", "do", "dyn",
    "else", "enum", "extern", "false", "final", "fn", "for", "gen", "if", "impl", "in", "let",
    "loop", "macro", "match", "mod", "move", "mut", "override", "priv", "pub", "ref", "return",
    "static", "struct", "trait", "true", "try", "type", "typeof", "unsafe", "unsized", "use",
    "virtual", "where", "while", "yield",
];

pub(super) fn ident(name: &str) -> Ident {
    match name {
        // These cannot be raw identifiers.
        "self" | "super" | "crate" => format_ident!("{name}_"),
        _ if KEYWORDS.contains(&name) => Ident::new_raw(name, Span::call_site()),
        _ => Ident::new(name, Span::call_site()),
    }
}

/// Makes the identifiers of definitions. In the token form each lies at its name in the grammar, which
/// is where an editor's "go to definition" then lands.
#[derive(Clone, Copy)]
pub(crate) struct Idents<'a>(pub(crate) &'a dyn Fn(tbnf_grammar::Span) -> Option<Span>);

impl Idents<'_> {
    fn at(self, name: &str, place: Option<tbnf_grammar::Span>) -> Ident {
        let mut ident = ident(name);
        place.and_then(self.0).inspect(|&place| ident.set_span(place));
        ident
    }

    pub(super) fn item(self, named: &Named) -> Ident {
        self.at(&named.name, Some(named.span))
    }

    pub(super) fn field(self, field: &Field) -> Ident {
        self.at(&field.name, field.sources.first().map(|source| source.span))
    }
}

/// A Markdown fence for `text`: more backquotes than its longest run of them, and at least `least`.
fn fence(text: &str, least: usize) -> String {
    "`".repeat(text.split(|c| c != '`').map(|run| run.len() + 1).max().unwrap_or(0).max(least))
}

/// The user's text as Markdown code.
pub(super) fn code(text: &str) -> String {
    let (fence, blank) = (fence(text, 1), if text.contains('`') { " " } else { "" });
    format!("{fence}{blank}{text}{blank}{fence}")
}

/// Marks the samples in a comment as text, since rustdoc would run them as Rust.
fn with_samples_as_text(comment: &str) -> String {
    let (mut lines, mut closer, mut is_indented) = (Vec::new(), None::<String>, false);
    let own_fence = format!(" {}", fence(comment, 3));
    let mut after_blank = true;
    for line in comment.lines() {
        let text = line.trim_start();
        let is_deep = line.starts_with("    ") || line.trim_start_matches(' ').starts_with('\t');
        if is_indented && !is_deep && !text.is_empty() {
            lines.push(own_fence.clone());
            is_indented = false;
        }
        let marks = &text[..text.len() - text.trim_start_matches(['`', '~']).len()];
        let mut line = line.to_owned();
        match &closer {
            _ if is_indented => {}
            Some(open) => closer = closer.clone().filter(|_| !text.starts_with(open)),
            None if is_deep && after_blank && !text.is_empty() => {
                lines.push(format!("{own_fence}text"));
                is_indented = true;
            }
            None if marks.len() >= 3 && !text[marks.len()..].contains('`') => {
                closer = Some(marks.to_owned());
                line += if text.trim_end() == marks { "text" } else { "" };
            }
            None => {}
        }
        after_blank = text.is_empty() || text.starts_with('#') || marks.len() >= 3;
        lines.push(line);
    }
    lines.extend(closer.map(|closer| format!(" {closer}")).or(is_indented.then_some(own_fence)));
    lines.join("\n")
}

/// An item's doc comment: its comments in the grammar (or `summary` if it has none), followed by
/// its rules.
pub(super) fn docs(summary: &str, named: &Named) -> TokenStream {
    let mut text = if named.comments.is_empty() {
        format!(" {summary}")
    } else {
        Vec::from_iter(named.comments.iter().map(|comment| with_samples_as_text(comment)))
            .join("\n\n")
    };
    if !named.rules.is_empty() {
        let rules = named.rules.join("\n ");
        text += &format!("\n\n {0}text\n {rules}\n {0}", fence(&rules, 3));
    }
    quote!(#[doc = #text])
}

#[cfg(test)]
mod tests {
    #[test]
    fn samples_do_not_become_doctests() {
        for (comment, expected) in [
            (
                " Such as\n\n     a = 1\n\n     b\n here",
                " Such as\n\n ```text\n     a = 1\n\n     b\n ```\n here",
            ),
            (" ```\n\n     a\n ```", " ```text\n\n     a\n ```"),
            (" ~~~rust\n a", " ~~~rust\n a\n ~~~"),
            (" A long\n     sentence", " A long\n     sentence"),
        ] {
            assert_eq!(super::with_samples_as_text(comment), expected);
        }
    }
}

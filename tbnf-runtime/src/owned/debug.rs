//! Writes an owned node as `derive(Debug)` would, in little stack at any depth.

use alloc::vec::Vec;
use core::fmt::{self, Write};

use super::parts::{Outline, Part, TokenPart};

/// Past this depth `{:#?}` indents no further, so that its text is linear in the tree.
const DEEPEST_INDENT: usize = 200;

pub(super) fn write(top: &dyn Part, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let (is_pretty, mut open) = (f.alternate(), Vec::<(&dyn Part, usize)>::new());
    let mut next = Some(top);
    loop {
        if let Some(part) = next.take() {
            match part.outline() {
                Outline::Node(_, name, _) => write!(f, "{name} {{")?,
                Outline::Variant(name) => write!(f, "{name}(")?,
                Outline::Optional if part.part(0).is_none() => f.write_str("None")?,
                Outline::Optional => f.write_str("Some(")?,
                Outline::List if part.part(0).is_none() => f.write_str("[]")?,
                Outline::List => f.write_str("[")?,
                Outline::Token(TokenPart { whole: token, .. }) if is_pretty => {
                    write!(Indented(f, open.len()), "{token:#?}")?
                }
                Outline::Aside(aside) if is_pretty => {
                    write!(Indented(f, open.len()), "{aside:#?}")?
                }
                Outline::Token(TokenPart { whole: token, .. }) => token.fmt(f)?,
                Outline::Aside(aside) => aside.fmt(f)?,
                Outline::Text(text) => fmt::Debug::fmt(text, f)?,
            }
            open.extend(part.part(0).map(|_| (part, 0)));
        }
        let depth = open.len();
        let Some((parent, index)) = open.last_mut() else { return Ok(()) };
        let outline = parent.outline();
        next = parent.part(*index);
        if *index > 0 && (is_pretty || next.is_some()) {
            f.write_str(",")?;
        }
        if is_pretty {
            Indented(f, depth - usize::from(next.is_none())).write_str("\n")?;
        } else if matches!(outline, Outline::Node(..)) || *index > 0 && next.is_some() {
            f.write_str(" ")?;
        }
        match (outline, next) {
            (Outline::Node(_, _, fields), Some(_)) => write!(f, "{}: ", fields[*index])?,
            (_, Some(_)) => {}
            (Outline::Node(..), None) => f.write_str("}")?,
            (Outline::List, None) => f.write_str("]")?,
            (_, None) => f.write_str(")")?,
        }
        *index += 1;
        open.pop_if(|_| next.is_none());
    }
}

/// Indents each new line by so many levels.
struct Indented<'a, 'f>(&'a mut fmt::Formatter<'f>, usize);

impl Write for Indented<'_, '_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for line in text.split_inclusive('\n') {
            self.0.write_str(line)?;
            if line.ends_with('\n') {
                (0..self.1.min(DEEPEST_INDENT)).try_for_each(|_| self.0.write_str("    "))?;
            }
        }
        Ok(())
    }
}

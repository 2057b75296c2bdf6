//! `tbnf import`: a grammar for Bison or ANTLR as TBNF.

mod antlr;
mod bison;
mod comments;
mod text;

use std::path::Path;

use crate::arguments::{Format, Import};
use crate::grammar;
use crate::output::{Failure, Output};

pub(crate) fn import(
    Import { file, start, keywords }: &Import,
    output: &mut Output,
) -> Result<(), Failure> {
    let source = grammar::read_file(file, Format::Text, output)?;
    let is_antlr =
        file.extension().is_some_and(|ending| ending == "g4") || antlr::is_antlr(source.text());
    let text = match (is_antlr, start, keywords) {
        (true, _, None) => {
            antlr::import(source, file.parent().unwrap_or(Path::new("")), start.as_deref(), output)?
        }
        (false, None, _) => bison::import(source, keywords.as_deref(), output)?,
        (true, ..) => return Err(Failure::Usage("`--keywords` is for a Bison grammar".to_owned())),
        (false, ..) => {
            return Err(Failure::Usage(
                "`--start` is for an ANTLR grammar; Bison's has `%start`".to_owned(),
            ));
        }
    };
    output.print(|out| out.write_all(text.as_bytes()));
    Ok(())
}

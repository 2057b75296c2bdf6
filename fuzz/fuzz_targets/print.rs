//! Any text as the input of a formatter and of an unparser. The first byte chooses the grammar and the width.

#![no_main]

use tbnf::tbnf;

tbnf! { #[tbnf(owned, print)] mod lua = file("../examples/lua/lua.tbnf"); }
tbnf! { #[tbnf(owned, print)] mod python = file("../examples/python/python.tbnf"); }

macro_rules! check {
    ($language:ident, $text:expr, $width:expr) => {{
        let ast = |text: &str| {
            $language::parse(text)
                .map(|tree| $language::owned::Ast::from($language::Ast::from(tree.root())))
        };
        match ($language::format($text, $width), ast($text)) {
            (Ok(formatted), Ok(tree)) => {
                assert_eq!(ast(&formatted).as_ref(), Ok(&tree));
                assert_eq!($language::format(&formatted, $width).as_ref(), Ok(&formatted));
                if let Ok(source) = tree.to_source($width) {
                    assert_eq!(ast(&source), Ok(tree));
                }
            }
            (Err(error), tree) => assert_eq!(error.syntax_error().is_some(), tree.is_err()),
            (Ok(_), Err(error)) => panic!("{error}"),
        }
    }};
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&first, text)) = bytes.split_first() else { return };
    let (text, width) = (&*String::from_utf8_lossy(text), usize::from(first / 2));
    if first % 2 == 0 { check!(lua, text, width) } else { check!(python, text, width) }
});

//! tree-sitter, on a whole file and after one typed character.

use std::cell::RefCell;

use tree_sitter::{InputEdit, Language, Parser, Point};

use crate::race::{contestant, run};

/// The character goes after the first `return ` in the second half of `text`.
pub fn race(title: &str, text: &str, language: Language, ours: impl Fn(&str) -> bool) {
    let middle = text.floor_char_boundary(text.len() / 2);
    let at = middle + text[middle..].find("return ").unwrap() + "return ".len();
    let typed = &format!("{}x{}", &text[..at], &text[at..]);
    let (row, column) =
        (text[..at].matches('\n').count(), at - text[..at].rfind('\n').unwrap() - 1);
    let edit = InputEdit {
        start_byte: at,
        old_end_byte: at,
        new_end_byte: at + 1,
        start_position: Point::new(row, column),
        old_end_position: Point::new(row, column),
        new_end_position: Point::new(row, column + 1),
    };
    let parser = RefCell::new(Parser::new());
    parser.borrow_mut().set_language(&language).unwrap();
    let old = parser.borrow_mut().parse(text, None).unwrap();
    let again = || {
        let mut old = old.clone();
        old.edit(&edit);
        parser.borrow_mut().parse(typed, Some(&old)).unwrap()
    };
    assert!(ours(typed) && !again().root_node().has_error());
    run(
        &format!("{title}, {} kB", text.len() / 1000),
        &[
            contestant("tbnf", || ours(typed)),
            contestant("tree-sitter", || parser.borrow_mut().parse(typed, None)),
            contestant("tree-sitter, after one key", again),
        ],
    );
}

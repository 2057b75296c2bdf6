//! Finds the end of a block comment, and of a token that is written with `until`.

use alloc::vec::Vec;

use tbnf_tables::{Block, Tables, Until};

pub(super) fn begins(tables: &Tables, text: &[u8], delimiter: &str) -> bool {
    let delimiter = delimiter.as_bytes();
    text.get(..delimiter.len()).is_some_and(|front| {
        front == delimiter || tables.lexicon.ignore_case && front.eq_ignore_ascii_case(delimiter)
    })
}

/// The length of the block comment that opens at the front of `text`, if it closes.
pub(super) fn comment_len(tables: &Tables, block: &Block, text: &str) -> Option<usize> {
    let (opener, closer) = (tables.str(block.opener), tables.str(block.closer));
    let has_cases =
        tables.lexicon.ignore_case && closer.contains(|c: char| c.is_ascii_alphabetic());
    if !block.nested && !has_cases {
        // A search for one character is quick to set up, and the last is the rarer one in `*/`.
        let (body, last) = (&text[opener.len()..], closer.chars().next_back()?);
        let mut ends = body.match_indices(last).map(|(at, _)| at + last.len_utf8());
        return ends.find(|&end| body[..end].ends_with(closer)).map(|end| opener.len() + end);
    }
    let (mut at, mut depth) = (opener.len(), 1_usize);
    while depth > 0 {
        let rest = text.as_bytes().get(at..)?;
        if begins(tables, rest, closer) {
            (at, depth) = (at + closer.len(), depth - 1);
        } else if block.nested && begins(tables, rest, opener) {
            (at, depth) = (at + opener.len(), depth + 1);
        } else {
            at += 1;
        }
    }
    Some(at)
}

/// The length of the token whose opener is the first `opener` bytes of `text`, if it closes.
pub(super) fn token_len(tables: &Tables, until: Until, text: &str, opener: usize) -> Option<usize> {
    let (written, body) = (tables.str(until.closer), &text[opener..]);
    let closer = until.closer_for(written, &tables.lexicon.walk_tables, &text[..opener]);
    let ignore_case = tables.lexicon.ignore_case;
    let end = match closer.contains('\n') || ignore_case && !closer.is_empty() {
        true => find_loosely(body, &closer, ignore_case),
        false => body.find(&*closer).map(|at| at + closer.len()),
    };
    Some(opener + end?)
}

/// Where `closer` first ends in `body`, if any line end counts as a line feed and so does the end of the
/// text. The search is that of Knuth, Morris and Pratt, since the input chooses the closer.
fn find_loosely(body: &str, closer: &str, ignore_case: bool) -> Option<usize> {
    let wanted: Vec<_> = folded(closer, ignore_case).map(|(byte, _)| byte).collect();
    // For each prefix of `wanted`, the longest shorter prefix that it ends with.
    let mut borders = alloc::vec![0; wanted.len() + 1];
    let extend = |borders: &[usize], mut len: usize, byte: u8| {
        while len > 0 && wanted[len] != byte {
            len = borders[len];
        }
        len + usize::from(wanted[len] == byte)
    };
    for len in 1..wanted.len() {
        borders[len + 1] = extend(&borders, borders[len], wanted[len]);
    }
    let mut len = 0;
    folded(body, ignore_case).chain([(b'\n', body.len())]).find_map(|(byte, end)| {
        len = extend(&borders, len, byte);
        (len == wanted.len()).then_some(end)
    })
}

/// The bytes of `text` with a line feed for each line end, each with the offset after it.
fn folded(text: &str, ignore_case: bool) -> impl Iterator<Item = (u8, usize)> {
    let bytes = text
        .bytes()
        .zip(1..)
        .filter(|&(byte, end)| byte != b'\r' || text.as_bytes().get(end) != Some(&b'\n'));
    bytes.map(move |(byte, end)| match byte {
        b'\r' => (b'\n', end),
        _ => (if ignore_case { byte.to_ascii_lowercase() } else { byte }, end),
    })
}

#[cfg(test)]
mod tests {
    use super::find_loosely;

    #[test]
    fn a_closer_is_found_after_a_false_start_and_with_any_line_end() {
        assert_eq!(find_loosely("aaab", "aab", false), Some(4));
        assert_eq!(find_loosely("\r\nEN\r\nend\r\nx", "\nEND\n", true), Some(11));
        assert_eq!(find_loosely("a\rEND\rb", "\nEND\n", false), Some(6));
        assert_eq!(find_loosely("a\nEND", "\nEND\n", false), Some(5));
        assert_eq!(find_loosely("a\nend\nENDS\n", "\nEND\n", false), None);
    }
}

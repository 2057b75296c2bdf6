//! Checks a JSON file and pretty-prints it: `cargo run --example json FILE`.

#[path = "../common/mod.rs"]
mod common;

use std::process::ExitCode;

tbnf::tbnf! { mod json = file("examples/json/json.tbnf"); }

/// Indenting further would make the output grow with the square of the depth.
const DEEPEST_INDENT: usize = 64;

/// Indents the emitted lines. A JSON string cannot contain a line break, so a line's first and last
/// characters are enough to track the depth.
fn indent(lines: &str) -> String {
    let (mut out, mut depth) = (String::new(), 0);
    for line in lines.lines() {
        depth -= usize::from(line.starts_with([']', '}']));
        out.extend(std::iter::repeat_n("  ", depth.min(DEEPEST_INDENT)).chain([line, "\n"]));
        depth += usize::from(line.ends_with(['[', '{']));
    }
    out
}

fn main() -> ExitCode {
    common::run(None, |name, bytes| {
        let text = common::decode(name, bytes, false)?;
        Ok(indent(&common::tree(json::parse_recovering(&text), name, &text)?.emit()))
    })
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;
    use serde::de::IgnoredAny;

    use super::*;

    fn document(rng: &mut Rng, depth: usize) -> String {
        const SCALARS: [&str; 14] = [
            "0",
            "-0",
            "12",
            "-3.25",
            "1e9",
            "6.02E+23",
            "true",
            "false",
            "null",
            r#""""#,
            r#""a b""#,
            r#""\n\"\\\/""#,
            r#""\u00e9\ud83d\ude00""#,
            "\"é\u{7f}\"",
        ];
        let blank = rng.choice(["", "", " ", "\n", "\r\n\t"]).unwrap();
        let (sort, len) = (rng.usize(..if depth == 0 { 1 } else { 3 }), rng.usize(..4));
        let mut items = |key: &str| {
            (0..len)
                .map(|_| format!("{key}{}", document(rng, depth - 1)))
                .collect::<Vec<_>>()
                .join(",")
        };
        match sort {
            0 => format!("{blank}{}", rng.choice(SCALARS).unwrap()),
            1 => format!("[{}{blank}]", items("")),
            _ => format!("{{{}}}{blank}", items("\"k\":")),
        }
    }

    fn mutated(rng: &mut Rng, text: &str) -> String {
        let mut chars: Vec<char> = text.chars().collect();
        let (at, new) = (
            rng.usize(..chars.len()),
            rng.choice("{}[],:\"\\/-+.0159eEutfn \n\t\x0b\x1a\0'é".chars().collect::<Vec<_>>())
                .unwrap(),
        );
        match rng.usize(..3) {
            0 => _ = chars.remove(at),
            1 => chars.insert(at + rng.usize(..2), new),
            _ => chars[at] = new,
        }
        chars.into_iter().collect()
    }

    /// Deserializing into `IgnoredAny` skips the checks that RFC 8259 leaves to the implementation:
    /// the range of numbers, unpaired surrogates and the depth of nesting.
    #[test]
    #[cfg_attr(
        debug_assertions,
        ignore = "it is slow unoptimised, so it is left to CI and --release"
    )]
    fn agrees_with_serde_json() {
        let (mut rng, mut rejected) = (Rng::with_seed(8259), 0);
        for _ in 0..100_000 {
            let valid = document(&mut rng, 3);
            for text in [mutated(&mut rng, &valid), valid] {
                let accepted = json::parse(&text).is_ok();
                assert_eq!(accepted, serde_json::from_str::<IgnoredAny>(&text).is_ok(), "{text:?}");
                rejected += usize::from(!accepted);
            }
        }
        assert!((50_000..100_000).contains(&rejected), "{rejected}");
    }

    #[test]
    fn prints_as_serde_json_does() {
        let text = r#"{"a":[1,{"b":"[{"},[],{}],"c":null}"#;
        let expected =
            serde_json::to_string_pretty(&serde_json::from_str::<serde_json::Value>(text).unwrap())
                .unwrap();
        assert_eq!(indent(&json::parse(text).unwrap().emit()), expected + "\n");
    }
}

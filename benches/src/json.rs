//! The JSON example's grammar, with every number and string decoded, against `serde_json::Value`.

use std::borrow::Cow;

use fastrand::Rng;
use serde_json::Value;
use tbnf::Moment;

use crate::TEN_MEGABYTES;
use crate::race::{contestant, run};
use crate::statements::input::{fill, name};

tbnf::tbnf! { pub mod json = file("../examples/json/json.tbnf"); }

/// The numbers and the strings of a document, keys included, in order.
#[derive(Default)]
struct Decoded<'s> {
    numbers: Vec<f64>,
    strings: Vec<Cow<'s, str>>,
}

fn ours(text: &str) -> (json::Tree<'_>, Decoded<'_>) {
    let (tree, mut decoded) = (json::parse(text).unwrap(), Decoded::default());
    for (_, node) in tree.walk().filter(|(moment, _)| *moment == Moment::Enter) {
        match node.kind() {
            json::Kind::Number => decoded.numbers.push(node.value().parse().unwrap()),
            json::Kind::String | json::Kind::Member => {
                decoded.strings.push(unescape(&text[node.span().start..][..node.value().len()]))
            }
            _ => {}
        }
    }
    (tree, decoded)
}

fn unescape(quoted: &str) -> Cow<'_, str> {
    let mut rest = &quoted[1..quoted.len() - 1];
    if !rest.contains('\\') {
        return rest.into();
    }
    let mut text = String::with_capacity(rest.len());
    while let Some((before, escape)) = rest.split_once('\\') {
        let unit = |at: usize| u16::from_str_radix(&escape[at..at + 4], 16).unwrap();
        let (c, len) = match escape.as_bytes()[0] {
            b'u' => char::from_u32(unit(1).into()).map_or_else(
                || (char::decode_utf16([unit(1), unit(7)]).next().unwrap().unwrap(), 11),
                |c| (c, 5),
            ),
            b'n' => ('\n', 1),
            b't' => ('\t', 1),
            b'r' => ('\r', 1),
            b'b' => ('\x08', 1),
            b'f' => ('\x0c', 1),
            plain => (plain.into(), 1),
        };
        text += before;
        text.push(c);
        rest = &escape[len..];
    }
    (text + rest).into()
}

/// The keys of the generated objects are in sorted order, which is `Value`'s.
fn flatten<'v>(value: &'v Value, decoded: &mut Decoded<'v>) {
    match value {
        Value::Number(number) => decoded.numbers.extend(number.as_f64()),
        Value::String(string) => decoded.strings.push(string.into()),
        Value::Array(elements) => elements.iter().for_each(|element| flatten(element, decoded)),
        Value::Object(members) => members.iter().for_each(|(key, value)| {
            decoded.strings.push(key.into());
            flatten(value, decoded);
        }),
        Value::Null | Value::Bool(_) => {}
    }
}

fn shape(rng: &mut Rng) -> String {
    let points: Vec<_> = (0..rng.usize(5..40))
        .map(|_| format!("[{:.6},{:.6}]", rng.f64() * 360.0 - 180.0, rng.f64() * 90.0))
        .collect();
    format!("{{\"id\":{},\"points\":[{}]}},\n", rng.u32(..), points.join(","))
}

pub fn message(rng: &mut Rng) -> String {
    let word = |rng: &mut Rng| match rng.usize(..60) {
        0 => rng
            .choice([r"\n", r#"\"x\""#, r"\u00e9", r"\ud83d\ude00", "日本語"])
            .unwrap()
            .to_owned(),
        _ => name(rng),
    };
    let text: Vec<_> = (0..rng.usize(3..40)).map(|_| word(rng)).collect();
    let (tag, user) = (name(rng), name(rng));
    format!(
        "{{\"read\":{},\"tags\":[\"{tag}\",\"all\"],\"text\":\"{}\",\"user\":\"{user}\"}},\n",
        rng.bool(),
        text.join(" ")
    )
}

pub fn race() {
    for (title, element) in [
        ("JSON heavy in numbers, 10 MB", shape as fn(&mut Rng) -> String),
        ("JSON heavy in strings, 10 MB", message),
    ] {
        let text = &format!("[{}null]", fill(TEN_MEGABYTES, element));
        let theirs = || serde_json::from_str::<Value>(text).unwrap();
        let (value, mut expected, (_, decoded)) = (theirs(), Decoded::default(), ours(text));
        flatten(&value, &mut expected);
        assert!(decoded.numbers == expected.numbers && decoded.strings == expected.strings);
        run(
            title,
            &[
                contestant("serde_json::Value", theirs),
                contestant("tbnf, decoded", || ours(text)),
                contestant("tbnf, tree alone", || json::parse(text)),
            ],
        );
    }
}

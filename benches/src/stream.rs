//! Streams of JSON lines, against a whole parse and against serde_json.

use std::io::{self, Read};

use fastrand::Rng;
use serde_json::{Deserializer, Value};

use crate::TEN_MEGABYTES;
use crate::json::{json, message};
use crate::race::{contestant, milliseconds, run};
use crate::statements::input::{fill, name};

/// Gives `text` so many `times` and then `last`, in reads of at most `most` bytes.
struct Repeated<'a> {
    text: &'a [u8],
    rest: &'a [u8],
    times: usize,
    last: &'a [u8],
    most: usize,
}

impl Read for Repeated<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.rest.is_empty() {
            self.rest = if self.times > 0 { self.text } else { std::mem::take(&mut self.last) };
            self.times = self.times.saturating_sub(1);
        }
        let len = buffer.len().min(self.most);
        self.rest.read(&mut buffer[..len])
    }
}

fn count(reader: impl Read) -> usize {
    let mut stream = json::Parser::new().stream(reader);
    std::iter::from_fn(|| stream.next().map(|item| drop(item.unwrap()))).count()
}

fn short(rng: &mut Rng) -> String {
    format!("{{\"id\":{},\"user\":\"{}\"}},\n", rng.u32(..), name(rng))
}

pub fn race() {
    for element in [message as fn(&mut Rng) -> String, short] {
        let elements = fill(TEN_MEGABYTES, element);
        let (array, lines) = (&format!("[{elements}null]"), &elements.replace(",\n", "\n"));
        let theirs =
            || Deserializer::from_str(lines).into_iter::<Value>().map(Result::unwrap).count();
        let from_reader = || {
            Deserializer::from_reader(io::BufReader::new(lines.as_bytes()))
                .into_iter::<Value>()
                .map(Result::unwrap)
                .count()
        };
        let items = count(lines.as_bytes());
        assert_eq!(items, theirs());
        run(
            &format!("10 MB of JSON lines of {} bytes", lines.len() / items),
            &[
                contestant("a whole parse, as one array", || json::parse(array).unwrap()),
                contestant("the same, with reading it", || {
                    json::parse(&io::read_to_string(array.as_bytes()).unwrap())
                        .unwrap()
                        .root()
                        .span()
                }),
                contestant("stream", || count(lines.as_bytes())),
                contestant("StreamDeserializer, a reader", from_reader),
                contestant("StreamDeserializer, a string", theirs),
            ],
        );
    }
    for (title, piece, open, close) in
        [("an array", "[1,\"two\"],", "[", "0]"), ("a string", "0123456789", "\"", "\"")]
    {
        let piece = piece.repeat(1000);
        let one = |times| {
            let (text, rest, last) = (piece.as_bytes(), open.as_bytes(), close.as_bytes());
            assert_eq!(count(Repeated { text, rest, times, last, most: 4096 }), 1);
        };
        run(
            &format!("One item in reads of 4 kB: {title}"),
            &[contestant("10 MB", || one(1000)), contestant("100 MB", || one(10_000))],
        );
    }
    let program = std::env::current_exe().unwrap();
    assert!(std::process::Command::new(program).arg("long-stream").status().unwrap().success());
}

/// It needs a process to itself.
pub fn long() {
    let lines = fill(TEN_MEGABYTES / 100, message).replace(",\n", "\n");
    let times = 5_000_000_000 / lines.len() + 1;
    let reader =
        Repeated { text: lines.as_bytes(), rest: &[], times, last: b"[?]", most: usize::MAX };
    let (mut stream, mut errors) = (json::Parser::new().stream(reader), Vec::new());
    let time = milliseconds(|| {
        while let Some(item) = stream.next() {
            errors.extend(item.err().map(|error| (error.line(), error.span().start)));
        }
    });
    assert_eq!(errors, [(times * lines.lines().count() + 1, times * lines.len() + 1)]);
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap().trim();
    println!(
        "\n5 GB of JSON lines take {time:.0} ms and at most {peak}, with an error on line {}",
        errors[0].0
    );
}

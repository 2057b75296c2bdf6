//! Recovery from one mistake in a real file, beside tree-sitter.
//!
//! With `TBNF_KEEP` set to a folder, each broken file that gives several messages or loses half its
//! functions is written there.

mod kinds;
mod languages;

use std::time::{Duration, Instant};

use fastrand::Rng;
use kinds::{CUT_OFF, KINDS};
use languages::Language;

/// For each language and kind.
const BROKEN_FILES: usize = 60;
const MOST_TRIES: usize = 20 * BROKEN_FILES;

/// What one parser made of one broken file.
#[derive(Clone, Copy)]
struct Verdict {
    messages: usize,
    loses_half: bool,
    time: Duration,
}

struct Record {
    language: &'static str,
    kind: &'static str,
    ours: Verdict,
    theirs: Verdict,
    /// How many alternatives the first message lists.
    listed: usize,
}

/// The ends of tree-sitter's functions, and its outermost errors and missing tokens.
fn peer(language: &Language, text: &str) -> (Vec<usize>, usize, Duration) {
    let mut parser = tree_sitter::Parser::new();
    parser.set_language(&language.peer).unwrap();
    let start = Instant::now();
    let (tree, time) = (parser.parse(text, None).unwrap(), start.elapsed());
    let (mut functions, mut errors, mut pending) = (Vec::new(), 0, vec![(tree.root_node(), false)]);
    while let Some((node, is_inside)) = pending.pop() {
        let is_error = node.is_error() || node.is_missing();
        errors += usize::from(is_error && !is_inside);
        functions.extend(language.peer_functions.contains(&node.kind()).then(|| node.end_byte()));
        pending.extend(node.children(&mut node.walk()).map(|child| (child, is_inside || is_error)));
    }
    (functions, errors, time)
}

fn alternatives(message: &str) -> usize {
    let Some((_, rest)) = message.split_once("expected ") else { return 0 };
    let list = rest
        .split(", found ")
        .next()
        .unwrap_or(rest)
        .replace("`,`", "comma")
        .replace("`or`", "word");
    list.matches(", ").count() + list.matches(" or ").count() + 1
}

fn measure(language: &Language, seed: u64) -> Vec<Record> {
    let (files, mut records, mut rng) = (language.files(), Vec::new(), Rng::with_seed(seed));
    for (kind, make) in KINDS.into_iter().filter(|_| !files.is_empty()) {
        let broken = (0..MOST_TRIES).filter_map(|number| {
            let file = &files[rng.usize(..files.len())];
            let (range, new) = make(file, &mut rng)?;
            let text = [&file.text[..range.start], &new, &file.text[range.end..]].concat();
            let start = Instant::now();
            let ((errors, kept), time) = ((language.recover)(&text), start.elapsed());
            let listed = alternatives(&errors.first()?.message());
            let (functions, 0, _) = peer(language, &file.text) else { return None };
            let is_left = |&&end: &&usize| kind != CUT_OFF || end <= range.start;
            let wanted = functions.iter().filter(is_left).count();
            let ours = Verdict { messages: errors.len(), loses_half: 2 * kept < wanted, time };
            if let Some(folder) = std::env::var_os("TBNF_KEEP")
                && (ours.messages > 1 || ours.loses_half)
            {
                let line = text[..range.start].matches('\n').count() + 1;
                let name =
                    format!("{} {kind} {number} line {line}", language.name).replace(' ', "-");
                std::fs::write(std::path::Path::new(&folder).join(name), &text).unwrap();
            }
            let (kept, messages, time) = peer(language, &text);
            let theirs = Verdict { messages, loses_half: 2 * kept.len() < wanted, time };
            Some(Record { language: language.name, kind, ours, theirs, listed })
        });
        records.extend(broken.take(BROKEN_FILES));
    }
    records
}

fn print_row(title: &str, records: &[Record], is_wanted: impl Fn(&Record) -> bool) {
    let records: Vec<_> = records.iter().filter(|record| is_wanted(record)).collect();
    print!("  {title:<34} {:>5}", records.len());
    let parsers: [fn(&Record) -> Verdict; 2] = [|record| record.ours, |record| record.theirs];
    for parser in parsers {
        let verdicts = records.iter().map(|record| parser(record));
        let count = |counts: fn(&Verdict) -> bool| verdicts.clone().filter(counts).count();
        let percent = |count: usize| 100.0 * count as f64 / records.len().max(1) as f64;
        let time: Duration = verdicts.clone().map(|verdict| verdict.time).sum();
        print!(
            " | {:>5.1}% {:>5.1}% {:>5} {:>6.1}",
            percent(count(|verdict| verdict.messages == 1)),
            percent(count(|verdict| verdict.messages > 10)),
            count(|verdict| verdict.loses_half),
            time.as_secs_f64() * 1e3 / records.len().max(1) as f64,
        );
    }
    println!();
}

pub fn report() {
    let seed = std::env::var("TBNF_SEED").map_or(25, |seed| seed.parse().unwrap());
    let languages = languages::all();
    let records: Vec<_> = languages.iter().flat_map(|language| measure(language, seed)).collect();
    println!("\nOne mistake in a real file: the files, and then for tbnf and for tree-sitter");
    println!("one message, over ten, files that lose half their functions, and ms for a file");
    KINDS.iter().for_each(|(kind, _)| print_row(kind, &records, |record| record.kind == *kind));
    languages
        .iter()
        .for_each(|it| print_row(it.name, &records, |record| record.language == it.name));
    print_row("All", &records, |_| true);
    let short = records.iter().filter(|record| record.listed <= 5).count();
    println!("  {short} of {} first messages list at most five alternatives", records.len());
}

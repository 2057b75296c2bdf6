//! Table sizes against those that LRSTAR reports.

use std::path::Path;

use tbnf_grammar::{Options, Source};

pub fn report(corpus: &Path) {
    println!("\nParser table bytes, for LRSTAR's grammars of over 300 rules");
    let mut logarithms = Vec::new();
    for line in std::fs::read_to_string(corpus.join("figures.tsv")).unwrap().lines().skip(1) {
        let fields: Vec<_> = line.split('\t').collect();
        let (name, rules, theirs) =
            (fields[0], fields[1].parse::<usize>().unwrap(), fields[6].parse::<f64>().unwrap());
        if rules > 300 {
            let source = Source::read(name, &corpus.join(name)).unwrap().unwrap();
            let compiled = tbnf_grammar::compile(
                &source.into(),
                Options { lenient: true, ..Options::default() },
            )
            .compiled
            .unwrap();
            let ours = compiled.summary().table_bytes as f64;
            println!("  {name:<24}{ours:>8} against {theirs:>7}{:>7.2}x", ours / theirs);
            logarithms.push((ours / theirs).ln());
        }
    }
    println!(
        "  geometric mean {:.2}x",
        (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp()
    );
}

//! Memory per node, and how time and memory grow with the input. It reads Linux's `/proc`.

use std::process::Command;

use crate::TEN_MEGABYTES;
use crate::javascript::javascript;
use crate::python::python;
use crate::race::{median, milliseconds};
use crate::statements::{input, ours};

fn kilobytes(field: &str) -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    status
        .lines()
        .find_map(|line| line.strip_prefix(field)?.trim_end_matches("kB").trim().parse().ok())
        .unwrap()
}

/// Prints the time, the bytes by which parsing raises the peak, and the number of nodes.
pub fn child(bytes: usize) {
    let text = input::file(bytes);
    let before = kilobytes("VmRSS:");
    let time = milliseconds(|| drop(ours::parse(&text).unwrap()));
    let peak = (kilobytes("VmHWM:") - before) * 1024.0;
    println!(
        "{time} {peak} {}",
        ours::parse(&text).unwrap().walk().filter(|event| event.0 == tbnf::Moment::Enter).count()
    );
}

/// Prints the bytes by which parsing a list of 10 MB raises the peak. Without a `first` element that
/// decides, the list may be the target of an assignment until its end.
pub fn list_child(language: &str, first: &str) {
    let (element, parse): (_, fn(&str)) = match language {
        "Python" => ("a,", |text| drop(python::parse(text).unwrap())),
        _ => ("{a:b.c,d:[e]},", |text| drop(javascript::parse(text).unwrap())),
    };
    let mut text = format!("x=[{first}");
    text.extend(std::iter::repeat_n(element, TEN_MEGABYTES / element.len()).chain(["]\n"]));
    let before = kilobytes("VmRSS:");
    parse(&text);
    println!("{}", (kilobytes("VmHWM:") - before) * 1024.0);
}

fn in_new_process(arguments: &[&str]) -> Vec<f64> {
    let output = Command::new(std::env::current_exe().unwrap()).args(arguments).output().unwrap();
    let numbers = String::from_utf8(output.stdout).unwrap();
    numbers.split_whitespace().map(|number| number.parse().unwrap()).collect()
}

pub fn report() {
    let measure = |bytes: usize| in_new_process(&["child", &bytes.to_string()]);
    let runs: Vec<_> = (0..7).map(|_| [TEN_MEGABYTES, 10 * TEN_MEGABYTES].map(measure)).collect();
    let [small, large] = [0, 1].map(|size| {
        [0, 1, 2].map(|figure| median(runs.iter().map(|run| run[size][figure]).collect()))
    });
    println!("\nMemory, each in a new process");
    println!(
        "  10 MB: {:.1} ms, {:.0} nodes, {:.1} bytes a node",
        small[0],
        small[2],
        small[1] / small[2]
    );
    println!(
        "  100 MB against 10 MB: {:.1}x the time, {:.1}x the memory",
        large[0] / small[0],
        large[1] / small[1]
    );
    for language in ["JavaScript", "Python"] {
        let [open, decided] =
            ["", "0,"].map(|first| in_new_process(&["list", language, first])[0] / 1e6);
        println!(
            "  {language}, a list of 10 MB: {open:.0} MB if its end decides, {decided:.0} MB if its start does, {:.2}x",
            open / decided
        );
    }
}

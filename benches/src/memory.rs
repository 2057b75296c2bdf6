//! Memory per node, and how time and memory grow with the input. It reads Linux's `/proc`.

use std::process::Command;

use crate::TEN_MEGABYTES;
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

pub fn report() {
    let measure = |bytes: usize| -> Vec<f64> {
        let output = Command::new(std::env::current_exe().unwrap())
            .args(["child", &bytes.to_string()])
            .output()
            .unwrap();
        String::from_utf8(output.stdout)
            .unwrap()
            .split_whitespace()
            .map(|number| number.parse().unwrap())
            .collect()
    };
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
}

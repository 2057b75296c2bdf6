//! Times some contestants against each other.

use std::hint::black_box;
use std::time::Instant;

const ROUNDS: usize = 11;

pub type Contestant<'a> = (&'static str, Box<dyn Fn() + 'a>);

/// Dropping what `work` gives counts as part of it.
pub fn contestant<'a, T>(name: &'static str, work: impl Fn() -> T + 'a) -> Contestant<'a> {
    (name, Box::new(move || drop(black_box(work()))))
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

pub fn milliseconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64() * 1000.0
}

/// How many pages the process has touched for the first time, on Linux.
fn page_faults() -> f64 {
    let status = std::fs::read_to_string("/proc/self/stat").unwrap_or_default();
    status.split(' ').nth(9).and_then(|count| count.parse().ok()).unwrap_or(0.0)
}

/// Runs the contestants in turn, many times over, and prints and gives their median times. It also
/// prints how much fresh memory each has touched, which depends on what the others left in the heap.
pub fn run(title: &str, contestants: &[Contestant<'_>]) -> Vec<(&'static str, f64)> {
    let mut times = vec![Vec::new(); contestants.len()];
    let mut faults = times.clone();
    for _ in 0..ROUNDS {
        for (((_, work), times), faults) in contestants.iter().zip(&mut times).zip(&mut faults) {
            let before = page_faults();
            // The allocator tidies up after many small frees at the next large request. That cost
            // belongs to whoever freed them, not to the next in turn.
            times.push(milliseconds(|| {
                work();
                drop(black_box(Vec::<u8>::with_capacity(100_000)));
            }));
            faults.push(page_faults() - before);
        }
    }
    let medians: Vec<_> =
        contestants.iter().zip(times).map(|((name, _), times)| (*name, median(times))).collect();
    println!("\n{title}");
    for ((name, time), faults) in medians.iter().zip(faults) {
        println!(
            "  {name:<30}{time:>9.1} ms{:>8.2}x{:>9} page faults",
            time / medians[0].1,
            median(faults)
        );
    }
    medians
}

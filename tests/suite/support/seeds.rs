//! Which seeds the random tests use, and how much they make of each.

use std::env;
use std::io::Write;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::{Mode, check_all};

/// Those of `SEEDS=a..b` (without `b`), as many fresh ones as `SEEDS=n` says, or else `default`.
pub fn seeds(default: Range<u64>) -> Range<u64> {
    let chosen = |text: String| match text.split_once("..") {
        Some((start, end)) => Some(start.parse().ok()?..end.parse().ok()?),
        None => text.parse().ok().map(fresh),
    };
    env::var("SEEDS").map_or(Some(default), chosen).expect("SEEDS is a range such as 0..100, or a count")
}

pub fn for_each_seed(default: Range<u64>, check: impl Fn(u64) -> Result<(), String> + Sync) {
    // One seed's failed assertion names that seed, and does not end the others.
    let checked =
        |seed: &u64| catch_unwind(AssertUnwindSafe(|| check(*seed))).unwrap_or_else(|_| Err("see above".into()));
    check_all(&Vec::from_iter(seeds(default)), |seed| checked(seed).map_err(|fault| format!("seed {seed}: {fault}")));
}

fn fresh(count: u64) -> Range<u64> {
    let start = fastrand::u64(1 << 20..1 << 40);
    // The test harness would hide what `eprintln!` writes.
    _ = writeln!(std::io::stderr(), "note: SEEDS={start}..{}", start + count);
    start..start + count
}

/// `LIGHT=1` trades what each seed covers for more seeds in the same time.
pub fn is_light() -> bool {
    env::var_os("LIGHT").is_some()
}

/// How many of a program's usual number of parts it gets.
pub fn portion(usual: usize) -> usize {
    if is_light() { usual.div_ceil(10) } else { usual }
}

/// All the modes, or in a light run one that the program's text chooses.
pub fn modes_for(program: &str, modes: &'static [Mode]) -> &'static [Mode] {
    if is_light() { &modes[program.len() % modes.len()..][..1] } else { modes }
}

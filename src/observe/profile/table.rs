//! The tables that a profile prints.

use super::stacks::Times;
use super::tally::{Row, Tally};
use crate::report::printable;
use std::cmp::Reverse;
use std::sync::Arc;

pub fn of(tally: &Tally) -> String {
    let rows = tally.rows_from(0);
    let (times, whole) = tally.stacks().times(rows.len());
    let mut called = Vec::from_iter(rows.iter().zip(times).filter(|(row, _)| row.calls.get() > 0));
    called.sort_by_key(|(row, times)| (Reverse(times.own), Reverse(row.calls.get()), &row.name));
    let line = |(row, Times { own, total }): (&Arc<Row>, Times)| {
        let share = if whole.is_zero() { 0.0 } else { 100.0 * own.div_duration_f64(whole) };
        let [own, total] = [own, total].map(|time| format!("{:.3}", time.as_secs_f64()));
        vec![format!("{share:.1}"), own, total, grouped(row.calls.get()), printable(&row.name), row.place.clone()]
    };
    let mut text = format!(
        "\n{}",
        aligned(&["self %", "self s", "total s", "calls", "predicate", "source"], called.into_iter().map(line))
    );

    let mut used =
        Vec::from_iter(rows.iter().filter(|row| row.takes_resources && row.calls.get() + row.adds.get() > 0));
    used.sort_by_key(|row| (Reverse(row.calls.get()), &row.name));
    let line = |row: &Arc<Row>| {
        let (hits, probes) = (row.hits.get(), row.calls.get());
        vec![grouped(row.adds.get()), grouped(probes), grouped(probes.saturating_sub(hits)), printable(&row.name)]
    };
    if !used.is_empty() {
        text += &format!("\n{}", aligned(&["adds", "probes", "misses", "resource"], used.into_iter().map(line)));
    }
    text
}

fn grouped(number: u64) -> String {
    if number < 1000 { number.to_string() } else { format!("{},{:03}", grouped(number / 1000), number % 1000) }
}

/// Numbers go to the right, and the names that follow them to the left.
fn aligned(titles: &[&str], lines: impl Iterator<Item = Vec<String>>) -> String {
    let lines = Vec::from_iter([titles.iter().map(ToString::to_string).collect()].into_iter().chain(lines));
    let width = |column: usize| lines.iter().map(|line: &Vec<String>| line[column].chars().count()).max().unwrap_or(0);
    let widths = Vec::from_iter((0..titles.len()).map(width));
    let cell = |((text, &width), title): ((&String, &usize), &&str)| match *title {
        "predicate" | "resource" | "source" => format!("{text:width$}"),
        _ => format!("{text:>width$}"),
    };
    let line = |line: &Vec<String>| Vec::from_iter(line.iter().zip(&widths).zip(titles).map(cell)).join("  ");
    lines.iter().map(|cells| format!("{}\n", line(cells).trim_end())).collect()
}

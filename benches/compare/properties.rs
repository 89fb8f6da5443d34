//! Tables 2 to 6 of Yano, Takiguchi and Kotani's paper on property declarations, with SWI-Prolog for its Quintus.

use std::fs;
use std::path::Path;

use crate::system::{Job, System};
use crate::table::{self, Table};
use crate::targets::Bound;
use crate::{Options, Result, benches_folder, measure};

/// The row's name, the file, the predicate that takes a number of rounds, and whether that changes clauses.
const ROWS: [(&str, &str, &str, bool); 5] = [
    ("2: read a cell", "cell.pl", "read_it", false),
    ("3: replace a cell", "cell.pl", "replace", true),
    ("4: call three by key", "links.pl", "by_key", false),
    ("5: enumerate three", "links.pl", "enumerate", false),
    ("6: abolish, assert four", "links.pl", "refill", true),
];

/// A variant of a program lacks the lines that start in these ways.
const DECLARED: &[&str] = &[];
const UNDECLARED: &[&str] = &["property(", "preassert("];
const STATIC: &[&str] = &["property(", "preassert(", ":- dynamic("];

/// The rounds are enough to hide each system's start.
const COLUMNS: [(&str, System, &[&str], u32); 6] = [
    ("declared", System::Native, DECLARED, 50_000_000),
    ("static", System::Native, STATIC, 50_000_000),
    ("undeclared", System::Native, UNDECLARED, 2_000_000),
    ("emulator", System::Emulator, DECLARED, 2_000_000),
    ("swipl", System::Swi, UNDECLARED, 500_000),
    ("swipl static", System::Swi, STATIC, 500_000),
];

/// How many times as long as a static call a declared one may take.
const CALL_LIMIT: f64 = 1.5;

pub fn report(options: &Options, scratch: &Path) -> Result<()> {
    let headings = [&["declared/static"][..], &COLUMNS.map(|column| column.0), &["target ", "met"]].concat();
    let table = Table::start("Property declarations: nanoseconds of CPU time for each round", &headings);
    for (name, file, predicate, changes_clauses) in ROWS {
        let text = fs::read_to_string(benches_folder().join("properties").join(file))?;
        let is_run = |column: &usize| {
            let (_, system, dropped, _) = COLUMNS[*column];
            options.includes(system) && !(changes_clauses && dropped == STATIC)
        };
        let columns: Vec<usize> = (0..COLUMNS.len()).filter(is_run).collect();
        let commands = columns.iter().map(|&column| {
            let ((_, system, dropped, rounds), variant) = (COLUMNS[column], scratch.join(format!("{column}_{file}")));
            let kept = text.split_inclusive('\n').filter(|line| !dropped.iter().any(|start| line.starts_with(start)));
            fs::write(&variant, kept.collect::<String>())?;
            system.prepare(&Job::new(variant, &format!("{predicate}({rounds})")), scratch)
        });
        let mut times = COLUMNS.map(|_| None);
        for (&column, run) in columns.iter().zip(measure::in_turn(options.runs(), commands)) {
            times[column] = Some(run?.times.per(COLUMNS[column].3));
        }
        let ratio = times[0].as_ref().zip(times[1].as_ref()).map(|(declared, compiled)| declared.over(compiled));
        let cells = [ratio.map(table::ratio)]
            .into_iter()
            .chain(times.map(|time| time.map(|time| format!("{:.1}", time.seconds() * 1e9))));
        let verdict = ratio.into_iter().flat_map(|ratio| Bound::AtMost(CALL_LIMIT).cells(ratio));
        table.row(&format!("Table {name}"), &Vec::from_iter(cells.map(Option::unwrap_or_default).chain(verdict)));
    }
    Ok(())
}

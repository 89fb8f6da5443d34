//! Tables 2 to 6 of Yano, Takiguchi and Kotani's paper on property declarations, with SWI-Prolog for its Quintus.

use std::fs;
use std::path::Path;

use crate::system::{Job, System};
use crate::table::{self, Table};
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

pub fn report(options: &Options, scratch: &Path) -> Result<()> {
    let headings: Vec<&str> = ["declared/static"].into_iter().chain(COLUMNS.map(|column| column.0)).collect();
    let table = Table::start("Property declarations: nanoseconds of CPU time for each round", &headings);
    for (name, file, predicate, changes_clauses) in ROWS {
        let text = fs::read_to_string(benches_folder().join("properties").join(file))?;
        let mut times = Vec::new();
        for (_, system, dropped, rounds) in COLUMNS {
            if changes_clauses && dropped == STATIC || !options.includes(system) {
                times.push(None);
                continue;
            }
            let kept = text.split_inclusive('\n').filter(|line| !dropped.iter().any(|start| line.starts_with(start)));
            fs::write(scratch.join(file), kept.collect::<String>())?;
            let job = Job::new(scratch.join(file), &format!("{predicate}({rounds})"));
            let run = measure::best_of(options.runs(), &mut system.prepare(&job, scratch)?)?;
            times.push(Some(run.seconds * 1e9 / f64::from(rounds)));
        }
        let ratio = times[0].zip(times[1]).map(|(declared, compiled)| table::ratio(declared / compiled));
        let cells = [ratio].into_iter().chain(times.iter().map(|time| time.map(|time| format!("{time:.1}"))));
        table.row(&format!("Table {name}"), &Vec::from_iter(cells.map(Option::unwrap_or_default)));
    }
    Ok(())
}

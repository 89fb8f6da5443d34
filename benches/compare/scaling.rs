//! Whether ten times the work takes about ten times as long, and a long loop stays in its memory.

use std::path::Path;
use std::process::Command;

use crate::measure::Measurement;
use crate::system::{Job, System};
use crate::table::{self, Table};
use crate::targets::Bound;
use crate::{Options, Result, benches_folder, measure};

/// The file, the predicate that takes a size, and the smaller size.
const PROGRAMS: [(&str, &str, u32); 3] = [
    ("twins/life.tllp", "life", 1000),
    ("scaling/resources.tllp", "resources", 100_000),
    ("../examples/counter.tokio", "simulate", 10_000_000),
];

const GROWTH_LIMITS: [(&str, f64); 2] = [("life", 12.0), ("resources", 20.0)];

const CHURN: u32 = 50_000_000;
pub const MEMORY_LIMIT: &str = "64M";

pub fn report(options: &Options, scratch: &Path) -> Result<()> {
    let table = growth_table("CPU time at ten times the size");
    for (file, predicate, size) in PROGRAMS {
        let limit = GROWTH_LIMITS.iter().find(|(limited, _)| *limited == predicate);
        let bound = limit.map(|(_, limit)| Bound::AtMost(*limit));
        for system in [System::Native, System::Emulator] {
            let job = |size| Job::new(benches_folder().join(file), &format!("{predicate}({size})"));
            let cells = growth_cells(size, |size| system.prepare(&job(size), scratch), bound, options)?;
            table.row(&format!("{predicate}, {}", system.name()), &cells);
        }
    }
    let churn = Job::new(benches_folder().join("scaling/resources.tllp"), &format!("churn({CHURN})"));
    bounded_memory(&format!("Adding and consuming one resource {CHURN} times"), &churn, options, scratch)
}

pub fn growth_table(title: &str) -> Table {
    Table::start(title, &["size", "small s", "large s", "growth", "large MB", "target", "met"])
}

/// A row of [`growth_table`]. `prepare` gives the command for a size.
pub fn growth_cells(
    size: u32,
    prepare: impl Fn(u32) -> Result<Command>,
    bound: Option<Bound>,
    options: &Options,
) -> Result<Vec<String>> {
    let [small, large] = measure::pair(options.runs(), [size, size * 10].map(prepare))?;
    let (growth, [seconds, megabytes]) = (large.times.over(&small.times), time_and_memory(&large));
    let cells = [size.to_string(), table::seconds(small.times.seconds()), seconds, table::ratio(growth), megabytes];
    Ok(cells.into_iter().chain(bound.into_iter().flat_map(|bound| bound.cells(growth))).collect())
}

pub fn time_and_memory(run: &Measurement) -> [String; 2] {
    [table::seconds(run.times.seconds()), format!("{:.0}", run.peak_megabytes)]
}

/// A run that passes the limit is an error.
pub fn bounded_memory(what: &str, job: &Job, options: &Options, scratch: &Path) -> Result<()> {
    let table = Table::start(&format!("{what} under TLLP_MEMORY_LIMIT={MEMORY_LIMIT}"), &["s", "peak MB"]);
    let systems = [System::Native, System::Emulator];
    let commands = systems.map(|system| {
        let mut command = system.prepare(job, scratch)?;
        command.env("TLLP_MEMORY_LIMIT", MEMORY_LIMIT);
        Ok(command)
    });
    for (system, run) in systems.into_iter().zip(measure::in_turn(options.runs(), commands)) {
        table.row(system.name(), &time_and_memory(&run?));
    }
    Ok(())
}

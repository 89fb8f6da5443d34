//! Whether ten times the work takes about ten times as long, and a long loop stays in its memory.

use std::path::Path;

use crate::system::{Job, System};
use crate::table::{self, Table};
use crate::targets::Bound;
use crate::{Options, Result, benches_folder, measure};

/// The file, the predicate that takes a size, and the smaller size.
const PROGRAMS: [(&str, &str, u32); 3] = [
    ("twins/life.tllp", "life", 1000),
    ("scaling/resources.tllp", "resources", 100_000),
    ("../examples/counter.tokio", "simulate", 1_000_000),
];

const GROWTH_LIMITS: [(&str, f64); 2] = [("life", 12.0), ("resources", 20.0)];

const CHURN: u32 = 50_000_000;
const MEMORY_LIMIT: &str = "64M";

pub fn report(options: &Options, scratch: &Path) -> Result<()> {
    let table = Table::start(
        "CPU time at ten times the size",
        &["size", "small s", "large s", "growth", "large MB", "target", "met"],
    );
    for (file, predicate, size) in PROGRAMS {
        for system in [System::Native, System::Emulator] {
            let job = |size: u32| Job::new(benches_folder().join(file), &format!("{predicate}({size})"));
            let commands = [size, size * 10].map(|size| system.prepare(&job(size), scratch));
            let runs = measure::in_turn(options.runs(), commands).into_iter().collect::<Result<Vec<_>>>()?;
            let (small, large) = (&runs[0], &runs[1]);
            let growth = large.times.over(&small.times);
            let cells = [
                size.to_string(),
                table::seconds(small.times.seconds()),
                table::seconds(large.times.seconds()),
                table::ratio(growth),
                format!("{:.0}", large.peak_megabytes),
            ];
            let limit = GROWTH_LIMITS.iter().find(|(limited, _)| *limited == predicate);
            let verdict = limit.map(|(_, limit)| Bound::AtMost(*limit).cells(growth));
            let cells: Vec<_> = cells.into_iter().chain(verdict.into_iter().flatten()).collect();
            table.row(&format!("{predicate}, {}", system.name()), &cells);
        }
    }
    let churn = Job::new(benches_folder().join("scaling/resources.tllp"), &format!("churn({CHURN})"));
    bounded_memory(&format!("Adding and consuming one resource {CHURN} times"), &churn, options, scratch)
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
        let run = run?;
        table.row(system.name(), &[table::seconds(run.times.seconds()), format!("{:.0}", run.peak_megabytes)]);
    }
    Ok(())
}

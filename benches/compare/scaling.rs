//! Whether ten times the work takes about ten times as long.

use std::path::Path;

use crate::system::{Job, System};
use crate::table::{self, Table};
use crate::{Options, Result, benches_folder, measure};

/// The file, the predicate that takes a size, and the smaller size.
const PROGRAMS: [(&str, &str, u32); 2] =
    [("twins/life.tllp", "life", 1000), ("scaling/resources.tllp", "resources", 100_000)];

pub fn report(options: &Options, scratch: &Path) -> Result<()> {
    let table = Table::start("CPU time at ten times the size", &["size", "small s", "large s", "growth", "large MB"]);
    for (file, predicate, size) in PROGRAMS {
        for system in [System::Native, System::Emulator] {
            let run = |size: u32| {
                let job = Job::new(benches_folder().join(file), &format!("{predicate}({size})"));
                measure::best_of(options.runs(), &mut system.prepare(&job, scratch)?)
            };
            let (small, large) = (run(size)?, run(size * 10)?);
            let cells = [
                size.to_string(),
                table::seconds(small.seconds),
                table::seconds(large.seconds),
                table::ratio(large.seconds / small.seconds),
                format!("{:.0}", large.peak_megabytes),
            ];
            table.row(&format!("{predicate}, {}", system.name()), &cells);
        }
    }
    Ok(())
}

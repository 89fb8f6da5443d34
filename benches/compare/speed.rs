//! The main table: each system's time as a multiple of native code's, and its peak memory.

use std::path::Path;

use crate::Options;
use crate::catalogue::Benchmark;
use crate::measure::{self, Measurement};
use crate::system::System;
use crate::table::{self, Table};

enum Run {
    NotApplicable,
    Failed,
    /// It printed something other than native code did, so its time means nothing.
    Differs,
    Measured(Measurement),
}

/// The runs of one benchmark, native code's first.
struct Row(Vec<Run>);

impl Row {
    fn measurement(&self, column: usize) -> Option<&Measurement> {
        if let Run::Measured(measurement) = &self.0[column] { Some(measurement) } else { None }
    }

    fn ratio(&self, column: usize) -> Option<f64> {
        Some(self.measurement(column)?.seconds / self.measurement(0)?.seconds)
    }

    fn cells(&self) -> Vec<String> {
        let times = self.0.iter().enumerate().map(|(column, run)| match run {
            Run::NotApplicable => String::new(),
            Run::Failed => "fails".into(),
            Run::Differs => "DIFFERS".into(),
            Run::Measured(measurement) => match self.ratio(column) {
                Some(ratio) if column > 0 => table::ratio(ratio),
                _ => table::seconds(measurement.seconds),
            },
        });
        let peak =
            |column| self.measurement(column).map_or_else(String::new, |run| format!("{:.0}", run.peak_megabytes));
        times.chain((0..self.0.len()).map(peak)).collect()
    }
}

/// Returns the number of faults: failures of tllp, and outputs that differ from native code's.
pub fn report(benchmarks: &[Benchmark], options: &Options, scratch: &Path) -> usize {
    if benchmarks.is_empty() {
        return 0;
    }
    let is_used = |system| benchmarks.iter().flat_map(|benchmark| &benchmark.jobs).any(|job| job.0 == system);
    let systems: Vec<_> =
        System::ALL.into_iter().filter(|&system| is_used(system) && options.includes(system)).collect();
    let mut headings = vec!["native s".to_owned()];
    headings.extend(systems[1..].iter().map(|system| system.name().to_owned()));
    headings.extend(systems.iter().map(|system| format!("{} MB", system.name())));
    let title = format!("CPU time (best of {}) as a multiple of native code's, and peak memory", options.runs());
    let table = Table::start(&title, &headings);

    let mut faults = 0;
    let mut notes = Vec::new();
    for section in benchmarks.chunk_by(|a, b| a.section == b.section) {
        let mut rows = Vec::new();
        for benchmark in section {
            let row = measure_row(benchmark, &systems, options, scratch, &mut notes);
            table.row(&format!("{}/{}", benchmark.section, benchmark.name), &row.cells());
            let is_fault = |(run, system): &(&Run, &System)| {
                matches!(run, Run::Differs) || (matches!(run, Run::Failed) && system.is_ours())
            };
            faults += row.0.iter().zip(&systems).filter(is_fault).count();
            rows.push(row);
        }
        let mean = |column| geometric_mean(&rows, column).filter(|_| column > 0).map_or_else(String::new, table::ratio);
        table.row(&format!("{}: geometric mean", section[0].section), &Vec::from_iter((0..systems.len()).map(mean)));
    }
    for note in notes {
        println!("\n{note}");
    }
    faults
}

fn measure_row(
    benchmark: &Benchmark,
    systems: &[System],
    options: &Options,
    scratch: &Path,
    notes: &mut Vec<String>,
) -> Row {
    let mut row = Row(Vec::new());
    for &system in systems {
        let Some((_, job)) = benchmark.jobs.iter().find(|job| job.0 == system) else {
            row.0.push(Run::NotApplicable);
            continue;
        };
        let result =
            system.prepare(job, scratch).and_then(|mut command| measure::best_of(options.runs(), &mut command));
        row.0.push(match (result, row.0.first()) {
            (Ok(run), Some(Run::Measured(native))) if run.output != native.output => Run::Differs,
            (Ok(run), _) => Run::Measured(run),
            (Err(error), _) => {
                notes.push(format!("{} under {}: {error}", benchmark.name, system.name()));
                Run::Failed
            }
        });
    }
    row
}

/// Over the rows that have a ratio in this column.
fn geometric_mean(rows: &[Row], column: usize) -> Option<f64> {
    let logarithms: Vec<_> = rows.iter().filter_map(|row| row.ratio(column)).map(f64::ln).collect();
    (!logarithms.is_empty()).then(|| (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp())
}

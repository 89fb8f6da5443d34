//! The main table: each system's time as a multiple of native code's, and its peak memory.

use std::path::Path;

use crate::catalogue::Benchmark;
use crate::measure::{self, Measurement};
use crate::system::System;
use crate::table::{self, Table};
use crate::{Options, Result};

pub enum Run {
    Failed,
    /// It printed something other than native code did, so its time means nothing.
    Differs,
    Measured(Measurement),
}

/// The runs of one benchmark, native code's first.
pub struct Row {
    pub section: &'static str,
    pub name: String,
    runs: Vec<(System, Run)>,
}

pub struct Results {
    /// Native code is first.
    pub systems: Vec<System>,
    pub rows: Vec<Row>,
}

impl Row {
    pub fn run(&self, system: System) -> Option<&Run> {
        self.runs.iter().find(|run| run.0 == system).map(|run| &run.1)
    }

    pub fn measurement(&self, system: System) -> Option<&Measurement> {
        if let Run::Measured(measurement) = self.run(system)? { Some(measurement) } else { None }
    }

    /// The system's time as a multiple of native code's.
    pub fn ratio(&self, system: System) -> Option<f64> {
        Some(self.measurement(system)?.times.over(&self.measurement(System::Native)?.times))
    }

    fn cells(&self, systems: &[System]) -> Vec<String> {
        let time = |&system: &System| match (self.run(system), self.ratio(system)) {
            (None, _) => String::new(),
            (Some(Run::Failed), _) => "fails".into(),
            (Some(Run::Differs), _) => "DIFFERS".into(),
            (_, Some(ratio)) if system != System::Native => table::ratio(ratio),
            (Some(Run::Measured(run)), _) => table::seconds(run.times.seconds()),
        };
        let peak = |&system: &System| self.measurement(system).map(|run| format!("{:.0}", run.peak_megabytes));
        systems.iter().map(time).chain(systems.iter().map(peak).map(Option::unwrap_or_default)).collect()
    }
}

impl Results {
    pub fn sections(&self) -> impl Iterator<Item = &[Row]> {
        self.rows.chunk_by(|a, b| a.section == b.section)
    }

    /// An error if tllp failed, or any output differs from native code's.
    pub fn check(&self) -> Result<()> {
        let is_fault = |(system, run): &&(System, Run)| {
            matches!(run, Run::Differs) || matches!(run, Run::Failed) && system.is_ours()
        };
        match self.rows.iter().flat_map(|row| &row.runs).filter(is_fault).count() {
            0 => Ok(()),
            faults => Err(format!("{faults} runs failed or disagreed").into()),
        }
    }
}

pub fn report(title: &str, benchmarks: &[Benchmark], options: &Options, scratch: &Path) -> Results {
    let is_used = |system| benchmarks.iter().flat_map(|benchmark| &benchmark.jobs).any(|job| job.0 == system);
    let systems: Vec<_> =
        System::ALL.into_iter().filter(|&system| is_used(system) && options.includes(system)).collect();
    let mut rows = Vec::new();
    if benchmarks.is_empty() {
        return Results { systems, rows };
    }
    let mut headings = vec!["native s".to_owned()];
    headings.extend(systems[1..].iter().map(|system| system.name().to_owned()));
    headings.extend(systems.iter().map(|system| format!("{} MB", system.name())));
    let runs = options.runs();
    let title = format!("{title}: CPU time (median of {runs}) as a multiple of native code's, and peak memory");
    let table = Table::start(&title, &headings);

    let mut notes = Vec::new();
    for section in benchmarks.chunk_by(|a, b| a.section == b.section) {
        let first = rows.len();
        for benchmark in section {
            let row = measure_row(benchmark, &systems, options, scratch, &mut notes);
            table.row(&format!("{}/{}", row.section, row.name), &row.cells(&systems));
            rows.push(row);
        }
        let mean = |&system: &System| {
            let ratios = rows[first..].iter().filter_map(|row| row.ratio(system));
            geometric_mean(ratios).filter(|_| system != System::Native).map_or_else(String::new, table::ratio)
        };
        table.row(&format!("{}: geometric mean", section[0].section), &Vec::from_iter(systems.iter().map(mean)));
    }
    for note in notes {
        println!("\n{note}");
    }
    Results { systems, rows }
}

fn measure_row(
    benchmark: &Benchmark,
    systems: &[System],
    options: &Options,
    scratch: &Path,
    notes: &mut Vec<String>,
) -> Row {
    let mut row = Row { section: benchmark.section, name: benchmark.name.clone(), runs: Vec::new() };
    let jobs: Vec<_> = systems.iter().filter_map(|&system| benchmark.jobs.iter().find(|job| job.0 == system)).collect();
    let results = measure::in_turn(options.runs(), jobs.iter().map(|(system, job)| system.prepare(job, scratch)));
    for (&(system, _), result) in jobs.into_iter().zip(results) {
        let run = match (result, row.measurement(System::Native)) {
            (Ok(run), Some(native)) if run.output != native.output => Run::Differs,
            (Ok(run), _) => Run::Measured(run),
            (Err(error), _) => {
                notes.push(format!("{} under {}: {error}", benchmark.name, system.name()));
                Run::Failed
            }
        };
        row.runs.push((system, run));
    }
    row
}

pub fn geometric_mean(ratios: impl Iterator<Item = f64>) -> Option<f64> {
    let logarithms: Vec<_> = ratios.map(f64::ln).collect();
    (!logarithms.is_empty()).then(|| (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp())
}

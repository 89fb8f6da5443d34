//! Times whole processes side by side: native code, the emulator, and GNU Prolog, SWI-Prolog and C where they apply.
//!
//! ```text
//! cargo bench --bench compare -- [--quick] [--chart FILE.svg] [SECTION | PROGRAM]...
//! ```
//!
//! The sections of the main table are `programs`, `twins`, `classics`, `tokio` and `extra`, a folder of further
//! programs that `TLLP_BENCH_EXTRA` names. `--chart` draws that table. [`OTHER_TABLES`] has the remaining sections.
//! `--quick` makes one run in place of five, and leaves out SWI-Prolog and the largest boards of `n_queens`.

mod build_time;
mod builtins;
mod catalogue;
mod chart;
mod classics;
mod constraints;
mod database;
mod dialect;
mod editor;
mod measure;
mod numeric;
mod open;
mod papers;
mod peers;
mod properties;
mod python;
mod resources;
mod scaling;
mod search;
mod speed;
mod system;
mod table;
mod tao;
mod targets;
mod tokio;
mod waking;

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs};

use system::System;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

type Report = fn(&Options, &Path) -> Result<()>;

const OTHER_TABLES: &[(&str, Report)] = &[
    ("numeric", numeric::report),
    ("designs", tokio::designs),
    ("open", open::report),
    ("table1", papers::table_1),
    ("table2", papers::table_2),
    ("n_queens", papers::n_queens),
    ("properties", properties::report),
    ("database", database::report),
    ("tao", tao::report),
    ("resources", resources::report),
    ("search", search::searches),
    ("tabling", search::tables),
    ("constraints", constraints::report),
    ("waking", waking::report),
    ("dialect", dialect::report),
    ("builtins", builtins::report),
    ("python", python::report),
    ("scaling", scaling::report),
    ("build", build_time::report),
    ("editor", editor::report),
];

#[derive(Default)]
struct Options {
    quick: bool,
    chart: Option<PathBuf>,
    /// Sections and programs; none means all.
    chosen: Vec<String>,
}

impl Options {
    fn parse(mut args: impl Iterator<Item = String>) -> Result<Options> {
        let mut options = Options::default();
        while let Some(arg) = args.next() {
            match arg.as_str() {
                "--quick" => options.quick = true,
                "--chart" => {
                    let file = args.next().filter(|file| file.ends_with(".svg"));
                    options.chart = Some(file.ok_or("--chart needs the name of an .svg file")?.into());
                }
                _ if arg.starts_with('-') => {
                    return Err(format!("unknown option {arg}; there are --quick and --chart FILE.svg").into());
                }
                _ => options.chosen.push(arg),
            }
        }
        Ok(options)
    }

    fn runs(&self) -> usize {
        if self.quick { 1 } else { 5 }
    }

    fn wants(&self, section: &str, program: &str) -> bool {
        self.chosen.is_empty() || self.chosen.iter().any(|name| name == section || name == program)
    }

    fn includes(&self, system: System) -> bool {
        !(self.quick && system == System::Swi) && system.is_installed()
    }
}

fn benches_folder() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/benches"))
}

fn main() -> ExitCode {
    // `cargo test --all-targets` also starts this program, without the flag.
    if !env::args().any(|arg| arg == "--bench") {
        return ExitCode::SUCCESS;
    }
    let options = Options::parse(env::args().skip(1).filter(|arg| arg != "--bench"));
    let errors = options.and_then(|options| run(&options)).unwrap_or_else(|error| vec![error.to_string()]);
    errors.iter().for_each(|error| eprintln!("error: {error}"));
    if errors.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// Gives the errors of the tables: one that goes wrong does not cost the others.
fn run(options: &Options) -> Result<Vec<String>> {
    let scratch = tempfile::tempdir()?;
    let mut benchmarks = catalogue::all(scratch.path())?;
    let mut sections: Vec<_> = benchmarks.iter().map(|benchmark| benchmark.section).collect();
    sections.dedup();
    sections.extend(OTHER_TABLES.iter().map(|(section, _)| section));
    let is_known =
        |name: &String| sections.contains(&name.as_str()) || benchmarks.iter().any(|benchmark| benchmark.name == *name);
    if let Some(name) = options.chosen.iter().find(|name| !is_known(name)) {
        return Err(format!("there is no section or program {name}; the sections are {}", sections.join(", ")).into());
    }
    benchmarks.retain(|benchmark| options.wants(benchmark.section, &benchmark.name));
    if let Some(path) = &options.chart {
        if benchmarks.is_empty() {
            return Err("--chart draws the main table, and none of its programs is chosen".into());
        } else if !Path::new(".").join(path).parent().is_some_and(Path::is_dir) {
            return Err(format!("the folder of {} does not exist", path.display()).into());
        }
    }

    let results = speed::report("Programs", &benchmarks, options, scratch.path());
    targets::report(&results);
    let mut errors = Vec::from_iter(results.check().err().map(|error| error.to_string()));
    if let Some(path) = &options.chart {
        let written = fs::write(path, chart::svg(&results, options.runs()));
        errors.extend(written.err().map(|error| format!("cannot write {}: {error}", path.display())));
    }
    for (section, report) in OTHER_TABLES.iter().filter(|(section, _)| options.wants(section, "")) {
        errors.extend(report(options, scratch.path()).err().map(|error| format!("{section}: {error}")));
    }
    Ok(errors)
}

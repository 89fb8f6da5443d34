//! Times whole processes side by side: native code, the emulator, and GNU Prolog, SWI-Prolog and C where they apply.
//!
//! ```text
//! cargo bench --bench compare -- [--quick] [SECTION | PROGRAM]...
//! ```
//!
//! The sections are `programs`, `twins`, `classics`, `extra`, `properties`, `scaling` and `build`. `--quick` makes one
//! run in place of three and leaves out SWI-Prolog. `TLLP_BENCH_EXTRA` names a folder of further programs, the section
//! `extra`.

mod build_time;
mod catalogue;
mod classics;
mod measure;
mod properties;
mod scaling;
mod speed;
mod system;
mod table;

use std::env;
use std::path::Path;
use std::process::ExitCode;

use system::System;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

struct Options {
    quick: bool,
    /// Sections and programs; none means all.
    chosen: Vec<String>,
}

impl Options {
    fn runs(&self) -> usize {
        if self.quick { 1 } else { 3 }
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
    let (flags, chosen): (Vec<_>, _) = env::args().skip(1).partition(|arg| arg.starts_with('-'));
    // `cargo test --all-targets` also starts this program, without the flag.
    if !flags.iter().any(|flag| flag == "--bench") {
        return ExitCode::SUCCESS;
    }
    let outcome = match flags.iter().find(|flag| !["--bench", "--quick"].contains(&flag.as_str())) {
        Some(flag) => Err(format!("unknown option {flag}; the only one is --quick").into()),
        None => run(&Options { quick: flags.iter().any(|flag| flag == "--quick"), chosen }),
    };
    outcome.map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn run(options: &Options) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let mut benchmarks = catalogue::all(scratch.path())?;
    let is_known = |name: &String| {
        ["properties", "scaling", "build"].contains(&name.as_str())
            || benchmarks.iter().any(|benchmark| benchmark.section == name || benchmark.name == *name)
    };
    if let Some(name) = options.chosen.iter().find(|name| !is_known(name)) {
        return Err(format!("there is no section or program called {name}").into());
    }
    benchmarks.retain(|benchmark| options.wants(benchmark.section, &benchmark.name));

    let faults = speed::report(&benchmarks, options, scratch.path());
    if options.wants("properties", "") {
        properties::report(options, scratch.path())?;
    }
    if options.wants("scaling", "") {
        scaling::report(options, scratch.path())?;
    }
    if options.wants("build", "") {
        build_time::report(options, scratch.path())?;
    }
    if faults == 0 { Ok(()) } else { Err(format!("{faults} runs failed or disagreed").into()) }
}

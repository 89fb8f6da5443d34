//! The programs to time.

use std::collections::BTreeSet;
use std::path::Path;
use std::{env, fs};

use crate::system::{Job, System};
use crate::{Result, benches_folder, classics};

pub struct Benchmark {
    pub section: &'static str,
    pub name: String,
    /// What each system runs. A system may have nothing.
    pub jobs: Vec<(System, Job)>,
}

pub fn all(scratch: &Path) -> Result<Vec<Benchmark>> {
    let mut benchmarks = from_folder("programs", &benches_folder().join("programs"))?;
    benchmarks.extend(from_folder("twins", &benches_folder().join("twins"))?);
    benchmarks.extend(classics::all(scratch)?);
    benchmarks.extend(crate::tokio::all());
    if let Some(folder) = env::var_os("TLLP_BENCH_EXTRA") {
        let folder = fs::canonicalize(folder).map_err(|error| format!("TLLP_BENCH_EXTRA: {error}"))?;
        benchmarks.extend(from_folder("extra", &folder)?);
    }
    Ok(benchmarks)
}

/// Files with the same stem do the same job from `main`. tllp runs the `.tllp` file, or else the `.pl` file.
fn from_folder(section: &'static str, folder: &Path) -> Result<Vec<Benchmark>> {
    let mut names = BTreeSet::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.extension().is_some_and(|extension| extension == "tllp" || extension == "pl") {
            names.extend(path.file_stem().map(|stem| stem.to_string_lossy().into_owned()));
        }
    }
    let benchmark = |name: String| {
        let file = |extension: &str| Some(folder.join(format!("{name}.{extension}"))).filter(|path| path.exists());
        let source = |system| match system {
            System::Native | System::Emulator => file("tllp").or_else(|| file("pl")),
            System::Gnu | System::Swi => file("pl"),
            System::C => file("c"),
        };
        let jobs = System::ALL.into_iter().filter_map(|system| Some((system, Job::new(source(system)?, "main"))));
        Benchmark { section, jobs: jobs.collect(), name }
    };
    Ok(names.into_iter().map(benchmark).collect())
}

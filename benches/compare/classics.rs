//! The classic Prolog benchmarks, where Debian's `gprolog-doc` has installed them.

use std::fs;
use std::path::Path;

use crate::Result;
use crate::catalogue::Benchmark;
use crate::system::{Job, System};

const INSTALLED: &str = "/usr/share/doc/gprolog-doc/examples/ExamplesPl";

/// Each count takes about half a second in an executable from `gplc`.
const ITERATIONS: [(&str, u32); 16] = [
    ("boyer", 30),
    ("browse", 26),
    ("cal", 280),
    ("chat_parser", 180),
    ("crypt", 12000),
    ("ham", 55),
    ("meta_qsort", 3000),
    ("nand", 800),
    ("nrev", 120),
    ("poly_10", 440),
    ("queens", 48),
    ("queensn", 13),
    ("reducer", 700),
    ("sendmore", 400),
    ("tak", 380),
    ("zebra", 560),
];

/// Each program's name and count.
pub fn installed() -> &'static [(&'static str, u32)] {
    if Path::new(INSTALLED).exists() {
        return &ITERATIONS;
    }
    eprintln!("The classics are left out: install gprolog-doc to have them.");
    &[]
}

pub fn all(scratch: &Path) -> Result<Vec<Benchmark>> {
    installed().iter().map(|&(name, count)| benchmark(name, count, &scratch.join("classics").join(name))).collect()
}

/// Copies a program to the folder. `goal` starts it by calling `q`.
pub fn job(name: &str, count: u32, goal: &str, folder: &Path) -> Result<Job> {
    fs::create_dir_all(folder)?;
    for file in ["common", name].map(|stem| format!("{stem}.pl")) {
        fs::write(folder.join(&file), fs::read(Path::new(INSTALLED).join(&file))?)?;
    }
    // A clock that stands still makes the outputs comparable.
    fs::write(folder.join("hook.pl"), format!("get_count({count}).\nget_cpu_time(0).\n:- initialization({goal}).\n"))?;
    Ok(Job { source: folder.join(format!("{name}.pl")), goal: None })
}

fn benchmark(name: &str, count: u32, folder: &Path) -> Result<Benchmark> {
    let unchanged = job(name, count, "q", folder)?;
    let mut jobs = Vec::from([System::Native, System::Emulator, System::Gnu].map(|system| (system, unchanged.clone())));
    match name {
        // SWI-Prolog does not find this program's answer.
        "reducer" => {}
        // SWI-Prolog compiles a call of `string/1` as its own type test, and so would parse nothing.
        "chat_parser" => {
            let source = folder.join("renamed.pl");
            fs::write(&source, fs::read_to_string(&unchanged.source)?.replace("string(", "test_sentence("))?;
            jobs.push((System::Swi, Job { source, goal: None }));
        }
        _ => jobs.push((System::Swi, unchanged)),
    }
    Ok(Benchmark { section: "classics", name: name.into(), jobs })
}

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

pub fn all(scratch: &Path) -> Result<Vec<Benchmark>> {
    if !Path::new(INSTALLED).exists() {
        eprintln!("The classics are left out: install gprolog-doc to have them.");
        return Ok(Vec::new());
    }
    ITERATIONS.iter().map(|&(name, count)| copy(name, count, &scratch.join("classics").join(name))).collect()
}

fn copy(name: &str, count: u32, folder: &Path) -> Result<Benchmark> {
    let installed = |stem: &str| fs::read_to_string(format!("{INSTALLED}/{stem}.pl"));
    let job = |stem: &str, text: &str| -> Result<Job> {
        let source = folder.join(format!("{stem}.pl"));
        fs::write(&source, text)?;
        Ok(Job { source, goal: None })
    };
    fs::create_dir_all(folder)?;
    fs::write(folder.join("common.pl"), installed("common")?)?;
    // A clock that stands still makes the outputs comparable.
    fs::write(folder.join("hook.pl"), format!("get_count({count}).\nget_cpu_time(0).\n:- initialization(q).\n"))?;

    let text = installed(name)?;
    let unchanged = job(name, &text)?;
    let mut jobs = Vec::from([System::Native, System::Emulator, System::Gnu].map(|system| (system, unchanged.clone())));
    match name {
        // SWI-Prolog does not find this program's answer.
        "reducer" => {}
        // SWI-Prolog compiles a call of `string/1` as its own type test, and so would parse nothing.
        "chat_parser" => jobs.push((System::Swi, job("renamed", &text.replace("string(", "test_sentence("))?)),
        _ => jobs.push((System::Swi, unchanged)),
    }
    Ok(Benchmark { section: "classics", name: name.into(), jobs })
}

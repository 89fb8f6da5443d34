//! Tables 2 to 4 of Yamazaki, Okuno and Takeuchi's paper on TAO. Prolog under `tllp build` stands in for its Quintus.
//! Then its Lisp beside SBCL.

use std::path::Path;
use std::process::Command;

use crate::measure::Measurement;
use crate::papers::{Round, same_answers};
use crate::peers::{COST_HEADINGS, cost_row};
use crate::system::{Job, System};
use crate::table::{self, Table};
use crate::targets::Bound;
use crate::{Options, Result, benches_folder, measure, scaling};

/// Each job, and its rounds in native code.
const JOBS: [(&str, u32); 3] = [("nrev", 400_000), ("qsort", 200_000), ("queens", 20_000)];
const FIBONACCI_ROUNDS: u32 = 3000;
/// The emulator makes this many times fewer rounds.
const EMULATOR_SHARE: u32 = 10;
const OBJECTS: u32 = 10_000_000;
/// Each program, and how many times SBCL's time it may take.
const LISP_COSTS: [(&str, Option<f64>); 8] = [
    ("fib", Some(1.5)),
    ("mandel", Some(1.5)),
    ("nbody", Some(1.5)),
    ("sieve", Some(1.5)),
    ("orders", Some(1.5)),
    ("edits", None),
    ("routes", None),
    ("words", None),
];

struct Bench<'a> {
    options: &'a Options,
    scratch: &'a Path,
}

pub fn report(options: &Options, scratch: &Path) -> Result<()> {
    let bench = Bench { options, scratch };
    bench.pairs("TAO Table 2: resolvers beside Prolog", ["resolvers.tao", "lists.pl"], 1.5)?;
    bench.paradigms()?;
    bench.pairs("TAO Table 4: logic methods beside resolvers", ["logic_methods.tao", "resolvers.tao"], 1.15)?;
    bench.beside_sbcl()?;
    let objects = job("objects.tao", &format!("'churn-objects'({OBJECTS})"));
    scaling::bounded_memory(&format!("Making and dropping {OBJECTS} TAO objects"), &objects, options, scratch)
}

fn job(file: &str, goal: &str) -> Job {
    Job::new(benches_folder().join("tao").join(file), goal)
}

fn microseconds(round: &Round) -> String {
    format!("{:.2}", round.times.seconds() * 1e6)
}

impl Bench<'_> {
    /// Each entrant is a system, a file and the name of a job.
    fn rounds(&self, entrants: [(System, &str, &str); 3], native_rounds: u32) -> Result<Vec<Round>> {
        let count = |system| if system == System::Native { native_rounds } else { native_rounds / EMULATOR_SHARE };
        let commands = entrants.map(|(system, file, name)| {
            system.prepare(&job(file, &format!("run({name}, {})", count(system))), self.scratch)
        });
        let runs = entrants.into_iter().zip(measure::in_turn(self.options.runs(), commands));
        let round = |system, run: Measurement| Round { times: run.times.per(count(system)), line: run.output };
        runs.map(|((system, ..), run)| Ok(round(system, run?))).collect()
    }

    fn pairs(&self, title: &str, [file, base]: [&str; 2], limit: f64) -> Result<()> {
        let headings = ["emulator", file, base, "ratio", "target  ", "met"];
        let table = Table::start(&format!("{title}, in microseconds for each round"), &headings);
        for (name, rounds) in JOBS {
            let columns = [(System::Emulator, file), (System::Native, file), (System::Native, base)];
            let results = self.rounds(columns.map(|(system, file)| (system, file, name)), rounds)?;
            same_answers(name, &results)?;
            let ratio = results[1].times.over(&results[2].times);
            let cells = results.iter().map(microseconds).chain([table::ratio(ratio)]);
            table.row(name, &Vec::from_iter(cells.chain(Bound::AtMost(limit).cells(ratio))));
        }
        Ok(())
    }

    /// SBCL runs the same text, unless there is a twin.
    fn beside_sbcl(&self) -> Result<()> {
        if Command::new("sbcl").arg("--version").output().is_err() {
            return Ok(());
        }
        let table = Table::start("CPU time of TAO's Lisp, over that of SBCL", &COST_HEADINGS);
        for (name, most) in LISP_COSTS {
            let source = benches_folder().join(format!("tao/lisp/{name}.tao"));
            let twin = Some(source.with_extension("lisp")).filter(|twin| twin.exists()).unwrap_or(source.clone());
            let mut sbcl = Command::new("sbcl");
            sbcl.args([
                "--noinform",
                "--no-userinit",
                "--eval",
                "(setf *read-default-float-format* 'double-float)",
                "--script",
            ])
            .arg(twin);
            let commands = [System::Native.prepare(&Job { source, goal: None }, self.scratch), Ok(sbcl)];
            cost_row(&table, name, commands, most.map(Bound::AtMost), self.options)?;
        }
        Ok(())
    }

    fn paradigms(&self) -> Result<()> {
        let names = ["logic", "function", "object"];
        let headings = [&names[..], &["slowest / fastest", "target", "met"]].concat();
        let table = Table::start("TAO Table 3: Fibonacci of 20 in three paradigms, in microseconds", &headings);
        for system in [System::Emulator, System::Native] {
            let results = self.rounds(names.map(|name| (system, "fibonacci.tao", name)), FIBONACCI_ROUNDS)?;
            same_answers("fibonacci", &results)?;
            let ratios = results.iter().flat_map(|own| results.iter().map(|other| own.times.over(&other.times)));
            let ratio = ratios.fold(1.0, f64::max);
            let verdict = (system == System::Native).then(|| Bound::AtMost(2.0).cells(ratio));
            let cells = results.iter().map(microseconds).chain([table::ratio(ratio)]);
            table.row(system.name(), &Vec::from_iter(cells.chain(verdict.into_iter().flatten())));
        }
        Ok(())
    }
}

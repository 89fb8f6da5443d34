//! Tables 2 to 4 of Yamazaki, Okuno and Takeuchi's paper on TAO. Prolog under `tllp build` stands in for its Quintus.

use std::path::Path;

use crate::measure::Measurement;
use crate::papers::{Round, same_answers};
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

struct Bench<'a> {
    options: &'a Options,
    scratch: &'a Path,
}

pub fn report(options: &Options, scratch: &Path) -> Result<()> {
    let bench = Bench { options, scratch };
    bench.pairs("TAO Table 2: resolvers beside Prolog", ["resolvers.tao", "lists.pl"], 1.5)?;
    bench.paradigms()?;
    bench.pairs("TAO Table 4: logic methods beside resolvers", ["logic_methods.tao", "resolvers.tao"], 1.15)?;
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

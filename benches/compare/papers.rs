//! The experiments of the papers on TLLP and LLP, on this project's programs. GNU Prolog stands in for SICStus.

use std::path::{Path, PathBuf};

use crate::catalogue::Benchmark;
use crate::measure::Times;
use crate::system::{self, Job, System};
use crate::table::{self, Table};
use crate::{Options, Result, benches_folder, classics, measure, speed};

/// Each row of Table 1 repeats its run until it has made about this many generations, to hide the process's start.
const GENERATIONS_WITH_RESOURCES: u32 = 12_000;
const GENERATIONS_WITH_LISTS: u32 = 100;

const CLASSICS_OF_TABLE_2: [&str; 6] = ["browse", "cal", "chat_parser", "ham", "poly_10", "zebra"];
/// The row's name, its goal and its rounds.
const QUEENS_OF_TABLE_2: [(&str, &str, u32); 3] =
    [("queens 8, all", "count(8)", 300), ("queens 10, all", "count(10)", 15), ("queens 18, first", "first(18)", 5)];

/// The size of the board, and the rounds.
const BOARDS: [(u32, u32); 6] = [(8, 1000), (9, 250), (10, 50), (11, 10), (12, 2), (13, 1)];

/// One round of a goal.
pub struct Round {
    pub times: Times,
    pub line: Vec<u8>,
}

pub fn same_answers(name: &str, rounds: &[Round]) -> Result<()> {
    match rounds.iter().all(|round| round.line == rounds[0].line) {
        true => Ok(()),
        false => Err(format!("the programs for {name} print different answers").into()),
    }
}

fn source(file: &str) -> PathBuf {
    benches_folder().join(file)
}

fn repeated(file: &str, goal: &str, rounds: u32) -> Job {
    Job::new(source(file), &format!("forall(between(1, {rounds}, _), {goal})"))
}

/// Each job has a number of rounds, and prints the same line in all of them.
fn measure_rounds(jobs: &[(System, &Job, u32)], options: &Options, scratch: &Path) -> Result<Vec<Round>> {
    let runs = measure::in_turn(options.runs(), jobs.iter().map(|(system, job, _)| system.prepare(job, scratch)));
    let measured = jobs.iter().zip(runs).map(|(&(_, job, rounds), run)| {
        let run = run?;
        let line = run.output[..run.output.len() / rounds as usize].to_vec();
        if line.is_empty() || line.repeat(rounds as usize) != run.output {
            return Err(format!("{} does not print the same in each round", job.source.display()).into());
        }
        Ok(Round { times: run.times.per(rounds), line })
    });
    measured.collect()
}

/// Each time, and after all but the first its ratio to the first.
fn cells(name: &str, rounds: &[Round]) -> Result<Vec<String>> {
    same_answers(name, rounds)?;
    let mut cells = Vec::new();
    for round in rounds {
        let ratio = (!cells.is_empty()).then(|| table::ratio(round.times.over(&rounds[0].times)));
        cells.extend([format!("{:.3}", round.times.seconds() * 1000.0)].into_iter().chain(ratio));
    }
    Ok(cells)
}

pub fn table_1(options: &Options, scratch: &Path) -> Result<()> {
    let headings = ["TLLP ms", "LLP ms", "ratio", "lists ms", "ratio", "lists, gplc ms", "ratio"];
    let table =
        Table::start("Table 1: Life in TLLP, translated to LLP, and in Prolog with resources in lists", &headings);
    for generations in [10, 20, 30, 40, 50] {
        let goal = format!("life({generations})");
        let (many, few) = (GENERATIONS_WITH_RESOURCES / generations, GENERATIONS_WITH_LISTS / generations);
        let (tllp, lists) = (repeated("twins/life.tllp", &goal, many), repeated("papers/life_lists.pl", &goal, few));
        let llp = system::translated_to_llp(&tllp, scratch)?;
        let columns = [
            (System::Native, &tllp, many),
            (System::Native, &llp, many),
            (System::Native, &lists, few),
            (System::Gnu, &lists, few),
        ];
        let jobs: Vec<_> = columns.into_iter().filter(|(system, ..)| options.includes(*system)).collect();
        let name = format!("{generations} generations");
        table.row(&name, &cells(&name, &measure_rounds(&jobs, options, scratch)?)?);
    }
    Ok(())
}

pub fn table_2(options: &Options, scratch: &Path) -> Result<()> {
    let mut benchmarks = classics::all(scratch)?;
    benchmarks.retain(|classic| CLASSICS_OF_TABLE_2.contains(&classic.name.as_str()));
    benchmarks.extend(QUEENS_OF_TABLE_2.map(|(name, goal, rounds)| {
        let job = repeated("papers/queens_lists.pl", goal, rounds);
        let jobs = [System::Native, System::Emulator, System::Gnu, System::Swi].map(|system| (system, job.clone()));
        Benchmark { section: "", name: name.into(), jobs: jobs.into() }
    }));
    benchmarks.iter_mut().for_each(|benchmark| benchmark.section = "table2");
    speed::report("Table 2, Prolog programs", &benchmarks, options, scratch).check()
}

pub fn n_queens(options: &Options, scratch: &Path) -> Result<()> {
    let headings = ["resources ms", "lists ms", "ratio"];
    let table = Table::start("All solutions of N queens in native code, with resources and without", &headings);
    for (size, rounds) in BOARDS.into_iter().filter(|(size, _)| !options.quick || *size <= 11) {
        let jobs = ["papers/queens.tllp", "papers/queens_lists.pl"]
            .map(|file| repeated(file, &format!("count({size})"), rounds));
        let results = measure_rounds(&jobs.each_ref().map(|job| (System::Native, job, rounds)), options, scratch)?;
        let name = format!("{size} queens");
        table.row(&name, &cells(&name, &results)?);
    }
    Ok(())
}

//! How long a build takes, for much code and for much data, how soon the result answers, and how large it is.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::Command;

use crate::measure::Measurement;
use crate::system::{Job, System};
use crate::table::{self, Table};
use crate::targets::Bound;
use crate::{Options, Result, classics, measure};

const FACTS: u64 = 200_000;
const PREDICATES: usize = 50_000;

pub fn report(options: &Options, scratch: &Path) -> Result<()> {
    let table =
        Table::start("CPU time to build and to start", &["tllp s", "peer s", "tllp / peer", "peer", "target", "met"]);
    let row = |name: &str, ours: &Measurement, peer: Option<&Measurement>, peer_name: &str, limit: f64| {
        let mut cells = vec![table::seconds(ours.times.seconds())];
        if let Some(peer) = peer {
            let ratio = ours.times.over(&peer.times);
            cells.extend([table::seconds(peer.times.seconds()), table::ratio(ratio), peer_name.into()]);
            cells.extend(Bound::AtMost(limit).cells(ratio));
        }
        table.row(name, &cells);
    };
    let executable = scratch.join("built");
    let build = |system: System, job: &Job| -> Result<Command> {
        Ok(system.build_command(job, &executable)?.ok_or("this system builds nothing")?)
    };
    let in_turn = |ours: Vec<Result<Command>>, peer: Option<Result<Command>>| -> Result<Vec<Measurement>> {
        measure::in_turn(options.runs(), ours.into_iter().chain(peer)).into_iter().collect()
    };

    if let Some(parser) = classics::all(scratch)?.iter().find(|classic| classic.name == "chat_parser") {
        let (_, job) = &parser.jobs[0];
        let peer = options.includes(System::Gnu).then(|| build(System::Gnu, job));
        let runs = in_turn(vec![build(System::Native, job)], peer)?;
        row("build chat_parser", &runs[0], runs.get(1), "gplc", 3.0);
    }

    let sized = |count: usize| {
        let job = Job::new(scratch.join(format!("predicates_{count}.pl")), "main");
        write_predicates(&job.source, count).and_then(|()| build(System::Native, &job))
    };
    let runs = in_turn(vec![sized(PREDICATES)], Some(sized(PREDICATES / 10)))?;
    row(&format!("build {PREDICATES} predicates"), &runs[0], runs.get(1), "a tenth", 12.0);

    let facts = Job::new(scratch.join("facts.pl"), "main");
    write_facts(&facts.source)?;
    let peer = options.includes(System::Swi).then(|| System::Swi.prepare(&facts, scratch));
    let runs = in_turn(vec![build(System::Native, &facts), Ok(Command::new(&executable))], peer)?;
    let (built, query, load) = (&runs[0], &runs[1], runs.get(2));
    row(&format!("build {FACTS} facts"), built, load, "swipl", 2.0);
    row("start and query them", query, load, "swipl", 0.1);
    if load.is_some_and(|load| load.output != query.output) {
        return Err("tllp and swipl give different answers from the facts".into());
    }
    report_sizes(scratch)
}

/// A stripped hello world has to stay under this.
const MOST_HELLO_BYTES: u64 = 800_000;

fn report_sizes(scratch: &Path) -> Result<()> {
    let table = Table::start("KB in an executable", &["plain", "--strip", "--strip --static", "target", "met"]);
    let programs = [
        ("hello world", "main :- write(hello), nl.", Some(MOST_HELLO_BYTES)),
        ("one that calls what it reads", "main :- read(Goal), call(Goal).", None),
    ];
    for (name, text, limit) in programs {
        let (job, executable) = (Job::new(scratch.join("sized.pl"), "main"), scratch.join("sized"));
        fs::write(&job.source, text)?;
        let mut sizes = Vec::new();
        for options in [&[][..], &["--strip"], &["--strip", "--static"]] {
            let mut build = System::Native.build_command(&job, &executable)?.ok_or("tllp builds")?;
            if !build.args(options).status()?.success() {
                return Err(format!("cannot build {name} with {options:?}").into());
            }
            sizes.push(fs::metadata(&executable)?.len());
        }
        let mut cells: Vec<String> = sizes.iter().map(|bytes| (bytes / 1000).to_string()).collect();
        if let Some(limit) = limit {
            cells.extend([format!("< {}", limit / 1000), table::verdict(sizes[1] < limit)]);
        }
        table.row(name, &cells);
    }
    Ok(())
}

/// The query binds only the second argument.
fn write_facts(path: &Path) -> Result<()> {
    let mut file = BufWriter::new(File::create(path)?);
    for number in 0..FACTS {
        writeln!(file, "order({number}, customer_{}, {}).", number * 7919 % 50_021, number * 31 % 1000)?;
    }
    writeln!(file, "main :- findall(N-Price, order(N, customer_4242, Price), Orders), write(Orders), nl.")?;
    Ok(file.flush()?)
}

/// A tree of loops and conditions, whose leaves all call one predicate.
fn write_predicates(path: &Path, count: usize) -> Result<()> {
    let mut file = BufWriter::new(File::create(path)?);
    let callee = |number: usize| if number < count { format!("p{number}") } else { "leaf".into() };
    for number in 0..count {
        let (own, left, right) = (callee(number), callee(2 * number + 1), callee(2 * number + 2));
        if number % 2 == 0 {
            writeln!(file, "{own}(L, A, C) :- ( {left}(L, A, B), B > {number} -> {right}(L, B, C) ; C = A ).")?;
        } else {
            writeln!(file, "{own}([], A, A).")?;
            writeln!(file, "{own}([X|Xs], A, D) :- {left}([X], A, B), {right}(Xs, B, C), {own}(Xs, C, D).")?;
        }
    }
    writeln!(file, "leaf([], A, A).\nleaf([X|Xs], A, C) :- B is A + X, leaf(Xs, B, C).")?;
    writeln!(file, "main :- p0([1], 0, Sum), write(Sum), nl.")?;
    Ok(file.flush()?)
}

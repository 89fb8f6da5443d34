//! How long a build takes, for much code and for much data, and how soon the result answers.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::Command;

use crate::system::{Job, System};
use crate::table::{self, Table};
use crate::targets::Bound;
use crate::{Options, Result, classics, measure};

const FACTS: u64 = 200_000;

pub fn report(options: &Options, scratch: &Path) -> Result<()> {
    let table =
        Table::start("CPU time to build and to start", &["tllp s", "peer s", "tllp / peer", "peer", "target", "met"]);
    let row = |name: &str, ours: f64, peer: Option<f64>, peer_name: &str, bound: Option<Bound>| {
        let mut cells = vec![table::seconds(ours)];
        if let Some(peer) = peer {
            cells.extend([table::seconds(peer), table::ratio(ours / peer), peer_name.into()]);
            cells.extend(bound.into_iter().flat_map(|bound| bound.cells(ours / peer)));
        }
        table.row(name, &cells);
    };
    let executable = scratch.join("built");
    let build = |system: System, job: &Job| -> Result<f64> {
        let mut command = system.build_command(job, &executable)?.ok_or("this system builds nothing")?;
        Ok(measure::best_of(options.runs(), &mut command)?.seconds)
    };

    if let Some(parser) = classics::all(scratch)?.iter().find(|classic| classic.name == "chat_parser") {
        let (_, job) = &parser.jobs[0];
        let peer = options.includes(System::Gnu).then(|| build(System::Gnu, job)).transpose()?;
        row("build chat_parser", build(System::Native, job)?, peer, "gplc", Some(Bound::AtMost(3.0)));
    }

    let facts = Job::new(scratch.join("facts.pl"), "main");
    write_facts(&facts.source)?;
    let load = || measure::best_of(options.runs(), &mut System::Swi.prepare(&facts, scratch)?);
    let load = options.includes(System::Swi).then(load).transpose()?;
    let load_time = load.as_ref().map(|load| load.seconds);
    row(&format!("build {FACTS} facts"), build(System::Native, &facts)?, load_time, "swipl", Some(Bound::AtMost(2.0)));
    let query = measure::best_of(options.runs(), &mut Command::new(&executable))?;
    row("start and query them", query.seconds, load_time, "swipl", Some(Bound::AtMost(0.1)));
    if load.is_some_and(|load| load.output != query.output) {
        return Err("tllp and swipl give different answers from the facts".into());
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

//! Jobs that keep their state in the database: with their property declarations, without them, and in SWI-Prolog.

use std::fs;
use std::path::Path;

use crate::speed::geometric_mean;
use crate::system::{Job, System};
use crate::table::{self, Table};
use crate::targets::Bound;
use crate::{Options, Result, benches_folder, measure};

const PROGRAMS: [&str; 8] = ["accounts", "bigrams", "cave", "change", "colony", "hills", "pancakes", "plate"];

const AGAINST_SWI: Bound = Bound::AtLeast(25.0);
/// Where both get the same representation, only the clock's noise tells them apart.
const AGAINST_UNDECLARED: Bound = Bound::AtMost(1.05);

/// A declaration starts a line, and the lines that continue it are indented.
fn without_declarations(text: &str) -> String {
    let mut is_declaration = false;
    let is_kept = |line: &&str| {
        is_declaration = line.starts_with("property(") || is_declaration && line.starts_with(' ');
        !is_declaration
    };
    text.split_inclusive('\n').filter(is_kept).collect()
}

pub fn report(options: &Options, scratch: &Path) -> Result<()> {
    let headings =
        ["declared s", "undeclared s", "swipl s", "swipl/declared", "declared/undeclared", "target  ", "met"];
    let table = Table::start("Jobs on the database: CPU time", &headings);
    let mut gains = Vec::new();
    for name in PROGRAMS {
        let (declared, plain) =
            (benches_folder().join(format!("database/{name}.pl")), scratch.join(format!("{name}.pl")));
        fs::write(&plain, without_declarations(&fs::read_to_string(&declared)?))?;
        let columns = [(System::Native, declared), (System::Native, plain.clone()), (System::Swi, plain)];
        let columns = columns.into_iter().filter(|(system, _)| options.includes(*system));
        let commands = columns.map(|(system, source)| system.prepare(&Job::new(source, "main"), scratch));
        let runs = measure::in_turn(options.runs(), commands).into_iter().collect::<Result<Vec<_>>>()?;
        if runs.iter().any(|run| run.output != runs[0].output) {
            return Err(format!("the runs of {name} do not print the same").into());
        }
        let gain = runs.get(2).map(|swi| swi.times.over(&runs[0].times));
        let cost = runs[0].times.over(&runs[1].times);
        gains.extend(gain);
        let times = (0..3).map(|column| runs.get(column).map(|run| table::seconds(run.times.seconds())));
        let cells = times.chain([gain, Some(cost)].map(|ratio| ratio.map(table::ratio))).map(Option::unwrap_or_default);
        table.row(name, &Vec::from_iter(cells.chain(AGAINST_UNDECLARED.cells(cost))));
    }
    if let Some(mean) = geometric_mean(gains.into_iter()) {
        let cells = [None, None, None, Some(table::ratio(mean)), None].map(Option::unwrap_or_default);
        table.row("geometric mean", &Vec::from_iter(cells.into_iter().chain(AGAINST_SWI.cells(mean))));
    }
    Ok(())
}

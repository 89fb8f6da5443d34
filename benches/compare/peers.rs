//! Tables that set one program beside a peer, with a target for the ratio.

use std::path::Path;
use std::process::Command;

use crate::measure::{self, Measurement};
use crate::speed::geometric_mean;
use crate::system::{Job, System};
use crate::table::{self, Table};
use crate::targets::Bound;
use crate::{Options, Result, benches_folder, classics};

pub const HEADINGS: [&str; 9] =
    ["tllp s", "peer s", "peer / tllp", "tllp MB", "peer MB", "target", "met", "target", "met"];

/// Gives the ratio of the times. `megabytes` is what the first must stay under.
pub fn row(table: &Table, name: &str, [ours, peer]: &[Measurement; 2], bound: Bound, megabytes: Option<f64>) -> f64 {
    let ratio = peer.times.over(&ours.times);
    let mut cells =
        vec![table::seconds(ours.times.seconds()), table::seconds(peer.times.seconds()), table::ratio(ratio)];
    cells.extend([ours, peer].map(|run| format!("{:.0}", run.peak_megabytes)));
    cells.extend(bound.cells(ratio));
    cells.extend(
        megabytes.into_iter().flat_map(|most| [format!("< {most:.0} MB"), table::verdict(ours.peak_megabytes < most)]),
    );
    table.row(name, &cells);
    ratio
}

pub const COST_HEADINGS: [&str; 5] = ["s", "base s", "ratio", "target", "met"];

/// Gives the first command's time over the second's.
pub fn cost_row(
    table: &Table,
    name: &str,
    commands: [Result<Command>; 2],
    bound: Option<Bound>,
    options: &Options,
) -> Result<f64> {
    Ok(ratio_row(table, name, &agreeing(name, measure::pair(options.runs(), commands)?)?, bound))
}

/// The same for runs that need not print the same.
pub fn ratio_row(table: &Table, name: &str, [own, base]: &[Measurement; 2], bound: Option<Bound>) -> f64 {
    let ratio = own.times.over(&base.times);
    let cells = [table::seconds(own.times.seconds()), table::seconds(base.times.seconds()), table::ratio(ratio)];
    table.row(name, &Vec::from_iter(cells.into_iter().chain(bound.into_iter().flat_map(|own| own.cells(ratio)))));
    ratio
}

/// Adds a row for each classic as `goal` starts it, over its time when `q` does, and one for their mean.
pub fn classic_costs(
    table: &Table,
    title: &str,
    goal: &str,
    bound: Bound,
    options: &Options,
    scratch: &Path,
) -> Result<()> {
    let mut ratios = Vec::new();
    for (name, count) in classics::installed() {
        let command =
            |goal| System::Native.prepare(&classics::job(name, *count, goal, &scratch.join("costs"))?, scratch);
        ratios.push(cost_row(table, name, [goal, "q"].map(command), None, options)?);
    }
    if let Some(mean) = geometric_mean(ratios.into_iter()) {
        let cells = [String::new(), String::new(), table::ratio(mean)].into_iter().chain(bound.cells(mean));
        table.row(&format!("classics with {title}"), &Vec::from_iter(cells));
    }
    Ok(())
}

pub fn agreeing(name: &str, runs: [Measurement; 2]) -> Result<[Measurement; 2]> {
    if runs[0].output == runs[1].output {
        Ok(runs)
    } else {
        Err(format!("{name} and its peer give different answers").into())
    }
}

/// Runs `main` of a program natively and under SWI-Prolog, in the program's folder.
pub fn beside_swi(folder: &str, name: &str, options: &Options, scratch: &Path) -> Result<[Measurement; 2]> {
    let folder = benches_folder().join(folder);
    let job = Job::new(folder.join(format!("{name}.pl")), "main");
    let commands = [System::Native, System::Swi].map(|system| {
        let mut command = system.prepare(&job, scratch)?;
        command.current_dir(&folder).env("LANG", "C.UTF-8");
        Ok(command)
    });
    agreeing(name, measure::pair(options.runs(), commands)?)
}

/// A table of the folder's programs, each with how many times as fast as SWI-Prolog it must be.
pub fn speeds_beside_swi(
    title: &str,
    folder: &str,
    speeds: &[(&str, f64)],
    options: &Options,
    scratch: &Path,
) -> Result<()> {
    if !System::Swi.is_installed() {
        return Ok(());
    }
    let table = Table::start(title, &HEADINGS);
    for (name, least) in speeds {
        row(&table, name, &beside_swi(folder, name, options, scratch)?, Bound::AtLeast(*least), None);
    }
    Ok(())
}

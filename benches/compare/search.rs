//! Searches beside SPIN and beside plain Prolog, and tables beside SWI-Prolog's.

use std::path::Path;
use std::process::Command;

use crate::peers::{HEADINGS, agreeing, beside_swi, row};
use crate::speed::geometric_mean;
use crate::system::{Job, System};
use crate::table::{self, Table};
use crate::targets::Bound;
use crate::{Options, Result, benches_folder, measure};

const DINERS: u32 = 12;
const SPEED_BESIDE_SPIN: Bound = Bound::AtLeast(1.0);
const MOST_MEGABYTES: f64 = 150.0;
const SPEED_BESIDE_PROLOG: Bound = Bound::AtLeast(3.0);
/// Two more diners have nine times the states.
const GROWTH: Bound = Bound::AtMost(14.0);

const TABLED: [&str; 5] = ["calls", "generations", "knapsack", "phrases", "terrain"];
const SPEED_OF_EACH: Bound = Bound::AtLeast(3.0);
const MEAN_SPEED: Bound = Bound::AtLeast(8.0);

fn native(file: &str, goal: &str, scratch: &Path) -> Result<Command> {
    System::Native.prepare(&Job::new(benches_folder().join(file), goal), scratch)
}

/// A breadth-first search of every state, with no check but that of the model's safety.
fn verifier(scratch: &Path) -> Result<Command> {
    measure::once(Command::new("spin").arg("-a").arg(benches_folder().join("search/diners.pml")).current_dir(scratch))?;
    let options = ["-O2", "-DNOREDUCE", "-DSAFETY", "-DBFS", "pan.c", "-o", "pan"];
    measure::once(Command::new("cc").args(options).current_dir(scratch))?;
    let mut command = Command::new(scratch.join("pan"));
    command.args(["-E", "-w22"]).current_dir(scratch);
    Ok(command)
}

pub fn searches(options: &Options, scratch: &Path) -> Result<()> {
    let table = Table::start("CPU time of searches", &HEADINGS);
    let diners = |count: u32| native("search/diners.tllp", &format!("diners({count})"), scratch);
    if Command::new("spin").arg("-V").output().is_ok() {
        let runs = measure::pair(options.runs(), [diners(DINERS), verifier(scratch)])?;
        let [ours, report] = runs.each_ref().map(|run| String::from_utf8_lossy(&run.output));
        if !report.contains(&format!(" {} states, stored", ours.split(' ').next().unwrap_or_default())) {
            return Err("SPIN finds another number of states".into());
        }
        row(&table, "diners, beside SPIN", &runs, SPEED_BESIDE_SPIN, Some(MOST_MEGABYTES));
    }
    let crates = ["tllp", "pl"].map(|extension| native(&format!("search/crates.{extension}"), "main", scratch));
    let runs = agreeing("crates", measure::pair(options.runs(), crates)?)?;
    row(&table, "crates, beside Prolog", &runs, SPEED_BESIDE_PROLOG, None);
    if !options.quick {
        let runs = measure::pair(options.runs(), [DINERS, DINERS + 2].map(diners))?;
        row(&table, "diners, beside two more", &runs, GROWTH, None);
    }
    Ok(())
}

pub fn tables(options: &Options, scratch: &Path) -> Result<()> {
    if !System::Swi.is_installed() {
        return Ok(());
    }
    let (table, mut speeds) = (Table::start("CPU time of tabled programs, beside SWI-Prolog", &HEADINGS), Vec::new());
    for name in TABLED {
        let runs = beside_swi("tabling", name, options, scratch)?;
        speeds.push(row(&table, name, &runs, SPEED_OF_EACH, Some(runs[1].peak_megabytes)));
    }
    let mean = geometric_mean(speeds.into_iter()).ok_or("no program is tabled")?;
    let [target, met] = MEAN_SPEED.cells(mean);
    table.row("geometric mean", &["", "", &table::ratio(mean), "", "", &target, &met]);
    Ok(())
}

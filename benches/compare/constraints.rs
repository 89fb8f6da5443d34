//! Constraints on integers. The programs are in GNU Prolog's notation, so both systems build the same file.

use std::path::Path;

use crate::peers::{HEADINGS, agreeing, row};
use crate::system::{Job, System};
use crate::table::{self, Table};
use crate::targets::Bound;
use crate::{Options, Result, benches_folder, measure};

const PROGRAMS: [&str; 5] = ["colouring", "costas", "involutions", "job_shop", "knapsack"];

pub fn report(options: &Options, scratch: &Path) -> Result<()> {
    if !System::Gnu.is_installed() {
        return Ok(());
    }
    let (table, mut product) = (Table::start("CPU time of constraints, beside GNU Prolog", &HEADINGS), 1.0);
    for name in PROGRAMS {
        let job = Job::new(benches_folder().join(format!("constraints/{name}.pl")), "main");
        let commands = [System::Native, System::Gnu].map(|system| system.prepare(&job, scratch));
        let runs = agreeing(name, measure::pair(options.runs(), commands)?)?;
        product *= row(&table, name, &runs, Bound::AtLeast(0.5), None);
    }
    let mean = f64::powf(product, 1.0 / PROGRAMS.len() as f64);
    let mut cells = vec![String::new(), String::new(), table::ratio(mean), String::new(), String::new()];
    cells.extend(Bound::AtLeast(1.0).cells(mean));
    table.row("geometric mean", &cells);
    Ok(())
}

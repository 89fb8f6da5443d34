//! Arithmetic beside twins in C.

use std::path::Path;

use crate::peers::{COST_HEADINGS, cost_row};
use crate::system::{Job, System};
use crate::table::Table;
use crate::targets::Bound;
use crate::{Options, Result, benches_folder};

const COSTS: [(&str, Option<f64>); 4] =
    [("lattice", Some(1.4)), ("lorenz", Some(1.15)), ("quadrature", None), ("springs", None)];

pub fn report(options: &Options, scratch: &Path) -> Result<()> {
    let table = Table::start("CPU time of arithmetic, over that of C", &COST_HEADINGS);
    for (name, most) in COSTS {
        let job = |extension| Job::new(benches_folder().join(format!("numeric/{name}.{extension}")), "main");
        let commands = [System::Native.prepare(&job("pl"), scratch), System::C.prepare(&job("c"), scratch)];
        cost_row(&table, name, commands, most.map(Bound::AtMost), options)?;
    }
    Ok(())
}

//! What a program pays because it calls a goal that is known only at run time, or changes a term in place.

use std::path::Path;

use crate::peers::{COST_HEADINGS, classic_costs, cost_row};
use crate::system::{Job, System};
use crate::table::Table;
use crate::targets::Bound;
use crate::{Options, Result, benches_folder};

const MOST: Bound = Bound::AtMost(1.2);
/// Each starts a classic, which calls itself `q`.
const STARTS: [(&str, &str); 2] =
    [("a read goal", "(term_to_atom(Goal, q), Goal)"), ("setarg/3", "(T = runs(0), setarg(1, T, 1), q, T = runs(1))")];

pub fn report(options: &Options, scratch: &Path) -> Result<()> {
    let table = Table::start("CPU time over that of the same job with every goal written out", &COST_HEADINGS);
    let lattice = |goal| System::Native.prepare(&Job::new(benches_folder().join("numeric/lattice.pl"), goal), scratch);
    let mut named = lattice("current_prolog_flag(argv, [_, Name]), call(Name)")?;
    named.arg("main");
    cost_row(&table, "lattice, named by argv", [Ok(named), lattice("main")], Some(MOST), options)?;
    STARTS.iter().try_for_each(|(title, goal)| classic_costs(&table, title, goal, MOST, options, scratch))
}

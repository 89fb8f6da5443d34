//! What a program pays because a binding may wake something, beside the same program where none can.

use std::fs;
use std::path::Path;

use crate::peers::{COST_HEADINGS, classic_costs, cost_row};
use crate::system::{Job, System};
use crate::table::Table;
use crate::targets::Bound;
use crate::{Options, Result, benches_folder};

/// It waits for the whole run.
const WITH_DIFFERENCE: &str = "(dif(X, Y), q, X = 1, Y = 2)";

pub fn report(options: &Options, scratch: &Path) -> Result<()> {
    let table = Table::start("CPU time with constraints, over that without", &COST_HEADINGS);
    let constraints = fs::read_to_string(benches_folder().join("constraints/arithmetic.pl"))?;
    let texts = [("constraints", constraints.clone()), ("plain", constraints.replace("#=", "is").replace('#', ""))];
    let source = |name| scratch.join(format!("{name}.pl"));
    texts.iter().try_for_each(|(name, text)| fs::write(source(name), text))?;
    for goal in ["inferred", "tested"] {
        let commands = texts.each_ref().map(|(name, _)| System::Native.prepare(&Job::new(source(name), goal), scratch));
        cost_row(&table, &format!("#= for is, types {goal}"), commands, None, options)?;
    }
    classic_costs(&table, "dif/2", WITH_DIFFERENCE, Bound::AtMost(1.15), options, scratch)
}

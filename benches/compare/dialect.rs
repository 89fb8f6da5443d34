//! What programs that were written for SWI-Prolog lean on: loading from a clause, short-lived atoms, and strings.

use std::path::Path;

use crate::peers::speeds_beside_swi;
use crate::{Options, Result};

const SPEEDS: [(&str, f64); 3] = [("loaded", 5.0), ("spellings", 4.0), ("log_lines", 2.0)];

pub fn report(options: &Options, scratch: &Path) -> Result<()> {
    speeds_beside_swi("CPU time of loading, atoms and strings, beside SWI-Prolog", "dialect", &SPEEDS, options, scratch)
}

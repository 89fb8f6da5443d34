//! What programs that were written for SWI-Prolog lean on: loading from a clause, short-lived atoms, and strings.

use std::path::Path;

use crate::peers::{HEADINGS, beside_swi, row};
use crate::system::System;
use crate::table::Table;
use crate::targets::Bound;
use crate::{Options, Result};

const SPEEDS: [(&str, f64); 3] = [("loaded", 5.0), ("spellings", 4.0), ("log_lines", 2.0)];

pub fn report(options: &Options, scratch: &Path) -> Result<()> {
    if !System::Swi.is_installed() {
        return Ok(());
    }
    let table = Table::start("CPU time of loading, atoms and strings, beside SWI-Prolog", &HEADINGS);
    for (name, least) in SPEEDS {
        row(&table, name, &beside_swi("dialect", name, options, scratch)?, Bound::AtLeast(least), None);
    }
    Ok(())
}

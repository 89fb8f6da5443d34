//! Programs that spend their time in built-in predicates, one for each kind.

use std::path::Path;

use crate::peers::speeds_beside_swi;
use crate::{Options, Result};

const SPEEDS: [(&str, f64); 8] = [
    ("text", 3.0),
    ("writing", 3.0),
    ("sorts", 5.0),
    ("solutions", 3.0),
    ("maps", 4.0),
    ("terms", 4.0),
    ("reading", 4.0),
    ("integers", 1.0),
];

pub fn report(_: &Options, scratch: &Path) -> Result<()> {
    // SWI-Prolog takes twenty seconds for one run of them all.
    let options = Options { quick: true, ..Options::default() };
    speeds_beside_swi("CPU time in built-in predicates, beside SWI-Prolog", "builtins", &SPEEDS, &options, scratch)
}

//! What it costs to ask a package of `tllp build --python`, and whether its memory stays steady.

use std::path::Path;
use std::process::Command;

use crate::table::Table;
use crate::{Options, Result, benches_folder, measure};

pub fn report(_: &Options, scratch: &Path) -> Result<()> {
    let folder = benches_folder().join("python");
    let mut build = Command::new(env!("CARGO_BIN_EXE_tllp"));
    measure::once(build.args(["build", "--python"]).arg(folder.join("asked.pl")).current_dir(scratch))?;
    let rates = measure::once(Command::new("python3").arg(folder.join("rates.py")).env("PYTHONPATH", scratch))?;
    let table = Table::start("Loops of 100,000 in Python", &["us each", "per second", "KB of growth"]);
    for line in String::from_utf8(rates.output)?.lines() {
        let cells = Vec::from_iter(line.split('\t'));
        table.row(cells[0], &cells[1..]);
    }
    Ok(())
}

//! Tokio: the examples, each run for millions of ticks, and larger designs beside their twins.

use std::path::Path;
use std::process::Command;

use crate::catalogue::Benchmark;
use crate::peers::{self, COST_HEADINGS, cost_row};
use crate::system::{Job, System};
use crate::table::Table;
use crate::targets::Bound;
use crate::{Options, Result, benches_folder, measure};

/// Each example, and the size that its `simulate/1` gets.
const EXAMPLES: [(&str, u32); 4] =
    [("counter", 30_000_000), ("pipeline", 20_000_000), ("handshake", 1_000_000), ("traffic_light", 20_000_000)];

const TICKS_BESIDE_C: u32 = 20_000_000;
const TICKS_WITH_WAVEFORMS: u32 = 1_000_000;
/// Routers times ticks.
const RING_WORK: u32 = 8_000_000;

pub fn all() -> impl Iterator<Item = Benchmark> {
    EXAMPLES.into_iter().map(|(name, size)| {
        let job = Job::new(benches_folder().join(format!("../examples/{name}.tokio")), &format!("simulate({size})"));
        let jobs = vec![(System::Native, job.clone()), (System::Emulator, job)];
        Benchmark { section: "tokio", name: name.into(), jobs }
    })
}

fn job(file: &str, goal: &str) -> Job {
    Job::new(benches_folder().join("tokio").join(file), goal)
}

pub fn designs(options: &Options, scratch: &Path) -> Result<()> {
    let table = Table::start("CPU time of Tokio designs", &COST_HEADINGS);
    let own = System::Native.prepare(&job("soc.tokio", &format!("simulate({TICKS_BESIDE_C})")), scratch);
    let mut twin = System::C.prepare(&job("soc.c", ""), scratch)?;
    twin.arg(TICKS_BESIDE_C.to_string());
    cost_row(&table, "soc, over C", [own, Ok(twin)], Some(Bound::AtMost(25.0)), options)?;

    let ring = |routers: u32| job("ring.tokio", &format!("run({routers}, {})", RING_WORK / routers));
    let runs = [200, 20].map(|routers| System::Native.prepare(&ring(routers), scratch));
    let builds = [200, 20].map(|routers| {
        Ok(System::Native.build_command(&ring(routers), &scratch.join("ring"))?.ok_or("tllp has a build step")?)
    });
    for (name, commands, most) in [("a router of 200, over 20", runs, 2.0), ("build of 200, over 20", builds, 15.0)] {
        peers::ratio_row(&table, name, &measure::pair(options.runs(), commands)?, Some(Bound::AtMost(most)));
    }
    if Command::new("iverilog").arg("-V").output().is_ok() { beside_icarus(options, scratch) } else { Ok(()) }
}

fn beside_icarus(options: &Options, scratch: &Path) -> Result<()> {
    let compiled = scratch.join("soc.vvp");
    measure::once(Command::new("iverilog").arg("-o").arg(&compiled).arg(job("soc.v", "").source))?;
    let mut icarus = Command::new("vvp");
    icarus.arg("-n").arg(compiled).args([&format!("+ticks={TICKS_WITH_WAVEFORMS}"), "+wave"]).current_dir(scratch);
    let mut own = System::Native.prepare(&job("soc.tokio", &format!("wave({TICKS_WITH_WAVEFORMS})")), scratch)?;
    own.current_dir(scratch);
    let runs = measure::pair(options.runs(), [Ok(own), Ok(icarus)])?;
    // Icarus first says that it has opened its file.
    if !runs[1].output.ends_with(&runs[0].output) {
        return Err("soc and its twin in Verilog give different answers".into());
    }
    let table = Table::start("Tokio beside Icarus Verilog, both with waveforms", &peers::HEADINGS[..7]);
    peers::row(&table, "soc", &runs, Bound::AtLeast(10.0), None);
    Ok(())
}

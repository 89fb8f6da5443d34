//! The cost of one process, including the processes that it starts.

use std::fs::File;
use std::io::{Read, Seek};
use std::process::{Command, Stdio};

use wait4::Wait4;

use crate::Result;

/// A longer run is not repeated: noise changes it little.
const LONG_RUN_SECONDS: f64 = 4.0;

pub struct Measurement {
    /// CPU time, user and system.
    pub seconds: f64,
    pub peak_megabytes: f64,
    pub output: Vec<u8>,
}

/// The fastest of several runs: other work on the machine can only slow a run down.
pub fn best_of(runs: usize, command: &mut Command) -> Result<Measurement> {
    let mut best = once(command)?;
    for _ in 1..if best.seconds > LONG_RUN_SECONDS { 1 } else { runs } {
        let next = once(command)?;
        if next.seconds < best.seconds {
            best = next;
        }
    }
    Ok(best)
}

pub fn once(command: &mut Command) -> Result<Measurement> {
    // Files, unlike pipes, need no reader while the process runs.
    let (stdout, stderr) = (tempfile::tempfile()?, tempfile::tempfile()?);
    command.stdin(Stdio::null()).stdout(stdout.try_clone()?).stderr(stderr.try_clone()?);
    let used = command.spawn()?.wait4()?;
    if !used.status.success() {
        let complaint = String::from_utf8_lossy(&contents(stderr)?).into_owned();
        let first_line = complaint.lines().next().unwrap_or_default();
        return Err(format!("{} ended with {}: {first_line}", command.get_program().display(), used.status).into());
    }
    Ok(Measurement {
        seconds: (used.rusage.utime + used.rusage.stime).as_secs_f64(),
        peak_megabytes: used.rusage.maxrss as f64 / f64::from(1 << 20),
        output: contents(stdout)?,
    })
}

fn contents(mut file: File) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.rewind()?;
    file.read_to_end(&mut bytes)?;
    Ok(bytes)
}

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
    (1..runs).try_fold(once(command)?, |best, _| improve(best, command))
}

/// The same for commands that are compared. They take turns, so that a busy spell of the machine slows all alike.
pub fn in_turn(runs: usize, commands: impl IntoIterator<Item = Result<Command>>) -> Vec<Result<Measurement>> {
    let commands = Vec::from_iter(commands);
    let first = |mut command: Command| Ok((once(&mut command)?, command));
    let again = |(best, mut command): (Measurement, Command)| Ok((improve(best, &mut command)?, command));
    let mut entrants: Vec<_> = commands.into_iter().map(|command| command.and_then(first)).collect();
    for _ in 1..runs {
        entrants = entrants.into_iter().map(|entrant| entrant.and_then(again)).collect();
    }
    entrants.into_iter().map(|entrant| entrant.map(|(best, _)| best)).collect()
}

fn improve(best: Measurement, command: &mut Command) -> Result<Measurement> {
    if best.seconds > LONG_RUN_SECONDS {
        return Ok(best);
    }
    let next = once(command)?;
    Ok(if next.seconds < best.seconds { next } else { best })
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

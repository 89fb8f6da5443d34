//! The cost of one process, including the processes that it starts.

use std::fs::File;
use std::io::{Read, Seek};
use std::process::{Command, Stdio};

use wait4::Wait4;

use crate::Result;

/// A longer run is not repeated: noise changes it little.
const LONG_RUN_SECONDS: f64 = 4.0;

/// The CPU time, user and system, of each run of a command.
pub struct Times(Vec<f64>);

pub struct Measurement {
    pub times: Times,
    pub peak_megabytes: f64,
    pub output: Vec<u8>,
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

impl Times {
    pub fn seconds(&self) -> f64 {
        median(self.0.clone())
    }

    pub fn per(&self, rounds: u32) -> Times {
        Times(self.0.iter().map(|seconds| seconds / f64::from(rounds)).collect())
    }

    /// The median of the ratios within each turn. A shared machine has fast and slow spells, which a ratio of the best
    /// runs would credit to whichever side met one.
    pub fn over(&self, base: &Times) -> f64 {
        let turns = self.0.iter().cycle().zip(base.0.iter().cycle()).take(self.0.len().max(base.0.len()));
        median(turns.map(|(own, base)| own / base).collect())
    }
}

/// Commands that are compared take turns, so that a busy spell of the machine slows all alike.
pub fn in_turn(runs: usize, commands: impl IntoIterator<Item = Result<Command>>) -> Vec<Result<Measurement>> {
    let commands = Vec::from_iter(commands);
    let first = |mut command: Command| Ok((once(&mut command)?, command));
    let again = |(so_far, mut command): (Measurement, Command)| Ok((once_more(so_far, &mut command)?, command));
    let mut entrants: Vec<_> = commands.into_iter().map(|command| command.and_then(first)).collect();
    for _ in 1..runs {
        entrants = entrants.into_iter().map(|entrant| entrant.and_then(again)).collect();
    }
    entrants.into_iter().map(|entrant| entrant.map(|(measurement, _)| measurement)).collect()
}

/// Two commands in turn, both of which must succeed.
pub fn pair(runs: usize, commands: [Result<Command>; 2]) -> Result<[Measurement; 2]> {
    let measurements = in_turn(runs, commands).into_iter().collect::<Result<Vec<_>>>()?;
    measurements.try_into().map_err(|_| "each command has one measurement".into())
}

fn once_more(mut so_far: Measurement, command: &mut Command) -> Result<Measurement> {
    if so_far.times.0[0] <= LONG_RUN_SECONDS {
        so_far.times.0.extend(once(command)?.times.0);
    }
    Ok(so_far)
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
        times: Times(vec![(used.rusage.utime + used.rusage.stime).as_secs_f64()]),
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

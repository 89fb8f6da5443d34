//! Runs one program in several ways and compares each run with what is expected.

use std::path::{Path, PathBuf};

use super::{Outcome, Sandbox, TLLP};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mode {
    Native,
    NativeUnoptimised,
    NativeGcStress,
    Emulated,
    EmulatedUnoptimised,
    EmulatedGcStress,
    /// The code tests what the analysis has claimed of it.
    NativeChecked,
    EmulatedChecked,
    /// With the hooks of `--explain`, and the collector stressed.
    Observed,
}

impl Mode {
    /// A plain emulated run would add nothing: the stressed run has its code, and the checked run its collector.
    pub const ALL: &[Self] = &[
        Self::Native,
        Self::NativeUnoptimised,
        Self::NativeGcStress,
        Self::EmulatedChecked,
        Self::EmulatedUnoptimised,
        Self::EmulatedGcStress,
    ];
    pub const UNSTRESSED: &[Self] =
        &[Self::Native, Self::NativeUnoptimised, Self::Emulated, Self::EmulatedUnoptimised, Self::EmulatedChecked];

    fn is_native(self) -> bool {
        matches!(self, Self::Native | Self::NativeUnoptimised | Self::NativeGcStress | Self::NativeChecked)
    }

    fn option(self) -> Option<&'static str> {
        match self {
            Self::NativeUnoptimised | Self::EmulatedUnoptimised => Some("-O0"),
            Self::Observed => Some("--explain"),
            _ => None,
        }
    }

    fn compiler_setting(self) -> Option<(&'static str, &'static str)> {
        matches!(self, Self::NativeChecked | Self::EmulatedChecked).then_some(("TLLP_CHECK_TYPES", "1"))
    }

    fn stresses_collector(self) -> bool {
        matches!(self, Self::NativeGcStress | Self::EmulatedGcStress | Self::Observed)
    }
}

/// A program, its surroundings, and what it must do.
pub struct Case {
    pub source: PathBuf,
    pub modes: &'static [Mode],
    pub env: Vec<(String, String)>,
    pub stdin: String,
    pub stdout: String,
    pub status: i32,
}

impl Case {
    pub fn new(source: &Path, stdout: String) -> Self {
        Self { source: source.into(), modes: Mode::ALL, env: Vec::new(), stdin: String::new(), stdout, status: 0 }
    }

    /// Modes that go wrong in the same way are reported together.
    pub fn check(&self) -> Result<(), String> {
        let executables = Sandbox::new();
        let mut faults: Vec<(String, Vec<Mode>)> = Vec::new();
        for &mode in self.modes {
            let Err(fault) = self.run(mode, &executables).and_then(|outcome| self.judge(&outcome)) else { continue };
            match faults.iter_mut().find(|(known, _)| *known == fault) {
                Some((_, modes)) => modes.push(mode),
                None => faults.push((fault, vec![mode])),
            }
        }
        if faults.is_empty() {
            return Ok(());
        }
        let faults: Vec<_> = faults.iter().map(|(fault, modes)| format!("  {modes:?}\n{fault}")).collect();
        Err(format!("{}\n{}", self.source.display(), faults.join("\n")))
    }

    fn run(&self, mode: Mode, executables: &Sandbox) -> Result<Outcome, String> {
        // Each run has an empty folder, so that files written by one cannot help the next.
        let sandbox = Sandbox::new();
        let mut command;
        if mode.is_native() {
            command = sandbox.command(self.build(mode, executables)?);
        } else {
            command = sandbox.command(TLLP);
            command.arg("run").args(mode.option()).arg(&self.source).envs(mode.compiler_setting());
        }
        if mode.stresses_collector() {
            command.env("TLLP_GC_STRESS", "1");
        }
        Ok(Outcome::of(command.envs(self.env.clone()).write_stdin(self.stdin.clone())))
    }

    fn build(&self, mode: Mode, executables: &Sandbox) -> Result<PathBuf, String> {
        let built_as = if mode == Mode::NativeGcStress { Mode::Native } else { mode };
        let executable = executables.path(&format!("{built_as:?}"));
        if !executable.exists() {
            let mut command = executables.command(TLLP);
            command
                .arg("build")
                .args(mode.option())
                .arg(&self.source)
                .arg("-o")
                .arg(&executable)
                .envs(mode.compiler_setting());
            let build = Outcome::of(&mut command);
            if build.status != Some(0) {
                return Err(format!("    the build ended with {}", ending(&build)));
            }
        }
        Ok(executable)
    }

    pub fn judge(&self, outcome: &Outcome) -> Result<(), String> {
        let mut faults = Vec::from_iter(first_difference(&self.stdout, &outcome.stdout));
        if outcome.status != Some(self.status) {
            faults.push(format!("    expected status {}, got {}", self.status, ending(outcome)));
        }
        if faults.is_empty() { Ok(()) } else { Err(faults.join("\n")) }
    }
}

/// How a process ended, with its last words.
fn ending(outcome: &Outcome) -> String {
    let status = outcome.status.map_or("a signal or the time limit".into(), |code| format!("status {code}"));
    let lines: Vec<_> = outcome.stderr.lines().collect();
    let last_lines = &lines[lines.len().saturating_sub(12)..];
    last_lines.iter().fold(status, |text, line| format!("{text}\n    | {line:.300}"))
}

fn first_difference(expected: &str, actual: &str) -> Option<String> {
    let (mut expected, mut actual) = (expected.split_inclusive('\n'), actual.split_inclusive('\n'));
    let show = |line: Option<&str>| line.map_or("the end of the output".into(), |line| format!("{line:?}"));
    let mut number = 1;
    loop {
        match (expected.next(), actual.next()) {
            (None, None) => return None,
            (wanted, got) if wanted == got => number += 1,
            (wanted, got) => {
                let (wanted, got) = (show(wanted), show(got));
                return Some(format!("    line {number}\n    expected {wanted:.600}\n    got      {got:.600}"));
            }
        }
    }
}

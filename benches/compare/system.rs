//! How each system builds and runs a program.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::{Result, measure};

const TLLP: &str = env!("CARGO_BIN_EXE_tllp");

#[derive(Clone, Copy, PartialEq)]
pub enum System {
    Native,
    Emulator,
    Gnu,
    Swi,
    C,
}

/// A source file and the goal to run. Without a goal, the file starts itself.
#[derive(Clone)]
pub struct Job {
    pub source: PathBuf,
    pub goal: Option<String>,
}

impl Job {
    pub fn new(source: PathBuf, goal: &str) -> Self {
        Self { source, goal: Some(goal.into()) }
    }
}

impl System {
    pub const ALL: [Self; 5] = [Self::Native, Self::Emulator, Self::Gnu, Self::Swi, Self::C];

    pub fn name(self) -> &'static str {
        match self {
            Self::Native => "native",
            Self::Emulator => "emulator",
            Self::Gnu => "gplc",
            Self::Swi => "swipl",
            Self::C => "C",
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Native => "tllp build",
            Self::Emulator => "tllp emulator",
            Self::Gnu => "GNU Prolog",
            Self::Swi => "SWI-Prolog",
            Self::C => "C",
        }
    }

    pub fn is_ours(self) -> bool {
        matches!(self, Self::Native | Self::Emulator)
    }

    fn tool(self) -> Command {
        Command::new(match self {
            Self::Native | Self::Emulator => TLLP,
            Self::Gnu => "gplc",
            Self::Swi => "swipl",
            Self::C => "cc",
        })
    }

    pub fn is_installed(self) -> bool {
        self.tool().arg("--version").output().is_ok()
    }

    /// The command that makes `executable`, if this system has such a step.
    pub fn build_command(self, job: &Job, executable: &Path) -> Result<Option<Command>> {
        let mut command = self.tool();
        match self {
            Self::Emulator | Self::Swi => return Ok(None),
            Self::Native => command.arg("build").args(goal_option(job)),
            Self::C => command.arg("-O2"),
            Self::Gnu => {
                if let Some(goal) = &job.goal {
                    let starter = executable.with_extension("start.pl");
                    fs::write(&starter, format!(":- initialization(({goal})).\n"))?;
                    command.arg(starter);
                }
                command.arg("--no-top-level")
            }
        };
        // GNU Prolog looks for included files in the working folder.
        command.current_dir(job.source.parent().ok_or("a source file has a folder")?);
        command.arg(&job.source).arg("-o").arg(executable);
        Ok(Some(command))
    }

    /// Builds the program if need be, and gives the command that runs it.
    pub fn prepare(self, job: &Job, scratch: &Path) -> Result<Command> {
        static BUILT: AtomicUsize = AtomicUsize::new(0);
        let executable = scratch.join(format!("{}_{}", self.name(), BUILT.fetch_add(1, Ordering::Relaxed)));
        if let Some(mut build) = self.build_command(job, &executable)? {
            measure::once(&mut build)?;
            return Ok(Command::new(executable));
        }
        let mut command = self.tool();
        command.args(if self == Self::Swi { &["-O", "-t", "halt"][..] } else { &["run"] });
        command.args(goal_option(job)).arg(&job.source);
        Ok(command)
    }
}

/// The same job after `--emit llp`.
pub fn translated_to_llp(job: &Job, scratch: &Path) -> Result<Job> {
    let source = scratch.join("translated.llp");
    let mut command = Command::new(TLLP);
    command.args(["build", "--emit", "llp"]).args(goal_option(job)).arg(&job.source).arg("-o").arg(&source);
    measure::once(&mut command)?;
    Ok(Job { source, goal: None })
}

fn goal_option(job: &Job) -> impl Iterator<Item = &str> {
    job.goal.iter().flat_map(|goal| ["-g", goal])
}

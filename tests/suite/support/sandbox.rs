//! A scratch folder, and commands that run in it.

use std::ffi::OsStr;
use std::fs;
use std::path::PathBuf;
use std::process::Output;
use std::time::Duration;

use assert_cmd::Command;
use tempfile::TempDir;

pub const TLLP: &str = env!("CARGO_BIN_EXE_tllp");

/// Ends a command that hangs. It is far above what any test needs, also on a busy machine.
pub(super) const PATIENCE: Duration = Duration::from_secs(120);

pub struct Sandbox(TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn with_file(name: &str, contents: impl AsRef<[u8]>) -> Self {
        let sandbox = Self::new();
        sandbox.write(name, contents);
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// The names at the top of the folder, sorted.
    pub fn listing(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// A command that the settings of whoever runs the tests do not reach.
    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).timeout(PATIENCE);
        command.env_remove("TLLP_GC_STRESS").env_remove("TLLP_CHECK_TYPES").env_remove("TLLP_MEMORY_LIMIT");
        command.env("NO_COLOR", "1");
        command
    }

    pub fn tllp(&self, args: &[&str]) -> Outcome {
        Outcome::of(self.command(TLLP).args(args))
    }

    pub fn execute(&self, name: &str) -> Outcome {
        Outcome::of(&mut self.command(self.path(name)))
    }

    /// Builds the files and options in `source`, and gives the commands that run them native and emulated.
    /// Arguments added to either command go to the program.
    pub fn both_engines(&self, source: &[&str]) -> [Command; 2] {
        self.tllp(&[&["build", "-o", "program"], source].concat()).assert_status(0);
        let mut emulated = self.command(TLLP);
        emulated.arg("run").args(source).arg("--");
        [self.command(self.path("program")), emulated]
    }
}

#[derive(Debug)]
pub struct Outcome {
    /// `None` if a signal or the time limit ended the process.
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Outcome {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        Self { status: output.status.code(), stdout: text(&output.stdout), stderr: text(&output.stderr) }
    }
}

impl Outcome {
    pub fn of(command: &mut Command) -> Self {
        command.output().unwrap().into()
    }

    #[track_caller]
    pub fn assert_status(&self, status: i32) -> &Self {
        assert_eq!(self.status, Some(status), "{self:#?}");
        self
    }

    #[track_caller]
    pub fn assert_stdout(&self, text: &str) -> &Self {
        assert_eq!(self.stdout, text, "{self:#?}");
        self
    }

    #[track_caller]
    pub fn assert_complains_of(&self, text: &str) -> &Self {
        assert!(self.stderr.contains(text), "standard error does not mention {text:?}: {self:#?}");
        self
    }

    /// The command gave up in an orderly way: neither success, nor a panic, nor a signal.
    #[track_caller]
    pub fn assert_refused(&self) -> &Self {
        assert!(matches!(self.status, Some(1 | 2)) && !self.stderr.is_empty(), "{self:#?}");
        self
    }
}

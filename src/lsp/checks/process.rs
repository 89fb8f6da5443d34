//! A worker, as its server sees it.

use super::job::{Job, OUT_OF_MEMORY, OUT_OF_TIME, Report};
use crate::lsp::settings::Limits;
use crate::lsp::transport::Event;
use std::io::{self, Read, Write};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::Sender;

/// Dropping it ends the process.
pub struct Process {
    pub number: u64,
    child: Child,
    limits: Limits,
}

/// This very program, even if an upgrade has replaced its file.
fn own_program() -> io::Result<PathBuf> {
    let running = Path::new("/proc/self/exe");
    if running.exists() { Ok(running.into()) } else { std::env::current_exe() }
}

impl Process {
    pub fn start(job: Job, number: u64, events: Sender<Event>) -> io::Result<Process> {
        let mut command = Command::new(own_program()?);
        command.arg0("tllp").args(["lsp", "--worker"]).stdin(Stdio::piped()).stdout(Stdio::piped());
        // A hook that meets this limit is an error at its place, which says more than a worker that ends.
        command.env("TLLP_MEMORY_LIMIT", format!("{}M", job.limits.megabytes / 2));
        let mut process = Process { number, child: command.spawn()?, limits: job.limits };
        let pipes = process.child.stdin.take().zip(process.child.stdout.take());
        let (mut input, mut output) = pipes.ok_or(io::ErrorKind::BrokenPipe)?;
        std::thread::Builder::new().spawn(move || {
            let (line, mut bytes) = (serde_json::to_string(&job).unwrap_or_default() + "\n", Vec::new());
            _ = input.write_all(line.as_bytes()).and_then(|()| output.read_to_end(&mut bytes));
            _ = events.send(Event::WorkerEnded(number, bytes));
        })?;
        Ok(process)
    }

    /// The report in what it has written, or why there is none.
    pub fn outcome(mut self, bytes: &[u8]) -> Result<Report, String> {
        serde_json::from_slice(bytes).map_err(|_| match self.child.wait().ok().and_then(|status| status.code()) {
            Some(OUT_OF_TIME) => format!("it took more than {} s, and may never end", self.limits.seconds),
            Some(OUT_OF_MEMORY) => format!("it took more than {} MB of memory", self.limits.megabytes),
            _ => "the compiler ended without a result".into(),
        })
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

//! What the tests share: a scratch folder to run commands in, the ways to run a program, and a parallel loop.

mod engine;
mod host;
mod sandbox;
pub mod seeds;
mod terminal;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::{Duration, Instant};
use std::{fs, thread};

pub use engine::{Case, Mode};
pub use host::load;
pub use sandbox::{Outcome, Sandbox, TLLP};
pub use terminal::Terminal;

pub fn project_root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// Whether a program beyond Rust and `cc` is installed. A test does without it, except under `.ci/run`.
pub fn has_tool(name: &str) -> bool {
    let is_installed = std::process::Command::new(name).arg("--version").output().is_ok();
    assert!(is_installed || std::env::var_os("TLLP_TESTS_NEED_TOOLS").is_none(), "{name} is not installed");
    if !is_installed {
        // The test harness would hide what `eprintln!` writes.
        _ = writeln!(std::io::stderr(), "note: a check is left out, since {name} is not installed");
    }
    is_installed
}

#[track_caller]
pub fn wait_until(mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < sandbox::PATIENCE, "what the test waits for does not happen");
        thread::sleep(Duration::from_millis(2));
    }
}

/// The child must not have been waited for.
pub fn send_signal(child: &std::process::Child, signal: nix::sys::signal::Signal) {
    nix::sys::signal::kill(nix::unistd::Pid::from_raw(child.id() as i32), signal).unwrap();
}

/// Every file under `folder`, in a fixed order.
pub fn files_under(folder: &Path) -> Vec<PathBuf> {
    let mut entries: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    entries.sort();
    entries.into_iter().flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect()
}

/// Checks the items on all cores, and reports every failure at the end.
pub fn check_all<T: Sync>(items: &[T], check: impl Fn(&T) -> Result<(), String> + Sync) {
    assert!(!items.is_empty(), "there is nothing to check");
    let queue = Mutex::new(items.iter());
    let next = || queue.lock().unwrap().next();
    let failures = Mutex::new(Vec::new());
    let work = || {
        while let Some(item) = next() {
            if let Err(failure) = check(item) {
                failures.lock().unwrap().push(failure);
            }
        }
    };
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().map_or(1, usize::from) {
            // The model interpreter recurses once for each step.
            thread::Builder::new().stack_size(64 << 20).spawn_scoped(scope, work).unwrap();
        }
    });
    let mut failures = failures.into_inner().unwrap();
    failures.sort();
    assert!(failures.is_empty(), "{} of {} failed\n\n{}\n", failures.len(), items.len(), failures.join("\n\n"));
}

//! A worker's life: one job in, one report out, within limits that it holds itself to.

use super::job::{Job, OUT_OF_MEMORY, OUT_OF_TIME, Report, Source, Task};
use super::{findings, modes};
use crate::load::{Buffers, read_confined};
use crate::lsp::settings::Limits;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Write};
use std::os::fd::AsFd;
use std::time::{Duration, Instant};
use std::{process, thread};
use tllp_frontend::core::Language;
use tllp_frontend::{Dialect, Request, os_text};

const WATCH_INTERVAL: Duration = Duration::from_millis(20);

pub fn work() -> io::Result<()> {
    let (mut input, mut output) = private_streams()?;
    let mut line = String::new();
    input.read_line(&mut line)?;
    if !line.ends_with('\n') {
        // The server has ended already.
        return Ok(());
    }
    let job: Job = serde_json::from_str(&line)?;
    let limits = job.limits;
    thread::Builder::new().spawn(move || watch(limits))?;
    // The input ends when the server does, however that comes about.
    thread::Builder::new().spawn(move || {
        _ = io::copy(&mut input, &mut io::sink());
        process::exit(1)
    })?;
    output.write_all(&serde_json::to_vec(&report(job))?)
}

/// Takes the pipes to the server, and the editor's terminal, out of the program's reach.
fn private_streams() -> io::Result<(BufReader<File>, File)> {
    let (input, output) = (io::stdin().as_fd().try_clone_to_owned()?, io::stdout().as_fd().try_clone_to_owned()?);
    let nothing = File::options().read(true).write(true).open("/dev/null")?;
    _ = nix::unistd::setsid();
    nix::unistd::dup2_stdin(&nothing)?;
    nix::unistd::dup2_stdout(&nothing)?;
    Ok((BufReader::new(input.into()), output.into()))
}

fn watch(limits: Limits) {
    let start = Instant::now();
    while start.elapsed().as_secs_f64() < limits.seconds {
        if resident_megabytes().is_some_and(|used| used > limits.megabytes) {
            process::exit(OUT_OF_MEMORY);
        }
        thread::sleep(WATCH_INTERVAL);
    }
    process::exit(OUT_OF_TIME);
}

fn resident_megabytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kilobytes: u64 = status.split_once("VmRSS:")?.1.split_whitespace().next()?.parse().ok()?;
    Some(kilobytes >> 10)
}

fn report(job: Job) -> Report {
    let buffer = |(path, text): (String, String)| (os_text::encode(&path).into(), text.into_bytes());
    let buffers: Buffers = job.buffers.into_iter().map(buffer).collect();
    let load = |sources: &[Source]| {
        let language = |source: &Source| Language::from_extension(&source.extension).unwrap_or(Language::Prolog);
        let files = sources.iter().map(|source| (os_text::encode(&source.path).into(), language(source))).collect();
        let dialect = Dialect::swi_if(job.is_swi);
        // A test's calls would widen the modes of the program's own.
        let has_tests = job.task == Task::Check;
        read_confined(Request { files, dialect, has_tests, is_plain: true, ..Request::default() }, &buffers)
    };
    let (mut loaded, mut report) = (load(&job.files), Report::default());
    if job.task == Task::InferModes {
        report.modes = if loaded.has_errors() { Vec::new() } else { modes::infer(&mut loaded.program) };
    } else {
        report.diagnostics = findings::by_file(&mut loaded, &job.files[0].path);
        report.loaded = report.diagnostics.keys().cloned().collect();
        for part in job.parts.iter().filter(|part| !report.loaded.contains(&part.path)) {
            for (path, found) in findings::by_file(&mut load(std::slice::from_ref(part)), &part.path) {
                report.diagnostics.entry(path).or_insert(found);
            }
        }
    }
    // The process is about to end, and freeing a large program would only delay that.
    std::mem::forget(loaded);
    report
}

//! The `tllp` command.

mod arguments;
mod build;
mod load;
mod report;
mod sources;

use arguments::{Cli, Command};
use clap::Parser;
use std::io::Write;
use std::process::ExitCode;

/// The compiler's passes recurse over a clause, to the depth that the loader allows.
const STACK_BYTES: usize = 1 << 30;

/// Why a command stopped early.
pub enum Failure {
    /// The errors in the source have been printed.
    Reported,
    /// The command line asks for something that cannot be done.
    Usage(String),
    Error(String),
}

/// Writes to standard error, where a failure to write has nowhere to go.
pub fn complain(text: &str) {
    _ = std::io::stderr().write_all(text.as_bytes());
}

fn execute(command: Command) -> Result<i32, Failure> {
    match command {
        Command::Check(check) => load::load(&check.input, None).map(|_| 0),
        Command::Build(build) => build::build(&build).map(|()| 0),
        Command::Run(run) => {
            let loaded = load::load(&run.program.input, run.program.goal.as_deref())?;
            let module = run.program.compile(&loaded.program);
            let name = run.program.input.files[0].as_os_str();
            let argv = [name].into_iter().chain(run.arguments.iter().map(AsRef::as_ref));
            let argv = argv.map(|argument| argument.to_string_lossy().into_owned()).collect();
            Ok(tllp_runtime::program::emulate(loaded.program, &module, argv))
        }
    }
}

fn main() -> ExitCode {
    let command = Cli::parse().command;
    let outcome = match std::thread::Builder::new().stack_size(STACK_BYTES).spawn(|| execute(command)) {
        Ok(worker) => worker.join().unwrap_or_else(|_| Err(Failure::Error("the compiler has a bug; see above".into()))),
        Err(error) => Err(Failure::Error(format!("cannot reserve the compiler's stack: {error}"))),
    };
    let (status, message) = match outcome {
        Ok(status) => (status as u8, None),
        Err(Failure::Reported) => (1, None),
        Err(Failure::Error(message)) => (1, Some(message)),
        Err(Failure::Usage(message)) => (2, Some(message)),
    };
    message.inspect(|message| complain(&format!("error: {message}\n")));
    ExitCode::from(status)
}

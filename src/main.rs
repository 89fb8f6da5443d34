//! The `tllp` command.

mod arguments;
mod build;
mod check;
mod command_line;
mod comments;
mod lints;
mod llp;
mod load;
mod lsp;
mod manual;
mod observe;
mod repl;
mod report;
mod roots;
mod script;
mod sources;
mod terms;
mod testing;

use arguments::{Command, Input};
use std::ffi::{OsStr, OsString};
use std::io::{ErrorKind, Write};
use std::process::ExitCode;
use tllp_frontend::core::{FULL_STACK_BYTES, Language, fit_depth_to_stack};
use tllp_runtime::{ending, space};

/// Where address space is limited, the compiler's stack gets this fraction of it.
const STACK_SHARE: usize = 8;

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

/// Writes a command's result to standard output. A reader that has seen enough is no error.
pub fn output(bytes: &[u8]) -> Result<(), Failure> {
    let mut out = std::io::stdout();
    match out.write_all(bytes).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::Error(format!("cannot write to standard output: {}", tllp_runtime::io::reason(&error))))
        }
        _ => Ok(()),
    }
}

/// The flag `argv`.
pub fn argv(program: &OsStr, arguments: &[OsString]) -> Vec<String> {
    let all = [program].into_iter().chain(arguments.iter().map(AsRef::as_ref));
    all.map(tllp_frontend::os_text::decode).collect()
}

fn has_tokio(input: &Input) -> bool {
    let files = load::with_languages(&input.files, input.lang).unwrap_or_default();
    files.iter().any(|(_, language)| *language == Language::Tokio)
}

fn execute(command: Command) -> Result<i32, Failure> {
    command.c_inputs().into_iter().for_each(tllp_runtime::foreign::offer);
    match command {
        Command::Check(check) => check::check(&check).map(|()| 0),
        Command::Test(options) => testing::run(&options),
        Command::Repl(options) => repl::run(&options),
        Command::Lsp(options) => lsp::serve(&options),
        Command::Completions { shell } => output(&manual::completions(shell)).map(|()| 0),
        Command::Man => output(&manual::man_page().map_err(|error| Failure::Error(error.to_string()))?).map(|()| 0),
        Command::Build(build) => build::build(&build).map(|()| 0),
        Command::Run(run) => {
            let is_observed = run.trace.is_some() || run.explain || run.timeline.is_some();
            // Only the queues of a Tokio simulation still have the goals that were written.
            let is_marked = is_observed || run.profile && has_tokio(&run.program.input);
            let loaded = load::load(&run.program, run.program.goal.as_deref(), is_marked)?;
            let argv = argv(run.program.input.files[0].as_os_str(), &run.arguments);
            if is_observed {
                return observe::run(&run, loaded.program, argv);
            } else if run.profile {
                return observe::profile::run(&run, loaded.program, argv);
            }
            let module = run.program.compile(&loaded.program);
            Ok(tllp_runtime::emulate(loaded.program, &module, argv))
        }
    }
}

fn main() -> ExitCode {
    let command = command_line::parse(std::env::args_os().collect());
    let work = || {
        let outcome = execute(command);
        ending::obey_signal();
        outcome
    };
    // The compiler's passes recurse over a clause, to the depth that the loader allows.
    let stack =
        space::fit_threads_to_space().map_or(FULL_STACK_BYTES, |space| FULL_STACK_BYTES.min(space / STACK_SHARE));
    fit_depth_to_stack(stack);
    let outcome = match std::thread::Builder::new().stack_size(stack).spawn(work) {
        Ok(worker) => {
            ending::leave_to_other_threads();
            worker.join().unwrap_or_else(|_| Err(Failure::Error("the compiler has a bug; see above".into())))
        }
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

//! The command line.

mod build;
mod lsp;
mod program;
mod test;

pub use build::{Build, Cpu, Emit};
pub use lsp::Lsp;
pub use program::{DialectName, Input, LanguageName, ProgramOptions};
pub use test::Test;

use clap::{Args, Parser, Subcommand, ValueEnum};
use program::CLibraries;
use std::ffi::OsString;
use std::path::PathBuf;
use tllp_runtime::foreign::CInputs;

const ENDING: &str = "\
Examples:
  tllp run hello.tllp              Run main/0 at once
  tllp build hello.tllp            Make the executable ./hello
  tllp test hello.tllp             Run its unit tests
  tllp repl hello.tllp             Ask queries
  tllp help run                    Show a command's options and examples

Exit status:
  0  Every goal succeeded
  1  A goal or a test failed, or the source has errors
  2  An exception was not caught, or the command line is wrong
  N  The program called halt(N)

Environment:
  TLLP_MEMORY_LIMIT  The most memory that a program may use, such as 256M [default: 1G]
  CC                 The C compiler that links executables [default: cc]
  CFLAGS             More options for compiling a program's .c files
  NO_COLOR           Any text turns colour off
  XDG_STATE_HOME     Holds the top level's history, in tllp/history [default: ~/.local/state]";

const RUN_EXAMPLES: &str = "\
Examples:
  tllp run hello.tllp                        Run main/0
  tllp run hello.tllp -g 'greet(world)'      Run another goal
  tllp run count.pl -- words.txt             Give the program an argument
  ./count words.txt                          The same, if count starts with #!/usr/bin/env -S tllp run
  tllp run stuck.tllp --explain              Say why it fails
  tllp run stuck.tllp --trace=coin,pay/2     Follow two predicates
  tllp run net.tllp --timeline net.html      Draw the run
  tllp run slow.pl --profile                 See where the time goes";

const CHECK_EXAMPLES: &str = "\
Examples:
  tllp check main.tllp lib.pl                    Print errors and warnings
  tllp check main.tllp --deny-warnings           Fail on a warning too
  tllp check main.tllp --message-format json     Print them for an editor";

const REPL_EXAMPLES: &str = "\
Examples:
  tllp repl                                  Start with no program
  tllp repl family.pl                        Ask about a file, which is loaded again when it changes
  echo 'X is 6 * 7.' | tllp repl             Read queries from a pipe";

const COMPLETIONS_EXAMPLES: &str = "\
Examples:
  tllp completions bash > ~/.local/share/bash-completion/completions/tllp
  tllp completions fish > ~/.config/fish/completions/tllp.fish";

/// Compiles temporal linear logic programs, and Prolog, to native executables.
#[derive(Parser)]
#[command(name = "tllp", version, after_help = ENDING)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Compile to a native executable
    #[command(after_help = build::EXAMPLES)]
    Build(Build),
    /// Run on the emulator, which needs no linker and writes no file
    #[command(after_help = RUN_EXAMPLES)]
    Run(Run),
    /// Run the unit tests
    #[command(after_help = test::EXAMPLES)]
    Test(Test),
    /// Print errors and warnings only
    #[command(after_help = CHECK_EXAMPLES)]
    Check(Check),
    /// Answer queries from a terminal or a pipe
    #[command(after_help = REPL_EXAMPLES)]
    Repl(Repl),
    /// Serve an editor, by the Language Server Protocol on standard input and output
    #[command(after_help = lsp::EXAMPLES)]
    Lsp(lsp::Lsp),
    /// Print a script that completes tllp's arguments in a shell
    #[command(after_help = COMPLETIONS_EXAMPLES)]
    Completions {
        /// The shell to write the script for
        shell: clap_complete::Shell,
    },
    /// Print the man page
    #[command(after_help = "Examples:\n  tllp man | man -l -")]
    Man,
}

#[derive(Args)]
pub struct Run {
    #[command(flatten)]
    pub program: ProgramOptions,
    /// If a goal fails, say what stopped the attempt that got furthest
    #[arg(long)]
    pub explain: bool,
    /// Print each port and each use of a resource on standard error, or only those of predicates such as `p,q/2`
    #[arg(long, value_name = "PREDICATES", num_args = 0..=1, require_equals = true, value_delimiter = ',')]
    pub trace: Option<Vec<String>>,
    /// Draw the run's resources, tick by tick, on a web page
    #[arg(long, value_name = "FILE.html")]
    pub timeline: Option<PathBuf>,
    /// Print each predicate's time and calls, and each resource's adds, probes and misses, on standard error
    #[arg(long, conflicts_with_all = ["explain", "trace", "timeline"])]
    pub profile: bool,
    /// The program's own arguments
    #[arg(last = true, value_name = "ARG")]
    pub arguments: Vec<OsString>,
}

#[derive(Args)]
pub struct Check {
    #[command(flatten)]
    pub input: Input,
    /// Exit with status 1 if there is a warning
    #[arg(long)]
    pub deny_warnings: bool,
    /// How to print errors and warnings
    #[arg(long, value_name = "FORMAT", default_value = "human")]
    pub message_format: MessageFormat,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum MessageFormat {
    /// With source lines, on standard error
    Human,
    /// One JSON object on each line of standard output
    Json,
}

#[derive(Args)]
pub struct Repl {
    /// The source files to load, and the .c, .o, .a and .so files that have their foreign functions
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The language of the files and the queries [default: by the files' extensions, or tllp without a file]
    #[arg(long, value_name = "LANGUAGE")]
    pub lang: Option<LanguageName>,
    /// Whose conventions the program and the queries follow
    #[arg(long, value_name = "DIALECT", default_value = "default")]
    pub dialect: DialectName,
    #[command(flatten)]
    libraries: CLibraries,
    /// The program's own arguments
    #[arg(last = true, value_name = "ARG")]
    pub arguments: Vec<OsString>,
}

impl Repl {
    pub fn sources(&self) -> Vec<PathBuf> {
        self.files.iter().filter(|file| !CInputs::takes(file)).cloned().collect()
    }
}

impl Command {
    /// The C code of a program that may run on the emulator.
    pub fn c_inputs(&self) -> Option<CInputs> {
        match self {
            Command::Run(run) => Some(run.program.input.c.clone()),
            Command::Test(test) => Some(test.input.c.clone()),
            Command::Repl(repl) => Some(
                repl.libraries
                    .clone()
                    .with_files(repl.files.iter().filter(|file| CInputs::takes(file)).cloned().collect()),
            ),
            _ => None,
        }
    }
}

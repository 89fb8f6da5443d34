//! The command line.

use clap::{Args, Parser, Subcommand, ValueEnum};
use std::ffi::OsString;
use std::path::PathBuf;
use tllp_frontend::Dialect;
use tllp_frontend::core::{Language, Program};
use tllp_wamir::ir::Module;
use tllp_wamir::{Analysed, Level, Source};

const ENDING: &str = "\
Examples:
  tllp run hello.tllp              Run main/0 at once
  tllp build hello.tllp            Make the executable ./hello
  tllp repl hello.tllp             Ask queries
  tllp help run                    Show a command's options and examples

Exit status:
  0  Every goal succeeded
  1  A goal failed, or the source has errors
  2  An exception was not caught, or the command line is wrong
  N  The program called halt(N)

Environment:
  TLLP_MEMORY_LIMIT  The most memory that a program may use, such as 256M [default: 1G]
  CC                 The C compiler that links executables [default: cc]
  NO_COLOR           Any text turns colour off
  XDG_STATE_HOME     Holds the top level's history, in tllp/history [default: ~/.local/state]";

const BUILD_EXAMPLES: &str = "\
Examples:
  tllp build hello.tllp                 Make the executable ./hello
  tllp build main.tllp lib.pl -o app    Build two files into one program
  tllp build app.pl --static --strip    Make a small file that needs no shared library
  tllp build chat.pl --dialect swi      Build a program that was written for SWI-Prolog
  tllp build rules.pl --lib             Make librules.a and rules.h, to call from C
  tllp build hello.tllp --emit types    Show the inferred modes, types and determinacy
  tllp build hello.tllp --emit wam      Show the WAM-level instructions";

const RUN_EXAMPLES: &str = "\
Examples:
  tllp run hello.tllp                        Run main/0
  tllp run hello.tllp -g 'greet(world)'      Run another goal
  tllp run count.pl -- words.txt             Give the program an argument
  ./count words.txt                          The same, if count starts with #!/usr/bin/env -S tllp run
  tllp run stuck.tllp --explain              Say why it fails
  tllp run stuck.tllp --trace=coin,pay/2     Follow two predicates
  tllp run net.tllp --timeline net.html      Draw the run";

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
    #[command(after_help = BUILD_EXAMPLES)]
    Build(Build),
    /// Run on the emulator, which needs no linker and writes no file
    #[command(after_help = RUN_EXAMPLES)]
    Run(Run),
    /// Print errors and warnings only
    #[command(after_help = CHECK_EXAMPLES)]
    Check(Check),
    /// Answer queries from a terminal or a pipe
    #[command(after_help = REPL_EXAMPLES)]
    Repl(Repl),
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
pub struct Input {
    /// The program's source files
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// The language of the files, in place of the one that their extensions name
    #[arg(long, value_name = "LANGUAGE")]
    pub lang: Option<LanguageName>,
    /// Whose conventions the program follows
    #[arg(long, value_name = "DIALECT", default_value = "default")]
    pub dialect: DialectName,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum DialectName {
    /// ISO Prolog's
    Default,
    /// SWI-Prolog's: strings, exact division, loading in order
    Swi,
}

impl From<DialectName> for Dialect {
    fn from(name: DialectName) -> Dialect {
        match name {
            DialectName::Default => Dialect::Default,
            DialectName::Swi => Dialect::Swi,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum LanguageName {
    #[value(alias = "llp")]
    Tllp,
    Prolog,
    Tokio,
    Tao,
}

impl From<LanguageName> for Language {
    fn from(name: LanguageName) -> Language {
        match name {
            LanguageName::Tllp => Language::Tllp,
            LanguageName::Prolog => Language::Prolog,
            LanguageName::Tokio => Language::Tokio,
            LanguageName::Tao => Language::Tao,
        }
    }
}

#[derive(Args)]
pub struct ProgramOptions {
    #[command(flatten)]
    pub input: Input,
    /// Run this goal in place of main
    #[arg(short, long, allow_hyphen_values = true)]
    pub goal: Option<String>,
    /// 0 turns the optimisation passes off
    #[arg(short = 'O', value_name = "LEVEL", default_value_t = 1, value_parser = clap::value_parser!(u8).range(0..=3))]
    pub level: u8,
}

impl ProgramOptions {
    pub fn compile(&self, program: &Program) -> Module {
        self.compile_by(Analysed::standalone, program)
    }

    pub fn compile_for_queries(&self, program: &Program) -> Module {
        self.compile_by(Analysed::program, program)
    }

    pub fn optimises(&self) -> bool {
        self.level > 0
    }

    fn compile_by(&self, analyse: fn(Source, Level) -> Analysed, program: &Program) -> Module {
        let source = tllp_runtime::library::source(program);
        let mut analysed = analyse(source, if self.optimises() { Level::Optimised } else { Level::Plain });
        if std::env::var_os("TLLP_CHECK_TYPES").is_some_and(|value| value == "1") {
            analysed.add_checks(source);
        }
        analysed.finish()
    }
}

#[derive(Args)]
pub struct Build {
    #[command(flatten)]
    pub program: ProgramOptions,
    /// Where to write the result [default: the first file's stem]
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// Stop at an earlier stage. Text goes to standard output unless -o is given, and its form is unstable
    #[arg(long, value_name = "STAGE")]
    pub emit: Option<Emit>,
    /// Say how dynamic predicates and resources are stored, how Tokio designs run, and why the whole runtime is linked
    #[arg(short, long)]
    pub verbose: bool,
    /// Make the static library libNAME.a and its C header NAME.h
    #[arg(long, conflicts_with_all = ["goal", "link_statically"])]
    pub lib: bool,
    /// Leave out the symbols, which name the predicates for perf and gdb
    #[arg(long, conflicts_with = "emit")]
    pub strip: bool,
    /// Make an executable that needs no shared library
    #[arg(long = "static", conflicts_with = "emit")]
    pub link_statically: bool,
    /// The platform to compile for, such as aarch64-unknown-linux-gnu [default: this one]
    #[arg(long, value_name = "TRIPLE")]
    pub target: Option<String>,
    /// Which instructions the code may use
    #[arg(long, value_name = "CPU", default_value = "baseline")]
    pub cpu: Cpu,
    /// The C compiler that links the executable [default: $CC, or else cc]
    #[arg(long, value_name = "COMMAND")]
    pub linker: Option<OsString>,
    /// Link with this runtime archive, in place of the one that tllp carries
    #[arg(long, value_name = "ARCHIVE")]
    pub runtime: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Cpu {
    /// Those that every processor of the architecture has
    Baseline,
    /// All that this machine's processor has. The result may not run on an older one
    Native,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Emit {
    /// The modes, types and determinacy that are inferred for each predicate
    Types,
    /// The WAM-level instructions
    Wam,
    /// Cranelift IR
    Clif,
    /// Machine instructions
    Asm,
    /// An object file, not linked
    Obj,
    /// LLP source, with the clock as an argument
    Llp,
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
    /// The source files to load
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// The language of the files and the queries [default: by the files' extensions, or tllp without a file]
    #[arg(long, value_name = "LANGUAGE")]
    pub lang: Option<LanguageName>,
    /// Whose conventions the program and the queries follow
    #[arg(long, value_name = "DIALECT", default_value = "default")]
    pub dialect: DialectName,
    /// The program's own arguments
    #[arg(last = true, value_name = "ARG")]
    pub arguments: Vec<OsString>,
}

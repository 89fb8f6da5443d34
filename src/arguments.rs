//! The command line.

use clap::{Args, Parser, Subcommand, ValueEnum};
use std::ffi::OsString;
use std::path::PathBuf;
use tllp_frontend::core::{Language, Program};
use tllp_wamir::ir::Module;

/// Compiles temporal linear logic programs, and Prolog, to native executables.
#[derive(Parser)]
#[command(name = "tllp", version)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Compile to a native executable
    Build(Build),
    /// Run on the emulator, which needs no linker and writes no file
    Run(Run),
    /// Print errors and warnings only
    Check(Check),
}

#[derive(Args)]
pub struct Input {
    /// The program's source files
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// The language of the files, in place of the one that their extensions name
    #[arg(long, value_name = "LANGUAGE")]
    pub lang: Option<LanguageName>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum LanguageName {
    #[value(alias = "llp")]
    Tllp,
    Prolog,
    Tokio,
}

impl From<LanguageName> for Language {
    fn from(name: LanguageName) -> Language {
        match name {
            LanguageName::Tllp => Language::Tllp,
            LanguageName::Prolog => Language::Prolog,
            LanguageName::Tokio => Language::Tokio,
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
        tllp_wamir::compile_program(tllp_runtime::library::source(program), self.level > 0)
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
    /// The C compiler that links the executable [default: $CC, or else cc]
    #[arg(long, value_name = "COMMAND")]
    pub linker: Option<OsString>,
    /// Link with this runtime archive, in place of the one that tllp carries
    #[arg(long, value_name = "ARCHIVE")]
    pub runtime: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Emit {
    /// The WAM-level instructions
    Wam,
    /// Cranelift IR
    Clif,
    /// Machine instructions
    Asm,
    /// An object file, not linked
    Obj,
}

#[derive(Args)]
pub struct Run {
    #[command(flatten)]
    pub program: ProgramOptions,
    /// The program's own arguments
    #[arg(last = true, value_name = "ARG")]
    pub arguments: Vec<OsString>,
}

#[derive(Args)]
pub struct Check {
    #[command(flatten)]
    pub input: Input,
}

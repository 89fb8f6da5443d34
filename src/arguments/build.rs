//! The options of `tllp build`.

use super::program::ProgramOptions;
use clap::{Args, ValueEnum};
use std::ffi::OsString;
use std::path::PathBuf;

pub const EXAMPLES: &str = "\
Examples:
  tllp build hello.tllp                 Make the executable ./hello
  tllp build main.tllp lib.pl -o app    Build two files into one program
  tllp build app.pl --static --strip    Make a small file that needs no shared library
  tllp build chat.pl --dialect swi      Build a program that was written for SWI-Prolog
  tllp build zip.pl glue.c -lz          Link the C code of its foreign predicates
  tllp build rules.pl --lib             Make librules.a and rules.h, to call from C
  tllp build rules.pl --python          Make the package ./rules, to import from Python
  tllp build hello.tllp --emit types    Show the inferred modes, types and determinacy
  tllp build hello.tllp --emit wam      Show the WAM-level instructions";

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
    /// Make the Python package NAME, a folder that needs no Prolog where it is imported
    #[arg(long, conflicts_with_all = ["goal", "link_statically", "lib"])]
    pub python: bool,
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

//! The options that say which program is meant, and how it is compiled.

use clap::error::ErrorKind;
use clap::{ArgMatches, Args, Command, FromArgMatches, ValueEnum};
use std::ffi::OsString;
use std::fs::File;
use std::io::Read;
use std::path::PathBuf;
use tllp_frontend::Dialect;
use tllp_frontend::core::{Language, Program};
use tllp_runtime::foreign::CInputs;
use tllp_wamir::ir::Module;
use tllp_wamir::{Analysed, Level, Source};

#[derive(Args)]
struct Written {
    /// The program's source files, and the .c, .o, .a and .so files that have its foreign functions
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The language of the files, in place of the one that their extensions name
    #[arg(long, value_name = "LANGUAGE")]
    lang: Option<LanguageName>,
    /// Whose conventions the program follows
    #[arg(long, value_name = "DIALECT", default_value = "default")]
    dialect: DialectName,
    #[command(flatten)]
    libraries: CLibraries,
}

#[derive(Args, Clone)]
pub struct CLibraries {
    /// A C library that has foreign functions, as -lz names libz
    #[arg(short = 'l', value_name = "NAME")]
    c_libraries: Vec<OsString>,
    /// A folder to look for C libraries in
    #[arg(short = 'L', value_name = "FOLDER")]
    c_folders: Vec<PathBuf>,
}

impl CLibraries {
    pub fn with_files(self, files: Vec<PathBuf>) -> CInputs {
        CInputs { files, libraries: self.c_libraries, folders: self.c_folders }
    }
}

#[derive(Clone)]
pub struct Input {
    /// The source files. There is at least one.
    pub files: Vec<PathBuf>,
    pub lang: Option<LanguageName>,
    pub dialect: DialectName,
    pub c: CInputs,
}

/// Whether `tllp run` is given C code after a script. Those words have always been the script's own arguments.
fn has_c_after_script(matches: &ArgMatches, written: &Written) -> bool {
    let positions = |id| matches.indices_of(id).into_iter().flatten();
    let is_script = |file: &PathBuf| {
        let mut start = [0; 2];
        file.is_file() && File::open(file).and_then(|mut file| file.read_exact(&mut start)).is_ok() && start == *b"#!"
    };
    let files = || written.files.iter().zip(positions("files"));
    let c_files = files().skip(1).filter(|(file, _)| CInputs::takes(file)).map(|(_, position)| position);
    let last = c_files.chain(positions("c_libraries")).chain(positions("c_folders")).max();
    matches.try_contains_id("arguments").is_ok() && files().any(|(file, at)| Some(at) < last && is_script(file))
}

impl FromArgMatches for Input {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Input, clap::Error> {
        let written = Written::from_arg_matches(matches)?;
        let refusal = |message: &str| Err(clap::Error::raw(ErrorKind::InvalidValue, message));
        if has_c_after_script(matches, &written) {
            return refusal("name C files and libraries before a script, and its arguments after `--`");
        }
        let Written { files, lang, dialect, libraries } = written;
        let (mut c_files, mut files): (Vec<_>, Vec<_>) = files.into_iter().partition(|file| CInputs::takes(file));
        match lang {
            _ if !files.is_empty() => {}
            Some(_) => std::mem::swap(&mut files, &mut c_files),
            None => return refusal("there is only C code here; name the program's source file too"),
        }
        Ok(Input { files, lang, dialect, c: libraries.with_files(c_files) })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Input::from_arg_matches(matches).map(|input| *self = input)
    }
}

impl Args for Input {
    fn augment_args(command: Command) -> Command {
        Written::augment_args(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Written::augment_args_for_update(command)
    }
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

    pub fn level(&self) -> Level {
        if self.optimises() { Level::Optimised } else { Level::Plain }
    }

    fn compile_by(&self, analyse: fn(Source, Level) -> Analysed, program: &Program) -> Module {
        let source = tllp_runtime::library::source(program);
        let mut analysed = analyse(source, self.level());
        if std::env::var_os("TLLP_CHECK_TYPES").is_some_and(|value| value == "1") {
            analysed.add_checks(source);
        }
        analysed.finish()
    }
}

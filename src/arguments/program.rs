//! The options that say which program is meant, and how it is compiled.

use clap::{Args, ValueEnum};
use std::path::PathBuf;
use tllp_frontend::Dialect;
use tllp_frontend::core::{Language, Program};
use tllp_wamir::ir::Module;
use tllp_wamir::{Analysed, Level, Source};

#[derive(Args, Clone)]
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

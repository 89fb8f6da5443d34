//! Loads the files that the command line names, and prints their diagnostics.

use crate::arguments::{LanguageName, ProgramOptions};
use crate::{Failure, complain, report, sources};
use rustc_hash::FxHashMap;
use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use tllp_frontend::core::{Language, Library, Program};
use tllp_frontend::load::engine::Engine;
use tllp_frontend::tao::Interpreter;
use tllp_frontend::{Diagnostic, Host, Loaded, Request, SourceMap, Term};
use tllp_runtime::building::{Builder, MacroMachine};
use tllp_runtime::expansion::Expander;

/// What an editor has in place of files, by their canonical paths. The files need not exist.
pub type Buffers = FxHashMap<PathBuf, Vec<u8>>;

#[derive(Default)]
struct FileSystem<'a> {
    /// Only an editor has any.
    buffers: Option<&'a Buffers>,
    expander: Expander,
    builder: Builder,
    macros: MacroMachine,
}

/// The canonical path that a file has, or would have once it is saved.
pub fn eventual_path(path: &Path) -> PathBuf {
    let by_folder = || Some(eventual_path(path.parent()?).join(path.file_name()?));
    path.canonicalize().ok().or_else(by_folder).unwrap_or_else(|| path.to_owned())
}

impl FileSystem<'_> {
    fn buffer(&self, path: &Path) -> Option<(&PathBuf, &Vec<u8>)> {
        self.buffers?.get_key_value(&eventual_path(path))
    }
}

impl Host for FileSystem<'_> {
    fn read(&mut self, path: &Path) -> std::io::Result<Vec<u8>> {
        match self.buffer(path) {
            Some((_, bytes)) => Ok(bytes.clone()),
            // What is read from a pipe or a device would be lost to others.
            None if self.buffers.is_some() && !path.metadata()?.is_file() => {
                Err(std::io::Error::other("an editor reads only regular files"))
            }
            None => sources::read(path),
        }
    }

    fn canonical(&mut self, path: &Path) -> Option<PathBuf> {
        sources::canonical(path).or_else(|| Some(self.buffer(path)?.0.clone()))
    }

    fn solve(&mut self, so_far: &Program, _: &Library, goal: &Term) -> Result<Option<Term>, String> {
        self.expander.solve(so_far, goal)
    }

    fn engine(&mut self) -> Option<&mut dyn Engine> {
        Some(&mut self.builder)
    }

    fn interpreter(&mut self) -> Option<&mut dyn Interpreter> {
        Some(&mut self.macros)
    }

    fn size(&mut self, path: &Path) -> Option<u64> {
        let on_disk = || path.metadata().ok().filter(|about| about.is_file()).map(|about| about.len());
        self.buffer(path).map(|(_, bytes)| bytes.len() as u64).or_else(on_disk)
    }
}

fn wants_colour() -> bool {
    let is_forbidden = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    std::io::stderr().is_terminal() && !is_forbidden && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
}

/// The diagnostics as they go to standard error.
pub fn rendered(diagnostics: &[Diagnostic], sources: &SourceMap) -> String {
    report::render(diagnostics, sources, wants_colour())
}

pub fn with_languages(files: &[PathBuf], named: Option<LanguageName>) -> Result<Vec<(PathBuf, Language)>, Failure> {
    let with_language = |path: &PathBuf| {
        let language = named.map_or_else(|| sources::language_of(path), |name| Ok(name.into()));
        Ok((path.clone(), language.map_err(Failure::Usage)?))
    };
    files.iter().map(with_language).collect()
}

/// Prints nothing.
pub fn read(request: Request) -> Loaded {
    read_request(&Request { stays_with_sources: true, ..request })
}

/// As [`read`], for an editor. Nothing that the program runs meanwhile can act on the outside.
pub fn read_confined(request: Request, buffers: &Buffers) -> Loaded {
    let (expander, builder) = (Expander::confined(), Builder::confined());
    let mut host = FileSystem { buffers: Some(buffers), expander, builder, macros: MacroMachine::default() };
    tllp_frontend::load(&Request { stays_with_sources: true, ..request }, tllp_runtime::library::parsed(), &mut host)
}

fn read_request(request: &Request) -> Loaded {
    tllp_frontend::load(request, tllp_runtime::library::parsed(), &mut FileSystem::default())
}

/// `observed` says that a tool will watch the run.
pub fn load(options: &ProgramOptions, goal: Option<&str>, observed: bool) -> Result<Loaded, Failure> {
    let (input, is_plain) = (&options.input, !options.optimises());
    let files = with_languages(&input.files, input.lang)?;
    let (dialect, goal) = (input.dialect.into(), goal.map(str::to_owned));
    let loaded = read_request(&Request { files, dialect, goal, observed, is_plain, ..Request::default() });
    complain(&rendered(&loaded.diagnostics, &loaded.sources));
    if loaded.has_errors() { Err(Failure::Reported) } else { Ok(loaded) }
}

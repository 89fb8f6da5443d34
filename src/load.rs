//! Loads the files that the command line names, and prints their diagnostics.

use crate::arguments::Input;
use crate::{Failure, complain, report, sources};
use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use tllp_frontend::core::{Library, Program};
use tllp_frontend::{Host, Loaded, Request, Term};
use tllp_runtime::expansion::Expander;

#[derive(Default)]
struct FileSystem {
    expander: Expander,
}

impl Host for FileSystem {
    fn read(&mut self, path: &Path) -> std::io::Result<Vec<u8>> {
        sources::read(path)
    }

    fn canonical(&mut self, path: &Path) -> Option<PathBuf> {
        sources::canonical(path)
    }

    fn solve(&mut self, so_far: &Program, _: &Library, goal: &Term) -> Result<Option<Term>, String> {
        self.expander.solve(so_far, goal)
    }
}

fn wants_colour() -> bool {
    std::io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

pub fn load(input: &Input, goal: Option<&str>) -> Result<Loaded, Failure> {
    let with_language = |path: &PathBuf| {
        let language = input.lang.map_or_else(|| sources::language_of(path), |name| Ok(name.into()));
        Ok((path.clone(), language.map_err(Failure::Usage)?))
    };
    let files = input.files.iter().map(with_language).collect::<Result<_, Failure>>()?;
    let request = Request { files, goal: goal.map(str::to_owned) };
    let loaded = tllp_frontend::load(&request, tllp_runtime::library::parsed(), &mut FileSystem::default());
    complain(&report::render(&loaded.diagnostics, &loaded.sources, wants_colour()));
    if loaded.has_errors() { Err(Failure::Reported) } else { Ok(loaded) }
}

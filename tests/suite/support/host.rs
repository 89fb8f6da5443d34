//! Loading a program in the test's own process.

use std::fs;
use std::path::{Path, PathBuf};

use tllp_frontend::core::{Language, Library, Program};
use tllp_frontend::{Host, Request, Term};
use tllp_runtime::library;

struct Files;

impl Host for Files {
    fn read(&mut self, path: &Path) -> std::io::Result<Vec<u8>> {
        fs::read(path)
    }

    fn canonical(&mut self, path: &Path) -> Option<PathBuf> {
        path.canonicalize().ok()
    }

    fn solve(&mut self, _: &Program, _: &Library, _: &Term) -> Result<Option<Term>, String> {
        Err("the program has no expansions".into())
    }
}

/// The program of one file that needs no expansion.
pub fn load(path: &Path, language: Language) -> Program {
    let request = Request { files: vec![(path.into(), language)], ..Request::default() };
    tllp_frontend::load(&request, library::parsed(), &mut Files).program
}

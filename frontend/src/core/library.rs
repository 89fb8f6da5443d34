//! The module `system`: the library that is written in Prolog, and the names of the built-ins written in Rust.
//!
//! A file of the library is read when one of its names is first asked about.

use super::{MetaArg, PredKey, Predicate, Program};
use crate::Atom;
use rustc_hash::{FxHashMap, FxHashSet};
use std::borrow::Cow;
use std::sync::OnceLock;

#[derive(Clone, Copy, Debug)]
pub struct LibraryFile {
    pub name: &'static str,
    /// Each name that the file defines or declares, on a line of its own.
    pub names: &'static str,
    pub packed: &'static [u8],
    pub unpack: fn(&'static [u8]) -> Cow<'static, str>,
    /// Its predicates give way to any sign that the program makes its own of that name.
    pub is_optional: bool,
}

/// What one file holds.
#[derive(Debug, Default)]
pub(crate) struct Part {
    pub written: Program,
    pub metas: FxHashMap<PredKey, Vec<MetaArg>>,
}

/// The loader makes it.
#[derive(Debug, Default)]
pub struct Library {
    pub(crate) files: Vec<(LibraryFile, OnceLock<Part>)>,
    /// The positions of the files that have each name.
    pub(crate) index: FxHashMap<&'static str, Vec<usize>>,
    pub(crate) read: Option<fn(&LibraryFile) -> Part>,
    pub(crate) builtins: FxHashSet<PredKey>,
    pub(crate) evaluable: Option<fn(Atom, usize) -> bool>,
}

impl LibraryFile {
    pub fn text(&self) -> Cow<'static, str> {
        (self.unpack)(self.packed)
    }
}

impl Library {
    /// This library with a test for the names and arities of arithmetic functions.
    pub fn with_functions(self, is_evaluable: fn(Atom, usize) -> bool) -> Library {
        Library { evaluable: Some(is_evaluable), ..self }
    }

    pub fn is_evaluable(&self, name: Atom, arity: usize) -> bool {
        self.evaluable.is_some_and(|is_evaluable| is_evaluable(name, arity))
    }

    fn part(&self, position: usize) -> &Part {
        let (file, part) = &self.files[position];
        part.get_or_init(|| self.read.map(|read| read(file)).unwrap_or_default())
    }

    /// The files that may say something about the key.
    fn positions(&self, key: PredKey) -> impl Iterator<Item = usize> {
        self.index.get(key.name.name()).filter(|_| key.module == Atom::SYSTEM).into_iter().flatten().copied()
    }

    /// The predicates that are written in Prolog, in source order. This reads every file.
    pub fn predicates(&self) -> impl Iterator<Item = &Predicate> {
        (0..self.files.len()).flat_map(|position| &self.part(position).written.predicates)
    }

    /// Those of [`Library::predicates`] that have one of the names, in the same order.
    pub fn predicates_named(&self, names: impl Iterator<Item = Atom>) -> impl Iterator<Item = &Predicate> {
        let names: FxHashSet<Atom> = names.filter(|name| self.index.contains_key(name.name())).collect();
        let mut is_wanted = vec![false; self.files.len()];
        for &position in names.iter().flat_map(|name| &self.index[name.name()]) {
            is_wanted[position] = true;
        }
        let parts = (0..self.files.len()).filter(move |position| is_wanted[*position]).map(|at| self.part(at));
        parts.flat_map(|part| &part.written.predicates).filter(move |predicate| names.contains(&predicate.key.name))
    }

    pub fn predicate(&self, key: PredKey) -> Option<&Predicate> {
        self.positions(key).find_map(|position| self.part(position).written.get(key))
    }

    /// Whether the key names a library predicate, a built-in or `call/N`.
    pub fn defines(&self, key: PredKey) -> bool {
        let is_call = key.module == Atom::SYSTEM && key.name == Atom::CALL && key.arity > 0;
        is_call || self.builtins.contains(&key) || self.predicate(key).is_some()
    }

    /// Whether an [optional](LibraryFile::is_optional) file defines the key.
    pub fn is_optional(&self, key: PredKey) -> bool {
        self.positions(key).any(|at| self.files[at].0.is_optional && self.part(at).written.get(key).is_some())
    }

    pub fn meta(&self, key: PredKey) -> Option<&[MetaArg]> {
        // An optional file declares only what it defines.
        let is_asked = |position: &usize| !self.files[*position].0.is_optional || !self.builtins.contains(&key);
        let mut parts = self.positions(key).filter(is_asked).map(|position| self.part(position));
        parts
            .find(|part| part.metas.contains_key(&key) || part.written.get(key).is_some())?
            .metas
            .get(&key)
            .map(Vec::as_slice)
    }

    /// Every built-in and library predicate, in no order. This reads every file.
    pub fn keys(&self) -> impl Iterator<Item = PredKey> {
        self.builtins.iter().copied().chain(self.predicates().map(|predicate| predicate.key))
    }

    /// The same without the optional files, but for those that have this name.
    pub fn common_keys(&self, name: Atom) -> impl Iterator<Item = PredKey> {
        let has_name = move |position| self.index.get(name.name()).is_some_and(|found| found.contains(&position));
        let files = (0..self.files.len()).filter(move |&at| !self.files[at].0.is_optional || has_name(at));
        self.builtins().chain(files.flat_map(|at| &self.part(at).written.predicates).map(|predicate| predicate.key))
    }

    /// The built-ins that are written in Rust, in no order.
    pub fn builtins(&self) -> impl Iterator<Item = PredKey> {
        self.builtins.iter().copied()
    }
}

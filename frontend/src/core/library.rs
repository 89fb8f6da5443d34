//! The module `system`: the library that is written in Prolog, and the names of the built-ins written in Rust.

use super::{MetaArg, PredKey, Predicate, Program};
use crate::Atom;
use rustc_hash::{FxHashMap, FxHashSet};

/// The loader fills it.
#[derive(Clone, Debug, Default)]
pub struct Library {
    pub(crate) sources: Vec<(&'static str, &'static str)>,
    pub(crate) written: Program,
    pub(crate) builtins: FxHashSet<PredKey>,
    pub(crate) metas: FxHashMap<PredKey, Vec<MetaArg>>,
    pub(crate) evaluable: Option<fn(Atom, usize) -> bool>,
}

impl Library {
    /// This library with a test for the names and arities of arithmetic functions.
    pub fn with_functions(self, is_evaluable: fn(Atom, usize) -> bool) -> Library {
        Library { evaluable: Some(is_evaluable), ..self }
    }

    pub fn is_evaluable(&self, name: Atom, arity: usize) -> bool {
        self.evaluable.is_some_and(|is_evaluable| is_evaluable(name, arity))
    }

    /// The predicates that are written in Prolog, in source order.
    pub fn predicates(&self) -> &[Predicate] {
        &self.written.predicates
    }

    pub fn predicate(&self, key: PredKey) -> Option<&Predicate> {
        self.written.get(key)
    }

    /// Whether the key names a library predicate, a built-in or `call/N`.
    pub fn defines(&self, key: PredKey) -> bool {
        let is_call = key.module == Atom::SYSTEM && key.name == Atom::CALL && key.arity > 0;
        is_call || self.builtins.contains(&key) || self.written.get(key).is_some()
    }

    pub fn meta(&self, key: PredKey) -> Option<&[MetaArg]> {
        self.metas.get(&key).map(Vec::as_slice)
    }

    /// Every built-in and library predicate, in no order.
    pub fn keys(&self) -> impl Iterator<Item = PredKey> {
        self.builtins.iter().copied().chain(self.predicates().iter().map(|predicate| predicate.key))
    }
}

//! The predicates that the running program can name.

use crate::Machine;
use crate::builtins::Builtin;
use crate::site::Site;
use rustc_hash::FxHashMap;
use std::ops::{Index, IndexMut};
use tllp_frontend::Atom;
use tllp_frontend::core::PredKey;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PredId(pub usize);

#[derive(Clone, Copy)]
pub enum Definition {
    Undefined,
    Builtin(&'static Builtin),
    /// Clauses that were compiled, or that are compiled for the emulator at their first call.
    Static,
    /// Clauses in the database.
    Stored,
}

pub struct Predicate {
    pub key: PredKey,
    pub definition: Definition,
    /// Whether the program may change the clauses. Large tables of facts are stored but not dynamic.
    pub dynamic: bool,
    /// The code that a call runs, if there is any yet.
    pub entry: Option<Site>,
}

#[derive(Default)]
pub struct Predicates {
    all: Vec<Predicate>,
    by_key: FxHashMap<PredKey, PredId>,
}

impl Predicates {
    pub fn ids(&self) -> impl Iterator<Item = PredId> + use<> {
        (0..self.all.len()).map(PredId)
    }

    /// The predicate with exactly this key, added as undefined if it is new.
    pub fn declare(&mut self, key: PredKey) -> PredId {
        *self.by_key.entry(key).or_insert_with(|| {
            self.all.push(Predicate { key, definition: Definition::Undefined, dynamic: false, entry: None });
            PredId(self.all.len() - 1)
        })
    }
}

impl Index<PredId> for Predicates {
    type Output = Predicate;
    fn index(&self, id: PredId) -> &Predicate {
        &self.all[id.0]
    }
}

impl IndexMut<PredId> for Predicates {
    fn index_mut(&mut self, id: PredId) -> &mut Predicate {
        &mut self.all[id.0]
    }
}

impl Machine {
    /// What a call in `module` means among the program's own predicates: the library is not consulted.
    pub fn resolve_own(&mut self, module: Atom, name: Atom, arity: usize) -> Option<PredId> {
        let find = |module| self.predicates.by_key.get(&PredKey { module, name, arity: arity as u32 }).copied();
        let defined = |id: &PredId| !matches!(self.predicates[*id].definition, Definition::Undefined);
        find(module).filter(defined).or_else(|| find(Atom::USER).filter(defined))
    }

    /// What a call in `module` means, built-ins and the library included.
    pub fn resolve(&mut self, module: Atom, name: Atom, arity: usize) -> Option<PredId> {
        self.resolve_own(module, name, arity).or_else(|| self.resolve_own(Atom::SYSTEM, name, arity))
    }
}

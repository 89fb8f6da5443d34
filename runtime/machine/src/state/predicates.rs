//! The predicates that the running program can name.

use super::Machine;
use super::bookkeeping::ResourceSet;
use super::builtin::Builtin;
use crate::{PredId, Site};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::Cell;
use std::ops::{Index, IndexMut};
use tllp_syntax::{Atom, MetaArg, PredKey};

#[derive(Clone, Copy)]
pub enum Definition {
    Undefined,
    Builtin(&'static Builtin),
    /// Clauses that were compiled, or that are compiled for the emulator at their first call.
    Static,
    /// Clauses in the database.
    Stored,
}

#[non_exhaustive]
pub struct Predicate {
    pub key: PredKey,
    pub definition: Definition,
    /// Whether the program may change the clauses. Large tables of facts are stored but not dynamic.
    pub dynamic: bool,
    /// The code that a call runs, if there is any yet.
    pub(crate) entry: Option<Site>,
    /// Whether the source gives it clauses. One that is only declared has none.
    pub(crate) has_clauses: bool,
    pub(crate) resources: Option<&'static ResourceSet>,
}

/// The latest answers of `by_key`, including that a key is missing. Every `call/N` asks for one or two.
struct Recent(Box<[Cell<Answer>; Recent::SIZE]>);

type Answer = (PredKey, Option<PredId>);

impl Recent {
    const SIZE: usize = 512;

    #[inline(always)]
    fn slot(&self, key: PredKey) -> &Cell<Answer> {
        let mixed = key.name.index().wrapping_mul(5) ^ key.arity.wrapping_mul(67) ^ key.module.index().wrapping_mul(29);
        &self.0[mixed as usize % Recent::SIZE]
    }
}

impl Default for Recent {
    fn default() -> Recent {
        let unused = PredKey { module: Atom::NIL, name: Atom::NIL, arity: u32::MAX };
        Recent(Box::new(std::array::from_fn(|_| Cell::new((unused, None)))))
    }
}

#[derive(Default)]
pub struct Predicates {
    all: Vec<Predicate>,
    by_key: FxHashMap<PredKey, PredId>,
    recent: Recent,
    /// From a name in the importing module to the predicate that it means.
    pub(crate) imports: FxHashMap<PredKey, PredKey>,
    /// Those in which something has been defined.
    pub(crate) modules: FxHashSet<Atom>,
    /// The `meta_predicate` declarations of the program's own predicates.
    pub(crate) metas: FxHashMap<PredKey, Vec<MetaArg>>,
}

impl Predicates {
    /// While the hash table grows, it has over three places for each.
    pub(crate) const BYTES_EACH: usize = size_of::<Predicate>() + 3 * size_of::<(PredKey, PredId)>();

    pub(crate) fn count(&self) -> usize {
        self.all.len()
    }

    pub fn ids(&self) -> impl Iterator<Item = PredId> + use<> {
        (0..self.all.len()).map(PredId)
    }

    /// The predicate with exactly this key, added as undefined if it is new.
    pub(crate) fn declare(&mut self, key: PredKey) -> PredId {
        *self.by_key.entry(key).or_insert_with(|| {
            self.all.push(Predicate {
                key: key.pin(),
                definition: Definition::Undefined,
                dynamic: false,
                entry: None,
                has_clauses: false,
                resources: None,
            });
            let id = PredId(self.all.len() - 1);
            self.recent.slot(key).set((key, Some(id)));
            id
        })
    }

    /// Whether it is defined, or some code calls it.
    pub(crate) fn is_named(&self, key: PredKey) -> bool {
        self.by_key.contains_key(&key)
    }

    #[cold]
    pub fn is_imported(&self, key: PredKey) -> bool {
        self.imports.contains_key(&key)
    }

    #[inline(always)]
    pub fn defined(&self, key: PredKey) -> Option<PredId> {
        let found = match self.recent.slot(key).get() {
            (known, found) if known == key => found,
            _ => self.look_up(key),
        };
        found.filter(|id| !matches!(self[*id].definition, Definition::Undefined))
    }

    #[cold]
    fn look_up(&self, key: PredKey) -> Option<PredId> {
        let found = self.by_key.get(&key).copied();
        self.recent.slot(key).set((key, found));
        found
    }
}

impl Index<PredId> for Predicates {
    type Output = Predicate;
    #[inline(always)]
    fn index(&self, id: PredId) -> &Predicate {
        &self.all[id.0]
    }
}

impl IndexMut<PredId> for Predicates {
    #[inline(always)]
    fn index_mut(&mut self, id: PredId) -> &mut Predicate {
        &mut self.all[id.0]
    }
}

impl Predicate {
    pub fn takes_resources(&self) -> bool {
        self.resources.is_some()
    }
}

impl Machine {
    #[inline(always)]
    pub fn predicates(&self) -> &Predicates {
        &self.predicates
    }
}

//! The predicates that the running program can name.

use crate::Machine;
use crate::builtins::{self, Builtin};
use crate::memory::lasting::keep_all;
use crate::resources::ResourceSet;
use crate::site::Site;
use rustc_hash::FxHashMap;
use std::cell::Cell;
use std::ops::{Index, IndexMut};
use tllp_frontend::Atom;
use tllp_frontend::core::{MetaArg, PredKey, SourceClause};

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
    /// The imports that were made while the program ran.
    imports: FxHashMap<PredKey, PredKey>,
    /// The `meta_predicate` declarations of consulted files.
    pub(crate) metas: FxHashMap<PredKey, Vec<MetaArg>>,
}

impl Predicates {
    pub fn ids(&self) -> impl Iterator<Item = PredId> + use<> {
        (0..self.all.len()).map(PredId)
    }

    /// The predicate with exactly this key, added as undefined if it is new.
    pub fn declare(&mut self, key: PredKey) -> PredId {
        *self.by_key.entry(key).or_insert_with(|| {
            self.all.push(Predicate {
                key,
                definition: Definition::Undefined,
                dynamic: false,
                entry: None,
                resources: None,
            });
            let id = PredId(self.all.len() - 1);
            self.recent.slot(key).set((key, Some(id)));
            id
        })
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
    #[inline]
    pub fn resolve_own(&mut self, module: Atom, name: Atom, arity: usize) -> Option<PredId> {
        let key = PredKey { module, name, arity: arity as u32 };
        let is_all_user = module == Atom::USER && !self.image.has_modules && self.predicates.imports.is_empty();
        self.predicates.defined(key).or_else(|| if is_all_user { None } else { self.resolve_elsewhere(key) })
    }

    fn resolve_elsewhere(&mut self, key: PredKey) -> Option<PredId> {
        if key.module == Atom::SYSTEM {
            return None;
        }
        let compiled = self.image.sources.declarations().resolve_own(key.module, key.name, key.arity);
        let in_user = PredKey { module: Atom::USER, ..key };
        let imported = |key| self.predicates.imports.get(&key).copied();
        let candidates = [imported(key), compiled, Some(in_user), imported(in_user)];
        candidates.into_iter().flatten().find_map(|key| self.predicates.defined(key))
    }

    /// What a call in `module` means, built-ins and the library included.
    #[inline]
    pub fn resolve(&mut self, module: Atom, name: Atom, arity: usize) -> Option<PredId> {
        let key = PredKey { module: Atom::SYSTEM, name, arity: arity as u32 };
        self.resolve_own(module, name, arity).or_else(|| self.predicates.defined(key)).or_else(|| self.load_system(key))
    }

    /// The definition that a call in `user` finds, if it has been looked up before.
    #[inline]
    pub(crate) fn resolve_known(&mut self, name: Atom, arity: usize) -> Option<Definition> {
        let key = PredKey { module: Atom::SYSTEM, name, arity: arity as u32 };
        let found = self.resolve_own(Atom::USER, name, arity).or_else(|| self.predicates.defined(key));
        found.map(|pred| self.predicates[pred].definition)
    }

    #[cold]
    fn load_system(&mut self, key: PredKey) -> Option<PredId> {
        let name = key.name.name();
        if let Some(builtin) = builtins::all().find(|builtin| builtin.arity == key.arity && builtin.name == name) {
            let pred = self.predicates.declare(key);
            self.predicates[pred].definition = Definition::Builtin(builtin);
            return Some(pred);
        }
        let predicate = crate::library::parsed().predicate(key)?;
        let pred = self.predicates.declare(key);
        self.predicates[pred].definition = Definition::Static;
        if tllp_wamir::is_stored(predicate) {
            self.predicates[pred].dynamic = predicate.dynamic;
            self.install_clauses(pred, keep_all(crate::database::encode_clauses(&predicate.clauses)));
        }
        Some(pred)
    }

    /// Lets `module` call another module's predicate by its name.
    pub fn add_import(&mut self, module: Atom, exported: PredKey) {
        self.predicates.imports.insert(PredKey { module, ..exported }, exported);
    }

    /// The clauses that a static predicate was compiled from.
    pub fn source_clauses(&mut self, pred: PredId) -> Vec<SourceClause> {
        let predicate = self.image.sources.program().predicate(crate::library::parsed(), self.predicates[pred].key);
        predicate.map(|predicate| predicate.clauses.clone()).unwrap_or_default()
    }

    pub fn meta_spec(&mut self, pred: PredId) -> Option<Vec<MetaArg>> {
        let key = self.predicates[pred].key;
        match key.module {
            Atom::SYSTEM if key.name == Atom::CALL => {
                let extra = key.arity as usize - 1;
                Some([MetaArg::Goal(extra as u8)].into_iter().chain(vec![MetaArg::Plain; extra]).collect())
            }
            Atom::SYSTEM => crate::library::parsed().meta(key).map(<[MetaArg]>::to_vec),
            _ if let Some(meta) = self.predicates.metas.get(&key) => Some(meta.clone()),
            _ => self.image.sources.declarations().get(key)?.meta.clone(),
        }
    }
}

//! Defining predicates, and what is declared of them.

use crate::{Builtin, Definition, Machine, PredId, Predicates};
use tllp_abi::image::Defined;
use tllp_syntax::{Atom, MetaArg, PredKey};

impl Machine {
    /// The predicate with exactly this key, added as undefined if it is new.
    pub fn declare(&mut self, key: PredKey) -> PredId {
        let count = self.predicates.count();
        let pred = self.predicates.declare(key);
        self.charge_regardless((self.predicates.count() - count) * Predicates::BYTES_EACH);
        pred
    }

    pub fn define_builtin(&mut self, module: Atom, builtin: &'static Builtin) -> PredId {
        let pred = self.predicates.declare(PredKey { module, name: Atom::system(builtin.name), arity: builtin.arity });
        self.predicates[pred].definition = Definition::Builtin(builtin);
        pred
    }

    /// Defines a predicate of the source. Unless it is given code or stored clauses, its first call compiles it.
    pub fn define(&mut self, defined: Defined) -> PredId {
        let pred = self.predicates.declare(defined.key);
        self.predicates.modules.insert(defined.key.module);
        let predicate = &mut self.predicates[pred];
        (predicate.definition, predicate.dynamic, predicate.has_clauses) =
            (Definition::Static, defined.dynamic, defined.has_clauses);
        if let Some(meta) = defined.meta {
            self.set_meta_spec(defined.key, meta);
        }
        pred
    }

    pub fn make_stored(&mut self, pred: PredId, dynamic: bool) {
        let predicate = &mut self.predicates[pred];
        (predicate.definition, predicate.dynamic) = (Definition::Stored, dynamic);
        let module = predicate.key.module;
        self.predicates.modules.insert(module);
    }

    /// Makes calls by name of one predicate run the code of another, which has the same arity.
    pub fn redirect(&mut self, from: PredKey, to: PredKey) {
        assert_eq!(from.arity, to.arity);
        let [from, to] = [from, to].map(|key| self.predicates.declare(key));
        self.predicates[from].entry = self.predicates[to].entry;
    }

    /// Lets `module` call another module's predicate by its name.
    pub fn add_import(&mut self, module: Atom, exported: PredKey) {
        self.predicates.imports.insert(PredKey { module, ..exported }.pin(), exported.pin());
    }

    /// A `meta_predicate` declaration.
    pub fn set_meta_spec(&mut self, key: PredKey, meta: Vec<MetaArg>) {
        assert_eq!(meta.len(), key.arity as usize);
        self.predicates.metas.insert(key.pin(), meta);
    }

    pub fn compiled_clause_count(&self, pred: PredId) -> usize {
        self.hooks.library.map_or(0, |library| (library.clause_count)(self, pred))
    }

    pub fn twin_of(&mut self, pred: PredId) -> Option<Atom> {
        (self.hooks.library?.twin)(self, pred)
    }

    pub fn meta_spec(&self, pred: PredId) -> Option<Vec<MetaArg>> {
        let key = self.predicates[pred].key;
        match key.module {
            Atom::SYSTEM if key.name == Atom::CALL => {
                let extra = key.arity as usize - 1;
                Some([MetaArg::Goal(extra as u8)].into_iter().chain(vec![MetaArg::Plain; extra]).collect())
            }
            Atom::SYSTEM => (self.hooks.library?.meta)(key).map(<[MetaArg]>::to_vec),
            _ => self.predicates.metas.get(&key).cloned(),
        }
    }
}

//! Where static variables are kept: a plain one in a global variable, and those with indices in a memory.

use super::clauses::{builtin, goal, or_else};
use super::tree::Design;
use crate::located::Located;
use crate::{Atom, Term};

/// The memory in which all static variables are when some are named at run time.
const SHARED_MEMORY: &str = "$*";

pub struct Location {
    /// Or the memory.
    pub global: Atom,
    /// Within a memory.
    pub key: Option<Term>,
    /// What the program calls it.
    pub name: Term,
}

fn global_of(name: Atom, arity: usize) -> Atom {
    Atom::new(&format!("$*{}/{arity}", name.name()))
}

impl Design {
    pub fn globals(&self) -> Vec<Atom> {
        let plain = self.statics.iter().filter(|(_, arity)| *arity == 0 && !self.computes_static_names);
        plain.map(|(name, _)| global_of(*name, 0)).collect()
    }

    pub fn locate(&self, name: Option<Atom>, mut indices: Vec<Term>) -> Location {
        let whole = name.map_or_else(|| indices[0].clone(), |name| Term::compound(name, indices.clone()));
        let (global, key) = match name.filter(|_| !self.computes_static_names) {
            None => (Atom::new(SHARED_MEMORY), Some(whole.clone())),
            Some(name) if indices.len() > 1 => (global_of(name, indices.len()), Some(whole.clone())),
            Some(name) => (global_of(name, indices.len()), indices.pop()),
        };
        Location { global, key, name: whole }
    }
}

impl Location {
    /// Calls `$element` or `$put_element`, if it is in a memory. An error gets the interval and the place.
    pub fn access(&self, operation: &str, value: &Term, interval: Term, place: Term) -> Option<Located> {
        let key = self.key.clone()?;
        let access = builtin(operation, [Term::Atom(self.global), key.clone(), value.clone()]);
        Some(or_else(access, goal("no_element", [interval, place, key, self.name.clone()])))
    }
}

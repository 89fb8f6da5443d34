//! Temporal terms as the compiler holds them.

use crate::{Atom, Term, Var, atom};
use std::collections::BTreeMap;
use std::rc::Rc;

pub type SignalId = usize;

#[derive(Clone, PartialEq)]
pub enum Temporal {
    /// Its value at each tick is a variable of the generated clause, which is called a cell.
    Signal(SignalId),
    /// The same value at every tick.
    Constant(Term),
    Structure(Atom, Rc<[Temporal]>),
}

/// What the variables of a source clause stand for.
pub type Frame = BTreeMap<Var, Temporal>;

impl Temporal {
    /// The parts of `'$goal'(Code, Term)` or `'$f'(Kind, Term)`.
    pub fn tagged(&self, tag: Atom) -> Option<(&Temporal, &Temporal)> {
        match self {
            Temporal::Structure(name, parts) if *name == tag && parts.len() == 2 => Some((&parts[0], &parts[1])),
            _ => None,
        }
    }

    /// The term inside either of those.
    pub fn written(&self) -> Option<&Temporal> {
        self.tagged(atom!("$goal")).or_else(|| self.tagged(atom!("$f"))).map(|(_, written)| written)
    }

    pub fn is_function(&self) -> bool {
        self.tagged(atom!("$f")).is_some()
    }

    pub fn parts(&self) -> &[Temporal] {
        if let Temporal::Structure(_, parts) = self { parts } else { &[] }
    }

    pub fn has(&self, is_wanted: &impl Fn(&Temporal) -> bool) -> bool {
        is_wanted(self) || self.parts().iter().any(|part| part.has(is_wanted))
    }

    pub fn size(&self) -> usize {
        1 + self.parts().iter().map(Temporal::size).sum::<usize>()
    }
}

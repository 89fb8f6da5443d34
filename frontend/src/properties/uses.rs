//! What a goal does to a predicate that it names: a call, or a change of its clauses.

use crate::{Atom, Term};
use tllp_syntax::PredKey;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Call,
    Assert { at_front: bool },
    Retract,
    RetractAll,
}

/// A goal that names a predicate of the program.
pub struct Use {
    pub key: PredKey,
    pub access: Access,
    pub head: Term,
    /// `true` unless a rule is written out.
    pub body: Term,
    /// Where the body's names are looked up.
    pub module: Atom,
}

impl Use {
    pub fn args(&self) -> &[Term] {
        self.head.callable().map_or(&[], |(_, args)| args)
    }

    pub fn has_body(&self) -> bool {
        !matches!(self.body, Term::Atom(Atom::TRUE))
    }
}

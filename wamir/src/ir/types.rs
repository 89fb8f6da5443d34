//! What the analysis knows of a term.

use super::{Assumptions, Key, Kinds};
use tllp_abi::Promise;
use tllp_frontend::Term;

/// Bindings only ever narrow a term, so what a type says stays true until backtracking.
/// The exception is `setarg/3`: in a program that has it, no compound term is taken to be ground. A term's kind
/// lasts even there, since the machine then keeps variables out of the cells that can be replaced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ty {
    /// Of the dereferenced term. An unbound variable may become anything, so it is all kinds or no variable.
    pub kinds: Kinds,
    /// The word is the term itself, and no reference to it.
    pub direct: bool,
    pub ground: bool,
}

impl Ty {
    pub const ANY: Ty = Ty { kinds: Kinds::ALL, direct: false, ground: false };
    pub const GROUND: Ty = Ty { kinds: Kinds::NONVAR, direct: false, ground: true };
    /// The type of nothing, from which the fixed point grows.
    pub const NONE: Ty = Ty { kinds: Kinds::NONE, direct: true, ground: true };

    pub fn of(kinds: Kinds) -> Ty {
        if kinds.overlaps(Kinds::VAR) {
            Ty::ANY
        } else {
            Ty { kinds, direct: false, ground: kinds.within(Kinds::ATOMIC) }
        }
    }

    pub fn direct(kinds: Kinds) -> Ty {
        Ty { direct: !kinds.overlaps(Kinds::VAR), ..Ty::of(kinds) }
    }

    /// The type of a ground term that is no small integer.
    pub fn of_constant(term: &Term) -> Ty {
        let kinds = match term {
            Term::Float(_) => Kinds::FLOAT,
            Term::String(_) => Kinds::STRING,
            Term::Int(_) | Term::Big(_) => Kinds::BIG,
            _ => Key::of(term).map_or(Kinds::NONVAR, Key::kinds),
        };
        Ty { kinds, direct: true, ground: true }
    }

    /// The type of any one of these ground terms.
    pub fn of_column(cells: &[Term]) -> Ty {
        let of = |cell| {
            Key::of(cell).map_or_else(|| Ty::of_constant(cell), |key| Ty { ground: true, ..Ty::direct(key.kinds()) })
        };
        cells.iter().map(of).fold(Ty::NONE, Ty::join)
    }

    /// The type that a built-in's row promises.
    pub fn promised(promise: Promise, assumptions: Assumptions) -> Ty {
        match promise {
            Promise::Name if assumptions.dialect.is_swi() => Ty::of(Kinds::NONVAR),
            Promise::Name | Promise::Is(Kinds::ATOM) if assumptions.strings_are_names => {
                Ty::of(Kinds::ATOM | Kinds::STRING)
            }
            Promise::Name => Ty::of(Kinds::ATOM),
            Promise::Is(kinds) => Ty::of(kinds),
            Promise::Ground => Ty::GROUND,
        }
    }

    pub fn may_be_unbound(self) -> bool {
        self.kinds.overlaps(Kinds::VAR)
    }

    /// Whether the other type says nothing that this one does not.
    pub fn implies(self, other: Ty) -> bool {
        self.join(other) == other
    }

    pub fn indirect(self) -> Ty {
        Ty { direct: false, ..self }
    }

    pub fn join(self, other: Ty) -> Ty {
        Ty { kinds: self.kinds | other.kinds, direct: self.direct && other.direct, ground: self.ground && other.ground }
    }

    /// The same word, whose term is now known to have the other type too.
    pub fn narrowed(self, other: Ty) -> Ty {
        let kinds = self.kinds & other.kinds;
        Ty { kinds, direct: self.direct, ground: self.ground || other.ground || kinds.within(Kinds::ATOMIC) }
    }
}

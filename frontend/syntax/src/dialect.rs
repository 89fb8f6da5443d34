//! Whose conventions a program follows.

use crate::Atom;

/// It holds for the whole program, whatever the languages of its files.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dialect {
    /// ISO Prolog, and SWI-Prolog where the standard is silent.
    #[default]
    Default,
    /// SWI-Prolog 9.
    Swi,
}

impl Dialect {
    #[inline(always)]
    pub fn is_swi(self) -> bool {
        self == Dialect::Swi
    }

    /// The atom that has this one's text. In SWI-Prolog the empty list is no atom, and differs from `'[]'`.
    #[inline(always)]
    pub fn text_atom(self, atom: Atom) -> Atom {
        if atom == Atom::NIL && self.is_swi() { Atom::QUOTED_NIL } else { atom }
    }

    /// The name that a program sees on a compound term. A list cell's is `'.'` inside the system.
    #[inline(always)]
    pub fn shown_name(self, name: Atom, arity: usize) -> Atom {
        if name == Atom::DOT && arity == 2 && self.is_swi() { Atom::SWI_CONS } else { name }
    }

    /// The inverse of [`Dialect::shown_name`].
    #[inline(always)]
    pub fn held_name(self, name: Atom, arity: usize) -> Atom {
        if name == Atom::SWI_CONS && arity == 2 && self.is_swi() { Atom::DOT } else { name }
    }

    pub fn swi_if(is_swi: bool) -> Dialect {
        if is_swi { Dialect::Swi } else { Dialect::Default }
    }
}

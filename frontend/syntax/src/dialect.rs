//! Whose conventions a program follows.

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

    pub fn swi_if(is_swi: bool) -> Dialect {
        if is_swi { Dialect::Swi } else { Dialect::Default }
    }
}

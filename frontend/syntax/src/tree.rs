//! What the classifiers need of a term.

use crate::Atom;

/// A term in any representation.
pub trait Tree: Sized {
    fn is_variable(&self) -> bool;

    /// The name and arity of an atom or compound term.
    fn functor(&self) -> Option<(Atom, usize)>;

    /// The argument at `index`, which is below the arity.
    fn arg(&self, index: usize) -> Self;
}

//! Tokio's operators and reserved goals.

use crate::Atom;
use crate::syntax::OperatorKind::{self, Fy, Xfx, Xfy};
use crate::syntax::Operators;

const OPERATORS: &[(u16, OperatorKind, &str)] = &[
    (1120, Xfy, "&&"),
    (990, Fy, "if while"),
    (990, Xfy, "then else do"),
    (900, Fy, "# <> not keep fin next length"),
    (700, Xfx, "gets <- <-- := <="),
    (200, Fy, "@ *"),
];

/// The goals that the compiler expands, by arity.
const RESERVED: [&str; 3] =
    ["empty notEmpty skip", "@ # <> {} next keep fin length stable if while", "&& then else do gets <- <-- := <="];

/// This table with Tokio's operators added.
pub fn with_operators(mut operators: Operators) -> Operators {
    for &(priority, kind, names) in OPERATORS {
        names.split(' ').for_each(|name| _ = operators.add(priority, kind, Atom::new(name)));
    }
    operators
}

pub fn is_operator(name: Atom) -> bool {
    OPERATORS.iter().any(|(_, _, names)| names.split(' ').any(|own| own == name.name()))
}

/// Whether a Tokio file may not define this predicate.
pub fn is_reserved(name: Atom, arity: usize) -> bool {
    RESERVED.get(arity).is_some_and(|names| names.split(' ').any(|own| own == name.name()))
}

pub(super) fn reserved() -> impl Iterator<Item = (Atom, usize)> {
    RESERVED.iter().enumerate().flat_map(|(arity, names)| names.split(' ').map(move |name| (Atom::new(name), arity)))
}

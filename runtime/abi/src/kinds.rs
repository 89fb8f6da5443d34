//! Small sets that instructions carry.

use std::cmp::Ordering;
use std::ops::{BitAnd, BitOr, Sub};

/// A set of kinds of term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Kinds(pub u8);

impl Kinds {
    pub const NONE: Kinds = Kinds(0);
    /// A small integer.
    pub const INT: Kinds = Kinds(1);
    pub const VAR: Kinds = Kinds(2);
    pub const LIST: Kinds = Kinds(4);
    pub const STRUCT: Kinds = Kinds(8);
    pub const ATOM: Kinds = Kinds(16);
    pub const FLOAT: Kinds = Kinds(32);
    pub const BIG: Kinds = Kinds(64);
    pub const STRING: Kinds = Kinds(128);

    pub const BOXED: Kinds = Kinds::FLOAT.or(Kinds::BIG).or(Kinds::STRING);
    pub const INTEGER: Kinds = Kinds::INT.or(Kinds::BIG);
    pub const NUMBER: Kinds = Kinds::INTEGER.or(Kinds::FLOAT);
    pub const IMMEDIATE: Kinds = Kinds::INT.or(Kinds::ATOM);
    pub const ATOMIC: Kinds = Kinds::IMMEDIATE.or(Kinds::BOXED);
    pub const COMPOUND: Kinds = Kinds::LIST.or(Kinds::STRUCT);
    pub const CALLABLE: Kinds = Kinds::COMPOUND.or(Kinds::ATOM);
    pub const NONVAR: Kinds = Kinds::ATOMIC.or(Kinds::COMPOUND);
    pub const ALL: Kinds = Kinds::NONVAR.or(Kinds::VAR);

    const fn or(self, other: Kinds) -> Kinds {
        Kinds(self.0 | other.0)
    }

    pub fn overlaps(self, other: Kinds) -> bool {
        self.0 & other.0 != 0
    }

    pub fn within(self, other: Kinds) -> bool {
        self.0 & !other.0 == 0
    }
}

impl BitOr for Kinds {
    type Output = Kinds;
    fn bitor(self, other: Kinds) -> Kinds {
        self.or(other)
    }
}

impl BitAnd for Kinds {
    type Output = Kinds;
    fn bitand(self, other: Kinds) -> Kinds {
        Kinds(self.0 & other.0)
    }
}

impl Sub for Kinds {
    type Output = Kinds;
    fn sub(self, other: Kinds) -> Kinds {
        Kinds(self.0 & !other.0)
    }
}

/// The results of a comparison for which a test succeeds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Outcomes(pub u8);

impl Outcomes {
    pub const LESS: Outcomes = Outcomes(1);
    pub const EQUAL: Outcomes = Outcomes(2);
    pub const AT_MOST: Outcomes = Outcomes(3);
    pub const GREATER: Outcomes = Outcomes(4);
    pub const UNEQUAL: Outcomes = Outcomes(5);
    pub const AT_LEAST: Outcomes = Outcomes(6);

    #[inline(always)]
    pub fn admits(self, ordering: Ordering) -> bool {
        self.0 >> (ordering as i8 + 1) & 1 != 0
    }

    /// The same test with its operands exchanged.
    pub fn mirrored(self) -> Outcomes {
        Outcomes(self.0 & 2 | (self.0 & 1) << 2 | self.0 >> 2)
    }

    pub fn overlaps(self, other: Outcomes) -> bool {
        self.0 & other.0 != 0
    }
}

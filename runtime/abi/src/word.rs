//! How a term is encoded: a 64-bit word with a tag in its low three bits.

use crate::Kinds;
use dashu_int::Sign;
use tllp_syntax::Atom;

pub const WORD_BYTES: usize = 8;
pub const TAG_BITS: u32 = 3;
pub const TAG_MASK: u64 = 7;

/// Tag 6 is free.
pub mod tag {
    /// Zero, so that tagged integers add and compare as they are.
    pub const INT: u64 = 0;
    pub const REF: u64 = 1;
    /// Points to a head and a tail.
    pub const LIST: u64 = 2;
    /// Points to a functor and the arguments.
    pub const STRUCT: u64 = 3;
    pub const ATOM: u64 = 4;
    /// Points to a header and raw words: a float, a big integer or a string.
    pub const BOX: u64 = 5;
    /// A functor or the header of a box; never a term.
    pub const HEADER: u64 = 7;
}

pub const BOX_FLAG: u64 = 8;
pub const ARITY_SHIFT: u32 = 4;
pub const NAME_SHIFT: u32 = 32;

/// What the raw words after a box's header mean.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BoxKind {
    Float,
    /// The magnitude, least significant word first.
    PositiveBig,
    NegativeBig,
    /// See [`crate::string`].
    String,
}

impl BoxKind {
    /// In the order of their numbers.
    pub const ALL: [BoxKind; 4] = [BoxKind::Float, BoxKind::PositiveBig, BoxKind::NegativeBig, BoxKind::String];

    #[inline(always)]
    pub fn kinds(self) -> Kinds {
        match self {
            BoxKind::Float => Kinds::FLOAT,
            BoxKind::PositiveBig | BoxKind::NegativeBig => Kinds::BIG,
            BoxKind::String => Kinds::STRING,
        }
    }

    pub fn of_big(sign: Sign) -> BoxKind {
        if sign == Sign::Negative { BoxKind::NegativeBig } else { BoxKind::PositiveBig }
    }
}

/// A word as a number. Nothing here follows it, so any bits will do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct RawWord(pub u64);

impl RawWord {
    pub const ZERO: RawWord = RawWord(0);
    pub const MAX_INT: i64 = i64::MAX >> TAG_BITS;
    pub const MIN_INT: i64 = i64::MIN >> TAG_BITS;
    pub const MAX_ARITY: usize = (1 << (NAME_SHIFT - ARITY_SHIFT)) - 1;
    pub const FLOAT_HEADER: RawWord = RawWord::box_header(BoxKind::Float, 1);

    /// The value must be small; see [`RawWord::small`].
    #[inline(always)]
    pub const fn int(value: i64) -> RawWord {
        RawWord((value << TAG_BITS) as u64)
    }

    #[inline(always)]
    pub fn small(value: i64) -> Option<RawWord> {
        (RawWord::MIN_INT..=RawWord::MAX_INT).contains(&value).then(|| RawWord::int(value))
    }

    #[inline(always)]
    pub const fn atom(atom: Atom) -> RawWord {
        RawWord((atom.index() as u64) << TAG_BITS | tag::ATOM)
    }

    /// A pointer that is still relative: it leads this many words past some origin.
    #[inline(always)]
    pub const fn offset(tag: u64, words: usize) -> RawWord {
        RawWord((words * WORD_BYTES) as u64 | tag)
    }

    /// The header of a structure. `'.'/2` has none: it is always a list cell.
    #[inline(always)]
    pub const fn functor(name: Atom, arity: usize) -> RawWord {
        RawWord((name.index() as u64) << NAME_SHIFT | (arity as u64) << ARITY_SHIFT | tag::HEADER)
    }

    pub const fn box_header(kind: BoxKind, words: usize) -> RawWord {
        RawWord((kind as u64) << NAME_SHIFT | (words as u64) << ARITY_SHIFT | BOX_FLAG | tag::HEADER)
    }

    #[inline(always)]
    pub const fn is_pointer(self) -> bool {
        matches!(self.0 & TAG_MASK, tag::REF | tag::LIST | tag::STRUCT | tag::BOX)
    }
}

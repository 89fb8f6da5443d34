//! A propagator is a structure: its kind, whether it is in a queue, and its arguments.

use super::block::Block;
use super::variable::Var;
use crate::Word;

macro_rules! kinds {
    ($($(#[$doc:meta])* $kind:ident,)*) => {
        /// The module that runs a kind describes its arguments.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Kind { $($(#[$doc])* $kind),* }

        impl Kind {
            #[inline(always)]
            fn numbered(number: i64) -> Kind {
                $(if number == Kind::$kind as i64 { return Kind::$kind; })*
                Kind::Entailed
            }
        }
    };
}

kinds! {
    Entailed,
    // These run as soon as an event of one of their variables is taken from its queue.
    Apart,
    AllDifferent,
    IsValue,
    IsAtMost,
    Logic,
    Ranking,
    Precedes,
    IsBefore,
    Plus,
    // These wait until no event is left.
    Equation,
    Inequality,
    Linear,
    IsMember,
    Function,
    Compare,
    Lexical,
    Element,
    Table,
    // These wait for all the others.
    Distinct,
    Cardinality,
    Circuit,
    Cumulative,
}

impl Kind {
    pub const FIRST_QUEUED: Kind = Kind::Equation;
    pub const FIRST_COSTLY: Kind = Kind::Distinct;

    pub fn is_linear(self) -> bool {
        (Kind::Precedes..=Kind::Linear).contains(&self)
    }

    #[inline(always)]
    pub fn word(self) -> Word {
        Word::int(self as i64)
    }
}

pub const KIND: usize = 0;
/// It is 0 whenever the solver is not running, so it needs no trail.
const QUEUED: usize = 1;
/// The cell of the first argument. A variable's record is never deeper inside than an argument.
pub const FIRST: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Propagator(pub Block);

impl std::ops::Deref for Propagator {
    type Target = Block;

    #[inline(always)]
    fn deref(&self) -> &Block {
        &self.0
    }
}

impl Propagator {
    #[inline(always)]
    pub fn kind(self) -> Kind {
        Kind::numbered(self.small(KIND))
    }

    #[inline(always)]
    pub fn is_entailed(self) -> bool {
        self.get(KIND) == Kind::Entailed.word()
    }

    #[inline(always)]
    pub fn is_at_least(self, kind: Kind) -> bool {
        self.get(KIND).0 >= kind.word().0
    }

    #[inline(always)]
    pub fn is_queued(self) -> bool {
        self.get(QUEUED) != Word::ZERO
    }

    #[inline(always)]
    pub fn set_queued(self, is_queued: bool) {
        self.init(QUEUED, Word::int(i64::from(is_queued)));
    }

    #[inline(always)]
    pub fn var(self, cell: usize) -> Var {
        Var(self.block(cell))
    }

    /// The variables in the cells from this one to the last.
    #[inline(always)]
    pub fn vars(self, from: usize) -> impl ExactSizeIterator<Item = Var> + Clone {
        (from..self.len()).map(move |cell| self.var(cell))
    }
}

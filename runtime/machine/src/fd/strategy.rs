//! Which variable a search takes next, and how it splits that one's domain.

use super::int::Int;
use super::solver::{Outcome, Solver};
use super::variable::Var;
use crate::Machine;
use tllp_syntax::Atom;

macro_rules! choices {
    ($(#[$doc:meta])* $name:ident { $($(#[$variant_doc:meta])* $variant:ident $text:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub enum $name { $($(#[$variant_doc])* $variant),* }

        impl $name {
            pub fn number(name: Atom) -> Option<i64> {
                [$($text),*].iter().position(|text| *text == name.name()).map(|position| position as i64)
            }

            #[inline(always)]
            pub fn of(number: i64) -> $name {
                [$($name::$variant),*][number as usize]
            }
        }
    };
}

choices! {
    /// Of equal variables it is the leftmost.
    Selection {
        Leftmost "leftmost",
        FirstFail "ff",
        /// The smallest domain, and then the most constraints.
        MostConstrained "ffc",
        LeastBound "min",
        GreatestBound "max",
        /// GNU Prolog's: as the last two, and then the most constraints.
        Smallest "smallest",
        Largest "largest",
        /// The widest gap between its two least values.
        GreatestRegret "max_regret",
        Random "random",
    }
}

choices! {
    Branching {
        Up "up",
        Down "down",
        LowerHalf "bisect_up",
        UpperHalf "bisect_down",
        Middle "middle",
        /// The least and the greatest value in turn.
        Limits "limits",
        Random "random",
    }
}

/// SplitMix64, as a natural number.
fn random(s: &mut Solver) -> Int {
    s.work.random_state = s.work.random_state.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let mix = |bits: u64, shift: u32, factor: u64| (bits ^ bits >> shift).wrapping_mul(factor);
    Int::small((mix(mix(s.work.random_state, 30, 0xbf58_476d_1ce4_e5b9), 27, 0x94d0_49bb_1331_11eb) >> 5) as i64)
}

impl Selection {
    /// Chooses among the variables in some cells that are still open. `promote` is told of each that is better than the
    /// best so far, with that one's cell and its own, and says where it then is.
    #[inline(always)]
    pub fn choose(
        self,
        s: &mut Solver,
        mut cells: impl Iterator<Item = usize>,
        open_at: impl Fn(&Machine, usize) -> Option<Var>,
        promote: impl Fn(usize, usize) -> usize,
    ) -> Option<(usize, Var)> {
        let mut best = cells.find_map(|cell| Some((cell, open_at(s.m, cell)?)))?;
        if self == Selection::FirstFail {
            let mut least = best.1.size();
            while least != Int::small(2)
                && let Some(cell) = cells.next()
            {
                if let Some(var) = open_at(s.m, cell) {
                    let size = var.size();
                    if size < least {
                        (best, least) = ((promote(best.0, cell), var), size);
                    }
                }
            }
        } else if self != Selection::Leftmost {
            let (mut least, mut degree) = (self.rank(s, best.1), None);
            for cell in cells {
                let Some(var) = open_at(s.m, cell) else { continue };
                let rank = self.rank(s, var);
                let breaks_tie = rank == least && !matches!(self, Selection::LeastBound | Selection::GreatestBound);
                if rank < least || breaks_tie && var.degree() > *degree.get_or_insert_with(|| best.1.degree()) {
                    (best, least, degree) = ((promote(best.0, cell), var), rank, None);
                }
            }
        }
        Some(best)
    }

    /// The least is best.
    fn rank(self, s: &mut Solver, var: Var) -> Int {
        match self {
            Selection::Leftmost | Selection::FirstFail | Selection::MostConstrained => var.size(),
            Selection::LeastBound | Selection::Smallest => var.min(),
            Selection::GreatestBound | Selection::Largest => -var.max(),
            Selection::GreatestRegret => var.min() - var.member_from(var.min().next()),
            Selection::Random => random(s),
        }
    }
}

impl Branching {
    /// The value to try, or the greatest of the lower half. `turn` counts those that this variable has had.
    #[inline(always)]
    pub fn value(self, s: &mut Solver, var: Var, turn: usize) -> Int {
        if self == Branching::Up { var.min() } else { self.other_value(s, var, turn) }
    }

    fn other_value(self, s: &mut Solver, var: Var, turn: usize) -> Int {
        let two = Int::small(2);
        match self {
            Branching::Up => var.min(),
            Branching::Limits if turn.is_multiple_of(2) => var.min(),
            Branching::Down | Branching::Limits => var.max(),
            Branching::LowerHalf | Branching::UpperHalf => {
                (var.min() + var.max()).div_rem(two).0.min(var.max().previous())
            }
            Branching::Middle => var.spans().nth(var.size().div_floor(two).previous()),
            Branching::Random => var.spans().nth(random(s).modulo(var.size())),
        }
    }

    #[inline(always)]
    pub fn assume(self, s: &mut Solver, var: Var, value: Int) -> Outcome {
        match self {
            Branching::LowerHalf => s.at_most(var, value),
            Branching::UpperHalf => s.at_least(var, value.next()),
            _ => s.fix(var, value),
        }
    }

    #[inline(always)]
    pub fn refute(self, s: &mut Solver, var: Var, value: Int) -> Outcome {
        match self {
            Branching::LowerHalf => s.at_least(var, value.next()),
            Branching::UpperHalf => s.at_most(var, value),
            _ => s.remove(var, value),
        }
    }
}

//! A stored clause: a header word, then a record whose roots are the head's arguments and the body.

use crate::Word;
use crate::memory::Addr;
use tllp_abi::stored::ClauseHeader;
use tllp_abi::tag;
use tllp_syntax::{Atom, single_sided};

/// How many subterms a hash or a test before unification looks at. It also bounds their recursion.
pub const INSPECTED_TERMS: u32 = 1024;

/// Valid until its table changes.
#[derive(Clone, Copy)]
pub struct Clause {
    pub header: ClauseHeader,
    pub origin: Addr,
}

impl Clause {
    #[inline(always)]
    pub fn at(words: &[u64], start: usize) -> Clause {
        Clause { header: ClauseHeader(words[start]), origin: Addr::of(words) + start + 1 }
    }

    /// In words, with the header.
    #[inline(always)]
    pub fn size(self) -> usize {
        1 + self.header.words()
    }

    /// Whether some subterm is stored once for several places.
    #[inline(always)]
    pub fn is_shared(self) -> bool {
        self.header.shape().shared
    }

    pub fn words<'a>(self) -> &'a [u64] {
        (self.origin - 1).words(self.size())
    }

    #[inline(always)]
    pub fn args(self) -> Cells {
        Cells { first: self.origin, origin: self.origin }
    }

    /// Whether it is a rule of single-sided unification.
    #[inline(always)]
    pub fn is_rule(self, arity: usize) -> bool {
        !self.args().get(arity).is_immediate() && starts_with_mark(self.args(), arity)
    }

    /// False only if the head cannot unify with the goal. Binds nothing.
    #[inline(always)]
    pub fn may_match(self, goal: Addr, arity: usize) -> bool {
        may_match(self.args(), Cells::of_goal(goal), arity, &mut { INSPECTED_TERMS })
    }
}

/// Whether the body in this cell does, perhaps under a module.
#[inline(never)]
pub fn starts_with_mark(mut cells: Cells, mut index: usize) -> bool {
    for _ in 0..2 {
        match cells.get(index).as_compound() {
            Some((Atom::COLON, args)) if args.count == 2 => (cells, index) = (cells.moved_to(args.first), 1),
            Some((Atom::COMMA, args)) => return cells.moved_to(args.first).get(0) == Word::atom(single_sided::mark()),
            _ => break,
        }
    }
    false
}

#[inline(always)]
fn may_match(stored: Cells, goal: Cells, count: usize, budget: &mut u32) -> bool {
    (0..count).all(|index| {
        let (left, right) = (stored.get(index), goal.get(index));
        left == right
            || left.is_var()
            || right.is_var()
            || !left.is_immediate() && left.tag() == right.tag() && blocks_may_match(stored, left, right, budget)
    })
}

fn blocks_may_match(stored: Cells, left: Word, right: Word, budget: &mut u32) -> bool {
    let (Some((left_name, left_args)), Some((right_name, right_args))) = (left.as_compound(), right.as_compound())
    else {
        return left.box_words() == right.box_words();
    };
    if (left_name, left_args.count) != (right_name, right_args.count) {
        return false;
    }
    let Some(rest) = budget.checked_sub(1) else { return true };
    *budget = rest;
    may_match(stored.moved_to(left_args.first), Cells::of_goal(right_args.first), left_args.count, budget)
}

/// Consecutive cells of either a goal or a stored clause, read in the same way.
#[derive(Clone, Copy)]
pub struct Cells {
    first: Addr,
    /// Null for a goal.
    origin: Addr,
}

impl Cells {
    #[inline(always)]
    pub fn of_goal(first: Addr) -> Cells {
        Cells { first, origin: Addr::NULL }
    }

    /// Other cells of the same term.
    #[inline(always)]
    pub fn moved_to(self, first: Addr) -> Cells {
        Cells { first, ..self }
    }

    /// A word whose principal symbol can be read. Its arguments must be read through [`Cells::moved_to`].
    #[inline(always)]
    pub fn get(self, index: usize) -> Word {
        let word = (self.first + index).get();
        if self.origin == Addr::NULL {
            word.deref()
        } else if matches!(word.tag(), tag::LIST | tag::STRUCT | tag::BOX) {
            Word::pointer(word.tag(), word.addr_in(self.origin))
        } else {
            word
        }
    }
}

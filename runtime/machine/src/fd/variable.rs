//! The record of a variable, and reading its domain.

use super::block::Block;
use super::holes::{Bitmap, Gaps, WINDOW, low_bits};
use super::int::Int;
use super::spans::{Span, Spans};
use crate::Word;
use tllp_abi::tag;
use tllp_syntax::{Atom, atom};

/// The cells of a record. That of a constant ends after `BASE`.
pub mod field {
    /// Both bounds are members, or else `inf` and `sup`. Those of a fixed variable are the same word.
    pub const MIN: usize = 0;
    pub const MAX: usize = 1;
    /// 0, the bits of the missing values, a bitmap's words or the gaps.
    pub const HOLES: usize = 2;
    /// The value of the first bit, or `[]` for gaps.
    pub const BASE: usize = 3;
    /// The program's variable, or 0 if the solver has made this one for itself.
    pub const OWNER: usize = 4;
    /// While it is in the queue, the events and the propagator that need not hear of them. Otherwise 0.
    pub const PENDING: usize = 5;
    /// Arrays of propagators, or 0.
    pub const ON_FIX: usize = 6;
    pub const ON_BOUNDS: usize = 7;
    pub const ON_DOMAIN: usize = 8;
    /// How often a bound has moved late in a run while the domain was infinite.
    pub const MOVES: usize = 9;
    pub const COUNT: usize = 10;
}

/// What a record stands for, which its functor tells.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    Integer,
    /// GNU Prolog's: it starts at `0..fd_max_integer`, and unifying it with anything else fails without an error.
    Natural,
    /// The `<`, `=` or `>` of `zcompare/3`, as -1, 0 or 1.
    Order,
}

impl Sort {
    #[inline(always)]
    pub fn functor(self) -> Atom {
        match self {
            Sort::Integer => atom!(system "$fd_integer"),
            Sort::Natural => atom!(system "$fd_natural"),
            Sort::Order => atom!(system "$fd_order"),
        }
    }
}

/// In the order of their values.
pub const ORDERS: [Atom; 3] = [Atom::LESS, Atom::EQUAL, Atom::GREATER];

pub enum Holes {
    /// The bounds are small and within a window of the base, unless no bit is set.
    Bits(u64),
    Bitmap(Bitmap),
    Gaps(Gaps),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Var(pub Block);

impl Var {
    #[inline(always)]
    pub fn of(record: Word) -> Var {
        Var(Block::of(record))
    }

    #[inline(always)]
    pub fn word(self) -> Word {
        self.0.word()
    }

    #[inline(always)]
    pub fn is(self, sort: Sort) -> bool {
        self.0.name() == sort.functor()
    }

    /// Whether both bounds are small integers, as [`Var::low`] and [`Var::high`] require.
    #[inline(always)]
    pub fn is_small(self) -> bool {
        self.0.get(field::MIN).tag() | self.0.get(field::MAX).tag() == tag::INT
    }

    #[inline(always)]
    pub fn low(self) -> i64 {
        self.0.small(field::MIN)
    }

    #[inline(always)]
    pub fn high(self) -> i64 {
        self.0.small(field::MAX)
    }

    #[inline(always)]
    pub fn min(self) -> Int {
        self.0.int(field::MIN)
    }

    #[inline(always)]
    pub fn max(self) -> Int {
        self.0.int(field::MAX)
    }

    #[inline(always)]
    pub fn bounds(self) -> Span {
        (self.min(), self.max())
    }

    pub fn is_finite(self) -> bool {
        self.0.get(field::MIN).tag() != tag::ATOM && self.0.get(field::MAX).tag() != tag::ATOM
    }

    #[inline(always)]
    pub fn is_fixed(self) -> bool {
        self.0.get(field::MIN) == self.0.get(field::MAX)
    }

    #[inline(always)]
    pub fn value(self) -> Option<Int> {
        if self.is_fixed() { Some(self.min()) } else { None }
    }

    #[inline(always)]
    pub fn base(self) -> i64 {
        self.0.small(field::BASE)
    }

    /// False only if there is no hole.
    #[inline(always)]
    pub fn may_have_holes(self) -> bool {
        self.0.get(field::HOLES) != Word::ZERO
    }

    #[inline(always)]
    pub fn holes(self) -> Holes {
        let holes = self.0.get(field::HOLES);
        match holes.as_int() {
            Some(bits) => Holes::Bits(bits as u64),
            None if self.0.get(field::BASE) == Word::NIL => Holes::Gaps(Gaps(Block::of(holes))),
            None => Holes::Bitmap(Bitmap { words: Block::of(holes), base: self.base() }),
        }
    }

    /// About how many words describe the holes.
    pub fn weight(self) -> usize {
        match self.holes() {
            Holes::Bits(_) => 1,
            Holes::Bitmap(_) => ((self.high() - self.low()) / WINDOW) as usize,
            Holes::Gaps(gaps) => gaps.count(),
        }
    }

    #[inline(always)]
    pub fn contains(self, value: Int) -> bool {
        let is_within = match self.is_small() {
            true => self.low() <= value.saturated() && value.saturated() <= self.high(),
            false => self.min() <= value && value <= self.max(),
        };
        is_within
            && match self.holes() {
                Holes::Bits(bits) => bits == 0 || bits >> (value.saturated() - self.base()) & 1 == 0,
                Holes::Bitmap(bitmap) => !bitmap.lacks(value.saturated()),
                Holes::Gaps(gaps) => gaps.around(value).is_none(),
            }
    }

    /// The least member from a value on, which lies within the bounds.
    #[inline(always)]
    pub fn member_from(self, value: Int) -> Int {
        let from = value.saturated();
        match self.holes() {
            Holes::Bits(0) => value,
            Holes::Bits(bits) => Int::small(from + i64::from((bits >> (from - self.base())).trailing_ones())),
            Holes::Bitmap(bitmap) => Int::small(bitmap.member_from(from)),
            Holes::Gaps(gaps) => past_gaps(gaps, value, |gap| gap.1.next()),
        }
    }

    /// The greatest member up to a value, which lies within the bounds.
    #[inline(always)]
    pub fn member_until(self, value: Int) -> Int {
        let until = value.saturated();
        match self.holes() {
            Holes::Bits(0) => value,
            Holes::Bits(bits) => Int::small(until - i64::from((bits << (63 - (until - self.base()))).leading_ones())),
            Holes::Bitmap(bitmap) => Int::small(bitmap.member_until(until)),
            Holes::Gaps(gaps) => past_gaps(gaps, value, |gap| gap.0.previous()),
        }
    }

    /// The members in order. The lower bound must be finite. The domain may shrink meanwhile.
    #[inline(always)]
    pub fn values(self) -> impl Iterator<Item = Int> {
        let mut from = self.min();
        std::iter::from_fn(move || {
            let value = (from <= self.max()).then(|| self.member_from(from.max(self.min())))?;
            from = value.next();
            Some(value)
        })
    }

    #[inline(always)]
    pub fn fits_window(self) -> bool {
        self.is_small() && self.high() - self.low() < WINDOW
    }

    /// A bit for each member, counting from the least. The domain must [fit](Var::fits_window).
    #[inline(always)]
    pub fn window(self) -> u64 {
        let all = low_bits(self.high() - self.low() + 1);
        match self.0.get(field::HOLES).as_int() {
            Some(0) => all,
            Some(bits) => all & !(bits as u64 >> (self.low() - self.base())),
            None => self.window_of_wide_holes(),
        }
    }

    fn window_of_wide_holes(self) -> u64 {
        let (low, mut bits) = (self.low(), 0);
        match self.holes() {
            Holes::Bitmap(bitmap) => bitmap.for_each_word(low, self.high(), |first, members| {
                bits |= if first < low { members >> (low - first) } else { members << (first - low) };
            }),
            _ => self.values().for_each(|value| bits |= 1 << (value.saturated() - low)),
        }
        bits
    }

    #[inline(always)]
    pub fn size(self) -> Int {
        if self.fits_window() { Int::small(i64::from(self.window().count_ones())) } else { self.wide_size() }
    }

    fn wide_size(self) -> Int {
        match self.holes() {
            Holes::Bits(_) => (self.max() - self.min()).next(),
            Holes::Bitmap(bitmap) => {
                let mut size = 0;
                bitmap.for_each_word(self.low(), self.high(), |_, members| size += i64::from(members.count_ones()));
                Int::small(size)
            }
            Holes::Gaps(_) => self.spans().size(),
        }
    }

    pub fn spans(self) -> Spans {
        let (mut spans, (mut from, max)) = (Spans::default(), self.bounds());
        let mut add_runs = |first: i64, mut members: u64| {
            while members != 0 {
                let start = i64::from(members.trailing_zeros());
                let end = start + i64::from((members >> start).trailing_ones());
                spans.push(Int::small(first + start), Int::small(first + end - 1));
                members &= !low_bits(end);
            }
        };
        match self.holes() {
            Holes::Bits(0) => spans.push(from, max),
            Holes::Bits(_) => add_runs(self.low(), self.window()),
            Holes::Bitmap(bitmap) => bitmap.for_each_word(self.low(), self.high(), add_runs),
            Holes::Gaps(gaps) => {
                for (low, high) in gaps.from(from).take_while(|gap| gap.0 < max) {
                    spans.push(from, low.previous());
                    from = high.next();
                }
                spans.push(from, max);
            }
        }
        spans
    }

    /// Whether the two have a member in common.
    pub fn meets(self, other: Var) -> bool {
        let (mut from, until) = (self.min().max(other.min()), self.max().min(other.max()));
        while from <= until && from.is_finite() {
            let own = self.member_from(from);
            if own > until {
                return false;
            }
            from = other.member_from(own);
            if from == own {
                return true;
            }
        }
        from <= until
    }
}

fn past_gaps(gaps: Gaps, mut value: Int, beyond: fn(Span) -> Int) -> Int {
    while let Some(gap) = gaps.around(value) {
        value = beyond(gap);
    }
    value
}

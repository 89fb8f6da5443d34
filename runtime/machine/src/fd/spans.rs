//! Sets of integers outside the heap, for the operations on whole domains.

use super::int::Int;
use smallvec::SmallVec;

/// The least and the greatest of some consecutive integers.
pub type Span = (Int, Int);

pub const ALL: Span = (Int::INF, Int::SUP);

/// The spans are in order, and neither is one empty nor do two touch.
#[derive(Clone, Default, PartialEq)]
pub struct Spans(SmallVec<[Span; 4]>);

impl std::ops::Deref for Spans {
    type Target = [Span];

    #[inline(always)]
    fn deref(&self) -> &[Span] {
        &self.0
    }
}

impl From<Span> for Spans {
    fn from((low, high): Span) -> Spans {
        let mut spans = Spans::default();
        spans.push(low, high);
        spans
    }
}

impl Spans {
    pub fn union_of(spans: &mut [Span]) -> Spans {
        spans.sort_unstable_by_key(|span| span.0);
        let mut union = Spans::default();
        spans.iter().for_each(|&(low, high)| union.push(low, high));
        union
    }

    /// Adds a span, which may be empty, and does not start before the last one.
    pub fn push(&mut self, low: Int, high: Int) {
        match self.0.last_mut() {
            _ if low > high || low == Int::SUP || high == Int::INF => {}
            Some(last) if low <= last.1.next() => last.1 = last.1.max(high),
            _ => self.0.push((low, high)),
        }
    }

    pub fn bounds(&self) -> Option<Span> {
        Some((self.first()?.0, self.last()?.1))
    }

    pub fn intersection(&self, other: &Spans) -> Spans {
        let (mut both, mut left, mut right) = (Spans::default(), 0, 0);
        while let (Some(a), Some(b)) = (self.get(left), other.get(right)) {
            both.push(a.0.max(b.0), a.1.min(b.1));
            if a.1 < b.1 { left += 1 } else { right += 1 }
        }
        both
    }

    pub fn complement(&self) -> Spans {
        let (mut rest, mut from) = (Spans::default(), Int::INF);
        for &(low, high) in self.iter() {
            rest.push(from, low.previous());
            from = high.next();
        }
        rest.push(from, Int::SUP);
        rest
    }

    pub fn shifted(mut self, offset: Int) -> Spans {
        self.0.iter_mut().for_each(|span| *span = (span.0 + offset, span.1 + offset));
        self
    }

    pub fn negated(&self) -> Spans {
        Spans(self.iter().rev().map(|&(low, high)| (-high, -low)).collect())
    }

    /// With the negation of each member.
    pub fn symmetric(&self) -> Spans {
        let mut both = self.negated().0;
        both.extend_from_slice(self);
        Spans::union_of(&mut both)
    }

    pub fn size(&self) -> Int {
        self.iter().fold(Int::ZERO, |size, &(low, high)| size + (high - low).next())
    }

    /// The member that has this many below it, or else the greatest.
    pub fn nth(&self, mut position: Int) -> Int {
        let mut last = Int::ZERO;
        for &(low, high) in self.iter() {
            if position <= high - low {
                return low + position;
            }
            (position, last) = (position - (high - low).next(), high);
        }
        last
    }
}

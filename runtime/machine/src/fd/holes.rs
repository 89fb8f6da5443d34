//! The values that are missing between the bounds of a wide domain. What they say outside the bounds means nothing.

use super::block::{Block, first_where};
use super::int::Int;
use super::spans::{Span, Spans};
use crate::{Machine, Result, Word};

/// How many bits a small integer lends to a set.
pub const WINDOW: i64 = 60;

/// The lowest `count` bits, of at most 63.
#[inline(always)]
pub fn low_bits(count: i64) -> u64 {
    (1 << count) - 1
}

/// A bit for each value from `base` on, which is set if the value is missing.
#[derive(Clone, Copy)]
pub struct Bitmap {
    pub words: Block,
    pub base: i64,
}

impl Bitmap {
    /// Whether a bitmap takes little more room than a list of this many gaps.
    pub fn suits((low, high): Span, gaps: usize) -> bool {
        low.is_small() && high.is_small() && high.saturated() - low.saturated() < 16 * WINDOW * gaps as i64
    }

    /// Of members that are small, and at least one.
    pub fn of(m: &mut Machine, members: &Spans) -> Result<Bitmap> {
        let (base, last) = (members[0].0.saturated(), members[members.len() - 1].1.saturated());
        let bitmap = Bitmap { words: Block::new(m, ((last - base) / WINDOW + 1) as usize)?, base };
        for pair in members.windows(2) {
            let (mut from, end) = (pair[0].1.saturated() + 1, pair[1].0.saturated());
            while from < end {
                let (index, bit) = bitmap.place(from);
                let count = (WINDOW - bit).min(end - from);
                bitmap.words.init(index, Word::int((bitmap.missing(index) | low_bits(count) << bit) as i64));
                from += count;
            }
        }
        Ok(bitmap)
    }

    #[inline(always)]
    fn place(self, value: i64) -> (usize, i64) {
        let offset = (value - self.base) as u64;
        ((offset / WINDOW as u64) as usize, (offset % WINDOW as u64) as i64)
    }

    #[inline(always)]
    fn missing(self, index: usize) -> u64 {
        self.words.small(index) as u64
    }

    #[inline(always)]
    pub fn lacks(self, value: i64) -> bool {
        let (index, bit) = self.place(value);
        self.missing(index) >> bit & 1 == 1
    }

    /// False if the value was missing already.
    #[inline(always)]
    pub fn remove(self, m: &mut Machine, value: i64) -> bool {
        let (index, bit) = self.place(value);
        let (old, new) = (self.missing(index), self.missing(index) | 1 << bit);
        if new != old {
            self.words.set(m, index, Word::int(new as i64));
        }
        new != old
    }

    /// The least member from this value on. There must be one.
    pub fn member_from(self, value: i64) -> i64 {
        let (mut index, bit) = self.place(value);
        let mut members = !self.missing(index) & low_bits(WINDOW) & !low_bits(bit);
        while members == 0 {
            index += 1;
            members = !self.missing(index) & low_bits(WINDOW);
        }
        self.base + index as i64 * WINDOW + i64::from(members.trailing_zeros())
    }

    /// The greatest member up to this value. There must be one.
    pub fn member_until(self, value: i64) -> i64 {
        let (mut index, bit) = self.place(value);
        let mut members = !self.missing(index) & low_bits(bit + 1);
        while members == 0 {
            index -= 1;
            members = !self.missing(index) & low_bits(WINDOW);
        }
        self.base + index as i64 * WINDOW + i64::from(members.ilog2())
    }

    /// Shows the members from `low` to `high` a word at a time, each with the value of its lowest bit.
    #[inline(always)]
    pub fn for_each_word(self, low: i64, high: i64, mut visit: impl FnMut(i64, u64)) {
        let ((first, first_bit), (last, last_bit)) = (self.place(low), self.place(high));
        let mut wanted = low_bits(WINDOW) & !low_bits(first_bit);
        for index in first..last {
            visit(self.base + index as i64 * WINDOW, !self.missing(index) & wanted);
            wanted = low_bits(WINDOW);
        }
        visit(self.base + last as i64 * WINDOW, !self.missing(last) & wanted & low_bits(last_bit + 1));
    }
}

/// A row has at most twice this many gaps.
const ROW_GAPS: usize = 16;

/// Finite spans of missing values, in order and in short rows, so that adding one copies little. Gaps may touch.
#[derive(Clone, Copy)]
pub struct Gaps(pub Block);

fn new_row(m: &mut Machine, gaps: &[Span]) -> Result<Word> {
    let ends = (0..2 * gaps.len()).map(|end| if end % 2 == 0 { gaps[end / 2].0 } else { gaps[end / 2].1 });
    Block::of_ints(m, ends).map(Block::word)
}

impl Gaps {
    /// Those between at least two spans.
    pub fn of(m: &mut Machine, members: &Spans) -> Result<Gaps> {
        let gaps: Vec<Span> = members.windows(2).map(|pair| (pair[0].1.next(), pair[1].0.previous())).collect();
        let rows = Block::new(m, gaps.len().div_ceil(ROW_GAPS))?;
        for (index, row) in gaps.chunks(ROW_GAPS).enumerate() {
            rows.init(index, new_row(m, row)?);
        }
        Ok(Gaps(rows))
    }

    /// About how many there are.
    pub fn count(self) -> usize {
        (self.0.len() - 1) * ROW_GAPS + self.0.block(0).len() / 2
    }

    /// The row and the position of the first gap that does not end below the value, or the end of the last row.
    fn find(self, value: Int) -> (usize, usize) {
        let reaches = |index| self.0.block(index).int(self.0.block(index).len() - 1) >= value;
        let index = first_where(self.0.len() - 1, reaches);
        let row = self.0.block(index);
        (index, first_where(row.len() / 2, |gap| row.int(2 * gap + 1) >= value))
    }

    /// The gaps from the first that does not end below the value.
    pub fn from(self, value: Int) -> impl Iterator<Item = Span> {
        let (mut index, mut gap) = self.find(value);
        std::iter::from_fn(move || {
            if 2 * gap == self.0.block(index).len() {
                (index, gap) = (Some(index + 1).filter(|next| *next < self.0.len())?, 0);
            }
            gap += 1;
            Some((self.0.block(index).int(2 * gap - 2), self.0.block(index).int(2 * gap - 1)))
        })
    }

    pub fn around(self, value: Int) -> Option<Span> {
        self.from(value).next().filter(|gap| gap.0 <= value)
    }

    /// Adds a value that is in no gap.
    pub fn add(self, m: &mut Machine, value: Int) -> Result<Gaps> {
        let (index, position) = self.find(value);
        let (old, mut row) = (self.0.block(index), Spans::default());
        for gap in 0..=old.len() / 2 {
            if gap == position {
                row.push(value, value);
            }
            if 2 * gap < old.len() {
                row.push(old.int(2 * gap), old.int(2 * gap + 1));
            }
        }
        if row.len() <= 2 * ROW_GAPS {
            let row = new_row(m, &row)?;
            self.0.set(m, index, row);
            return Ok(self);
        }
        let rows = Block::new(m, self.0.len() + 1)?;
        (0..self.0.len()).for_each(|at| rows.init(at + usize::from(at > index), self.0.get(at)));
        rows.init(index, new_row(m, &row[..ROW_GAPS])?);
        rows.init(index + 1, new_row(m, &row[ROW_GAPS..])?);
        Ok(Gaps(rows))
    }
}

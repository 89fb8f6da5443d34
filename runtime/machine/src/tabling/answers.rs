//! The answers of an incomplete table.

use crate::AtomMarks;
use crate::memory::{Addr, WORD_BYTES};
use crate::pool::{Code, Hash, Slots, append, are_at};

/// No code has this tag. It ends a row that a better one has replaced.
const REPLACED: Code = 6;
/// A table that had room for more rows than this leaves no buffers to the next.
const KEPT_ROWS: usize = 64;
const LARGE: usize = 1 << 8;

/// A row has the codes of the call's variables, which are its key, and then those of the moded arguments.
#[derive(Default)]
pub struct Answers {
    codes: Vec<Code>,
    key_width: usize,
    pub width: usize,
    pub count: usize,
    /// Of the rows that have not been replaced. It is empty while there is only one key.
    index: Slots,
    /// No consumer has read the rows from this one on.
    pub unread: usize,
}

impl Answers {
    #[inline(always)]
    pub fn reset(&mut self, key_width: usize, width: usize) {
        if self.key_width > 0 && self.count > 0 {
            self.index.clear();
        }
        (self.key_width, self.width, self.count, self.unread) = (key_width, width, 0, 0);
        self.codes.clear();
    }

    #[inline(always)]
    pub fn release(&mut self) {
        if self.count > KEPT_ROWS {
            *self = Answers::default();
        }
    }

    #[inline(always)]
    pub fn bytes(&self) -> usize {
        self.codes.len() * WORD_BYTES + self.index.bytes_with(self.count / 16)
    }

    pub fn mark_atoms(&self, marks: &mut AtomMarks) {
        marks.words(&self.codes);
    }

    /// Whether it has the only answer that it can have.
    #[inline(always)]
    pub fn is_settled(&self) -> bool {
        self.width == 0 && self.count > 0
    }

    /// None if it has been replaced.
    #[inline(always)]
    pub fn row(&self, number: usize) -> Option<&[Code]> {
        let row = (Addr::of(&self.codes) + number * self.width).words(self.width);
        if number >= self.count || row.last() == Some(&REPLACED) { None } else { Some(row) }
    }

    /// The number of the row whose key these codes start with.
    #[inline(always)]
    pub fn find(&self, codes: &[Code]) -> Option<usize> {
        let key = &codes[..self.key_width];
        if key.is_empty() {
            return self.count.checked_sub(1);
        }
        let has_key = |number: u32| are_at(key, Addr::of(&self.codes) + number as usize * self.width);
        self.index.find(Hash::of(key), has_key).map(|number| number as usize)
    }

    /// Whether a look-up is likely to miss the cache.
    #[inline(always)]
    pub fn is_large(&self) -> bool {
        self.count > LARGE
    }

    /// Starts loading what [`Answers::find`] will read first.
    #[inline(always)]
    pub fn announce_slot(&self, key: &[Code]) -> Hash {
        let hash = Hash::of(key);
        self.index.announce(hash);
        hash
    }

    /// Adds those of the rows that are new. They have no moded arguments.
    #[inline(always)]
    pub fn add_all(&mut self, rows: &[Code], hashes: &[Hash]) {
        let row_at = |codes: &[Code], number: usize| Addr::of(codes) + number * self.width;
        for hash in hashes {
            row_at(&self.codes, self.index.guess(*hash)).prefetch();
        }
        for (at, hash) in hashes.iter().enumerate() {
            let row = row_at(rows, at).words(self.width);
            if self.index.find(*hash, |number| are_at(row, row_at(&self.codes, number as usize))).is_none() {
                append(&mut self.codes, row);
                self.index.insert(*hash, self.count as u32);
                self.count += 1;
            }
        }
    }

    /// Adds a row with a new key.
    #[inline(always)]
    pub fn push(&mut self, row: &[Code]) {
        append(&mut self.codes, row);
        if self.key_width > 0 {
            self.index.insert(Hash::of(&row[..self.key_width]), self.count as u32);
        }
        self.count += 1;
    }

    /// Puts the row in place of the one with this number, which has the same key.
    pub fn replace(&mut self, number: usize, row: &[Code]) {
        let old = &mut self.codes[number * self.width..][..self.width];
        if number >= self.unread || are_at(row, Addr::of(old)) {
            return old.iter_mut().zip(row).for_each(|(own, code)| *own = *code);
        }
        old[row.len() - 1] = REPLACED;
        if self.key_width > 0 {
            self.index.replace(Hash::of(&row[..self.key_width]), number as u32, self.count as u32);
        }
        append(&mut self.codes, row);
        self.count += 1;
    }

    /// The rows that stand, one after the other, and their number. It takes no more afterwards.
    pub fn finish(&mut self) -> (&[Code], usize) {
        if self.width == self.key_width || self.unread == 0 {
            return (&self.codes, self.count);
        }
        let mut kept = 0;
        for number in 0..self.count {
            if self.row(number).is_some() {
                self.codes.copy_within(number * self.width..(number + 1) * self.width, kept * self.width);
                kept += 1;
            }
        }
        (&self.codes[..kept * self.width], kept)
    }
}

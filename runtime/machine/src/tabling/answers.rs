//! The answers of an incomplete table.

use crate::memory::WORD_BYTES;
use crate::pool::{Code, hash_of};
use hashbrown::HashTable;

/// No code has this tag. It ends a row that a better one has replaced.
const REPLACED: Code = 6;
/// A table that had room for more rows than this leaves no buffers to the next.
const KEPT_ROWS: usize = 64;

/// A row has the codes of the call's variables, which are its key, and then those of the moded arguments.
#[derive(Default)]
pub struct Answers {
    codes: Vec<Code>,
    key_width: usize,
    pub width: usize,
    pub count: usize,
    /// Of the rows that have not been replaced. It is empty while there is only one key.
    index: HashTable<u32>,
    /// No consumer has read the rows from this one on.
    pub unread: usize,
}

impl Answers {
    pub fn reset(&mut self, key_width: usize, width: usize) {
        (self.key_width, self.width, self.count, self.unread) = (key_width, width, 0, 0);
        self.codes.clear();
        self.index.clear();
    }

    pub fn release(&mut self) {
        if self.count > KEPT_ROWS {
            *self = Answers::default();
        }
    }

    #[inline(always)]
    pub fn bytes(&self) -> usize {
        self.codes.len() * WORD_BYTES + if self.count > KEPT_ROWS { 10 * self.index.capacity() } else { 0 }
    }

    /// Whether it has the only answer that it can have.
    #[inline(always)]
    pub fn is_settled(&self) -> bool {
        self.width == 0 && self.count > 0
    }

    /// None if it has been replaced.
    #[inline(always)]
    pub fn row(&self, number: usize) -> Option<&[Code]> {
        Some(&self.codes[number * self.width..][..self.width]).filter(|row| row.last() != Some(&REPLACED))
    }

    /// The number of the row whose key these codes start with.
    #[inline(always)]
    pub fn find(&self, codes: &[Code]) -> Option<usize> {
        let key = &codes[..self.key_width];
        if key.is_empty() {
            return self.count.checked_sub(1);
        }
        let has_key = |number: &u32| self.codes[*number as usize * self.width..].iter().zip(key).all(|(a, b)| a == b);
        self.index.find(hash_of(key), has_key).map(|number| *number as usize)
    }

    /// Adds a row with a new key.
    #[inline(always)]
    pub fn push(&mut self, row: &[Code]) {
        let Answers { codes, key_width, width, count, index, .. } = self;
        codes.extend(row.iter());
        if *key_width > 0 {
            let hash = |number: &u32| hash_of(&codes[*number as usize * *width..][..*key_width]);
            index.insert_unique(hash_of(&row[..*key_width]), *count as u32, hash);
        }
        *count += 1;
    }

    /// Puts the row in place of the one with this number, which has the same key.
    pub fn replace(&mut self, number: usize, row: &[Code]) {
        let old = &mut self.codes[number * self.width..][..self.width];
        if number >= self.unread || old == row {
            return old.copy_from_slice(row);
        }
        old[row.len() - 1] = REPLACED;
        if let Some(known) = self.index.find_mut(hash_of(&row[..self.key_width]), |known| *known as usize == number) {
            *known = self.count as u32;
        }
        self.codes.extend_from_slice(row);
        self.count += 1;
    }

    /// The rows that stand, one after the other, and their number. It takes no more afterwards.
    pub fn finish(&mut self) -> (&[Code], usize) {
        if self.width == self.key_width {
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

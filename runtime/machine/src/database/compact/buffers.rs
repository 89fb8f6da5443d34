//! The memory that a table takes as it grows.

use crate::Machine;
use crate::memory::Addr;
use crate::store::side::Compact;
use tllp_abi::WORD_BYTES;

/// A buffer grows only if that leaves this fraction of the memory free.
const SPARE_SHARE: usize = 8;
/// The general table takes up to this many times the room for the same clauses.
const COPY_FACTOR: usize = 2;
/// From this many words on, page faults cost more than the pages that go unused.
pub const LARGE_WORDS: usize = 1 << 19;
/// A buffer of that size which is likely to grow gets this many times the address space.
const SPACE_FACTOR: usize = 16;

#[derive(Clone, Copy)]
pub enum Buffer {
    /// Those of a ring or a hash table.
    Rows,
    /// A hash table's slots, or the journal of a bit set or an array.
    Index,
    Records,
}

/// Whether the memory limit allows for a new buffer of this size.
pub fn may_take(m: &Machine, words: usize) -> bool {
    words + m.areas.limit / SPARE_SHARE < m.words_left()
}

/// The same for records, which take no less room than in the general table. That can hold more of them in the end, so it
/// must have room to take over.
pub fn may_take_and_copy(m: &Machine, words: usize) -> bool {
    may_take(m, (1 + COPY_FACTOR) * words)
}

impl Compact {
    /// Puts zeroed words in a buffer's place. Gives their address, and the old ones for the caller to copy from.
    pub(super) fn replace_buffer(&self, m: &mut Machine, buffer: Buffer, words: usize) -> (Addr, Vec<u64>) {
        self.replace_with_spare(m, buffer, words, words)
    }

    /// Lets a buffer have this many words, and gives their address and the old buffer if it had to move. A large one gets
    /// address space to grow into, since new pages cost more than the rows that are put in them.
    pub(super) fn resize_buffer(&self, m: &mut Machine, buffer: Buffer, words: usize) -> (Addr, Vec<u64>) {
        if (self.buffer_size(m, buffer)..=self.buffer(m, buffer).len()).contains(&words) {
            self.charge_buffer(m, buffer, words);
            return (Addr::of_mut(self.buffer(m, buffer)), Vec::new());
        }
        let spare = if words < LARGE_WORDS { 0 } else { (SPACE_FACTOR * words).min(m.limit() / SPARE_SHARE) };
        self.replace_with_spare(m, buffer, words, words.max(spare))
    }

    fn replace_with_spare(&self, m: &mut Machine, buffer: Buffer, words: usize, space: usize) -> (Addr, Vec<u64>) {
        let mut new = vec![0; space];
        let address = Addr::of_mut(&mut new);
        if space >= LARGE_WORDS {
            address.prefer_large_pages_until(address + space);
        }
        self.charge_buffer(m, buffer, words);
        (address, std::mem::replace(self.buffer(m, buffer), new))
    }

    fn charge_buffer(&self, m: &mut Machine, buffer: Buffer, words: usize) {
        let old = std::mem::replace(&mut m.database.compact[self.number].1.sizes[buffer as usize], words);
        m.refund(old * WORD_BYTES);
        m.charge_regardless(words * WORD_BYTES);
    }

    #[inline(always)]
    pub(super) fn buffer_size(&self, m: &Machine, buffer: Buffer) -> usize {
        m.database.compact[self.number].1.sizes[buffer as usize]
    }

    pub(super) fn buffer<'m>(&self, m: &'m mut Machine, buffer: Buffer) -> &'m mut Vec<u64> {
        &mut m.database.compact[self.number].1.words[buffer as usize]
    }
}

//! The set of blocks.

use super::arena::Arena;
use super::slots::{Hash, Slots, are_at};
use crate::Word;
use crate::memory::Addr;
use tllp_abi::tag;

/// A ground term; the number of a variable under the header tag; or a reference to the functor and the codes of the
/// arguments of a term that has variables.
pub type Code = u64;

/// Nothing that is a term has an address under this tag.
const KEY: u64 = tag::INT;

#[derive(Default)]
pub struct Nodes {
    pub arena: Arena,
    pointers: Vec<Code>,
    index: Slots,
}

impl Nodes {
    #[inline(always)]
    pub fn bytes(&self) -> usize {
        self.arena.bytes() + size_of_val(&self.pointers[..]) + self.index.bytes_with(self.pointers.len() / 16)
    }

    /// The one block with this tag and these words, which start with a header unless it is a list cell.
    #[inline(always)]
    pub fn block(&mut self, tag: u64, words: &[u64]) -> Code {
        let (hash, mut pointer) = (Hash::of(words), Word::ZERO);
        let found = self.index.find(
            hash,
            #[inline(always)]
            |number| {
                pointer = (Addr::of(&self.pointers) + number as usize).get();
                pointer.tag() == tag && are_at(words, pointer.addr())
            },
        );
        if found.is_some() { pointer.0 } else { self.add(hash, tag, words) }
    }

    #[inline(never)]
    fn add(&mut self, hash: Hash, tag: u64, words: &[u64]) -> Code {
        let before = &[0][..usize::from(tag == KEY)];
        let pointer = Word::pointer(tag, self.arena.push(before, words) + before.len()).0;
        self.index.insert(hash, self.pointers.len() as u32);
        self.pointers.push(pointer);
        pointer
    }

    /// The cell that goes with a functor and its arguments' codes. It holds 0 at first, and those words follow it.
    #[inline(always)]
    pub fn cell_for(&mut self, key: &[u64]) -> Addr {
        Word::from_bits(self.block(KEY, key)).addr() - 1
    }
}

//! The set of blocks.

use super::arena::Arena;
use crate::Word;
use crate::memory::Addr;
use hashbrown::HashTable;
use tllp_abi::resource::MIXER;
use tllp_abi::tag;

/// A ground term; the number of a variable under the header tag; or a reference to the functor and the codes of the
/// arguments of a term that has variables.
pub type Code = u64;

/// Nothing that is a term has an address under this tag.
const KEY: u64 = tag::INT;

#[derive(Default)]
pub struct Nodes {
    pub arena: Arena,
    pointers: HashTable<u64>,
}

#[inline(always)]
pub fn hash_of(words: &[u64]) -> u64 {
    let mut hash = MIXER >> 1;
    for word in words {
        let product = u128::from(hash ^ word) * u128::from(MIXER);
        hash = product as u64 ^ (product >> u64::BITS) as u64;
    }
    hash.wrapping_mul(MIXER).rotate_left(26)
}

#[inline(always)]
fn words_of<'a>(pointer: Word) -> &'a [u64] {
    pointer.addr().words(if pointer.tag() == tag::LIST { 2 } else { 1 + pointer.addr().get().header_size() })
}

impl Nodes {
    #[inline(always)]
    pub fn bytes(&self) -> usize {
        // The table is charged for its growth too, during which it is there twice.
        self.arena.bytes() + 16 * self.pointers.capacity()
    }

    /// The one block with this tag and these words, which start with a header unless it is a list cell.
    #[inline(always)]
    pub fn block(&mut self, tag: u64, words: &[u64]) -> Code {
        let hash = hash_of(words);
        let is_same = |pointer: &u64| {
            let pointer = Word::from_bits(*pointer);
            pointer.tag() == tag && (0..words.len()).all(|at| (pointer.addr() + at).read() == words[at])
        };
        match self.pointers.find(hash, is_same) {
            Some(pointer) => *pointer,
            None => self.add(hash, tag, words),
        }
    }

    #[inline(never)]
    fn add(&mut self, hash: u64, tag: u64, words: &[u64]) -> Code {
        let before = &[0][..usize::from(tag == KEY)];
        let pointer = Word::pointer(tag, self.arena.push(before, words) + before.len()).0;
        self.pointers.insert_unique(hash, pointer, |pointer| hash_of(words_of(Word::from_bits(*pointer))));
        pointer
    }

    /// The cell that goes with a functor and its arguments' codes. It holds 0 at first, and those words follow it.
    #[inline(always)]
    pub fn cell_for(&mut self, key: &[u64]) -> Addr {
        Word::from_bits(self.block(KEY, key)).addr() - 1
    }
}

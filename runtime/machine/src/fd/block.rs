//! Structures on the heap, as the solver reads and changes them.

use super::int::Int;
use crate::memory::Addr;
use crate::{Machine, Result, Word};
use tllp_abi::tag;
use tllp_syntax::{Atom, atom};

/// A structure. Its cells count from 0, and hold no reference but to a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Block(Addr);

impl Block {
    /// Its cells hold 0.
    #[inline(always)]
    pub fn named(m: &mut Machine, name: Atom, length: usize) -> Result<Block> {
        let (term, first) = m.allocate_compound(name, length)?;
        (0..length).for_each(|index| (first + index).set(Word::ZERO));
        Ok(Block::of(term))
    }

    pub fn new(m: &mut Machine, length: usize) -> Result<Block> {
        Block::named(m, atom!(system "$fd_data"), length)
    }

    pub fn of_ints(m: &mut Machine, values: impl ExactSizeIterator<Item = Int>) -> Result<Block> {
        let block = Block::new(m, values.len())?;
        for (index, value) in values.enumerate() {
            block.init(index, value.to_word(m)?);
        }
        Ok(block)
    }

    #[inline(always)]
    pub fn of(word: Word) -> Block {
        debug_assert_eq!(word.tag(), tag::STRUCT);
        Block(Addr((word.0 - tag::STRUCT) as usize))
    }

    #[inline(always)]
    pub fn word(self) -> Word {
        Word::pointer(tag::STRUCT, self.0)
    }

    #[inline(always)]
    pub fn address(self) -> u64 {
        self.0.0 as u64
    }

    #[inline(always)]
    pub fn name(self) -> Atom {
        self.0.get().header_name()
    }

    #[inline(always)]
    pub fn len(self) -> usize {
        self.0.get().header_size()
    }

    #[inline(always)]
    fn cell(self, index: usize) -> Addr {
        debug_assert!(index < self.len());
        self.0 + 1 + index
    }

    #[inline(always)]
    pub fn get(self, index: usize) -> Word {
        self.cell(index).get()
    }

    #[inline(always)]
    pub fn small(self, index: usize) -> i64 {
        self.get(index).int_value()
    }

    #[inline(always)]
    pub fn int(self, index: usize) -> Int {
        Int::of(self.get(index))
    }

    #[inline(always)]
    pub fn block(self, index: usize) -> Block {
        Block::of(self.get(index))
    }

    /// Fills a new cell, or stores an integer that backtracking need not take back.
    #[inline(always)]
    pub fn init(self, index: usize, word: Word) {
        self.cell(index).set(word);
    }

    /// Changes a cell until backtracking undoes it. The solver tests the trail's limit between propagators.
    #[inline(always)]
    pub fn set(self, m: &mut Machine, index: usize, word: Word) {
        let (cell, top) = (self.cell(index), m.tr);
        if cell < m.hb {
            m.tr = top + 2;
            top.set(Word::raw(cell));
            (top + 1).set(cell.get());
        }
        cell.set(word);
    }
}

/// The first of `0..count` for which a test holds, if it holds for all that follow too. Otherwise `count`.
#[inline(always)]
pub fn first_where(count: usize, holds: impl Fn(usize) -> bool) -> usize {
    let (mut low, mut high) = (0, count);
    while low < high {
        let middle = (low + high) / 2;
        if holds(middle) { high = middle } else { low = middle + 1 }
    }
    low
}

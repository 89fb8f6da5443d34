//! Words that never move.

use super::slots::append;
use crate::memory::{Addr, WORD_BYTES};
use crate::{AtomMarks, Word};
use tllp_abi::tag;

const FIRST_CHUNK: usize = 1 << 8;

/// A larger arena only doubles, which the address space allows for.
const SMALL: usize = 1 << 20;

/// The tag that no term has. It marks a block that has been copied to the address beside it.
const MOVED: u64 = 6;

/// Each chunk is at least as large as all before it, so there are few.
#[derive(Default)]
pub struct Arena {
    chunks: Vec<Vec<u64>>,
    words: usize,
}

/// An arena whose blocks are being moved out. It may have taken over any number of chunks, so they are kept by address.
pub struct Doomed(Vec<Vec<u64>>);

impl Doomed {
    fn holds(&self, cell: Addr) -> bool {
        let before = &self.0[..self.0.partition_point(|chunk| chunk.as_ptr().addr() <= cell.0)];
        before.last().is_some_and(|chunk| is_in(chunk, cell))
    }
}

#[inline(always)]
fn is_in(chunk: &[u64], cell: Addr) -> bool {
    cell.0.wrapping_sub(chunk.as_ptr().addr()) < size_of_val(chunk)
}

impl Arena {
    pub fn bytes(&self) -> usize {
        self.words * WORD_BYTES
    }

    #[inline(always)]
    pub fn holds(&self, cell: Addr) -> bool {
        for chunk in self.chunks.iter().rev() {
            if is_in(chunk, cell) {
                return true;
            }
        }
        false
    }

    /// Keeps the words of both slices, one after the other.
    #[inline(always)]
    pub fn push(&mut self, first: &[u64], second: &[u64]) -> Addr {
        let count = first.len() + second.len();
        if self.chunks.last().is_none_or(|chunk| chunk.capacity() - chunk.len() < count) {
            self.chunks.push(Vec::with_capacity(count.max(FIRST_CHUNK + self.words + self.words.min(SMALL))));
        }
        self.words += count;
        let Some(chunk) = self.chunks.last_mut() else { unreachable!("one has just been added") };
        let start = chunk.len();
        append(chunk, first);
        append(chunk, second);
        Addr(chunk.as_mut_ptr().expose_provenance()) + start
    }

    pub fn take_over(&mut self, mut other: Arena) {
        self.words += other.words;
        self.chunks.append(&mut other.chunks);
    }

    pub fn doom(mut self) -> Doomed {
        self.chunks.sort_unstable_by_key(|chunk| chunk.as_ptr());
        Doomed(self.chunks)
    }

    /// The code or term, with all that it has in `old` moved here.
    pub fn rescue(&mut self, old: &Doomed, code: Word) -> Word {
        let mut unscanned = Vec::new();
        let rescued = self.rescue_block(old, code, &mut unscanned);
        while let Some(cell) = unscanned.pop() {
            cell.set(self.rescue_block(old, cell.get(), &mut unscanned));
        }
        rescued
    }

    fn rescue_block(&mut self, old: &Doomed, code: Word, unscanned: &mut Vec<Addr>) -> Word {
        let block = code.addr();
        if !code.is_pointer() || !old.holds(block) {
            return code;
        }
        if block.get().tag() != MOVED {
            let size = if code.tag() == tag::LIST { 2 } else { 1 + block.get().header_size() };
            let copy = self.push(block.words(size), &[]);
            unscanned.extend((0..size).map(|at| copy + at).filter(|_| code.tag() != tag::BOX));
            block.set(Word::pointer(MOVED, copy));
        }
        Word::pointer(code.tag(), block.get().addr())
    }

    pub fn mark_atoms(&self, marks: &mut AtomMarks) {
        self.chunks.iter().for_each(|chunk| marks.words(chunk));
    }

    pub fn chunk_count(&self) -> usize {
        self.chunks.len()
    }
}

//! Adds short runs of cells to a vector with no call, and keeps its length in a register meanwhile.
//!
//! The first `length` words of the vector's buffer are initialised, and `first` is where that buffer starts.

#![allow(unsafe_code, reason = "a vector's own methods are not put in line, and reload its length after each store")]

use crate::Word;
use crate::memory::Addr;

pub struct Appender<'a> {
    words: &'a mut Vec<u64>,
    first: Addr,
    length: usize,
}

impl<'a> Appender<'a> {
    #[inline(always)]
    pub fn new(words: &'a mut Vec<u64>) -> Appender<'a> {
        Appender { first: Addr(words.as_mut_ptr().expose_provenance()), length: words.len(), words }
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.length
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> Word {
        debug_assert!(index < self.length);
        (self.first + index).get()
    }

    #[inline(always)]
    pub fn set(&mut self, index: usize, bits: u64) {
        debug_assert!(index < self.length);
        (self.first + index).write(bits);
    }

    /// `count` is not 0.
    #[inline(always)]
    pub fn append(&mut self, source: Addr, count: usize) {
        if self.words.capacity() - self.length < count {
            // SAFETY: the module's invariant.
            unsafe { self.words.set_len(self.length) };
            self.first = grow(self.words, count);
        }
        let target = self.first + self.length;
        if count <= 4 {
            // These overlap for fewer than four.
            let (last, half) = (count - 1, count / 2);
            target.write(source.read());
            (target + half).write((source + half).read());
            (target + (last - half)).write((source + (last - half)).read());
            (target + last).write((source + last).read());
        } else {
            target.copy_from(source, count);
        }
        self.length += count;
    }
}

#[cold]
fn grow(words: &mut Vec<u64>, more: usize) -> Addr {
    words.reserve(more);
    Addr(words.as_mut_ptr().expose_provenance())
}

impl Drop for Appender<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        // SAFETY: the module's invariant.
        unsafe { self.words.set_len(self.length) };
    }
}

//! A term as one word of a row. See [`tllp_abi::table::held`].
//!
//! What does not fit in the word is a run of blocks among the table's records, in depth-first order and with pointers that
//! count from the first. Equal ground terms therefore have equal words. A record with variables is *open*, and they are
//! numbered through the whole row.

use crate::Word;
use crate::memory::Addr;
use tllp_abi::table::held::{FLOAT, FLOAT_BIAS, FLOAT_ROTATION, RECORD};
use tllp_abi::{RawWord, TAG_BITS, TAG_MASK, WORD_BYTES, tag};

// After its two low bits, a record's word has the term's tag, whether it is open, the length and the offset.
const TAG_SHIFT: u32 = 2;
const OPEN: u64 = 1 << (TAG_SHIFT + TAG_BITS);
const LENGTH_SHIFT: u32 = OPEN.ilog2() + 1;
const OFFSET_SHIFT: u32 = 32;
pub const LONGEST_RECORD: usize = (1 << (OFFSET_SHIFT - LENGTH_SHIFT)) - 1;
pub const LAST_OFFSET: usize = u32::MAX as usize;

/// How deep [`copy_ground`] goes into arguments other than the last.
const DEEPEST: u32 = 24;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Held(pub u64);

impl Held {
    /// It equals no term's word, and needs no record.
    pub const NOTHING: Held = Held(RECORD);

    #[inline(always)]
    pub fn at(cell: Addr) -> Held {
        Held(cell.read())
    }

    /// Nothing if the dereferenced term needs a record, or is a variable.
    #[inline(always)]
    pub fn of(term: Word) -> Option<Held> {
        if term.is_immediate() {
            return Some(Held(term.0));
        }
        let word = term.as_float()?.to_bits().wrapping_add(FLOAT_BIAS).rotate_left(FLOAT_ROTATION);
        (word & FLOAT != 0).then_some(Held(word))
    }

    #[inline(always)]
    pub fn record(tag: u64, offset: usize, length: usize) -> Held {
        Held((offset as u64) << OFFSET_SHIFT | (length as u64) << LENGTH_SHIFT | tag << TAG_SHIFT | RECORD)
    }

    pub fn opened(self) -> Held {
        Held(self.0 | OPEN)
    }

    pub fn moved_to(self, offset: usize) -> Held {
        Held((offset as u64) << OFFSET_SHIFT | u64::from(self.0 as u32))
    }

    #[inline(always)]
    pub fn is_open(self) -> bool {
        self.0 & (FLOAT | RECORD | OPEN) == RECORD | OPEN
    }

    #[inline(always)]
    pub fn is_immediate(self) -> bool {
        self.0 & (FLOAT | RECORD) == 0
    }

    #[inline(always)]
    pub fn is_record(self) -> bool {
        self.0 & (FLOAT | RECORD) == RECORD
    }

    /// Of a record, as are the next three.
    #[inline(always)]
    pub fn tag(self) -> u64 {
        self.0 >> TAG_SHIFT & TAG_MASK
    }

    #[inline(always)]
    pub fn offset(self) -> usize {
        (self.0 >> OFFSET_SHIFT) as usize
    }

    #[inline(always)]
    pub fn length(self) -> usize {
        (self.0 as u32 >> LENGTH_SHIFT) as usize
    }

    #[inline(always)]
    pub fn words<'a>(self, records: Addr) -> &'a [u64] {
        (records + self.offset()).words(self.length())
    }

    /// The words that the term's blocks take on the heap or in a clause.
    #[inline(always)]
    pub fn size(self) -> usize {
        match self.0 & (FLOAT | RECORD) {
            0 => 0,
            RECORD => self.length(),
            _ => 2,
        }
    }

    #[inline(always)]
    pub fn is_same(self, other: Held, records: Addr) -> bool {
        if !self.is_record() || self.0 as u32 != other.0 as u32 {
            return self == other;
        }
        let (left, right) = (records + self.offset(), records + other.offset());
        let mut position = 0;
        while position < self.length() && (left + position).read() == (right + position).read() {
            position += 1;
        }
        position == self.length()
    }

    /// Writes the term's blocks at `target`, to which pointers lead as `base`, and gives the term. Only a
    /// stored clause can take an open one.
    #[inline(always)]
    pub fn write_out(self, records: Addr, target: Addr, base: u64) -> u64 {
        if self.is_immediate() {
            self.0
        } else if self.is_record() {
            relocate(records + self.offset(), target, self.length(), base);
            base + self.tag()
        } else {
            target.set(Word::FLOAT_HEADER);
            (target + 1).write(self.0.rotate_right(FLOAT_ROTATION).wrapping_sub(FLOAT_BIAS));
            base + tag::BOX
        }
    }
}

/// Copies blocks, adding `shift` to their pointers. True if they have variables, which keep their numbers.
#[inline(always)]
pub fn relocate(mut source: Addr, mut target: Addr, length: usize, shift: u64) -> bool {
    let (end, mut is_open) = (source + length, false);
    while source < end {
        let word = source.get();
        let mut copied = 1;
        if word.is_immediate() {
            target.set(word);
        } else if word.is_var() {
            target.set(word);
            is_open = true;
        } else if word.tag() != tag::HEADER {
            target.write(word.0.wrapping_add(shift));
        } else if word.is_box_header() {
            copied += word.header_size();
            target.copy_from(source, copied);
        } else {
            target.set(word);
        }
        (source, target) = (source + copied, target + copied);
    }
    is_open
}

/// Why a term was not copied. A word's address is neither.
pub const NOT_GROUND: Addr = Addr(0);
pub const TOO_LARGE: Addr = Addr(1);

/// Makes the record of a compound term or a box at `origin`, and gives its end, which is `limit` at most.
#[inline(always)]
pub fn copy_ground(term: Word, origin: Addr, limit: Addr) -> Addr {
    copy_blocks(term, origin, origin, limit, DEEPEST)
}

#[inline(never)]
fn copy_inner_blocks(term: Word, origin: Addr, next: Addr, limit: Addr, depth: u32) -> Addr {
    if depth == 0 { TOO_LARGE } else { copy_blocks(term, origin, next, limit, depth - 1) }
}

#[inline(always)]
fn copy_blocks(mut term: Word, origin: Addr, mut next: Addr, limit: Addr, depth: u32) -> Addr {
    loop {
        let (mut source, mut cell) = (term.addr(), next);
        next += if term.tag() == tag::LIST { 2 } else { 1 + source.get().header_size() };
        if next > limit {
            return TOO_LARGE;
        }
        if term.tag() == tag::BOX {
            cell.copy_from(source, next.words_above(cell));
            return next;
        }
        if term.tag() == tag::STRUCT {
            cell.set(source.get());
            (source, cell) = (source + 1, cell + 1);
        }
        let end = next;
        loop {
            if cell == end {
                return next;
            }
            term = source.get().deref();
            (source, cell) = (source + 1, cell + 1);
            if term.is_immediate() {
                (cell - 1).set(term);
                continue;
            }
            if term.is_var() {
                return NOT_GROUND;
            }
            (cell - 1).write(RawWord::offset(term.tag(), next.words_above(origin)).0);
            if cell == end {
                break;
            }
            next = copy_inner_blocks(term, origin, next, limit, depth);
            if next.0 < WORD_BYTES {
                return next;
            }
        }
    }
}

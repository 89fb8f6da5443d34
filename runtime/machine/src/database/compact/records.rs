//! Turning terms into rows and back.
//!
//! A row is first *staged*: its records lie behind those in use, and stay only if it is added. Removing a row frees nothing.
//! When the buffer is full, the records that rows still have move to a new one.

use super::buffers::{Buffer, may_take_and_copy};
use super::held::{self, Held, LAST_OFFSET, LONGEST_RECORD, NOT_GROUND, TOO_LARGE};
use crate::memory::Addr;
use crate::store::clause::Clause;
use crate::store::side::Compact;
use crate::{Machine, Result, Word};
use tllp_abi::table::Layout;
use tllp_abi::{RawWord, WORD_BYTES};
use tllp_syntax::Atom;

/// A row whose records take more words goes through the encoder, which notices cycles and shared subterms.
const SMALL_ROW: usize = 512;
const FIRST_RECORDS: usize = 8 * SMALL_ROW;
/// A new buffer has this many times the words that are in use.
const RECORDS_GROWTH: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// Only the key is staged, and memory is not refused.
    LookUp,
    Addition,
}

/// Whether the clause is a ground fact that is stored as a tree.
pub fn can_be_held(clause: Clause, arity: usize) -> bool {
    let shape = clause.header.shape();
    shape.variables == 0 && !shape.shared && clause.args().get(arity) == Word::atom(Atom::TRUE)
}

impl Compact {
    #[inline(always)]
    fn staged_words(&self, purpose: Purpose) -> usize {
        if purpose == Purpose::LookUp { self.keys } else { self.plan.width }
    }

    /// Stages terms that are in the order of the columns. False if they cannot be held.
    #[inline(always)]
    pub(in crate::database) fn stage(&self, m: &mut Machine, terms: Addr, purpose: Purpose) -> bool {
        let (records, count) = (&self.records, self.staged_words(purpose));
        records.staged.set(records.used.get());
        let (mut column, mut limit) = (0, Addr::NULL);
        while column < count {
            let term = (terms + column).get().deref();
            let word = match Held::of(term) {
                Some(word) => word,
                None if term.is_var() => return false,
                None => {
                    if limit == Addr::NULL {
                        if !self.reserve(m, SMALL_ROW, purpose) {
                            return false;
                        }
                        limit = records.start.get() + records.used.get() + SMALL_ROW;
                    }
                    let (offset, origin) = (records.staged.get(), records.start.get() + records.staged.get());
                    let length = match held::copy_ground(term, origin, limit) {
                        NOT_GROUND => return false,
                        TOO_LARGE => return self.stage_large(m, terms, purpose),
                        end => end.words_above(origin),
                    };
                    records.staged.set(offset + length);
                    Held::record(term.tag(), offset, length)
                }
            };
            (self.staged + column).write(word.0);
            column += 1;
        }
        true
    }

    #[cold]
    fn stage_large(&self, m: &mut Machine, terms: Addr, purpose: Purpose) -> bool {
        let (mut words, room, count) = (Vec::new(), m.record_room(), self.staged_words(purpose));
        let shape = m.scratch.encoder.encode(&mut words, 0, 0, room, |words| words.extend(terms.words(count)));
        shape.is_ok_and(|shape| shape.variables == 0 && !shape.shared)
            && self.stage_record(m, &words, count, |column| column, purpose)
    }

    /// Stages a clause that [`can_be_held`].
    pub(super) fn stage_clause(&self, m: &mut Machine, clause: Clause, purpose: Purpose) -> bool {
        self.stage_record(m, &clause.words()[1..], self.plan.width, |column| self.columns[column].into(), purpose)
    }

    /// The record has this many roots, and `root_of` says which is a column's.
    fn stage_record(
        &self,
        m: &mut Machine,
        record: &[u64],
        roots: usize,
        root_of: impl Fn(usize) -> usize,
        purpose: Purpose,
    ) -> bool {
        let (records, origin) = (&self.records, Addr::of(record));
        let term_at = |root: usize| match Word::from_bits(record[root]) {
            word if word.is_immediate() => word,
            word => Word::pointer(word.tag(), word.addr_in(origin)),
        };
        let needs_record = |column| Held::of(term_at(root_of(column))).is_none();
        if (0..self.staged_words(purpose)).any(needs_record)
            && (record.len() > LONGEST_RECORD || !self.reserve(m, record.len(), purpose))
        {
            return false;
        }
        records.staged.set(records.used.get());
        for column in 0..self.staged_words(purpose) {
            let (root, offset) = (root_of(column), records.staged.get());
            let term = term_at(root);
            let word = Held::of(term).unwrap_or_else(|| {
                // A root's blocks end where the next one's start.
                let next = (root + 1..roots).map(term_at).find(|next| !next.is_immediate());
                let length = next.map_or(origin + record.len(), Word::addr).words_above(term.addr());
                let shift = (origin.0 as u64).wrapping_sub(term.addr().0 as u64);
                held::relocate(term.addr(), records.start.get() + offset, length, shift);
                records.staged.set(offset + length);
                Held::record(term.tag(), offset, length)
            });
            (self.staged + column).write(word.0);
        }
        true
    }

    /// Copies the staged words from this column on, and keeps their records.
    #[inline(always)]
    pub(super) fn keep_staged(&self, target: Addr, first: usize) {
        let mut column = first;
        while column < self.plan.width {
            (target + (column - first)).write((self.staged + column).read());
            column += 1;
        }
        self.records.used.set(self.records.staged.get());
    }

    /// Makes room for this many more words of records.
    #[inline(always)]
    fn reserve(&self, m: &mut Machine, words: usize, purpose: Purpose) -> bool {
        // An addition leaves room for the look-ups after it.
        let words = words + if purpose == Purpose::Addition { SMALL_ROW } else { 0 };
        self.records.used.get() + words <= self.records.size.get() || self.move_records(m, words, purpose)
    }

    #[cold]
    #[inline(never)]
    fn move_records(&self, m: &mut Machine, words: usize, purpose: Purpose) -> bool {
        let mut live = 0;
        let work = self.for_each_held(&mut |cell| live += Held::at(cell).size());
        // The next move is paid for by as many new words as this one has had to look at.
        let ample = (RECORDS_GROWTH * live + 2 * words + work).max(FIRST_RECORDS);
        let size = match [ample, ample / 2 + words].into_iter().find(|size| may_take_and_copy(m, *size)) {
            Some(size) if size <= LAST_OFFSET => size,
            _ if purpose == Purpose::LookUp && live + words <= LAST_OFFSET => live + words,
            _ => return false,
        };
        if self.plan.layout == Layout::Hash {
            self.forget_removed_keys();
        }
        let ((start, old), mut used) = (self.replace_buffer(m, Buffer::Records, size), 0);
        self.for_each_held(&mut |cell| {
            let word = Held::at(cell);
            if word.is_record() {
                (start + used).copy_from(Addr::of(&old) + word.offset(), word.length());
                cell.write(Held::record(word.tag(), used, word.length()).0);
                used += word.length();
            }
        });
        self.records.start.set(start);
        self.records.size.set(size);
        self.records.used.set(used);
        self.records.staged.set(used);
        true
    }

    /// For a table that has no rows.
    pub(super) fn release_records(&self, m: &mut Machine) {
        self.records.used.set(0);
        if self.records.size.get() > FIRST_RECORDS {
            self.replace_buffer(m, Buffer::Records, 0);
            self.records.size.set(0);
        }
    }

    /// The term that a word of a row stands for. The heap must have room for it.
    #[inline(always)]
    pub(in crate::database) fn restore(&self, m: &mut Machine, word: Held) -> Word {
        let target = m.take(word.size());
        Word::from_bits(word.write_out(self.records.start.get(), target, target.0 as u64))
    }

    /// The same for the word in a cell, if the heap has room.
    #[inline(always)]
    pub(in crate::database) fn term_at(&self, m: &mut Machine, cell: Addr) -> Result<Word> {
        let word = Held::at(cell);
        if word.is_immediate() {
            return Ok(Word::from_bits(word.0));
        }
        m.ensure_room(word.size())?;
        Ok(self.restore(m, word))
    }

    /// The words that a row takes as a stored clause, with its header.
    pub(super) fn clause_size(&self, row: Addr) -> usize {
        (0..self.plan.width).fold(self.plan.width + 2, |size, column| size + Held::at(row + column).size())
    }

    /// Writes a row as a stored clause of that size.
    pub(super) fn write_clause(&self, row: Addr, clause: &mut [u64]) {
        // With no variables and nothing shared, the header is the length alone.
        clause[0] = clause.len() as u64 - 1;
        let (origin, width) = (Addr::of_mut(&mut clause[1..]), self.plan.width);
        for column in 0..width {
            (origin + self.columns[column].into()).write((row + column).read());
        }
        (origin + width).write(RawWord::atom(Atom::TRUE).0);
        let mut offset = width + 1;
        for position in 0..width {
            let word = Held::at(origin + position);
            let root = word.write_out(self.records.start.get(), origin + offset, (offset * WORD_BYTES) as u64);
            (origin + position).write(root);
            offset += word.size();
        }
    }
}

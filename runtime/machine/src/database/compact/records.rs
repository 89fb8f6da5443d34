//! Turning terms into rows and back.
//!
//! A row is first *staged*: its records lie behind those in use, and stay only if it is added. Removing a row frees nothing.
//! When the buffer is full, the records that rows still have move to a new one.

use super::buffers::{Buffer, may_take_and_copy};
use super::held::{self, Held, LAST_OFFSET, LONGEST_RECORD, NOT_GROUND, TOO_LARGE};
use crate::encoding::recycle;
use crate::flags::OccursCheck;
use crate::memory::Addr;
use crate::store::clause::Clause;
use crate::store::side::Compact;
use crate::{Machine, Result, Word};
use tllp_abi::stored::{ClauseHeader, Shape};
use tllp_abi::table::{Layout, Overflow};
use tllp_abi::{RawWord, WORD_BYTES};
use tllp_syntax::Atom;

/// A row whose records take more words goes through the encoder, which notices cycles and shared subterms.
const SMALL_ROW: usize = 512;
/// A row is copied whole before it is matched, and the general table looks first. So that takes a larger one, if the code allows.
const LARGEST_GUARDED_ROW: usize = 128;
const FIRST_RECORDS: usize = 8 * SMALL_ROW;
/// A new buffer has this many times the words that are in use.
const RECORDS_GROWTH: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// Only this many words of a key are staged, and memory is not refused.
    LookUp(usize),
    Addition,
}

/// Whether the clause is a fact that is stored as a tree, and has no unbound argument.
pub fn can_be_held(clause: Clause, arity: usize) -> bool {
    let (shape, args) = (clause.header.shape(), clause.args());
    let is_bound = shape.variables == 0 || (0..arity).all(|position| !args.get(position).is_var());
    is_bound && !shape.shared && args.get(arity) == Word::atom(Atom::TRUE)
}

impl Compact {
    #[inline(always)]
    fn staged_words(&self, purpose: Purpose) -> usize {
        if let Purpose::LookUp(words) = purpose { words } else { self.plan.width }
    }

    #[inline(always)]
    fn largest_row(&self) -> usize {
        if self.plan.overflow == Overflow::Guarded { LARGEST_GUARDED_ROW } else { LONGEST_RECORD }
    }

    /// Whether a term with variables may be staged there. The code that takes a table's results makes no occurs check.
    fn may_be_open(&self, m: &Machine, column: usize, purpose: Purpose) -> bool {
        let is_value = purpose == Purpose::Addition && column >= self.keys && !self.other_key.contains(&column);
        is_value && !m.assumptions().occurs_check && m.occurs_check() == OccursCheck::Off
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
                        limit = records.start.get() + records.used.get() + SMALL_ROW.min(self.largest_row());
                    }
                    let (offset, origin) = (records.staged.get(), records.start.get() + records.staged.get());
                    let length = match held::copy_ground(term, origin, limit) {
                        NOT_GROUND if !self.may_be_open(m, column, purpose) => return false,
                        TOO_LARGE if self.plan.overflow == Overflow::Guarded => return false,
                        NOT_GROUND | TOO_LARGE => return self.stage_with_encoder(m, terms, purpose),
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

    #[inline(never)]
    fn stage_with_encoder(&self, m: &mut Machine, terms: Addr, purpose: Purpose) -> bool {
        let (mut words, room, count) =
            (std::mem::take(&mut m.scratch.words), m.record_room(), self.staged_words(purpose));
        words.clear();
        let shape =
            m.scratch.encoder.encode(&mut words, 0, 0, room, |words| words.extend_from_slice(terms.words(count)));
        let is_staged = shape.is_ok_and(|shape| !shape.shared)
            && words[..count].iter().all(|root| !Word::from_bits(*root).is_var())
            && self.stage_record(m, &words, count, |column| column, purpose);
        recycle(&mut words);
        m.scratch.words = words;
        is_staged
    }

    /// Stages a clause that [`can_be_held`].
    pub(super) fn stage_clause(&self, m: &mut Machine, clause: Clause, purpose: Purpose) -> bool {
        let (record, variables) = (&clause.words()[1..], clause.header.shape().variables);
        // The size of a row's values stands for the bound on its variables.
        self.stage_record(m, record, self.plan.width, |column| self.columns[column].into(), purpose)
            && (purpose != Purpose::Addition
                || variables <= self.measure(self.staged + self.keys, self.plan.width - self.keys).1)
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
        let longest = if purpose == Purpose::Addition { self.largest_row() } else { LONGEST_RECORD };
        let needs_record = |column| Held::of(term_at(root_of(column))).is_none();
        if (0..self.staged_words(purpose)).any(needs_record)
            && (record.len() > longest || !self.reserve(m, record.len(), purpose))
        {
            return false;
        }
        records.staged.set(records.used.get());
        for column in 0..self.staged_words(purpose) {
            let (root, offset) = (root_of(column), records.staged.get());
            let term = term_at(root);
            if let Some(word) = Held::of(term) {
                (self.staged + column).write(word.0);
                continue;
            }
            // A root's blocks end where the next one's start.
            let next = (root + 1..roots).map(term_at).find(|next| !next.is_immediate());
            let length = next.map_or(origin + record.len(), Word::addr).words_above(term.addr());
            let shift = (origin.0 as u64).wrapping_sub(term.addr().0 as u64);
            let is_open = held::relocate(term.addr(), records.start.get() + offset, length, shift);
            if is_open && !self.may_be_open(m, column, purpose) {
                return false;
            }
            let word = Held::record(term.tag(), offset, length);
            (self.staged + column).write(if is_open { word.opened() } else { word }.0);
            records.staged.set(offset + length);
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
            _ if purpose != Purpose::Addition && live + words <= LAST_OFFSET => live + words,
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
                cell.write(word.moved_to(used).0);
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
        if self.has_many_records() {
            self.replace_buffer(m, Buffer::Records, 0);
            self.records.size.set(0);
        }
    }

    /// Whether the buffer is larger than the first one that the table gets.
    pub(super) fn has_many_records(&self) -> bool {
        self.records.size.get() > FIRST_RECORDS + 2 * self.bit_words
    }

    /// The words that the blocks of this many words of a row take, and a bound on the numbers of their variables.
    #[inline(always)]
    pub(in crate::database) fn measure(&self, words: Addr, count: usize) -> (usize, usize) {
        let (mut size, mut is_open) = (0, false);
        for position in 0..count {
            let word = Held::at(words + position);
            (size, is_open) = (size + word.size(), is_open | word.is_open());
        }
        (size, if is_open { size } else { 0 })
    }

    /// Prepares to restore this many words of a row, which are all that may be open.
    #[inline(always)]
    pub(in crate::database) fn begin_row(&self, m: &mut Machine, words: Addr, count: usize) -> Result<()> {
        match self.measure(words, count) {
            (0, _) => Ok(()),
            (size, 0) => m.ensure_room(size),
            (size, variables) => m.begin_record(size, variables),
        }
    }

    /// The term that one of them stands for.
    #[inline(always)]
    pub(in crate::database) fn restore(&self, m: &mut Machine, cell: Addr) -> Word {
        let (word, records) = (Held::at(cell), self.records.start.get());
        if word.is_open() {
            return m.build_from_record(records + word.offset(), Word::from_bits(word.tag()));
        }
        let target = m.take(word.size());
        Word::from_bits(word.write_out(records, target, target.0 as u64))
    }

    /// The words that a row takes as a stored clause, with its header.
    #[inline(always)]
    pub(super) fn clause_size(&self, row: Addr) -> usize {
        self.plan.width + 2 + self.measure(row, self.plan.width).0
    }

    /// Writes a row as a stored clause of that size.
    pub(super) fn write_clause(&self, row: Addr, clause: &mut [u64]) {
        let shape = Shape { variables: self.measure(row, self.plan.width).1, shared: false };
        match ClauseHeader::new(clause.len() - 1, shape) {
            Some(header) => clause[0] = header.0,
            None => unreachable!("a row's records are too short for that"),
        }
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

//! Reading records: copying them to the heap, and unifying with them where they lie.

use crate::encoding::recycle;
use crate::memory::Addr;
use crate::{Machine, Result, Word};
use tllp_abi::{TAG_BITS, tag};

/// The binding of a variable that has not been met. No term has this tag.
const UNSET: Word = Word::from_bits(tag::HEADER);

/// The bindings of this many variables are reset without a loop.
const FEW_VARIABLES: usize = 8;

const MOVED_AT_ONCE: usize = 1 << 17;

impl Word {
    #[inline(always)]
    fn variable_number(self) -> usize {
        (self.0 >> TAG_BITS) as usize
    }
}

impl Machine {
    /// Copies a whole record to the heap and returns the cell of its first root.
    pub(crate) fn restore_record(&mut self, record: &[u64], variables: usize) -> Result<Addr> {
        self.begin_record(record.len(), variables)?;
        let origin = Addr::of(record);
        let copy = self.copy_cells::<false>(origin, origin, record.len());
        recycle(&mut self.scratch.bindings);
        Ok(copy)
    }

    /// The same for a record that is then dropped. A large one gives its pages back on the way, so that it is not held twice.
    #[inline]
    pub(crate) fn move_record(&mut self, record: &mut [u64], variables: usize) -> Result<Addr> {
        if record.len() <= MOVED_AT_ONCE.max(self.limit() / 16) {
            return self.restore_record(record, variables);
        }
        self.begin_record(record.len(), variables)?;
        let origin = Addr::of_mut(record);
        let start = self.copy_cells::<false>(origin, origin, 1);
        while let done = self.h.words_above(start)
            && done < record.len()
        {
            origin.release_until(origin + done);
            self.copy_cells::<false>(origin, origin + done, MOVED_AT_ONCE.min(record.len() - done));
        }
        recycle(&mut self.scratch.bindings);
        Ok(start)
    }

    /// Prepares for [`Machine::build_from_record`] and [`Machine::unify_with_record`] on a record that is not shared.
    #[inline(always)]
    pub(crate) fn begin_record(&mut self, words: usize, variables: usize) -> Result<()> {
        let bindings = &mut self.scratch.bindings;
        match bindings.first_chunk_mut::<FEW_VARIABLES>() {
            _ if variables == 0 => {}
            Some(few) if variables <= FEW_VARIABLES => *few = [UNSET; FEW_VARIABLES],
            _ => {
                bindings.clear();
                bindings.resize(variables.max(FEW_VARIABLES), UNSET);
            }
        }
        self.scratch.homeless = variables;
        self.ensure_room(words + variables)
    }

    /// Gives a cell of its own to each of the record's variables that has not been met.
    #[inline(never)]
    fn house_variables(&mut self) {
        for number in 0..std::mem::take(&mut self.scratch.homeless) {
            if self.scratch.bindings[number] == UNSET {
                self.scratch.bindings[number] = self.new_var();
            }
        }
    }

    /// The term that a word of the record stands for.
    #[inline]
    pub(crate) fn build_from_record(&mut self, origin: Addr, stored: Word) -> Word {
        match stored.tag() {
            tag::INT | tag::ATOM => stored,
            tag::REF => {
                if self.scratch.bindings[stored.variable_number()] == UNSET {
                    self.scratch.bindings[stored.variable_number()] = self.new_var();
                }
                self.scratch.bindings[stored.variable_number()]
            }
            kind => {
                let cells = if kind == tag::LIST { 2 } else { 1 };
                Word::pointer(kind, self.copy_cells::<true>(origin, stored.addr_in(origin), cells))
            }
        }
    }

    /// Copies `count` cells. With `FOLLOW`, it goes on through the blocks that they lead to, which lie right behind.
    fn copy_cells<const FOLLOW: bool>(&mut self, origin: Addr, mut source: Addr, count: usize) -> Addr {
        if self.keeps_variables_apart() {
            self.house_variables();
        }
        let (start, mut target, mut end) = (self.h, self.h, source + count);
        let shift = start.0.wrapping_sub(source.0 - origin.0) as u64;
        let bindings = self.scratch.bindings.as_mut_slice();
        while source < end {
            let mut word = source.get();
            if !FOLLOW && !word.is_var() && !word.is_box_header() {
                // With no branch, since pointers and other words come in any order.
                const POINTERS: u64 = 1 << tag::LIST | 1 << tag::STRUCT | 1 << tag::BOX;
                target.write(word.0.wrapping_add(shift & (POINTERS >> word.tag() & 1).wrapping_neg()));
                (source, target) = (source + 1, target + 1);
                continue;
            }
            let mut announced = 0;
            match word.tag() {
                tag::INT | tag::ATOM => {}
                tag::REF => {
                    let binding = &mut bindings[word.variable_number()];
                    if *binding == UNSET {
                        *binding = Word::reference(target);
                    }
                    word = *binding;
                }
                tag::HEADER => {
                    announced = word.header_size();
                    if word.is_box_header() {
                        target.copy_from(source, announced);
                        (source, target) = (source + announced, target + announced);
                        word = source.get();
                    }
                }
                kind => {
                    announced = if kind == tag::LIST { 2 } else { 1 };
                    word = Word::from_bits(word.0.wrapping_add(shift));
                }
            }
            target.set(word);
            (source, target) = (source + 1, target + 1);
            if FOLLOW {
                end += announced;
            }
        }
        self.h = target;
        start
    }

    /// Unifies `count` cells of a record with as many cells of the machine. It builds only what gets bound.
    #[inline(always)]
    pub(crate) fn unify_with_record(
        &mut self,
        origin: Addr,
        mut left: Addr,
        mut right: Addr,
        mut count: usize,
    ) -> bool {
        self.scratch.unmatched.clear();
        loop {
            if count == 0 {
                let Some(rest) = self.scratch.unmatched.pop() else { return true };
                (left, right, count) = rest;
            }
            let (stored, term) = (left.get(), right.get().deref());
            (left, right, count) = (left + 1, right + 1, count - 1);
            if stored.is_var() {
                let binding = self.scratch.bindings[stored.variable_number()];
                if binding == UNSET {
                    self.scratch.bindings[stored.variable_number()] = term;
                } else if !self.unify(binding, term) {
                    return false;
                }
            } else if term.is_var() {
                let value = self.build_from_record(origin, stored);
                self.bind(term.addr(), value);
            } else if stored.is_immediate() || stored.tag() != term.tag() {
                if stored != term {
                    return false;
                }
            } else if stored.tag() == tag::BOX {
                if Word::pointer(tag::BOX, stored.addr_in(origin)).box_words() != term.box_words() {
                    return false;
                }
            } else {
                if count > 0 {
                    self.scratch.unmatched.push((left, right, count));
                }
                (left, right, count) = (stored.addr_in(origin), term.addr(), 2);
                if stored.tag() == tag::STRUCT {
                    if left.get() != right.get() {
                        return false;
                    }
                    (left, right, count) = (left + 1, right + 1, left.get().header_size());
                }
            }
        }
    }
}

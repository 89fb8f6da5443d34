//! Making the atoms that can be collected, within the memory limit. [`AtomMarks`](crate::AtomMarks) says how to keep one.

#![allow(unsafe_code, reason = "the machine's atoms end with it")]

use super::Machine;
use crate::memory::{Addr, WORD_BYTES};
use crate::{Error, Result};
use std::rc::Rc;
use std::sync::{Arc, Weak};
use tllp_syntax::{Atom, AtomHolder};

/// The least that atoms may grow between their collections, in bytes, if there is room.
pub fn least_atom_step(limit_bytes: usize) -> usize {
    (limit_bytes / 256).clamp(1 << 18, 1 << 20)
}

/// Room is granted this many bytes ahead, so that most atoms need not ask.
const AHEAD: usize = 1 << 12;

pub struct Atoms {
    pub holder: Rc<AtomHolder>,
    /// How many bytes all atoms may take before the next one has to ask.
    pub granted: usize,
    /// The holder's size at which a collection is due.
    pub threshold: usize,
    pub are_due: bool,
    /// The most words that have been free since they were last collected.
    pub most_room: usize,
    /// A stressed run collects them once the heap has been collected this often.
    pub stressed_from: usize,
    /// The words of the records that may have some.
    pub records: Vec<Weak<Vec<u64>>>,
}

impl Atoms {
    pub(super) fn new(limit_bytes: usize) -> Atoms {
        Atoms {
            // SAFETY: the crate's rule for atoms.
            holder: Rc::new(unsafe { AtomHolder::new() }),
            granted: 0,
            threshold: least_atom_step(limit_bytes).min(limit_bytes / 8),
            are_due: false,
            most_room: limit_bytes / WORD_BYTES,
            stressed_from: 0,
            records: Vec::new(),
        }
    }

    /// Keeps the atoms among the words for as long as those last.
    pub fn keep_those_in(&mut self, words: &Arc<Vec<u64>>) {
        if self.holder.bytes() == 0 {
            return;
        }
        if self.records.len() == self.records.capacity() {
            self.records.retain(|record| record.strong_count() > 0);
            self.records.reserve(self.records.len());
        }
        self.records.push(Arc::downgrade(words));
    }
}

impl Machine {
    /// The atom of a text that the program has made, or the resource error.
    #[inline(always)]
    pub fn new_atom(&mut self, text: &str) -> Result<Atom> {
        self.ensure_atom_room(text.len()).map(|()| self.atoms.holder.atom(text))
    }

    /// The same for an atom that no text gives.
    pub(crate) fn new_internal_atom(&mut self, text: &str) -> Result<Atom> {
        self.ensure_atom_room(text.len()).map(|()| self.atoms.holder.internal_atom(text))
    }

    /// The same for a text that cannot be refused, such as part of an error.
    pub fn new_atom_regardless(&mut self, text: &str) -> Atom {
        self.expect_atoms(text.len());
        self.atoms.holder.atom(text)
    }

    /// For a reader of the program's data, which has to watch the memory limit itself.
    pub fn atom_holder(&mut self) -> Rc<AtomHolder> {
        self.expect_atoms(0);
        Rc::clone(&self.atoms.holder)
    }

    /// Raises the resource error unless atoms with this much text fit.
    #[inline(always)]
    pub fn ensure_atom_room(&mut self, bytes: usize) -> Result<()> {
        if Atom::bytes_used() + bytes < self.atoms.granted { Ok(()) } else { self.ask_for_atom_room(bytes) }
    }

    #[inline(never)]
    fn ask_for_atom_room(&mut self, bytes: usize) -> Result<()> {
        self.take_stock();
        self.expect_atoms(bytes);
        self.ensure_workspace(2 * bytes / WORD_BYTES)?;
        if bytes / WORD_BYTES >= self.words_left() {
            return Err(Error::memory());
        }
        self.atoms.granted = if self.collector.stressed { 0 } else { Atom::bytes_used() + AHEAD };
        Ok(())
    }

    fn expect_atoms(&mut self, bytes: usize) {
        if self.atoms.holder.bytes() + bytes >= self.atoms.threshold || self.stresses_atoms() {
            self.request_atom_collection();
        }
    }

    pub(crate) fn stresses_atoms(&self) -> bool {
        self.collector.stressed && self.collector.collections >= self.atoms.stressed_from
    }

    /// Collects garbage, atoms included, before the next call.
    pub(crate) fn request_atom_collection(&mut self) {
        self.atoms.are_due = true;
        self.heap_limit = Addr::NULL;
    }
}

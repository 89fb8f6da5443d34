//! Changing terms in place, and the global cells.

use crate::memory::Addr;
use crate::{Args, Global, Machine, Result, Word, settling};
use std::marker::PhantomData;
use tllp_abi::global;

/// An argument of a term on the heap, which is good as long as a word is, or a global's cell, which never moves.
#[derive(Clone, Copy)]
pub struct Place(Addr, PhantomData<Word>);

impl Place {
    /// The dereferenced content.
    #[inline]
    pub fn get(self) -> Word {
        self.0.get().deref()
    }

    /// Stores a small integer that backtracking does not take back.
    #[inline]
    pub fn store_integer(self, value: i64) {
        self.0.set(Word::int(value));
    }
}

impl Machine {
    /// A new global, holding 0.
    pub fn new_global(&mut self) -> Result<Global> {
        self.new_global_cell().map(|_| Global(self.globals_used - 1))
    }

    #[inline]
    pub fn place_of(&self, global: Global) -> Place {
        assert!((global::FIXED..self.globals_used).contains(&global.0));
        Place(self.global(global.0), PhantomData)
    }

    /// The cell that compiled TAO finds its global variables in.
    pub fn variables_place(&self) -> Place {
        Place(self.global(global::VARIABLES), PhantomData)
    }

    /// Nothing if there is no such argument, or if the term is a constant of the program.
    #[inline]
    pub fn argument_place(&self, args: Args, index: usize) -> Option<Place> {
        (index < args.count && self.is_on_heap(args.first)).then(|| Place(args.first + index, PhantomData))
    }

    /// Stores a term until backtracking undoes it.
    #[inline]
    pub fn assign(&mut self, place: Place, value: Word) {
        self.assign_cell(place.0, value);
    }

    /// Stores a copy that backtracking does not take back.
    #[inline]
    pub fn store_copy(&mut self, place: Place, value: Word) -> Result<()> {
        if value.is_immediate() {
            place.0.set(value);
        } else {
            place.0.set(self.duplicate_term(value)?);
            settling::freeze_heap(self);
            self.slots.frozen = self.slot_words();
        }
        Ok(())
    }

    /// Stores the term in the shape that it has now, for good. It is copied only if backtracking could change it.
    #[inline]
    pub fn store_settled(&mut self, place: Place, value: Word) -> Result<()> {
        settling::settle(self, value).map(|settled| place.0.set(settled))
    }

    /// Stores one settled term in all the arguments from this one on.
    pub fn fill_settled(&mut self, args: Args, from: usize, value: Word) -> Result<()> {
        let settled = settling::settle(self, value)?;
        (from..args.count).filter_map(|index| self.argument_place(args, index)).for_each(|place| place.0.set(settled));
        Ok(())
    }
}

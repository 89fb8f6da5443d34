//! The atoms that one running program has made. Several holders, on any threads, may have the same atom.

#![allow(unsafe_code, reason = "only a holder's owner knows when an atom is out of use")]

use super::name::Key;
use super::slots::{INTERNAL, PAGE_SLOTS, PINNED, slot};
use super::table::{self, with_table};
use super::{Atom, BYTES};
use std::cell::{Cell, RefCell};

pub struct AtomHolder {
    /// A bit for each atom's number.
    held: RefCell<Vec<u64>>,
    bytes: Cell<usize>,
}

impl AtomHolder {
    /// # Safety
    /// Once the holder is dropped, an atom that it made must not be used unless it has been pinned, and nor must its text.
    pub unsafe fn new() -> AtomHolder {
        AtomHolder { held: RefCell::default(), bytes: Cell::new(0) }
    }

    /// Makes interning quicker for a process that has only one machine.
    ///
    /// # Safety
    /// No other thread may make, pin, count or free atoms from now on.
    pub unsafe fn forgo_lock() {
        // SAFETY: the caller's promise.
        unsafe { table::forgo_lock() }
    }

    /// The atom of this name, which lasts until it is released.
    pub fn atom(&self, name: &str) -> Atom {
        self.hold::<0>(name)
    }

    /// The same for an internal name.
    pub fn internal_atom(&self, name: &str) -> Atom {
        self.hold::<INTERNAL>(name)
    }

    #[inline(always)]
    fn hold<const FLAGS: u32>(&self, name: &str) -> Atom {
        let (key, mut held) = (Key::of(name), self.held.borrow_mut());
        with_table(
            #[inline(always)]
            |table| {
                let (index, found) = table.find_or_add(&key, FLAGS);
                let (block, bit) = (index as usize / PAGE_SLOTS, 1 << (index as usize % PAGE_SLOTS));
                if found.state() & PINNED == 0 && held.get(block).is_none_or(|bits| bits & bit == 0) {
                    if block >= held.len() {
                        held.resize(block + 1, 0);
                    }
                    held[block] |= bit;
                    found.set_state(found.state() + 1);
                    self.bytes.set(self.bytes.get() + found.name().cost());
                    BYTES.set(BYTES.get() + found.name().cost());
                }
                Atom(index)
            },
        )
    }

    /// What its atoms take. It is 0 only if there are none.
    #[inline]
    pub fn bytes(&self) -> usize {
        self.bytes.get()
    }

    /// A bit for the number of each of its atoms.
    pub fn held(&self) -> Vec<u64> {
        self.held.borrow().clone()
    }

    /// Gives up those of its atoms whose bit is set.
    ///
    /// # Safety
    /// The same must hold for them as if the holder were dropped.
    pub unsafe fn release(&self, unused: &[u64]) {
        let (mut held, mut released, mut pinned) = (self.held.borrow_mut(), 0, 0);
        with_table(|table| {
            for (block, (held, unused)) in held.iter_mut().zip(unused).enumerate() {
                let mut bits = *held & unused;
                *held ^= bits;
                while bits != 0 {
                    let index = (block * PAGE_SLOTS) as u32 + bits.trailing_zeros();
                    bits &= bits - 1;
                    let own = slot(index);
                    own.set_state(own.state() - 1);
                    released += own.name().cost();
                    if own.is_unclaimed() {
                        // SAFETY: it is not pinned, and this was its last holder.
                        unsafe { table.remove(index, own) };
                    } else if own.state() & PINNED != 0 {
                        pinned += own.name().cost();
                    }
                }
            }
            table.shrink();
        });
        while held.pop_if(|bits| *bits == 0).is_some() {}
        self.bytes.set(self.bytes.get() - released);
        // An engine's count is not in force while it is dropped.
        BYTES.set(BYTES.get().saturating_sub(released - pinned));
    }
}

impl Drop for AtomHolder {
    fn drop(&mut self) {
        // SAFETY: the promise of whoever made it.
        unsafe { self.release(&self.held()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_atom_lasts_while_any_thread_holds_it() {
        let names = |round: usize| (0..500).map(move |n| format!("{}held {n}", "é".repeat((n + round) % 9)));
        let churn = || {
            // SAFETY: each round's atoms are used only in that round.
            let holder = unsafe { AtomHolder::new() };
            for round in 0..100 {
                let atoms: Vec<Atom> = names(round).map(|name| holder.atom(&name)).collect();
                for ((atom, name), before) in atoms.iter().zip(names(round)).skip(1).zip(&atoms) {
                    assert_eq!((atom.name(), holder.atom(&name)), (&*name, *atom));
                    assert_eq!(atom.compare_names(*before), atom.name().cmp(before.name()));
                }
                let pinned = atoms[round].pin();
                // SAFETY: as above.
                unsafe { holder.release(&holder.held()) };
                assert_eq!((holder.bytes(), Some(pinned)), (0, names(round).nth(round).map(|name| Atom::new(&name))));
            }
        };
        std::thread::scope(|scope| (0..4).for_each(|_| _ = scope.spawn(churn)));
    }
}

//! From a text to its atom's number, and which numbers are in use.
//!
//! A page is open exactly while one of its numbers is in use, and a slot whose number is not has the empty name.

#![allow(unsafe_code, reason = "a process with one machine takes no lock")]

use super::name::{Key, Name};
use super::slots::{self, INTERNAL, PAGE_SLOTS, PINNED, Slot, slot};
use super::{Atom, WELL_KNOWN};
use hashbrown::HashTable;
use std::cell::UnsafeCell;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

/// A hash table with less room than this never shrinks.
const LARGE_TABLE: usize = 1 << 18;

pub struct Table {
    by_name: HashTable<u32>,
    /// The first atoms are hashed only when something is looked up. This is their number until then.
    unhashed: u32,
    /// For each page, a bit for each number in use.
    used: Vec<u64>,
    /// The pages before this one are full. Low numbers are taken first, so that the later pages can empty.
    first_with_room: usize,
}

struct Shared(UnsafeCell<Table>);

// SAFETY: only `with_table` looks inside.
unsafe impl Sync for Shared {}

static TABLE: Shared = Shared(UnsafeCell::new(Table {
    by_name: HashTable::new(),
    unhashed: WELL_KNOWN.len() as u32,
    used: Vec::new(),
    first_with_room: 0,
}));
static LOCK: Mutex<()> = Mutex::new(());
static HAS_ONE_USER: AtomicBool = AtomicBool::new(false);

/// # Safety
/// No other thread may use the table from now on.
pub unsafe fn forgo_lock() {
    HAS_ONE_USER.store(true, Relaxed);
}

/// The work must not ask for the table again.
#[inline(always)]
pub fn with_table<T>(work: impl FnOnce(&mut Table) -> T) -> T {
    let _guard =
        if HAS_ONE_USER.load(Relaxed) { None } else { Some(LOCK.lock().unwrap_or_else(PoisonError::into_inner)) };
    // SAFETY: this thread has the lock, or is the only one.
    let table = unsafe { &mut *TABLE.0.get() };
    if table.used.is_empty() {
        table.begin();
    }
    work(table)
}

/// The hash table takes its bucket from the low bits and its tag from the high ones.
#[inline(always)]
fn spread(hash: u32) -> u64 {
    u64::from(hash) << u32::BITS | u64::from(hash)
}

fn hash_of(index: &u32) -> u64 {
    spread(slot(*index).hash())
}

impl Table {
    #[cold]
    fn begin(&mut self) {
        self.used.push((1 << WELL_KNOWN.len()) - 1);
    }

    pub fn count(&self) -> usize {
        self.used.iter().map(|bits| bits.count_ones() as usize).sum()
    }

    /// No number from this one on is in use.
    pub fn end(&self) -> u32 {
        let last = self.used.iter().rposition(|bits| *bits != 0).unwrap_or(0);
        ((last + 1) * PAGE_SLOTS) as u32 - self.used[last].leading_zeros()
    }

    #[inline(always)]
    fn add(&mut self, name: Name, state: u32) -> (u32, &'static Slot) {
        if self.used[self.first_with_room] == u64::MAX {
            self.turn_page();
        }
        let bits = &mut self.used[self.first_with_room];
        if *bits == 0 {
            slots::open_page(self.first_with_room);
        }
        let index = (self.first_with_room * PAGE_SLOTS) as u32 + bits.trailing_ones();
        *bits |= *bits + 1;
        let added = slot(index);
        // SAFETY: the number was not in use.
        unsafe { added.replace_name(name) };
        added.set_state(state);
        (index, added)
    }

    #[cold]
    fn turn_page(&mut self) {
        self.first_with_room += self.used[self.first_with_room..].iter().take_while(|bits| **bits == u64::MAX).count();
        if self.first_with_room == self.used.len() {
            assert!(self.used.len() < u32::MAX as usize / PAGE_SLOTS, "there are too many atoms");
            self.used.push(0);
        }
    }

    /// Adds the next pinned atom to a table in which nothing has been looked up.
    pub fn preload(&mut self, text: &'static str, kind: u32) {
        self.add(Name::of_static(text), PINNED | kind);
        self.unhashed += 1;
    }

    #[cold]
    fn hash_first_atoms(&mut self) {
        self.by_name.reserve(self.unhashed as usize, hash_of);
        for index in 0..std::mem::take(&mut self.unhashed) {
            let own = slot(index);
            let only_keeps_place = own.state() & INTERNAL != 0 && own.name().text().is_empty();
            if !only_keeps_place && index != Atom::QUOTED_NIL.index() {
                own.set_hash(Key::of(own.name().text()).hash);
                self.by_name.insert_unique(hash_of(&index), index, hash_of);
            }
        }
    }

    /// `kind` is `INTERNAL` or 0. The caller claims a new atom before it lets go of the table.
    #[inline(always)]
    pub fn find_or_add(&mut self, key: &Key, kind: u32) -> (u32, &'static Slot) {
        if self.unhashed > 0 {
            self.hash_first_atoms();
        }
        for &index in self.by_name.iter_hash(spread(key.hash)) {
            let found = slot(index);
            if key.matches(found.name()) && found.state() & INTERNAL == kind {
                return (index, found);
            }
        }
        let (index, added) = self.add(key.to_name(), kind);
        added.set_hash(key.hash);
        self.by_name.insert_unique(spread(key.hash), index, hash_of);
        (index, added)
    }

    /// # Safety
    /// The atom must have come from [`Table::find_or_add`], and no one may have it.
    #[inline(always)]
    pub unsafe fn remove(&mut self, index: u32, own: &Slot) {
        if let Ok(entry) = self.by_name.find_entry(spread(own.hash()), |other| *other == index) {
            entry.remove();
        }
        let page = index as usize / PAGE_SLOTS;
        self.used[page] &= !(1 << (index as usize % PAGE_SLOTS));
        self.first_with_room = self.first_with_room.min(page);
        // SAFETY: the caller's promise, and the module's invariant.
        unsafe {
            own.replace_name(Name::EMPTY).free();
            if self.used[page] == 0 {
                slots::close_page(page);
            }
        }
    }

    /// After many removals.
    pub fn shrink(&mut self) {
        if self.by_name.capacity() > LARGE_TABLE.max(8 * self.by_name.len()) {
            self.by_name.shrink_to(2 * self.by_name.len(), hash_of);
        }
    }
}

//! From an atom's number to its slot, without a lock.
//!
//! Slots lie in pages that never move, and a directory lists the pages. One that is outgrown stays, since a thread may still
//! be reading it. Only whoever has the table changes anything here, and a name is written only while no one has its atom.

#![allow(unsafe_code, reason = "slots are read while others are written")]

use super::WELL_KNOWN;
use super::name::{self, Name};
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::UnsafeCell;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicPtr, AtomicU32, AtomicUsize};

/// As many as a word has bits, so that a word can stand for a set of them.
pub const PAGE_SLOTS: usize = 64;

// A slot's state is these flags and the number of the atom's holders.
pub const PINNED: u32 = 1 << 31;
pub const INTERNAL: u32 = 1 << 30;

pub struct Slot {
    name: UnsafeCell<Name>,
    hash: AtomicU32,
    state: AtomicU32,
}

// SAFETY: the module's invariant.
unsafe impl Sync for Slot {}

type Page = [Slot; PAGE_SLOTS];

/// It stands for each page that has no atom, and is never written.
static VACANT: Page = [const { Slot::new(Name::EMPTY, 0) }; PAGE_SLOTS];

static FIRST_PAGE: Page = {
    assert!(WELL_KNOWN.len() < PAGE_SLOTS);
    let (mut page, mut index) = ([const { Slot::new(Name::EMPTY, 0) }; PAGE_SLOTS], 0);
    while index < WELL_KNOWN.len() {
        page[index] = Slot::new(Name::of_static(WELL_KNOWN[index]), PINNED);
        index += 1;
    }
    page
};

static FIRST_DIRECTORY: AtomicPtr<Page> = AtomicPtr::new((&raw const FIRST_PAGE).cast_mut());
static DIRECTORY: AtomicPtr<AtomicPtr<Page>> = AtomicPtr::new((&raw const FIRST_DIRECTORY).cast_mut());
/// The directory has at least this many entries.
static PAGES: AtomicUsize = AtomicUsize::new(1);

impl Slot {
    const fn new(name: Name, state: u32) -> Slot {
        Slot { name: UnsafeCell::new(name), hash: AtomicU32::new(0), state: AtomicU32::new(state) }
    }

    #[inline(always)]
    pub fn name(&self) -> &Name {
        // SAFETY: the module's invariant.
        unsafe { &*self.name.get() }
    }

    /// # Safety
    /// No one may have the slot's atom, and its page must have been opened.
    #[inline(always)]
    pub unsafe fn replace_name(&self, name: Name) -> Name {
        // SAFETY: the caller's promise.
        unsafe { self.name.get().replace(name) }
    }

    #[inline(always)]
    pub fn hash(&self) -> u32 {
        self.hash.load(Relaxed)
    }

    #[inline(always)]
    pub fn set_hash(&self, hash: u32) {
        self.hash.store(hash, Relaxed);
    }

    #[inline(always)]
    pub fn state(&self) -> u32 {
        self.state.load(Relaxed)
    }

    #[inline(always)]
    pub fn set_state(&self, state: u32) {
        self.state.store(state, Relaxed);
    }

    /// Whether it is neither pinned nor held.
    #[inline(always)]
    pub fn is_unclaimed(&self) -> bool {
        self.state() & !INTERNAL == 0
    }
}

#[inline(always)]
fn entry(page: usize) -> &'static AtomicPtr<Page> {
    assert!(page < PAGES.load(Acquire));
    // SAFETY: a directory is published before its length, and is never freed.
    unsafe { &*DIRECTORY.load(Acquire).add(page) }
}

#[inline(always)]
pub fn slot(index: u32) -> &'static Slot {
    // SAFETY: each entry leads to a page, which stays while it has an atom.
    unsafe { &(*entry(index as usize / PAGE_SLOTS).load(Acquire))[index as usize % PAGE_SLOTS] }
}

/// Gives slots to a page that has none. It is at most the first past the directory's end.
#[cold]
pub fn open_page(page: usize) {
    if page == PAGES.load(Acquire) {
        let known = |old| if old < page { entry(old).load(Acquire) } else { (&raw const VACANT).cast_mut() };
        let larger: Vec<_> = (0..(2 * page).max(16)).map(|old| AtomicPtr::new(known(old))).collect();
        let larger = larger.leak();
        DIRECTORY.store(larger.as_mut_ptr(), Release);
        PAGES.store(larger.len(), Release);
    }
    let slots = name::allocate(Layout::new::<Page>()).cast::<Page>();
    // SAFETY: the block is new, and a vacant slot is all zeros.
    unsafe { slots.write_bytes(0, 1) };
    entry(page).store(slots, Release);
}

/// # Safety
/// The page must have been opened, and no one may have any of its atoms.
pub unsafe fn close_page(page: usize) {
    let slots = entry(page).swap((&raw const VACANT).cast_mut(), Release);
    // SAFETY: the caller's promise.
    unsafe { System.dealloc(slots.cast(), Layout::new::<Page>()) };
}

//! The system's allocator, with a count of what it holds for each thread.
//!
//! Stores charge their own estimates to the memory limit. The count shows what those miss, whoever has allocated it.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// In bytes. A thread that frees another's blocks counts down from zero.
#[derive(Clone, Copy, Default)]
pub struct Allocated {
    pub(crate) held: isize,
    /// The most that was held since freed memory last went back to the system.
    pub(crate) peak: isize,
}

thread_local! {
    static COUNT: Cell<Allocated> = const { Cell::new(Allocated { held: 0, peak: 0 }) };
}

impl Allocated {
    #[inline(always)]
    pub(crate) fn now() -> Allocated {
        COUNT.get()
    }

    /// Lets machines that take turns on a thread each keep a count of their own.
    pub fn replace(count: Allocated) -> Allocated {
        COUNT.replace(count)
    }
}

/// With the header and the rounding of the usual `malloc`.
#[inline(always)]
fn cost(size: usize) -> isize {
    ((size + 23) & !15).max(32) as isize
}

#[inline(always)]
fn count(change: isize) {
    let Allocated { held, peak } = COUNT.get();
    COUNT.set(Allocated { held: held + change, peak: peak.max(held + change) });
}

#[inline(always)]
fn counted(block: *mut u8, change: isize) -> *mut u8 {
    if !block.is_null() {
        count(change);
    }
    block
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: each call goes on to the system's allocator with the caller's own arguments and promises. Counting allocates nothing.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        counted(unsafe { System.alloc(layout) }, cost(layout.size()))
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        counted(unsafe { System.alloc_zeroed(layout) }, cost(layout.size()))
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        counted(unsafe { System.realloc(block, layout, size) }, cost(size) - cost(layout.size()))
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        COUNT.set(Allocated { held: COUNT.get().held - cost(layout.size()), ..COUNT.get() });
        unsafe { System.dealloc(block, layout) }
    }
}

/// Says that this much has been freed which the count has never had.
pub(crate) fn note_freed(bytes: usize) {
    count(bytes as isize);
    count(-(bytes as isize));
}

/// Gives the pages of freed blocks back to the system.
pub(crate) fn release_freed() {
    COUNT.set(Allocated { peak: COUNT.get().held, ..COUNT.get() });
    #[cfg(target_env = "gnu")]
    // SAFETY: it touches only what has been freed.
    unsafe {
        libc::malloc_trim(0)
    };
}

/// Gives blocks of this size and more pages of their own, so that they grow without a copy and leave no hole.
pub(crate) fn map_blocks_from(bytes: usize) {
    /// Left alone, the allocator works its way up to this.
    const USUAL: usize = 32 << 20;
    #[cfg(target_env = "gnu")]
    if bytes < USUAL {
        // SAFETY: these settings change only how memory is obtained.
        unsafe {
            libc::mallopt(libc::M_MMAP_THRESHOLD, bytes as libc::c_int);
            libc::mallopt(libc::M_TRIM_THRESHOLD, 2 * bytes as libc::c_int);
        }
    }
}

static UNCHECKED_WORKSPACE: AtomicUsize = AtomicUsize::new(usize::MAX);

/// The most bytes that code which knows no machine may take for a faster way to do its work.
pub(crate) fn most_unchecked_workspace() -> usize {
    UNCHECKED_WORKSPACE.load(Relaxed)
}

pub(crate) fn limit_unchecked_workspace(bytes: usize) {
    UNCHECKED_WORKSPACE.fetch_min(bytes, Relaxed);
}

/// Makes all threads allocate from one arena. Each further one would reserve 64 MB of address space.
pub(crate) fn share_one_arena() {
    #[cfg(target_env = "gnu")]
    // SAFETY: the setting changes only how memory is obtained.
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, 1)
    };
}

//! Address space that is mapped only when it is touched, for a process that may not reserve much.
//!
//! The ranges lie far from where the system puts anything, and a process this short of address space cannot grow into them. A
//! handler of `SIGSEGV` maps the chunk that a fault is in. No address in them may go to a system call before it has been touched.

use super::faults::{self, Server};
use std::ffi::{c_int, c_void};
use std::sync::Once;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

const CHUNK_BYTES: usize = 2 << 20;
/// A program that has touched this many chunks gets large pages.
const SMALL_CHUNKS: usize = 16;
const ANONYMOUS: c_int = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;

/// All the ranges that have been given out lie between these.
static START: AtomicUsize = AtomicUsize::new(0);
static END: AtomicUsize = AtomicUsize::new(0);
static CHUNKS: AtomicUsize = AtomicUsize::new(0);

fn holds(address: usize) -> bool {
    (START.load(SeqCst)..END.load(SeqCst)).contains(&address)
}

fn pointer(address: usize) -> *mut c_void {
    std::ptr::with_exposed_provenance_mut(address)
}

fn map_chunk(address: usize) -> bool {
    let (chunk, access) = (pointer(address / CHUNK_BYTES * CHUNK_BYTES), libc::PROT_READ | libc::PROT_WRITE);
    // SAFETY: without `MAP_FIXED` the address is a hint, so nothing is replaced.
    unsafe {
        let is_mapped = libc::mmap(chunk, CHUNK_BYTES, access, ANONYMOUS, -1, 0) == chunk;
        if is_mapped && CHUNKS.fetch_add(1, SeqCst) >= SMALL_CHUNKS {
            libc::madvise(chunk, CHUNK_BYTES, libc::MADV_HUGEPAGE);
        }
        is_mapped
    }
}

fn serve_fault(address: usize) -> bool {
    const MESSAGE: &str = "error: the program has run out of address space; see ulimit -v\n";
    if holds(address) && !map_chunk(address) {
        // SAFETY: a handler may make these calls.
        unsafe {
            libc::write(libc::STDERR_FILENO, MESSAGE.as_ptr().cast(), MESSAGE.len());
            libc::_exit(2);
        }
    }
    holds(address)
}

fn prepare() {
    let start = faults::unused_space(Server::Areas).start.next_multiple_of(CHUNK_BYTES);
    [&START, &END].into_iter().for_each(|bound| bound.store(start, SeqCst));
    faults::serve(Server::Areas, serve_fault);
}

/// A new range, whose first chunk is mapped.
#[cold]
pub(super) fn range(bytes: usize) -> Option<*mut c_void> {
    static PREPARED: Once = Once::new();
    PREPARED.call_once(prepare);
    let start = END.fetch_add(bytes.next_multiple_of(CHUNK_BYTES), SeqCst);
    map_chunk(start).then(|| pointer(start))
}

/// Unmaps the whole chunks between two addresses, if those are in such a range. They read as zero afterwards.
pub(super) fn release(start: usize, end: usize) {
    let (start, end) = (start.next_multiple_of(CHUNK_BYTES), end / CHUNK_BYTES * CHUNK_BYTES);
    if start < end && holds(start) {
        // SAFETY: the caller has done with the words, and a later access maps them anew.
        unsafe { libc::munmap(pointer(start), end - start) };
    }
}

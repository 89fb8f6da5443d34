//! The handler of `SIGSEGV`, for memory that is made when it is touched. A library's engines never set it.

use super::Addr;
use std::ffi::{c_int, c_void};
use std::ops::Range;
use std::sync::OnceLock;

#[derive(Clone, Copy)]
pub enum Server {
    Areas,
    LazyLists,
}

/// It is given the address of a fault, and says whether it has put memory there.
type Serve = fn(usize) -> bool;

static SERVERS: [OnceLock<Serve>; 2] = [const { OnceLock::new() }; 2];
static EARLIER_ACTION: OnceLock<libc::sigaction> = OnceLock::new();

extern "C" fn on_fault(signal: c_int, about: *mut libc::siginfo_t, _: *mut c_void) {
    // SAFETY: the system fills `about`, and a handler may make these calls.
    unsafe {
        let (address, errno) = ((*about).si_addr().addr(), *libc::__errno_location());
        if !SERVERS.iter().filter_map(OnceLock::get).any(|serve| serve(address)) {
            // The fault comes again, and then goes where it would have gone.
            libc::sigaction(signal, EARLIER_ACTION.get().unwrap_or(&std::mem::zeroed()), std::ptr::null_mut());
        }
        *libc::__errno_location() = errno;
    }
}

pub fn serve(server: Server, function: Serve) {
    if SERVERS[server as usize].set(function).is_err() {
        return;
    }
    // Reading a file takes more than the small stack that is set aside for signals.
    let stack = if SERVERS[Server::LazyLists as usize].get().is_some() { 0 } else { libc::SA_ONSTACK };
    // SAFETY: all zeros are an action, and the handler is fit for any thread.
    unsafe {
        let (mut action, mut earlier): (libc::sigaction, libc::sigaction) = std::mem::zeroed();
        (action.sa_sigaction, action.sa_flags) = (on_fault as *const () as usize, libc::SA_SIGINFO | stack);
        libc::sigaction(libc::SIGSEGV, &action, &mut earlier);
        _ = EARLIER_ACTION.set(earlier);
    }
}

/// Addresses that only this server uses, from the first on.
pub fn unused_space(server: Server) -> Range<usize> {
    // Libraries and stacks are around what the system maps by itself, and the program is near those or near zero.
    static USUAL: OnceLock<usize> = OnceLock::new();
    // SAFETY: a new anonymous mapping disturbs nothing.
    let probe = || unsafe { libc::mmap(std::ptr::null_mut(), 1, libc::PROT_NONE, ANONYMOUS, -1, 0).addr() };
    let usual = *USUAL.get_or_init(probe);
    match server {
        Server::Areas => usual / 2..usual,
        Server::LazyLists => usual / 4..usual / 2,
    }
}

const ANONYMOUS: c_int = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;

/// Pages at an address of a server's choice, which go away with this value.
pub struct Pages {
    start: Addr,
    bytes: usize,
}

impl Pages {
    /// Nothing if the address is taken, or there is no memory. Moving `spare` ones here is much quicker than getting new ones.
    pub fn at(start: Addr, bytes: usize, spare: Option<Pages>) -> Option<Pages> {
        let Some(spare) = spare.filter(|spare| spare.bytes == bytes) else {
            return Pages::mapped(start, bytes, libc::MAP_POPULATE);
        };
        let (pages, flags) = (Pages::mapped(start, bytes, 0)?, libc::MREMAP_MAYMOVE | libc::MREMAP_FIXED);
        // SAFETY: both ranges are owned here.
        let moved = unsafe { libc::mremap(spare.start.pointer(), bytes, bytes, flags, start.pointer::<c_void>()) };
        if moved == libc::MAP_FAILED {
            drop(pages);
            return Pages::at(start, bytes, None);
        }
        std::mem::forget(spare);
        Some(pages)
    }

    fn mapped(start: Addr, bytes: usize, flags: c_int) -> Option<Pages> {
        let (access, flags) = (libc::PROT_READ | libc::PROT_WRITE, ANONYMOUS | flags);
        // SAFETY: without `MAP_FIXED` the address is a hint, so nothing is replaced.
        let mapped = unsafe { libc::mmap(start.pointer(), bytes, access, flags, -1, 0) };
        let pages = (mapped != libc::MAP_FAILED).then(|| Pages { start: Addr(mapped.expose_provenance()), bytes });
        pages.filter(|pages| pages.start == start)
    }

    pub fn start(&self) -> Addr {
        self.start
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }
}

impl Drop for Pages {
    fn drop(&mut self) {
        // SAFETY: the server makes them anew if they are touched again.
        unsafe { libc::munmap(self.start.pointer(), self.bytes) };
    }
}

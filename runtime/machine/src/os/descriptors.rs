//! Descriptors by their numbers: standard ones that the parent process left closed, and writing without a buffer.
//!
//! The calls touch no memory but a constant path, a local, or the slice that they are given. None allocates or locks.
#![allow(unsafe_code, reason = "Rust's own start-up hides closed descriptors, and its streams have locks")]

use std::io::{self, ErrorKind};
use std::os::fd::RawFd;

#[used]
#[unsafe(link_section = ".init_array")]
static AT_START: extern "C" fn() = block_closed_descriptors;

/// Opens each closed one the wrong way round. Using it then fails as it should, and no file can take its number.
extern "C" fn block_closed_descriptors() {
    for (descriptor, mode) in [(0, libc::O_WRONLY), (1, libc::O_RDONLY), (2, libc::O_RDONLY)] {
        // SAFETY: neither call touches memory beside the path, and `open` takes the lowest free number.
        unsafe {
            if libc::fcntl(descriptor, libc::F_GETFD) == -1 {
                libc::open(c"/dev/null".as_ptr(), mode);
            }
        }
    }
}

/// What Rust's own start-up would do for an executable's `main`.
pub fn prepare_process() {
    // SAFETY: ignoring a signal is always allowed. A closed pipe then shows as an error of the write.
    unsafe { libc::signal(libc::SIGPIPE, libc::SIG_IGN) };
    block_closed_descriptors();
}

pub(super) fn write(descriptor: RawFd, bytes: &[u8]) -> io::Result<usize> {
    // SAFETY: the pointer and the length are a slice's.
    let count = unsafe { libc::write(descriptor, bytes.as_ptr().cast(), bytes.len()) };
    usize::try_from(count).map_err(|_| io::Error::last_os_error())
}

/// Whether a write can go ahead before the time is over. A negative time never is.
pub(super) fn wait_for_room(descriptor: RawFd, milliseconds: libc::c_int) -> io::Result<bool> {
    let mut wanted = libc::pollfd { fd: descriptor, events: libc::POLLOUT, revents: 0 };
    // SAFETY: the pointer is to one local.
    match unsafe { libc::poll(&mut wanted, 1, milliseconds) } {
        -1 => Err(io::Error::last_os_error()),
        ready => Ok(ready > 0),
    }
}

/// Gives 0 if the write is to be tried again: a signal came, or the parent process made the descriptor non-blocking.
pub(super) fn write_some(descriptor: RawFd, bytes: &[u8]) -> io::Result<usize> {
    match write(descriptor, bytes) {
        Ok(0) => Err(ErrorKind::WriteZero.into()),
        Err(error) if error.kind() == ErrorKind::Interrupted => Ok(0),
        Err(error) if error.kind() == ErrorKind::WouldBlock => {
            _ = wait_for_room(descriptor, -1);
            Ok(0)
        }
        outcome => outcome,
    }
}

//! Standard descriptors that the parent process left closed, and the signal for a closed pipe.
//!
//! The calls touch no memory but a constant path, and run before the process has a second thread.
#![allow(unsafe_code, reason = "this must run before Rust's own start-up, which would hide them")]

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

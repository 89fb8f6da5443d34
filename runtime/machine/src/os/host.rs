//! Writing in a process that belongs to another program.
//!
//! Only the calling thread's signal mask changes, and it is put back on the same thread. Every pointer that goes to the
//! C library is to a local, but for its own `stdout`.
#![allow(unsafe_code, reason = "signal masks and C's streams have no safe interface")]

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

static HAS_HOST: AtomicBool = AtomicBool::new(false);

unsafe extern "C" {
    static stdout: *mut libc::FILE;
}

pub fn note_host() {
    HAS_HOST.store(true, Relaxed);
}

pub(super) fn has_host() -> bool {
    HAS_HOST.load(Relaxed)
}

/// While it lives, a write to a closed pipe fails instead of killing the host, whose signal actions stay as they are.
pub struct Writing {
    pipe: libc::sigset_t,
    mask_before: libc::sigset_t,
    /// Such a signal is the host's own.
    was_pending: bool,
}

impl Writing {
    /// What the host has printed comes out before the program's standard output.
    pub fn start(to_standard_output: bool) -> Option<Writing> {
        // SAFETY: all zeros are a set of signals, and each call is given sets that live through it.
        has_host().then(|| unsafe {
            let [mut pipe, mut mask_before, mut pending]: [libc::sigset_t; 3] = std::mem::zeroed();
            libc::sigaddset(&mut pipe, libc::SIGPIPE);
            libc::pthread_sigmask(libc::SIG_BLOCK, &pipe, &mut mask_before);
            libc::sigpending(&mut pending);
            if to_standard_output {
                libc::fflush(stdout);
            }
            Writing { pipe, mask_before, was_pending: libc::sigismember(&pending, libc::SIGPIPE) == 1 }
        })
    }
}

impl Drop for Writing {
    fn drop(&mut self) {
        // SAFETY: as above. With a time of zero, the wait only takes a signal that is pending.
        unsafe {
            if !self.was_pending {
                libc::sigtimedwait(&self.pipe, std::ptr::null_mut(), &std::mem::zeroed());
            }
            libc::pthread_sigmask(libc::SIG_SETMASK, &self.mask_before, std::ptr::null_mut());
        }
    }
}

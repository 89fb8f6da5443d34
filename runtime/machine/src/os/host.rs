//! Writing in a process that belongs to another program.
//!
//! Only the calling thread's signal mask changes, and it is put back on the same thread. Every pointer that goes to the
//! C library is to a local or a slice, or is one of its own standard streams as they are at that moment.
#![allow(unsafe_code, reason = "signal masks and C's streams have no safe interface")]

use super::descriptors::write_some;
use std::io;
use std::os::fd::RawFd;
use std::sync::atomic::AtomicPtr;
use std::sync::atomic::Ordering::Relaxed;

/// What the process's owner does for the machine. An executable has none, and holds none of this code.
pub struct Host {
    /// Writes to standard output or standard error, after what the host has printed.
    pub write: fn(RawFd, &[u8]) -> io::Result<()>,
    pub flush: fn(),
    /// Runs where the machine can be interrupted.
    pub poll: Option<fn() -> crate::Result<()>>,
}

pub static C: Host = Host { write: write_standard, flush: flush_streams_of_c, poll: None };

/// Null, or a static.
static HOST: AtomicPtr<Host> = AtomicPtr::new(std::ptr::null_mut());

unsafe extern "C" {
    static mut stdout: *mut libc::FILE;
    static mut stderr: *mut libc::FILE;
    fn __fpending(stream: *mut libc::FILE) -> usize;
}

pub fn install(host: &'static Host) {
    HOST.store(std::ptr::from_ref(host).cast_mut(), Relaxed);
}

#[inline(always)]
pub(super) fn present() -> Option<&'static Host> {
    // SAFETY: the static's invariant.
    unsafe { HOST.load(Relaxed).as_ref() }
}

#[inline(always)]
pub(super) fn poller() -> Option<fn() -> crate::Result<()>> {
    present()?.poll
}

pub fn is_present() -> bool {
    present().is_some()
}

/// Writes out what a host has printed, before a wait for input or another process's output.
pub fn flush() {
    if let Some((host, _writing)) = present().zip(Writing::start()) {
        (host.flush)();
    }
}

pub fn flush_streams_of_c() {
    // SAFETY: the module's invariant.
    unsafe { [stdout, stderr].into_iter().for_each(|stream| _ = libc::fflush(stream)) };
}

/// After a C function, so that the program's next output cannot overtake its own.
#[inline(always)]
pub fn flush_what_c_has_printed() {
    // SAFETY: the module's invariant.
    if unsafe { __fpending(stdout) } > 0 {
        let _writing = Writing::start();
        flush_streams_of_c();
    }
}

/// Writes to where the host's `stdout` or `stderr` leads now, after what the host has printed.
fn write_standard(standard: RawFd, mut bytes: &[u8]) -> io::Result<()> {
    // SAFETY: the module's invariant.
    unsafe {
        libc::fflush(stdout);
        let stream = if standard == libc::STDOUT_FILENO { stdout } else { stderr };
        libc::fflush(stream);
        // Past the stream, a failure leaves it as it was, and a signal loses nothing. One in memory has no other way in.
        let descriptor = libc::fileno(stream);
        if descriptor < 0 {
            let count = libc::fwrite(bytes.as_ptr().cast(), 1, bytes.len(), stream);
            return if count == bytes.len() && libc::fflush(stream) == 0 {
                Ok(())
            } else {
                Err(io::Error::last_os_error())
            };
        }
        while !bytes.is_empty() {
            bytes = &bytes[write_some(descriptor, bytes)?..];
        }
    }
    Ok(())
}

/// While it lives, a write to a closed pipe fails instead of killing the host, whose signal actions stay as they are.
pub(super) struct Writing {
    pipe: libc::sigset_t,
    mask_before: libc::sigset_t,
    /// Such a signal is the host's own.
    was_pending: bool,
}

impl Writing {
    pub(super) fn start() -> Option<Writing> {
        // SAFETY: all zeros are a set of signals, and each call is given sets that live through it.
        is_present().then(|| unsafe {
            let [mut pipe, mut mask_before, mut pending]: [libc::sigset_t; 3] = std::mem::zeroed();
            libc::sigaddset(&mut pipe, libc::SIGPIPE);
            libc::pthread_sigmask(libc::SIG_BLOCK, &pipe, &mut mask_before);
            libc::sigpending(&mut pending);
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

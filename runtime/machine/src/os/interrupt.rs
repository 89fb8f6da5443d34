//! Ctrl-C as a way to stop a query.
//!
//! The handler lowers the heap's limit, so running code notices at a check that it makes anyway. `HEAP_LIMIT` is null,
//! or else points into a machine that is alive and runs on `THREAD`, and the handler writes to it only on that thread.
#![allow(unsafe_code, reason = "a signal handler can reach the machine only through its address")]

use super::host;
use crate::memory::Addr;
use crate::{Error, Result};
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::{AtomicBool, AtomicPtr, AtomicUsize};
use std::time::{Duration, Instant};

/// The status of the halt that stops the query. No `halt/1` gives it, and it lets clean-up handlers run.
pub const INTERRUPTED: i32 = -1;

static PENDING: AtomicBool = AtomicBool::new(false);
/// The heap limit of the machine that can be interrupted, or null, and the thread that runs it.
static HEAP_LIMIT: AtomicPtr<usize> = AtomicPtr::new(std::ptr::null_mut());
static THREAD: AtomicUsize = AtomicUsize::new(0);
/// If the signal is ignored, that is not the wish of the parent process.
static IS_IGNORED_ELSEWHERE: AtomicBool = AtomicBool::new(false);

extern "C" fn on_interrupt(signal: libc::c_int) {
    let (thread, limit) = (THREAD.load(SeqCst) as libc::pthread_t, HEAP_LIMIT.load(SeqCst));
    // SAFETY: both functions may be called in a handler. The limit is written only on the machine's own thread, while
    // `Armed` says that the machine is alive.
    unsafe {
        if libc::pthread_self() != thread {
            libc::pthread_kill(thread, signal);
        } else if !limit.is_null() {
            PENDING.store(true, SeqCst);
            limit.write_volatile(0);
        }
    }
}

/// Holds the action that the signal had before.
pub(crate) struct Armed(libc::sigaction);

impl Drop for Armed {
    fn drop(&mut self) {
        HEAP_LIMIT.store(std::ptr::null_mut(), SeqCst);
        PENDING.store(false, SeqCst);
        // SAFETY: this is an action that `sigaction` gave.
        unsafe { libc::sigaction(libc::SIGINT, &self.0, std::ptr::null_mut()) };
    }
}

/// Until the result is dropped, which must be before the machine is, Ctrl-C sets its heap limit to null.
pub(crate) fn arm(heap_limit: *mut Addr) -> Armed {
    HEAP_LIMIT.store(heap_limit.cast(), SeqCst);
    // SAFETY: all zeros are an action without flags, so a read that waits is cut short.
    unsafe {
        THREAD.store(libc::pthread_self() as usize, SeqCst);
        let (mut action, mut before): (libc::sigaction, libc::sigaction) = std::mem::zeroed();
        action.sa_sigaction = on_interrupt as *const () as usize;
        libc::sigaction(libc::SIGINT, std::ptr::null(), &mut before);
        if before.sa_sigaction != libc::SIG_IGN || IS_IGNORED_ELSEWHERE.load(SeqCst) {
            libc::sigaction(libc::SIGINT, &action, std::ptr::null_mut());
        }
        Armed(before)
    }
}

/// Makes a machine ask its host soon whether to go on. Any thread or signal handler may ring it.
pub struct Bell {
    /// Null, or in a machine that is alive.
    heap_limit: AtomicPtr<usize>,
    has_rung: AtomicBool,
}

impl Bell {
    pub(crate) fn new(heap_limit: *mut Addr) -> Bell {
        Bell { heap_limit: AtomicPtr::new(heap_limit.cast()), has_rung: AtomicBool::new(false) }
    }

    pub fn ring(&self) {
        self.has_rung.store(true, SeqCst);
        let limit = self.heap_limit.load(SeqCst);
        if !limit.is_null() {
            // SAFETY: the field's invariant. The machine takes a null limit at any moment.
            unsafe { AtomicUsize::from_ptr(limit) }.store(0, SeqCst);
        }
    }

    /// True once for each ring. As a barrier, it also keeps a limit that the machine has just set from hiding one.
    pub fn has_rung(&self) -> bool {
        self.has_rung.swap(false, SeqCst)
    }

    /// No ring may be under way.
    pub fn silence(&self) {
        self.heap_limit.store(std::ptr::null_mut(), SeqCst);
    }
}

/// From now on Ctrl-C does nothing outside [`crate::Driver::interruptible`].
pub fn ignore_elsewhere() {
    IS_IGNORED_ELSEWHERE.store(true, SeqCst);
    // SAFETY: ignoring a signal is always allowed.
    unsafe { libc::signal(libc::SIGINT, libc::SIG_IGN) };
}

/// Gives the halt, once for each Ctrl-C.
#[inline(always)]
pub fn poll() -> Result<()> {
    if PENDING.load(Relaxed) { Err(take()) } else { host::poller().map_or(Ok(()), |poll| poll()) }
}

#[cold]
fn take() -> Error {
    PENDING.store(false, SeqCst);
    Error::halt(INTERRUPTED)
}

pub fn sleep(duration: Duration) -> Result<()> {
    let slice = if HEAP_LIMIT.load(SeqCst).is_null() && host::poller().is_none() {
        duration
    } else {
        Duration::from_millis(20)
    };
    let start = Instant::now();
    while let Some(left) = duration.checked_sub(start.elapsed()).filter(|left| !left.is_zero()) {
        std::thread::sleep(left.min(slice));
        poll()?;
    }
    Ok(())
}

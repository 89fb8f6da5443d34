//! Writing out what is buffered when a signal ends the process.
//!
//! The handler does the writing itself, so the program need not poll, and may be anywhere. It allocates nothing, and runs
//! only on the thread that called [`watch`], which is the only one whose buffers are listed. Outside [`hold`] the list is
//! unlocked, and each of its entries describes live bytes that have not been written. Inside, the handler only takes note.
#![allow(unsafe_code, reason = "signals have no safe interface")]

use super::descriptors::{wait_for_room, write};
use libc::c_int;
use std::io::{ErrorKind, Read};
use std::os::fd::IntoRawFd;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release, SeqCst};
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicI64, AtomicPtr, AtomicUsize, compiler_fence};
use std::sync::{Arc, Mutex};

const SIGNALS: [c_int; 3] = [libc::SIGHUP, libc::SIGINT, libc::SIGTERM];

/// How long a reader may take nothing before the rest of its stream is given up.
const PATIENCE_MILLISECONDS: c_int = 3000;
/// `timeout` and shells send one signal twice, so only a later one asks for haste.
const ECHO_MILLISECONDS: i64 = 200;
const NO_TASK: c_int = -1;

static THREAD: AtomicUsize = AtomicUsize::new(0);
static LISTED: Mutex<Vec<Arc<Unwritten>>> = Mutex::new(Vec::new());
/// The first signal, or 0, and when it came.
static SIGNAL: AtomicI32 = AtomicI32::new(0);
static SIGNALLED_AT: AtomicI64 = AtomicI64::new(0);
static IS_HELD: AtomicBool = AtomicBool::new(false);
/// The process ends as soon as it is not held.
static IS_DUE: AtomicBool = AtomicBool::new(false);
static IS_URGENT: AtomicBool = AtomicBool::new(false);
/// Until the last task is done, the pipe that starts it.
static TASK_STARTER: AtomicI32 = AtomicI32::new(NO_TASK);

/// What the handler knows of a buffer.
#[derive(Default)]
pub(super) struct Unwritten {
    descriptor: c_int,
    start: AtomicPtr<u8>,
    length: AtomicUsize,
}

impl Unwritten {
    /// Lists an empty buffer, if this thread is watched.
    pub(super) fn list(descriptor: c_int) -> Option<Arc<Unwritten>> {
        let entry = is_on_watched_thread().then(|| Arc::new(Unwritten { descriptor, ..Unwritten::default() }))?;
        hold(|| LISTED.lock().map(|mut listed| listed.push(entry.clone())).is_ok()).then_some(entry)
    }

    pub(super) fn unlist(self: &Arc<Self>) {
        hold(|| _ = LISTED.lock().map(|mut listed| listed.retain(|entry| !Arc::ptr_eq(entry, self))));
    }

    /// Only inside [`hold`]. The bytes must stay where they are until the next call, or until the entry is unlisted.
    pub(super) fn set(&self, bytes: &[u8]) {
        self.start.store(bytes.as_ptr().cast_mut(), Relaxed);
        self.grow_to(bytes.len());
    }

    /// More bytes have been stored behind the others.
    #[inline(always)]
    pub(super) fn grow_to(&self, length: usize) {
        self.length.store(length, Release);
    }

    /// Writes until nothing is left, the write fails, or there has been no room for as long as `patience` says.
    fn rescue(&self, patience: fn() -> c_int) {
        while let length @ 1.. = self.length.load(Acquire) {
            // SAFETY: the module's invariant.
            let bytes = unsafe { std::slice::from_raw_parts(self.start.load(Relaxed), length) };
            // A pipe that has room takes this much without waiting.
            let piece = &bytes[..length.min(libc::PIPE_BUF)];
            let has_room = wait_for_room(self.descriptor, patience());
            match has_room.and_then(|has_room| if has_room { write(self.descriptor, piece) } else { Ok(0) }) {
                Ok(count @ 1..) => self.set(&bytes[count..]),
                Err(error) if error.kind() == ErrorKind::Interrupted && !IS_URGENT.load(SeqCst) => {}
                _ => return,
            }
        }
    }
}

fn is_on_watched_thread() -> bool {
    // SAFETY: the call has no conditions.
    THREAD.load(SeqCst) == unsafe { libc::pthread_self() } as usize
}

/// Puts off the end until `work` is done. A signal cuts short a system call that waits. Calls do not nest.
pub(super) fn hold<T>(work: impl FnOnce() -> T) -> T {
    IS_HELD.store(true, Relaxed);
    compiler_fence(SeqCst);
    let result = work();
    compiler_fence(SeqCst);
    IS_HELD.store(false, Relaxed);
    compiler_fence(SeqCst);
    if IS_DUE.load(Relaxed) {
        end();
    }
    result
}

#[cold]
fn end() -> ! {
    IS_HELD.store(true, SeqCst);
    super::status::clear();
    if let Ok(listed) = LISTED.try_lock() {
        // No file waits for a slow pipe.
        listed.iter().for_each(|entry| entry.rescue(|| 0));
        listed.iter().for_each(|entry| entry.rescue(|| if IS_URGENT.load(SeqCst) { 0 } else { PATIENCE_MILLISECONDS }));
    }
    let signal = SIGNAL.load(SeqCst);
    // SAFETY: all three may be called in a handler. The first process of a container outlives its own signal.
    unsafe {
        libc::signal(signal, libc::SIG_DFL);
        libc::raise(signal);
        libc::_exit(128 + signal)
    }
}

fn milliseconds() -> i64 {
    let mut now = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the pointer is to a local.
    unsafe { libc::clock_gettime(libc::CLOCK_MONOTONIC, &mut now) };
    now.tv_sec * 1000 + now.tv_nsec / 1_000_000
}

fn take_signal(signal: c_int) {
    if !is_on_watched_thread() {
        // SAFETY: the watched thread is not joined while another takes these signals; see `leave_to_other_threads`.
        unsafe { libc::pthread_kill(THREAD.load(SeqCst) as libc::pthread_t, signal) };
        return;
    }
    let (now, starter) = (milliseconds(), TASK_STARTER.load(SeqCst));
    _ = SIGNALLED_AT.compare_exchange(0, now, SeqCst, SeqCst);
    IS_URGENT.fetch_or(now - SIGNALLED_AT.load(SeqCst) > ECHO_MILLISECONDS, SeqCst);
    if SIGNAL.compare_exchange(0, signal, SeqCst, SeqCst).is_ok() && starter != NO_TASK {
        _ = write(starter, &[0]);
    }
    // The task is short, unless it waits for a reader itself.
    if starter == NO_TASK || now - SIGNALLED_AT.load(SeqCst) > PATIENCE_MILLISECONDS.into() {
        IS_DUE.store(true, SeqCst);
        if !IS_HELD.load(SeqCst) {
            end();
        }
    }
}

extern "C" fn on_signal(signal: c_int) {
    // SAFETY: this is the thread's own `errno`, which the code that was interrupted may be about to read.
    unsafe {
        let before = *libc::__errno_location();
        take_signal(signal);
        *libc::__errno_location() = before;
    }
}

/// From now on SIGHUP, SIGINT and SIGTERM first write out the buffers that this thread makes, unless they are ignored.
/// The machines that own those buffers must stay on this thread.
pub fn watch() {
    // SAFETY: all zeros are an action with an empty mask, and each pointer is to a local.
    unsafe {
        THREAD.store(libc::pthread_self() as usize, SeqCst);
        let (mut action, mut before): (libc::sigaction, libc::sigaction) = std::mem::zeroed();
        // A second signal has to reach a handler that waits for a reader.
        (action.sa_sigaction, action.sa_flags) = (on_signal as *const () as usize, libc::SA_NODEFER);
        for signal in SIGNALS {
            if libc::sigaction(signal, std::ptr::null(), &mut before) == 0 && before.sa_sigaction == libc::SIG_DFL {
                libc::sigaction(signal, &action, std::ptr::null_mut());
            }
        }
    }
}

/// Keeps the signals from this thread, so that the watched one gets them at once.
pub fn leave_to_other_threads() {
    // SAFETY: all zeros are a set of signals, and each pointer is to a local.
    unsafe {
        let mut set = std::mem::zeroed();
        SIGNALS.into_iter().for_each(|signal| _ = libc::sigaddset(&mut set, signal));
        libc::pthread_sigmask(libc::SIG_BLOCK, &set, std::ptr::null_mut());
    }
}

/// Gives a signal a task that no handler could do. It runs on a thread of its own, while the program goes on.
pub fn set_last_task(task: impl FnOnce() + Send + 'static) -> std::io::Result<()> {
    let (mut started, starter) = std::io::pipe()?;
    std::thread::Builder::new().spawn(move || {
        leave_to_other_threads();
        if started.read_exact(&mut [0]).is_ok() {
            task();
            // The signal that follows is no call for haste.
            SIGNALLED_AT.store(milliseconds(), SeqCst);
            TASK_STARTER.store(NO_TASK, SeqCst);
            // SAFETY: the process may signal itself.
            unsafe { libc::kill(libc::getpid(), SIGNAL.load(SeqCst)) };
        }
    })?;
    TASK_STARTER.store(starter.into_raw_fd(), SeqCst);
    Ok(())
}

/// For a watched thread that is done, and may have outrun the last task.
pub fn obey_signal() {
    while SIGNAL.load(SeqCst) != 0 {
        std::thread::park();
    }
}

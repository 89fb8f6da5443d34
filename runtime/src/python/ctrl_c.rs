//! Makes a running query notice Ctrl-C, so that Python's own handler of the signal gets to run.
//!
//! Python code may replace that handler at any time, and other modules do the same as this one. So ours stands in
//! front of it only while the main thread runs a query. `BELL` is null, or points to a bell that outlives that time.
#![allow(unsafe_code, reason = "signals have no safe interface")]

use std::ffi::{c_int, c_void};
use std::ptr::null_mut;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicPtr, AtomicUsize};
use tllp_machine::os::interrupt::Bell;

static BELL: AtomicPtr<Bell> = AtomicPtr::new(null_mut());
/// The handler that ours stands in front of, and whether it takes the signal's details.
static BEHIND: AtomicUsize = AtomicUsize::new(libc::SIG_IGN);
static TAKES_DETAILS: AtomicBool = AtomicBool::new(false);

type Handler = extern "C" fn(c_int, *mut libc::siginfo_t, *mut c_void);

extern "C" fn on_signal(signal: c_int, details: *mut libc::siginfo_t, context: *mut c_void) {
    // SAFETY: the module's invariant. The handler is one that `sigaction` gave, and is called as its flags ask.
    unsafe {
        match BEHIND.load(SeqCst) {
            libc::SIG_IGN | libc::SIG_DFL => {}
            handler if TAKES_DETAILS.load(SeqCst) => {
                std::mem::transmute::<usize, Handler>(handler)(signal, details, context);
            }
            handler => std::mem::transmute::<usize, extern "C" fn(c_int)>(handler)(signal),
        }
        BELL.load(SeqCst).as_ref().map(Bell::ring);
    }
}

fn replace_action(action: &libc::sigaction) -> libc::sigaction {
    // SAFETY: all zeros are an action, and the new one is ours or one that was there before.
    unsafe {
        let mut before = std::mem::zeroed();
        libc::sigaction(libc::SIGINT, action, &mut before);
        before
    }
}

fn our_action() -> libc::sigaction {
    // SAFETY: all zeros are an action. Without `SA_RESTART`, a read that waits is cut short.
    let mut action: libc::sigaction = unsafe { std::mem::zeroed() };
    (action.sa_sigaction, action.sa_flags) = (on_signal as Handler as usize, libc::SA_SIGINFO | libc::SA_ONSTACK);
    action
}

/// Gives the action to put back, unless the signal is not one for Python to handle.
fn stand_in_front() -> Option<libc::sigaction> {
    let before = replace_action(&our_action());
    if matches!(before.sa_sigaction, libc::SIG_DFL | libc::SIG_IGN) {
        replace_action(&before);
        return None;
    }
    TAKES_DETAILS.store(before.sa_flags & libc::SA_SIGINFO != 0, SeqCst);
    BEHIND.store(before.sa_sigaction, SeqCst);
    Some(before)
}

/// Only the main thread may call it.
pub fn ringing<T>(bell: &Bell, work: impl FnOnce() -> T) -> T {
    let outer = BELL.swap(std::ptr::from_ref(bell).cast_mut(), SeqCst);
    let before = outer.is_null().then(stand_in_front).flatten();
    let result = work();
    // A handler that a callback has set meanwhile stays.
    let found = before.as_ref().map(replace_action);
    found.filter(|found| found.sa_sigaction != our_action().sa_sigaction).as_ref().map(replace_action);
    BELL.store(outer, SeqCst);
    result
}

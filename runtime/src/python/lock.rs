//! The interpreter's lock. The machine runs without it.
#![allow(unsafe_code, reason = "it calls CPython")]

use super::api::api;
use std::mem::ManuallyDrop;

/// Lets other threads run Python meanwhile.
pub fn unlocked<T>(work: impl FnOnce() -> T) -> T {
    // SAFETY: the caller holds the lock, which is taken again below.
    let state = unsafe { (api().PyEval_SaveThread)() };
    let result = work();
    unsafe { (api().PyEval_RestoreThread)(state) };
    result
}

pub fn locked<T>(work: impl FnOnce() -> T) -> T {
    // SAFETY: any thread may call this pair.
    let state = unsafe { (api().PyGILState_Ensure)() };
    let result = work();
    unsafe { (api().PyGILState_Release)(state) };
    result
}

/// Objects that the engine holds, and may drop while it runs without the lock.
pub struct Held<T>(ManuallyDrop<T>);

impl<T> Held<T> {
    pub fn new(value: T) -> Held<T> {
        Held(ManuallyDrop::new(value))
    }

    pub fn get(&self) -> &T {
        &self.0
    }
}

impl<T> Drop for Held<T> {
    fn drop(&mut self) {
        // SAFETY: it is not used again.
        locked(|| unsafe { ManuallyDrop::drop(&mut self.0) });
    }
}

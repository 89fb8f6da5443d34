//! A thread that lowers the heap's limit at a deadline, so that running code notices at a check that it makes anyway.
//!
//! The limit belongs to a machine that owns the timer, and dropping the timer ends the thread.
#![allow(unsafe_code, reason = "the thread can reach the machine only through its address")]

use crate::memory::Addr;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

/// The machine may overwrite the limit before it has noticed, so it is lowered again until the deadline changes.
const REMINDER: Duration = Duration::from_millis(2);
const STACK_BYTES: usize = 1 << 16;

#[derive(Default)]
struct Orders {
    deadline: Option<Instant>,
    /// When the thread will look at these by itself.
    wakes_at: Option<Instant>,
    is_over: bool,
}

#[derive(Default)]
struct Shared(Mutex<Orders>, Condvar);

impl Shared {
    fn orders(&self) -> MutexGuard<'_, Orders> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[derive(Default)]
pub(crate) struct Timer {
    shared: Arc<Shared>,
    thread: Option<JoinHandle<()>>,
}

impl Timer {
    /// The limit must be that of the machine which owns this timer.
    pub fn set(&mut self, deadline: Option<Instant>, heap_limit: *mut Addr) -> std::io::Result<()> {
        let mut orders = self.shared.orders();
        orders.deadline = deadline;
        // Most limits are never reached, so setting one seldom has to wake the thread.
        if deadline.is_some_and(|deadline| orders.wakes_at.is_none_or(|wakes_at| deadline < wakes_at)) {
            self.shared.1.notify_one();
        }
        if self.thread.is_none() && deadline.is_some() {
            let (shared, limit) = (self.shared.clone(), heap_limit.expose_provenance());
            self.thread =
                Some(std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || watch(&shared, limit))?);
        }
        Ok(())
    }
}

fn watch(shared: &Shared, heap_limit: usize) {
    let mut orders = shared.orders();
    while !orders.is_over {
        let now = Instant::now();
        orders.wakes_at = orders.deadline;
        if orders.deadline.is_some_and(|deadline| deadline <= now) {
            // SAFETY: the module's invariant. The machine takes a null limit at any moment, as it does from Ctrl-C.
            unsafe { AtomicUsize::from_ptr(std::ptr::with_exposed_provenance_mut(heap_limit)) }.store(0, Relaxed);
            orders.wakes_at = Some(now + REMINDER);
        }
        orders = match orders.wakes_at {
            Some(at) => shared.1.wait_timeout(orders, at - now).unwrap_or_else(PoisonError::into_inner).0,
            None => shared.1.wait(orders).unwrap_or_else(PoisonError::into_inner),
        };
    }
}

impl Drop for Timer {
    fn drop(&mut self) {
        self.shared.orders().is_over = true;
        self.shared.1.notify_one();
        if let Some(thread) = self.thread.take() {
            _ = thread.join();
        }
    }
}

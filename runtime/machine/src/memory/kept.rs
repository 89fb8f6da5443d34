//! Data that never moves and lasts as long as its machine: sites, the emulator's code, encoded clauses.
//!
//! An executable's machine lasts as long as the process, so nothing is freed. A library's engines come and go, and each
//! has a [`Ledger`] that frees what was kept while the engine ran. The `'static` of a kept value is therefore true only
//! under two invariants: nothing but the machine holds the reference, and the machine is dropped before its ledger.

use std::any::Any;
use std::cell::{Cell, UnsafeCell};
use std::ptr::NonNull;

thread_local! {
    static OPEN: Cell<Option<NonNull<Ledger>>> = const { Cell::new(None) };
}

struct Kept<T: ?Sized>(*mut T);

impl<T: ?Sized> Drop for Kept<T> {
    fn drop(&mut self) {
        // SAFETY: the pointer came from a box, and the machine that used it is gone.
        drop(unsafe { Box::from_raw(self.0) });
    }
}

/// It must be dropped after the machine.
#[derive(Default)]
pub struct Ledger(UnsafeCell<Vec<Box<dyn Any>>>);

impl Ledger {
    /// Takes charge of what is kept during `work`.
    ///
    /// # Safety
    /// Every machine that `work` runs must be dropped before the ledger.
    pub unsafe fn record<T>(&self, work: impl FnOnce() -> T) -> T {
        let outer = OPEN.replace(Some(self.into()));
        let result = work();
        OPEN.set(outer);
        result
    }
}

fn keep_box<T: ?Sized + 'static>(value: Box<T>) -> &'static mut T {
    let pointer = Box::into_raw(value);
    // SAFETY: `record` has borrowed the ledger while it is open, nothing else looks inside it, and the value
    // is freed only with the ledger.
    unsafe {
        if let Some(ledger) = OPEN.get() {
            (*ledger.as_ref().0.get()).push(Box::new(Kept(pointer)));
        }
        &mut *pointer
    }
}

pub(crate) fn keep<T: 'static>(value: T) -> &'static T {
    keep_box(Box::new(value))
}

pub(crate) fn keep_all<T: 'static>(items: Vec<T>) -> &'static mut [T] {
    keep_box(items.into_boxed_slice())
}

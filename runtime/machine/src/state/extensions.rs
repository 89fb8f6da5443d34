//! State that other crates keep in a machine. Each type has one value there, which is made at its first use.
//!
//! An occupied entry's box holds a value of the type whose id stands beside it, and is neither replaced nor dropped
//! before the machine is.

#![allow(unsafe_code, reason = "asking the box for its type would cost an indirect call at each use")]

use super::Machine;
use crate::AtomMarks;
use crate::flags::Flags;
use std::any::TypeId;
use std::cell::OnceCell;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use tllp_syntax::reader::Operators;

/// Implement it with [`extension!`](crate::extension). Being `Send`, it cannot hold a word.
pub trait Extension: Default + Send + 'static {
    fn slot() -> &'static Slot;

    fn mark_atoms(&mut self, _: &mut AtomMarks) {}
}

trait Stored {
    fn mark(&mut self, marks: &mut AtomMarks);
}

impl<T: Extension> Stored for T {
    fn mark(&mut self, marks: &mut AtomMarks) {
        self.mark_atoms(marks);
    }
}

/// A type that keeps atoms which are not pinned also names a function that shows them to [`AtomMarks`].
#[macro_export]
macro_rules! extension {
    ($type:ty $(, $mark_atoms:expr)?) => {
        impl $crate::Extension for $type {
            $(fn mark_atoms(&mut self, marks: &mut $crate::AtomMarks) {
                let mark: fn(&mut $type, &mut $crate::AtomMarks) = $mark_atoms;
                mark(self, marks)
            })?

            #[inline(always)]
            fn slot() -> &'static $crate::Slot {
                static SLOT: $crate::Slot = $crate::Slot::new();
                &SLOT
            }
        }
    };
}

/// Where every machine keeps one type. It is 0, which is never occupied, until the type's first use.
#[derive(Default)]
pub struct Slot(AtomicUsize);

const SLOTS: usize = 32;

impl Slot {
    pub const fn new() -> Slot {
        Slot(AtomicUsize::new(0))
    }

    #[inline(always)]
    fn index(&self) -> usize {
        self.0.load(Relaxed) % SLOTS
    }

    fn claim(&self) -> usize {
        static TAKEN: std::sync::Mutex<usize> = std::sync::Mutex::new(0);
        let mut taken = TAKEN.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        if self.index() == 0 {
            *taken += 1;
            assert!(*taken < SLOTS, "there are more kinds of extension than slots");
            self.0.store(*taken, Relaxed);
        }
        self.index()
    }
}

#[derive(Default)]
pub(crate) struct Extensions([OnceCell<(TypeId, Box<dyn Stored>)>; SLOTS]);

impl Extensions {
    pub fn mark_atoms(&mut self, marks: &mut AtomMarks) {
        self.0.iter_mut().filter_map(OnceCell::get_mut).for_each(|(_, value)| value.mark(marks));
    }

    /// The index of an entry that holds a `T`.
    #[inline(always)]
    fn find<T: Extension>(&self) -> usize {
        let index = T::slot().index();
        match self.0[index].get() {
            Some((id, _)) if *id == TypeId::of::<T>() => index,
            _ => self.make(T::slot(), TypeId::of::<T>(), || Box::new(T::default())) % SLOTS,
        }
    }

    #[cold]
    fn make(&self, slot: &Slot, id: TypeId, value: fn() -> Box<dyn Stored>) -> usize {
        let index = slot.claim();
        assert!(self.0[index].get_or_init(|| (id, value())).0 == id, "two kinds of extension share a slot");
        index
    }
}

impl Machine {
    #[inline(always)]
    pub fn extension<T: Extension>(&self) -> &T {
        let entry = self.extensions.0[self.extensions.find::<T>()].get();
        // SAFETY: `find` has checked that the entry holds a `T`.
        unsafe { &*(&raw const *entry.unwrap_unchecked().1).cast() }
    }

    #[inline(always)]
    pub fn extension_mut<T: Extension>(&mut self) -> &mut T {
        self.extension_with_syntax().0
    }

    /// An extension together with what says how text is read.
    #[inline(always)]
    pub fn extension_with_syntax<T: Extension>(&mut self) -> (&mut T, &Operators, &Flags) {
        let entry = self.extensions.0[self.extensions.find::<T>()].get_mut();
        // SAFETY: as above.
        (unsafe { &mut *(&raw mut *entry.unwrap_unchecked().1).cast() }, &self.operators, &self.flags)
    }
}

//! Calls a C function whose type is known only now.
//!
//! On Linux, both x86-64 and aarch64 pass integers in one row of registers, floats in another, and what is left in words
//! on the stack, in order. So one call that fills every register and enough of the stack suits any function.
#![allow(unsafe_code, reason = "it calls an address")]

use std::mem::transmute;

/// The slots start with those of the integers' registers that both processors have, and the floats'.
const WORDS: usize = 6;
pub const FEW_SLOTS: usize = WORDS + 8;
/// On aarch64, the first of the rest are registers too.
const MORE_WORDS: usize = if cfg!(target_arch = "aarch64") { 2 } else { 0 };
pub const ALL_SLOTS: usize = FEW_SLOTS + 20;

/// Gives each parameter, from the left, its slot.
pub struct Slots {
    words: std::iter::Chain<std::ops::Range<usize>, std::ops::Range<usize>>,
    floats: std::ops::Range<usize>,
    stack: std::ops::RangeFrom<usize>,
}

impl Slots {
    pub fn new() -> Slots {
        let stack = FEW_SLOTS + MORE_WORDS;
        Slots { words: (0..WORDS).chain(FEW_SLOTS..stack), floats: WORDS..FEW_SLOTS, stack: stack.. }
    }

    pub fn take(&mut self, is_float: bool) -> usize {
        let register = if is_float { self.floats.next() } else { self.words.next() };
        register.or_else(|| self.stack.next()).unwrap_or_default()
    }
}

/// Gives the bits of the value. The call is as one of a variadic function, which suits the others too.
///
/// # Safety
/// The slots must hold what the function at the address takes.
#[inline(always)]
pub unsafe fn call<const N: usize>(address: usize, s: &[u64; N], gives_float: bool) -> u64 {
    let (s, f) = (&s[..], |slot: usize| f64::from_bits(s[slot]));
    macro_rules! call_as {
        ($result:ty $(, $more:literal)*) => {
            transmute::<usize, unsafe extern "C" fn(u64, ...) -> $result>(address)(
                s[0], s[1], s[2], s[3], s[4], s[5], f(6), f(7), f(8), f(9), f(10), f(11), f(12), f(13) $(, s[$more])*
            )
        };
    }
    macro_rules! call_with {
        ($($more:literal)*) => {
            if gives_float { call_as!(f64 $(, $more)*).to_bits() } else { call_as!(u64 $(, $more)*) }
        };
    }
    // SAFETY: the caller's promise.
    unsafe {
        match N {
            FEW_SLOTS => call_with!(),
            _ => call_with!(14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32 33),
        }
    }
}

const _: () = assert!(tllp_frontend::core::foreign::MAX_FOREIGN_ARITY <= ALL_SLOTS - FEW_SLOTS + WORDS);

//! An atom's text. A short one lies in the name itself, so that it takes no allocation and compares as two numbers.
//!
//! A name's bytes are valid UTF-8. One that is longer than `INLINE_BYTES` points to all of its text.

#![allow(unsafe_code, reason = "the text is freed by hand")]

use rustc_hash::FxHasher;
use std::alloc::{GlobalAlloc, Layout, System, handle_alloc_error};
use std::cmp::Ordering;
use std::hash::Hasher;

const INLINE_BYTES: usize = 16;
/// An atom's slot and its share of the hash table.
const COST: usize = 48;
/// What the allocator adds to a block.
const BLOCK_COST: usize = 16;

/// Both parts are filled up with zeros.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Name {
    head: [u8; 8],
    rest: Rest,
    length: usize,
}

#[derive(Clone, Copy)]
#[repr(C)]
union Rest {
    bytes: [u8; 8],
    whole: *const u8,
}

/// A text that is ready to be looked up.
pub struct Key<'a> {
    text: &'a str,
    head: u64,
    rest: u64,
    pub hash: u32,
}

/// The first eight bytes, or all of them, with the first as the least significant.
#[inline(always)]
const fn packed(bytes: &[u8]) -> u64 {
    let length = bytes.len();
    if let Some(first) = bytes.first_chunk() {
        u64::from_le_bytes(*first)
    } else if let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        u32::from_le_bytes(*first) as u64 | (u32::from_le_bytes(*last) as u64) << (8 * (length - 4))
    } else if length > 0 {
        let (middle, last) = (length / 2, length - 1);
        bytes[0] as u64 | (bytes[middle] as u64) << (8 * middle) | (bytes[last] as u64) << (8 * last)
    } else {
        0
    }
}

/// The same for the eight bytes after those.
#[inline(always)]
const fn packed_rest(bytes: &[u8]) -> u64 {
    match bytes.split_at_checked(8) {
        Some((_, rest)) => packed(rest),
        None => 0,
    }
}

/// Atoms pass between engines, so the global allocator, which counts for each engine, must not see their memory.
pub fn allocate(layout: Layout) -> *mut u8 {
    assert!(layout.size() > 0);
    // SAFETY: the size is not zero.
    let block = unsafe { System.alloc(layout) };
    if block.is_null() { handle_alloc_error(layout) } else { block }
}

impl<'a> Key<'a> {
    #[inline(always)]
    pub fn of(text: &'a str) -> Key<'a> {
        let (head, rest) = (packed(text.as_bytes()), packed_rest(text.as_bytes()));
        let mut hasher = FxHasher::default();
        if text.len() <= INLINE_BYTES {
            // Neither factor is ever zero, since no UTF-8 text has these bytes.
            let product = u128::from(head ^ 0x9E37_79B9_7F4A_FC15) * u128::from(rest ^ 0xD6E8_FEB8_6659_FD93);
            hasher.write_u64(product as u64 ^ (product >> u64::BITS) as u64);
        } else {
            hasher.write(text.as_bytes());
        }
        Key { text, head, rest, hash: hasher.finish() as u32 }
    }

    #[inline(always)]
    pub fn matches(&self, name: &Name) -> bool {
        (self.head, self.text.len()) == (u64::from_le_bytes(name.head), name.length)
            && name.inline_rest().map_or_else(|| self.text == name.text(), |rest| self.rest == u64::from_le_bytes(rest))
    }

    /// A copy, for [`Name::free`].
    #[inline(always)]
    pub fn to_name(&self) -> Name {
        let (length, mut rest) = (self.text.len(), Rest { bytes: self.rest.to_le_bytes() });
        if length > INLINE_BYTES {
            let block = allocate(Layout::for_value(self.text));
            // SAFETY: the block is new, and as long as the text.
            unsafe { block.copy_from_nonoverlapping(self.text.as_ptr(), length) };
            rest = Rest { whole: block };
        }
        Name { head: self.head.to_le_bytes(), rest, length }
    }
}

impl Name {
    pub const EMPTY: Name = Name::of_static("");

    #[inline]
    pub const fn of_static(text: &'static str) -> Name {
        let rest = match text.len() {
            ..=INLINE_BYTES => Rest { bytes: packed_rest(text.as_bytes()).to_le_bytes() },
            _ => Rest { whole: text.as_ptr() },
        };
        Name { head: packed(text.as_bytes()).to_le_bytes(), rest, length: text.len() }
    }

    #[inline(always)]
    fn inline_rest(&self) -> Option<[u8; 8]> {
        // SAFETY: the module's invariant.
        if self.length <= INLINE_BYTES { Some(unsafe { self.rest.bytes }) } else { None }
    }

    #[inline(always)]
    pub fn text(&self) -> &str {
        // SAFETY: the module's invariant. The two parts of a short text lie side by side.
        unsafe {
            let start = if self.length <= INLINE_BYTES { std::ptr::from_ref(self).cast() } else { self.rest.whole };
            std::str::from_utf8_unchecked(std::slice::from_raw_parts(start, self.length))
        }
    }

    #[inline(always)]
    pub fn only_byte(&self) -> Option<u8> {
        if self.length == 1 { Some(self.head[0]) } else { None }
    }

    #[inline(always)]
    pub fn is_short_ascii(&self) -> bool {
        const HIGH_BITS: u64 = u64::from_ne_bytes([0x80; 8]);
        let Some(rest) = self.inline_rest() else { return false };
        (u64::from_ne_bytes(self.head) | u64::from_ne_bytes(rest)) & HIGH_BITS == 0
    }

    #[inline(always)]
    pub fn prefix(&self) -> u64 {
        u64::from_be_bytes(self.head)
    }

    /// The order of UTF-8 bytes is that of the codes.
    #[inline(always)]
    pub fn compare(&self, other: &Name) -> Ordering {
        if self.head != other.head {
            return self.prefix().cmp(&other.prefix());
        }
        match (self.inline_rest().map(u64::from_be_bytes), other.inline_rest().map(u64::from_be_bytes)) {
            (Some(own), Some(rest)) => own.cmp(&rest).then(self.length.cmp(&other.length)),
            _ => self.text().cmp(other.text()),
        }
    }

    /// The bytes that an atom with this name takes.
    #[inline(always)]
    pub fn cost(&self) -> usize {
        if self.length <= INLINE_BYTES { COST } else { COST + BLOCK_COST + self.length }
    }

    /// # Safety
    /// It must have come from [`Key::to_name`], and its text must not be used again.
    #[inline(always)]
    pub unsafe fn free(self) {
        if self.length > INLINE_BYTES {
            // SAFETY: the caller's promise.
            unsafe { System.dealloc(self.rest.whole.cast_mut(), Layout::for_value(self.text())) };
        }
    }
}

//! Raw memory.
//!
//! Nothing here is visible outside the crate, and inside it these invariants make the accesses sound:
//!
//! - An [`Addr`] is read or written only while it points into the machine's mapping, into the executable's data, into
//!   data that is [kept](kept) for the machine, or into a lazy list that a live word leads to.
//! - Every heap cell that a term reaches holds a term, or the header or contents of a block. Heap addresses move only
//!   in a collection, at an entry or a continuation, so they may be held until control passes on.
//! - In a program that may change terms, no variable lives in the cell of a term's argument.
//! - Constants of the program are outside the heap, hold no variables and are never written.
//! - Past each area's limit there is room for what is taken between two checks, and a reserved mapping ends in a page
//!   that faults.
#![allow(unsafe_code)]

pub mod allocator;
pub mod faults;
pub mod kept;
mod on_demand;

use std::ops::{Add, AddAssign, Deref, DerefMut, Sub, SubAssign};
use std::ptr::NonNull;

pub use tllp_abi::WORD_BYTES;

const LARGEST_PAGE: usize = 1 << 16;

/// How many items ahead a walk over scattered cells calls [`Addr::prefetch`].
pub const PREFETCH_DISTANCE: usize = 12;

/// The address of a word. Arithmetic on it counts in words.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct Addr(pub(crate) usize);

impl Addr {
    pub const NULL: Addr = Addr(0);

    pub fn of(words: &[u64]) -> Addr {
        Addr(words.as_ptr().expose_provenance())
    }

    pub fn of_mut(words: &mut [u64]) -> Addr {
        Addr(words.as_mut_ptr().expose_provenance())
    }

    /// Moves the words to where they stay as long as the machine, and may be written.
    pub fn leak(words: Vec<u64>) -> Addr {
        Addr(kept::keep_all(words).as_mut_ptr().expose_provenance())
    }

    #[inline(always)]
    fn pointer<T>(self) -> *mut T {
        std::ptr::with_exposed_provenance_mut(self.0)
    }

    #[inline(always)]
    pub fn read(self) -> u64 {
        // SAFETY: the module's invariants.
        unsafe { self.pointer::<u64>().read() }
    }

    #[inline(always)]
    pub fn write(self, bits: u64) {
        // SAFETY: the module's invariants.
        unsafe { self.pointer::<u64>().write(bits) }
    }

    /// One of the halves of words that lie from here on.
    #[inline(always)]
    pub fn read_half(self, index: usize) -> u32 {
        // SAFETY: the module's invariants.
        unsafe { self.pointer::<u32>().add(index).read() }
    }

    #[inline(always)]
    pub fn write_half(self, index: usize, bits: u32) {
        // SAFETY: the module's invariants.
        unsafe { self.pointer::<u32>().add(index).write(bits) }
    }

    /// Starts loading the word into the cache. Any address will do.
    #[inline(always)]
    pub fn prefetch(self) {
        #[cfg(target_arch = "x86_64")]
        // SAFETY: a prefetch reads nothing and cannot fault.
        unsafe {
            std::arch::x86_64::_mm_prefetch(self.pointer(), std::arch::x86_64::_MM_HINT_T0)
        }
    }

    /// The words from here on. Nothing may write to them while the slice is in use.
    #[inline]
    pub fn words<'a>(self, count: usize) -> &'a [u64] {
        // SAFETY: the module's invariants.
        unsafe { std::slice::from_raw_parts(self.pointer(), count) }
    }

    /// Lends new cells, which nothing else leads to yet.
    #[inline(always)]
    pub fn fill_with(self, count: usize, fill: impl FnOnce(&mut [u64])) {
        // SAFETY: the module's invariants.
        fill(unsafe { std::slice::from_raw_parts_mut(self.pointer(), count) })
    }

    /// # Safety
    /// This many values of the type must lie here, unchanged, as long as the process runs.
    pub unsafe fn items<T>(self, count: usize) -> &'static [T] {
        // SAFETY: the caller's promise.
        unsafe { std::slice::from_raw_parts(self.pointer(), count) }
    }

    /// The bytes from here on. Nothing may write to them while the slice is in use.
    pub fn bytes<'a>(self, count: usize) -> &'a [u8] {
        // SAFETY: the module's invariants.
        unsafe { std::slice::from_raw_parts(self.pointer(), count) }
    }

    /// The text that [`Addr::write_text`] has put here, or that a constant was made with.
    #[inline(always)]
    pub fn text<'a>(self, bytes: usize) -> &'a str {
        // SAFETY: a string's box is only ever filled from a `str`, and then moved or copied whole.
        unsafe { std::str::from_utf8_unchecked(self.bytes(bytes)) }
    }

    /// Fills the last word with zeros.
    #[inline(always)]
    pub fn write_text(self, text: &str) {
        if !text.is_empty() {
            (self + (text.len() - 1) / WORD_BYTES).write(0);
            // SAFETY: the module's invariants. The cells are new, so the text does not lie in them.
            unsafe { std::ptr::copy_nonoverlapping(text.as_ptr(), self.pointer(), text.len()) }
        }
    }

    #[inline]
    pub fn copy_from(self, source: Addr, count: usize) {
        // SAFETY: the module's invariants; the ranges may overlap.
        unsafe { std::ptr::copy(source.pointer::<u64>(), self.pointer(), count) }
    }

    #[inline(always)]
    pub fn words_above(self, base: Addr) -> usize {
        (self.0 - base.0) / WORD_BYTES
    }

    /// Gives the whole pages from here to `end` back to the system. They read as zero afterwards.
    pub fn release_until(self, end: Addr) {
        self.advise(end, libc::MADV_DONTNEED);
        on_demand::release(self.0, end.0);
    }

    /// Asks for large pages from here to `end`, where the system has them.
    pub fn prefer_large_pages_until(self, end: Addr) {
        #[cfg(target_os = "linux")]
        self.advise(end, libc::MADV_HUGEPAGE);
    }

    fn advise(self, end: Addr, advice: libc::c_int) {
        let (start, end) = (self.0.next_multiple_of(LARGEST_PAGE), end.0 / LARGEST_PAGE * LARGEST_PAGE);
        if start < end {
            // SAFETY: the range lies in the machine's mapping, or in a buffer whose owner has done with its words.
            // Advice that is refused changes nothing.
            unsafe { libc::madvise(Addr(start).pointer(), end - start, advice) };
        }
    }
}

impl Add<usize> for Addr {
    type Output = Addr;
    #[inline(always)]
    fn add(self, words: usize) -> Addr {
        Addr(self.0.wrapping_add(words.wrapping_mul(WORD_BYTES)))
    }
}

impl Sub<usize> for Addr {
    type Output = Addr;
    #[inline(always)]
    fn sub(self, words: usize) -> Addr {
        Addr(self.0.wrapping_sub(words.wrapping_mul(WORD_BYTES)))
    }
}

impl AddAssign<usize> for Addr {
    #[inline(always)]
    fn add_assign(&mut self, words: usize) {
        *self = *self + words;
    }
}

impl SubAssign<usize> for Addr {
    #[inline(always)]
    fn sub_assign(&mut self, words: usize) {
        *self = *self - words;
    }
}

/// The address of a value. Being aligned, it passes for an integer with the collector.
pub fn address_of<T>(value: &'static T) -> Addr {
    const { assert!(align_of::<T>() >= WORD_BYTES) };
    Addr(std::ptr::from_ref(value).expose_provenance())
}

/// The inverse of [`address_of`], which must have been given the same type.
#[inline(always)]
pub fn value_at<T>(address: Addr) -> &'static T {
    // SAFETY: the address was taken from a `&'static T`.
    unsafe { &*address.pointer() }
}

/// A position in a slice that lives as long as the process: the emulator's instruction pointer.
pub(crate) struct Cursor<T>(*const T);

impl<T> Clone for Cursor<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Cursor<T> {}

impl<T: 'static> Cursor<T> {
    #[inline(always)]
    pub fn at(addr: Addr) -> Cursor<T> {
        Cursor(addr.pointer())
    }

    pub fn address_of(items: &'static [T]) -> Addr {
        Addr(items.as_ptr().expose_provenance())
    }

    #[inline(always)]
    pub fn get(self) -> &'static T {
        // SAFETY: the IR's verifier ensures that code ends in a jump and that jumps stay inside it.
        unsafe { &*self.0 }
    }

    #[inline(always)]
    pub fn offset(self, items: i32) -> Cursor<T> {
        Cursor(self.0.wrapping_offset(items as isize))
    }
}

/// A value at the start of a range of address space. Pages cost memory only once they are touched.
pub struct Mapped<T> {
    value: NonNull<T>,
    bytes: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mapping {
    Reserved,
    /// Only what is touched takes address space. The process gets a handler of `SIGSEGV`.
    OnDemand,
}

/// A range whose last page faults.
fn reserve(bytes: usize) -> Option<*mut libc::c_void> {
    let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
    // SAFETY: a new anonymous mapping disturbs nothing, and the guard is inside it.
    unsafe {
        let start = libc::mmap(std::ptr::null_mut(), bytes, libc::PROT_READ | libc::PROT_WRITE, flags, -1, 0);
        (start != libc::MAP_FAILED).then(|| {
            libc::mprotect(start.byte_add(bytes - LARGEST_PAGE), LARGEST_PAGE, libc::PROT_NONE);
            start
        })
    }
}

impl<T> Mapped<T> {
    /// `make` is given the start of the range, where its result will be placed. Nothing if there is no address space.
    pub fn new(bytes: usize, mapping: Mapping, make: impl FnOnce(Addr) -> T) -> Option<Mapped<T>> {
        assert!(bytes >= size_of::<T>());
        let bytes = bytes.checked_next_multiple_of(LARGEST_PAGE)?.checked_add(LARGEST_PAGE)?;
        let start = if mapping == Mapping::Reserved { reserve(bytes) } else { on_demand::range(bytes) }?;
        let value = NonNull::new(start.cast::<T>())?;
        // SAFETY: the range is page-aligned, large enough, and belongs to nothing else.
        unsafe { value.write(make(Addr(start.expose_provenance()))) };
        Some(Mapped { value, bytes })
    }
}

impl<T> Mapped<T> {
    /// A second owner of a value that is mapped. It must not be dropped, and the first must rest while it is used.
    pub unsafe fn alias(value: &mut T) -> std::mem::ManuallyDrop<Mapped<T>> {
        std::mem::ManuallyDrop::new(Mapped { value: value.into(), bytes: 0 })
    }
}

impl<T> Deref for Mapped<T> {
    type Target = T;
    fn deref(&self) -> &T {
        // SAFETY: initialised by `new` and owned by `self`.
        unsafe { self.value.as_ref() }
    }
}

impl<T> DerefMut for Mapped<T> {
    fn deref_mut(&mut self) -> &mut T {
        // SAFETY: initialised by `new` and owned by `self`.
        unsafe { self.value.as_mut() }
    }
}

impl<T> Drop for Mapped<T> {
    fn drop(&mut self) {
        // SAFETY: `self` owns the value and the mapping, and neither is used again.
        unsafe {
            self.value.drop_in_place();
            libc::munmap(self.value.as_ptr().cast(), self.bytes);
        }
    }
}

//! Making records of heap terms. `tllp_abi::stored` gives the format.

use crate::Word;
use crate::memory::Addr;
use std::sync::Arc;

mod appender;
mod encoder;
mod matching;
mod sharing;

pub use encoder::Encoder;
pub(crate) use sharing::Visited;
pub use sharing::shared_subterms;

/// Buffers that are kept between uses, so that copying a small term allocates nothing.
#[derive(Default)]
pub(crate) struct Scratch {
    pub encoder: Encoder,
    /// The terms that the variables of the record being read stand for.
    pub bindings: Vec<Word>,
    /// How many of those, from the first, may still lack a cell.
    pub homeless: usize,
    /// Runs of record cells and heap cells that remain to be unified.
    pub unmatched: Vec<(Addr, Addr, usize)>,
    pub words: Vec<u64>,
    /// The variables that are bound to their copies while a term is copied.
    pub renamed: Vec<Addr>,
}

/// A buffer that has grown past this many items is given back after use.
pub const KEPT_CAPACITY: usize = 1 << 16;

/// Empties a buffer for its next use.
#[inline(always)]
pub(crate) fn recycle<T>(buffer: &mut Vec<T>) {
    buffer.clear();
    if buffer.capacity() > KEPT_CAPACITY {
        *buffer = Vec::new();
    }
}

/// A copy of a term that backtracking and the collector leave alone. Cycles are kept, and so are its atoms while the
/// machine lasts.
#[derive(Clone, Debug)]
pub struct Record {
    pub(crate) words: Arc<Vec<u64>>,
    pub(crate) variables: usize,
    /// Whether the term is wrapped together with its attributes.
    pub(crate) is_wrapped: bool,
}

//! The memory that a machine holds without having charged it: what the stores' estimates miss, and pages that are no longer used.
//!
//! The first counts against the limit once it passes an allowance. The second goes back to the system before it would take the
//! process far past the limit, and not sooner, since touching a page anew is slow.

use crate::memory::allocator::{self, Allocated};
use crate::memory::{Addr, WORD_BYTES};
use std::cell::Cell;
use tllp_syntax::Atom;

/// The allocator may hold this much, and an eighth of the limit, beyond what has been charged.
const ALLOWED_BYTES: usize = 3 << 20;
/// Stock is taken whenever memory outside the areas has changed by this fraction of the limit.
const STEP_SHARE: usize = 64;
/// Pages go back only if they come to this fraction of the limit.
const STALE_SHARE: usize = 16;

/// An address in each area: the stack, the trail and the heap.
pub type Tops = [Addr; 3];

pub struct Footprint {
    /// In bytes.
    limit: usize,
    /// The allocator's count when the machine was made.
    baseline: isize,
    /// That count and the charges, when stock was last taken.
    stock: (isize, usize),
    /// What the allocator then held beyond the charges and the allowance, and how much of that counts so far.
    excess: usize,
    counted: usize,
    /// While the heap's top is below this, there is no excess and too little garbage to matter.
    plain_until: Addr,
    bases: Tops,
    /// How far each area's pages may have been touched.
    reach: Cell<Tops>,
    /// The latest workspace for which way was made, in bytes.
    requested: Cell<usize>,
}

fn bytes_above(tops: Tops, bases: Tops) -> usize {
    tops.into_iter().zip(bases).map(|(top, base)| top.0.saturating_sub(base.0)).sum()
}

impl Footprint {
    pub fn new(bases: Tops, limit: usize) -> Footprint {
        let baseline = Allocated::now().held;
        Footprint {
            limit,
            baseline,
            stock: (baseline, 0),
            excess: 0,
            counted: 0,
            plain_until: Footprint::small_heap_end(bases, limit),
            bases,
            reach: Cell::new(bases),
            requested: Cell::new(0),
        }
    }

    fn small_heap_end([_, _, heap]: Tops, limit: usize) -> Addr {
        heap + limit / 4 / WORD_BYTES
    }

    #[inline(always)]
    pub fn is_plain(&self, heap_top: Addr) -> bool {
        heap_top < self.plain_until
    }

    #[inline(always)]
    pub fn is_due(&self, charged: usize) -> bool {
        Allocated::now().held.abs_diff(self.stock.0) + charged.abs_diff(self.stock.1) > self.limit / STEP_SHARE
    }

    pub fn take_stock(&mut self, charged: usize, tops: Tops) {
        let (held, allowed) = (Allocated::now().held, charged + ALLOWED_BYTES + self.limit / 8);
        self.stock = (held, charged);
        self.excess = ((held - self.baseline).max(0) as usize + Atom::bytes_used()).saturating_sub(allowed);
        // The unused part of a buffer is no memory yet.
        if self.excess > 0
            && let Some(resident) = crate::os::space::resident_bytes()
        {
            self.excess = self.excess.min(resident.saturating_sub(bytes_above(tops, self.bases) + allowed));
        }
        self.counted = self.counted.min(self.excess);
        self.plain_until =
            if self.excess == 0 { Footprint::small_heap_end(self.bases, self.limit) } else { Addr::NULL };
    }

    /// Counts up to this much more of the excess.
    pub fn count_more(&mut self, bytes: usize) {
        self.counted = self.excess.min(self.counted + bytes);
    }

    /// What has been freed since stock was taken may have been part of the excess.
    #[inline(always)]
    pub fn uncharged(&self) -> usize {
        match self.counted {
            0 => 0,
            counted => counted.min(self.excess.saturating_sub((self.stock.0 - Allocated::now().held).max(0) as usize)),
        }
    }

    /// A workspace that grows asks at every step, so way is made only once it has grown by much.
    pub fn is_new_request(&self, bytes: usize) -> bool {
        let is_new = bytes > self.requested.get() + self.limit / STALE_SHARE;
        if is_new {
            self.requested.set(bytes);
        }
        is_new
    }

    pub fn forget_requests(&self) {
        self.requested.set(0);
    }

    pub fn note_reach(&self, tops: Tops) {
        self.reach.update(|reach| std::array::from_fn(|area| reach[area].max(tops[area])));
    }

    /// The areas may be used up to `tops`, and `outside` bytes beside them. Gives back what else is held, if it is in the way.
    pub fn make_way(&self, tops: Tops, outside: usize) {
        self.note_reach(tops);
        let Allocated { held, peak } = Allocated::now();
        let stale = bytes_above(self.reach.get(), tops) + (peak - held) as usize;
        if stale > self.limit / STALE_SHARE && stale + bytes_above(tops, self.bases) + outside > self.limit {
            self.release_above(tops);
            allocator::release_freed();
        }
    }

    /// Gives back the areas' pages from these addresses on.
    pub fn release_above(&self, tops: Tops) {
        let reach = self.reach.get();
        tops.into_iter().zip(reach).for_each(|(top, reach)| top.release_until(reach));
        self.reach.set(std::array::from_fn(|area| reach[area].min(tops[area])));
    }
}

/// How far a built-in or an instruction may be working above an area's top.
pub const MARGIN_WORDS: usize = (64 << 10) / WORD_BYTES;

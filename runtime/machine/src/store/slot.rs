//! A clause's place in its table, and which clauses a call sees.

/// A clause's number in order of addition.
pub type SlotId = u32;

pub const NONE: SlotId = SlotId::MAX;

#[derive(Clone, Copy)]
pub struct Slot {
    pub start: u32,
    /// Whether it was added before the others.
    pub at_front: bool,
    /// The generation that its removal began.
    pub erased_at: u64,
}

impl Slot {
    pub const LIVE: u64 = u64::MAX;

    #[inline(always)]
    pub fn is_erased(&self) -> bool {
        self.erased_at != Slot::LIVE
    }
}

/// The logical update view of one call.
#[derive(Clone, Copy)]
pub struct Snapshot {
    /// How many slots there were.
    pub clauses: SlotId,
    /// How many clauses had ever been erased.
    pub generation: u64,
}

//! Sets of ticks, counted from some moment.

/// One bit for each tick. The last bit stands for any of the ticks from its own on.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Ticks(u64);

const LAST: u32 = u64::BITS - 1;

impl Ticks {
    pub const NONE: Ticks = Ticks(0);
    pub const NOW: Ticks = Ticks(1);
    pub const ANY: Ticks = Ticks(u64::MAX);

    pub fn union(self, other: Ticks) -> Ticks {
        Ticks(self.0 | other.0)
    }

    pub fn delayed(self, delay: u32) -> Ticks {
        let delay = delay.min(LAST);
        Ticks(self.0 << delay | u64::from(self.0.leading_zeros() < delay) << LAST)
    }

    pub fn may_contain(self, tick: u32) -> bool {
        self.0 >> tick.min(LAST) & 1 == 1
    }

    pub fn earliest(self) -> Option<u32> {
        (self.0 != 0).then(|| self.0.trailing_zeros())
    }

    pub fn are_all_before(self, tick: u32) -> bool {
        self.0 >> tick.min(LAST) == 0
    }
}

//! Sets of ticks, counted from some moment.

use tllp_frontend::Term;

/// More ticks than this are not told apart from those after them.
const MOST_LISTED: usize = 64;

/// A number of ticks, or the least that it can be.
#[derive(Clone, Copy, Default)]
pub struct Delay {
    pub least: u64,
    pub is_computed: bool,
}

impl Delay {
    pub const NONE: Delay = Delay { least: 0, is_computed: false };

    /// With the operand of an `@+` added.
    pub fn plus(self, ticks: &Term) -> Delay {
        match ticks {
            Term::Int(ticks) => Delay { least: self.least.saturating_add_signed(*ticks), ..self },
            _ => Delay { is_computed: true, ..self },
        }
    }
}

#[derive(Clone, Default, PartialEq, Eq)]
pub struct Ticks {
    /// In ascending order, and all before `onwards`.
    listed: Vec<u64>,
    /// The set may have any tick from this one on.
    onwards: Option<u64>,
}

impl Ticks {
    pub const ANY: Ticks = Ticks { listed: Vec::new(), onwards: Some(0) };

    pub fn now() -> Ticks {
        Ticks { listed: vec![0], onwards: None }
    }

    pub fn is_empty(&self) -> bool {
        self.earliest().is_none()
    }

    pub fn is_open(&self) -> bool {
        self.onwards.is_some()
    }

    pub fn union(&self, other: &Ticks) -> Ticks {
        let mut listed = [&self.listed[..], &other.listed].concat();
        listed.sort_unstable();
        listed.dedup();
        let onwards = [self.onwards, other.onwards, listed.get(MOST_LISTED).copied()].into_iter().flatten().min();
        listed.retain(|tick| onwards.is_none_or(|onwards| *tick < onwards));
        Ticks { listed, onwards }
    }

    pub fn delayed(&self, delay: Delay) -> Ticks {
        let later = |tick: u64| tick.saturating_add(delay.least);
        match delay.is_computed {
            true => Ticks { listed: Vec::new(), onwards: self.earliest().map(later) },
            false => {
                Ticks { listed: self.listed.iter().copied().map(later).collect(), onwards: self.onwards.map(later) }
            }
        }
    }

    /// With all the ticks after the horizon, if it has one of them.
    pub fn blurred_after(mut self, horizon: u64) -> Ticks {
        if self.listed.last().max(self.onwards.as_ref()).is_some_and(|last| *last > horizon) {
            self.listed.retain(|tick| *tick <= horizon);
            self.onwards = Some(horizon + 1);
        }
        self
    }

    pub fn may_contain(&self, tick: u64) -> bool {
        self.listed.contains(&tick) || self.onwards.is_some_and(|onwards| onwards <= tick)
    }

    pub fn earliest(&self) -> Option<u64> {
        self.listed.first().copied().or(self.onwards)
    }

    pub fn are_all_before(&self, tick: u64) -> bool {
        self.onwards.is_none() && self.listed.last().is_none_or(|last| *last < tick)
    }
}

//! The propagators that wait for a variable. Those of each kind of event are an array, which starts with their count.

use super::block::Block;
use super::int::Int;
use super::propagator::{Kind, Propagator};
use super::variable::{Var, field};
use crate::{Machine, Result, Word};

/// The least change of a variable that wakes a propagator. Each is the cell of the record that has those.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Watch {
    Fix = field::ON_FIX as isize,
    Bounds = field::ON_BOUNDS as isize,
    Domain = field::ON_DOMAIN as isize,
}

impl Watch {
    pub const ALL: [Watch; 3] = [Watch::Fix, Watch::Bounds, Watch::Domain];
}

/// Newest first.
pub struct Watchers {
    array: Word,
    left: usize,
}

impl Iterator for Watchers {
    type Item = Propagator;

    #[inline(always)]
    fn next(&mut self) -> Option<Propagator> {
        self.left = self.left.checked_sub(1)?;
        Some(Propagator(Block::of(self.array).block(self.left + 1)))
    }
}

impl Var {
    #[inline(always)]
    pub fn watchers(self, watch: Watch) -> Watchers {
        Watchers { array: self.0.get(watch as usize), left: self.count_watchers(watch) }
    }

    #[inline(always)]
    pub fn count_watchers(self, watch: Watch) -> usize {
        let array = self.0.get(watch as usize);
        if array == Word::ZERO { 0 } else { Block::of(array).small(0) as usize }
    }

    pub fn all_watchers(self) -> impl Iterator<Item = Propagator> {
        Watch::ALL.into_iter().flat_map(move |watch| self.watchers(watch))
    }

    /// How many constraints wait for it.
    pub fn degree(self) -> Int {
        Int::count(
            self.all_watchers().filter(|watcher| !matches!(watcher.kind(), Kind::Entailed | Kind::Ranking)).count(),
        )
    }

    pub fn add_watcher(self, m: &mut Machine, watch: Watch, propagator: Propagator) -> Result<()> {
        let mut count = self.count_watchers(watch);
        if self.0.get(watch as usize) == Word::ZERO || count + 1 == self.0.block(watch as usize).len() {
            count = self.renew_watchers(m, watch, |live| 2 * live.max(1))?;
        }
        let array = self.0.block(watch as usize);
        array.set(m, count + 1, propagator.word());
        array.set(m, 0, Word::int(count as i64 + 1));
        Ok(())
    }

    /// Moves those that are not entailed to a new array with room for as many as `room` says, and counts them.
    pub fn renew_watchers(self, m: &mut Machine, watch: Watch, room: fn(usize) -> usize) -> Result<usize> {
        let live = || self.watchers(watch).filter(|watcher| !watcher.is_entailed());
        let count = live().count();
        let array = Block::new(m, 1 + room(count))?;
        array.init(0, Word::int(count as i64));
        live().enumerate().for_each(|(age, watcher)| array.init(count - age, watcher.word()));
        self.0.set(m, watch as usize, array.word());
        Ok(count)
    }
}

//! A call that is looking for a resource, and the runs of entries that it looks through.

use super::clock::now;
use super::entry::Entry;
use super::index::OPEN_KEY;
use crate::memory::Addr;
use crate::state::bookkeeping::{Index, ResourceSet};
use crate::{Machine, Word};
use smallvec::SmallVec;
use tllp_abi::Class;
use tllp_abi::resource::NEAR_TICKS;

/// Terms that agree on this many nodes are left to unification, which also ends on cyclic ones.
const MOST_COMPARED_NODES: usize = 1 << 16;

/// The entries of one index that have one hash, newest first.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Run {
    Table(u64),
    Open,
    Tree(u64),
}

#[derive(Clone, Copy)]
pub(super) struct Call {
    pub set: &'static ResourceSet,
    pub index: &'static Index,
    pub args: Addr,
    /// 0 if the caller looks at the arguments itself.
    pub arity: usize,
    /// Whether nothing but the choice points holds a position in the trail.
    pub may_shift_trail: bool,
}

/// A test that rules out terms which differ where both are bound.
#[inline(always)]
fn may_unify(a: Word, b: Word) -> bool {
    let (a, b) = (a.deref(), b.deref());
    a == b || a.is_var() || b.is_var() || a.tag() == b.tag() && !a.is_immediate() && may_unify_inside(a, b)
}

#[inline(never)]
fn may_unify_inside(mut a: Word, mut b: Word) -> bool {
    let mut pending = SmallVec::<[(Word, Word); 16]>::new();
    for _ in 0..MOST_COMPARED_NODES {
        let mut next = None;
        match (a.as_compound(), b.as_compound()) {
            (Some((name, left)), Some((other, right))) if name == other && left.count == right.count => {
                for position in (0..left.count).rev() {
                    let (a, b) = ((left.first + position).get().deref(), (right.first + position).get().deref());
                    if a == b || a.is_var() || b.is_var() {
                        continue;
                    }
                    if a.tag() != b.tag() || a.is_immediate() {
                        return false;
                    }
                    if let Some(later) = next.replace((a, b)) {
                        pending.push(later);
                    }
                }
            }
            (None, None) if a.box_words() == b.box_words() => {}
            _ => return false,
        }
        let Some(pair) = next.or_else(|| pending.pop()) else { break };
        (a, b) = pair;
    }
    true
}

impl Call {
    #[inline(always)]
    pub fn accepts(&self, m: &Machine, entry: Entry) -> bool {
        if !entry.is_due_at(now(m)) || !entry.is_visible(m) {
            return false;
        }
        for position in 0..self.arity {
            if !may_unify((entry.args() + position).get(), (self.args + position).get()) {
                return false;
            }
        }
        true
    }

    /// Whether it and all that are older in its chain are hidden or past.
    #[inline(always)]
    pub fn ends_walk(&self, m: &Machine, entry: Entry) -> bool {
        let expected = self.set.expected;
        let is_past = self.index.by_tick && expected.are_near && entry.tick() + NEAR_TICKS < now(m);
        (is_past || !entry.is_above_floor(m) && !expected.classes.has(Class::Always)) && self.set.irregularities() == 0
    }

    /// Visits the run's entries that are older than `limit`, newest first, until one is not newer than `sorted` or the visit
    /// gives true. Those of a chain may have another hash, and a tree leaves out those whose tick is after `latest`.
    pub fn find(
        &self,
        run: Run,
        (limit, sorted): (Entry, Entry),
        latest: Word,
        mut visit: impl FnMut(Entry) -> bool,
    ) -> Option<Entry> {
        let Run::Tree(key) = run else {
            return std::iter::successors(limit.next(self.index), |entry| entry.next(self.index))
                .take_while(|entry| *entry > sorted)
                .find(|entry| visit(*entry));
        };
        let mut entries = Vec::new();
        if limit > sorted {
            self.index.tree().collect((key, key), latest, sorted, &mut entries);
        }
        entries.sort_unstable();
        entries.into_iter().rev().filter(|entry| *entry < limit).find(|entry| visit(*entry))
    }
}

impl Run {
    #[inline(always)]
    pub fn hash(self) -> u64 {
        match self {
            Run::Table(hash) | Run::Tree(hash) => hash,
            Run::Open => OPEN_KEY,
        }
    }
}

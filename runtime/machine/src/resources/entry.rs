//! Reading an entry.

use crate::memory::Addr;
use crate::state::bookkeeping::{Index, ResourceSet};
use crate::word::NO_SLACK;
use crate::{Machine, PredId, Word};
use tllp_abi::resource::{entry, kind, link};
use tllp_abi::{Class, global, tag};

/// The fields of a right side of `&` that sees only some older resources, in words from its header.
pub(super) mod restriction {
    pub const PARENT: usize = 1;
    /// An older entry is visible if this slack absorbs it, or if it was offered.
    pub const SLACK: usize = 2;
}

/// The newer of two entries is the greater.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Entry(pub Addr);

#[inline(always)]
pub(crate) fn resource_set(m: &Machine, pred: PredId) -> &'static ResourceSet {
    m.predicates[pred].resources.unwrap_or_else(|| unreachable!("resources are installed before they are used"))
}

/// No bounded entry up to this one is visible. A floor that is a list cell has the oldest that was given back below it.
#[inline(always)]
pub(super) fn last_hidden(m: &Machine) -> Entry {
    let floor = m.global(global::FLOOR).get();
    Entry(floor.as_cons().map_or(floor.addr(), |(oldest, _)| oldest.addr() - 1))
}

impl Entry {
    pub const BEFORE_ALL: Entry = Entry(Addr::NULL);
    pub const AFTER_ALL: Entry = Entry(Addr(usize::MAX >> 1));

    /// None for the 0 that ends a chain.
    #[inline(always)]
    pub fn of(word: Word) -> Option<Entry> {
        (word != Word::ZERO).then(|| Entry(word.addr()))
    }

    #[inline(always)]
    pub fn word(self) -> Word {
        Word::pointer(tag::STRUCT, self.0)
    }

    #[inline(always)]
    pub fn get(self, field: usize) -> Word {
        (self.0 + field).get()
    }

    #[inline(always)]
    pub(super) fn args(self) -> Addr {
        self.0 + entry::ARGS
    }

    #[inline(always)]
    pub(super) fn pred(self) -> PredId {
        PredId(self.get(entry::KIND).int_value() as usize >> kind::PRED_SHIFT)
    }

    #[inline(always)]
    pub(crate) fn arity(self, m: &Machine) -> usize {
        m.predicates[self.pred()].key.arity as usize
    }

    #[inline(always)]
    pub(super) fn has_flag(self, flags: i64) -> bool {
        self.get(entry::KIND).int_value() & flags != 0
    }

    #[inline(always)]
    pub(super) fn class(self) -> Class {
        match self.get(entry::KIND).int_value() & kind::CLASS {
            0 => Class::Exact,
            1 => Class::From,
            _ => Class::Always,
        }
    }

    #[inline(always)]
    pub(super) fn tick(self) -> i64 {
        self.get(entry::TICK).int_value()
    }

    #[inline(always)]
    pub(super) fn hash(self, index: &Index) -> u64 {
        self.get(index.link + link::HASH).0
    }

    #[inline(always)]
    pub(super) fn next(self, index: &Index) -> Option<Entry> {
        Entry::of(self.get(index.link + link::NEXT))
    }

    /// Whether it is in scope and not consumed.
    #[inline(always)]
    pub(crate) fn is_linked(self) -> bool {
        self.get(entry::FIRST_LINK + link::BACK).addr().get() == self.word()
    }

    #[inline(always)]
    pub(super) fn is_due_at(self, now: i64) -> bool {
        self.tick() == now || self.tick() < now && self.class() != Class::Exact
    }

    #[inline(always)]
    pub(super) fn is_absorbed_by(self, slack: Word) -> bool {
        slack != NO_SLACK && (self.class() != Class::Exact || self.tick() >= slack.int_value())
    }

    #[inline(always)]
    pub(super) fn is_above_floor(self, m: &Machine) -> bool {
        self.0 > m.global(global::FLOOR).get().addr()
    }

    /// Whether it was added or given back after this cell of the heap was made.
    #[inline(always)]
    fn is_since(self, landmark: Word) -> bool {
        self.0 > landmark.addr() || self.get(entry::OFFERED).addr() >= landmark.addr()
    }

    /// Whether no `!` or `&` hides it.
    #[inline(always)]
    pub(super) fn is_visible(self, m: &Machine) -> bool {
        self.class() == Class::Always || self.is_since(m.global(global::FLOOR).get()) && self.passes_restrictions(m)
    }

    #[inline(always)]
    fn passes_restrictions(self, m: &Machine) -> bool {
        let mut side = m.global(global::RESTRICTION).get();
        while !self.is_since(side) {
            if !self.is_absorbed_by((side.addr() + restriction::SLACK).get()) {
                return false;
            }
            side = (side.addr() + restriction::PARENT).get();
        }
        true
    }

    /// Itself and those that are used up with it.
    #[inline(always)]
    pub(super) fn group(self) -> impl Iterator<Item = Entry> {
        std::iter::successors(Some(self), move |member| {
            Entry::of(member.get(entry::SIBLING)).filter(|next| *next != self)
        })
    }
}

//! Resources: their scopes, the clock and the slack. `abi::resource` gives the layout.

mod formula;
mod index;
mod restrict;
mod search;

use crate::abi::resource::{cell, entry, entry_header, kind, link, link_at};
use crate::abi::{NO_SLACK, SCRATCH, global, tag};
use crate::memory::Addr;
use crate::memory::lasting::keep;
use crate::predicates::PredId;
use crate::{Machine, Word};
use tllp_wamir::ir::Class;

/// How one predicate's resources are kept.
pub(crate) struct ResourceSet {
    pub arity: usize,
    /// The class that compiled code handles in line.
    pub class: Class,
    /// The argument positions of each index.
    pub masks: Vec<u32>,
    /// The indexes, from those on the most arguments down.
    narrowest_first: Vec<usize>,
    pub cells: Addr,
}

/// What a predicate has had beside plain facts.
mod irregularity {
    /// A rule, a choice, or a tick that compiled code ignores.
    pub const UNUSUAL: i64 = 1;
    pub const OTHER_CLASS: i64 = 2;
    /// A variable in a key.
    pub const OPEN: i64 = 4;
}

impl ResourceSet {
    #[inline(always)]
    fn irregularities(&self) -> i64 {
        (self.cells + cell::IRREGULAR).get().int_value()
    }

    #[inline(always)]
    fn mark_irregular(&self, how: i64) {
        (self.cells + cell::IRREGULAR).set(Word::int(self.irregularities() | how));
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Entry(pub Addr);

impl Entry {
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
    fn pred(self) -> PredId {
        PredId(self.get(entry::KIND).int_value() as usize >> 2)
    }

    #[inline(always)]
    fn class(self) -> Class {
        match self.get(entry::KIND).int_value() & 3 {
            0 => Class::Exact,
            1 => Class::From,
            _ => Class::Always,
        }
    }

    fn tick(self) -> i64 {
        self.get(entry::TICK).int_value()
    }

    #[inline(always)]
    fn is_usable_at(self, clock: Word) -> bool {
        match self.class() {
            Class::Exact => self.get(entry::TICK) == clock,
            Class::From => self.tick() <= clock.int_value(),
            Class::Always => true,
        }
    }

    fn is_absorbed_by(self, slack: Word) -> bool {
        slack != NO_SLACK && (self.class() != Class::Exact || self.tick() >= slack.int_value())
    }

    /// Itself and those that are used up with it.
    fn group(self) -> impl Iterator<Item = Entry> {
        std::iter::successors(Some(self), move |member| {
            Entry::of(member.get(entry::SIBLING)).filter(|next| *next != self)
        })
    }
}

fn earlier(a: Word, b: Word) -> Word {
    Word::int(a.int_value().min(b.int_value()))
}

impl Machine {
    /// `cells` are the predicate's globals.
    pub(crate) fn install_resources(&mut self, pred: PredId, class: Class, masks: Vec<u32>, cells: Addr) {
        let arity = self.predicates[pred].key.arity as usize;
        let on = |count| {
            masks.iter().enumerate().filter(move |(_, mask)| mask.count_ones() == count).map(|(index, _)| index)
        };
        let narrowest_first = (0..=u32::BITS).rev().flat_map(on).collect();
        let set = keep(ResourceSet { arity, class, masks, narrowest_first, cells });
        self.predicates[pred].resources = Some(set);
        self.make_tables(set);
    }

    #[inline(always)]
    pub(crate) fn resource_set(&self, pred: PredId) -> &'static ResourceSet {
        self.predicates[pred].resources.unwrap_or_else(|| unreachable!("resources are installed before they are used"))
    }

    /// Whether [`Machine::pick_up_plain`] finds all that a call can use.
    #[inline(always)]
    pub(crate) fn has_plain_facts_only(&self, set: &ResourceSet) -> bool {
        set.irregularities() == 0
            && (set.class == Class::Always || self.global(global::RESTRICTION).get() == Word::ZERO)
    }

    #[inline(always)]
    pub(crate) fn clock(&self) -> Word {
        self.global(global::CLOCK).get()
    }

    #[inline(always)]
    pub(crate) fn advance_clock(&mut self, ticks: i64) {
        self.assign(self.global(global::CLOCK), Word::int(self.clock().int_value() + ticks));
    }

    /// Code that was compiled with no `@` in sight ignores ticks, so from now on it must leave resources alone.
    pub(crate) fn expect_ticks(&mut self) {
        if !self.image.timed {
            self.give_up_probes();
        }
    }

    #[cold]
    fn give_up_probes(&mut self) {
        let sets = self.predicates.ids().filter_map(|pred| self.predicates[pred].resources);
        sets.for_each(|set| set.mark_irregular(irregularity::UNUSUAL));
    }

    #[inline(always)]
    fn slack(&self) -> Word {
        self.global(global::SLACK).get()
    }

    #[inline(always)]
    fn set_slack(&mut self, slack: Word) {
        if slack != self.slack() {
            self.assign(self.global(global::SLACK), slack);
        }
    }

    #[inline(always)]
    pub(crate) fn erase(&mut self) {
        self.set_slack(earlier(self.slack(), self.clock()));
    }

    /// Gives the slack so far, which [`Machine::end_scope`] takes back.
    #[inline(always)]
    pub(crate) fn begin_scope(&mut self) -> Word {
        let before = self.slack();
        self.set_slack(NO_SLACK);
        before
    }

    #[inline(always)]
    pub(crate) fn end_scope(&mut self, before: Word) {
        self.set_slack(earlier(before, self.slack()));
    }

    /// The scratch registers hold the arguments, the closure or 0, and the sibling or 0.
    pub(crate) fn add_resource_from_scratch(&mut self, pred: PredId, class: Class, delay: i64) -> Word {
        let args = self.x(SCRATCH);
        let extras = args + self.resource_set(pred).arity;
        self.add_resource(pred, class, delay, args, extras.get(), Entry::of((extras + 1).get())).word()
    }

    fn add_resource(
        &mut self,
        pred: PredId,
        class: Class,
        delay: i64,
        args: Addr,
        closure: Word,
        sibling: Option<Entry>,
    ) -> Entry {
        let set = self.resource_set(pred);
        self.prepare_tables(set);
        let added = Entry(self.take(link_at(set.arity, set.masks.len())));
        let tick = if class == Class::Always { Word::ZERO } else { Word::int(self.clock().int_value() + delay) };
        let fields = [
            Word(entry_header(set.arity, set.masks.len()).0),
            Word(kind(pred.0, class).0),
            tick,
            closure,
            Word::ZERO,
            Word::ZERO,
        ];
        fields.into_iter().enumerate().for_each(|(field, word)| (added.0 + field).set(word));
        (0..set.arity).for_each(|index| (added.0 + entry::ARGS + index).set((args + index).get().deref()));
        if let Some(sibling) = sibling {
            (added.0 + entry::SIBLING).set(Entry::of(sibling.get(entry::SIBLING)).unwrap_or(sibling).word());
            self.assign(sibling.0 + entry::SIBLING, added.word());
            self.resource_set(sibling.pred()).mark_irregular(irregularity::UNUSUAL);
        }
        if closure != Word::ZERO || sibling.is_some() || !self.image.timed && tick != Word::ZERO {
            set.mark_irregular(irregularity::UNUSUAL);
        }
        if class != set.class {
            set.mark_irregular(irregularity::OTHER_CLASS);
        }
        for (index, mask) in set.masks.iter().enumerate() {
            let key = index::hash_of_arguments(added.0 + entry::ARGS, *mask).unwrap_or_else(|| {
                set.mark_irregular(irregularity::OPEN);
                index::OPEN_KEY
            });
            let hash = self.hash_with_tick(key, class, tick);
            (added.0 + link_at(set.arity, index) + link::HASH).set(hash);
            set.charge_collision(index, hash);
            self.link_newest(set, added, index);
        }
        added
    }

    /// Takes an entry out of scope. False if it had to be used and was not.
    pub(crate) fn remove_resource(&mut self, entry: Word) -> bool {
        let entry = Entry(entry.addr());
        if !self.is_linked(entry) {
            return true;
        }
        if entry.class() != Class::Always && !entry.is_absorbed_by(self.slack()) {
            return false;
        }
        entry.group().for_each(|member| self.unlink(member));
        true
    }

    /// Consumes the entry. Gives its closure or, if it is a fact whose arguments unify with these, 0.
    #[inline(never)]
    pub(crate) fn use_resource(&mut self, entry: Word, args: Addr) -> Option<Word> {
        let entry = Entry(entry.addr());
        let closure = entry.get(entry::CLOSURE);
        let mut positions = 0..if closure == Word::ZERO { self.resource_set(entry.pred()).arity } else { 0 };
        if !positions.all(|index| self.unify(entry.get(entry::ARGS + index), (args + index).get())) {
            return None;
        }
        if entry.class() != Class::Always {
            entry.group().for_each(|member| self.consume(member));
        }
        Some(closure)
    }
}

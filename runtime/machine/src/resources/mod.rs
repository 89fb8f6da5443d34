//! Resources: their scopes, the clock and the slack. `tllp_abi::resource` gives the layout.

mod formula;
mod index;
mod restrict;
mod search;

pub(crate) use formula::{begin_assume, end_assume, run_built_rule};
pub(crate) use index::{hash_of_keys, unlink};
pub(crate) use restrict::{begin_bang, begin_with, end_bang, end_with, middle_with};
pub(crate) use search::{pick_up, pick_up_hashed, pick_up_plain};

use crate::memory::Addr;
use crate::memory::kept::keep;
use crate::state::bookkeeping::ResourceSet;
use crate::word::NO_SLACK;
use crate::{Machine, PredId, Word};
use index::{hash_with_tick, is_linked, link_newest, make_tables, prepare_tables};
use restrict::consume;
use tllp_abi::resource::{cell, entry, entry_header, kind, link, link_at};
use tllp_abi::{Class, SCRATCH, global, tag};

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

/// The tick that the clock shows.
pub fn now(m: &Machine) -> i64 {
    clock_word(m).int_value()
}

/// The earliest tick at which `erase` has run in the innermost scope.
pub fn erased_from(m: &Machine) -> Option<i64> {
    Some(current_slack(m)).filter(|slack| *slack != NO_SLACK).map(Word::int_value)
}

/// `cells` are the predicate's globals.
pub(crate) fn install_resources(m: &mut Machine, pred: PredId, class: Class, masks: Vec<u32>, cells: Addr) {
    let arity = m.predicates[pred].key.arity as usize;
    let on =
        |count| masks.iter().enumerate().filter(move |(_, mask)| mask.count_ones() == count).map(|(index, _)| index);
    let narrowest_first = (0..=u32::BITS).rev().flat_map(on).collect();
    let set = keep(ResourceSet { arity, class, masks, narrowest_first, cells });
    m.predicates[pred].resources = Some(set);
    make_tables(m, set);
}

#[inline(always)]
pub(crate) fn resource_set(m: &Machine, pred: PredId) -> &'static ResourceSet {
    m.predicates[pred].resources.unwrap_or_else(|| unreachable!("resources are installed before they are used"))
}

/// Whether [`pick_up_plain`] finds all that a call can use.
#[inline(always)]
pub(crate) fn has_plain_facts_only(m: &Machine, set: &ResourceSet) -> bool {
    set.irregularities() == 0 && (set.class == Class::Always || m.global(global::RESTRICTION).get() == Word::ZERO)
}

#[inline(always)]
fn clock_word(m: &Machine) -> Word {
    m.global(global::CLOCK).get()
}

#[inline(always)]
pub(crate) fn advance_clock(m: &mut Machine, ticks: i64) {
    m.assign_cell(m.global(global::CLOCK), Word::int(clock_word(m).int_value() + ticks));
}

/// Code that was compiled with no `@` in sight ignores ticks, so from now on it must leave resources alone.
pub(crate) fn expect_ticks(m: &mut Machine) {
    if !m.program.assumptions.timed {
        give_up_probes(m);
    }
}

#[cold]
fn give_up_probes(m: &mut Machine) {
    let sets = m.predicates.ids().filter_map(|pred| m.predicates[pred].resources);
    sets.for_each(|set| set.mark_irregular(irregularity::UNUSUAL));
}

#[inline(always)]
fn current_slack(m: &Machine) -> Word {
    m.global(global::SLACK).get()
}

#[inline(always)]
fn set_slack(m: &mut Machine, slack: Word) {
    if slack != current_slack(m) {
        m.assign_cell(m.global(global::SLACK), slack);
    }
}

#[inline(always)]
pub(crate) fn erase(m: &mut Machine) {
    set_slack(m, earlier(current_slack(m), clock_word(m)));
}

/// Gives the slack so far, which [`end_scope`] takes back.
#[inline(always)]
pub(crate) fn begin_scope(m: &mut Machine) -> Word {
    let before = current_slack(m);
    set_slack(m, NO_SLACK);
    before
}

#[inline(always)]
pub(crate) fn end_scope(m: &mut Machine, before: Word) {
    set_slack(m, earlier(before, current_slack(m)));
}

/// The scratch registers hold the arguments, the closure or 0, and the sibling or 0.
pub(crate) fn add_resource_from_scratch(m: &mut Machine, pred: PredId, class: Class, delay: i64) -> Word {
    let args = m.x(SCRATCH);
    let extras = args + resource_set(m, pred).arity;
    add_resource(m, pred, class, delay, args, extras.get(), Entry::of((extras + 1).get())).word()
}

fn add_resource(
    m: &mut Machine,
    pred: PredId,
    class: Class,
    delay: i64,
    args: Addr,
    closure: Word,
    sibling: Option<Entry>,
) -> Entry {
    let set = resource_set(m, pred);
    prepare_tables(m, set);
    let added = Entry(m.take(link_at(set.arity, set.masks.len())));
    let tick = if class == Class::Always { Word::ZERO } else { Word::int(clock_word(m).int_value() + delay) };
    let fields = [
        Word::of(entry_header(set.arity, set.masks.len())),
        Word::of(kind(pred.0, class)),
        tick,
        closure,
        Word::ZERO,
        Word::ZERO,
    ];
    fields.into_iter().enumerate().for_each(|(field, word)| (added.0 + field).set(word));
    (0..set.arity).for_each(|index| (added.0 + entry::ARGS + index).set((args + index).get().deref()));
    if let Some(sibling) = sibling {
        (added.0 + entry::SIBLING).set(Entry::of(sibling.get(entry::SIBLING)).unwrap_or(sibling).word());
        m.assign_cell(sibling.0 + entry::SIBLING, added.word());
        resource_set(m, sibling.pred()).mark_irregular(irregularity::UNUSUAL);
    }
    if closure != Word::ZERO || sibling.is_some() || !m.program.assumptions.timed && tick != Word::ZERO {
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
        let hash = hash_with_tick(m, key, class, tick);
        (added.0 + link_at(set.arity, index) + link::HASH).set(hash);
        set.charge_collision(index, hash);
        link_newest(m, set, added, index);
    }
    added
}

/// Takes an entry out of scope. False if it had to be used and was not.
pub(crate) fn remove_resource(m: &mut Machine, entry: Word) -> bool {
    let entry = Entry(entry.addr());
    if !is_linked(m, entry) {
        return true;
    }
    if entry.class() != Class::Always && !entry.is_absorbed_by(current_slack(m)) {
        return false;
    }
    entry.group().for_each(|member| unlink(m, member));
    true
}

/// Consumes the entry. Gives its closure or, if it is a fact whose arguments unify with these, 0.
#[inline(never)]
pub(crate) fn use_resource(m: &mut Machine, entry: Word, args: Addr) -> Option<Word> {
    let entry = Entry(entry.addr());
    let closure = entry.get(entry::CLOSURE);
    let mut positions = 0..if closure == Word::ZERO { resource_set(m, entry.pred()).arity } else { 0 };
    if !positions.all(|index| m.unify(entry.get(entry::ARGS + index), (args + index).get())) {
        return None;
    }
    if entry.class() != Class::Always {
        entry.group().for_each(|member| consume(m, member));
    }
    Some(closure)
}

//! Looking at the resources without consuming any.

use super::clock::{clock_word, now};
use super::entry::{Entry, last_hidden};
use super::fact::Fact;
use super::table::{agenda, all_sets};
use super::tree::Tree;
use crate::state::bookkeeping::ResourceSet;
use crate::word::NO_SLACK;
use crate::{Machine, Result, Word};
use tllp_abi::resource::entry;
use tllp_abi::{Class, global};

/// At least those that are visible, and where that is quick to tell, no more.
fn entries(m: &Machine, set: &ResourceSet) -> Vec<Entry> {
    let index = set.widest_index();
    if index.has_keys() {
        return index.entries();
    }
    let mut entries: Vec<Entry> = index.chain(index.table_cell()).take_while(|entry| *entry > last_hidden(m)).collect();
    index.tree().collect((0, 0), NO_SLACK, last_hidden(m), &mut entries);
    entries
}

/// The visible bounded entries that are usable now or later.
pub(crate) fn state(m: &Machine) -> Vec<Entry> {
    let may_be_bounded = all_sets(m).filter(|set| set.expected.classes.has_bounded() || set.irregularities() != 0);
    let counts = |entry: &Entry| match entry.class() {
        Class::Always => false,
        class => (class == Class::From || entry.tick() >= now(m)) && entry.is_visible(m),
    };
    may_be_bounded.flat_map(|set| entries(m, set)).filter(counts).collect()
}

#[inline(always)]
pub(crate) fn next_delay(m: &Machine) -> Option<Word> {
    if !m.program.assumptions.agenda {
        return next_delay_without_agenda(m);
    }
    let (mut first, floor) = (i64::MAX, last_hidden(m));
    for tree in m.program.agendas.iter().copied().map(Tree).chain([agenda(m)]) {
        if !tree.is_empty()
            && let Some(tick) = tree.next_tick(clock_word(m), floor, &|entry| entry.is_visible(m))
        {
            first = first.min(tick.int_value());
        }
    }
    for slot in global::SHORT_AGENDA {
        if let Some(entry) = Entry::of(m.global(slot).get())
            && (now(m) + 1..first).contains(&entry.tick())
            && entry.is_linked()
            && entry.is_visible(m)
        {
            first = entry.tick();
        }
    }
    (first != i64::MAX).then(|| Word::int(first - now(m)))
}

#[cold]
fn next_delay_without_agenda(m: &Machine) -> Option<Word> {
    state(m).into_iter().map(|entry| entry.tick() - now(m)).filter(|delay| *delay > 0).min().map(Word::int)
}

pub(crate) fn current_resources(m: &mut Machine) -> Result<Word> {
    let mut formulas = Vec::new();
    for entry in state(m) {
        formulas.extend(Fact::of(m, entry)?.map(|fact| fact.formula(m)).transpose()?);
    }
    formulas.sort_by(|a, b| m.compare(*a, *b));
    m.list(&formulas)
}

/// Scopes nest, so this one stands for all the unlimited entries that are in scope.
pub(crate) fn newest_unlimited(m: &Machine) -> Option<Entry> {
    let is_unlimited = |entry: &Entry| entry.class() == Class::Always;
    let newest = |set: &ResourceSet| match set.widest_index() {
        index if index.has_keys() => index.entries().into_iter().filter(is_unlimited).max(),
        index => index.chain(index.table_cell()).find(is_unlimited),
    };
    all_sets(m).filter(|set| set.may_have_unlimited()).filter_map(newest).max()
}

/// A number that is the same only where the same unlimited entries are in scope.
pub(crate) fn unlimited_context(m: &mut Machine) -> Word {
    // Such an entry is never offered, and a small integer there counts as older than any floor.
    let Some(number) = newest_unlimited(m).map(|entry| entry.0 + entry::OFFERED) else { return Word::ZERO };
    if number.get() == Word::ZERO {
        m.program.numbered_entries += 1;
        number.set(Word::int(m.program.numbered_entries));
    }
    number.get()
}

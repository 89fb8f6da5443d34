//! The scopes that last calls leave open.
//!
//! After a last call under `R -<> G` or `@G`, only the scope's end is left to do. The first such call keeps a frame and
//! makes a record of that work. Each later one that would return to that frame adds its own to the record, and keeps no
//! frame. Consumed entries are dropped from the record as it grows, so a loop that changes its state takes constant space.

use super::clock::{current_slack, earlier, end_scope, now, set_global};
use super::entry::Entry;
use super::table::{consume, remove_resource};
use crate::memory::Addr;
use crate::word::NO_SLACK;
use crate::{Machine, Word, expect};
use tllp_abi::global::COUNTERS;
use tllp_abi::resource::record::{CLOCK, JOINABLE, OWED, PARENT, SLACK, SPARE, least_count};
use tllp_abi::{environment, global, tag};
use tllp_syntax::Atom;

/// The lists are pruned no sooner than after this many more entries.
const LEAST_GROWTH: i64 = 64;

/// Takes a list of entries out of scope. False if one had to be used and was not.
pub(crate) fn remove_all(m: &mut Machine, entries: Word) -> bool {
    expect::items(entries).all(|entry| remove_resource(m, Entry(entry.addr())))
}

/// `Service::JoinScopes`, whose caller has no environment.
#[inline(always)]
pub(crate) fn join_scopes(m: &mut Machine, operands: Addr) -> bool {
    let (delays, count) = (operands.get().int_value() as usize, (operands + 1).get().int_value() as usize);
    let (mut record, first) = (m.global(global::SCOPES).get().addr(), operands + 2);
    let returns_to_record = (m.e - environment::PREVIOUS).get() == m.global(global::JOINABLE).get();
    if !returns_to_record {
        record = open_record(m, (0..delays).map(|at| (first + at).get().int_value()).sum());
    }
    let (mut owed, mut added) = ((record + OWED).get(), 0);
    let mut items = (delays..count).map(|at| (first + at).get().deref());
    while let Some(item) = items.next() {
        if item.tag() == tag::STRUCT {
            (owed, added) = (m.cons(item, owed), added + 1);
        } else if item.tag() != tag::INT {
            expect::items(item).for_each(|entry| (owed, added) = (m.cons(entry, owed), added + 1));
        } else if item.int_value() < 0 {
            lower(m, record + least_count(!item.int_value() as usize), items.next().unwrap_or(NO_SLACK));
        } else if item != NO_SLACK {
            m.assign_cell(record + OWED, owed);
            forgive(m, record, item);
            owed = (record + OWED).get();
        }
    }
    if added > 0 {
        m.assign_cell(record + OWED, owed);
        let left = m.global(global::UNTIL_PRUNING).get().int_value() - added;
        let left = if left < 0 { prune(m) } else { left };
        m.global(global::UNTIL_PRUNING).set(Word::int(left));
    }
    returns_to_record
}

#[inline(always)]
fn counters(m: &Machine) -> usize {
    m.program.assumptions.counters.into()
}

#[inline(always)]
fn lower(m: &mut Machine, cell: Addr, number: Word) {
    if number.int_value() < cell.get().int_value() {
        m.assign_cell(cell, number);
    }
}

#[cold]
fn open_record(m: &mut Machine, delay: i64) -> Addr {
    let (parent, clock) = (m.global(global::SCOPES).get(), Word::int(now(m) - delay));
    let fields = [parent, m.global(global::JOINABLE).get(), clock, NO_SLACK, Word::NIL, Word::NIL];
    let record =
        m.compound(Atom::RESOURCE_ENTRY, &[&fields[..], &[NO_SLACK; 2 * COUNTERS.end][..2 * counters(m)]].concat());
    set_global(m, global::SCOPES, record);
    set_global(m, global::JOINABLE, Word::raw(m.e));
    record.addr()
}

#[inline(always)]
fn push(m: &mut Machine, list: Addr, entry: Word) {
    let longer = m.cons(entry, list.get());
    m.assign_cell(list, longer);
}

/// Drops the consumed entries of all records, and gives how many may be added before the next time. Backtracking can undo
/// the work, so that number grows with all that was looked at.
#[inline(never)]
fn prune(m: &mut Machine) -> i64 {
    let (mut record, mut work) = (m.global(global::SCOPES).get(), 0);
    while record != Word::ZERO {
        work += 4 + [OWED, SPARE].map(|list| keep_only(m, record.addr() + list, |_, _| true)).iter().sum::<i64>();
        record = (record.addr() + PARENT).get();
    }
    LEAST_GROWTH + work / 2
}

/// Takes the consumed entries, and those that are not `wanted`, out of a list. Gives the number that it has dropped, and
/// four for each that is left.
#[inline(always)]
fn keep_only(m: &mut Machine, mut place: Addr, wanted: impl Fn(&mut Machine, Entry) -> bool) -> i64 {
    let (mut rest, mut work) = (place.get(), 0);
    loop {
        let item = rest.as_cons();
        if item.is_none_or(|(entry, _)| Entry(entry.addr()).is_linked() && wanted(m, Entry(entry.addr()))) {
            if place.get() != rest {
                m.assign_cell(place, rest);
            }
            (place, work) = (rest.addr() + 1, work + 3);
        }
        let Some((_, later)) = item else { return work };
        (rest, work) = (later, work + 1);
    }
}

/// An `erase` that ran before a scope began counts only for the older scopes.
fn forgive(m: &mut Machine, record: Addr, slack: Word) {
    lower(m, record + SLACK, slack);
    for owed in (0..counters(m)).map(|counter| record + least_count(counter)) {
        lower(m, owed + 1, owed.get());
        m.assign_cell(owed, NO_SLACK);
    }
    keep_only(m, record + OWED, |m, entry| {
        let is_forgiven = entry.is_absorbed_by(slack);
        if is_forgiven {
            push(m, record + SPARE, entry.word());
        }
        !is_forgiven
    });
}

/// Ends the scopes of the innermost record. False if a resource had to be used and was not.
pub(crate) fn close_scopes(m: &mut Machine) -> bool {
    let record = m.global(global::SCOPES).get().addr();
    if !remove_all(m, (record + OWED).get()) {
        return false;
    }
    for counter in 0..counters(m) {
        let (count, owed) = (m.global(COUNTERS.start + counter), record + least_count(counter));
        if count.get().int_value() > owed.get().int_value() && current_slack(m) == NO_SLACK {
            return false;
        }
        lower(m, count, earlier(owed.get(), (owed + 1).get()));
    }
    for entry in expect::items((record + SPARE).get()).filter_map(Entry::of) {
        if entry.is_linked() {
            consume(m, entry);
        }
    }
    end_scope(m, (record + SLACK).get());
    set_global(m, global::CLOCK, (record + CLOCK).get());
    set_global(m, global::JOINABLE, (record + JOINABLE).get());
    set_global(m, global::SCOPES, (record + PARENT).get());
    true
}

//! The scopes that last calls leave open.
//!
//! After a last call under `R -<> G` or `@G`, only the scope's end is left to do. The first such call keeps a frame and
//! makes a record of that work. Each later one that would return to that frame adds its own to the record, and keeps no
//! frame. Consumed entries are dropped from the record as it grows, so a loop that changes its state takes constant space.

use super::clock::{earlier, end_scope, now, set_global};
use super::entry::Entry;
use super::table::{consume, remove_resource};
use crate::memory::Addr;
use crate::word::NO_SLACK;
use crate::{Machine, Word, expect};
use tllp_abi::{Class, environment, global, tag};
use tllp_syntax::Atom;

/// A record's fields, in words from its header.
const PARENT: usize = 1;
/// What the global of that name was.
const JOINABLE: usize = 2;
/// The clock and the slack to go back to.
const CLOCK: usize = 3;
const SLACK: usize = 4;
/// The entries that must yet be consumed or absorbed, and those that need only go. Both are lists, newest first.
const OWED: usize = 5;
const SPARE: usize = 6;
/// How many entries the lists hold, and how many are worth a look at them.
const LENGTH: usize = 7;
const LONGEST: usize = 8;

const FIRST_LONGEST: i64 = 128;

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
    for at in delays..count {
        let item = (first + at).get();
        if item.tag() == tag::STRUCT && Entry(item.addr()).class() != Class::Always {
            (owed, added) = (m.cons(item, owed), added + 1);
        } else if item != NO_SLACK {
            m.assign_cell(record + OWED, owed);
            added += join_other(m, record, item.deref());
            owed = (record + OWED).get();
        }
    }
    if added > 0 {
        m.assign_cell(record + OWED, owed);
        note_added(m, record, added);
    }
    returns_to_record
}

/// Takes a slack, an unlimited entry or a list of entries. Gives how many entries it has added.
#[inline(never)]
fn join_other(m: &mut Machine, record: Addr, item: Word) -> i64 {
    if item.tag() == tag::INT {
        forgive(m, record, item);
        return 0;
    }
    let mut added = 0;
    for entry in expect::items(item).chain((item.tag() == tag::STRUCT).then_some(item)) {
        push(m, record + if Entry(entry.addr()).class() == Class::Always { SPARE } else { OWED }, entry);
        added += 1;
    }
    added
}

#[cold]
fn open_record(m: &mut Machine, delay: i64) -> Addr {
    let (parent, clock) = (m.global(global::SCOPES).get(), Word::int(now(m) - delay));
    let fields = [
        parent,
        m.global(global::JOINABLE).get(),
        clock,
        NO_SLACK,
        Word::NIL,
        Word::NIL,
        Word::ZERO,
        Word::int(FIRST_LONGEST),
    ];
    let record = m.compound(Atom::RESOURCE_ENTRY, &fields);
    set_global(m, global::SCOPES, record);
    set_global(m, global::JOINABLE, Word::raw(m.e));
    record.addr()
}

#[inline(always)]
fn push(m: &mut Machine, list: Addr, entry: Word) {
    let longer = m.cons(entry, list.get());
    m.assign_cell(list, longer);
}

#[inline(always)]
fn note_added(m: &mut Machine, record: Addr, added: i64) {
    let length = (record + LENGTH).get().int_value() + added;
    m.assign_cell(record + LENGTH, Word::int(length));
    // Backtracking can undo a pruning, so it is paid for with credit that it cannot undo.
    m.program.pruning_credit += 3 * added;
    if length >= (record + LONGEST).get().int_value() && length <= m.program.pruning_credit {
        m.program.pruning_credit -= length;
        let kept = keep_only(m, record + OWED, |_, _| true) + keep_only(m, record + SPARE, |_, _| true);
        m.assign_cell(record + LENGTH, Word::int(kept));
        m.assign_cell(record + LONGEST, Word::int(2 * kept + FIRST_LONGEST));
    }
}

/// Takes the consumed entries, and those that are not `wanted`, out of a list. Gives how many are left.
#[inline(always)]
fn keep_only(m: &mut Machine, mut place: Addr, wanted: impl Fn(&mut Machine, Entry) -> bool) -> i64 {
    let (mut rest, mut kept) = (place.get(), 0);
    loop {
        let item = rest.as_cons();
        if item.is_none_or(|(entry, _)| Entry(entry.addr()).is_linked() && wanted(m, Entry(entry.addr()))) {
            if place.get() != rest {
                m.assign_cell(place, rest);
            }
            (place, kept) = (rest.addr() + 1, kept + i64::from(item.is_some()));
        }
        let Some((_, later)) = item else { return kept };
        rest = later;
    }
}

/// An `erase` that ran before a scope began counts only for the older scopes.
fn forgive(m: &mut Machine, record: Addr, slack: Word) {
    m.assign_cell(record + SLACK, earlier(slack, (record + SLACK).get()));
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

//! `!G` and `G1 & G2`, which restrict the bounded resources that are older than they are.
//!
//! `!` raises the floor. The left side of `&` logs what it consumes. If it has no slack, the right side gets copies of
//! those entries above a raised floor, so that no look-up meets the others. Where a copy would lose its place among
//! unlimited entries, and where the left side's slack offers the others too, it gets the entries themselves back.
//! So `&` costs what its sides consume, and not what is in scope.

use super::clock::{begin_scope, current_slack, end_scope, now, raise_slack, set_global};
use super::entry::{Entry, resource_set, restriction};
use super::table::{NewEntry, add_resource, consume, expect_restrictions, relink};
use crate::word::NO_SLACK;
use crate::{Machine, Result, Word, expect};
use smallvec::SmallVec;
use tllp_abi::global;
use tllp_abi::resource::{entry, irregular, kind};
use tllp_syntax::Atom;

/// The entries older than `start` that have been logged since the log was `since`, latest first.
#[inline(always)]
fn logged(m: &Machine, start: Word, since: Word) -> impl Iterator<Item = Entry> + use<> {
    let mut log = m.global(global::LOG).get();
    let all = std::iter::from_fn(move || {
        let (entry, rest) = log.as_cons().filter(|_| log != since)?;
        log = rest;
        Some(Entry(entry.addr()))
    });
    all.filter(move |entry| entry.0 < start.addr())
}

/// Comes between the sides, when the logger is the outer one again. Gives what [`agree`] needs.
pub(crate) fn offer(m: &mut Machine, start: Word, since: Word, left_slack: Word) -> Result<Word> {
    let side = m.global(global::RESTRICTION).get();
    let (mut consumed, mut words) = (SmallVec::<[Entry; 8]>::new(), 0);
    for entry in logged(m, start, since) {
        consumed.push(entry);
        words += 4 * entry.get(0).header_size();
    }
    m.ensure_room(words)?;
    set_global(m, global::LOG, since);
    let offered = if left_slack == NO_SLACK {
        offer_only(m, start, consumed)
    } else {
        // A slack that is not later than now absorbs all that can still be used.
        let restricted = (left_slack.int_value() > now(m)).then(|| restrict(m, left_slack));
        give_back(m, start, &consumed, restricted)
    };
    Ok(m.cons(side, offered))
}

#[inline(always)]
fn offer_only(m: &mut Machine, start: Word, mut consumed: SmallVec<[Entry; 8]>) -> Word {
    let keeps_place = |m: &Machine, entry: Entry| resource_set(m, entry.pred()).may_have_unlimited();
    let (mut floor, mut offered) = (start, Word::NIL);
    if consumed.iter().any(|entry| keeps_place(m, *entry)) {
        // Siblings go back together, and compiled code looks for an offered entry only among unlimited ones.
        let follows = |entry: &&Entry| !keeps_place(m, **entry) && entry.group().any(|member| keeps_place(m, member));
        while let Some(entry) = consumed.iter().find(follows) {
            resource_set(m, entry.pred()).mark_irregular(irregular::UNEXPECTED);
        }
        let kept: SmallVec<[Entry; 8]> = consumed.iter().copied().filter(|entry| keeps_place(m, *entry)).collect();
        consumed.retain(|entry| !keeps_place(m, *entry));
        floor = m.cons(kept.iter().min().map_or(start, |oldest| oldest.word()), Word::NIL);
        offered = give_back(m, start, &kept, Some(floor));
    }
    set_global(m, global::FLOOR, floor);
    if consumed.is_empty() { offered } else { add_copies(m, &mut consumed, offered) }
}

/// Puts the copies before `offered`.
#[inline(always)]
fn add_copies(m: &mut Machine, consumed: &mut [Entry], offered: Word) -> Word {
    let (logger, mut log) = (m.global(global::LOGGER).get().addr(), m.global(global::LOG).get());
    for entry in consumed.iter().rev().filter(|entry| entry.0 < logger) {
        log = m.cons(entry.word(), log);
    }
    set_global(m, global::LOG, log);
    if consumed.len() > 1 {
        consumed.sort_unstable();
    }
    let (mut copies, mut last) = (offered, None::<(Entry, Entry)>);
    for &old in consumed.iter() {
        // Siblings were added one after the other.
        let is_sibling = |(previous, _): &(Entry, Entry)| {
            old.has_flag(kind::HAS_SIBLINGS) && old.group().any(|member| member == *previous)
        };
        let (closure, sibling) = (old.get(entry::CLOSURE), last.filter(is_sibling).map(|(_, copy)| copy));
        let copy = add_resource(
            m,
            NewEntry { pred: old.pred(), class: old.class(), tick: old.tick(), args: old.args(), closure, sibling },
        );
        (copies, last) = (m.cons(copy.word(), copies), Some((old, copy)));
    }
    copies
}

/// Hides the older entries that the slack does not absorb, and gives the cell from which on it does not.
fn restrict(m: &mut Machine, slack: Word) -> Word {
    const { assert!(restriction::PARENT == 1 && restriction::SLACK == 2) };
    let side = m.compound(Atom::RESOURCE_ENTRY, &[m.global(global::RESTRICTION).get(), slack]);
    set_global(m, global::RESTRICTION, side);
    side
}

/// `side` is what would otherwise hide the entries.
fn give_back(m: &mut Machine, start: Word, consumed: &[Entry], side: Option<Word>) -> Word {
    let mut offered = Word::NIL;
    for entry in consumed {
        relink(m, *entry, start.addr());
        if let Some(side) = side {
            m.assign_cell(entry.0 + entry::OFFERED, side);
        }
        offered = m.cons(entry.word(), offered);
    }
    offered
}

/// False if the right side has left something that it was offered, and cannot absorb it.
pub(crate) fn agree(m: &mut Machine, offer: Word) -> bool {
    let (side, offered) = offer.as_cons().unwrap_or_default();
    for entry in expect::items(offered).filter_map(Entry::of) {
        if entry.is_linked() {
            if !entry.is_absorbed_by(current_slack(m)) {
                return false;
            }
            consume(m, entry);
        }
    }
    set_global(m, global::RESTRICTION, side);
    true
}

/// Ends a right side that could consume nothing. False unless it absorbs all that the left side consumed.
pub(crate) fn absorb(m: &mut Machine, start: Word, since: Word) -> bool {
    let slack = current_slack(m);
    let absorbs = slack.int_value() <= now(m) || logged(m, start, since).all(|entry| entry.is_absorbed_by(slack));
    if m.global(global::LOGGER).get() == Word::ZERO {
        set_global(m, global::LOG, Word::ZERO);
    }
    absorbs
}

// The interpreter's steps keep in a term what compiled code keeps in registers.

pub(crate) fn begin_bang(m: &mut Machine) -> Word {
    expect_restrictions(m);
    let saved = [global::FLOOR, global::SLACK].map(|which| m.global(which).get());
    let frame = m.compound(Atom::RESOURCE_ENTRY, &saved);
    set_global(m, global::FLOOR, frame);
    frame
}

pub(crate) fn end_bang(m: &mut Machine, frame: Word) {
    for (which, field) in [global::FLOOR, global::SLACK].into_iter().zip(1..) {
        set_global(m, which, (frame.addr() + field).get());
    }
}

/// The fields of the interpreter's `&`, in words from its header.
const FLOOR: usize = 1;
const LOGGER: usize = 2;
const LOG: usize = 3;
const SLACK_BEFORE: usize = 4;
const LEFT_SLACK: usize = 5;
/// Or 0 if the right side can consume nothing.
const OFFER: usize = 6;

pub(crate) fn begin_with(m: &mut Machine) -> Word {
    expect_restrictions(m);
    let [floor, logger, log] = [global::FLOOR, global::LOGGER, global::LOG].map(|which| m.global(which).get());
    let slack = begin_scope(m);
    let frame = m.compound(Atom::RESOURCE_ENTRY, &[floor, logger, log, slack, Word::ZERO, Word::ZERO]);
    set_global(m, global::LOGGER, frame);
    frame
}

pub(crate) fn middle_with(m: &mut Machine, frame: Word, right_may_consume: bool) -> Result<()> {
    let (fields, left_slack) = (frame.addr(), begin_scope(m));
    set_global(m, global::LOGGER, (fields + LOGGER).get());
    m.assign_cell(fields + LEFT_SLACK, left_slack);
    if right_may_consume {
        let offered = offer(m, frame, (fields + LOG).get(), left_slack)?;
        m.assign_cell(fields + OFFER, offered);
    }
    Ok(())
}

pub(crate) fn end_with(m: &mut Machine, frame: Word) -> bool {
    let field = |field| (frame.addr() + field).get();
    let agrees = if field(OFFER) == Word::ZERO { absorb(m, frame, field(LOG)) } else { agree(m, field(OFFER)) };
    set_global(m, global::FLOOR, field(FLOOR));
    raise_slack(m, field(LEFT_SLACK));
    end_scope(m, field(SLACK_BEFORE));
    agrees
}

//! `!G` and `G1 & G2`, which restrict the bounded resources that are older than they are.
//!
//! Each has a frame on the heap. The left side of `&` logs what it consumes, and the right side gets those entries
//! back, so `&` costs what its sides consume and not what is in scope.

use super::index::{is_linked, relink, unlink};
use super::{Entry, begin_scope, current_slack, earlier, give_up_probes, set_slack};
use crate::memory::Addr;
use crate::word::NO_SLACK;
use crate::{Machine, Word, expect};
use tllp_abi::resource::entry;
use tllp_abi::{Class, global};
use tllp_syntax::Atom;

/// A frame's fields, in words from its header.
const PARENT: usize = 1;
const SLACK_BEFORE: usize = 2;
/// Older entries are visible if this slack absorbs them; all are if it is [`ALL_VISIBLE`].
const OFFER: usize = 3;
/// The entries that the left side consumed, latest first.
const LOG: usize = 4;
const OUTER_LOGGER: usize = 5;
const REHASHES: usize = 6;

const ALL_VISIBLE: Word = Word::NIL;

fn field(frame: Word, field: usize) -> Addr {
    frame.addr() + field
}

fn push_frame(m: &mut Machine, offer: Word) -> Word {
    // Code that was compiled with neither connective in sight does not look for a frame.
    if !std::mem::replace(&mut m.program.assumptions.restricts, true) {
        give_up_probes(m);
    }
    let (restriction, logger) = (m.global(global::RESTRICTION), m.global(global::LOGGER));
    let fields = [restriction.get(), begin_scope(m), offer, Word::NIL, logger.get(), Word::int(m.program.rehashes)];
    let frame = m.compound(Atom::RESOURCE_ENTRY, &fields);
    m.assign_cell(restriction, frame);
    frame
}

pub(crate) fn begin_bang(m: &mut Machine) -> Word {
    push_frame(m, NO_SLACK)
}

pub(crate) fn end_bang(m: &mut Machine, frame: Word) {
    m.assign_cell(m.global(global::RESTRICTION), field(frame, PARENT).get());
    set_slack(m, field(frame, SLACK_BEFORE).get());
}

pub(crate) fn begin_with(m: &mut Machine) -> Word {
    let frame = push_frame(m, ALL_VISIBLE);
    m.assign_cell(m.global(global::LOGGER), frame);
    frame
}

pub(crate) fn middle_with(m: &mut Machine, frame: Word) {
    let left_slack = begin_scope(m);
    m.assign_cell(field(frame, OFFER), left_slack);
    m.assign_cell(m.global(global::LOGGER), field(frame, OUTER_LOGGER).get());
    let same_tables = field(frame, REHASHES).get() == Word::int(m.program.rehashes);
    for entry in expect::items(field(frame, LOG).get()).filter_map(Entry::of) {
        relink(m, entry, if same_tables { frame.addr() } else { Addr::NULL });
        m.assign_cell(entry.0 + entry::OFFERED, frame);
    }
}

/// False if the right side left something that the left side consumed, and cannot absorb it.
pub(crate) fn end_with(m: &mut Machine, frame: Word) -> bool {
    let (left_slack, right_slack) = (field(frame, OFFER).get(), current_slack(m));
    for entry in expect::items(field(frame, LOG).get()).filter_map(Entry::of) {
        if is_linked(m, entry) {
            if !entry.is_absorbed_by(right_slack) {
                return false;
            }
            consume(m, entry);
        }
    }
    m.assign_cell(m.global(global::RESTRICTION), field(frame, PARENT).get());
    let later = Word::int(left_slack.int_value().max(right_slack.int_value()));
    set_slack(m, earlier(field(frame, SLACK_BEFORE).get(), later));
    true
}

#[inline(always)]
pub(super) fn consume(m: &mut Machine, entry: Entry) {
    unlink(m, entry);
    let logger = m.global(global::LOGGER).get();
    if logger.addr() > entry.0 {
        let log = m.cons(entry.word(), field(logger, LOG).get());
        m.assign_cell(field(logger, LOG), log);
    }
}

#[inline(always)]
pub(super) fn is_visible(m: &Machine, entry: Entry) -> bool {
    let mut frame = m.global(global::RESTRICTION).get();
    while frame.addr() > entry.0 && entry.class() != Class::Always && entry.get(entry::OFFERED) != frame {
        let offer = field(frame, OFFER).get();
        if offer != ALL_VISIBLE && !entry.is_absorbed_by(offer) {
            return false;
        }
        frame = field(frame, PARENT).get();
    }
    true
}

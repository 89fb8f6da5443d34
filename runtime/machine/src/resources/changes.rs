//! Telling searches and tabled calls of the entries that are added and consumed.

use super::entry::Entry;
use crate::{Machine, PredId, Word};
use tllp_abi::{Class, global};

/// What the guard holds until it is broken. After that it has the predicate's number.
const UNBROKEN: Word = Word::int(-1);

#[inline(always)]
pub(super) fn note_change(m: &mut Machine, entry: Entry) {
    if m.global(global::CHANGES).read() | m.global(global::GUARD).read() == 0 {
        return;
    }
    if is_searching(m) {
        let changes = m.cons(entry.word(), m.global(global::CHANGES).get());
        m.assign_cell(m.global(global::CHANGES), changes);
    }
    check_guard(m, entry);
}

/// Whether a search is running a goal in one of its states.
#[inline(always)]
pub fn is_searching(m: &Machine) -> bool {
    m.global(global::CHANGES).get() != Word::ZERO
}

/// Whether all the code that runs logs its changes for a search.
#[inline(always)]
pub(crate) fn are_changes_logged(m: &Machine) -> bool {
    m.program.assumptions.searches || m.control.stubs.enter == 0
}

/// False if it is up already.
pub(crate) fn raise_guard(m: &mut Machine) -> bool {
    let is_down = m.global(global::GUARD).get() == Word::ZERO;
    if is_down {
        m.global(global::GUARD).set(UNBROKEN);
    }
    is_down
}

pub(crate) fn lower_guard(m: &mut Machine) {
    m.global(global::GUARD).set(Word::ZERO);
}

#[inline(always)]
pub(crate) fn check_guard(m: &mut Machine, entry: Entry) {
    if m.global(global::GUARD).get() == UNBROKEN && entry.class() != Class::Always {
        m.global(global::GUARD).set(Word::int(entry.pred().0 as i64 + 1));
    }
}

/// The predicate whose bounded resource has been added or consumed while the guard was up.
#[inline(always)]
pub(crate) fn guard_breaker(m: &Machine) -> Option<PredId> {
    let guard = m.global(global::GUARD).get().int_value();
    (guard > 0).then_some(PredId(guard.wrapping_sub(1) as usize))
}

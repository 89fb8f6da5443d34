//! Telling searches and tabled calls of the entries that are added and consumed.

use super::entry::Entry;
use crate::{Machine, Word};
use tllp_abi::{Class, global};

/// One more listener, or one less.
pub(crate) fn add_listeners(m: &mut Machine, count: i64) {
    let listeners = m.global(global::LISTENERS);
    listeners.set(Word::int(listeners.get().int_value() + count));
}

/// Whether the code that runs calls [`note_change`] for every change.
pub(crate) fn are_changes_noted(m: &Machine) -> bool {
    m.program.assumptions.listened_to || m.control.stubs.enter == 0
}

/// Whether a search is running a goal in one of its states.
pub fn is_searching(m: &Machine) -> bool {
    m.global(global::CHANGES).get() != Word::ZERO
}

#[inline(always)]
pub(crate) fn note_change(m: &mut Machine, entry: Entry) {
    if m.global(global::LISTENERS).get() == Word::ZERO {
        return;
    }
    if is_searching(m) {
        let changes = m.cons(entry.word(), m.global(global::CHANGES).get());
        m.assign_cell(m.global(global::CHANGES), changes);
    }
    if let Some(first @ None) = &mut m.program.forbidden_change
        && entry.class() != Class::Always
    {
        *first = Some(entry.pred());
    }
}

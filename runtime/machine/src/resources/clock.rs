//! The clock and the slack.

use crate::word::NO_SLACK;
use crate::{Error, Machine, Result, View, Word};
use tllp_abi::{LAST_TICK, global};
use tllp_syntax::Atom;

/// The tick that the clock shows.
#[inline(always)]
pub fn now(m: &Machine) -> i64 {
    clock_word(m).int_value()
}

/// The earliest tick at which `erase` has run in the innermost scope.
pub fn erased_from(m: &Machine) -> Option<i64> {
    Some(current_slack(m)).filter(|slack| *slack != NO_SLACK).map(Word::int_value)
}

#[inline(always)]
pub(super) fn clock_word(m: &Machine) -> Word {
    m.global(global::CLOCK).get()
}

#[inline(always)]
pub(crate) fn advance_clock(m: &mut Machine, ticks: i64) {
    m.assign_cell(m.global(global::CLOCK), Word::int(now(m) + ticks));
}

/// A number as a delay that starts at the tick `from`.
pub(crate) fn checked_delay(m: &mut Machine, from: i64, number: Word) -> Result<i64> {
    let error = match number.view() {
        View::Int(ticks) if (0..=LAST_TICK - from).contains(&ticks) => return Ok(ticks),
        View::Int(_) | View::Big if number.as_big().is_some_and(|ticks| ticks.sign() == dashu_int::Sign::Negative) => {
            Error::domain("not_less_than_zero", number)
        }
        View::Int(_) | View::Big => Error::representation("max_tick"),
        _ => Error::expected("integer", number),
    };
    Err(error.raised_by(m, (Atom::DELAY, 2)))
}

#[inline(always)]
pub(super) fn earlier(a: Word, b: Word) -> Word {
    Word::int(a.int_value().min(b.int_value()))
}

#[inline(always)]
pub(super) fn current_slack(m: &Machine) -> Word {
    m.global(global::SLACK).get()
}

/// Leaves the trail alone if the global has that value already.
#[inline(always)]
pub(crate) fn set_global(m: &mut Machine, which: usize, value: Word) {
    if value != m.global(which).get() {
        m.assign_cell(m.global(which), value);
    }
}

#[inline(always)]
pub(crate) fn erase(m: &mut Machine) {
    end_scope(m, clock_word(m));
}

/// Gives the slack so far, which [`end_scope`] takes back.
#[inline(always)]
pub(crate) fn begin_scope(m: &mut Machine) -> Word {
    let before = current_slack(m);
    set_global(m, global::SLACK, NO_SLACK);
    before
}

#[inline(always)]
pub(crate) fn end_scope(m: &mut Machine, before: Word) {
    set_global(m, global::SLACK, earlier(before, current_slack(m)));
}

/// The slack of `&` is the later of its sides'.
#[inline(always)]
pub(crate) fn raise_slack(m: &mut Machine, left: Word) {
    set_global(m, global::SLACK, Word::int(left.int_value().max(current_slack(m).int_value())));
}

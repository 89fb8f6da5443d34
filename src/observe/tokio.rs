//! Watching Tokio code. Its compiler marks the goals that the user wrote, and all the others in that code stay hidden.

use super::hooks::hook;
use super::{Observer, clock, number};
use crate::terms::brief;
use tllp_frontend::Term;
use tllp_frontend::core::{Goal, PredKey};
use tllp_frontend::tokio::{is_generated, with_operators};
use tllp_runtime::{Machine, Word};

/// The hook that a call stands for, if it is a mark.
pub fn marked(pred: PredKey, args: &[Term], place: impl FnOnce() -> Term) -> Option<Goal> {
    Some(match (pred.name.name(), args) {
        _ if !is_generated(pred) => return None,
        ("begin_goal", [shown, frame]) => hook("enter", [place(), shown.clone(), Term::Int(0), frame.clone()]),
        ("end_goal", [frame]) => hook("leave", [frame.clone()]),
        ("set_clock", [before, tick]) => hook("set_tokio_clock", [before.clone(), tick.clone()]),
        _ => return None,
    })
}

impl Observer {
    /// Outside Tokio the tick is -1.
    pub(super) fn set_tokio_clock(&self, m: &mut Machine, before: Word, tick: Word) -> bool {
        let earlier = number(self.cells.tokio_ticks) - 1;
        m.assign(self.cells.tokio_ticks, Word::int(tick.int_value() + 1));
        m.unify(before, Word::int(earlier))
    }

    pub(super) fn tokio_tick(&self) -> Option<i64> {
        Some(number(self.cells.tokio_ticks) - 1).filter(|tick| *tick >= 0)
    }

    /// Within a Tokio goal, TLLP's clock is shown only once it has moved.
    pub(super) fn time(&self, m: &Machine) -> String {
        match (self.tokio_tick(), clock(m)) {
            (None, tick) | (Some(tick), 0) => format!("tick {tick}"),
            (Some(tick), timed) => format!("tick {tick}, TLLP tick {timed}"),
        }
    }

    /// The goal, written with the operators of the language that is running.
    pub(super) fn spell(&self, m: &mut Machine, goal: Word) -> String {
        if self.tokio_tick().is_none() {
            return brief(m, goal);
        }
        let temporal = with_operators(m.operators.clone());
        let own = std::mem::replace(&mut m.operators, temporal);
        let text = brief(m, goal);
        m.operators = own;
        text
    }
}

//! Finds where most of a design starts after a prologue, such as a reset. It then gets a layout in which it is always
//! there, so that its signals are known to have values.

use super::agenda::{Case, Entry, Presence, Task, presence};
use crate::tokio::tree::Goal;
use std::slice;

pub fn lasts(task: &Task) -> bool {
    task.piece.is_none() && matches!(task.goal, Goal::Repeat(..))
}

/// The most signals that the lasting tasks may have.
fn weight(entries: &[Entry]) -> usize {
    let own = |entry: &Entry| match entry {
        Entry::Task(task) => usize::from(lasts(task)) * task.frame.len(),
        Entry::Choice(_, cases) => cases.iter().map(|case| weight(&case.entries)).max().unwrap_or(0),
    };
    entries.iter().map(own).sum()
}

/// The position of the choice in which it may start.
pub fn find(queue: &[Entry]) -> Option<usize> {
    let whole = weight(queue);
    queue.iter().position(|entry| matches!(entry, Entry::Choice(..)) && 2 * weight(slice::from_ref(entry)) > whole)
}

/// The entry without the cases that are ruled out by knowing whether it has a lasting task.
pub fn given<'a>(entry: &Entry<'a>, has_one: bool) -> Entry<'a> {
    let Entry::Choice(selector, cases) = entry else { return entry.clone() };
    let may_have_one = |entry: &Entry| !matches!(presence(slice::from_ref(entry), &lasts), Presence::Never);
    let narrowed = |case: &Case<'a>| {
        let is_decisive = match (presence(&case.entries, &lasts), has_one) {
            (Presence::Never, true) | (Presence::Always, false) => return None,
            (Presence::When(_), true) => case.entries.iter().filter(|entry| may_have_one(entry)).count() == 1,
            (found, _) => matches!(found, Presence::When(_)),
        };
        let own = |entry| if is_decisive && may_have_one(entry) { given(entry, has_one) } else { entry.clone() };
        Some(Case { changes: case.changes.clone(), entries: case.entries.iter().map(own).collect(), ..*case })
    };
    Entry::Choice(selector.clone(), cases.iter().filter_map(narrowed).collect())
}

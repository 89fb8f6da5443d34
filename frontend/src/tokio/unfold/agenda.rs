//! The queues, which exist only at compile time.

use super::facts::Changes;
use super::temporal::Frame;
use crate::located::Located;
use crate::tokio::clauses::{all, construct, goal};
use crate::tokio::tree::Goal;
use crate::{Atom, Span, Term};
use std::rc::Rc;

/// By [`Queue`](crate::tokio::tree::Queue).
pub type Agenda<'a> = [Vec<Entry<'a>>; 3];

#[derive(Clone)]
pub enum Entry<'a> {
    Task(Rc<Task<'a>>),
    /// What is queued depends on the number that this variable has been given. The cases leave none out.
    Choice(Term, Rc<[Case<'a>]>),
}

pub struct Case<'a> {
    pub number: i64,
    /// What is known in this case.
    pub changes: Changes,
    pub entries: Vec<Entry<'a>>,
}

pub struct Task<'a> {
    pub goal: &'a Goal,
    /// That of the goal's clause.
    pub span: Span,
    pub frame: Frame,
    /// The first piece of a chop, which the goal follows: its end, and its next queue.
    pub piece: Option<(Term, Vec<Entry<'a>>)>,
    /// It only waits for a test, so it does for any other that waits for the same.
    pub is_waiter: bool,
}

pub enum Presence {
    Never,
    When(Located),
    Always,
}

/// Every task that may be among the entries.
pub fn tasks<'e, 'a>(entries: &'e [Entry<'a>]) -> Vec<&'e Rc<Task<'a>>> {
    let own = |entry: &'e Entry<'a>| match entry {
        Entry::Task(task) => vec![task],
        Entry::Choice(_, cases) => cases.iter().flat_map(|case| tasks(&case.entries)).collect(),
    };
    entries.iter().flat_map(own).collect()
}

/// When some such task is among them.
pub fn presence(entries: &[Entry], is_wanted: &impl Fn(&Task) -> bool) -> Presence {
    let mut conditions = Vec::new();
    for entry in entries {
        let (selector, cases) = match entry {
            Entry::Task(task) if is_wanted(task) => return Presence::Always,
            Entry::Task(_) => continue,
            Entry::Choice(selector, cases) => (selector, cases),
        };
        let found: Vec<_> = cases.iter().map(|case| presence(&case.entries, is_wanted)).collect();
        if found.iter().all(|own| matches!(own, Presence::Always)) {
            return Presence::Always;
        }
        for (case, own) in cases.iter().zip(found) {
            let is_case = goal("==", [selector.clone(), Term::Int(case.number)]);
            match own {
                Presence::Never => {}
                Presence::When(condition) => conditions.push(all(vec![is_case, condition])),
                Presence::Always => conditions.push(is_case),
            }
        }
    }
    let any = conditions.into_iter().rev().reduce(|rest, first| construct(Atom::SEMICOLON, [first, rest]));
    any.map_or(Presence::Never, Presence::When)
}

//! What holds on every path to a point of the generated clause.

use super::temporal::{SignalId, Temporal};
use crate::{Atom, Term, Var};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Key {
    /// A variable of which nothing is recorded is *fresh*: unbound, and in no term.
    Var(Var),
    Signal(SignalId),
    Global(Atom),
    /// An interval at this tick, by its variable `GoesOn`.
    Interval(Var),
}

#[derive(Clone, PartialEq)]
pub enum Fact {
    /// The variable may have a value, or the global has one that is not at hand.
    Unknown,
    Bound,
    /// For a variable, a constant or another variable.
    Is(Term),
    /// The signal is this term from now on. It had so many cells, which have been equated with the term's values.
    Linked(usize, Temporal),
    /// It has been linked in some way that only the run will show, so nothing but these first cells can be used.
    Lost(usize),
    Ending(Ending),
}

#[derive(Clone, PartialEq)]
pub struct Ending {
    /// Whether it has been decided, one way or the other, if the interval ends at this tick.
    pub is_settled: bool,
    pub has_ended: bool,
    /// Values that variables have if something has ended it. `None` if nothing can have.
    pub if_ended: Option<Rc<[(Var, Term)]>>,
}

impl Ending {
    pub const NEW: Ending = Ending { is_settled: false, has_ended: false, if_ended: None };
    pub const GOES_ON: Ending = Ending { is_settled: true, ..Ending::NEW };

    pub fn unknown(is_settled: bool) -> Ending {
        Ending { is_settled, has_ended: false, if_ended: Some(Rc::default()) }
    }
}

pub type Changes = Rc<[(Key, Fact)]>;

#[derive(Default)]
pub struct Facts {
    facts: FxHashMap<Key, Fact>,
    trail: Vec<(Key, Option<Fact>)>,
}

impl Facts {
    pub fn get(&self, key: Key) -> Option<&Fact> {
        self.facts.get(&key)
    }

    pub fn set(&mut self, key: Key, fact: Fact) {
        self.trail.push((key, self.facts.insert(key, fact)));
    }

    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    /// Goes back to a mark, and gives what had changed since. No variable is told by another in that.
    pub fn undo(&mut self, mark: usize) -> Changes {
        let mut seen = FxHashSet::default();
        let keys = self.trail[mark..].iter().map(|(key, _)| *key).filter(|key| seen.insert(*key));
        let fact = |key| match key {
            Key::Var(var) => self.status(&Term::Var(var)),
            _ => self.facts[&key].clone(),
        };
        let changes = keys.map(|key| (key, fact(key))).collect();
        for (key, old) in self.trail.drain(mark..).rev() {
            match old {
                Some(old) => self.facts.insert(key, old),
                None => self.facts.remove(&key),
            };
        }
        changes
    }

    /// For code that runs only if the branch which made these changes has run.
    pub fn recall(&mut self, changes: &[(Key, Fact)]) {
        for (key, fact) in changes {
            let tells_more = match (key, self.get(*key), fact) {
                (Key::Var(_), Some(Fact::Is(_)), _) => false,
                (Key::Var(_), _, Fact::Is(_)) | (Key::Var(_), Some(Fact::Unknown), Fact::Bound) => true,
                (Key::Signal(_), Some(Fact::Lost(_)), Fact::Linked(..)) => true,
                _ => false,
            };
            if tells_more {
                self.set(*key, fact.clone());
            }
        }
    }

    /// The term with what is known of its variables put in.
    pub fn resolve(&self, term: &Term) -> Term {
        term.substitute(&mut |var| match self.get(Key::Var(var)) {
            Some(Fact::Is(value)) => self.resolve(value),
            _ => Term::Var(var),
        })
    }

    /// `Is` for a ground term, and otherwise `Bound` or `Unknown`.
    pub fn status(&self, term: &Term) -> Fact {
        match self.resolve(term) {
            Term::Var(var) => self.get(Key::Var(var)).cloned().unwrap_or(Fact::Unknown),
            ground if ground.is_ground() => Fact::Is(ground),
            _ => Fact::Bound,
        }
    }

    pub fn is_bound(&self, term: &Term) -> bool {
        self.status(term) != Fact::Unknown
    }

    pub fn is_fresh(&self, term: &Term) -> bool {
        matches!(term, Term::Var(var) if self.get(Key::Var(*var)).is_none())
    }

    /// The term is handed to code that may bind its variables.
    pub fn mention(&mut self, term: &Term) {
        for var in term.variables() {
            if self.get(Key::Var(var)).is_none() {
                self.set(Key::Var(var), Fact::Unknown);
            }
        }
    }

    pub fn note_bound(&mut self, term: &Term) {
        if let Term::Var(var) = self.resolve(term) {
            self.set(Key::Var(var), Fact::Bound);
        }
    }
}

/// What holds of a value if one of these statuses does.
pub fn either(one: &Fact, other: &Fact) -> Fact {
    match (one, other) {
        _ if one == other => one.clone(),
        (Fact::Unknown, _) | (_, Fact::Unknown) => Fact::Unknown,
        _ => Fact::Bound,
    }
}

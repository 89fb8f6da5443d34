//! A program that has started, and what its host holds of it.
//!
//! The words that are held for the host are given up whenever a query is stepped or closed.

use super::fault::{Fault, Outcome, Status};
use super::goals::{Goals, Variables};
use super::handles::{Handle, Handles};
use std::any::Any;
use std::ops::{Deref, DerefMut};
use std::rc::Rc;
use tllp_builtins::io;
use tllp_builtins::run::{MEMORY_LIMITS, Settings};
use tllp_machine::native::Compiled;
use tllp_machine::os::space::has_space_for;
use tllp_machine::{Driver, Global, Lent, Query};
use tllp_syntax::PredKey;

/// A callback has a session of its own, on the machine that calls it.
pub(super) enum Hold {
    Own(Driver),
    Lent(Lent),
}

impl Deref for Hold {
    type Target = Driver;

    #[inline(always)]
    fn deref(&self) -> &Driver {
        match self {
            Hold::Own(driver) => driver,
            Hold::Lent(lent) => lent,
        }
    }
}

impl DerefMut for Hold {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Driver {
        match self {
            Hold::Own(driver) => driver,
            Hold::Lent(lent) => lent,
        }
    }
}

/// An open query.
pub(super) struct Frame {
    pub id: Handle,
    /// A query that never runs. Discarding it takes back the goal, its bindings and its use of the heap.
    pub scope: Query,
    /// It is there from the first step on.
    pub search: Option<Query>,
    pub has_ended: bool,
    pub variables: Option<Rc<Variables>>,
    /// Holds `[Goal|Values]` where the collector sees it. `Values` has an argument for each name.
    pub cell: Global,
    /// Whatever the host keeps with it.
    pub note: Option<Rc<dyn Any>>,
}

pub struct Session {
    pub(super) m: Hold,
    /// Oldest first.
    pub(super) frames: Vec<Frame>,
    pub(super) handles: Handles,
    pub(super) goals: Goals,
}

impl Session {
    pub(super) fn on(m: Hold) -> Session {
        Session { m, frames: Vec::new(), handles: Handles::default(), goals: Goals::default() }
    }

    pub(super) fn start(compiled: Compiled, memory_limit: usize) -> Outcome<Session> {
        let settings = match memory_limit {
            0 => Settings::from_environment(vec!["tllp".into()]).map_err(Fault::misuse)?,
            _ if MEMORY_LIMITS.contains(&memory_limit) => Settings::with_limit(memory_limit, vec!["tllp".into()]),
            _ => return Err(Fault::misuse(format!("the memory limit is {memory_limit} bytes, not from 1M to 4T"))),
        };
        // Where address space is capped, this is the time to find out: a failure of `malloc` could not be reported.
        let m = compiled.start(|needs| {
            let has_space = has_space_for(needs.space(settings.memory_limit));
            has_space.then(|| settings.start_as_set(needs)).flatten().ok_or_else(|| {
                Fault::new(Status::NoMemory, "cannot reserve address space; give the engine a smaller limit")
            })
        })?;
        Ok(Session::on(Hold::Own(m)))
    }

    pub fn machine(&mut self) -> &mut Driver {
        &mut self.m
    }

    /// Whether it is a callback's.
    pub(super) fn is_lent(&self) -> bool {
        matches!(self.m, Hold::Lent(_))
    }

    /// Whether the machine has no query at all.
    pub fn is_at_rest(&self) -> bool {
        self.frames.is_empty() && !self.is_lent()
    }

    pub fn run_directives(&mut self, directives: &[(PredKey, String)]) -> Outcome<()> {
        let started = directives.iter().try_for_each(|(goal, description)| self.run_directive(*goal, description));
        started.and(self.flush())
    }

    fn run_directive(&mut self, goal: PredKey, description: &str) -> Outcome<()> {
        let outcome = match self.m.dialect().is_swi() {
            true => tllp_builtins::run::run_leniently(&mut self.m, goal, description)
                .map(|()| true)
                .map_err(tllp_machine::Error::halt),
            false => self.m.solve(goal),
        };
        match outcome {
            Ok(true) => Ok(()),
            Ok(false) => Err(Fault::new(Status::Failed, format!("{description} failed"))),
            Err(error) => Err(Fault::of(&mut self.m, error).within(description)),
        }
    }

    /// Readies the streams for the host's turn.
    pub(super) fn flush(&mut self) -> Outcome<()> {
        io::give_back_input(&mut self.m);
        io::flush_all(&mut self.m)
            .map_err(|error| Fault::of(&mut self.m, tllp_builtins::io::system_error(error.to_string())))
    }

    /// Terms that the host has made may be what fills the heap, and no query could be opened to collect them.
    pub(super) fn recovered(&mut self, fault: Fault) -> Fault {
        if fault.status == Status::NoMemory {
            self.handles.expire();
            self.m.collect_garbage();
        }
        fault
    }
}

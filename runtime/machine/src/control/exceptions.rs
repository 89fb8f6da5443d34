//! Exceptions, and the cuts that run clean-up handlers.
//!
//! A throw makes the catcher's choice point the newest and then fails. The alternative finds the pending ball, which stays
//! a record until a catcher may match it.

use crate::encoding::Record;
use crate::memory::Addr;
use crate::state::bookkeeping::Pending;
use crate::state::builtin::Step;
use crate::state::{Next, Resume};
use crate::{Error, Machine, Result, Word, bags};
use tllp_abi::{choice, global};
use tllp_syntax::Atom;

/// A handler's choice point saves its goal and the level of the handler before it.
static CLEAN_UP: Resume = Resume(Step::Raw(|m| {
    m.cleanup_level = m.x(1).get().as_raw();
    m.clean_up(m.x(0).get()).map(|()| Next::Fail)
}));

impl Machine {
    /// The caller backtracks next.
    #[cold]
    pub(crate) fn throw(&mut self, error: Error, raiser: Option<(Atom, usize)>) {
        // A list that could not be read ends in something that many built-ins refuse.
        let is_new = !error.is_pending() && error.halt_status().is_none();
        let error = is_new.then(|| self.take_late_error()).flatten().unwrap_or(error);
        let origin = self.origin_of(&error);
        if let Some(passed) = self.control.pending.take_if(|_| error.is_pending()) {
            self.unwind(passed);
            return self.begin_blame(origin);
        }
        let pending = match error.into_ball(self, raiser) {
            Ok(ball) => Record::new(self, ball).map_or(Pending::OutOfMemory, Pending::Ball),
            Err(status) => Pending::Halt(status),
        };
        self.unwind(pending);
        self.begin_blame(origin);
    }

    /// Unifies the pending ball with the catcher, or else sends it on to the next one.
    pub(crate) fn catch_ball(&mut self, catcher: Word) -> Result<()> {
        let ball = match self.control.pending.take() {
            Some(Pending::Ball(record)) if !record.may_unify(catcher) => Err(record),
            Some(Pending::Ball(record)) => match record.restore(self) {
                Ok(ball) => self.unify(catcher, ball).then_some(()).ok_or(record),
                Err(_) => return self.catch_error(catcher, Error::memory()),
            },
            Some(Pending::Halt(status)) => return Err(Error::halt(status)),
            Some(Pending::OutOfMemory) | None => return self.catch_error(catcher, Error::memory()),
        };
        ball.map_err(|passed| {
            self.control.pending = Some(Pending::Ball(passed));
            Error::pending()
        })
    }

    fn catch_error(&mut self, catcher: Word, error: Error) -> Result<()> {
        let ball = error.into_ball(self, None).map_err(Error::halt)?;
        self.unify(catcher, ball).then_some(()).ok_or_else(|| {
            self.control.pending = Some(Pending::OutOfMemory);
            Error::pending()
        })
    }

    /// Makes the catcher's choice point the newest.
    pub(super) fn unwind(&mut self, pending: Pending) {
        let level = match pending {
            Pending::Halt(_) => self.control.query_level,
            _ => self.global(global::CATCHER).get().as_raw(),
        };
        while self.cleanup_level > level {
            self.abandon_until(self.cleanup_level);
            self.b = self.cleanup_level;
            self.restore_choice();
            let goal = self.pop_handler();
            let is_final = matches!(pending, Pending::Halt(status) if status != crate::os::interrupt::INTERRUPTED);
            if !is_final || goal == Word::ZERO {
                // The exception that is under way wins over one from the handler.
                _ = self.clean_up(goal);
            }
        }
        self.abandon_until(level);
        self.discard_choices(level);
        self.control.pending = Some(pending);
        // Much may have been freed, so the limits are worked out afresh.
        self.heap_limit = Addr::NULL;
    }

    fn abandon_until(&mut self, level: Addr) {
        bags::discard_bags(self, level);
        if let Some(abandon) = self.control.abandon_tables {
            abandon(self, level);
        }
    }

    fn clean_up(&mut self, goal: Word) -> Result<()> {
        match self.control.end_search.filter(|_| goal == Word::ZERO) {
            Some(end) => end(self),
            None => _ = self.solve_once(goal)?,
        }
        Ok(())
    }

    /// The exception that has brought control to this alternative, with its ball on the heap.
    pub(crate) fn take_pending(&mut self) -> Option<Error> {
        Some(match self.control.pending.take()? {
            Pending::Ball(record) => record.restore(self).map_or_else(|error| error, Error::ball),
            Pending::OutOfMemory => Error::memory(),
            Pending::Halt(status) => Error::halt(status),
        })
    }

    /// Pushes a choice point whose removal, in whatever way, runs the goal.
    pub(crate) fn push_handler(&mut self, goal: Word) {
        self.push_saving(&CLEAN_UP, 0, &[goal, Word::raw(self.cleanup_level)]);
        self.cleanup_level = self.b;
    }

    /// Removes the newest handler's choice point and all newer ones, and gives its goal.
    fn pop_handler(&mut self) -> Word {
        let handler = self.cleanup_level;
        self.cleanup_level = Machine::saved_by_builtin(handler, 1).get().as_raw();
        self.discard_choices((handler - choice::PREVIOUS).get().as_raw());
        Machine::saved_by_builtin(handler, 0).get()
    }

    #[inline(always)]
    pub(crate) fn cut(&mut self, level: Addr) -> Result<()> {
        while self.cleanup_level > level {
            let goal = self.pop_handler();
            self.clean_up(goal)?;
        }
        self.discard_choices(level);
        Ok(())
    }
}

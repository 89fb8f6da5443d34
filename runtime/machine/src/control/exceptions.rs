//! Exceptions, and the cuts that run clean-up handlers.
//!
//! A throw makes the catcher's choice point the newest and then fails. The alternative finds the pending ball.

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
    m.solve_once(m.x(0).get()).map(|_| Next::Fail)
}));

impl Machine {
    /// The caller backtracks next.
    #[cold]
    pub(crate) fn throw(&mut self, error: Error, raiser: Option<(Atom, usize)>) {
        let line = self.calling_line();
        let pending = match error.into_ball(self, raiser) {
            Ok(ball) => Record::new(self, ball).map_or(Pending::OutOfMemory, Pending::Ball),
            Err(status) => Pending::Halt(status),
        };
        let level = match pending {
            Pending::Halt(_) => self.control.query_level,
            _ => self.global(global::CATCHER).get().as_raw(),
        };
        while self.cleanup_level > level {
            bags::discard_bags(self, self.cleanup_level);
            self.b = self.cleanup_level;
            self.restore_choice();
            let goal = self.pop_handler();
            if !matches!(pending, Pending::Halt(status) if status != crate::os::interrupt::INTERRUPTED) {
                // The exception that is under way wins over one from the handler.
                _ = self.solve_once(goal);
            }
        }
        bags::discard_bags(self, level);
        self.discard_choices(level);
        self.control.pending = Some(pending);
        self.blame_new_exception(line);
        // Much may have been freed, so the limits are worked out afresh.
        self.heap_limit = Addr::NULL;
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
            self.solve_once(goal)?;
        }
        self.discard_choices(level);
        Ok(())
    }
}

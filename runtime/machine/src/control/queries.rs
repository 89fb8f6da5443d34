//! Queries: running a goal from outside compiled code.

use crate::memory::Addr;
use crate::{Error, Machine, Result, Site, Word, resources};
use tllp_abi::{NOT_JOINABLE, global};
use tllp_syntax::Atom;

/// How deep built-ins may run goals inside each other, since each level takes some of the system's stack.
const DEEPEST_NESTING: usize = 200;

/// A goal that is being solved. Queries nest: the newest must be closed before an older one goes on.
pub struct Query {
    level: Addr,
    outer_level: Addr,
    outer_catcher: Word,
    outer_joinable: Word,
    e: Addr,
    cp: Site,
    started: bool,
}

/// What a built-in's caller needs back after the built-in has run goals.
pub(crate) struct Caller {
    registers: Vec<u64>,
    boundary: Addr,
}

impl Machine {
    pub(crate) fn open_query(&mut self, goal: Word) -> Query {
        let (e, cp, outer_level) = (self.e, self.cp, self.control.query_level);
        let (catcher, outer_catcher) = (self.global(global::CATCHER), self.global(global::CATCHER).get());
        let level = self.push_choice(self.control.exhausted, 0, self.tr);
        self.assign_cell(catcher, Word::raw(level));
        // The query has its caller's environment, but does not return to it.
        let outer_joinable = self.global(global::JOINABLE).get();
        resources::set_global(self, global::JOINABLE, Word::of(NOT_JOINABLE));
        self.cp = self.control.succeeded;
        self.drop_notes();
        self.control.query_level = level;
        self.x(0).set(goal);
        Query { level, outer_level, outer_catcher, outer_joinable, e, cp, started: false }
    }

    pub(crate) fn next_answer(&mut self, query: &mut Query) -> Result<bool> {
        assert!(query.level == self.control.query_level, "only the newest query can go on");
        let start = match std::mem::replace(&mut query.started, true) {
            false => {
                let next = self.call_goal(self.x(0).get(), Atom::USER, 0);
                self.site_after(next, None)
            }
            true => self.alternative_site(),
        };
        self.run_from(start);
        if self.control.has_answer {
            return Ok(true);
        }
        self.restore_choice();
        let Some(error) = self.take_pending().or_else(|| self.take_late_error()) else { return Ok(false) };
        // A halt passes the handlers that would end them, and a top level or a host goes on afterwards.
        if error.halt_status().is_some()
            && self.control.nesting == 0
            && let Some(after_halt) = self.hooks.after_halt
        {
            after_halt(self);
        }
        Err(error)
    }

    pub(crate) fn may_have_more_answers(&self, query: &Query) -> bool {
        self.b > query.level
    }

    pub(crate) fn close_query(&mut self, query: Query) -> Result<()> {
        assert!(query.level == self.control.query_level, "only the newest query can end");
        let cleaned = self.cut(query.level);
        self.discard_choices(query.level);
        self.pop_choice();
        resources::set_global(self, global::CATCHER, query.outer_catcher);
        resources::set_global(self, global::JOINABLE, query.outer_joinable);
        (self.e, self.cp, self.control.query_level) = (query.e, query.cp, query.outer_level);
        cleaned
    }

    pub(crate) fn discard_query(&mut self, query: Query) -> Result<()> {
        assert!(query.level == self.control.query_level, "only the newest query can end");
        let cleaned = self.cut(query.level);
        self.discard_choices(query.level);
        if cleaned.is_ok() {
            self.restore_choice();
        }
        self.close_query(query).and(cleaned)
    }

    /// Where a built-in goes to make the query seem to have an answer. Asking for the next one then backtracks. Nothing
    /// while a built-in runs the goal, since the driver would not hear of it.
    pub fn suspension(&self) -> Option<Site> {
        (self.control.nesting == 0).then_some(self.control.succeeded)
    }

    /// Runs a goal for its first answer from inside a built-in, and keeps the bindings. The collector waits.
    pub fn solve_once(&mut self, goal: Word) -> Result<bool> {
        if self.hooks.library.is_none() {
            return Err(Error::not_linked("the library"));
        }
        let caller = self.begin_nested()?;
        let mut query = self.open_query(goal);
        let answer = self.next_answer(&mut query);
        let closed = self.close_query(query);
        self.end_nested(&caller);
        answer.and_then(|answer| closed.map(|()| answer)).inspect_err(|error| self.note_escape(error))
    }

    #[inline(always)]
    pub(crate) fn begin_nested(&mut self) -> Result<Caller> {
        if self.control.nesting == DEEPEST_NESTING {
            return Err(Error::formal("resource_error", &["nesting"], None)
                .with_message("too many built-ins are running goals inside each other"));
        }
        let (registers, boundary) = (self.x(0).words(self.program.emulator_registers).to_vec(), self.hb);
        self.control.nesting += 1;
        Ok(Caller { registers, boundary })
    }

    #[inline(always)]
    pub(crate) fn end_nested(&mut self, caller: &Caller) {
        self.control.nesting -= 1;
        self.hb = self.hb.max(caller.boundary);
        self.x(0).copy_from(Addr::of(&caller.registers), caller.registers.len());
    }
}

//! Passing control between native code, the emulator and the built-ins; queries.

mod blame;
mod dispatch;
mod exceptions;

pub(crate) use exceptions::Pending;

use crate::abi::{self, global};
use crate::builtins::Next;
use crate::memory::{Addr, Cursor};
use crate::predicates::PredId;
use crate::site::{Site, Stubs, code};
use crate::{Error, Machine, Result, Word, emulator};
use tllp_frontend::Atom;

/// How deep built-ins may run goals inside each other, since each level takes some of the system's stack.
const DEEPEST_NESTING: usize = 200;

pub(crate) struct ControlState {
    pub stubs: Stubs,
    /// A query's continuation and its last alternative.
    succeeded: Site,
    exhausted: Site,
    /// Leads out of native code.
    exit: Site,
    pub built_rule: Site,
    has_answer: bool,
    /// The choice point of the innermost query.
    query_level: Addr,
    pub pending: Option<Pending>,
    blame: blame::Blame,
    /// How many built-ins are in the middle of running a goal. The collector waits for them.
    pub nesting: usize,
    /// The library's interpreter of control constructs.
    interpreter: Option<PredId>,
    /// The built-in that calls one goal.
    caller: Option<PredId>,
}

impl ControlState {
    pub fn new(stubs: Stubs) -> ControlState {
        ControlState {
            stubs,
            succeeded: Site::new(stubs.continuation, code::SUCCEEDED, 0, None),
            exhausted: Site::new(stubs.alternative, code::EXHAUSTED, 0, None),
            exit: Site::new(stubs.exit, code::NATIVE, 0, None),
            built_rule: Site::new(stubs.entry, code::BUILT_RULE, 0, None),
            has_answer: false,
            query_level: Addr::NULL,
            pending: None,
            blame: Default::default(),
            nesting: 0,
            interpreter: None,
            caller: None,
        }
    }
}

/// A goal that is being solved. Queries nest: the newest must be closed before an older one goes on.
pub struct Query {
    level: Addr,
    outer_level: Addr,
    outer_catcher: Word,
    e: Addr,
    cp: Site,
    started: bool,
}

impl Machine {
    /// There is always a choice point, so that a cut can read the one that it goes back to.
    pub(crate) fn push_bottom_choice(&mut self) {
        self.cp = self.control.succeeded;
        self.push_choice(self.control.exhausted, 0, self.tr);
    }

    /// Starts a query of a goal in `user`. Nothing may run between this and the first [`Machine::next_answer`].
    pub fn open_query(&mut self, goal: Word) -> Query {
        let (e, cp, outer_level) = (self.e, self.cp, self.control.query_level);
        let (catcher, outer_catcher) = (self.global(global::CATCHER), self.global(global::CATCHER).get());
        let level = self.push_choice(self.control.exhausted, 0, self.tr);
        self.assign(catcher, Word::raw(level));
        (self.cp, self.noted_continuation) = (self.control.succeeded, Site::default());
        self.control.query_level = level;
        self.x(0).set(goal);
        Query { level, outer_level, outer_catcher, e, cp, started: false }
    }

    /// Whether there is one more answer. After the last one, or an error, the query's bindings are undone.
    pub fn next_answer(&mut self, query: &mut Query) -> Result<bool> {
        let start = match std::mem::replace(&mut query.started, true) {
            false => {
                let next = self.call_goal(self.x(0).get(), Atom::USER, 0);
                self.site_after(next, None)
            }
            true => self.alternative_site(),
        };
        let site = self.run_until_native(start);
        if site != self.control.exit {
            abi::native::enter(self, site);
        }
        if self.control.has_answer {
            return Ok(true);
        }
        self.restore_choice();
        let Some(error) = self.take_pending() else { return Ok(false) };
        // A halt passes the handlers that would end them, and a top level or a host goes on afterwards.
        if error.halt_status().is_some() && self.control.nesting == 0 {
            while self.end_capture(self.streams.current_output).is_some() {}
        }
        Err(error)
    }

    /// Whether the query has left a choice point.
    pub fn may_have_more_answers(&self, query: &Query) -> bool {
        self.b > query.level
    }

    /// Ends a query and keeps its bindings. A clean-up handler that this runs may raise an error.
    pub fn close_query(&mut self, query: Query) -> Result<()> {
        let cleaned = self.cut(query.level);
        self.discard_choices(query.level);
        self.pop_choice();
        self.assign(self.global(global::CATCHER), query.outer_catcher);
        (self.e, self.cp, self.control.query_level) = (query.e, query.cp, query.outer_level);
        cleaned
    }

    /// Ends a query, and undoes its bindings and its use of the heap.
    pub fn discard_query(&mut self, query: Query) -> Result<()> {
        let cleaned = self.cut(query.level);
        self.discard_choices(query.level);
        if cleaned.is_ok() {
            self.restore_choice();
        }
        self.close_query(query).and(cleaned)
    }

    /// Runs a goal for its first answer from inside a built-in, and keeps the bindings. The collector waits.
    pub fn solve_once(&mut self, goal: Word) -> Result<bool> {
        if self.control.nesting == DEEPEST_NESTING {
            return Err(Error::formal("resource_error", &["nesting"], None)
                .with_message("too many built-ins are running goals inside each other"));
        }
        let (registers, boundary) = (self.x(0).words(self.image.emulator_registers).to_vec(), self.hb);
        self.control.nesting += 1;
        let mut query = self.open_query(goal);
        let answer = self.next_answer(&mut query);
        let closed = self.close_query(query);
        self.control.nesting -= 1;
        self.hb = self.hb.max(boundary);
        self.x(0).copy_from(Addr::of(&registers), registers.len());
        answer.and_then(|answer| closed.map(|()| answer))
    }

    /// Runs until control is bound for native code or the query is over.
    pub(crate) fn run_until_native(&mut self, mut site: Site) -> Site {
        loop {
            site = match site.code() {
                code::NATIVE => return site,
                outcome @ (code::SUCCEEDED | code::EXHAUSTED) => {
                    self.control.has_answer = outcome == code::SUCCEEDED;
                    return self.control.exit;
                }
                code::CALL_PREDICATE => {
                    let next = self.call_callee();
                    self.site_after(next, None)
                }
                code::RESUME_BUILTIN => {
                    let resume = self.take_alternative();
                    // A loop that only backtracks makes no call, so it never looks at the heap's limit.
                    let next = resume.0(self).and_then(|next| abi::interrupt::poll().map(|()| next));
                    self.site_after(next, None)
                }
                code::BUILT_RULE => {
                    let next = self.run_built_rule();
                    self.site_after(next, None)
                }
                address => emulator::run(self, Cursor::at(Addr(address as usize))),
            };
        }
    }

    #[inline(always)]
    fn site_after(&mut self, next: Result<Next>, raiser: Option<(&str, usize)>) -> Site {
        match next {
            Ok(Next::Jump(site)) => site,
            Ok(Next::Proceed) => self.cp,
            Ok(Next::Fail) => self.alternative_site(),
            Err(error) => {
                self.status(Err(error), raiser);
                self.alternative_site()
            }
        }
    }

    /// Checks the memory at an entry or a continuation. Gives that site again, or else the catcher's.
    pub(crate) fn check_memory_at(&mut self, site: Site) -> Site {
        let checked = self.check_memory(site.count() as usize);
        let next = self.site_after(checked.map(|()| Next::Jump(site)), None);
        if next != site {
            self.blame(site.line());
        }
        next
    }
}

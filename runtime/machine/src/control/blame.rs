//! Finds the source line at which an exception arose, and the predicate that its context names.
//!
//! An instruction of the program's own code gives its line once it has thrown. An error in the library or in a clause
//! that is data belongs to the nearest call that led there, which the continuations tell. A call that has no continuation
//! of its own leaves a *note*: its line, and the continuation that it passes on. The registers hold the latest, and calls
//! that are looked up at run time keep a copy.

use crate::encoding::Record;
use crate::error::Cause;
use crate::memory::Addr;
use crate::state::bookkeeping::{Note, Origin, Pending};
use crate::{Error, Machine, PredId, Result, Site, Word};
use tllp_abi::direct::BLAME_LATER;
use tllp_abi::site::code;
use tllp_abi::{Line, environment, status};
use tllp_syntax::{Atom, atom};

/// The search for a line gives up after this many environments.
const MOST_ENVIRONMENTS: usize = 1000;

const MOST_KEPT_NOTES: usize = 64;

/// Such a continuation of the library or of a stored clause serves many goals.
#[inline(always)]
fn is_shared(site: Site) -> bool {
    site.line() == Line::NONE && site.code() != code::SUCCEEDED
}

impl Machine {
    /// The continuations that are waiting, innermost first, each with its environment.
    fn continuations(&self) -> impl Iterator<Item = (Site, Addr)> {
        let outer = |&(_, e): &(Site, Addr)| {
            (e > self.areas.stack)
                .then(|| (Site::stored_at(e - environment::CONTINUATION), (e - environment::PREVIOUS).get().as_raw()))
        };
        std::iter::successors(Some((self.cp, self.e)), outer).take(MOST_ENVIRONMENTS)
    }

    pub(super) fn origin_of(&self, error: &Error) -> Origin {
        let blame = &self.control.blame;
        match *error.0 {
            Cause::Pending => return Origin { goes_on: true, ..blame.latest },
            Cause::Ball(ball) if blame.escaped_ball == Some(ball.0) && blame.latest.line != Line::NONE => {
                return Origin { goes_on: true, ..blame.latest };
            }
            _ => {}
        }
        let has_context = matches!(*error.0, Cause::Formal { .. });
        let mut origin = Origin { has_context, tick: self.noted_tick(), ..Origin::default() };
        for (site, e) in self.continuations() {
            let noted = self.noted(site);
            let kept = blame.notes.iter().rfind(|note| note.continuation == (site, e));
            let kept = kept.filter(|note| noted.is_none_or(|line| line == note.line));
            origin.entered = origin.entered.or(kept.and_then(|note| note.entered));
            let line = noted.or(kept.map(|note| note.line).filter(|line| *line != Line::NONE)).unwrap_or(site.line());
            if line.is_placed() {
                return Origin { line: line.plain(), ..origin };
            }
        }
        origin
    }

    #[inline(always)]
    fn noted(&self, continuation: Site) -> Option<Line> {
        (continuation == self.noted_continuation).then_some(Line(self.noted_line as u32))
    }

    /// Before goals are interpreted, whose callees leave notes of their own.
    #[inline(always)]
    pub(super) fn keep_note(&mut self) {
        if self.noted_continuation == self.cp && !is_shared(self.cp) {
            self.note_call(None);
        }
    }

    /// Keeps what is known of the call that is being made, in place of the notes about those that are over.
    pub(super) fn note_call(&mut self, entered: Option<PredId>) {
        let (continuation, noted) = ((self.cp, self.e), self.noted(self.cp));
        let notes = &mut self.control.blame.notes;
        let mut line = Line::NONE;
        while let Some(over) = notes.pop_back_if(|note| note.continuation.1 >= continuation.1) {
            line = if over.continuation == continuation { over.line } else { line };
        }
        if notes.len() == MOST_KEPT_NOTES {
            notes.pop_front();
        }
        notes.push_back(Note { continuation, line: noted.unwrap_or(line), entered });
    }

    /// Before a goal is called: a note under a shared continuation may be about the goal before it.
    #[inline(always)]
    pub(super) fn drop_doubtful_note(&mut self) {
        if self.noted_continuation == self.cp && is_shared(self.cp) {
            self.noted_continuation = Site::NONE;
        }
    }

    /// At the start of a query, whose continuation earlier ones have had too.
    pub(super) fn drop_notes(&mut self) {
        self.noted_continuation = Site::NONE;
        let continuation = self.cp;
        self.control.blame.notes.retain(|note| note.continuation.0 != continuation);
    }

    /// A query inside a built-in has ended with this error.
    #[cold]
    pub(super) fn note_escape(&mut self, error: &Error) {
        self.control.blame.escaped_ball = if let Cause::Ball(ball) = *error.0 { Some(ball.0) } else { None };
    }

    /// Comes after the clean-up handlers, whose own exceptions do not count.
    pub(super) fn begin_blame(&mut self, origin: Origin) {
        let blame = &mut self.control.blame;
        (blame.is_open, blame.escaped_ball) = (!origin.goes_on, None);
        blame.before = std::mem::replace(&mut blame.latest, origin).line;
    }

    /// The exception that has just been thrown comes from this line.
    #[cold]
    pub(crate) fn blame(&mut self, line: Line) {
        let blame = &mut self.control.blame;
        if !std::mem::take(&mut blame.is_open) {
            return;
        }
        let origin = blame.latest;
        // The instruction's own line is nearer than any call.
        let nearest = match line.plain() {
            Line::NONE | Line::CALLBACK => origin,
            Line::RETHROWN => Origin { line: blame.before, ..origin },
            own => Origin { line: own, entered: None, ..origin },
        };
        // In a stored clause, a line only names a callee.
        if !line.is_in_library() || line.entry(&self.program.lines).place.is_some() {
            blame.latest = nearest;
        }
        if line.is_in_library()
            && origin.has_context
            && let Some(Pending::Ball(record)) = self.control.pending.take_if(|ball| matches!(ball, Pending::Ball(_)))
        {
            // Without memory for another ball, this one will do.
            self.control.pending = Some(Pending::Ball(self.in_callers_name(&record, nearest).unwrap_or(record)));
        }
    }

    /// The error with a context that names the predicate which the program has called, if that is known.
    fn in_callers_name(&mut self, error: &Record, Origin { line, entered, .. }: Origin) -> Result<Record> {
        let entered = entered.map(|pred| self.predicates[pred].key).map(|key| (key.name, key.arity as usize));
        let written = || line.entry(&self.program.lines).callee.map(|(name, arity)| (Atom::new(name), arity));
        let raiser = entered.or_else(written);
        let mut ball = error.restore(self)?;
        if let Some([formal, context]) = ball.matching(Atom::ERROR)
            && let Some([_, message]) = context.matching(atom!("context"))
        {
            ball = self.error_term(formal, raiser, message);
        }
        Record::new(self, ball)
    }

    /// Passes on the status of an instruction at this line.
    #[inline(always)]
    pub(crate) fn at_line(&mut self, line: u64, status: u64) -> u64 {
        if status == status::THREW {
            self.blame_now_or_later(line);
        }
        status
    }

    #[cold]
    fn blame_now_or_later(&mut self, line: u64) {
        match line & BLAME_LATER {
            0 => self.blame(Line(line as u32)),
            _ => self.control.blame.put_off = Some(Line(line as u32)),
        }
    }

    /// As [`Machine::blame`], below a call that had no frame when the exception was thrown.
    pub(super) fn blame_within(&mut self, call: Option<Line>, line: Line) {
        let blame = &mut self.control.blame;
        if let Some(call) = call.filter(|_| blame.is_open) {
            blame.latest = Origin { line: call.plain(), entered: None, ..blame.latest };
        }
        self.blame(line);
    }

    /// Exceptions arise at this tick of a simulation, or at none if it is negative, until backtracking undoes that.
    #[inline(always)]
    pub fn note_tick(&mut self, tick: Word) -> Result<()> {
        let cell = self.control.tick.map_or_else(|| self.new_tick_cell(), Ok)?;
        self.assign(self.place_of(cell), tick);
        Ok(())
    }

    #[cold]
    fn new_tick_cell(&mut self) -> Result<crate::Global> {
        let cell = self.new_global()?;
        self.place_of(cell).store_integer(-1);
        Ok(*self.control.tick.insert(cell))
    }

    pub fn noted_tick(&self) -> Option<i64> {
        self.place_of(self.control.tick?).get().as_int().filter(|tick| *tick >= 0)
    }

    /// The tick of the latest exception.
    pub fn blamed_tick(&self) -> Option<i64> {
        self.control.blame.latest.tick
    }

    /// The line of the latest exception, such as `area/2 at shapes.pl:7`, once for each.
    pub fn take_blamed_line(&mut self) -> Option<String> {
        std::mem::take(&mut self.control.blame).latest.line.entry(&self.program.lines).place.map(str::to_owned)
    }
}

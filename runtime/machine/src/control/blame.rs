//! Finds the source line at which an exception arose, and the predicate that its context names.
//!
//! An instruction of the program's own code gives its line once it has thrown. An error in the library or in a clause
//! that is data belongs to the nearest call that led there, which the continuations tell. A call that has no continuation
//! of its own leaves a *note*: its line, and the continuation that it passes on.

use crate::encoding::Record;
use crate::error::Cause;
use crate::memory::Addr;
use crate::state::bookkeeping::{Origin, Pending};
use crate::{Error, Machine, PredId, Result, Site, Word};
use tllp_abi::site::code;
use tllp_abi::{Line, environment, status};
use tllp_syntax::{Atom, atom};

/// The search for a line gives up after this many environments.
const MOST_ENVIRONMENTS: usize = 1000;

/// Beside the noted line while the latest call of the library by name is newer than the note.
const HAS_ENTERED: u64 = 1 << u32::BITS;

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
        let mut origin = Origin { has_context: matches!(*error.0, Cause::Formal { .. }), ..Origin::default() };
        let entered = self.control.blame.entered.filter(|_| self.noted_line & HAS_ENTERED != 0);
        for (site, e) in self.continuations() {
            origin.entered = origin.entered.or(entered.filter(|(own, _)| *own == site).map(|(_, pred)| pred));
            let line = match self.control.blame.kept_notes[self.note_slot(site, e)] {
                _ if site == self.noted_continuation => Line(self.noted_line as u32),
                Some((own, own_e, line)) if (own, own_e) == (site, e) => line,
                _ => site.line(),
            };
            if !matches!(line.plain(), Line::NONE | Line::CALLBACK) {
                return Origin { line: line.plain(), ..origin };
            }
        }
        origin
    }

    #[inline(always)]
    fn note_slot(&self, site: Site, e: Addr) -> usize {
        (site.0.0 ^ e.0) / size_of::<Word>() % self.control.blame.kept_notes.len()
    }

    /// Before goals are interpreted, whose callees leave notes of their own.
    #[inline(always)]
    pub(super) fn keep_note(&mut self) {
        if self.noted_continuation == self.cp && !is_shared(self.cp) {
            let slot = self.note_slot(self.cp, self.e);
            self.control.blame.kept_notes[slot] = Some((self.cp, self.e, Line(self.noted_line as u32)));
        }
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
        let slot = self.note_slot(self.cp, self.e);
        (self.noted_continuation, self.control.blame.kept_notes[slot]) = (Site::NONE, None);
    }

    #[inline(always)]
    pub(super) fn note_entering(&mut self, library_predicate: PredId) {
        self.noted_line |= HAS_ENTERED;
        self.control.blame.entered = Some((self.cp, library_predicate));
    }

    /// `None` is for an exception that only goes on.
    pub(super) fn begin_blame(&mut self, origin: Option<Origin>) {
        let blame = &mut self.control.blame;
        blame.is_open = origin.is_some();
        if let Some(origin) = origin {
            blame.before = std::mem::replace(&mut blame.latest, origin).line;
        }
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
            self.blame(Line(line as u32));
        }
        status
    }

    /// The line of the latest exception, such as `area/2 at shapes.pl:7`, once for each.
    pub fn take_blamed_line(&mut self) -> Option<String> {
        std::mem::take(&mut self.control.blame).latest.line.entry(&self.program.lines).place.map(str::to_owned)
    }
}

//! Problems of loading, as messages about a place in a file or as error terms.

use super::state::Consulting;
use tllp_builtins::io;
use tllp_builtins::messages::describe_ball;
use tllp_builtins::predicates::clauses::indicated;
use tllp_frontend::load::{Cause, Fault};
use tllp_frontend::{Atom, Diagnostic, Span, Term, atom};
use tllp_machine::convert::to_heap;
use tllp_machine::{Error, Machine, Result, Word, expect};

pub enum Problem {
    Fault(Fault),
    /// The loader's own work has raised this.
    Raised(Error),
}

impl From<Fault> for Problem {
    fn from(fault: Fault) -> Problem {
        Problem::Fault(fault)
    }
}

impl From<Error> for Problem {
    fn from(error: Error) -> Problem {
        Problem::Raised(error)
    }
}

/// What `consult/1` throws for a fault in its own arguments.
pub fn fault_to_error(m: &mut Machine, fault: Fault) -> Error {
    let mut convert = || {
        let built = |m: &mut Machine, term: &Term| to_heap(m, term, &mut Vec::new());
        match &fault.cause {
            Cause::UnboundName => return Ok(Error::instantiation()),
            Cause::NotAName(name) => return Ok(Error::domain("source_sink", built(m, name)?)),
            Cause::NoSuchFile(name) | Cause::NoSuchLibrary(name, _) => {
                return Ok(Error::existence("source_sink", built(m, name)?));
            }
            Cause::Import { list, item } => {
                let (list, item) = (built(m, list)?, built(m, item)?);
                expect::list(list)?;
                indicated(item)?;
            }
            Cause::LostText | Cause::Declaration => {}
        }
        Ok(Error::syntax(&fault.diagnostic.message))
    };
    convert().unwrap_or_else(|error| error)
}

/// The error with the name of the predicate that would raise it in a program's own reading.
pub fn raised_by(m: &mut Machine, error: Error, name: Atom, arity: usize) -> Error {
    error.into_ball(m, Some((name, arity))).map_or_else(Error::halt, Error::ball)
}

impl Consulting<'_> {
    pub fn show(&mut self, diagnostic: &Diagnostic, fallback: Span) {
        let severity = if diagnostic.is_error() { "error" } else { "warning" };
        let place = self.files.place(diagnostic.span().unwrap_or(fallback));
        let hint = diagnostic.hint.as_ref().map_or_else(String::new, |hint| format!("; {hint}"));
        io::report(self.m, &format!("{severity}: {place}{}{hint}", diagnostic.message));
    }

    pub fn show_ball(&mut self, ball: Word, span: Span) {
        self.show(&Diagnostic::error(span, describe_ball(self.m, ball)), span);
    }

    /// The error's term, if loading can go on after it. Without memory, every later clause would fail too.
    pub fn survivable(&mut self, error: Error) -> Result<Word> {
        let ball = error.into_ball(self.m, None).map_err(Error::halt)?;
        let resource = ball.matching(Atom::ERROR).and_then(|[formal, _]| formal.matching(atom!("resource_error")));
        if resource == Some([atom!("memory").into()]) { Err(Error::ball(ball)) } else { Ok(ball) }
    }
}

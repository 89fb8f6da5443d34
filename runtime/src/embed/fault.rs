//! Errors as values that the host can look at.

use std::ffi::CString;
use tllp_builtins::io::{self, CLOSED_PIPE_STATUS};
use tllp_builtins::messages;
use tllp_machine::{Error, Machine, Record, Word};
use tllp_syntax::{Atom, atom};

/// The header's `tllp_status`.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(C)]
pub enum Status {
    Ok,
    Failed,
    Exception,
    NoMemory,
    Halted,
    WrongType,
    Misuse,
}

pub type Outcome<T> = Result<T, Fault>;

#[derive(Clone)]
pub struct Fault {
    pub status: Status,
    pub message: CString,
    pub halt_status: i32,
    pub(super) ball: Option<Record>,
}

fn is_out_of_memory(ball: Word) -> bool {
    let resource = ball.deref().matching(Atom::ERROR).and_then(|[formal, _]| formal.matching(atom!("resource_error")));
    resource == Some([atom!("memory").into()])
}

impl Fault {
    pub fn new(status: Status, message: impl AsRef<str>) -> Fault {
        let message = CString::new(message.as_ref().replace('\0', "\\0")).unwrap_or_default();
        Fault { status, message, halt_status: 0, ball: None }
    }

    pub fn misuse(message: impl AsRef<str>) -> Fault {
        Fault::new(Status::Misuse, message)
    }

    pub(super) fn no_memory() -> Fault {
        Fault::new(Status::NoMemory, "the engine needs more memory than its limit allows")
    }

    /// Copies what the error refers to off the heap.
    pub fn of(m: &mut Machine, error: Error) -> Fault {
        match error.into_ball(m, None) {
            Ok(ball) => {
                let fault = match is_out_of_memory(ball) {
                    true => Fault::no_memory(),
                    false => Fault::new(Status::Exception, messages::describe_ball(m, ball)),
                };
                Fault { ball: Record::new(m, ball).ok(), ..fault }
            }
            // A closed pipe stops a program as a halt does, but is an error of the system to a host.
            Err(CLOSED_PIPE_STATUS) if let Err(loss) = io::flush_all(m) => {
                Fault::of(m, tllp_builtins::io::system_error(loss.to_string()))
            }
            Err(halt_status) => {
                Fault { halt_status, ..Fault::new(Status::Halted, format!("the program called halt({halt_status})")) }
            }
        }
    }

    /// A copy of what was thrown.
    pub fn ball(&self, m: &mut Machine) -> Option<tllp_machine::Result<Word>> {
        self.ball.as_ref().map(|ball| ball.restore(m))
    }

    /// What the program gets when a callback, which is this predicate, ends with it.
    pub(super) fn into_error(self, m: &mut Machine, raiser: (Atom, usize)) -> Error {
        let own = match (self.status, self.ball(m)) {
            (Status::Halted, _) => return Error::halt(self.halt_status),
            (Status::NoMemory, _) | (_, Some(Err(_))) => Error::memory(),
            (Status::WrongType, Some(Ok(ball))) if let Some([formal, _]) = ball.matching(Atom::ERROR) => {
                let message = m.new_var();
                return Error::ball(m.error_term(formal, Some(raiser), message));
            }
            (_, Some(Ok(ball))) => return Error::ball(ball),
            (_, None) => io::system_error(self.message.to_string_lossy().into_owned()),
        };
        own.into_ball(m, Some(raiser)).map_or_else(Error::halt, Error::ball)
    }

    pub(super) fn within(self, place: &str) -> Fault {
        let Fault { message, .. } = Fault::new(self.status, format!("{place}: {}", self.message.to_string_lossy()));
        Fault { message, ..self }
    }
}

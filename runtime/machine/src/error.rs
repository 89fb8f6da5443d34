//! The errors that built-ins raise. They become ISO error terms when they are thrown.

use crate::Word;

pub type Result<T> = std::result::Result<T, Error>;

pub(crate) const PAST_LIMIT: &str = "the program needs more memory than TLLP_MEMORY_LIMIT allows";

/// Boxed, so that a built-in's result fits in registers.
#[derive(Debug)]
pub struct Error(pub(crate) Box<Cause>);

#[derive(Debug)]
pub(crate) enum Cause {
    /// `error(Name(Words..., Culprit), Context)`.
    Formal {
        name: &'static str,
        words: Vec<String>,
        culprit: Option<Word>,
        message: Option<String>,
    },
    Ball(Word),
    Halt(i32),
    /// The exception that is under way goes on.
    Pending,
}

impl Error {
    #[cold]
    pub fn formal(name: &'static str, words: &[&str], culprit: Option<Word>) -> Error {
        let words = words.iter().map(|word| word.to_string()).collect();
        Error(Box::new(Cause::Formal { name, words, culprit, message: None }))
    }

    pub fn instantiation() -> Error {
        Error::formal("instantiation_error", &[], None)
    }

    pub fn uninstantiation(culprit: Word) -> Error {
        Error::formal("uninstantiation_error", &[], Some(culprit))
    }

    pub fn wrong_type(expected: &str, culprit: Word) -> Error {
        Error::formal("type_error", &[expected], Some(culprit))
    }

    /// An instantiation error for a variable, and a type error for anything else.
    #[cold]
    pub fn expected(expected: &str, culprit: Word) -> Error {
        if culprit.deref().is_var() { Error::instantiation() } else { Error::wrong_type(expected, culprit) }
    }

    pub fn domain(domain: &str, culprit: Word) -> Error {
        Error::formal("domain_error", &[domain], Some(culprit))
    }

    pub fn existence(kind: &str, culprit: Word) -> Error {
        Error::formal("existence_error", &[kind], Some(culprit))
    }

    pub fn permission(action: &str, kind: &str, culprit: Word) -> Error {
        Error::formal("permission_error", &[action, kind], Some(culprit))
    }

    pub fn representation(limit: &str) -> Error {
        Error::formal("representation_error", &[limit], None)
    }

    pub fn evaluation(fault: &str) -> Error {
        Error::formal("evaluation_error", &[fault], None)
    }

    pub fn syntax(description: &str) -> Error {
        Error::formal("syntax_error", &[description], None)
    }

    pub fn memory() -> Error {
        Error::formal("resource_error", &["memory"], None).with_message(PAST_LIMIT)
    }

    /// Throws the term as it is.
    pub fn ball(term: Word) -> Error {
        Error(Box::new(Cause::Ball(term)))
    }

    /// Ends the program. No `catch/3` stops it.
    pub fn halt(status: i32) -> Error {
        Error(Box::new(Cause::Halt(status)))
    }

    pub(crate) fn pending() -> Error {
        Error(Box::new(Cause::Pending))
    }

    pub(crate) fn is_pending(&self) -> bool {
        matches!(*self.0, Cause::Pending)
    }

    /// The status, if this ends the program.
    pub fn halt_status(&self) -> Option<i32> {
        match *self.0 {
            Cause::Halt(status) => Some(status),
            _ => None,
        }
    }

    pub fn cyclic() -> Error {
        Error::representation("acyclic_term").with_message("a cyclic term cannot be part of a clause")
    }

    /// For a part of the runtime that the compiler took the program not to need.
    pub(crate) fn not_linked(part: &str) -> Error {
        Error::formal("system_error", &[], None).with_message(format!("a bug in tllp: this executable lacks {part}"))
    }

    /// Adds a sentence for the user, which goes into the error's `context/2`.
    pub fn with_message(mut self, text: impl Into<String>) -> Error {
        if let Cause::Formal { message, .. } = &mut *self.0 {
            *message = Some(text.into());
        }
        self
    }
}

//! What can go wrong while loading.

use crate::{Diagnostic, Term};

#[derive(Debug)]
pub struct Fault {
    pub diagnostic: Box<Diagnostic>,
    pub cause: Cause,
}

/// As much as it takes to choose the error term that `consult/1` throws.
#[derive(Debug)]
pub enum Cause {
    /// A file's name, or a part of it, is a variable.
    UnboundName,
    NotAName(Term),
    NoSuchFile(Term),
    /// With the name in `library(Name)`.
    NoSuchLibrary(Term, String),
    /// An item of an import list is no predicate indicator.
    Import {
        list: Term,
        item: Term,
    },
    /// A file or a clause could not be taken in.
    LostText,
    Declaration,
}

impl Fault {
    pub fn new(cause: Cause, diagnostic: Diagnostic) -> Fault {
        Fault { diagnostic: Box::new(diagnostic), cause }
    }

    pub fn lost_text(diagnostic: Diagnostic) -> Fault {
        Fault::new(Cause::LostText, diagnostic)
    }

    /// Whether a predicate that now seems to be missing may have been defined in what was not loaded.
    pub fn loses_text(&self) -> bool {
        !matches!(self.cause, Cause::Declaration | Cause::Import { .. } | Cause::NoSuchLibrary(..))
    }
}

impl From<Diagnostic> for Fault {
    fn from(diagnostic: Diagnostic) -> Fault {
        Fault::new(Cause::Declaration, diagnostic)
    }
}

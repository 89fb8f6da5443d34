//! Errors as the terms that are thrown.

use crate::error::{Cause, PAST_LIMIT};
use crate::{Error, Machine, Word};
use tllp_syntax::{Atom, atom};

const PAST_SPACE: &str = "the program needs more memory than the limit on address space (ulimit -v) allows";

impl Error {
    /// The same error as one of this predicate, whichever built-in throws it.
    #[cold]
    pub(crate) fn raised_by(self, m: &mut Machine, raiser: (Atom, usize)) -> Error {
        self.into_ball(m, Some(raiser)).map_or_else(Error::halt, Error::ball)
    }

    /// The term to throw, naming the predicate that raised the error; or else the exit status.
    pub fn into_ball(self, m: &mut Machine, raiser: Option<(Atom, usize)>) -> std::result::Result<Word, i32> {
        match *self.0 {
            Cause::Halt(status) => Err(status),
            Cause::Ball(term) => Ok(term),
            Cause::Pending => unreachable!("only a catcher passes an exception on, and straight to the machine"),
            Cause::Formal { name, words, culprit, message } => {
                // What filled the memory may be atoms that only the abandoned goals have.
                if name == "resource_error" && m.atoms.holder.bytes() > 0 {
                    m.request_atom_collection();
                }
                let args: Vec<Word> =
                    words.iter().map(|word| m.new_atom_regardless(word).into()).chain(culprit).collect();
                let name = m.new_atom_regardless(name);
                let formal = m.compound(name, &args);
                let message =
                    message.map(|text| if m.areas.is_cramped && text == PAST_LIMIT { PAST_SPACE.into() } else { text });
                let message = message.map(|text| m.new_atom_regardless(&text)).map_or_else(|| m.new_var(), Word::atom);
                Ok(m.error_term(formal, raiser, message))
            }
        }
    }
}

impl Machine {
    pub fn error_term(&mut self, formal: Word, raiser: Option<(Atom, usize)>, message: Word) -> Word {
        let raiser = match raiser {
            Some((name, arity)) if self.dialect().is_swi() => {
                let indicator = self.indicator(name, arity);
                self.compound(Atom::COLON, &[Atom::SYSTEM.into(), indicator])
            }
            Some((name, arity)) => self.indicator(name, arity),
            None => self.new_var(),
        };
        let context = self.compound(atom!("context"), &[raiser, message]);
        self.compound(Atom::ERROR, &[formal, context])
    }
}

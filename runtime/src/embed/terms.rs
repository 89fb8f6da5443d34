//! Reading and making terms for the host.

use super::fault::{Fault, Outcome, Status};
use super::handles::Handle;
use super::session::Session;
use tllp_builtins::text;
use tllp_builtins::write::{self, Options};
use tllp_frontend::os_text;
use tllp_machine::{Args, Error, Machine, Result, View, Word};

/// The header's `tllp_kind`.
#[repr(C)]
pub enum Kind {
    Variable,
    Integer,
    Float,
    Atom,
    Compound,
    List,
    String,
}

/// With the characters that stand in for its bytes, a file's name would be another file's to the host.
fn utf8_only(text: &str) -> Outcome<&str> {
    match text.chars().filter(|_| os_text::has_made_stand_ins()).find_map(os_text::byte_of) {
        Some(byte) => {
            Err(Fault::new(Status::WrongType, format!("the text has the byte 0x{byte:02X}, which is not UTF-8")))
        }
        None => Ok(text),
    }
}

impl Session {
    /// `expected` is a name for `type_error/2`, and the same in words.
    fn read<T>(
        &mut self,
        term: Handle,
        (kind, expected): (&str, &str),
        reader: impl FnOnce(Word) -> Option<T>,
    ) -> Outcome<T> {
        let term = self.handles.get(term)?;
        reader(term).ok_or_else(|| {
            let message = format!("expected {expected}, found {}", write::abridged(&self.m, term));
            // A callback may pass it on to the program.
            let ball = self.is_lent().then(|| Fault::of(&mut self.m, Error::expected(kind, term)).ball).flatten();
            Fault { ball, ..Fault::new(Status::WrongType, message) }
        })
    }

    pub fn kind(&self, term: Handle) -> Outcome<Kind> {
        let term = self.handles.get(term)?;
        Ok(match term.view() {
            _ if term == Word::NIL || term.as_cons().is_some() => Kind::List,
            View::Var => Kind::Variable,
            View::Int(_) | View::Big => Kind::Integer,
            View::Float(_) => Kind::Float,
            View::String => Kind::String,
            View::Atom(_) => Kind::Atom,
            View::Compound(..) => Kind::Compound,
        })
    }

    pub fn integer(&mut self, term: Handle) -> Outcome<i64> {
        self.read(term, ("integer", "an integer of 64 bits"), |term| {
            term.as_int().or_else(|| term.as_big()?.try_into().ok())
        })
    }

    pub fn float(&mut self, term: Handle) -> Outcome<f64> {
        self.read(term, ("float", "a float"), Word::as_float)
    }

    pub fn text(&mut self, term: Handle) -> Outcome<&[u8]> {
        let text = self.read(term, ("text", "an atom, a string, a number or a list of characters"), |term| {
            text::of_any(term).ok()
        })?;
        self.handles.text(utf8_only(&text)?)
    }

    pub fn functor(&mut self, term: Handle) -> Outcome<(&[u8], usize)> {
        let (name, args) = self.read(term, ("callable", "an atom or a compound term"), Word::as_callable)?;
        Ok((self.handles.text(utf8_only(name.name())?)?, args.len()))
    }

    /// Counting from 0.
    pub fn argument(&mut self, term: Handle, position: usize) -> Outcome<Handle> {
        let (_, args) = self.read(term, ("compound", "a compound term"), Word::as_compound)?;
        if position >= args.len() {
            return Err(Fault::misuse(format!("the term has arguments 0 to {}, not {position}", args.len() - 1)));
        }
        self.handles.add(args.get(position))
    }

    /// The head and the tail, unless the list is empty.
    pub fn list(&mut self, term: Handle) -> Outcome<Option<(Handle, Handle)>> {
        let cell =
            self.read(
                term,
                ("list", "a list"),
                |term| if term == Word::NIL { Some(None) } else { term.as_cons().map(Some) },
            )?;
        cell.map(|(head, tail)| Ok((self.handles.add(head)?, self.handles.add(tail)?))).transpose()
    }

    pub fn quoted(&mut self, term: Handle) -> Outcome<&[u8]> {
        let (term, mut text) = (self.handles.get(term)?, String::new());
        write::to_text(&mut self.m, term, &Options::writeq(), &mut text)
            .map_err(|error| Fault::of(&mut self.m, error))?;
        self.handles.text(&text)
    }

    fn make(&mut self, maker: impl FnOnce(&mut Machine) -> Result<Word>) -> Outcome<Handle> {
        match self.m.ensure_room(2).and_then(|()| maker(&mut self.m)) {
            Ok(term) => self.handles.add(term),
            Err(error) => {
                let fault = Fault::of(&mut self.m, error);
                Err(self.recovered(fault))
            }
        }
    }

    pub fn new_integer(&mut self, value: i64) -> Outcome<Handle> {
        self.make(|m| Ok(m.integer(value)))
    }

    pub fn new_float(&mut self, value: f64) -> Outcome<Handle> {
        if !value.is_finite() {
            return Err(Fault::misuse(format!("a float must be finite, and this is {value}")));
        }
        self.make(|m| Ok(m.float(value)))
    }

    pub fn new_atom(&mut self, text: &str) -> Outcome<Handle> {
        self.make(|m| text::new_atom(m, text).map(Word::atom))
    }

    pub fn new_string(&mut self, text: &str) -> Outcome<Handle> {
        self.make(|m| m.string(text))
    }

    fn all(&self, terms: &[Handle]) -> Outcome<Vec<Word>> {
        let mut words = Vec::new();
        words.try_reserve_exact(terms.len()).map_err(|_| Fault::no_memory())?;
        terms.iter().try_for_each(|term| self.handles.get(*term).map(|word| words.push(word)))?;
        Ok(words)
    }

    pub fn new_compound(&mut self, name: &str, args: &[Handle]) -> Outcome<Handle> {
        let args = self.all(args)?;
        self.make(|m| {
            let name = text::new_atom(m, name)?;
            m.compound_of(name, args.into_iter())
        })
    }

    pub fn new_list(&mut self, items: &[Handle]) -> Outcome<Handle> {
        let items = self.all(items)?;
        self.make(|m| m.list(&items))
    }

    /// The ball of an error.
    pub fn thrown(&mut self, fault: Option<&Fault>) -> Outcome<Option<Handle>> {
        fault.and_then(|fault| fault.ball.as_ref()).map(|ball| self.make(|m| ball.restore(m))).transpose()
    }

    /// They last for the whole callback, since the collector waits.
    pub fn arguments(&mut self, args: Args) -> Vec<Handle> {
        self.handles.add_lasting(args)
    }

    pub fn unify(&mut self, left: Handle, right: Handle) -> Outcome<bool> {
        if !self.is_lent() || !self.frames.is_empty() {
            return Err(Fault::misuse("only a callback can unify terms, and only while it has no query open"));
        }
        let (left, right) = (self.handles.get(left)?, self.handles.get(right)?);
        Ok(self.m.try_to(|m| m.unify(left, right)))
    }

    pub fn throw(&mut self, ball: Handle) -> Outcome<bool> {
        let ball = self.handles.get(ball)?;
        Err(Fault::of(&mut self.m, if ball.is_var() { Error::instantiation() } else { Error::ball(ball) }))
    }
}

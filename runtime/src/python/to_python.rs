//! Terms as Python's values.

use super::object::{Done, Object};
use super::package::Package;
use rustc_hash::FxHashMap;
use tllp_machine::{Args, View, Word, expect};
use tllp_syntax::{Atom, Dialect};

/// After this many parts, a conversion notes those that it meets. That finds cycles, and keeps sharing from blowing up.
pub const PLAIN_PARTS: usize = 1 << 20;

/// What is left of a list or a compound term.
enum Rest {
    Items(Word),
    Arguments(Atom, Args),
}

struct Open {
    term: Word,
    rest: Rest,
    /// Where its parts start among the finished values.
    start: usize,
}

pub struct ToPython<'a> {
    package: &'a Package,
    dialect: Dialect,
    pub variables: FxHashMap<Word, Object>,
    parts: usize,
    /// Nothing for a term that is still open.
    met: FxHashMap<Word, Option<Object>>,
}

impl<'a> ToPython<'a> {
    pub fn new(package: &'a Package, dialect: Dialect) -> ToPython<'a> {
        ToPython { package, dialect, variables: FxHashMap::default(), parts: 0, met: FxHashMap::default() }
    }

    pub fn convert(&mut self, term: Word) -> Done<Object> {
        let mut term = term.deref();
        if !term.is_compound() {
            return self.leaf(term);
        }
        let (mut open, mut values) = (Vec::new(), Vec::new());
        loop {
            self.parts += 1;
            match term.as_compound() {
                None => values.push(self.leaf(term)?),
                Some(_) if let Some(known) = self.known(term)? => values.push(known),
                Some((name, args)) => {
                    let rest = self.rest_of(term, name, args)?;
                    open.push(Open { term, rest, start: values.len() });
                }
            }
            term = loop {
                let Some(newest) = open.last_mut() else { return Ok(values.swap_remove(0)) };
                match &mut newest.rest {
                    Rest::Items(list) if let Some((head, tail)) = list.as_cons() => {
                        *list = tail;
                        break head;
                    }
                    Rest::Items(tail) if *tail != Word::NIL => {
                        let tail = *tail;
                        newest.rest = Rest::Items(Word::NIL);
                        break tail;
                    }
                    Rest::Arguments(_, args) if !args.is_empty() => break args.take_first().deref(),
                    _ => {}
                }
                let value = self.finish(newest, values.drain(newest.start..))?;
                if self.parts > PLAIN_PARTS {
                    self.met.insert(newest.term, Some(value.clone()));
                }
                values.push(value);
                open.pop();
            };
        }
    }

    fn cyclic<T>(&self) -> Done<T> {
        Err(self.package.bad_value("a cyclic term cannot be a Python value"))
    }

    fn known(&mut self, term: Word) -> Done<Option<Object>> {
        if self.parts <= PLAIN_PARTS {
            return Ok(None);
        }
        match self.met.get(&term) {
            Some(None) => self.cyclic(),
            Some(known) => Ok(known.clone()),
            None => Ok(self.met.insert(term, None).flatten()),
        }
    }

    fn rest_of(&self, term: Word, name: Atom, args: Args) -> Done<Rest> {
        match term.as_cons() {
            None => Ok(Rest::Arguments(name, args)),
            Some(_) if expect::skip_list(term).1.as_cons().is_some() => self.cyclic(),
            Some(_) => Ok(Rest::Items(term)),
        }
    }

    /// The parts of a list that does not end in `[]` end with its tail.
    fn finish(&self, open: &Open, mut parts: std::vec::Drain<Object>) -> Done<Object> {
        match open.rest {
            Rest::Arguments(name, _) => self.term(Object::str(name.name())?, parts),
            Rest::Items(_) if expect::skip_list(open.term).1 == Word::NIL => Object::list(parts),
            Rest::Items(_) => {
                let name = Object::str(self.dialect.shown_name(Atom::DOT, 2).name())?;
                let tail = parts.next_back().map_or_else(Object::none, Ok)?;
                parts.try_rfold(tail, |tail, head| self.term(name.clone(), [head, tail].into_iter()))
            }
        }
    }

    fn term(&self, name: Object, args: impl ExactSizeIterator<Item = Object>) -> Done<Object> {
        let package = self.package;
        package.term.instance(&[(&package.name, name), (&package.args, Object::tuple(args)?)])
    }

    #[inline]
    fn leaf(&mut self, term: Word) -> Done<Object> {
        match term.view() {
            View::Int(value) => Object::int(value),
            View::Atom(Atom::NIL) => Object::list(std::iter::empty()),
            View::Atom(name) => Object::str(name.name()),
            View::Float(value) => Object::float(value),
            View::Big => Object::big(&term.as_big().unwrap_or_default()),
            View::String => self.package.string.call([Object::str(term.as_string().as_deref().unwrap_or_default())?]),
            _ if let Some(known) = self.variables.get(&term) => Ok(known.clone()),
            _ => self.package.variable.instance(&[]).inspect(|made| _ = self.variables.insert(term, made.clone())),
        }
    }
}

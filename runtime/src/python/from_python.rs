//! Python's values as terms.

use super::object::{Class, Object};
use super::package::{Package, Stop};
use super::to_python::PLAIN_PARTS;
use rustc_hash::FxHashMap;
use tllp_builtins::text;
use tllp_machine::{Machine, Word};
use tllp_syntax::Atom;

/// A list, or a compound term with its name, whose parts are being converted.
struct Open {
    source: Object,
    name: Option<Atom>,
    parts: Object,
    /// Where its parts start among the finished terms.
    start: usize,
}

enum Met {
    Finished(Word),
    Parts(Option<Atom>, Object),
}

pub struct FromPython<'a> {
    package: &'a Package,
    /// By `id`, with the object that keeps the `id` from being used again. There is no term for one that is still open.
    known: FxHashMap<usize, (Object, Option<Word>)>,
    parts: usize,
    /// How many times a variable has been met.
    pub variables: usize,
}

impl<'a> FromPython<'a> {
    pub fn new(package: &'a Package) -> FromPython<'a> {
        FromPython { package, known: FxHashMap::default(), parts: 0, variables: 0 }
    }

    pub fn add_variable(&mut self, object: Object, variable: Word) {
        self.known.insert(object.id(), (object, Some(variable)));
    }

    pub fn convert(&mut self, m: &mut Machine, value: &Object) -> Result<Word, Stop> {
        let (mut open, mut terms, mut value) = (Vec::<Open>::new(), Vec::new(), value.clone());
        loop {
            self.parts += 1;
            match self.meet(m, &value)? {
                Met::Finished(term) if open.is_empty() => return Ok(term),
                Met::Finished(term) => terms.push(term),
                Met::Parts(..) if let Some(term) = self.met_before(&value)? => terms.push(term),
                Met::Parts(name, parts) => {
                    m.ensure_workspace(terms.len() + open.len())?;
                    open.push(Open { source: value, name, parts, start: terms.len() });
                }
            }
            value = loop {
                let Some(newest) = open.last() else { return Ok(terms[0]) };
                if let Some(next) = newest.parts.item(terms.len() - newest.start) {
                    break next;
                }
                let term = build(m, newest.name, &terms[newest.start..])?;
                if self.parts > PLAIN_PARTS {
                    self.known.insert(newest.source.id(), (newest.source.clone(), Some(term)));
                }
                terms.truncate(newest.start);
                terms.push(term);
                open.pop();
            };
        }
    }

    fn met_before(&mut self, value: &Object) -> Result<Option<Word>, Stop> {
        if self.parts <= PLAIN_PARTS {
            return Ok(None);
        }
        match self.known.get(&value.id()) {
            Some((_, None)) => Err(self.package.bad_value("a value that contains itself cannot be a term").into()),
            Some((_, term)) => Ok(*term),
            None => Ok(self.known.insert(value.id(), (value.clone(), None)).and(None)),
        }
    }

    #[inline]
    fn meet(&mut self, m: &mut Machine, value: &Object) -> Result<Met, Stop> {
        let package = self.package;
        m.ensure_room(2)?;
        Ok(Met::Finished(match value.class() {
            Class::Int if let Some(small) = value.to_int() => m.integer(small),
            Class::Int => m.big_integer(&value.to_big()?)?,
            Class::Float => m.float(value.to_float()),
            Class::Str => text::new_atom(m, &value.to_text()?)?.into(),
            Class::List | Class::Tuple => return Ok(Met::Parts(None, value.clone())),
            Class::Other if value.has_class(&package.term) => {
                let name = text::new_atom(m, &value.attribute(&package.name)?.to_text()?)?;
                return Ok(Met::Parts(Some(name), value.attribute(&package.args)?));
            }
            Class::Other if value.has_class(&package.string) => m.string(&value.to_text()?)?,
            Class::Other if value.has_class(&package.variable) => self.variable(m, value),
            Class::Other => match package.simplify.call([value.clone()])? {
                // Another module's variable is known by its own `id`.
                simpler if simpler.has_class(&package.variable) => self.variable(m, value),
                simpler => return self.meet_simplified(m, &simpler),
            },
        }))
    }

    #[inline(never)]
    fn meet_simplified(&mut self, m: &mut Machine, value: &Object) -> Result<Met, Stop> {
        self.meet(m, value)
    }

    fn variable(&mut self, m: &mut Machine, value: &Object) -> Word {
        self.variables += 1;
        *self.known.entry(value.id()).or_insert_with(|| (value.clone(), None)).1.get_or_insert_with(|| m.new_var())
    }
}

fn build(m: &mut Machine, name: Option<Atom>, parts: &[Word]) -> tllp_machine::Result<Word> {
    match name {
        None => m.list(parts),
        Some(name) if parts.is_empty() => m.ensure_room(1).map(|()| m.compound_without_arguments(name)),
        Some(name) => m.compound_of(m.dialect().held_name(name, parts.len()), parts.iter().copied()),
    }
}

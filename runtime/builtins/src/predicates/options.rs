//! Lists of options, with the standard's errors.

use tllp_machine::{Error, Result, Word, expect};
use tllp_syntax::{Atom, Dialect};

/// An option of the form `Name(Value)`.
#[derive(Clone, Copy)]
pub struct Setting {
    pub name: &'static str,
    pub value: Word,
    whole: Word,
    domain: &'static str,
}

/// Checks that the list is proper and has no unbound item. The settings are checked as they are taken.
pub fn settings(list: Word, domain: &'static str) -> Result<impl Iterator<Item = Result<Setting>>> {
    let items = expect::list(list)?;
    if items.iter().any(|item| item.is_var()) {
        return Err(Error::instantiation());
    }
    Ok(items.into_iter().map(move |item| Setting::new(item, domain)))
}

/// As [`settings`]. The `swi` dialect also takes `Name = Value`, and `Name` for `Name(true)`.
pub fn settings_in(
    dialect: Dialect,
    list: Word,
    domain: &'static str,
) -> Result<impl Iterator<Item = Result<Setting>>> {
    Ok(settings(list, domain)?.zip(expect::items(list)).map(move |(setting, whole)| {
        let [name, value] = whole.matching(Atom::EQUAL).unwrap_or([whole, Atom::TRUE.into()]);
        match name.as_atom().filter(|_| dialect.is_swi()) {
            Some(name) => Ok(Setting { name: name.name(), value, whole, domain }),
            None => setting,
        }
    }))
}

impl Setting {
    pub fn new(whole: Word, domain: &'static str) -> Result<Setting> {
        match whole.as_compound() {
            Some((name, args)) if args.len() == 1 => {
                Ok(Setting { name: name.name(), value: args.get(0), whole, domain })
            }
            _ if whole.is_var() => Err(Error::instantiation()),
            _ => Err(Error::domain(domain, whole)),
        }
    }

    pub fn unknown(self) -> Error {
        Error::domain(self.domain, self.whole)
    }

    /// The value, as `convert` understands it.
    pub fn parse<T>(self, convert: impl FnOnce(Word) -> Option<T>) -> Result<T> {
        if self.value.is_var() {
            return Err(Error::instantiation());
        }
        convert(self.value).ok_or_else(|| self.unknown())
    }

    pub fn one_of<T: Copy>(self, names: &Names<T>) -> Result<T> {
        self.parse(|value| named(names, value))
    }

    pub fn boolean(self) -> Result<bool> {
        self.one_of(BOOLEANS)
    }
}

/// The atoms that stand for the values of a type. A value's first name is the one that is reported.
pub type Names<T> = [(&'static str, T)];

pub const BOOLEANS: &Names<bool> = &[("true", true), ("false", false)];

pub fn named<T: Copy>(names: &Names<T>, term: Word) -> Option<T> {
    let name = term.as_atom()?.name();
    names.iter().find(|(known, _)| *known == name).map(|(_, value)| *value)
}

pub fn name_of<T: PartialEq>(names: &Names<T>, value: T) -> Word {
    Atom::new(names.iter().find(|(_, known)| *known == value).map_or("", |(name, _)| name)).into()
}

/// Splits the arguments of a built-in whose first, a stream, may be left out.
#[inline(always)]
pub fn after_stream<const N: usize>(args: &[Word]) -> (Option<Word>, [Word; N]) {
    let (stream, rest) = args.split_last_chunk().expect("as many as the built-in takes");
    (stream.first().copied(), *rest)
}

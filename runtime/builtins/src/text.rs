//! Text as terms hold it: in atoms, strings and numbers, and in lists of codes or characters.

use crate::char_index::Indexed;
use crate::{numerals, scan};
use std::sync::atomic::{AtomicU32, Ordering};
use tllp_abi::WORD_BYTES;
use tllp_machine::{Error, Machine, Result, Str, Word, expect, extension};
use tllp_syntax::reader::DoubleQuotes;
use tllp_syntax::{Atom, atom};

/// A term's text. Only that of a number or a list is a copy.
#[derive(Clone)]
pub enum Text {
    Atom(Atom),
    String(Str),
    Made(String),
}

impl Text {
    pub const EMPTY: Text = Text::Atom(Atom::EMPTY);

    pub fn into_owned(self) -> String {
        if let Text::Made(text) = self { text } else { (*self).to_owned() }
    }
}

impl std::ops::Deref for Text {
    type Target = str;

    #[inline(always)]
    fn deref(&self) -> &str {
        match self {
            Text::Atom(atom) => atom.name(),
            Text::String(text) => text,
            Text::Made(text) => text,
        }
    }
}

impl std::fmt::Display for Text {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(self)
    }
}

impl From<Text> for String {
    fn from(text: Text) -> String {
        text.into_owned()
    }
}

/// What a built-in makes of a text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Atom,
    String,
}

impl Form {
    /// What the string predicates give: atoms, unless the program has asked for strings.
    #[inline(always)]
    pub fn of_strings(m: &Machine) -> Form {
        let has_strings = m.dialect().is_swi() || m.flags.double_quotes == DoubleQuotes::String;
        if has_strings { Form::String } else { Form::Atom }
    }

    #[inline(always)]
    pub fn make(self, m: &mut Machine, text: &str) -> Result<Word> {
        match self {
            Form::Atom => new_atom(m, text).map(Word::atom),
            Form::String => m.string(text),
        }
    }

    /// A term that is given may be any form of the same text.
    #[inline]
    pub fn unify_text(self, m: &mut Machine, term: Word, text: &str) -> Result<bool> {
        let term = term.deref();
        if !term.is_var() {
            return Ok(has_text(term, text));
        }
        let made = self.make(m, text)?;
        Ok(m.unify_in_line(term, made))
    }

    /// As [`Form::unify_text`], but the `swi` dialect takes only this form.
    #[inline]
    pub fn unify(self, m: &mut Machine, term: Word, text: &str) -> Result<bool> {
        let term = term.deref();
        let is_own_form =
            if self == Form::Atom { term.as_atom().is_some() && term != Word::NIL } else { term.is_string() };
        Ok((term.is_var() || is_own_form || !m.dialect().is_swi()) && self.unify_text(m, term, text)?)
    }
}

#[inline(never)]
fn has_text(term: Word, text: &str) -> bool {
    term.as_atom().is_some_and(|atom| atom.name() == text) || of_any(term).is_ok_and(|own| *own == *text)
}

/// What the items of a list of text are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    Char,
    Code,
}

impl Unit {
    #[inline(always)]
    pub fn term(self, c: char) -> Word {
        match self {
            Unit::Char => char_atom(c).into(),
            Unit::Code => Word::int(c as i64),
        }
    }

    /// The character that the term stands for, with the standard's errors.
    #[inline(always)]
    pub fn expect(self, term: Word) -> Result<char> {
        if self == Unit::Char { as_char(term) } else { as_code(term) }.ok_or_else(|| self.refusal(term))
    }

    #[cold]
    fn refusal(self, term: Word) -> Error {
        match self {
            Unit::Char => Error::expected("character", term),
            Unit::Code => expect::integer(term).map_or_else(|error| error, |_| Error::representation("character_code")),
        }
    }
}

/// The atoms of the first characters, or 0, which is no character's atom.
static CHAR_ATOMS: [AtomicU32; 0x800] = [const { AtomicU32::new(0) }; _];

#[inline(always)]
pub fn char_atom(c: char) -> Atom {
    match CHAR_ATOMS.get(c as usize).map_or(0, |slot| slot.load(Ordering::Relaxed)) {
        0 => intern_char(c),
        index => Atom::from_index(index),
    }
}

#[inline(never)]
fn intern_char(c: char) -> Atom {
    let atom = Atom::new(c.encode_utf8(&mut [0; 4]));
    CHAR_ATOMS.get(c as usize).inspect(|slot| slot.store(atom.index(), Ordering::Relaxed));
    atom
}

#[inline(always)]
pub fn only_char(text: &str) -> Option<char> {
    match *text.as_bytes() {
        [byte] => Some(byte.into()),
        [0xC0..=0xFF, ..] => only_wide_char(text),
        _ => None,
    }
}

#[inline(never)]
fn only_wide_char(text: &str) -> Option<char> {
    text.chars().next().filter(|c| c.len_utf8() == text.len())
}

/// The characters that separate or pad.
#[derive(Clone, Copy)]
pub struct CharSet<'a> {
    ascii: [u64; 2],
    all: &'a str,
}

impl<'a> CharSet<'a> {
    #[inline]
    pub fn of(all: &'a str) -> CharSet<'a> {
        let mut ascii = [0; 2];
        for byte in all.bytes().filter(u8::is_ascii) {
            ascii[usize::from(byte / 64)] |= 1 << (byte % 64);
        }
        CharSet { ascii, all }
    }

    #[inline(always)]
    pub fn has(&self, c: char) -> bool {
        if c.is_ascii() { self.ascii[c as usize / 64] >> (c as usize % 64) & 1 != 0 } else { self.all.contains(c) }
    }

    /// What comes before and after the first of these characters.
    #[inline(always)]
    pub fn split_once<'t>(&self, text: &'t str) -> Option<(&'t str, &'t str)> {
        match *self.all.as_bytes() {
            [] => None,
            [only] => scan::find(text.as_bytes(), only).map(|at| (&text[..at], &text[at + 1..])),
            _ => text.split_once(|c| self.has(c)),
        }
    }

    #[inline(always)]
    pub fn trim_start<'t>(&self, text: &'t str) -> &'t str {
        if self.may_have(text.as_bytes().first()) { text.trim_start_matches(|c| self.has(c)) } else { text }
    }

    #[inline(always)]
    pub fn trim_end<'t>(&self, text: &'t str) -> &'t str {
        if self.may_have(text.as_bytes().last()) { text.trim_end_matches(|c| self.has(c)) } else { text }
    }

    #[inline(always)]
    fn may_have(&self, byte: Option<&u8>) -> bool {
        byte.is_some_and(|byte| !byte.is_ascii() || self.has(char::from(*byte)))
    }
}

/// Appends a proper list of ASCII characters in one pass, or else nothing. Most lists that become text are such.
#[inline(always)]
pub fn push_ascii(mut list: Word, unit: Unit, text: &mut String) -> bool {
    /// A list that is longer may be cyclic.
    const SHORT: usize = 256;
    let start = text.len();
    while let Some((item, tail)) = list.as_cons() {
        let code =
            if unit == Unit::Char { item.as_atom().and_then(Atom::only_byte).map(i64::from) } else { item.as_int() };
        let Some(code @ 0..0x80) = code else { break };
        if text.len() == start + SHORT {
            let (length, Word::NIL) = expect::skip_list(list) else { break };
            text.reserve(length);
        }
        text.push(char::from(code as u8));
        list = tail;
    }
    if list != Word::NIL {
        text.truncate(start);
    }
    list == Word::NIL
}

#[inline(always)]
pub fn as_char(term: Word) -> Option<char> {
    only_char(term.as_atom()?.name())
}

#[inline(always)]
pub fn as_code(term: Word) -> Option<char> {
    char::from_u32(u32::try_from(term.as_int()?).ok()?)
}

/// A letter whose other case is several letters, such as ß, stays as it is.
fn sole(c: char, mut converted: impl ExactSizeIterator<Item = char>) -> char {
    if converted.len() == 1 { converted.next().unwrap_or(c) } else { c }
}

pub fn to_upper(c: char) -> char {
    sole(c, c.to_uppercase())
}

pub fn to_lower(c: char) -> char {
    // Only the dotted capital I gives more than one, and the first is the plain `i`.
    c.to_lowercase().next().unwrap_or(c)
}

/// The text of an atom, a string or a number.
#[inline(always)]
pub fn of_atomic(term: Word) -> Option<Text> {
    term.as_atom().map(Text::Atom).or_else(|| term.as_string().map(Text::String)).or_else(|| {
        term.is_number().then(|| {
            let mut text = String::new();
            numerals::push_number(&mut text, term);
            Text::Made(text)
        })
    })
}

/// Appends the text of an atom, a string or a number. False for any other term.
#[inline]
pub fn push_atomic(text: &mut String, term: Word) -> bool {
    match (term.as_atom(), term.as_string()) {
        (Some(atom), _) => text.push_str(atom.name()),
        (_, Some(string)) => text.push_str(&string),
        _ if term.is_number() => numerals::push_number(text, term),
        _ => return false,
    }
    true
}

/// The length in characters of what [`of_any`] gives.
#[inline(always)]
pub fn length_of_any(m: &mut Machine, term: Word) -> Result<usize> {
    match Indexed::of(m, term) {
        Some(text) if term != Word::NIL => Ok(text.length()),
        _ => of_any(term).map(|text| text.chars().count()),
    }
}

/// The text of a proper list of codes or characters.
pub fn of_list(term: Word) -> Option<String> {
    let (length, Word::NIL) = expect::skip_list(term) else { return None };
    let mut text = String::with_capacity(length);
    if push_ascii(term, Unit::Code, &mut text) || push_ascii(term, Unit::Char, &mut text) {
        return Some(text);
    }
    for item in expect::items(term) {
        text.push(as_code(item).or_else(|| as_char(item))?);
    }
    Some(text)
}

/// The text of a string or a list: of what double quotes may stand for.
pub fn of_sequence(term: Word) -> Option<Text> {
    term.as_string().map(Text::String).or_else(|| of_list(term).map(Text::Made))
}

/// The text of an atom, a string, a number or a list. `[]` is empty, since that is how `""` may read.
#[inline]
pub fn of_any(term: Word) -> Result<Text> {
    if term == Word::NIL { Ok(Text::EMPTY) } else { of_name(term) }
}

/// As [`of_any`], where an atom is asked for: `[]` is then the atom.
#[inline]
pub fn of_name(term: Word) -> Result<Text> {
    of_atomic(term).or_else(|| of_list(term).map(Text::Made)).ok_or_else(|| refusal(term, "text"))
}

/// The error for a term that is no text.
#[cold]
pub fn refusal(term: Word, expected: &str) -> Error {
    let end = expect::skip_list(term).1;
    let unbound = end.is_var() || (end == Word::NIL && expect::items(term).any(Word::is_var));
    if unbound { Error::instantiation() } else { Error::wrong_type(expected, term) }
}

/// Where `format/3` and `with_output_to/2` leave their text.
#[derive(Clone, Copy)]
pub enum Target {
    Atom(Word),
    String(Word),
    List { unit: Unit, list: Word, tail: Word },
}

impl Target {
    pub fn from_term(term: Word) -> Option<Target> {
        if let Some([atom]) = term.matching(atom!("atom")) {
            return Some(Target::Atom(atom));
        }
        if let Some([string]) = term.matching(atom!("string")) {
            return Some(Target::String(string));
        }
        let (name, args) = term.as_compound().filter(|(_, args)| matches!(args.len(), 1 | 2))?;
        let units = [(atom!("codes"), Unit::Code), (atom!("chars"), Unit::Char)];
        let (_, unit) = units.into_iter().find(|(known, _)| *known == name)?;
        Some(Target::List { unit, list: args.get(0), tail: if args.len() == 2 { args.get(1) } else { Word::NIL } })
    }

    pub fn unify(self, m: &mut Machine, text: &str) -> Result<bool> {
        match self {
            Target::Atom(term) => Form::Atom.unify(m, term, text),
            Target::String(term) => Form::of_strings(m).unify(m, term, text),
            Target::List { unit, list, tail } => {
                let made = text_list(m, text, unit, tail)?;
                Ok(m.unify_in_line(list, made))
            }
        }
    }
}

/// The most that the scratch text keeps between uses.
const SCRATCH_BYTES: usize = 1 << 17;

#[derive(Default)]
struct Scratch(String);

extension!(Scratch);

/// Lends an empty string, so that short texts need no allocation.
#[inline(always)]
pub(crate) fn with_scratch<T>(m: &mut Machine, work: impl FnOnce(&mut Machine, &mut String) -> T) -> T {
    let mut text = std::mem::take(&mut m.extension_mut::<Scratch>().0);
    let result = work(m, &mut text);
    if text.capacity() <= SCRATCH_BYTES {
        text.clear();
        m.extension_mut::<Scratch>().0 = text;
    }
    result
}

/// How long a text may grow, in bytes. It is built once and then copied to where it stays.
pub fn text_limit(m: &Machine) -> usize {
    m.words_left() * (WORD_BYTES / 2)
}

/// Interns text that the program made, within the memory limit.
#[inline(always)]
pub fn new_atom(m: &mut Machine, text: &str) -> Result<Atom> {
    if let Some(c) = only_char(text) {
        return Ok(char_atom(c));
    }
    m.new_atom(text).map(|atom| m.dialect().text_atom(atom))
}

/// Unifies with the atom of the text. A test interns nothing.
#[inline]
pub(crate) fn unify_atom(m: &mut Machine, term: Word, text: &str) -> Result<bool> {
    let term = term.deref();
    if !term.is_var() {
        return Ok(term.as_atom().is_some_and(|atom| atom.name() == text));
    }
    let atom = new_atom(m, text)?;
    Ok(m.unify_in_line(term, atom.into()))
}

/// As [`unify_atom`], but any form of the same text matches, as a string in double quotes must.
pub(crate) fn unify_text(m: &mut Machine, term: Word, text: &str) -> Result<bool> {
    Form::Atom.unify_text(m, term, text)
}

pub(crate) fn text_list(m: &mut Machine, text: &str, unit: Unit, tail: Word) -> Result<Word> {
    match unit {
        _ if !text.is_ascii() => m.list_of_at_most(text.chars().count(), text.chars().map(|c| unit.term(c)), tail),
        Unit::Code => m.list_with_tail(text.bytes().map(|byte| Word::int(byte.into())), tail),
        Unit::Char => m.list_with_tail(text.bytes().map(|byte| char_atom(byte.into()).into()), tail),
    }
}

pub(crate) fn unify_list(m: &mut Machine, term: Word, text: &str, unit: Unit) -> Result<bool> {
    let made = text_list(m, text, unit, Word::NIL)?;
    Ok(m.unify_in_line(term, made))
}

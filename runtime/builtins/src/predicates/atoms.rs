//! Conversions among atoms, numbers and lists of characters.

use crate::char_index::Indexed;
use crate::numerals;
use crate::text::{self, Text, Unit};
use tllp_machine::{Error, Machine, Result, Word, builtins, convert, det, expect};
use tllp_syntax::{Term, reader};

builtins! {
    "Atoms, numbers and their characters"
    atom_length_2: det("atom_length(Atom:name, Length:int)", atom_length, "The number of characters in an atom."),
    atom_chars_2: det("atom_chars(Atom:name, Chars)", |m, args| atom_list(m, args, Unit::Char),
        "An atom and its characters."),
    atom_codes_2: det("atom_codes(Atom:name, Codes)", |m, args| atom_list(m, args, Unit::Code),
        "An atom and its codes."),
    char_code_2: det("char_code(Char:atom, Code:int)", char_code, "A character and its code."),
    number_chars_2: det("number_chars(Number:number, Chars)", |m, args| number_list(m, args, Unit::Char),
        "A number and the characters that spell it."),
    number_codes_2: det("number_codes(Number:number, Codes)", |m, args| number_list(m, args, Unit::Code),
        "A number and the codes that spell it."),
    atom_number_2: det("atom_number(Atom, Number:number)", atom_number,
        "An atom spells a number. Fails if it spells none."),
    number_atom_2: det("number_atom(Number:number, Atom:atom)", number_atom,
        "As atom_number/2, but raises a syntax error."),
    name_2: det("name(Atomic:atomic, Codes)", name,
        "An atom or number and its codes. Codes that spell a number give it."),
}

/// The text of an argument that ISO wants to be an atom. The `swi` dialect takes any text.
#[inline(always)]
pub(super) fn atom_text(m: &Machine, term: Word) -> Result<Text> {
    match term.as_atom() {
        Some(atom) => Ok(Text::Atom(atom)),
        None if m.dialect().is_swi() || is_string_name(m, term) => text::of_name(term),
        None => Err(no_atom(term)),
    }
}

/// Whether it is a string, in a program whose strings may stand for atoms.
pub(super) fn is_string_name(m: &Machine, term: Word) -> bool {
    term.is_string() && m.assumptions().strings_are_names
}

/// With advice for those who come from a system that takes numbers and strings for atoms.
#[cold]
fn no_atom(term: Word) -> Error {
    let advice = "ISO Prolog needs an atom here; atomic_list_concat/2 makes one, and --dialect swi takes any text";
    let error = Error::expected("atom", term);
    if term.is_number() || term.is_string() { error.with_message(advice) } else { error }
}

fn atom_length(m: &mut Machine, args: &[Word]) -> Result<bool> {
    if m.dialect().is_swi() {
        return string_length(m, args);
    }
    let Some(text) = Indexed::of(m, args[0]).filter(|_| !args[0].is_string()) else {
        return if is_string_name(m, args[0]) { string_length(m, args) } else { Err(no_atom(args[0])) };
    };
    expect::optional(args[1], expect::count)?;
    Ok(m.unify_in_line(args[1], Word::int(text.length() as i64)))
}

pub(super) fn string_length(m: &mut Machine, args: &[Word]) -> Result<bool> {
    expect::optional(args[1], expect::integer)?;
    let length = text::length_of_any(m, args[0])?;
    Ok(m.unify_in_line(args[1], Word::int(length as i64)))
}

/// Appends the text of a list, and tells whether all of it is bound. The `swi` dialect takes either kind, or a string.
#[inline(always)]
fn gather(m: &Machine, list: Word, unit: Unit, text: &mut String) -> Result<bool> {
    if text::push_ascii(list, unit, text) { Ok(true) } else { gather_any(m, list, unit, text) }
}

#[inline(never)]
fn gather_any(m: &Machine, list: Word, unit: Unit, text: &mut String) -> Result<bool> {
    if m.dialect().is_swi() && !list.is_var() || is_string_name(m, list) {
        if let Some(string) = list.as_string() {
            text.push_str(&string);
            return Ok(true);
        }
        let first = list.as_cons().map(|(first, _)| first).filter(|first| !first.is_var());
        let unit = first.map_or(unit, |first| if first.is_integer() { Unit::Code } else { Unit::Char });
        return gather_items(list, unit, text);
    }
    gather_items(list, unit, text)
}

fn gather_items(list: Word, unit: Unit, text: &mut String) -> Result<bool> {
    let mut complete = match expect::skip_list(list).1 {
        end if end.is_var() => false,
        Word::NIL => true,
        _ => return Err(Error::wrong_type("list", list)),
    };
    for item in expect::items(list) {
        if item.is_var() {
            complete = false;
        } else {
            text.push(unit.expect(item)?);
        }
    }
    Ok(complete)
}

fn atom_list(m: &mut Machine, args: &[Word], unit: Unit) -> Result<bool> {
    if args[0].is_var() {
        return text::with_scratch(m, |m, text| match gather(m, args[1], unit, text)? {
            true => text::unify_atom(m, args[0], text),
            false => Err(Error::instantiation()),
        });
    }
    let atom = atom_text(m, args[0])?;
    if args[1].is_var() {
        return text::unify_list(m, args[1], &atom, unit);
    }
    text::with_scratch(m, |m, text| match gather_any(m, args[1], unit, text)? {
        true => Ok(*atom == **text),
        false => text::unify_list(m, args[1], &atom, unit),
    })
}

fn char_code(m: &mut Machine, args: &[Word]) -> Result<bool> {
    if let Some(c) = text::as_code(args[1]).filter(|_| args[0].is_var()) {
        return Ok(m.unify_in_line(args[0], Unit::Char.term(c)));
    }
    if let Some(c) = text::as_char(args[0]).filter(|_| args[1].is_var()) {
        return Ok(m.unify_in_line(args[1], Unit::Code.term(c)));
    }
    checked_char_code(m, args)
}

#[inline(never)]
fn checked_char_code(m: &mut Machine, args: &[Word]) -> Result<bool> {
    if let Some(c) = args[0].as_string().filter(|_| is_string_name(m, args[0])).and_then(|own| text::only_char(&own)) {
        return checked_char_code(m, &[Unit::Char.term(c), args[1]]);
    }
    let from_char = expect::optional(args[0], |term| Unit::Char.expect(term))?;
    let from_code = expect::optional(args[1], |term| Unit::Code.expect(term))?;
    let c = from_char.or(from_code).ok_or_else(Error::instantiation)?;
    Ok(m.unify(args[0], Unit::Char.term(c)) && m.unify(args[1], Unit::Code.term(c)))
}

fn expect_number(term: Word) -> Result<Word> {
    if term.is_number() { Ok(term) } else { Err(Error::expected("number", term)) }
}

/// The number that the text spells, if any. Lenient syntax adds `1e10` and `16'ff`.
pub(super) fn parse_number(m: &mut Machine, text: &str, lenient: bool) -> Result<Option<Word>> {
    let parsed = match text.parse() {
        Ok(value) => return Ok(Some(m.integer(value))),
        Err(_) if let Some(value) = plain_float(text) => return Ok(Some(m.float(value))),
        Err(_) if m.dialect().is_swi() => reader::parse_grouped_number(text),
        Err(_) if lenient => reader::parse_number_leniently(text),
        Err(_) => reader::parse_number(text),
    };
    match parsed {
        Ok(Term::Int(value)) => Ok(Some(m.integer(value))),
        Ok(number) => convert::to_heap(m, &number, &mut Vec::new()).map(Some),
        Err(_) => Ok(None),
    }
}

/// Digits on both sides of a point, perhaps after a minus sign, mean the same in every syntax.
fn plain_float(text: &str) -> Option<f64> {
    let unsigned = text.strip_prefix('-').unwrap_or(text).as_bytes();
    let point = unsigned.iter().position(|byte| !byte.is_ascii_digit())?;
    let [b'.', fraction @ ..] = &unsigned[point..] else { return None };
    let is_plain = point > 0 && !fraction.is_empty() && fraction.iter().all(u8::is_ascii_digit);
    is_plain.then(|| text.parse().ok().filter(|value: &f64| value.is_finite()))?
}

/// The number that the text is, with no layout or comment before it. Most text is refused at its first character.
pub(super) fn whole_number(m: &mut Machine, text: &str) -> Result<Option<Word>> {
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    if unsigned.starts_with(|c: char| c.is_ascii_digit()) { parse_number(m, text, true) } else { Ok(None) }
}

fn unify_parsed(m: &mut Machine, target: Word, text: &str) -> Result<bool> {
    let number = if m.dialect().is_swi() { whole_number(m, text.trim_start()) } else { parse_number(m, text, false) };
    let number = number?.ok_or_else(|| {
        Error::syntax("illegal_number").with_message(format!("found `{}`", &text[..text.floor_char_boundary(80)]))
    })?;
    Ok(m.unify(target, number))
}

fn number_list(m: &mut Machine, args: &[Word], unit: Unit) -> Result<bool> {
    let number = expect::optional(args[0], expect_number)?;
    text::with_scratch(m, |m, text| {
        if !args[1].is_var() && gather(m, args[1], unit, text)? {
            return unify_parsed(m, args[0], text);
        }
        text.clear();
        numerals::push_number(text, number.ok_or_else(Error::instantiation)?);
        text::unify_list(m, args[1], text, unit)
    })
}

fn spell_number(m: &mut Machine, number: Word, target: Word) -> Result<bool> {
    text::with_scratch(m, |m, text| {
        numerals::push_number(text, expect_number(number)?);
        text::unify_atom(m, target, text)
    })
}

fn atom_number(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let text = match args[0].as_atom() {
        Some(atom) => Text::Atom(atom),
        None if args[0].is_var() => return spell_number(m, args[1], args[0]),
        None => text::of_sequence(args[0]).ok_or_else(|| Error::wrong_type("atom", args[0]))?,
    };
    Ok(whole_number(m, &text)?.is_some_and(|number| m.unify(args[1], number)))
}

fn number_atom(m: &mut Machine, args: &[Word]) -> Result<bool> {
    expect::optional(args[0], expect_number)?;
    match expect::optional(args[1], expect::atom)? {
        Some(atom) => unify_parsed(m, args[0], atom.name()),
        None => spell_number(m, args[0], args[1]),
    }
}

fn name(m: &mut Machine, args: &[Word]) -> Result<bool> {
    if !args[0].is_var() {
        let text = text::of_atomic(args[0]).ok_or_else(|| Error::wrong_type("atomic", args[0]))?;
        return match text::of_any(args[1]).ok().filter(|_| m.dialect().is_swi()) {
            Some(given) => Ok(*given == *text),
            None => text::unify_list(m, args[1], &text, Unit::Code),
        };
    }
    let text = text::of_any(args[1])?;
    match whole_number(m, &text)? {
        Some(number) => Ok(m.unify(args[0], number)),
        None => text::unify_atom(m, args[0], &text),
    }
}

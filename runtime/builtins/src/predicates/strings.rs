//! Everyday work on text. There is no string type: what would take a string takes any text, and gives an atom.

use super::atoms;
use crate::char_index::CharIndexes;
use crate::text::{self, Target, Text, Unit};
use crate::{io, numerals};
use tllp_machine::{Error, Machine, Result, Word, builtins, det, expect};

builtins! {
    "Text"
    atomic_list_concat_2: det("atomic_list_concat(List, Atom)", list_concat, "Joins atoms and numbers into an atom."),
    atomic_list_concat_3: det("atomic_list_concat(List, Separator, Atom)", list_concat,
        "Joins atoms and numbers with a separator, or splits Atom at it if List is not wholly bound."),
    split_string_4: det("split_string(Text, Separators, Padding, Parts)", split_string,
        "Splits at each of the Separators, and strips the Padding characters from each part."),
    upcase_atom_2: det("upcase_atom(Atom, Upper)", |m, args| recase(m, args, of_atom, to_upper),
        "An atom in upper case."),
    downcase_atom_2: det("downcase_atom(Atom, Lower)", |m, args| recase(m, args, of_atom, to_lower),
        "An atom in lower case."),
    string_upper_2: det("string_upper(Text, Upper)", |m, args| recase(m, args, text::of_any, to_upper),
        "A text in upper case."),
    string_lower_2: det("string_lower(Text, Lower)", |m, args| recase(m, args, text::of_any, to_lower),
        "A text in lower case."),
    normalize_space_2: det("normalize_space(Output, Text)", normalize_space,
        "Trims a text and makes each run of blanks one space. Output is as for format/3."),
    string_length_2: det("string_length(Text, Length:int)", string_length, "The number of characters in a text."),
    string_code_3: det("string_code(Index:int, Text, Code:int)", string_code,
        "The code at a position, counting from 1."),
    string_chars_2: det("string_chars(Text, Chars)", |m, args| string_list(m, args, Unit::Char),
        "A text and its characters."),
    string_codes_2: det("string_codes(Text, Codes)", |m, args| string_list(m, args, Unit::Code),
        "A text and its codes."),
    atom_string_2: det("atom_string(Atom, Text)", same_text,
        "Both are the same text. The unbound one becomes an atom."),
    string_to_atom_2: det("string_to_atom(Text, Atom)", same_text, "The same as atom_string/2."),
    text_to_string_2: det("text_to_string(Text, Atom)", same_text, "The same as atom_string/2."),
    number_string_2: det("number_string(Number:number, Text)", number_string,
        "A text spells a number, with any blanks around it."),
}

#[inline]
fn of_atomic(term: Word) -> Result<Text> {
    text::of_atomic(term).map_or_else(|| of_atom(term).map_err(|_| Error::expected("atomic", term)), Ok)
}

/// Any text, with `[]` as the atom that it is.
fn of_atom(term: Word) -> Result<Text> {
    text::of_atomic(term).map_or_else(|| text::of_any(term), Ok)
}

fn list_concat(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let (list, whole) = (args[0], args[args.len() - 1]);
    let separator = if args.len() == 3 { text::of_any(args[1])? } else { "".into() };
    expect::partial_list(list)?;
    if expect::skip_list(list).1.is_var() || expect::items(list).any(Word::is_var) {
        return match &*separator {
            _ if whole.is_var() || args.len() == 2 => Err(Error::instantiation()),
            "" => Err(Error::domain("non_empty_atom", args[1])),
            separator => unify_parts(m, list, &mut of_atom(whole)?.split(separator)),
        };
    }
    let limit = text::text_limit(m);
    text::with_scratch(m, |m, text| {
        for (index, item) in expect::items(list).enumerate() {
            if index > 0 {
                text.push_str(&separator);
            }
            match item.as_int() {
                Some(value) => numerals::push_integer(text, value),
                None => text.push_str(&of_atomic(item)?),
            }
            if text.len() > limit {
                return Err(Error::memory());
            }
        }
        text::unify_text(m, whole, text)
    })
}

/// Unifies a list with the atoms of the parts. An item that is given may be any form of its text.
fn unify_parts(m: &mut Machine, mut list: Word, parts: &mut dyn Iterator<Item = &str>) -> Result<bool> {
    while let Some((item, rest)) = list.as_cons() {
        if !parts.next().map_or(Ok(false), |part| text::unify_text(m, item, part))? {
            return Ok(false);
        }
        list = rest.deref();
    }
    let (mut atoms, limit) = (Vec::new(), (m.words_left() / 2).min(m.workspace_words() / 3));
    for part in parts {
        if atoms.len() > limit {
            return Err(Error::memory());
        }
        atoms.push(Word::atom(text::new_atom(m, part)?));
    }
    let rest = m.list(&atoms)?;
    Ok(m.unify(list, rest))
}

/// Padding is skipped before the next separator is sought, so separators that are also padding run together.
fn split_string(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let (whole, separators, padding) = (text::of_any(args[0])?, text::of_any(args[1])?, text::of_any(args[2])?);
    let is_padding = |c: char| padding.contains(c);
    let mut rest = Some(whole.trim_end_matches(is_padding));
    let mut parts = std::iter::from_fn(|| {
        let text = rest?.trim_start_matches(is_padding);
        let split = text.split_once(|c| separators.contains(c));
        rest = split.map(|(_, rest)| rest);
        Some(split.map_or(text, |(part, _)| part).trim_end_matches(is_padding))
    });
    unify_parts(m, args[3], &mut parts)
}

/// A letter whose other case is several letters, such as ß, stays as it is.
fn sole(c: char, mut converted: impl ExactSizeIterator<Item = char>) -> char {
    if converted.len() == 1 { converted.next().unwrap_or(c) } else { c }
}

pub(super) fn to_upper(c: char) -> char {
    sole(c, c.to_uppercase())
}

pub(super) fn to_lower(c: char) -> char {
    // Only the dotted capital I gives more than one, and the first is the plain `i`.
    c.to_lowercase().next().unwrap_or(c)
}

fn recase(m: &mut Machine, args: &[Word], text_of: fn(Word) -> Result<Text>, change: fn(char) -> char) -> Result<bool> {
    text::unify_text(m, args[1], &text_of(args[0])?.chars().map(change).collect::<String>())
}

fn normalize_space(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let mut normal = String::new();
    for word in text::of_any(args[1])?.split_whitespace() {
        normal.extend([if normal.is_empty() { "" } else { " " }, word]);
    }
    match Target::from_term(args[0]) {
        Some(target) => target.unify(m, &normal),
        None => {
            let stream = io::output_stream(m, Some(args[0]), crate::io::Content::Text)?;
            io::put_text(m, stream, &normal).map(|()| true)
        }
    }
}

fn string_length(m: &mut Machine, args: &[Word]) -> Result<bool> {
    expect::optional(args[1], expect::integer)?;
    let length = match args[0].as_atom() {
        Some(atom) if args[0] != Word::NIL => m.extension_mut::<CharIndexes>().length(atom),
        _ => text::of_any(args[0])?.chars().count(),
    };
    Ok(m.unify(args[1], Word::int(length as i64)))
}

fn string_code(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let (position, text) = (expect::count(args[0])?.wrapping_sub(1), text::of_any(args[1])?);
    let found =
        match args[1].as_atom().filter(|_| !text.is_empty()).map(|atom| m.extension_mut::<CharIndexes>().of(atom)) {
            Some(index) => text[index.offset(&text, position.min(index.length))..].chars().next(),
            None => text.chars().nth(position),
        };
    Ok(found.is_some_and(|c| m.unify(args[2], Unit::Code.term(c))))
}

fn string_list(m: &mut Machine, args: &[Word], unit: Unit) -> Result<bool> {
    if args[0].is_var() {
        return text::unify_atom(m, args[0], &text::of_any(args[1])?);
    }
    text::unify_list(m, args[1], &text::of_any(args[0])?, unit)
}

fn same_text(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let (given, other) = if args[0].is_var() { (args[1], args[0]) } else { (args[0], args[1]) };
    text::unify_text(m, other, &text::of_any(given)?)
}

fn number_string(m: &mut Machine, args: &[Word]) -> Result<bool> {
    if args[1].is_var() {
        return if text::is_number(args[0]) { same_text(m, args) } else { Err(Error::expected("number", args[0])) };
    }
    let number = atoms::parse_number(m, text::of_any(args[1])?.trim(), true)?;
    Ok(number.is_some_and(|number| m.unify(args[0], number)))
}

//! Everyday work on text. What takes a string takes any text, and gives what [`Form::of_strings`] says.

use super::atoms;
use crate::char_index::Indexed;
use crate::io;
use crate::text::{self, CharSet, Form, Target, Text, Unit, to_lower, to_upper};
use smallvec::SmallVec;
use tllp_machine::{Error, Machine, Result, Word, builtins, det, expect};
use tllp_syntax::{Atom, atom};

builtins! {
    "Text"
    atomic_list_concat_2: det("atomic_list_concat(List, Atom)", list_concat,
        "Joins atoms, strings and numbers into an atom."),
    atomic_list_concat_3: det("atomic_list_concat(List, Separator, Atom)", list_concat,
        "Joins them with a separator, or splits Atom at it if List is not wholly bound."),
    atomics_to_string_2: det("atomics_to_string(List, String)", join_to_string, "Joins them into a string."),
    atomics_to_string_3: det("atomics_to_string(List, Separator, String)", join_to_string,
        "Joins them into a string, with a separator."),
    split_string_4: det("split_string(Text, Separators, Padding, Parts)", split_string,
        "Splits at each of the Separators, and strips the Padding characters from each part."),
    upcase_atom_2: det("upcase_atom(Atom, Upper)", |m, args| recase_atom(m, args, Case::Upper), "An atom in upper case."),
    downcase_atom_2: det("downcase_atom(Atom, Lower)", |m, args| recase_atom(m, args, Case::Lower),
        "An atom in lower case."),
    string_upper_2: det("string_upper(Text, Upper)", |m, args| recase_string(m, args, Case::Upper),
        "A text in upper case."),
    string_lower_2: det("string_lower(Text, Lower)", |m, args| recase_string(m, args, Case::Lower),
        "A text in lower case."),
    normalize_space_2: det("normalize_space(Output, Text)", normalize_space,
        "Trims a text and makes each run of blanks one space. Output is as for format/3."),
    string_length_2: det("string_length(Text, Length:int)", atoms::string_length,
        "The number of characters in a text."),
    string_code_3: det("string_code(Index:int, Text, Code:int)", string_code,
        "The code at a position, counting from 1."),
    get_string_code_3: det("get_string_code(Index:int, Text, Code:int)", get_string_code,
        "As string_code/3, but a position outside the text is an error."),
    string_chars_2: det("string_chars(Text, Chars)", |m, args| string_list(m, args, Unit::Char),
        "A text and its characters."),
    string_codes_2: det("string_codes(Text, Codes)", |m, args| string_list(m, args, Unit::Code),
        "A text and its codes."),
    string_to_list_2: det("string_to_list(Text, Codes)", |m, args| string_list(m, args, Unit::Code),
        "The same as string_codes/2."),
    string_bytes_3: det("string_bytes(Text, Bytes, Encoding:atom)", string_bytes,
        "A text and its bytes in `utf8`, `iso_latin_1` or `octet`."),
    atom_string_2: det("atom_string(Atom, String)", |m, args| atom_string(m, args[0], args[1]),
        "Both are the same text."),
    string_to_atom_2: det("string_to_atom(String, Atom)", |m, args| atom_string(m, args[1], args[0]),
        "Both are the same text."),
    text_to_string_2: det("text_to_string(Text, String)", |m, args| atom_string(m, args[0], args[1]),
        "The same as atom_string/2."),
    number_string_2: det("number_string(Number:number, Text)", number_string,
        "A text spells a number. The default dialect allows blanks around it."),
}

/// Appends the items with the separator, which is the second of three arguments.
fn join(m: &mut Machine, args: &[Word], form: Form) -> Result<bool> {
    let separator = if args.len() == 3 { text::of_any(args[1])? } else { Text::EMPTY };
    let (separator, limit) = (&*separator, text::text_limit(m));
    text::with_scratch(m, |m, text| {
        for (index, item) in expect::items(args[0]).enumerate() {
            match *separator.as_bytes() {
                _ if index == 0 => {}
                [] => {}
                [only @ ..0x80] => text.push(only.into()),
                _ => text.push_str(separator),
            }
            if !text::push_atomic(text, item) {
                text.push_str(&text::of_list(item).ok_or_else(|| Error::expected("atomic", item))?);
            }
            if text.len() > limit {
                return Err(Error::memory());
            }
        }
        form.unify(m, args[args.len() - 1], text)
    })
}

fn is_open(list: Word) -> Result<bool> {
    match expect::skip_list(list).1 {
        Word::NIL => Ok(expect::items(list).any(Word::is_var)),
        end if end.is_var() => Ok(true),
        _ => Err(Error::wrong_type("list", list)),
    }
}

fn list_concat(m: &mut Machine, args: &[Word]) -> Result<bool> {
    if !is_open(args[0])? {
        return join(m, args, Form::Atom);
    }
    let [list, separator, whole] = *args else { return Err(Error::instantiation()) };
    match &*text::of_any(separator)? {
        _ if whole.is_var() => Err(Error::instantiation()),
        "" => Err(Error::domain("non_empty_atom", separator)),
        separator if separator.len() == 1 => split(m, list, &text::of_name(whole)?, [separator, ""], Form::Atom),
        separator => unify_parts(m, list, &mut text::of_name(whole)?.split(separator), Form::Atom),
    }
}

fn join_to_string(m: &mut Machine, args: &[Word]) -> Result<bool> {
    if is_open(args[0])? { Err(Error::instantiation()) } else { join(m, args, Form::of_strings(m)) }
}

fn unify_parts(m: &mut Machine, mut list: Word, parts: &mut dyn Iterator<Item = &str>, form: Form) -> Result<bool> {
    while let Some((item, rest)) = list.as_cons() {
        if !parts.next().map_or(Ok(false), |part| form.unify(m, item, part))? {
            return Ok(false);
        }
        list = rest.deref();
    }
    let (mut items, limit) = (SmallVec::<[Word; 32]>::new(), (m.words_left() / 2).min(m.workspace_words() / 3));
    for part in parts {
        if items.len() > limit {
            return Err(Error::memory());
        }
        items.push(form.make(m, part)?);
    }
    let rest = m.list(&items)?;
    Ok(m.unify(list, rest))
}

fn split_string(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let (whole, separators, padding) = (text::of_any(args[0])?, text::of_any(args[1])?, text::of_any(args[2])?);
    split(m, args[3], &whole, [&separators, &padding], Form::of_strings(m))
}

/// Padding is skipped before the next separator is sought, so separators that are also padding run together.
fn split(m: &mut Machine, list: Word, whole: &str, [separators, padding]: [&str; 2], form: Form) -> Result<bool> {
    let (separators, padding) = (CharSet::of(separators), CharSet::of(padding));
    let mut rest = Some(padding.trim_end(whole));
    let mut parts = std::iter::from_fn(|| {
        let text = padding.trim_start(rest?);
        let split = separators.split_once(text);
        rest = split.map(|(_, rest)| rest);
        Some(padding.trim_end(split.map_or(text, |(part, _)| part)))
    });
    unify_parts(m, list, &mut parts, form)
}

#[derive(Clone, Copy)]
enum Case {
    Upper,
    Lower,
}

fn recase_atom(m: &mut Machine, args: &[Word], case: Case) -> Result<bool> {
    recase(m, &text::of_name(args[0])?, args[1], case, Form::Atom)
}

fn recase_string(m: &mut Machine, args: &[Word], case: Case) -> Result<bool> {
    recase(m, &text::of_any(args[0])?, args[1], case, Form::of_strings(m))
}

fn recase(m: &mut Machine, given: &str, target: Word, case: Case, form: Form) -> Result<bool> {
    text::with_scratch(m, |m, text| {
        if given.is_ascii() {
            text.push_str(given);
            match case {
                Case::Upper => text.make_ascii_uppercase(),
                Case::Lower => text.make_ascii_lowercase(),
            }
        } else {
            text.extend(given.chars().map(if matches!(case, Case::Upper) { to_upper } else { to_lower }));
        }
        form.unify_text(m, target, text)
    })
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

fn string_code(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let position = expect::count(args[0])?.wrapping_sub(1);
    let found = match Indexed::of(m, args[1]) {
        Some(text) if args[1] != Word::NIL => text.char_at(m, position),
        _ => text::of_any(args[1])?.chars().nth(position),
    };
    Ok(found.is_some_and(|c| m.unify_in_line(args[2], Unit::Code.term(c))))
}

fn get_string_code(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let length = text::length_of_any(m, args[1])? as i64;
    if (1..=length).contains(&expect::integer(args[0])?) {
        return string_code(m, args);
    }
    let range = m.compound(atom!("range"), &[Word::int(1), Word::int(length)]);
    let (formal, context) = (m.compound(atom!("domain_error"), &[range, args[0]]), m.new_var());
    Err(Error::ball(m.compound(Atom::ERROR, &[formal, context])))
}

fn string_list(m: &mut Machine, args: &[Word], unit: Unit) -> Result<bool> {
    if args[0].is_var() {
        return Form::of_strings(m).unify(m, args[0], &text::of_any(args[1])?);
    }
    let text = text::of_any(args[0])?;
    match text::of_atomic(args[1]).filter(|_| args[1] != Word::NIL && Form::of_strings(m) == Form::String) {
        Some(other) => Ok(*other == *text),
        None => text::unify_list(m, args[1], &text, unit),
    }
}

fn string_bytes(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let is_utf8 = match expect::atom(args[2])?.name() {
        "utf8" | "text" => true,
        "iso_latin_1" | "octet" | "ascii" => false,
        _ => return Err(Error::domain("encoding", args[2])),
    };
    let as_bytes = |text: &str| text.chars().map(|c| u8::try_from(c).ok()).collect::<Option<Vec<u8>>>();
    let unfit = || Error::representation("encoding");
    if !args[0].is_var() {
        let text = text::of_any(args[0])?;
        let bytes = if is_utf8 { text.as_bytes().to_vec() } else { as_bytes(&text).ok_or_else(unfit)? };
        let list = m.list_with_tail(bytes.into_iter().map(|byte| Word::int(byte.into())), Word::NIL)?;
        return Ok(m.unify(args[1], list));
    }
    let bytes = as_bytes(&text::of_any(args[1])?).ok_or_else(unfit)?;
    let text = if is_utf8 {
        String::from_utf8(bytes).map_err(|_| unfit())?
    } else {
        bytes.into_iter().map(char::from).collect()
    };
    Form::of_strings(m).unify(m, args[0], &text)
}

fn atom_string(m: &mut Machine, atom: Word, string: Word) -> Result<bool> {
    if atom.is_var() {
        return Form::Atom.unify(m, atom, &text::of_any(string)?);
    }
    if let Some(value) = atom.as_int() {
        return Form::of_strings(m).unify_text(m, string, itoa::Buffer::new().format(value));
    }
    Form::of_strings(m).unify_text(m, string, &text::of_any(atom)?)
}

fn number_string(m: &mut Machine, args: &[Word]) -> Result<bool> {
    if args[1].is_var() {
        return if args[0].is_number() {
            atom_string(m, args[0], args[1])
        } else {
            Err(Error::expected("number", args[0]))
        };
    }
    let text = text::of_any(args[1])?;
    let number =
        if m.dialect().is_swi() { atoms::whole_number(m, &text) } else { atoms::parse_number(m, text.trim(), true) };
    Ok(number?.is_some_and(|number| m.unify(args[0], number)))
}

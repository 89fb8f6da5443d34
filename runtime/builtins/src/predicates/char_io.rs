//! Reading and writing characters, bytes and lines.

use super::options::after_stream;
use crate::io::{self, Content, StreamId, streams};
use crate::text::{self, CharSet, Form, Unit};
use tllp_machine::{Error, Machine, Result, Word, builtins, det, expect};
use tllp_syntax::Atom;

builtins! {
    "Characters, bytes and lines"
    nl_0: det("nl", nl, "Ends the line."),
    nl_1: det("nl(Stream)", nl, "As nl/0, on a stream."),
    put_char_1: det("put_char(Char:atom)", put_char, "Writes a character."),
    put_char_2: det("put_char(Stream, Char:atom)", put_char, "As put_char/1, to a stream."),
    put_code_1: det("put_code(Code:int)", put_code, "Writes the character that has a code."),
    put_code_2: det("put_code(Stream, Code:int)", put_code, "As put_code/1, to a stream."),
    put_byte_1: det("put_byte(Byte:int)", put_byte, "Writes a byte to a binary stream."),
    put_byte_2: det("put_byte(Stream, Byte:int)", put_byte, "As put_byte/1, to a stream."),
    get_char_1: det("get_char(Char:atom)", next_char::<TAKE>, "Reads a character, or end_of_file."),
    get_char_2: det("get_char(Stream, Char:atom)", next_char::<TAKE>, "As get_char/1, from a stream."),
    peek_char_1: det("peek_char(Char:atom)", next_char::<LEAVE>, "The character that get_char/1 would read."),
    peek_char_2: det("peek_char(Stream, Char:atom)", next_char::<LEAVE>, "As peek_char/1, from a stream."),
    get_code_1: det("get_code(Code:int)", next_code::<TAKE>, "Reads a character's code, or -1 at the end."),
    get_code_2: det("get_code(Stream, Code:int)", next_code::<TAKE>, "As get_code/1, from a stream."),
    peek_code_1: det("peek_code(Code:int)", next_code::<LEAVE>, "The code that get_code/1 would read."),
    peek_code_2: det("peek_code(Stream, Code:int)", next_code::<LEAVE>, "As peek_code/1, from a stream."),
    get_byte_1: det("get_byte(Byte:int)", next_byte::<TAKE>, "Reads a byte from a binary stream, or -1 at the end."),
    get_byte_2: det("get_byte(Stream, Byte:int)", next_byte::<TAKE>, "As get_byte/1, from a stream."),
    peek_byte_1: det("peek_byte(Byte:int)", next_byte::<LEAVE>, "The byte that get_byte/1 would read."),
    peek_byte_2: det("peek_byte(Stream, Byte:int)", next_byte::<LEAVE>, "As peek_byte/1, from a stream."),
    tab_1: det("tab(Count)", tab, "Writes as many spaces as an expression says."),
    tab_2: det("tab(Stream, Count)", tab, "As tab/1, to a stream."),
    put_1: det("put(Char)", put, "Writes a character, given as itself, a code or an expression."),
    put_2: det("put(Stream, Char)", put, "As put/1, to a stream."),
    get0_1: det("get0(Code:int)", next_code::<TAKE>, "The same as get_code/1."),
    get0_2: det("get0(Stream, Code:int)", next_code::<TAKE>, "The same as get_code/2."),
    get_1: det("get(Code:int)", get, "Reads the code of the next character that is not blank."),
    get_2: det("get(Stream, Code:int)", get, "As get/1, from a stream."),
    skip_1: det("skip(Char)", skip, "Reads up to and with the next occurrence of a character."),
    skip_2: det("skip(Stream, Char)", skip, "As skip/1, from a stream."),
    read_line_to_codes_2: det("read_line_to_codes(Stream, Codes)", line_to_codes,
        "Reads a line without its end, or end_of_file."),
    read_line_to_codes_3: det("read_line_to_codes(Stream, Codes, Tail)", line_to_open_codes,
        "Reads a line with its end, before Tail."),
    read_line_to_string_2: det("read_line_to_string(Stream, Line)", line_to_string,
        "As read_line_to_codes/2, giving a string."),
    read_stream_to_codes_2: det("read_stream_to_codes(Stream, Codes)", rest_to_codes,
        "Reads all that is left of a stream."),
    read_stream_to_codes_3: det("read_stream_to_codes(Stream, Codes, Tail)", rest_to_codes,
        "As read_stream_to_codes/2, before Tail."),
    read_string_3: det("read_string(Stream, Length:int, Text)", read_string,
        "Reads Length characters, or all, as a string."),
    read_string_5: det("read_string(Stream, Separators, Padding, Separator:int, Text)", read_field,
        "Reads up to one of the Separators, giving its code or -1, and strips the Padding characters."),
    peek_string_3: det("peek_string(Stream, Length:int, Text)", peek_string,
        "The next Length characters, or those that are left. They stay unread."),
}

const TAKE: bool = true;
const LEAVE: bool = false;

const LINE: bool = true;
const REST: bool = false;

const END_CODE: Word = Word::int(-1);

fn nl(m: &mut Machine, args: &[Word]) -> Result<bool> {
    io::put_text_to(m, args.first().copied(), "\n").map(|()| true)
}

/// The standard reports an unbound stream first, then a bad item, then what else is wrong with the stream.
#[inline(always)]
fn bound_stream_and_item(args: &[Word]) -> Result<(Option<Word>, Word)> {
    let (stream, [item]) = after_stream(args);
    if stream.is_some_and(Word::is_var) { Err(Error::instantiation()) } else { Ok((stream, item)) }
}

#[inline]
fn put_one(m: &mut Machine, stream: StreamId, c: char) -> Result<bool> {
    io::put_text(m, stream, c.encode_utf8(&mut [0; 4])).map(|()| true)
}

fn put_char(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let (stream, item) = bound_stream_and_item(args)?;
    let c = text::as_char(item).or_else(|| in_any_form(m, item)).map_or_else(|| Unit::Char.expect(item), Ok)?;
    io::put_text_to(m, stream, c.encode_utf8(&mut [0; 4])).map(|()| true)
}

fn put_code(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let (stream, item) = bound_stream_and_item(args)?;
    let item = in_any_form(m, item).map_or(item, |c| Unit::Code.term(c));
    expect::integer(item)?;
    let stream = io::output_stream(m, stream, Content::Text)?;
    put_one(m, stream, Unit::Code.expect(item)?)
}

/// The `swi` dialect writes a character that is given as itself, its code or a string.
fn in_any_form(m: &Machine, term: Word) -> Option<char> {
    (m.dialect().is_swi() || super::atoms::is_string_name(m, term))
        .then(|| text::as_code(term).or_else(|| text::only_char(&text::of_atomic(term)?)))
        .flatten()
}

fn as_byte(term: Word) -> Option<u8> {
    u8::try_from(term.as_int()?).ok()
}

fn put_byte(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let (stream, item) = bound_stream_and_item(args)?;
    let byte = as_byte(item).ok_or_else(|| Error::expected("byte", item))?;
    let stream = io::output_stream(m, stream, Content::Bytes)?;
    streams(m).output(stream).put_byte(byte).map(|()| true)
}

#[inline]
fn read_char(m: &mut Machine, stream: StreamId, take: bool) -> Result<Option<char>> {
    let mut reader = streams(m).reader(stream);
    if take { reader.get_char() } else { reader.peek_char() }
}

/// Reads the next character into an unbound argument, if that takes no checks and no decoding.
#[inline(always)]
fn next_at_hand(m: &mut Machine, args: &[Word], unit: Unit, takes: bool) -> bool {
    let (stream, [item]) = after_stream(args);
    if item.is_var()
        && let Some(input) = streams(m).ready_text(stream)
        && let Some(c) = input.ascii_char(takes)
    {
        return m.unify_in_line(item, unit.term(c));
    }
    false
}

fn next_char<const TAKES: bool>(m: &mut Machine, args: &[Word]) -> Result<bool> {
    if next_at_hand(m, args, Unit::Char, TAKES) { Ok(true) } else { checked_char(m, args, TAKES) }
}

fn next_code<const TAKES: bool>(m: &mut Machine, args: &[Word]) -> Result<bool> {
    if next_at_hand(m, args, Unit::Code, TAKES) { Ok(true) } else { checked_code(m, args, TAKES) }
}

#[inline(never)]
fn checked_char(m: &mut Machine, args: &[Word], takes: bool) -> Result<bool> {
    let (stream, item) = bound_stream_and_item(args)?;
    if !item.is_var() && item != Atom::END_OF_FILE.into() && text::as_char(item).is_none() {
        return Err(Error::wrong_type("in_character", item));
    }
    let stream = io::input_stream(m, stream, Content::Text)?;
    let found = read_char(m, stream, takes)?.map_or(Atom::END_OF_FILE, text::char_atom);
    Ok(m.unify(item, found.into()))
}

#[inline(never)]
fn checked_code(m: &mut Machine, args: &[Word], takes: bool) -> Result<bool> {
    let (stream, item) = bound_stream_and_item(args)?;
    expect::optional(item, expect::integer)?;
    let stream = io::input_stream(m, stream, Content::Text)?;
    if !item.is_var() && item != END_CODE && text::as_code(item).is_none() {
        return Err(Error::representation("in_character_code"));
    }
    let found = read_char(m, stream, takes)?.map_or(END_CODE, |c| Unit::Code.term(c));
    Ok(m.unify(item, found))
}

fn next_byte<const TAKES: bool>(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let (stream, item) = bound_stream_and_item(args)?;
    if !item.is_var() && item != END_CODE && as_byte(item).is_none() {
        return Err(Error::wrong_type("in_byte", item));
    }
    let stream = io::input_stream(m, stream, Content::Bytes)?;
    let mut reader = streams(m).reader(stream);
    let found = if TAKES { reader.get_byte() } else { reader.peek_byte() }?;
    Ok(m.unify(item, found.map_or(END_CODE, |byte| Word::int(byte.into()))))
}

/// The value of an arithmetic expression, as a term.
pub(super) fn evaluated(m: &mut Machine, expression: Word) -> Result<Word> {
    if expression.is_number() {
        return Ok(expression);
    }
    let value = crate::arith::evaluate(m, expression)?;
    value.to_term(m)
}

fn tab(m: &mut Machine, args: &[Word]) -> Result<bool> {
    const SPACES: &str = "                                                                ";
    let (stream, [count]) = after_stream(args);
    let stream = io::output_stream(m, stream, Content::Text)?;
    let count = expect::integer(evaluated(m, count)?)?.max(0) as usize;
    for written in (0..count).step_by(SPACES.len()) {
        io::put_text(m, stream, &SPACES[..SPACES.len().min(count - written)])?;
    }
    Ok(true)
}

fn edinburgh_char(m: &mut Machine, term: Word) -> Result<char> {
    text::as_char(term).map_or_else(|| Unit::Code.expect(evaluated(m, term)?), Ok)
}

fn put(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let (stream, [item]) = after_stream(args);
    let stream = io::output_stream(m, stream, Content::Text)?;
    let c = edinburgh_char(m, item)?;
    put_one(m, stream, c)
}

/// Reads until a wanted character or the end.
fn find_char(m: &mut Machine, stream: Option<Word>, wanted: &dyn Fn(char) -> bool) -> Result<Option<char>> {
    let stream = io::input_stream(m, stream, Content::Text)?;
    loop {
        let found = read_char(m, stream, TAKE)?;
        if found.is_none_or(wanted) {
            return Ok(found);
        }
    }
}

fn get(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let (stream, [item]) = after_stream(args);
    let found = find_char(m, stream, &|c| c > ' ' && !c.is_whitespace())?;
    Ok(m.unify(item, found.map_or(END_CODE, |c| Unit::Code.term(c))))
}

fn skip(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let (stream, [item]) = after_stream(args);
    let last = edinburgh_char(m, item)?;
    find_char(m, stream, &|c| c == last).map(|_| true)
}

/// Lends the rest of the line or of the stream. A binary stream gives each byte as the character with that code.
fn with_text(
    m: &mut Machine,
    stream: Word,
    is_line: bool,
    work: &dyn Fn(&mut Machine, &str) -> Result<bool>,
) -> Result<bool> {
    let binary = io::find_stream(m, stream).is_some_and(|id| streams(m).get(id).binary);
    let stream = io::input_stream(m, Some(stream), if binary { Content::Bytes } else { Content::Text })?;
    text::with_scratch(m, |m, text| {
        let limit = text::text_limit(m);
        streams(m).reader(stream).take_text(is_line, limit, text)?;
        work(m, text)
    })
}

fn without_line_end<'a>(m: &Machine, line: &'a str) -> &'a str {
    line.strip_suffix("\r\n").filter(|_| m.dialect().is_swi()).or(line.strip_suffix('\n')).unwrap_or(line)
}

fn line_to_codes(m: &mut Machine, args: &[Word]) -> Result<bool> {
    with_text(m, args[0], LINE, &|m, line| match line {
        "" => Ok(m.unify(args[1], Atom::END_OF_FILE.into())),
        line => text::unify_list(m, args[1], without_line_end(m, line), Unit::Code),
    })
}

fn line_to_string(m: &mut Machine, args: &[Word]) -> Result<bool> {
    with_text(m, args[0], LINE, &|m, line| match line {
        "" => Ok(m.unify(args[1], Atom::END_OF_FILE.into())),
        line if m.dialect().is_swi() => Form::String.unify(m, args[1], line.trim_matches(['\r', '\n'])),
        line => Form::of_strings(m).unify(m, args[1], without_line_end(m, line)),
    })
}

/// The tail is closed if the stream ended before the line did.
fn line_to_open_codes(m: &mut Machine, args: &[Word]) -> Result<bool> {
    with_text(m, args[0], LINE, &|m, line| {
        let codes = text::text_list(m, line, Unit::Code, args[2])?;
        Ok(m.unify(args[1], codes) && (line.ends_with('\n') || m.unify(args[2], Word::NIL)))
    })
}

fn rest_to_codes(m: &mut Machine, args: &[Word]) -> Result<bool> {
    with_text(m, args[0], REST, &|m, rest| {
        let codes = text::text_list(m, rest, Unit::Code, args.get(2).copied().unwrap_or(Word::NIL))?;
        Ok(m.unify(args[1], codes))
    })
}

fn read_string(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let Some(length) = expect::optional(args[1], expect::count)? else {
        return with_text(m, args[0], REST, &|m, rest| {
            Ok(m.unify(args[1], Word::int(rest.chars().count() as i64))
                && Form::of_strings(m).unify(m, args[2], rest)?)
        });
    };
    let stream = io::input_stream(m, Some(args[0]), Content::Text)?;
    let (mut text, limit) = (String::new(), text::text_limit(m));
    for _ in 0..length {
        let Some(c) = read_char(m, stream, TAKE)? else { break };
        if text.len() > limit {
            return Err(Error::memory());
        }
        text.push(c);
    }
    Form::of_strings(m).unify(m, args[2], &text)
}

fn read_field(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let stream = io::input_stream(m, Some(args[0]), Content::Text)?;
    let (separators, padding) = (text::of_any(args[1])?, text::of_any(args[2])?);
    let (separators, padding) = (CharSet::of(&separators), CharSet::of(&padding));
    let (mut field, limit) = (String::new(), text::text_limit(m));
    let last = loop {
        match read_char(m, stream, TAKE)? {
            Some(c) if field.is_empty() && padding.has(c) => {}
            Some(_) if field.len() > limit => return Err(Error::memory()),
            Some(c) if !separators.has(c) => field.push(c),
            last => break last.map_or(END_CODE, |c| Unit::Code.term(c)),
        }
    };
    let field = padding.trim_end(&field);
    Ok(m.unify(args[3], last) && Form::of_strings(m).unify(m, args[4], field)?)
}

fn peek_string(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let (stream, length) = (io::input_stream(m, Some(args[0]), Content::Text)?, expect::count(args[1])?);
    let (mut text, mut offset, limit) = (String::new(), 0, text::text_limit(m) / 2);
    for _ in 0..length {
        let Some((c, bytes)) = streams(m).reader(stream).char_at(offset)? else { break };
        if offset > limit {
            return Err(Error::memory());
        }
        text.push(c);
        offset += bytes;
    }
    Form::of_strings(m).unify(m, args[2], &text)
}

//! Strings as sequences. A character is a string of length one.

use crate::text::{self, only_char};
use tllp_machine::{Error, Machine, Result, Str, Word, expect};

fn unify_string(m: &mut Machine, term: Word, text: &str) -> Result<bool> {
    let string = m.string(text)?;
    Ok(m.unify_in_line(term, string))
}

/// The byte offsets of a range of characters, if the string has it.
#[inline(always)]
fn range(string: Str, start: i64, end: i64) -> Option<std::ops::Range<usize>> {
    let is_within = 0 <= start && start <= end && end as usize <= string.lengths().chars;
    is_within.then(|| string.offset(start as usize)..string.offset(end as usize))
}

fn given_range(args: &[Word]) -> Option<(Str, std::ops::Range<usize>)> {
    let string = args[0].as_string()?;
    Some((string, range(string, args[1].as_int()?, args[2].as_int()?)?))
}

pub fn char_at(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let Some((string, index)) = args[0].as_string().zip(args[1].as_int()) else { return Ok(false) };
    range(string, index, index + 1).map_or(Ok(false), |bytes| unify_string(m, args[2], &string[bytes]))
}

pub fn part(m: &mut Machine, args: &[Word]) -> Result<bool> {
    given_range(args).map_or(Ok(false), |(string, bytes)| unify_string(m, args[3], &string[bytes]))
}

pub fn items(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let Some(string) = args[0].as_string() else { return Ok(false) };
    let (mut list, mut latest) = (Word::NIL, [None; 128]);
    for c in string.chars().rev() {
        // A long text has the same few characters again and again.
        let slot = &mut latest[usize::from(c as u8 & 0x7F)];
        let item = match *slot {
            Some((known, item)) if known == c => item,
            _ => slot.insert((c, m.string(c.encode_utf8(&mut [0; 4]))?)).1,
        };
        list = m.list_with_tail([item].into_iter(), list)?;
    }
    Ok(m.unify(args[1], list))
}

pub fn join(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let limit = text::text_limit(m);
    expect::length(args[0])?;
    text::with_scratch(m, |m, text| {
        for part in expect::items(args[0]) {
            if part == Word::NIL {
                text.push_str("nil");
            } else if part.is_number() || !text::push_atomic(text, part) {
                return Ok(false);
            } else if text.len() > limit {
                return Err(Error::memory());
            }
        }
        unify_string(m, args[1], text)
    })
}

pub fn search(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let Some((part, (string, bytes))) = args[0].as_string().zip(given_range(&args[1..])) else { return Ok(false) };
    let within = &string[bytes];
    let found = match *part.as_bytes() {
        [only] => crate::scan::find(within.as_bytes(), only),
        _ => within.find(&*part),
    };
    let is_ascii = string.lengths().chars == string.len();
    let skipped = found.map(|bytes| if is_ascii { bytes } else { within[..bytes].chars().count() });
    Ok(skipped.is_some_and(|count| m.unify_in_line(args[4], Word::int(args[2].int_value() + count as i64))))
}

pub fn char_code(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let c = args[0].as_string().and_then(|string| only_char(&string));
    Ok(c.is_some_and(|c| m.unify_in_line(args[1], Word::int(c as i64))))
}

pub fn code_char(m: &mut Machine, args: &[Word]) -> Result<bool> {
    text::as_code(args[0]).map_or(Ok(false), |c| unify_string(m, args[1], c.encode_utf8(&mut [0; 4])))
}

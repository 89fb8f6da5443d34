//! Terms as the bits of C's values, and back.

use std::borrow::Cow;
use std::ffi::{CStr, CString, OsStr};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use tllp_builtins::arith;
use tllp_builtins::text::{self, Form, Unit};
use tllp_builtins::write::abridged;
use tllp_frontend::core::foreign::{CType, TextForm, TypeName};
use tllp_frontend::os_text;
use tllp_machine::{Error, Machine, Result, Word};
use tllp_syntax::Atom;

#[inline(always)]
fn integer(m: &Machine, term: Word, name: TypeName, least: i128, most: i128) -> Result<u64> {
    match term.as_int() {
        Some(value) if (least..=most).contains(&value.into()) => Ok(value as u64),
        _ => other_integer(m, term, name, least..=most),
    }
}

#[cold]
fn other_integer(m: &Machine, term: Word, name: TypeName, range: std::ops::RangeInclusive<i128>) -> Result<u64> {
    match term.as_big().and_then(|value| i128::try_from(value).ok()) {
        Some(value) if range.contains(&value) => Ok(value as u64),
        _ if !term.is_integer() => Err(Error::expected("integer", term)),
        _ => Err(Error::representation(name.name()).with_message(format!(
            "{} is not from {} to {}",
            abridged(m, term),
            range.start(),
            range.end()
        ))),
    }
}

#[inline(always)]
fn float(m: &mut Machine, term: Word) -> Result<f64> {
    match term.as_float() {
        Some(value) => Ok(value),
        None if let Some(value) = term.as_int() => Ok(value as f64),
        None if term.is_integer() => arith::evaluate(m, term)?.to_float(),
        None => Err(Error::expected("number", term)),
    }
}

fn c_string(term: Word, form: TextForm) -> Result<CString> {
    let text = if form == TextForm::Atom { text::of_name(term) } else { text::of_any(term) }?;
    let made = if os_text::has_made_stand_ins() {
        CString::new(os_text::encode(&text).into_vec())
    } else {
        CString::new(&*text)
    };
    made.map_err(|_| Error::representation("c_string").with_message("the text has the character 0"))
}

/// `texts` keeps what the bits point to.
#[inline(always)]
pub fn to_c(m: &mut Machine, term: Word, name: TypeName, kind: CType, texts: &mut Vec<CString>) -> Result<u64> {
    match kind {
        CType::Signed { bits } => integer(m, term, name, -1 << (bits - 1), (1 << (bits - 1)) - 1),
        CType::Unsigned { bits } => integer(m, term, name, 0, (1 << bits) - 1),
        CType::Positive => integer(m, term, name, 0, i64::MAX.into()),
        CType::Truth { .. } => match term.as_atom() {
            Some(value @ (Atom::TRUE | Atom::FALSE)) => Ok((value == Atom::TRUE).into()),
            _ => Err(Error::expected("boolean", term)),
        },
        CType::Double => Ok(float(m, term)?.to_bits()),
        CType::Single => match float(m, term)? {
            value if value.is_finite() && !(value as f32).is_finite() => Err(Error::evaluation("float_overflow")),
            value => Ok((value as f32).to_bits().into()),
        },
        CType::Text(form) => Ok(texts.push_mut(c_string(term, form)?).as_ptr().expose_provenance() as u64),
    }
}

/// Only this many of a value's bits are defined.
#[inline(always)]
pub fn lowest(bits: u8, value: u64) -> u64 {
    value & (u64::MAX >> (64 - bits))
}

/// For any type but text.
#[inline(always)]
pub fn from_c(m: &mut Machine, kind: CType, value: u64) -> Result<Word> {
    m.ensure_room(2)?;
    Ok(match kind {
        CType::Signed { bits } => m.integer((value << (64 - bits)) as i64 >> (64 - bits)),
        CType::Unsigned { bits } => match i64::try_from(lowest(bits, value)) {
            Ok(value) => m.integer(value),
            Err(_) => m.big_integer(&value.into())?,
        },
        CType::Positive | CType::Text(_) => m.integer(value as i64),
        CType::Truth { bits } => if lowest(bits, value) == 0 { Atom::FALSE } else { Atom::TRUE }.into(),
        CType::Double => m.float(f64::from_bits(value)),
        CType::Single => m.float(f32::from_bits(value as u32).into()),
    })
}

pub fn unify_text(m: &mut Machine, term: Word, form: TextForm, given: &CStr) -> Result<bool> {
    let ascii = given.to_str().ok().filter(|text| text.is_ascii());
    let text = ascii.map_or_else(|| os_text::decode(OsStr::from_bytes(given.to_bytes())).into(), Cow::Borrowed);
    let unit = match form {
        TextForm::String => return Form::of_strings(m).unify_text(m, term, &text),
        TextForm::Atom => return Form::Atom.unify_text(m, term, &text),
        TextForm::Codes => Unit::Code,
        TextForm::Chars => Unit::Char,
    };
    let list = m.list_of_at_most(text.len(), text.chars().map(|c| unit.term(c)), Word::NIL)?;
    Ok(m.unify(term, list))
}

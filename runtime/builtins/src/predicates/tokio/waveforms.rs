//! The usual tick of a value change dump.

use crate::io::{self, streams};
use tllp_machine::{Machine, Result, Word, extension};
use tllp_syntax::atom;

/// Kept from tick to tick for its room.
#[derive(Default)]
struct Changes(Vec<u8>);

extension!(Changes);

pub fn write_changes(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let Ok(stream) = io::output_stream(m, Some(args[0]), io::Content::Text) else { return Ok(false) };
    let size = |m: &mut Machine| streams(m).output(stream).position.chars as i64;
    if Some(size(m)) != args[1].as_int() {
        return Ok(false);
    }
    let mut text = std::mem::take(&mut m.extension_mut::<Changes>().0);
    text.clear();
    let is_usual = describe_changes(&mut text, args[2], [args[3], args[4], args[5]]).is_some();
    if is_usual && !text.is_empty() {
        io::put_text(m, stream, str::from_utf8(&text).unwrap_or_default())?;
    }
    m.extension_mut::<Changes>().0 = text;
    let size = Word::int(size(m));
    Ok(is_usual && m.unify(args[6], size))
}

fn describe_changes(text: &mut Vec<u8>, tick: Word, [mut signals, mut olds, mut news]: [Word; 3]) -> Option<()> {
    while let Some((signal, others)) = signals.as_cons() {
        let ((old, other_olds), (new, other_news)) = (olds.as_cons()?, news.as_cons()?);
        (signals, olds, news) = (others, other_olds, other_news);
        if old == new {
            continue;
        }
        if text.is_empty() {
            text.push(b'#');
            push_digits::<10>(text, tick)?;
            text.push(b'\n');
        }
        let [_, kind, code] = signal.matching(atom!("signal"))?;
        match kind.as_int() {
            Some(1) => push_digits::<2>(text, new)?,
            Some(_) => {
                text.push(b'b');
                push_digits::<2>(text, new)?;
                text.push(b' ');
            }
            None => {
                let is_word = |name: &&str| name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
                let name =
                    new.as_atom().filter(|_| kind == atom!("text").into()).map(|name| name.name()).filter(is_word)?;
                text.push(b's');
                text.extend_from_slice(name.as_bytes());
                text.push(b' ');
            }
        }
        text.extend_from_slice(code.as_atom()?.name().as_bytes());
        text.push(b'\n');
    }
    Some(())
}

fn push_digits<const BASE: u64>(text: &mut Vec<u8>, number: Word) -> Option<()> {
    let (mut rest, mut digits) = (u64::try_from(number.as_int()?).ok()?, [0; 64]);
    let mut first = digits.len();
    while rest > 0 || first == digits.len() {
        first -= 1;
        (digits[first], rest) = (b'0' + (rest % BASE) as u8, rest / BASE);
    }
    text.extend_from_slice(&digits[first..]);
    Some(())
}

//! Terms as the tools show them.

use std::ops::Range;
use tllp_frontend::syntax::chars::is_alphanumeric;
use tllp_runtime::{Machine, Place, Word, write};

/// `_A` to `_Z`, then `_A1` and so on.
pub fn variable_name(number: usize) -> String {
    let letter = char::from(b'A' + (number % 26) as u8);
    if number < 26 { format!("_{letter}") } else { format!("_{letter}{}", number / 26) }
}

/// The term, quoted and cut short. A variable shows as `_`, or with a letter if it occurs more than once.
pub fn brief(m: &Machine, term: Word) -> String {
    let text = write::abridged(m, term);
    // Finding the variables in the text takes a bounded time, however large the term is.
    let variables = variables_in(&text);
    let (mut shown, mut copied, mut repeated) = (String::new(), 0, Vec::new());
    for range in &variables {
        let name = &text[range.clone()];
        shown += &text[std::mem::replace(&mut copied, range.end)..range.start];
        if !repeated.contains(&name) && variables.iter().any(|other| other != range && &text[other.clone()] == name) {
            repeated.push(name);
        }
        shown += &repeated.iter().position(|known| *known == name).map_or("_".into(), variable_name);
    }
    shown + &text[copied..]
}

/// Where the writer has put `_` and a number, outside quotes.
fn variables_in(text: &str) -> Vec<Range<usize>> {
    let (mut found, mut is_quoted, mut previous) = (Vec::new(), false, ' ');
    let mut characters = text.char_indices();
    while let Some((at, c)) = characters.next() {
        match c {
            '\'' => is_quoted = !is_quoted,
            // A numeric escape ends with a backslash of its own.
            '\\' if is_quoted && characters.next().is_some_and(|(_, c)| c == 'x' || c.is_ascii_digit()) => {
                characters.find(|(_, c)| *c == '\\');
            }
            '_' if !is_quoted && !is_alphanumeric(previous) => {
                let digits = text[at + 1..].bytes().take_while(u8::is_ascii_digit).count();
                found.extend((digits > 0).then_some(at..at + 1 + digits));
            }
            _ => {}
        }
        previous = c;
    }
    found
}

/// An argument of a compound term that a tool has made.
pub fn argument(term: Word, index: usize) -> Word {
    term.deref().as_compound().map_or(Word::NIL, |(_, args)| args.get(index))
}

pub fn argument_place(m: &Machine, term: Word, index: usize) -> Option<Place> {
    m.argument_place(term.deref().as_compound()?.1, index)
}

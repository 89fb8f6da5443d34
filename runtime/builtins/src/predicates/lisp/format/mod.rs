//! Lisp's `format`.

mod directive;
mod groups;
mod numbers;
mod numerals;
mod run;

use crate::io::{self, Content};
use crate::predicates::mutables::{placed_error, type_error};
use crate::text::{self, Text};
use run::{Fault, Formatter, Values};
use smallvec::SmallVec;
use tllp_machine::{Machine, Result, Word, expect};
use tllp_syntax::atom;

/// `start` gives the column that the text starts in.
fn expand(
    m: &mut Machine,
    [control, values, place]: [Word; 3],
    start: &dyn Fn() -> usize,
    out: &mut String,
) -> Result<()> {
    let Some(text @ (Text::Atom(_) | Text::String(_))) = text::of_atomic(control) else {
        return Err(type_error(m, atom!("string"), &[control, place]));
    };
    let items: SmallVec<[Word; 8]> = expect::items(values).take(expect::length(values)?).collect();
    let limit = text::text_limit(m);
    match (Formatter { m, out, start, limit, depth: 0 }).run(&text, &mut Values::of(&items)) {
        Ok(_) => Ok(()),
        Err(Fault::Error(error)) => Err(error),
        Err(Fault::Expected(kind, value)) => Err(type_error(m, tllp_syntax::Atom::new(kind), &[value, place])),
        Err(Fault::Control(message)) => {
            let message = m.string(&message)?;
            let formal = m.compound(atom!("tao_error"), &[message]);
            Err(placed_error(m, formal, place))
        }
    }
}

/// Where a text ends, given as strings from the last to the first.
fn column_after(pieces: Word) -> usize {
    let mut column = 0;
    for piece in expect::items(pieces).filter_map(Word::as_string) {
        column += piece.chars().rev().take_while(|c| *c != '\n').count();
        if piece.contains('\n') {
            break;
        }
    }
    column
}

pub fn to_string(m: &mut Machine, args: &[Word]) -> Result<bool> {
    text::with_scratch(m, |m, text| {
        expand(m, [args[0], args[1], args[3]], &|| column_after(args[2]), text)?;
        let string = m.string(text)?;
        Ok(m.unify_in_line(args[4], string))
    })
}

pub fn to_output(m: &mut Machine, args: &[Word]) -> Result<bool> {
    text::with_scratch(m, |m, text| {
        let stream = io::output_stream(m, None, Content::Text)?;
        let column = io::streams(m).output(stream).position.column;
        expand(m, [args[0], args[1], args[2]], &|| column, text)?;
        io::put_text(m, stream, text).map(|()| true)
    })
}

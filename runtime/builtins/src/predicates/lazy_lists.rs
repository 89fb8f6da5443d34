//! The codes of a stream as a list that is read as it is looked at.

use crate::io::lazy_text::{self, LazyText};
use crate::io::{self, Content, streams};
use crate::text::{self, Unit};
use std::any::Any;
use tllp_machine::{Error, Machine, Result, Word, builtins, det, expect, lazy};
use tllp_syntax::{Atom, atom};

builtins! {
    "Grammar rules"
    lazy_list_2: det("$lazy_list(Stream, List:nonvar)", lazy_list, "The rest of the stream."),
    lazy_list_place_3: det("$lazy_list_place(List, WantsLine, Place:nonvar)", place,
        "The number of codes before List, or its location. For a list that is not lazy, `end_of_file-Length`."),
}

fn lazy_list(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let stream = io::input_stream(m, Some(args[0]), Content::Either)?;
    let list = if lazy::is_available() {
        lazy_text::lazy_list(m, stream)?
    } else {
        let (limit, mut all) = (text::text_limit(m), String::new());
        streams(m).reader(stream).take_text(false, limit, &mut all)?;
        text::text_list(m, &all, Unit::Code, Word::NIL)?
    };
    Ok(m.unify(args[1], list))
}

fn place(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let describe = |source: &dyn lazy::Source, piece| {
        (source as &dyn Any)
            .downcast_ref::<LazyText>()
            .map(|text| (text.start_of(piece), text.stream, text.file.clone()))
    };
    // A grammar may have pushed codes back in front of the lazy list.
    let (mut rest, mut pushed) = (args[0], 0);
    let ((mut at, stream, file), piece, before) = loop {
        if let Some((Some(origin), piece, before)) = lazy::locate(rest, describe) {
            break (origin, piece, before);
        }
        match rest.as_cons() {
            Some((_, tail)) if pushed < m.limit() => (rest, pushed) = (tail, pushed + 1),
            _ if rest == Word::NIL => {
                let from_end = m.compound(Atom::MINUS, &[Atom::END_OF_FILE.into(), Word::int(pushed as i64)]);
                return Ok(m.unify(args[2], from_end));
            }
            _ => return Err(Error::wrong_type("lazy_list", args[0])),
        }
    };
    let count = Word::int((at.chars + before).saturating_sub(pushed) as i64);
    if args[1] != Atom::TRUE.into() {
        return Ok(m.unify(args[2], count));
    }
    expect::items(piece).take(before.saturating_sub(pushed)).filter_map(text::as_code).for_each(|c| at.advance(c, 0));
    let (kind, origin) = match file {
        Some(name) => (atom!("file"), m.new_atom(&name)?.into()),
        None => (atom!("stream"), stream.to_term(m)),
    };
    let location = m.compound(kind, &[origin, Word::int(at.line as i64), Word::int(at.column as i64), count]);
    Ok(m.unify(args[2], location))
}

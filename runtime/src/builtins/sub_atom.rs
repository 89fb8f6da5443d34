//! Taking atoms apart and joining two. The ISO predicates take atoms only; their `string` twins take any text.

use super::atoms::strict_atom;
use super::{Group, Next, control, expect};
use crate::char_index::CharIndex;
use crate::machine::Resume;
use crate::text::{self, Text};
use crate::{Error, Machine, Result, Word};

pub static GROUP: Group = Group {
    title: "Parts of atoms",
    rows: &[
        control("atom_concat(Front:atom, Back:atom, Whole:atom)", atom_concat, "Joins two atoms, or splits one."),
        control(
            "sub_atom(Atom:atom, Before:int, Length:int, After:int, Part:atom)",
            sub_atom,
            "Part is in Atom, with so many characters before it, in it and after it.",
        ),
        control("string_concat(Front, Back, Whole)", concat, "As atom_concat/3, on any text."),
        control("text_concat(Front, Back, Whole)", concat, "The same as string_concat/3."),
        control("sub_string(Text, Before:int, Length:int, After:int, Part)", sub_string, "As sub_atom/5, on any text."),
    ],
};

fn atom_concat(m: &mut Machine) -> Result<Next> {
    let [front, back, whole] = m.control_args();
    if whole.is_var() && (front.is_var() || back.is_var()) {
        return Err(Error::instantiation());
    }
    let name = |term| expect::optional(term, |term| Ok(strict_atom(term)?.name().into()));
    join_or_split(m, name(front)?, name(back)?, name(whole)?)
}

fn concat(m: &mut Machine) -> Result<Next> {
    let [front, back, whole] = m.control_args().map(|term| expect::optional(term, text::of_any));
    join_or_split(m, front?, back?, whole?)
}

fn join_or_split(m: &mut Machine, front: Option<Text>, back: Option<Text>, whole: Option<Text>) -> Result<Next> {
    let args: [Word; 3] = m.control_args();
    let succeeded = match (front, back, whole) {
        (Some(front), Some(back), Some(whole)) => whole.strip_prefix(&*front) == Some(&back),
        (Some(front), Some(back), None) => m.with_scratch(|m, text| {
            m.ensure_atom_room(2 * (front.len() + back.len()))?;
            text.extend([front, back]);
            m.unify_atom(args[2], text)
        })?,
        (Some(front), None, Some(whole)) => {
            whole.strip_prefix(&*front).map_or(Ok(false), |back| m.unify_atom(args[1], back))?
        }
        (None, Some(back), Some(whole)) => {
            whole.strip_suffix(&*back).map_or(Ok(false), |front| m.unify_atom(args[0], front))?
        }
        (None, None, Some(whole)) => {
            m.x(2).set(m.new_atom(&whole)?.into());
            m.x(3).set(Word::ZERO);
            return next_split(m);
        }
        _ => return Err(Error::instantiation()),
    };
    Ok(succeeded.into())
}

/// The fourth register holds the byte offset of the split.
fn next_split(m: &mut Machine) -> Result<Next> {
    static NEXT_SPLIT: Resume = Resume(next_split);
    let [front, back, whole, offset] = m.control_args();
    let (front_text, back_text) = expect::atom(whole)?.name().split_at(offset.int_value() as usize);
    if let Some(c) = back_text.chars().next() {
        m.push_alternative(&NEXT_SPLIT, 3, &[Word::int((front_text.len() + c.len_utf8()) as i64)]);
    }
    Ok((m.unify_atom(front, front_text)? && m.unify_atom(back, back_text)?).into())
}

fn sub_atom(m: &mut Machine) -> Result<Next> {
    let [whole, before, length, after, part] = m.control_args();
    strict_atom(whole)?;
    expect::optional(part, strict_atom)?;
    for check in [|term| expect::integer(term).map(drop), |term| expect::count(term).map(drop)] {
        [before, length, after].into_iter().try_for_each(|count| expect::optional(count, check).map(drop))?;
    }
    Search::new(m)?.first(m)
}

fn sub_string(m: &mut Machine) -> Result<Next> {
    let [whole, before, length, after, part] = m.control_args();
    for (register, term) in [(0, whole), (4, part)] {
        if term == Word::NIL || (term.as_atom().is_none() && !term.is_var()) {
            m.x(register).set(m.new_atom(&text::of_any(term)?)?.into());
        }
    }
    for count in [before, length, after] {
        if expect::optional(count, expect::integer)?.is_some_and(|count| count < 0) {
            return Ok(Next::Fail);
        }
    }
    Search::new(m)?.first(m)
}

/// The arguments of `sub_atom/5`, with all that follows from them. Counts are in characters.
struct Search {
    text: &'static str,
    index: CharIndex,
    before: Option<usize>,
    length: Option<usize>,
    after: Option<usize>,
    part: Option<&'static str>,
}

/// A start and a length.
type Span = (usize, usize);

static NEXT_SPAN: Resume = Resume(|m| {
    let [start, length] = [5, 6].map(|register| m.x(register).get().int_value() as usize);
    Search::new(m)?.answer(m, (start, length))
});

impl Search {
    #[inline]
    fn new(m: &mut Machine) -> Result<Search> {
        let [whole, before, length, after, part] = m.control_args();
        let (whole, part) = (expect::atom(whole)?, part.as_atom());
        let count = |term| expect::optional(term, expect::count);
        let length = match part {
            Some(part) => Some(m.char_indexes.length(part)),
            None => count(length)?,
        };
        let (text, index, part) = (whole.name(), m.char_indexes.of(whole), part.map(|part| part.name()));
        Ok(Search { text, index, before: count(before)?, length, after: count(after)?, part })
    }

    fn first(&self, m: &mut Machine) -> Result<Next> {
        self.first_span().map_or(Ok(Next::Fail), |span| self.answer(m, span))
    }

    fn first_span(&self) -> Option<Span> {
        let known = [self.before, self.length, self.after].into_iter().flatten().fold(0, usize::saturating_add);
        let spare = self.index.length.checked_sub(known)?;
        Some(match (self.before, self.length, self.after) {
            (Some(before), Some(length), _) => (before, length),
            (Some(before), None, Some(_)) => (before, spare),
            (None, Some(length), Some(_)) => (spare, length),
            (None, Some(length), None) => (self.occurrence_from(0, length)?, length),
            (None, None, Some(_)) => (0, spare),
            (before, None, None) => (before.unwrap_or(0), 0),
        })
    }

    fn next_span(&self, (start, length): Span) -> Option<Span> {
        let can_grow = start + length < self.index.length;
        match (self.before, self.length, self.after) {
            (None, Some(_), None) => Some((self.occurrence_from(start + 1, length)?, length)),
            (None, None, Some(_)) => Some((start + 1, length.checked_sub(1)?)),
            (_, None, None) if can_grow => Some((start, length + 1)),
            (None, None, None) => (length > 0).then_some((start + 1, 0)),
            _ => None,
        }
    }

    /// The first start from this one on at which the part occurs, or at which any part of this length fits.
    fn occurrence_from(&self, start: usize, length: usize) -> Option<usize> {
        if start + length > self.index.length {
            return None;
        }
        let Some(part) = self.part else { return Some(start) };
        let rest = &self.text[self.index.offset(self.text, start)..];
        let offset = text::only_char(part).map_or_else(|| rest.find(part), |c| rest.find(c))?;
        Some(start + rest[..offset].chars().count())
    }

    fn answer(&self, m: &mut Machine, span: Span) -> Result<Next> {
        let [_, before, length, after, part] = m.control_args();
        if let Some((start, length)) = self.next_span(span) {
            m.push_alternative(&NEXT_SPAN, 5, &[Word::int(start as i64), Word::int(length as i64)]);
        }
        let (start, end) = (span.0, span.0 + span.1);
        let counts = [(before, start), (length, span.1), (after, self.index.length - end)];
        let text = &self.text[self.index.offset(self.text, start)..self.index.offset(self.text, end)];
        let counts_fit = counts.into_iter().all(|(term, count)| m.unify(term, Word::int(count as i64)));
        Ok((counts_fit && m.unify_atom(part, text)?).into())
    }
}

//! Taking atoms apart and joining two. The ISO predicates take atoms only; their `string` twins take any text.

use super::atoms::strict_atom;
use super::solutions::arguments;
use crate::char_index::{CharIndex, CharIndexes};
use crate::text::{self, Text};
use tllp_machine::{Error, Machine, Next, Result, Resume, Word, builtins, control, expect};

builtins! {
    "Parts of atoms"
    atom_concat_3: control("atom_concat(Front:atom, Back:atom, Whole:atom)", atom_concat,
        "Joins two atoms, or splits one."),
    sub_atom_5: control("sub_atom(Atom:atom, Before:int, Length:int, After:int, Part:atom)", sub_atom,
        "Part is in Atom, with so many characters before it, in it and after it."),
    string_concat_3: control("string_concat(Front, Back, Whole)", concat, "As atom_concat/3, on any text."),
    text_concat_3: control("text_concat(Front, Back, Whole)", concat, "The same as string_concat/3."),
    sub_string_5: control("sub_string(Text, Before:int, Length:int, After:int, Part)", sub_string,
        "As sub_atom/5, on any text."),
}

fn atom_concat(m: &mut Machine, args: &[Word]) -> Result<Next> {
    let [front, back, whole] = arguments(args);
    if whole.is_var() && (front.is_var() || back.is_var()) {
        return Err(Error::instantiation());
    }
    let name = |term| expect::optional(term, |term| Ok(strict_atom(term)?.name().into()));
    join_or_split(m, args, name(front)?, name(back)?, name(whole)?)
}

fn concat(m: &mut Machine, args: &[Word]) -> Result<Next> {
    let [front, back, whole] = arguments(args).map(|term| expect::optional(term, text::of_any));
    join_or_split(m, args, front?, back?, whole?)
}

fn join_or_split(
    m: &mut Machine,
    args: &[Word],
    front: Option<Text>,
    back: Option<Text>,
    whole: Option<Text>,
) -> Result<Next> {
    let succeeded = match (front, back, whole) {
        (Some(front), Some(back), Some(whole)) => whole.strip_prefix(&*front) == Some(&back),
        (Some(front), Some(back), None) => text::with_scratch(m, |m, text| {
            text::ensure_atom_room(m, 2 * (front.len() + back.len()))?;
            text.extend([front, back]);
            text::unify_atom(m, args[2], text)
        })?,
        (Some(front), None, Some(whole)) => {
            whole.strip_prefix(&*front).map_or(Ok(false), |back| text::unify_atom(m, args[1], back))?
        }
        (None, Some(back), Some(whole)) => {
            whole.strip_suffix(&*back).map_or(Ok(false), |front| text::unify_atom(m, args[0], front))?
        }
        (None, None, Some(whole)) => {
            let whole = text::new_atom(m, &whole)?;
            return next_split(m, &[args[0], args[1], whole.into(), Word::ZERO]);
        }
        _ => return Err(Error::instantiation()),
    };
    Ok(succeeded.into())
}

/// The fourth word is the byte offset of the split.
fn next_split(m: &mut Machine, args: &[Word]) -> Result<Next> {
    static NEXT_SPLIT: Resume = Resume::new(next_split);
    let [front, back, whole, offset] = arguments(args);
    let (front_text, back_text) = expect::atom(whole)?.name().split_at(offset.int_value() as usize);
    if let Some(c) = back_text.chars().next() {
        m.push_alternative(&NEXT_SPLIT, &[front, back, whole, Word::int((front_text.len() + c.len_utf8()) as i64)]);
    }
    Ok((text::unify_atom(m, front, front_text)? && text::unify_atom(m, back, back_text)?).into())
}

fn sub_atom(m: &mut Machine, args: &[Word]) -> Result<Next> {
    let [whole, before, length, after, part] = arguments(args);
    strict_atom(whole)?;
    expect::optional(part, strict_atom)?;
    for check in [|term| expect::integer(term).map(drop), |term| expect::count(term).map(drop)] {
        [before, length, after].into_iter().try_for_each(|count| expect::optional(count, check).map(drop))?;
    }
    Search::new(m, args)?.first(m)
}

fn sub_string(m: &mut Machine, args: &[Word]) -> Result<Next> {
    let [mut whole, before, length, after, mut part] = arguments(args);
    for text in [&mut whole, &mut part] {
        let term = *text;
        if term == Word::NIL || (term.as_atom().is_none() && !term.is_var()) {
            *text = text::new_atom(m, &text::of_any(term)?)?.into();
        }
    }
    for count in [before, length, after] {
        if expect::optional(count, expect::integer)?.is_some_and(|count| count < 0) {
            return Ok(Next::Fail);
        }
    }
    Search::new(m, &[whole, before, length, after, part])?.first(m)
}

/// The arguments of `sub_atom/5`, with all that follows from them. Counts are in characters.
struct Search {
    args: [Word; 5],
    text: &'static str,
    index: CharIndex,
    before: Option<usize>,
    length: Option<usize>,
    after: Option<usize>,
    part: Option<&'static str>,
}

/// A start and a length.
type Span = (usize, usize);

static NEXT_SPAN: Resume = Resume::new(|m, saved| {
    let [start, length] = [5, 6].map(|position| saved[position].int_value() as usize);
    Search::new(m, saved)?.answer(m, (start, length))
});

impl Search {
    #[inline]
    fn new(m: &mut Machine, args: &[Word]) -> Result<Search> {
        let args @ [whole, before, length, after, part] = arguments(args);
        let (whole, part) = (expect::atom(whole)?, part.as_atom());
        let count = |term| expect::optional(term, expect::count);
        let length = match part {
            Some(part) => Some(m.extension_mut::<CharIndexes>().length(part)),
            None => count(length)?,
        };
        let (text, index, part) =
            (whole.name(), m.extension_mut::<CharIndexes>().of(whole), part.map(|part| part.name()));
        Ok(Search { args, text, index, before: count(before)?, length, after: count(after)?, part })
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
        let [whole, before, length, after, part] = self.args;
        if let Some(next) = self.next_span(span) {
            let [next_start, next_length] = [next.0, next.1].map(|count| Word::int(count as i64));
            m.push_alternative(&NEXT_SPAN, &[whole, before, length, after, part, next_start, next_length]);
        }
        let (start, end) = (span.0, span.0 + span.1);
        let counts = [(before, start), (length, span.1), (after, self.index.length - end)];
        let text = &self.text[self.index.offset(self.text, start)..self.index.offset(self.text, end)];
        let counts_fit = counts.into_iter().all(|(term, count)| m.unify(term, Word::int(count as i64)));
        Ok((counts_fit && text::unify_atom(m, part, text)?).into())
    }
}

//! Taking texts apart and joining two. In the default dialect, the ISO predicates take atoms only.

use super::atoms::atom_text;
use super::solutions::arguments;
use crate::char_index::Indexed;
use crate::text::{self, Form, Text};
use tllp_machine::{Error, Machine, Next, Result, Resume, Word, builtins, control, det, expect};

builtins! {
    "Parts of atoms and strings"
    atom_concat_3: control("atom_concat(Front:name, Back:name, Whole:name)", atom_concat,
        "Joins two atoms, or splits one."),
    sub_atom_5: control("sub_atom(Atom:name, Before:int, Length:int, After:int, Part:name)", sub_atom,
        "Part is in Atom, with so many characters before it, in it and after it."),
    string_concat_3: control("string_concat(Front, Back, Whole)", string_concat,
        "As atom_concat/3, on any text, giving strings."),
    text_concat_3: control("text_concat(Front, Back, Whole)", text_concat,
        "As atom_concat/3, on any text. It gives strings if it is given one."),
    sub_string_5: control("sub_string(Text, Before:int, Length:int, After:int, Part)", sub_string,
        "As sub_atom/5, on any text, giving a string."),
    sub_atom_icasechk_3: det("sub_atom_icasechk(Text, Before:int, Part)", find_in_any_case,
        "The first place of Part in Text, whatever the case of their letters."),
}

/// How a choice point keeps it.
fn form_word(form: Form) -> Word {
    Word::int((form == Form::String).into())
}

fn saved_form(word: Word) -> Form {
    if word == Word::ZERO { Form::Atom } else { Form::String }
}

/// The text as a term that a choice point can keep, and that gives it back with no copy.
fn kept(m: &mut Machine, term: Word, text: &Text) -> Result<Word> {
    match text {
        Text::Atom(atom) => Ok((*atom).into()),
        Text::String(_) => Ok(term),
        Text::Made(text) => m.string(text),
    }
}

fn atom_concat(m: &mut Machine, args: &[Word]) -> Result<Next> {
    let [front, back, whole] = arguments(args);
    if whole.is_var() && (front.is_var() || back.is_var()) {
        return Err(Error::instantiation());
    }
    let name = |term| expect::optional(term, |term| atom_text(m, term));
    let texts = [name(front)?, name(back)?, name(whole)?];
    join_or_split(m, args, texts, Form::Atom)
}

fn concat(m: &mut Machine, args: &[Word], form: Form) -> Result<Next> {
    let [front, back, whole] = arguments(args).map(|term| expect::optional(term, text::of_any));
    join_or_split(m, args, [front?, back?, whole?], form)
}

fn string_concat(m: &mut Machine, args: &[Word]) -> Result<Next> {
    concat(m, args, Form::of_strings(m))
}

fn text_concat(m: &mut Machine, args: &[Word]) -> Result<Next> {
    concat(m, args, if args.iter().any(|arg| arg.is_string()) { Form::String } else { Form::Atom })
}

#[inline(always)]
fn join_or_split(m: &mut Machine, args: &[Word], texts: [Option<Text>; 3], form: Form) -> Result<Next> {
    let succeeded = match texts {
        [Some(front), Some(back), Some(whole)] => whole.strip_prefix(&*front) == Some(&back),
        [Some(front), Some(back), None] => text::with_scratch(m, |m, text| {
            m.ensure_workspace((front.len() + back.len()) / size_of::<Word>())?;
            text.reserve(front.len() + back.len());
            text.extend([&*front, &*back]);
            form.unify_text(m, args[2], text)
        })?,
        [Some(front), None, Some(whole)] => {
            whole.strip_prefix(&*front).map_or(Ok(false), |back| form.unify_text(m, args[1], back))?
        }
        [None, Some(back), Some(whole)] => {
            whole.strip_suffix(&*back).map_or(Ok(false), |front| form.unify_text(m, args[0], front))?
        }
        [None, None, Some(whole)] => {
            let whole = kept(m, args[2], &whole)?;
            return next_split(m, &[args[0], args[1], whole, Word::ZERO, form_word(form)]);
        }
        _ => return Err(Error::instantiation()),
    };
    Ok(succeeded.into())
}

/// The fourth word is the byte offset of the split.
fn next_split(m: &mut Machine, args: &[Word]) -> Result<Next> {
    static NEXT_SPLIT: Resume = Resume::new(next_split);
    let [front, back, whole, offset, form] = arguments(args);
    let text = text::of_name(whole)?;
    let (front_text, back_text) = text.split_at(offset.int_value() as usize);
    if let Some(c) = back_text.chars().next() {
        let next = Word::int((front_text.len() + c.len_utf8()) as i64);
        m.push_alternative(&NEXT_SPLIT, &[front, back, whole, next, form]);
    }
    let form = saved_form(form);
    Ok((form.unify_text(m, front, front_text)? && form.unify_text(m, back, back_text)?).into())
}

fn sub_atom(m: &mut Machine, args: &[Word]) -> Result<Next> {
    let [whole, before, length, after, part] = arguments(args);
    let texts = (atom_text(m, whole)?, expect::optional(part, |term| atom_text(m, term))?);
    for check in [|term| expect::integer(term).map(drop), |term| expect::count(term).map(drop)] {
        [before, length, after].into_iter().try_for_each(|count| expect::optional(count, check).map(drop))?;
    }
    Search::begin(m, args, texts, Form::Atom)
}

fn sub_string(m: &mut Machine, args: &[Word]) -> Result<Next> {
    let [whole, before, length, after, part] = arguments(args);
    let texts = (text::of_any(whole)?, expect::optional(part, text::of_any)?);
    for count in [before, length, after] {
        if expect::optional(count, expect::integer)?.is_some_and(|count| count < 0) && !m.dialect().is_swi() {
            return Ok(Next::Fail);
        }
    }
    Search::begin(m, args, texts, Form::of_strings(m))
}

fn find_in_any_case(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let lower = |term| text::of_any(term).map(|text| text.chars().map(text::to_lower).collect::<String>());
    let (whole, part) = (lower(args[0])?, lower(args[2])?);
    Ok(match expect::optional(args[1], expect::count)? {
        Some(before) => whole.chars().skip(before).collect::<String>().starts_with(&part),
        None => whole.find(&part).is_some_and(|at| m.unify(args[1], Word::int(whole[..at].chars().count() as i64))),
    })
}

/// The arguments of `sub_atom/5`, with all that follows from them. Counts are in characters.
struct Search {
    args: [Word; 5],
    whole: Indexed,
    before: Option<usize>,
    length: Option<usize>,
    after: Option<usize>,
    part: Option<Text>,
    form: Form,
}

/// A start and a length.
type Span = (usize, usize);

static NEXT_SPAN: Resume = Resume::new(|m, saved| {
    let [start, length] = [5, 6].map(|position| saved[position].int_value() as usize);
    let texts = (text::of_name(saved[0])?, text::of_atomic(saved[4]));
    Search::new(m, arguments(saved), texts, saved_form(saved[7]))?.answer(m, (start, length))
});

impl Search {
    #[inline(always)]
    fn new(m: &mut Machine, args: [Word; 5], (whole, part): (Text, Option<Text>), form: Form) -> Result<Search> {
        let count = |term| expect::optional(term, expect::count);
        let (before, after) = (count(args[1])?, count(args[3])?);
        let length = match &part {
            Some(part) => Some(Indexed::new(m, part.clone()).length()),
            None => count(args[2])?,
        };
        Ok(Search { args, whole: Indexed::new(m, whole), before, length, after, part, form })
    }

    #[inline]
    fn begin(m: &mut Machine, args: &[Word], texts: (Text, Option<Text>), form: Form) -> Result<Next> {
        let mut args: [Word; 5] = arguments(args);
        args[0] = kept(m, args[0], &texts.0)?;
        if let Some(part) = &texts.1 {
            args[4] = kept(m, args[4], part)?;
        }
        let search = Search::new(m, args, texts, form)?;
        search.first_span().map_or(Ok(Next::Fail), |span| search.answer(m, span))
    }

    fn first_span(&self) -> Option<Span> {
        let known = [self.before, self.length, self.after].into_iter().flatten().fold(0, usize::saturating_add);
        let spare = self.whole.length().checked_sub(known)?;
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
        let can_grow = start + length < self.whole.length();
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
        if start + length > self.whole.length() {
            return None;
        }
        let Some(part) = self.part.as_deref() else { return Some(start) };
        let rest = &self.whole.text[self.whole.offset(start)..];
        let offset = text::only_char(part).map_or_else(|| rest.find(part), |c| rest.find(c))?;
        Some(start + rest[..offset].chars().count())
    }

    fn answer(&self, m: &mut Machine, span: Span) -> Result<Next> {
        let [whole, before, length, after, part] = self.args;
        if let Some(next) = self.next_span(span) {
            let [next_start, next_length] = [next.0, next.1].map(|count| Word::int(count as i64));
            m.push_alternative(
                &NEXT_SPAN,
                &[whole, before, length, after, part, next_start, next_length, form_word(self.form)],
            );
        }
        let (start, end) = (span.0, span.0 + span.1);
        let counts = [(before, start), (length, span.1), (after, self.whole.length() - end)];
        let text = &self.whole.text[self.whole.offset(start)..self.whole.offset(end)];
        let counts_fit = counts.into_iter().all(|(term, count)| m.unify_in_line(term, Word::int(count as i64)));
        Ok(match self.part.as_deref() {
            Some(given) => counts_fit && given == text,
            None => counts_fit && self.form.unify(m, part, text)?,
        }
        .into())
    }
}

//! Taking texts apart and joining two. In the default dialect, the ISO predicates take atoms only.

use super::atoms::atom_text;
use super::solutions::arguments;
use crate::char_index::Indexed;
use crate::scan;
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
    let is_name = |term: Word| term.as_atom().is_some() || m.dialect().is_swi() && is_plain(term);
    if whole.is_var() && is_name(front) && is_name(back) {
        return join(m, [front, back, whole], Form::Atom);
    }
    if whole.is_var() && (front.is_var() || back.is_var()) {
        return Err(Error::instantiation());
    }
    let name = |term| expect::optional(term, |term| atom_text(m, term));
    let texts = [name(front)?, name(back)?, name(whole)?];
    join_or_split(m, args, texts, Form::Atom)
}

fn concat(m: &mut Machine, args: &[Word], form: Form) -> Result<Next> {
    if args[2].is_var() && is_plain(args[0]) && is_plain(args[1]) {
        return join(m, arguments(args), form);
    }
    let text = |position: usize| expect::optional(args[position], text::of_any);
    join_or_split(m, args, [text(0)?, text(1)?, text(2)?], form)
}

/// Whether the term is atomic, and has the same text wherever it is used.
#[inline(always)]
fn is_plain(term: Word) -> bool {
    !term.is_var() && !term.is_compound() && term != Word::NIL
}

/// Of two atomic terms.
fn join(m: &mut Machine, [front, back, whole]: [Word; 3], form: Form) -> Result<Next> {
    let words =
        |term: Word| term.as_atom().map_or(term.box_words().len(), |atom| atom.name().len() / size_of::<Word>());
    m.ensure_workspace(words(front) + words(back))?;
    text::with_scratch(m, |m, text| {
        text.reserve((words(front) + words(back) + 2) * size_of::<Word>());
        text::push_atomic(text, front);
        text::push_atomic(text, back);
        form.make(m, text).map(|made| m.unify_in_line(whole, made).into())
    })
}

fn string_concat(m: &mut Machine, args: &[Word]) -> Result<Next> {
    concat(m, args, Form::of_strings(m))
}

fn text_concat(m: &mut Machine, args: &[Word]) -> Result<Next> {
    concat(m, args, if args.iter().any(|arg| arg.is_string()) { Form::String } else { Form::Atom })
}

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
    let is_name = |term: Word| term.as_atom().is_some() || term.is_string() && m.dialect().is_swi();
    if is_name(whole) && (part.is_var() || is_name(part)) && are_counts(args) {
        return Search::run(m, args, Form::Atom, None);
    }
    let texts = (atom_text(m, whole)?, expect::optional(part, |term| atom_text(m, term))?);
    for check in [|term| expect::integer(term).map(drop), |term| expect::count(term).map(drop)] {
        [before, length, after].into_iter().try_for_each(|count| expect::optional(count, check).map(drop))?;
    }
    search_texts(m, args, texts, Form::Atom)
}

fn sub_string(m: &mut Machine, args: &[Word]) -> Result<Next> {
    let [whole, before, length, after, part] = arguments(args);
    let is_held = |term: Word| term.is_string() || term.as_atom().is_some() && term != Word::NIL;
    if is_held(whole) && (part.is_var() || is_held(part)) && are_counts(args) {
        return Search::run(m, args, Form::of_strings(m), None);
    }
    let texts = (text::of_any(whole)?, expect::optional(part, text::of_any)?);
    for count in [before, length, after] {
        if expect::optional(count, expect::integer)?.is_some_and(|count| count < 0) && !m.dialect().is_swi() {
            return Ok(Next::Fail);
        }
    }
    search_texts(m, args, texts, Form::of_strings(m))
}

/// Whether each of the three counts is unbound, or small and not negative.
#[inline(always)]
fn are_counts(args: &[Word]) -> bool {
    let is_count = |term: Word| term.is_var() || matches!(term.as_int(), Some(0..));
    is_count(args[1]) && is_count(args[2]) && is_count(args[3])
}

fn search_texts(m: &mut Machine, args: &[Word], (whole, part): (Text, Option<Text>), form: Form) -> Result<Next> {
    let mut args: [Word; 5] = arguments(args);
    args[0] = kept(m, args[0], &whole)?;
    if let Some(part) = &part {
        args[4] = kept(m, args[4], part)?;
    }
    Search::run(m, &args, form, None)
}

fn find_in_any_case(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let lower = |term| text::of_any(term).map(|text| text.chars().map(text::to_lower).collect::<String>());
    let (whole, part) = (lower(args[0])?, lower(args[2])?);
    Ok(match expect::optional(args[1], expect::count)? {
        Some(before) => whole.chars().skip(before).collect::<String>().starts_with(&part),
        None => whole.find(&part).is_some_and(|at| m.unify(args[1], Word::int(whole[..at].chars().count() as i64))),
    })
}

/// What follows from the arguments of `sub_atom/5`. Counts are in characters.
struct Search {
    whole: Indexed,
    before: Option<usize>,
    length: Option<usize>,
    after: Option<usize>,
    part: Option<Indexed>,
}

/// A start and a length.
type Span = (usize, usize);

static NEXT_SPAN: Resume = Resume::new(|m, saved| {
    let span = (saved[5].int_value() as usize, saved[6].int_value() as usize);
    Search::run(m, saved, saved_form(saved[7]), Some(span))
});

impl Search {
    /// Answers with this span, or else with the first. The texts among the arguments are atoms or strings.
    fn run(m: &mut Machine, args: &[Word], form: Form, span: Option<Span>) -> Result<Next> {
        let [whole, before, length, after, part] = arguments(args);
        let Some(text) = Indexed::of(m, whole) else { return Ok(Next::Fail) };
        let given = Indexed::of(m, part);
        let search = Search {
            whole: text,
            before: count(before)?,
            after: count(after)?,
            length: if let Some(given) = &given { Some(given.length()) } else { count(length)? },
            part: given,
        };
        let Some(span) = (if span.is_some() { span } else { search.first_span(m) }) else { return Ok(Next::Fail) };
        if let Some(next) = search.next_span(m, span) {
            let (start, size) = (Word::int(next.0 as i64), Word::int(next.1 as i64));
            m.push_alternative(&NEXT_SPAN, &[whole, before, length, after, part, start, size, form_word(form)]);
        }
        let (start, end) = (span.0, span.0 + span.1);
        let found = &text[text.offset(m, start)..text.offset(m, end)];
        Ok((given.is_none_or(|given| *given == *found)
            && m.unify_in_line(before, Word::int(start as i64))
            && m.unify_in_line(length, Word::int(span.1 as i64))
            && m.unify_in_line(after, Word::int((text.length() - end) as i64))
            && (given.is_some() || form.unify(m, part, found)?))
        .into())
    }

    #[inline(always)]
    fn first_span(&self, m: &mut Machine) -> Option<Span> {
        let ends = self.before.unwrap_or(0).saturating_add(self.after.unwrap_or(0));
        let spare = self.whole.length().checked_sub(ends.saturating_add(self.length.unwrap_or(0)))?;
        Some(match (self.before, self.length, self.after) {
            (Some(before), Some(length), _) => (before, length),
            (Some(before), None, Some(_)) => (before, spare),
            (None, Some(length), Some(_)) => (spare, length),
            (None, Some(length), None) => (self.occurrence_from(m, 0, length)?, length),
            (None, None, Some(_)) => (0, spare),
            (before, None, None) => (before.unwrap_or(0), 0),
        })
    }

    #[inline(always)]
    fn next_span(&self, m: &mut Machine, (start, length): Span) -> Option<Span> {
        let can_grow = start + length < self.whole.length();
        match (self.before, self.length, self.after) {
            (None, Some(_), None) => Some((self.occurrence_from(m, start + 1, length)?, length)),
            (None, None, Some(_)) => Some((start + 1, length.checked_sub(1)?)),
            (_, None, None) if can_grow => Some((start, length + 1)),
            (None, None, None) => (length > 0).then_some((start + 1, 0)),
            _ => None,
        }
    }

    /// The first start from this one on at which the part occurs, or at which any part of this length fits.
    #[inline(always)]
    fn occurrence_from(&self, m: &mut Machine, start: usize, length: usize) -> Option<usize> {
        if start + length > self.whole.length() {
            return None;
        }
        let Some(part) = self.part.as_deref() else { return Some(start) };
        let rest = &self.whole[self.whole.offset(m, start)..];
        let offset = find(rest, part)?;
        Some(start + if self.whole.is_ascii() { offset } else { rest[..offset].chars().count() })
    }
}

#[inline(always)]
fn count(term: Word) -> Result<Option<usize>> {
    match term.as_int() {
        Some(count @ 0..) => Ok(Some(count as usize)),
        _ => expect::optional(term, expect::count),
    }
}

/// The standard library's search takes linear time, but is slow to start. A few tries at the first byte come before it.
fn find(text: &str, part: &str) -> Option<usize> {
    const TRIES: usize = 8;
    let (Some(first), mut from) = (part.bytes().next(), 0) else { return Some(0) };
    for _ in 0..TRIES {
        from += scan::find(&text.as_bytes()[from..], first)?;
        if part.len() == 1 || text.as_bytes()[from..].starts_with(part.as_bytes()) {
            return Some(from);
        }
        from += 1;
    }
    let from = text.ceil_char_boundary(from);
    text[from..].find(part).map(|offset| from + offset)
}

//! Checks of arguments, with the standard's errors. Each takes a dereferenced term.

use crate::{Error, Result, View, Word};
use tllp_abi::tag;
use tllp_syntax::Atom;

#[inline]
pub fn atom(term: Word) -> Result<Atom> {
    term.as_atom().ok_or_else(|| Error::expected("atom", term))
}

/// Any integer. One too large for a word saturates, which is right for counts, sizes and positions.
#[inline(always)]
pub fn integer(term: Word) -> Result<i64> {
    if term.tag() == tag::INT { Ok(term.int_value()) } else { other_integer(term) }
}

#[inline(never)]
fn other_integer(term: Word) -> Result<i64> {
    match term.view() {
        View::Int(value) => Ok(value),
        View::Big if term.deref().big_digits().is_some_and(|(is_negative, _)| is_negative) => Ok(i64::MIN),
        View::Big => Ok(i64::MAX),
        _ => Err(Error::expected("integer", term)),
    }
}

/// A non-negative integer.
#[inline]
pub fn count(term: Word) -> Result<usize> {
    usize::try_from(integer(term)?).map_err(|_| Error::domain("not_less_than_zero", term))
}

/// Checks an argument that may also be unbound.
#[inline(always)]
pub fn optional<T>(term: Word, check: impl FnOnce(Word) -> Result<T>) -> Result<Option<T>> {
    if term.is_var() { Ok(None) } else { check(term).map(Some) }
}

/// The number of list cells at the start of a term and what follows them. For a cyclic list that is a list cell.
pub fn skip_list(term: Word) -> (usize, Word) {
    let (mut length, mut term) = skip_even_cells(term);
    let (mut landmark, mut next_landmark) = (term, length + 256);
    while term.tag() == tag::LIST {
        (length, term) = (length + 1, (term.addr() + 1).get().deref());
        if term == landmark {
            break;
        }
        if length == next_landmark {
            (landmark, next_landmark) = (term, 2 * length);
        }
    }
    (length, term)
}

/// Most lists have their cells evenly spaced. A walk that guesses the next one need not wait for each to be loaded.
#[inline(always)]
fn skip_even_cells(mut term: Word) -> (usize, Word) {
    let tail_of = |cell: Word| (cell.addr() + 1).get();
    let mut length = 0;
    // A few cells may have been put in front. More guesses would cost an uneven list more than they save.
    for _ in 0..3 {
        if term.tag() != tag::LIST || tail_of(term).tag() != tag::LIST || tail_of(term) == term {
            break;
        }
        let stride = tail_of(term).0.wrapping_sub(term.0);
        // The optimiser would otherwise go on from what was loaded, which it knows to be the same.
        let hidden = std::hint::black_box(stride);
        while tail_of(term).0.wrapping_sub(term.0) == stride {
            (length, term) = (length + 1, Word::from_bits(term.0.wrapping_add(hidden)));
        }
    }
    (length, term)
}

/// The dereferenced items of a proper list.
pub fn list(term: Word) -> Result<Vec<Word>> {
    let mut found = Vec::with_capacity(length(term)?);
    items(term).for_each(|item| found.push(item));
    Ok(found)
}

/// The length of a proper list.
#[inline]
pub fn length(term: Word) -> Result<usize> {
    match skip_list(term) {
        (length, Word::NIL) => Ok(length),
        (_, end) if end.is_var() => Err(Error::instantiation()),
        _ => Err(Error::wrong_type("list", term)),
    }
}

/// Checks an output that must be able to become a list.
#[inline(always)]
pub fn partial_list(term: Word) -> Result<()> {
    if term.is_var() { Ok(()) } else { bound_partial_list(term) }
}

fn bound_partial_list(term: Word) -> Result<()> {
    let (_, end) = skip_list(term);
    if end == Word::NIL || end.is_var() { Ok(()) } else { Err(Error::wrong_type("list", term)) }
}

/// The items of a list that is known not to be cyclic.
#[inline(always)]
pub fn items(term: Word) -> impl Iterator<Item = Word> {
    Items(term)
}

struct Items(Word);

impl Iterator for Items {
    type Item = Word;

    #[inline(always)]
    fn next(&mut self) -> Option<Word> {
        let (head, tail) = self.0.as_cons()?;
        self.0 = tail;
        Some(head)
    }
}

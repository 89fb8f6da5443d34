//! Checks of arguments, with the standard's errors. Each takes a dereferenced term.

use crate::{Error, Result, View, Word};
use tllp_abi::tag;
use tllp_syntax::Atom;

#[inline]
pub fn atom(term: Word) -> Result<Atom> {
    term.as_atom().ok_or_else(|| Error::expected("atom", term))
}

/// Any integer. One too large for a word saturates, which is right for counts, sizes and positions.
#[inline]
pub fn integer(term: Word) -> Result<i64> {
    match term.view() {
        View::Int(value) => Ok(value),
        View::Big if term.as_big().is_some_and(|value| value < 0.into()) => Ok(i64::MIN),
        View::Big => Ok(i64::MAX),
        _ => Err(Error::expected("integer", term)),
    }
}

/// A non-negative integer.
pub fn count(term: Word) -> Result<usize> {
    usize::try_from(integer(term)?).map_err(|_| Error::domain("not_less_than_zero", term))
}

/// Checks an argument that may also be unbound.
#[inline]
pub fn optional<T>(term: Word, check: impl FnOnce(Word) -> Result<T>) -> Result<Option<T>> {
    if term.is_var() { Ok(None) } else { check(term).map(Some) }
}

/// The number of list cells at the start of a term and what follows them. For a cyclic list that is a list cell.
pub fn skip_list(mut term: Word) -> (usize, Word) {
    let (mut length, mut landmark, mut next_landmark) = (0usize, term, 256);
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

/// The dereferenced items of a proper list.
pub fn list(term: Word) -> Result<Vec<Word>> {
    list_if(term, |_| Ok(()))
}

/// The same, once its length has been approved.
#[inline(always)]
pub fn list_if(term: Word, approve: impl FnOnce(usize) -> Result<()>) -> Result<Vec<Word>> {
    match skip_list(term) {
        (length, Word::NIL) => {
            approve(length)?;
            let mut found = Vec::with_capacity(length);
            found.extend(items(term));
            Ok(found)
        }
        (_, end) if end.is_var() => Err(Error::instantiation()),
        _ => Err(Error::wrong_type("list", term)),
    }
}

/// Checks an output that must be able to become a list.
pub fn partial_list(term: Word) -> Result<()> {
    let (_, end) = skip_list(term);
    if end == Word::NIL || end.is_var() { Ok(()) } else { Err(Error::wrong_type("list", term)) }
}

/// The items of a list that is known not to be cyclic.
pub fn items(mut term: Word) -> impl Iterator<Item = Word> {
    std::iter::from_fn(move || {
        let (head, tail) = term.as_cons()?;
        term = tail;
        Some(head)
    })
}

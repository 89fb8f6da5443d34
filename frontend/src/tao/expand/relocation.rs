//! A macro's call as data, and its expansion as a form. A part that the call has too gets its place there.

use crate::located::Located;
use crate::tao::backquote;
use crate::tao::forms::{implied_call, items, list, starts_with};
use crate::tao::reader::MAX_NESTING;
use crate::{Atom, Span, Term, atom};
use rustc_hash::{FxHashMap, FxHasher};
use std::hash::{Hash, Hasher};

/// The places of a form's parts, by their hashes. Equal parts are taken in turn.
pub struct Places {
    known: FxHashMap<u64, (Vec<Span>, usize)>,
    whole: Span,
}

fn hash_of(parts: impl Hash) -> u64 {
    let mut hasher = FxHasher::default();
    parts.hash(&mut hasher);
    hasher.finish()
}

fn leaf_hash(leaf: &Term) -> u64 {
    if let Term::Atom(name) = leaf { hash_of(name.index()) } else { hash_of(leaf.functional_notation()) }
}

fn is_wrapper(form: &Located) -> bool {
    form.is(atom!("$send"), 1) || form.is(atom!("$comma"), 1)
}

/// A form as a macro gets it: a vector that is written out is one.
pub fn as_data(form: &Located) -> Term {
    let literal = || {
        let call = items(&form.arg(0)).filter(|_| starts_with(&form.arg(0), "$ vector"))?;
        items(items(call.get(1).filter(|data| starts_with(data, "quote"))?)?.get(1)?)
    };
    match form.functor() {
        Some((Atom::DOT, 2)) => {
            let (items, tail) = form.list_items();
            Term::list(items.iter().map(as_data), as_data(&tail))
        }
        Some((_, 1)) if let Some(items) = literal() => Term::compound(
            atom!("$mutable vector"),
            [Term::Int(0)].into_iter().chain(items.iter().map(as_data)).collect(),
        ),
        Some((name, 1)) => Term::compound(name, vec![as_data(&form.arg(0))]),
        _ => form.term.clone(),
    }
}

impl Places {
    /// With the form's hash.
    pub fn of(form: &Located) -> (Places, u64) {
        let mut places = Places { known: FxHashMap::default(), whole: form.span };
        let hash = places.note(form);
        (places, hash)
    }

    fn note(&mut self, form: &Located) -> u64 {
        let hash = if form.is(Atom::DOT, 2) {
            let (items, tail) = form.list_items();
            hash_of(Vec::from_iter(items.iter().chain([&tail]).map(|part| self.note(part))))
        } else if is_wrapper(form) {
            hash_of([self.note(&form.arg(0))])
        } else {
            leaf_hash(&form.term)
        };
        self.known.entry(hash).or_default().0.push(form.span);
        hash
    }

    /// An error says what the expansion has that no program can.
    pub fn place(&mut self, expansion: Term) -> Result<Located, String> {
        self.placed(&Located::new(expansion, self.whole), 0, false).map(|(form, _)| form)
    }

    fn placed(&mut self, form: &Located, depth: usize, is_quoted: bool) -> Result<(Located, u64), String> {
        let (term, hash) = match form.functor() {
            _ if depth > MAX_NESTING => return Err(format!("forms nested more than {MAX_NESTING} deep")),
            Some((Atom::DOT, 2)) => {
                let (items, tail) = form.list_items();
                let parts = items
                    .iter()
                    .chain([&tail])
                    .map(|part| self.placed(part, depth + 1, is_quoted || starts_with(form, "quote")));
                let (mut parts, hashes): (Vec<_>, Vec<_>) = parts.collect::<Result<_, _>>()?;
                let tail = parts.pop();
                let data = parts.get(1).filter(|_| !is_quoted && starts_with(form, "quote"));
                let with_vectors = data.and_then(|data| backquote::code(data).ok()?);
                (with_vectors.unwrap_or_else(|| list(parts, tail, self.whole)).term, hash_of(hashes))
            }
            Some((name, 1)) if is_wrapper(form) => {
                let (inside, hash) = self.placed(&form.arg(0), depth + 1, is_quoted)?;
                (Located::compound(name, [inside], self.whole).term, hash_of([hash]))
            }
            Some((name, 1..)) if name == atom!("$mutable vector") => {
                let (items, _) =
                    self.placed(&list(form.args().skip(1).collect(), None, self.whole), depth + 1, true)?;
                let call = implied_call("$ vector", vec![backquote::expand(&items).unwrap_or(items)], self.whole);
                (
                    if is_quoted {
                        backquote::unquoted(call, false, false)
                    } else {
                        Located::compound(atom!("$comma"), [call], self.whole).term
                    },
                    0,
                )
            }
            Some((_, 1..)) => {
                return Err("a function or another object, where only forms may stand".into());
            }
            _ if form.is_variable() => return Err("an unbound logic variable".into()),
            _ => (form.term.clone(), leaf_hash(&form.term)),
        };
        let span = self.known.get_mut(&hash).map_or(self.whole, |(spans, taken)| {
            *taken += 1;
            spans[(*taken - 1) % spans.len()]
        });
        Ok((Located::new(term, span), hash))
    }
}

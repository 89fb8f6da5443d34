//! How TAO's support code lays out its values.

use crate::predicates::mutables::items_of;
use tllp_machine::{Args, Word, names_mutable};
use tllp_syntax::{Atom, atom};

pub fn vector_name() -> Atom {
    atom!("$mutable vector")
}

/// The length of a vector that grows, and the plain one that has its items and room to spare.
fn growing(term: Word) -> Option<(usize, Word)> {
    let parts = items_of(term, atom!("$mutable growing")).filter(|parts| parts.len() == 3)?;
    Some((parts.get(0).as_int()? as usize, parts.get(1)))
}

/// A vector of characters that grows serves as a string.
pub fn is_text_vector(term: Word) -> bool {
    items_of(term, atom!("$mutable growing")).is_some_and(|parts| parts.len() == 3 && parts.get(2) != Word::NIL)
}

pub fn vector_items(term: Word) -> Option<Args> {
    let (most, plain) = growing(term).unwrap_or((usize::MAX, term));
    items_of(plain, vector_name()).map(|items| items.prefix(most.min(items.len())))
}

pub struct Instance {
    pub class: Atom,
    /// For a structure, the list of its slots' names.
    pub fields: Option<Word>,
    pub slots: Args,
}

/// Its slots follow its label and its facts.
pub fn instance(term: Word) -> Option<Instance> {
    let (name, _) = term.as_compound().filter(|(name, args)| args.len() >= 3 && names_mutable(*name))?;
    let mut slots = items_of(term, name)?;
    let [class, fields] = slots.take_first().deref().matching(atom!("$class"))?;
    slots.take_first();
    Some(Instance { class: class.as_atom()?, fields: Some(fields).filter(|own| *own != atom!("t").into()), slots })
}

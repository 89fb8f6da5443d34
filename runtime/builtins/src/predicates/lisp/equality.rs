//! The ways in which Lisp compares values, and hashes that agree with them.

use super::data::{instance, vector_items};
use crate::arith::{Number, compare};
use crate::text::to_lower;
use rustc_hash::FxHasher;
use smallvec::{SmallVec, smallvec};
use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use tllp_machine::{Args, Machine, Result, Word, names_mutable};
use tllp_syntax::{Atom, atom};

/// How many subterms a hash looks at, which also ends a cycle.
const HASHED_SUBTERMS: usize = 1 << 12;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Test {
    Eql,
    Equal,
    Equalp,
}

impl Test {
    pub fn named(name: Word) -> Test {
        match name.as_atom() {
            Some(name) if name == atom!("equal") => Test::Equal,
            Some(name) if name == atom!("equalp") => Test::Equalp,
            _ => Test::Eql,
        }
    }

    #[inline(always)]
    pub fn holds(self, m: &mut Machine, left: Word, right: Word) -> Result<bool> {
        match self {
            _ if left == right => Ok(true),
            Test::Eql if left.is_compound() => Ok(false),
            Test::Eql | Test::Equal => Ok(m.identical(left, right)),
            Test::Equalp => are_alike(m, left, right),
        }
    }

    /// Whether the key's hash lasts only until the collector moves it.
    #[inline(always)]
    pub fn hashes_address(self, key: Word) -> bool {
        self == Test::Eql && key.as_compound().is_some_and(|(name, _)| !names_mutable(name))
    }

    /// It is not negative.
    #[inline(always)]
    pub fn hash(self, key: Word) -> i64 {
        let mut hasher = FxHasher::default();
        if self.hashes_address(key) {
            key.hash(&mut hasher)
        } else if key.is_compound() {
            self.hash_parts(key, &mut hasher)
        } else {
            self.hash_leaf(key, &mut hasher)
        }
        (hasher.finish() as u32).into()
    }

    #[inline(always)]
    fn hash_leaf(self, leaf: Word, hasher: &mut FxHasher) {
        match self {
            _ if leaf.is_var() => {}
            Test::Equalp => hash_loosely(leaf, hasher),
            _ if leaf.is_immediate() => leaf.hash(hasher),
            _ => leaf.box_words().iter().for_each(|word| hasher.write_u64(*word)),
        }
    }

    /// A mutable counts by its serial number, unless `equalp` looks inside it.
    fn hash_parts(self, key: Word, hasher: &mut FxHasher) {
        let mut pending: SmallVec<[Word; 16]> = smallvec![key];
        for _ in 0..HASHED_SUBTERMS {
            let Some(term) = pending.pop() else { break };
            if let Some((item, rest)) = term.as_cons() {
                hasher.write_u8(1);
                pending.extend([rest, item]);
            } else if let Some((name, parts)) = term.as_compound() {
                let seen = if names_mutable(name) { parts.prefix(1.min(parts.len())) } else { parts };
                let seen = contents(term).filter(|_| self == Test::Equalp).map_or(seen, |(_, inside)| inside);
                pending.extend(seen.iter().take(HASHED_SUBTERMS));
            } else {
                self.hash_leaf(term, hasher);
            }
        }
    }
}

fn hash_loosely(leaf: Word, hasher: &mut FxHasher) {
    if let Some(text) = leaf.as_string() {
        text.chars().for_each(|c| to_lower(c).hash(hasher));
    } else if let Some(number) = Number::of(leaf) {
        (number.to_float().unwrap_or(0.0) + 0.0).to_bits().hash(hasher);
    } else {
        leaf.hash(hasher);
    }
}

/// What `equalp` compares of a compound term: its kind and its parts.
fn contents(term: Word) -> Option<(Atom, Args)> {
    let structure = || instance(term).filter(|own| own.fields.is_some()).map(|own| (own.class, own.slots));
    let plain = || term.as_compound().filter(|(name, _)| !names_mutable(*name));
    vector_items(term).map(|items| (Atom::NIL, items)).or_else(structure).or_else(plain)
}

pub fn are_alike(m: &mut Machine, left: Word, right: Word) -> Result<bool> {
    let mut pending: SmallVec<[(Word, Word); 16]> = smallvec![(left, right)];
    // Only a cycle has more pairs than there is room for.
    let mut allowance = m.words_left().saturating_add(1 << 28);
    while let Some((left, right)) = pending.pop() {
        allowance = allowance.checked_sub(1).ok_or_else(tllp_machine::Error::cyclic)?;
        let is_alike = match (contents(left).zip(contents(right)), left.as_string().zip(right.as_string())) {
            _ if left == right => true,
            (Some(((kind, ours), (other, theirs))), _) => {
                m.ensure_workspace(2 * (pending.len() + ours.len()))?;
                pending.extend(ours.iter().zip(theirs.iter()).rev());
                kind == other && ours.len() == theirs.len()
            }
            (_, Some((ours, theirs))) => ours.chars().map(to_lower).eq(theirs.chars().map(to_lower)),
            _ if let Some((ours, theirs)) = Number::of(left).zip(Number::of(right)) => {
                compare(&ours, &theirs).is_some_and(Ordering::is_eq)
            }
            _ => m.identical(left, right),
        };
        if !is_alike {
            return Ok(false);
        }
    }
    Ok(true)
}

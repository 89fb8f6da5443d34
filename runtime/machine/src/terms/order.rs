//! The standard order of terms: variables, floats, integers, strings, atoms, compound terms.
//!
//! In the `swi` dialect, floats and integers are ordered together, by value, and `[]` precedes every atom.

use super::unify::CycleGuard;
use crate::memory::Addr;
use crate::word::DEEP_WALK;
use crate::{Args, Machine, Result, Word};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::cmp::Ordering;
use tllp_abi::{BoxKind, tag};
use tllp_syntax::{Atom, Dialect};

impl Machine {
    /// Ends on cyclic terms, where it gives `Equal` exactly if they are identical.
    #[inline(always)]
    pub fn compare(&self, a: Word, b: Word) -> Ordering {
        let (a, b) = (a.deref(), b.deref());
        if a.tag() == tag::INT && b.tag() == tag::INT {
            (a.0 as i64).cmp(&(b.0 as i64))
        } else {
            compare_terms(a, b, self.dialect())
        }
    }
}

fn compare_terms(a: Word, b: Word, dialect: Dialect) -> Ordering {
    match (a.as_atom(), b.as_atom()) {
        (Some(a), Some(b)) if a != b => compare_atoms(a, b, dialect),
        _ => compare_others(a, b, dialect),
    }
}

/// Out of line, so that comparing two atoms needs no stack frame.
#[inline(never)]
fn compare_others(a: Word, b: Word, dialect: Dialect) -> Ordering {
    compare_leaves(a, b, dialect)
        .unwrap_or_else(|| first_difference(a, b, dialect, |a, b| compare_leaves(a, b, dialect)))
}

/// The standard order, but for the pairs of unequal numbers that `by_value` orders.
pub fn compare_with(a: Word, b: Word, by_value: impl Fn(Word, Word) -> Option<Ordering>) -> Ordering {
    let leaves = |a: Word, b: Word| {
        let may_be_mixed = a.tag() == tag::BOX || b.tag() == tag::BOX;
        let order = may_be_mixed.then(|| by_value(a, b)).flatten().filter(|order| order.is_ne());
        order.or_else(|| compare_leaves(a, b, Dialect::Default))
    };
    let (a, b) = (a.deref(), b.deref());
    leaves(a, b).unwrap_or_else(|| first_difference(a, b, Dialect::Default, leaves))
}

/// A one-to-one relation between variables. The first few pairs need no allocation.
#[derive(Default)]
struct Pairing {
    first: SmallVec<[(Word, Word); Pairing::FEW]>,
    rightwards: FxHashMap<Word, Word>,
    leftwards: FxHashMap<Word, Word>,
}

impl Pairing {
    const FEW: usize = 12;
    /// For each pair, while a table grows.
    const WORDS: usize = 12;

    /// Adds the pair, unless either variable has another partner.
    fn admits(&mut self, a: Word, b: Word) -> bool {
        if let Some(pair) = self.first.iter().find(|(left, right)| *left == a || *right == b) {
            return *pair == (a, b);
        }
        if self.first.len() < Pairing::FEW {
            self.first.push((a, b));
            return true;
        }
        *self.rightwards.entry(a).or_insert(b) == b && *self.leftwards.entry(b).or_insert(a) == a
    }
}

/// Whether the terms differ only by a one-to-one renaming of variables.
pub fn are_variants(m: &Machine, a: Word, b: Word) -> Result<bool> {
    let (mut pairing, mut room) = (Pairing::default(), Ok(()));
    let mut leaves = |a: Word, b: Word| {
        if a.is_var() && b.is_var() {
            room = m.ensure_workspace(Pairing::WORDS * pairing.rightwards.len());
            return Some(if room.is_ok() && pairing.admits(a, b) { Ordering::Equal } else { Ordering::Less });
        }
        // Even a subterm that both sides share is walked, since it pairs its variables with themselves.
        if a.is_compound() && b.is_compound() { None } else { compare_leaves(a, b, Dialect::Default) }
    };
    let (a, b) = (a.deref(), b.deref());
    let order = leaves(a, b).unwrap_or_else(|| first_difference(a, b, Dialect::Default, leaves));
    room.map(|()| order.is_eq())
}

/// Decides, unless the terms are two distinct compound terms.
#[inline(always)]
fn compare_leaves(a: Word, b: Word, dialect: Dialect) -> Option<Ordering> {
    if a == b {
        return Some(Ordering::Equal);
    }
    if a.is_compound() && b.is_compound() {
        return None;
    }
    Some(match (a.as_atom(), b.as_atom()) {
        (Some(a), Some(b)) => compare_atoms(a, b, dialect),
        _ if a.tag() == tag::INT && b.tag() == tag::INT => (a.0 as i64).cmp(&(b.0 as i64)),
        _ if dialect.is_swi() && a.is_number() && b.is_number() => compare_numbers(a, b),
        _ => rank(a).cmp(&rank(b)).then_with(|| compare_in_rank(a, b)),
    })
}

/// Two different atoms.
#[inline(always)]
fn compare_atoms(a: Atom, b: Atom, dialect: Dialect) -> Ordering {
    if dialect.is_swi() && (a == Atom::NIL || b == Atom::NIL) {
        return if a == Atom::NIL { Ordering::Less } else { Ordering::Greater };
    }
    a.compare_names(b)
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Variable,
    Float,
    Integer,
    String,
    Atom,
    Compound,
}

fn rank(term: Word) -> Rank {
    match term.tag() {
        tag::REF => Rank::Variable,
        tag::BOX if term.as_float().is_some() => Rank::Float,
        tag::BOX if term.is_string() => Rank::String,
        tag::INT | tag::BOX => Rank::Integer,
        tag::ATOM => Rank::Atom,
        _ => Rank::Compound,
    }
}

/// By value, and then a float before an integer.
fn compare_numbers(a: Word, b: Word) -> Ordering {
    let mixed =
        |float: f64, integer| float.partial_cmp(&nearest_float(integer)).unwrap_or(Ordering::Less).then(Ordering::Less);
    match (a.as_float(), b.as_float()) {
        (Some(a), None) => mixed(a, b),
        (None, Some(b)) => mixed(b, a).reverse(),
        _ => compare_in_rank(a, b),
    }
}

/// Rounding keeps the order of integers, which is all that a comparison needs.
fn nearest_float(integer: Word) -> f64 {
    let Some(digits) = integer.box_words().get(1..) else { return integer.int_value() as f64 };
    let magnitude = digits.iter().rfold(0.0, |high, digit| high * (u64::MAX as f64) + *digit as f64);
    if integer.box_kind() == BoxKind::NegativeBig { -magnitude } else { magnitude }
}

/// Two of a rank. The collector keeps cells in order, so a variable's address is its age.
fn compare_in_rank(a: Word, b: Word) -> Ordering {
    match (a.as_float(), b.as_float()) {
        (Some(a), Some(b)) => b.is_nan().cmp(&a.is_nan()).then(a.total_cmp(&b)),
        _ if a.is_var() => a.0.cmp(&b.0),
        _ if a.is_string() => a.as_string().as_deref().cmp(&b.as_string().as_deref()),
        _ => a.as_big().cmp(&b.as_big()),
    }
}

/// Walks two compound terms in step. `leaves` decides each pair of arguments, or leaves two compound terms to the walk.
#[inline(never)]
fn first_difference(
    mut a: Word,
    mut b: Word,
    dialect: Dialect,
    mut leaves: impl FnMut(Word, Word) -> Option<Ordering>,
) -> Ordering {
    let mut guard = CycleGuard::default();
    let mut pending = SmallVec::<[(Addr, Addr, usize); 8]>::new();
    while let (Some((a_name, a_args)), Some((b_name, b_args))) = (a.as_compound(), b.as_compound()) {
        if a_args.count != b_args.count || a_name != b_name {
            let [a_name, b_name] = [a_name, b_name].map(|name| dialect.shown_name(name, a_args.count));
            return a_args.count.cmp(&b_args.count).then_with(|| a_name.compare_names(b_name));
        }
        let (mut left, mut right) = (a_args.first, b_args.first);
        let mut count = if guard.has_seen(a, b) { 0 } else { a_args.count };
        loop {
            if count == 0 {
                let Some(rest) = pending.pop() else { return Ordering::Equal };
                (left, right, count) = rest;
            }
            (a, b) = (left.get().deref(), right.get().deref());
            (left, right, count) = (left + 1, right + 1, count - 1);
            match leaves(a, b) {
                Some(Ordering::Equal) => {}
                Some(order) => return order,
                None => break,
            }
        }
        if pending.len() >= DEEP_WALK {
            count = Args { first: left, count }.count_unlike(right);
        }
        if count > 0 {
            pending.push((left, right, count));
        }
    }
    unreachable!("only compound terms are left undecided")
}

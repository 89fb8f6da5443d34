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

    /// A number for the kind of a dereferenced term. Where two of these differ, the terms are in the same order.
    pub fn rough_order(&self, term: Word) -> i64 {
        const NAME_BITS: u32 = 40;
        const MOST_ARITY: usize = 1 << 16;
        let dialect = self.dialect();
        match (term.as_compound(), rank(term)) {
            (Some((name, args)), _) => {
                let name = dialect.shown_name(name, args.count).prefix() >> (u64::BITS - NAME_BITS);
                let name = if args.count < MOST_ARITY { name as i64 } else { 0 };
                (1 + args.count.min(MOST_ARITY) as i64) << NAME_BITS | name
            }
            (_, Rank::Integer) if dialect.is_swi() => 2 * Rank::Float as i64,
            (_, rank) => 2 * rank as i64 - i64::from(term == Word::NIL && dialect.is_swi()),
        }
    }
}

/// Terms with more compound parts than this are left to a walk that ends on cycles.
const MOST_QUICK_STEPS: isize = 1 << 12;
/// So are those that nest deeper, but for their last arguments.
const MOST_QUICK_DEPTH: u8 = 48;

fn compare_terms(a: Word, b: Word, dialect: Dialect) -> Ordering {
    compare_leaves(a, b, dialect).unwrap_or_else(|| compare_compounds(a, b, dialect))
}

/// Out of line, so that comparing two atoms needs no stack frame.
#[inline(never)]
fn compare_compounds(a: Word, b: Word, dialect: Dialect) -> Ordering {
    compare_small(a, b, dialect, 0, &mut { MOST_QUICK_STEPS })
        .unwrap_or_else(|| first_difference(a, b, dialect, |a, b| compare_leaves(a, b, dialect)))
}

/// Two compound terms, unless they are too large.
fn compare_small(mut a: Word, mut b: Word, dialect: Dialect, depth: u8, steps: &mut isize) -> Option<Ordering> {
    loop {
        *steps -= 1;
        if *steps < 0 || depth == MOST_QUICK_DEPTH {
            return None;
        }
        let (mut left, mut right, mut count) = (a.addr(), b.addr(), 2);
        if a.tag() != b.tag() || a.tag() == tag::STRUCT && left.get() != right.get() {
            return Some(compare_functors(a, b, dialect));
        }
        if a.tag() == tag::STRUCT {
            (left, right, count) = (left + 1, right + 1, left.get().header_size());
        }
        loop {
            if count == 0 {
                return Some(Ordering::Equal);
            }
            (a, b) = (left.get().deref(), right.get().deref());
            (left, right, count) = (left + 1, right + 1, count - 1);
            let order = match compare_leaves(a, b, dialect) {
                Some(order) => order,
                None if count == 0 => break,
                None => compare_small(a, b, dialect, depth + 1, steps)?,
            };
            if order.is_ne() {
                return Some(order);
            }
        }
    }
}

#[inline(never)]
fn compare_functors(a: Word, b: Word, dialect: Dialect) -> Ordering {
    let functor = |term: Word| {
        let (name, args) = term.as_compound().unwrap_or((Atom::NIL, Args::NONE));
        (dialect.shown_name(name, args.count), args.count)
    };
    let ((a_name, a_arity), (b_name, b_arity)) = (functor(a), functor(b));
    a_arity.cmp(&b_arity).then_with(|| a_name.compare_names(b_name))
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
        if a.is_compound() && b.is_compound() {
            return None;
        }
        Some(if a == b || (a.tag(), b.tag()) == (tag::BOX, tag::BOX) && a.is_same_box(b) {
            Ordering::Equal
        } else {
            Ordering::Less
        })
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
        _ if a.tag() == tag::INT && b.tag() == tag::INT => (a.0 as i64).cmp(&(b.0 as i64)),
        (Some(a), Some(b)) => compare_atoms(a, b, dialect),
        _ => compare_others(a, b, dialect),
    })
}

#[inline(never)]
fn compare_others(a: Word, b: Word, dialect: Dialect) -> Ordering {
    match (rank(a), rank(b)) {
        (own, other) if own == other => compare_in_rank(a, b),
        (Rank::Float, Rank::Integer) | (Rank::Integer, Rank::Float) if dialect.is_swi() => compare_numbers(a, b),
        (own, other) => own.cmp(&other),
    }
}

/// Two different atoms.
#[inline(always)]
fn compare_atoms(a: Atom, b: Atom, dialect: Dialect) -> Ordering {
    if dialect.is_swi() && (a == Atom::NIL || b == Atom::NIL) {
        return if a == Atom::NIL { Ordering::Less } else { Ordering::Greater };
    }
    match a.prefix().cmp(&b.prefix()) {
        Ordering::Equal => a.compare_names(b),
        order => order,
    }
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

#[inline(always)]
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

/// A float and an integer, either way round: by value, and then the float first.
#[inline(never)]
fn compare_numbers(a: Word, b: Word) -> Ordering {
    let mixed = |float: Word, integer| {
        float.as_float().partial_cmp(&Some(nearest_float(integer))).unwrap_or(Ordering::Less).then(Ordering::Less)
    };
    if a.as_float().is_some() { mixed(a, b) } else { mixed(b, a).reverse() }
}

/// Rounding keeps the order of integers, which is all that a comparison needs.
fn nearest_float(integer: Word) -> f64 {
    let Some(digits) = integer.box_words().get(1..) else { return integer.int_value() as f64 };
    let magnitude = digits.iter().rfold(0.0, |high, digit| high * (u64::MAX as f64) + *digit as f64);
    if integer.box_kind() == BoxKind::NegativeBig { -magnitude } else { magnitude }
}

/// Two of a rank. The collector keeps cells in order, so a variable's address is its age.
#[inline(always)]
fn compare_in_rank(a: Word, b: Word) -> Ordering {
    if let (Some(a), Some(b)) = (a.as_string(), b.as_string()) {
        return a.prefix().cmp(&b.prefix()).then_with(|| (*a).cmp(&*b));
    }
    match (a.as_float(), b.as_float()) {
        (Some(a), Some(b)) => b.is_nan().cmp(&a.is_nan()).then(a.total_cmp(&b)),
        _ if a.is_var() => a.0.cmp(&b.0),
        _ => compare_integers(a, b),
    }
}

/// At least one is big, and so is further from zero than any small one.
#[inline(never)]
fn compare_integers(a: Word, b: Word) -> Ordering {
    let length = |integer: Word| {
        integer.big_digits().map_or(
            0,
            |(is_negative, digits)| {
                if is_negative { -(digits.len() as isize) } else { digits.len() as isize }
            },
        )
    };
    length(a).cmp(&length(b)).then_with(|| {
        let order = a.box_words().iter().rev().cmp(b.box_words().iter().rev());
        if length(a) < 0 { order.reverse() } else { order }
    })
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
            return compare_functors(a, b, dialect);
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

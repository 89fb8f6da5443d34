//! `dif/2`. It waits for each *pair* of a variable and a value that unifying its terms would bind. A binding splits only the
//! pairs of that variable anew. The terms are identical once none is left, and differ for good once one cannot unify.

use super::variables;
use crate::memory::Addr;
use crate::state::slots::field;
use crate::{Machine, Result, Word};
use tllp_syntax::atom;

/// Stands for a constraint's count of pairs, and for a pair's constraint, when there is nothing more to do.
const OVER: Word = Word::NIL;

/// The cell of a constraint's count, or of a pair's constraint.
fn state(term: Word) -> Addr {
    term.addr() + 1
}

fn sides(term: Word) -> (Word, Word) {
    ((term.addr() + 2).get().deref(), (term.addr() + 3).get().deref())
}

/// The constraint of a pair that still matters.
fn constraint_of(pair: Word) -> Option<Word> {
    Some(state(pair).get()).filter(|constraint| *constraint != OVER && state(*constraint).get() != OVER)
}

fn items(mut list: Word) -> impl Iterator<Item = Word> {
    std::iter::from_fn(move || list.as_cons().map(|(item, rest)| (list = rest, item).1))
}

/// The terms are dereferenced.
pub fn post(m: &mut Machine, left: Word, right: Word) -> Result<bool> {
    if left.is_immediate() && right.is_immediate() {
        return Ok(left != right);
    }
    let constraint = m.compound(atom!(system "$dif"), &[Word::int(1), left, right]);
    split(m, constraint, left, right)
}

/// Replaces one of the constraint's pairs by those that are left of it.
fn split(m: &mut Machine, constraint: Word, left: Word, right: Word) -> Result<bool> {
    let (one, many);
    let pairs: Option<&[(Word, Word)]> = if left == right {
        Some(&[])
    } else if left.is_var() || right.is_var() {
        one = [(left, right)];
        Some(&one)
    } else if left.is_immediate() || right.is_immediate() {
        None
    } else {
        many = m.unifier(left, right);
        many.as_deref()
    };
    let Some(pairs) = pairs else {
        m.assign_cell(state(constraint), OVER);
        return Ok(true);
    };
    let count = state(constraint).get().int_value() - 1 + pairs.len() as i64;
    m.assign_cell(state(constraint), Word::int(count));
    m.ensure_room(8 * pairs.len())?;
    for (left, right) in pairs {
        let pair = m.compound(atom!(system "$pair"), &[constraint, *left, *right]);
        for side in [left, right].into_iter().map(|side| side.deref()).filter(|side| side.is_var()) {
            let cell = variables::slot_for(m, side)? + field::DIFFERENCES;
            let list = m.cons(pair, without_stale_start(cell.get()));
            m.assign_cell(cell, list);
        }
    }
    Ok(count > 0)
}

fn without_stale_start(mut pairs: Word) -> Word {
    while let Some((_, rest)) = pairs.as_cons().filter(|(pair, _)| constraint_of(*pair).is_none()) {
        pairs = rest;
    }
    pairs
}

pub fn has_undecided(pairs: Word) -> bool {
    without_stale_start(pairs) != Word::NIL
}

/// Takes the pairs of a variable that has been bound.
pub fn wake(m: &mut Machine, pairs: Word) -> Result<bool> {
    for pair in items(pairs) {
        if let Some(constraint) = constraint_of(pair) {
            m.assign_cell(state(pair), OVER);
            let (left, right) = sides(pair);
            if !split(m, constraint, left, right)? {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

/// The `dif/2` goals that wait for the variable, oldest first. It ends them, so that each is shown once.
pub fn take_goals(m: &mut Machine, variable: Word) -> Result<Vec<Word>> {
    let pairs = m.slot_of(variable).map_or(Word::NIL, |slot| (slot + field::DIFFERENCES).get());
    let mut goals = Vec::new();
    for constraint in items(pairs).filter_map(constraint_of) {
        m.assign_cell(state(constraint), OVER);
        let (left, right) = sides(constraint);
        let shown = match m.unifier(left, right).as_deref() {
            None => continue,
            Some([_]) if left.is_var() || right.is_var() => [left, right],
            Some([(variable, value)]) => [*variable, *value],
            Some(all) => [
                m.compound_of(atom!("f"), all.iter().map(|pair| pair.0))?,
                m.compound_of(atom!("f"), all.iter().map(|pair| pair.1))?,
            ],
        };
        m.ensure_room(3)?;
        goals.push(m.compound(atom!("dif"), &shown));
    }
    goals.reverse();
    Ok(goals)
}

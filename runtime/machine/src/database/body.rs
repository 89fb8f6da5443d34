//! The standard's conversion of a term to a clause body: a variable that stands for a goal becomes `call/1`.

use crate::{Error, Machine, Result, Word};
use smallvec::{SmallVec, smallvec};
use tllp_syntax::Atom;

/// A body with this many goals is checked for cycles.
const SUSPICIOUS_GOALS: usize = 1 << 12;

fn is_connective(name: Atom, arity: usize) -> bool {
    arity == 2 && matches!(name, Atom::COMMA | Atom::SEMICOLON | Atom::ARROW | Atom::SOFT_ARROW)
}

/// Takes a dereferenced term. A number in place of a goal is a type error.
#[inline]
pub fn convert_body(m: &mut Machine, body: Word) -> Result<Word> {
    if body.as_atom().is_none() && has_variable_goal(m, body)? { wrap_variable_goals(m, body) } else { Ok(body) }
}

fn has_variable_goal(m: &mut Machine, body: Word) -> Result<bool> {
    let mut pending: SmallVec<[Word; 16]> = smallvec![body];
    let (mut goals, mut found, room) = (0, false, m.record_room());
    while let Some(goal) = pending.pop() {
        goals += 1;
        if goals == SUSPICIOUS_GOALS && !m.is_acyclic(body) {
            return Err(Error::cyclic());
        }
        if goals > room {
            return Err(Error::memory());
        }
        match goal.as_callable() {
            Some((name, args)) if is_connective(name, args.count) => pending.extend(args.iter().rev()),
            Some(_) => {}
            None if goal.is_var() => found = true,
            None => return Err(Error::wrong_type("callable", body)),
        }
    }
    Ok(found)
}

fn wrap_variable_goals(m: &mut Machine, body: Word) -> Result<Word> {
    let root = m.new_var().addr();
    let mut pending = vec![(root, body)];
    while let Some((cell, goal)) = pending.pop() {
        m.ensure_room(3)?;
        cell.set(match goal.as_compound() {
            Some((name, args)) if is_connective(name, args.count) => {
                let (copy, first) = m.allocate_compound(name, 2)?;
                pending.extend([(first + 1, args.get(1)), (first, args.get(0))]);
                copy
            }
            None if goal.is_var() => m.compound(Atom::CALL, &[goal]),
            _ => goal,
        });
    }
    Ok(root.get())
}

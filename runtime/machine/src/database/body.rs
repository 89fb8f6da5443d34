//! The standard's conversion of a term to a clause body: a variable that stands for a goal becomes `call/1`.
//! The `swi` dialect also makes `;` of a bar.

use crate::{Args, Error, Machine, Result, Word};
use smallvec::{SmallVec, smallvec};
use tllp_syntax::{Atom, BodyPart};

/// A body with this many goals is checked for cycles.
const SUSPICIOUS_GOALS: usize = 1 << 12;

/// Takes a dereferenced term, whose names are looked up in `module`. A number in place of a goal is a type error.
#[inline]
pub fn convert_body(m: &mut Machine, body: Word, module: Atom) -> Result<Word> {
    let must_change = body.as_atom().is_none() && has_goal_to_change(m, body, module)?;
    if must_change { with_goals_changed(m, body, module) } else { Ok(body) }
}

#[inline(always)]
fn classify(m: &Machine, goal: Word, module: Atom) -> (BodyPart, Args) {
    let part = BodyPart::of(&goal, |name, arity| m.construct(module, name, arity));
    (part, goal.as_compound().map_or(Args::NONE, |(_, args)| args))
}

#[inline(always)]
fn is_bar_to_replace(m: &Machine, goal: Word) -> bool {
    m.dialect().is_swi() && goal.matching::<2>(Atom::BAR).is_some()
}

fn has_goal_to_change(m: &mut Machine, whole: Word, module: Atom) -> Result<bool> {
    // What stands in another module is blamed alone, since the goals around it may have internal names.
    let (mut body, mut module, mut other_bodies) = (whole, module, Vec::new());
    let mut pending: SmallVec<[Word; 16]> = smallvec![whole];
    let (mut goals, mut found, room) = (0, false, m.record_room());
    loop {
        while let Some(goal) = pending.pop() {
            goals += 1;
            if goals == SUSPICIOUS_GOALS && !m.is_acyclic(whole) {
                return Err(Error::cyclic());
            }
            if goals > room {
                return Err(Error::memory());
            }
            match classify(m, goal, module) {
                (BodyPart::Goals(goals), args) => {
                    found |= is_bar_to_replace(m, goal);
                    goals.rev().for_each(|at| pending.push(args.get(at)))
                }
                (BodyPart::InModule(inner), args) => other_bodies.push((args.get(1), inner)),
                (BodyPart::Unknown, _) => found = true,
                (BodyPart::Call, _) => {}
                (BodyPart::NotCallable, _) => return Err(Error::wrong_type("callable", body)),
            }
        }
        let Some(next) = other_bodies.pop() else { return Ok(found) };
        (body, module) = next;
        pending.push(body);
    }
}

fn with_goals_changed(m: &mut Machine, body: Word, module: Atom) -> Result<Word> {
    let root = m.new_var().addr();
    let mut pending = vec![(root, body, module)];
    while let Some((cell, goal, module)) = pending.pop() {
        m.ensure_room(2)?;
        let (goals, module) = match classify(m, goal, module).0 {
            BodyPart::Goals(goals) => (goals, module),
            BodyPart::InModule(inner) => (1..2, inner),
            BodyPart::Unknown => {
                cell.set(m.compound(Atom::CALL, &[goal]));
                continue;
            }
            BodyPart::Call | BodyPart::NotCallable => {
                cell.set(goal);
                continue;
            }
        };
        let Some((name, args)) = goal.as_compound() else { unreachable!("only a compound term holds goals") };
        let name = if is_bar_to_replace(m, goal) { Atom::SEMICOLON } else { name };
        let (copy, first) = m.allocate_compound(name, args.count)?;
        cell.set(copy);
        (0..args.count).for_each(|at| (first + at).set(args.get(at)));
        pending.extend(goals.rev().map(|at| (first + at, args.get(at), module)));
    }
    Ok(root.get())
}

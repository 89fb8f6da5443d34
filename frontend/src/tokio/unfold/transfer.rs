//! Carrying out the moves that fill a layout.

use super::branches::by_number;
use super::facts::{Fact, either};
use super::fitting::Move;
use super::layout::{Layout, Register};
use super::run::{Run, Step, TOO_LARGE};
use crate::Term;
use crate::located::Located;
use crate::tokio::clauses::{all, goal};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// In subterms. Each path sets the registers of all phases, and the back end is slow on much of that.
const LARGEST_TRANSFER: usize = 40_000;

fn each_move<'m>(moves: &'m [Move], visit: &mut impl FnMut(&'m Move)) {
    for own in moves {
        match own {
            Move::Switch(_, cases) => cases.iter().for_each(|(_, moves)| each_move(moves, visit)),
            _ => visit(own),
        }
    }
}

fn widen<T: PartialEq>(known: &mut Option<T>, found: T, join: impl FnOnce(&T, &T) -> T) -> bool {
    let joined = Some(known.as_ref().map(|known| join(known, &found)).unwrap_or(found));
    std::mem::replace(known, joined) != *known
}

fn either_cells(one: &[Fact], other: &[Fact]) -> Vec<Fact> {
    let cell = |index| one.get(index).zip(other.get(index)).map_or(Fact::Unknown, |(one, other)| either(one, other));
    (0..one.len().max(other.len())).map(cell).collect()
}

/// Makes what the layout says of its registers allow for the moves. Gives whether that has changed it.
pub fn allow_for(layout: &mut Layout, moves: &[Move]) -> bool {
    let mut has_changed = false;
    each_move(moves, &mut |own| {
        has_changed |= match own {
            Move::Set(slot, (_, status)) => widen(&mut layout.slots[*slot], status.clone(), either),
            Move::Note(wire, cells) => {
                widen(&mut layout.wires[*wire], cells.clone(), |one, other| either_cells(one, other))
            }
            Move::Select(place, number) => {
                let place = &mut layout.places[*place];
                let is_first_gap = *number == 0 && !std::mem::replace(&mut place.may_be_empty, true);
                widen(&mut layout.slots[place.selector], Fact::Is(Term::Int(*number as i64)), either) || is_first_gap
            }
            Move::Connect(..) | Move::Switch(..) => false,
        }
    });
    has_changed
}

/// Leaves the goals that find the arguments of the layout's procedure, and gives those.
pub fn arguments(run: &mut Run, layout: &Layout, moves: &[Move]) -> Step<Vec<Term>> {
    // `None` for a register whose value depends on the path.
    let (mut values, mut leaves): (FxHashMap<Register, Option<Term>>, _) = (FxHashMap::default(), Vec::new());
    each_move(moves, &mut |own| leaves.push(own));
    for own in leaves {
        for (register, value) in assignments(run, layout, own) {
            values
                .entry(register)
                .and_modify(|known| _ = known.take_if(|known| *known != value))
                .or_insert(Some(value));
        }
    }
    let (mut arguments, mut merged) = (Vec::new(), FxHashMap::default());
    for (register, _) in layout.arguments() {
        arguments.push(match values.remove(&register) {
            Some(Some(value)) => value,
            Some(None) => merged.entry(register).or_insert(run.fresh()).clone(),
            None => UNUSED,
        });
    }
    let (goals, _) = code(run, layout, moves, &merged)?;
    if goals.iter().any(|goal| goal.term.subterms().nth(LARGEST_TRANSFER).is_some()) {
        return run.give_up(TOO_LARGE);
    }
    run.goals.extend(goals);
    Ok(arguments)
}

/// What is in a register of a task that is not there. A variable would spoil what the back end knows of the others.
const UNUSED: Term = Term::Int(0);

fn assignments(run: &mut Run, layout: &Layout, own: &Move) -> Vec<(Register, Term)> {
    match own {
        Move::Select(place, number) => {
            vec![(Register::Slot(layout.places[*place].selector), Term::Int(*number as i64))]
        }
        Move::Set(slot, (value, _)) => vec![(Register::Slot(*slot), value.clone())],
        Move::Connect(wire, signal) => {
            let cells = 0..layout.wires[*wire].as_ref().map_or(0, Vec::len);
            cells.map(|ahead| (Register::Cell(*wire, ahead), run.raw_cell(*signal, ahead + 1))).collect()
        }
        Move::Note(..) | Move::Switch(..) => Vec::new(),
    }
}

/// The goals for the registers that are merged, and those that they assign.
fn code(
    run: &mut Run,
    layout: &Layout,
    moves: &[Move],
    merged: &FxHashMap<Register, Term>,
) -> Step<(Vec<Located>, BTreeSet<Register>)> {
    let (mut goals, mut assigned) = (Vec::new(), BTreeSet::new());
    for own in moves {
        let Move::Switch(selector, cases) = own else {
            for (register, value) in
                assignments(run, layout, own).into_iter().filter(|(own, _)| merged.contains_key(own))
            {
                goals.push(goal("=", [merged[&register].clone(), value]));
                assigned.insert(register);
            }
            continue;
        };
        let codes = cases.iter().map(|(_, moves)| code(run, layout, moves, merged)).collect::<Step<Vec<_>>>()?;
        let in_any: BTreeSet<Register> = codes.iter().flat_map(|(_, own)| own).copied().collect();
        run.spend(in_any.len() * cases.len())?;
        let completed = cases.iter().zip(codes).map(|((number, _), (mut goals, own))| {
            goals.extend(in_any.difference(&own).map(|register| goal("=", [merged[register].clone(), UNUSED])));
            (*number, all(goals))
        });
        goals.extend(by_number(selector, completed.collect()).filter(|_| !in_any.is_empty()));
        assigned.extend(in_any);
    }
    Ok((goals, assigned))
}

//! A tree over the variables of a long search. Each node remembers which of those below it is best to label, until one
//! of them changes. Its leaves watch the variables, so they are propagators, though they constrain nothing.

use crate::Word;
use crate::fd::propagator::{FIRST, Kind, Propagator};
use crate::fd::solver::{Outcome, Solver};
use crate::fd::variable::Var;
use crate::fd::watchers::Watch;
use std::ops::Range;

const WIDTH: usize = 16;

/// The root has 0.
const PARENT: usize = FIRST;
/// The position of the best variable, 0 if all are fixed, or `STALE`. The parent of a stale node is stale too.
const BEST: usize = FIRST + 1;
/// From here on, nodes or the positions of variables.
const CHILDREN: usize = FIRST + 2;

const STALE: Word = Word::NIL;

/// Gives the root. The positions are not 0.
pub fn new(s: &mut Solver, positions: Range<usize>, var_at: &dyn Fn(&Solver, usize) -> Option<Var>) -> Outcome<Word> {
    let mut level: Vec<Word> = positions.map(|position| Word::int(position as i64)).collect();
    while level.len() > 1 {
        let mut parents = Vec::with_capacity(level.len().div_ceil(WIDTH));
        for children in level.chunks(WIDTH) {
            let node = s.new_propagator(Kind::Ranking, &[Word::ZERO, STALE], CHILDREN + children.len())?;
            for (index, child) in children.iter().enumerate() {
                node.init(CHILDREN + index, *child);
                match child.as_int() {
                    Some(position) => {
                        var_at(s, position as usize).map_or(Ok(()), |var| s.watch(var, Watch::Domain, node))?
                    }
                    None => node.block(CHILDREN + index).init(PARENT, node.word()),
                }
            }
            parents.push(node.word());
        }
        level = parents;
    }
    Ok(level[0])
}

pub fn forget(s: &mut Solver, mut node: Propagator) -> Outcome {
    while node.get(BEST) != STALE {
        node.set(s.m, BEST, STALE);
        if node.get(PARENT) != Word::ZERO {
            node = Propagator(node.block(PARENT));
        }
    }
    Ok(())
}

/// `choose` picks one of some positions, or gives 0 if their variables are all fixed.
pub fn best(s: &mut Solver, node: Propagator, choose: &dyn Fn(&mut Solver, &[usize]) -> usize) -> usize {
    if node.get(BEST) == STALE {
        let (mut candidates, mut count) = ([0; WIDTH], 0);
        for cell in CHILDREN..node.len() {
            let position = node.get(cell).as_int().map(|position| position as usize);
            candidates[count] = position.unwrap_or_else(|| best(s, Propagator(node.block(cell)), choose));
            count += usize::from(candidates[count] != 0);
        }
        let chosen = choose(s, &candidates[..count]);
        node.set(s.m, BEST, Word::int(chosen as i64));
    }
    node.small(BEST) as usize
}

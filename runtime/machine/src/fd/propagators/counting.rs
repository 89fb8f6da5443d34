//! `all_distinct/1` and `global_cardinality/2`.

use super::assignment::{Assignment, Exchanges};
use super::graph::Graph;
use crate::fd::block::first_where;
use crate::fd::int::Int;
use crate::fd::propagator::{FIRST, Propagator};
use crate::fd::solver::{Failed, Outcome, Solver};
use crate::fd::variable::Var;
use smallvec::SmallVec;

/// From each variable to the numbers of its members.
fn choices(s: &mut Solver, vars: &[Var], number_of: impl Fn(Int) -> usize) -> Outcome<Graph> {
    let edges = vars.iter().map(|var| var.size().saturated() as usize).sum();
    s.on_heap(|m| m.ensure_workspace(edges))?;
    let mut graph = Graph::with_room(vars.len(), edges);
    for var in vars {
        var.values().for_each(|value| graph.targets.push(number_of(value) as u32));
        graph.end_node();
    }
    Ok(graph)
}

fn prune(
    s: &mut Solver,
    vars: &[Var],
    choices: &Graph,
    exchanges: &Exchanges,
    value_of: impl Fn(u32) -> Int,
) -> Outcome {
    for (position, var) in vars.iter().enumerate() {
        for &number in choices.successors(position) {
            if !exchanges.allows(position, number) {
                s.remove(*var, value_of(number))?;
            }
        }
    }
    Ok(())
}

/// It leaves the values of fixed variables to an `all_different/1` on the same ones.
pub fn distinct(s: &mut Solver, vars: impl Iterator<Item = Var>) -> Outcome {
    let open: SmallVec<[(i64, Var); 16]> =
        vars.filter(|var| !var.is_fixed()).map(|var| (var.size().saturated(), var)).collect();
    // A set of variables uses up its values only if none has more values than the set has members.
    let mut with_size: SmallVec<[usize; 16]> = smallvec::smallvec![0; open.len() + 1];
    open.iter().for_each(|(size, _)| with_size[open.len().min(*size as usize)] += 1);
    let (mut largest, mut members) = (0, 0);
    for (size, count) in with_size.iter().enumerate().take(open.len()) {
        members += count;
        largest = if members >= size { size as i64 } else { largest };
    }
    let tight: SmallVec<[Var; 16]> = open.iter().filter(|(size, _)| *size <= largest).map(|(_, var)| *var).collect();
    let Some(least) = tight.iter().map(|var| var.min()).min() else { return Ok(()) };
    // Values that lie close together are numbered by their distance from the least, and others by rank.
    let range = tight.iter().map(|var| (var.max() - least).saturated() as usize + 1).max().unwrap_or(0);
    let mut sparse: Vec<Int> = Vec::new();
    if range > 8 * tight.len() {
        sparse.extend(tight.iter().flat_map(|var| var.values()));
        sparse.sort_unstable();
        sparse.dedup();
    }
    let number_of = |value: Int| match sparse.is_empty() {
        true => (value - least).saturated() as usize,
        false => sparse.partition_point(|known| *known < value),
    };
    let value_of = |number: u32| sparse.get(number as usize).copied().unwrap_or(least + Int::small(number.into()));
    let graph = choices(s, &tight, number_of)?;
    let exchanges =
        Assignment::find(&graph, if sparse.is_empty() { range } else { sparse.len() }, &|_| (0, 1)).ok_or(Failed)?;
    prune(s, &tight, &graph, &exchanges, value_of)?;
    for number in exchanges.used_up() {
        open.iter().filter(|(size, _)| *size > largest).try_for_each(|(_, var)| s.remove(*var, value_of(number)))?;
    }
    Ok(())
}

/// The values that are counted, in order. The variables have no others.
pub const KEYS: usize = FIRST;
/// The count of each key, and then the variables.
pub const COUNTS: usize = FIRST + 1;

pub fn cardinality(s: &mut Solver, counted: Propagator) -> Outcome {
    let keys = counted.block(KEYS);
    let number_of = |value| first_where(keys.len(), |key| keys.int(key) >= value);
    let (mut taken, mut open) = (vec![0; keys.len()], Vec::new());
    for var in counted.vars(COUNTS + keys.len()) {
        match var.value() {
            Some(value) => taken[number_of(value)] += 1,
            None => open.push(var),
        }
    }
    let graph = choices(s, &open, number_of)?;
    let mut possible = taken.clone();
    graph.targets.iter().for_each(|key| possible[*key as usize] += 1);
    let mut limits = Vec::with_capacity(keys.len());
    for (count, (taken, possible)) in counted.vars(COUNTS).zip(taken.into_iter().zip(possible)) {
        s.within(count, (Int::small(taken), Int::small(possible)))?;
        limits.push(((count.low() - taken) as usize, (count.high() - taken) as usize));
    }
    let exchanges = Assignment::find(&graph, keys.len(), &|key| limits[key]).ok_or(Failed)?;
    prune(s, &open, &graph, &exchanges, |key| keys.int(key as usize))?;
    if open.is_empty() { s.entail(counted) } else { Ok(()) }
}

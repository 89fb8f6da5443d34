//! `circuit/1`: each variable is the successor of its position, and an `all_different/1` keeps them apart.

use super::counting::distinct;
use super::graph::Graph;
use crate::fd::int::Int;
use crate::fd::propagator::{FIRST, Propagator};
use crate::fd::solver::{Outcome, Solver, require};

/// With more successors than this for each open node, looking at the whole graph costs far more than it finds.
const DENSE: usize = 64;

pub fn run(s: &mut Solver, circuit: Propagator) -> Outcome {
    let count = circuit.len() - FIRST;
    let var = |node: usize| circuit.var(FIRST + node);
    let successor = |node: usize| var(node).is_fixed().then(|| var(node).low() as usize - 1);
    let mut is_entered = vec![false; count];
    for next in (0..count).filter_map(successor) {
        require(!std::mem::replace(&mut is_entered[next], true))?;
    }
    // No path may close before it has every node.
    let (mut closings, mut covered) = (Vec::new(), 0);
    for start in (0..count).filter(|node| !is_entered[*node]) {
        let path = std::iter::successors(Some(start), |node| successor(*node));
        let (length, end) = path.fold((0, start), |(length, _), node| (length + 1, node));
        covered += length;
        closings.push((end, start));
    }
    if closings.is_empty() {
        let others = std::iter::successors(successor(0), |node| successor(*node)).take_while(|node| *node != 0);
        return require(others.count() + 1 == count).and_then(|()| s.entail(circuit));
    }
    require(covered == count)?;
    if closings.len() > 1 {
        closings.iter().try_for_each(|&(end, start)| s.remove(var(end), Int::count(start + 1)))?;
    }
    if closings.iter().any(|(end, _)| var(*end).is_fixed()) {
        // It runs again, once the others have lost that value.
        return Ok(());
    }
    let edges = closings.iter().map(|(end, _)| var(*end).size().saturated() as usize).sum::<usize>();
    if edges > DENSE * closings.len() {
        return Ok(());
    }
    distinct(s, circuit.vars(FIRST))?;
    // Where every path can go on to most others, there is little hope of finding the graph cut in two.
    if closings.iter().all(|(end, _)| var(*end).size() > Int::count(closings.len() / 2)) {
        return Ok(());
    }
    let mut graph = Graph::with_room(count, count + edges);
    for var in circuit.vars(FIRST) {
        var.values().for_each(|next| graph.targets.push(next.saturated() as u32 - 1));
        graph.end_node();
    }
    let components = graph.components();
    require(components.iter().all(|component| *component == components[0]))
}

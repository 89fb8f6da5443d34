//! `circuit/1`: each variable is the successor of its position, and an `all_different/1` keeps them apart.

use super::counting::distinct;
use super::graph::Graph;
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
    // A node that no path reaches is on a cycle. The step that would close a path too soon stays in its domain until it
    // is tried, so that `ff` labels in SWI-Prolog's order.
    let (mut ends, mut covered) = (Vec::new(), 0);
    for start in (0..count).filter(|node| !is_entered[*node]) {
        let path = std::iter::successors(Some(start), |node| successor(*node));
        ends.extend(path.inspect(|_| covered += 1).last().map(|end| var(end).size().saturated() as usize));
    }
    if ends.is_empty() {
        let others = std::iter::successors(successor(0), |node| successor(*node)).take_while(|node| *node != 0);
        return require(others.count() + 1 == count).and_then(|()| s.entail(circuit));
    }
    require(covered == count)?;
    let edges: usize = ends.iter().sum();
    if edges > DENSE * ends.len() {
        return Ok(());
    }
    distinct(s, circuit.vars(FIRST))?;
    // Where every path can go on to most others, there is little hope of finding the graph cut in two.
    if ends.iter().all(|choices| *choices > ends.len() / 2 + 1) {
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

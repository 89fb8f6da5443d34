//! Joins `#`, `keep` and `fin` goals that would always run one after the other, so that one closure does for them.

use super::analysis::{Effects, Queues, Uses};
use super::tree::{Design, Goal};
use crate::Var;

/// A joined goal has at most this many occurrences of variables and goals, which keeps its clause small.
const LARGEST: usize = 100;

pub fn fuse(design: &mut Design, effects: &Effects) {
    for rule in design.definitions.iter_mut().flat_map(|definition| &mut definition.rules) {
        fuse_within(&mut rule.body, effects);
    }
}

fn fuse_within(goal: &mut Goal, effects: &Effects) {
    if let Goal::And(_) = goal {
        let (mut conjuncts, mut locals) = (Vec::new(), Vec::new());
        flatten(std::mem::replace(goal, Goal::TRUE), &mut conjuncts, &mut locals);
        conjuncts.iter_mut().for_each(|part| fuse_within(part, effects));
        let fused = Goal::And(fuse_conjuncts(conjuncts, effects));
        *goal = if locals.is_empty() { fused } else { Goal::Local(locals, Box::new(fused)) };
    } else {
        goal.parts_mut().iter_mut().for_each(|part| fuse_within(part, effects));
    }
}

fn flatten(goal: Goal, conjuncts: &mut Vec<Goal>, locals: &mut Vec<Var>) {
    match goal {
        Goal::And(parts) => parts.into_iter().for_each(|part| flatten(part, conjuncts, locals)),
        Goal::Local(own, inner) => {
            locals.extend(own);
            flatten(*inner, conjuncts, locals);
        }
        _ => conjuncts.push(goal),
    }
}

/// `keep` and `fin` only add to queues, so they can wait until a goal comes that may do the same.
fn fuse_conjuncts(goals: Vec<Goal>, effects: &Effects) -> Vec<Goal> {
    let (mut fused, mut keeps, mut fins) = (Vec::new(), Vec::new(), Vec::new());
    for goal in goals {
        let list = match &goal {
            Goal::Keep(_) => &mut keeps,
            Goal::Fin(_) => &mut fins,
            Goal::Always(body) if effects.of_goal(body) == Queues::NONE => &mut fused,
            _ => {
                if effects.of_goal(&goal) != Queues::NONE {
                    fused.extend(keeps.drain(..).chain(fins.drain(..)));
                }
                fused.push(goal);
                continue;
            }
        };
        join(list, goal);
    }
    fused.into_iter().chain(keeps).chain(fins).collect()
}

/// Adds the goal to the list, as part of the last one if that has the same operator.
fn join(list: &mut Vec<Goal>, goal: Goal) {
    let fits = list.last().is_some_and(|last| size(last) + size(&goal) <= LARGEST);
    match (list.last_mut().filter(|_| fits), goal) {
        (Some(Goal::Always(first)), Goal::Always(second))
        | (Some(Goal::Keep(first)), Goal::Keep(second))
        | (Some(Goal::Fin(first)), Goal::Fin(second)) => {
            // A cut stays local to its own goal.
            let earlier = Box::new(std::mem::replace(&mut **first, Goal::TRUE));
            **first = Goal::And(vec![Goal::Opaque(earlier), Goal::Opaque(second)]);
        }
        (_, goal) => list.push(goal),
    }
}

fn size(goal: &Goal) -> usize {
    fn goals(goal: &Goal) -> usize {
        let (in_line, apart) = goal.parts();
        in_line.iter().chain(apart).map(goals).sum::<usize>().max(1)
    }
    goals(goal) + Uses::of(goal).0.values().map(|usage| usage.count).sum::<usize>()
}

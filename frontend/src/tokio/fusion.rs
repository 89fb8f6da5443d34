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

/// `keep` and `fin` only add to queues, so they may change places with any goal that adds to none.
fn fuse_conjuncts(goals: Vec<Goal>, effects: &Effects) -> Vec<Goal> {
    let mut fused: Vec<Goal> = Vec::new();
    // The place of the last repeated goal, if nothing in it or after it that runs at once adds to a queue.
    let mut open: Option<usize> = None;
    for goal in goals {
        let Some(acts_at_once) = quiet_repeat(&goal, effects) else {
            open = open.filter(|_| effects.of_goal(&goal) == Queues::NONE);
            fused.push(goal);
            continue;
        };
        match open.filter(|place| size(&fused[*place]) + size(&goal) <= LARGEST) {
            Some(place) if !acts_at_once || place + 1 == fused.len() => {
                join(&mut fused[place], goal);
                continue;
            }
            Some(place) if quiet_repeat(&fused[place], effects) == Some(false) => {
                let mut earlier = fused.remove(place);
                join(&mut earlier, goal);
                fused.push(earlier);
            }
            _ => fused.push(goal),
        }
        open = Some(fused.len() - 1);
    }
    fused
}

/// For a repeated goal in which what runs at once adds to no queue: whether anything does run at once.
fn quiet_repeat(goal: &Goal, effects: &Effects) -> Option<bool> {
    let Goal::Repeat(waits, goals) = goal else { return None };
    let at_once = waits.iter().position(Option::is_none).map(|index| &goals[index]);
    at_once.is_none_or(|goal| effects.of_goal(goal) == Queues::NONE).then_some(at_once.is_some())
}

fn join(first: &mut Goal, second: Goal) {
    let (Goal::Repeat(waits, goals), Goal::Repeat(more_waits, more_goals)) = (first, second) else { return };
    for (wait, goal) in more_waits.into_iter().zip(more_goals) {
        let Some(index) = waits.iter().position(|own| *own == wait) else {
            waits.push(wait);
            goals.push(goal);
            continue;
        };
        // A cut stays local to its own goal.
        let earlier = std::mem::replace(&mut goals[index], Goal::TRUE);
        goals[index] = Goal::And([earlier, goal].map(|goal| Goal::Opaque(Box::new(goal))).into());
    }
}

fn size(goal: &Goal) -> usize {
    fn goals(goal: &Goal) -> usize {
        let (in_line, apart) = goal.parts();
        in_line.iter().chain(apart).map(goals).sum::<usize>().max(1)
    }
    goals(goal) + Uses::of(goal).0.values().map(|usage| usage.count).sum::<usize>()
}

//! Which queues a goal adds to, and how it uses its variables.

use super::tree::{Design, Goal, Queue, Value};
use crate::Var;
use std::collections::BTreeMap;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Queues(u8);

impl Queues {
    pub const NONE: Queues = Queues(0);
    pub const NEXT: Queues = Queues(1 << Queue::Next as u8);
    pub const ALL: Queues = Queues(0b111);

    pub fn with(self, queue: Queue) -> Queues {
        Queues(self.0 | 1 << queue as u8)
    }

    pub fn has(self, queue: Queue) -> bool {
        self.with(queue) == self
    }

    pub fn iter(self) -> impl Iterator<Item = Queue> {
        [Queue::Next, Queue::Keep, Queue::Fin].into_iter().filter(move |queue| self.has(*queue))
    }
}

impl std::ops::BitOr for Queues {
    type Output = Queues;
    fn bitor(self, other: Queues) -> Queues {
        Queues(self.0 | other.0)
    }
}

/// The queues that each definition adds to. It is passed no others.
pub struct Effects(pub Vec<Queues>);

impl Effects {
    pub fn of(design: &Design) -> Effects {
        let mut effects = Effects(vec![Queues::NONE; design.definitions.len()]);
        let mut changed = true;
        while std::mem::take(&mut changed) {
            let ids = 0..design.definitions.len();
            // Callees may stand above their callers or below them.
            for id in ids.clone().chain(ids.rev()) {
                let bodies = design.definitions[id].rules.iter().map(|rule| &rule.body);
                let found = effects.of_all(bodies);
                changed |= std::mem::replace(&mut effects.0[id], found) != found;
            }
        }
        effects
    }

    fn of_all<'g>(&self, goals: impl IntoIterator<Item = &'g Goal>) -> Queues {
        goals.into_iter().fold(Queues::NONE, |queues, goal| queues | self.of_goal(goal))
    }

    pub fn of_goal(&self, goal: &Goal) -> Queues {
        match goal {
            Goal::Call { definition, .. } => self.0[*definition],
            Goal::Variable { .. } => Queues::ALL,
            Goal::Not(_) | Goal::Findall { .. } => Queues::NONE,
            Goal::Next { .. } => Queues::NEXT,
            Goal::Sometime(goal) => Queues::NEXT | self.of_goal(goal),
            Goal::Await(goals) => Queues::NEXT | self.of_goal(&goals[1]),
            Goal::Repeat(waits, goals) => waits.iter().zip(goals).fold(Queues::NEXT, |queues, (wait, goal)| {
                wait.map_or_else(|| queues | self.of_goal(goal), |queue| queues.with(queue))
            }),
            // The first piece has queues of its own.
            Goal::Chop(pieces) => Queues::NEXT | self.of_goal(&pieces[1]),
            _ => self.of_all(goal.parts().0),
        }
    }
}

#[derive(Clone, Copy, Default)]
pub struct Use {
    pub count: usize,
    /// More is needed of it than its value at the tick when the goal starts.
    pub lasts: bool,
    /// It is a [`Value::Saved`].
    pub saved: bool,
}

#[derive(Default)]
pub struct Uses(pub BTreeMap<Var, Use>);

impl Uses {
    pub fn of(goal: &Goal) -> Uses {
        let mut uses = Uses::default();
        uses.goal(goal, false);
        uses
    }

    pub fn note(&mut self, var: Var, lasts: bool) {
        let entry = self.0.entry(var).or_default();
        entry.count += 1;
        entry.lasts |= lasts;
    }

    fn goal(&mut self, goal: &Goal, deferred: bool) {
        match goal {
            Goal::Catch { catcher: value, .. } | Goal::Observed { shown: value, .. } => self.value(value, deferred),
            Goal::Prolog { args, .. } | Goal::Support { args, .. } => self.values(args, deferred),
            Goal::Call { args, .. } => self.values(args, true),
            Goal::IsReadyTest(goal) => self.value(goal, true),
            Goal::Variable { goal, extra, .. } => self.values(extra.iter().chain([goal]), true),
            Goal::Findall { template: left, list: right, .. }
            | Goal::Equal(left, right)
            | Goal::Arithmetic(_, left, right, _) => self.values([left, right], deferred),
            Goal::Temporal(_, whole, value) => {
                self.value(whole, true);
                self.value(value, deferred);
            }
            Goal::Store(place, value) => self.values(place.indices.iter().chain([value]), deferred),
            _ => {}
        }
        let (in_line, apart) = goal.parts();
        in_line.iter().for_each(|part| self.goal(part, deferred));
        apart.iter().for_each(|part| self.goal(part, true));
        if let Goal::Local(locals, _) = goal {
            locals.iter().for_each(|var| _ = self.0.remove(var));
        }
    }

    fn values<'v>(&mut self, values: impl IntoIterator<Item = &'v Value>, lasts: bool) {
        values.into_iter().for_each(|value| self.value(value, lasts));
    }

    fn value(&mut self, value: &Value, lasts: bool) {
        match value {
            Value::Variable { var, ahead, .. } => self.note(*var, lasts || *ahead > 0),
            Value::Saved(var) => self.0.entry(*var).or_default().saved = true,
            _ => self.values(value.parts(), lasts),
        }
    }
}

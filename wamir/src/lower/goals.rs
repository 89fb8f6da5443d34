//! Control constructs. A goal takes the states that reach it and gives those in which it has succeeded.

use super::Lowerer;
use super::context::{Env, Follow};
use super::merge::same_control;
use super::select::Choice;
use super::state::State;
use crate::survey::goal::{Bracket, Goal, Target};
use crate::survey::primitive::Primitive;

/// More paths than this are joined before the next goal, but for whether they put off a choice point.
const MOST_PARALLEL_STATES: usize = 4;

impl Lowerer<'_, '_> {
    /// Paths stay apart, each keeping what it knows, while the code that this repeats is small.
    pub fn merge_unless_cheap(&mut self, states: Vec<State>, weight: usize) -> Vec<State> {
        let repeated = weight.saturating_mul(states.len().saturating_sub(1));
        if repeated <= self.compiler.budget.repeated_goals && states.iter().all(|s| !s.cold) {
            return states;
        }
        self.merge(states).into_iter().collect()
    }

    /// Whether goals of this weight are lowered once more for the cold ones among these states. Joining the runtime's search
    /// would end what a look-up in line is putting off, and split the hot code into several functions.
    pub fn keeps_cold_apart(&mut self, states: &[State], weight: usize) -> bool {
        let is_mixed = self.probes + self.wakes > 0 && states.iter().any(|s| s.cold) && states.iter().any(|s| !s.cold);
        let is_apart = is_mixed && self.cold_copies + weight <= self.compiler.budget.cold_copies;
        self.cold_copies += if is_apart { weight } else { 0 };
        is_apart
    }

    fn merge_before(&mut self, states: Vec<State>, goal: &Goal, weight: usize) -> Vec<State> {
        if !self.keeps_cold_apart(&states, goal.weight()) {
            return self.merge_unless_cheap(states, weight);
        }
        let (cold, hot) = states.into_iter().partition(|s| s.cold);
        let mut states = self.merge_unless_cheap(hot, weight);
        states.extend(self.merge(cold));
        states
    }

    pub fn goals(&mut self, mut states: Vec<State>, goals: &[Goal], env: Env, follow: Follow) -> Vec<State> {
        let weights: Vec<usize> = goals.iter().map(Goal::weight).collect();
        let mut rest = follow.rest + weights.iter().sum::<usize>();
        let older_alternatives = self.alternatives.len();
        for (position, goal) in goals.iter().enumerate() {
            if !matches!(goal, Goal::Commit) {
                states = self.wake_apart(states);
            }
            // Joining would push the choice points that one of the paths is still avoiding.
            let still_guarding = goal.is_simple()
                && states.iter().any(|s| s.has_pending_choices() && states.iter().any(|other| !same_control(s, other)));
            if still_guarding
                && states.len() > MOST_PARALLEL_STATES
                && !matches!(goal, Goal::Cut | Goal::Commit | Goal::Fail)
            {
                let (guarding, others) = states.into_iter().partition(State::has_pending_choices);
                states = [guarding, others].into_iter().filter_map(|part| self.merge(part)).collect();
            } else if !(still_guarding || matches!(goal, Goal::Cut | Goal::Commit | Goal::Fail)) {
                states = self.merge_before(states, goal, rest);
            }
            rest -= weights[position];
            let later = &goals[position + 1..];
            let lower = |mut s| {
                if let Some(columns) = self.columns(&s, goal, later, env.base) {
                    return Vec::from_iter(self.loop_over_rows(&mut s, &columns, env.base).then_some(s));
                }
                if let Some((table, pattern)) =
                    self.short_walk(&s, goal).filter(|_| follow.tested || follow.commit.is_some())
                {
                    return Vec::from_iter(self.loop_over_links(&mut s, table, pattern, env.base).then_some(s));
                }
                let after = match later {
                    [] => follow,
                    [Goal::Cut] => Follow { commit: follow.commit.or(Some(env.cut)), tested: false, ..follow },
                    [Goal::Cut, ..] => Follow { commit: Some(env.cut), rest, ..Follow::GOES_ON },
                    _ => Follow {
                        tested: !goal.is_simple() && self.starts_with_test(&s, later),
                        rest,
                        ..Follow::GOES_ON
                    },
                };
                match self.blind_run(&s, &goals[position..], follow.commit.is_some()) {
                    Some(run) => self.use_any_copy(s, &run, env, after),
                    None => self.goal(s, goal, env, after),
                }
            };
            states = states.into_iter().flat_map(lower).collect();
        }
        if follow.commit.is_some() {
            states = self.wake_apart(states);
        }
        if !follow.tested {
            states.iter_mut().for_each(|s| self.settle_rows(s, older_alternatives, follow.commit));
        }
        states
    }

    pub fn goal(&mut self, mut s: State, goal: &Goal, env: Env, follow: Follow) -> Vec<State> {
        if let Goal::Commit = goal {
            let may_wake = std::mem::take(&mut s.may_wake);
            self.cut(&mut s, env.cut);
            return vec![State { may_wake, ..s }];
        }
        self.wake(&mut s);
        match goal {
            Goal::Call(..) => self.caring_for_call(goal, |this| this.woken_goal(s, goal, env, follow)),
            _ => self.woken_goal(s, goal, env, follow),
        }
    }

    /// Once nothing is left to wake.
    fn woken_goal(&mut self, mut s: State, goal: &Goal, env: Env, follow: Follow) -> Vec<State> {
        let succeeded = match goal {
            Goal::Fail => self.fail(&mut s),
            Goal::Cut | Goal::Commit => {
                self.cut(&mut s, env.cut);
                true
            }
            Goal::Call(Target::Primitive(Primitive::Constrain(outcomes, solver)), args, line) => {
                return self.at(*line, |this| this.constrain(s, *outcomes, *solver, args, env.base));
            }
            Goal::Call(Target::Primitive(primitive), args, line) => {
                let apart =
                    follow.commit.is_none().then(|| self.set_structures_apart(&mut s, *primitive, args, env.base));
                let mut passes = |s: &mut State| self.at(*line, |this| this.primitive(s, *primitive, args, env.base));
                let mut states = Vec::from_iter(passes(&mut s).then_some(s));
                if let Some(mut structures) = apart.flatten()
                    && passes(&mut structures)
                {
                    // With a choice point of its own, it is not joined to the others while they still test.
                    self.push_choices(&mut structures);
                    states.push(structures);
                }
                return states;
            }
            Goal::Call(Target::Builtin(index), args, line) => {
                self.at(*line, |this| this.builtin(&mut s, *index, args, env.base))
            }
            Goal::Call(target, args, line) => {
                return self.at(*line, |this| this.call(s, *target, args, env.base, follow));
            }
            Goal::And(goals) => return self.goals(vec![s], goals, env, follow),
            Goal::Or(branches) => {
                let choices =
                    branches.iter().map(|goal| Choice { head: Vec::new(), goals: goal.conjuncts(), var_count: 0 });
                return self.select(s, choices.collect(), env, follow);
            }
            Goal::If(goals) => return self.if_then_else(s, goals, env, follow),
            Goal::Opaque(goal) => {
                let cut = self.open_scope(&mut s);
                let mut states = self.goal(s, goal, Env { cut, ..env }, follow);
                states.iter_mut().for_each(|s| s.close_scope(cut));
                return states;
            }
            Goal::Assume(additions, goal) => return self.assume(s, additions, goal, env, follow),
            Goal::Within(Bracket::Next(ticks), goal) => return self.next(s, ticks, goal, env, follow),
            Goal::Within(Bracket::Added(entries), goal) => return self.added(s, entries, goal, env, follow),
            Goal::Within(Bracket::Bang, goal) => return self.bang(s, goal, env).into_iter().collect(),
            Goal::With(sides) => return self.with(s, sides, env).into_iter().collect(),
        };
        if succeeded { vec![s] } else { Vec::new() }
    }

    fn if_then_else(&mut self, mut s: State, goals: &[Goal; 3], env: Env, follow: Follow) -> Vec<State> {
        let [condition, then, otherwise] = goals;
        let scope = self.open_scope(&mut s);
        let alternative = self.open_alternative(&mut s, None);
        let rest = follow.rest + then.weight();
        let committed = Follow { commit: Some(scope), rest, ..Follow::GOES_ON };
        let outer = self.in_condition;
        self.in_condition |= !matches!(otherwise, Goal::Fail);
        let passed = self.goal(s, condition, env, committed);
        let mut passed = self.wake_apart(passed);
        self.in_condition = outer;
        for s in &mut passed {
            self.cut(s, scope);
            s.close_scope(scope);
        }
        let mut results = self.goals(passed, then.conjuncts(), env, follow);
        for mut s in self.resume_apart(alternative, otherwise.weight()) {
            s.close_scope(scope);
            results.extend(self.goal(s, otherwise, env, follow));
        }
        results
    }
}

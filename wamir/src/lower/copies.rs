//! Calls of resources that have many copies, such as the tokens of a Petri net.
//!
//! Each copy is an answer, but tests and other calls of facts cannot tell which was taken. If those fail after the first
//! copy, they fail after all. So `p, p, q` need not try every pair of `p` to find that there is no `q`.

use super::Lowerer;
use super::context::{Env, Follow};
use super::control::ON_FAILURE;
use super::lookups::MOST_PROCEDURE_CALLS;
use super::openings::Wanted;
use super::probes::Lookup;
use super::state::State;
use crate::ir::{Instr, Kinds, Label, PredRef};
use crate::survey::goal::{Goal, SUCCEED, Target, choose};

/// How many goals one procedure may repeat as trials. It is no part of the budget: a large program needs them as much.
const MOST_TRIED_GOALS: usize = 128;

/// A call of facts and the goals after it that are blind to its copies.
pub struct BlindRun<'g> {
    goals: &'g [Goal],
    /// Whether a cut or the end of a search's step follows, so that no other copy is ever needed.
    is_committed: bool,
}

fn resources_of(goal: &Goal) -> Option<PredRef> {
    if let Goal::Call(Target::Resources(pred, _), ..) = goal { Some(*pred) } else { None }
}

impl Lowerer<'_, '_> {
    /// `is_committed` if a cut follows the last of the goals.
    pub fn blind_run<'g>(&self, s: &State, goals: &'g [Goal], is_committed: bool) -> Option<BlindRun<'g>> {
        let survey = &self.compiler.survey;
        resources_of(&goals[0]).filter(|_| survey.optimise && self.probes < MOST_PROCEDURE_CALLS)?;
        let (run, rest) = goals.split_at(survey.blind_goals(goals));
        if survey.takes_any_copy(&goals[0]) {
            return Some(BlindRun { goals: run, is_committed: true });
        }
        let is_committed = rest.first().map_or(is_committed, |next| matches!(next, Goal::Cut));
        let may_fail =
            |goal: &Goal| resources_of(goal).is_some() || self.starts_with_test(s, std::slice::from_ref(goal));
        let last = run.iter().rposition(may_fail).filter(|last| *last > 0)?;
        (is_committed || !s.cold && self.tried_goals + last < MOST_TRIED_GOALS)
            .then(|| BlindRun { goals: if is_committed { run } else { &run[..=last] }, is_committed })
    }

    /// The run's first goal.
    pub fn use_any_copy(&mut self, s: State, run: &BlindRun, env: Env, follow: Follow) -> Vec<State> {
        let Goal::Call(Target::Resources(pred, _), args, line) = &run.goals[0] else { return Vec::new() };
        let lower = |this: &mut Self, s: State, wanted: &Wanted| {
            let keys = this.keys(&s, wanted);
            let is_whole = wanted.passed().all(|(at, _)| keys.iter().any(|(key, _)| *key == at))
                && keys.iter().all(|(_, key)| s.ty(*key).kinds.overlaps(Kinds::IMMEDIATE));
            let Some(lookup) = is_whole.then(|| this.plan_lookup(&s, wanted, false)).flatten() else {
                return this.use_resource_in_line(s, wanted, follow);
            };
            this.take_copy(s, wanted, &lookup, run, env)
        };
        self.at(*line, |this| this.call_resources(s, *pred, args, env.base, lower))
    }

    fn take_copy(&mut self, mut s: State, wanted: &Wanted, lookup: &Lookup, run: &BlindRun, env: Env) -> Vec<State> {
        self.probes += usize::from(!s.cold);
        if s.cold || self.probes > self.compiler.budget.probes {
            return self.search_for_copy(s, wanted, lookup, run, env);
        }
        self.consume_before_probing(&mut s, wanted.pred);
        let (general, entry) = (self.cold_state(&s), self.new_reg());
        let probe = self.probe(&mut s, lookup, general.block);
        self.emit_probe(&mut s, &probe, entry, None, ON_FAILURE);
        if run.is_committed {
            if !(self.check_alike(&mut s, &run.goals[1..], general.block) || probe.may_leave) {
                self.use_up(&mut s, wanted.pred, entry);
                return vec![s];
            }
        } else {
            let (second, only) = (self.new_reg(), self.new_block(false));
            self.emit_probe(&mut s, &probe, second, Some(entry), only);
            self.emit(&mut s, Instr::Jump { target: general.block });
            s.block = only;
        }
        self.use_up(&mut s, wanted.pred, entry);
        [s].into_iter().chain(self.search_for_copy(general, wanted, lookup, run, env)).collect()
    }

    /// A rule or an open fact that was added at run time may tell copies apart after all. False if there can be none.
    fn check_alike(&mut self, s: &mut State, goals: &[Goal], otherwise: Label) -> bool {
        goals.iter().filter_map(resources_of).filter(|pred| self.check_plain(s, *pred, None, otherwise)).count() > 0
    }

    fn search_for_copy(
        &mut self,
        mut s: State,
        wanted: &Wanted,
        lookup: &Lookup,
        run: &BlindRun,
        env: Env,
    ) -> Vec<State> {
        let mut states = vec![self.cold_state(&s)];
        let unlike = states[0].block;
        self.check_alike(&mut s, run.goals, unlike);
        let mut taken = Vec::new();
        if lookup.keys.iter().all(|key| self.test(&mut s, *key, Kinds::IMMEDIATE, unlike)) {
            if run.is_committed {
                let scope = self.open_scope(&mut s);
                taken = self.call_procedure(s, wanted, Follow { commit: Some(scope), ..Follow::GOES_ON });
                for s in &mut taken {
                    self.cut(s, scope);
                    s.close_scope(scope);
                }
            } else {
                self.tried_goals += run.goals.len();
                let not = |goal| choose(goal, Goal::Fail, SUCCEED);
                let trial = not(not(Goal::And(run.goals.iter().filter_map(Goal::cloned_call).collect())));
                states.extend(self.goal(s, &trial, env, Follow::GOES_ON));
            }
        }
        taken.extend(self.merge(states).into_iter().flat_map(|s| self.call_procedure(s, wanted, Follow::GOES_ON)));
        Vec::from_iter(self.merge(taken))
    }
}

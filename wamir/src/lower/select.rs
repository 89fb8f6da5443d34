//! Chooses among the clauses of a predicate, or the branches of a disjunction.
//!
//! Runs of clauses with a constant or functor in the same place are switched on. Each clause's head and guard are
//! lowered once for every way into it, and its body only once unless it is small.

use super::Lowerer;
use super::constraints::{Constraints, Path};
use super::context::{Env, Follow};
use super::control::{AltId, ON_FAILURE};
use super::state::{Binding, State, Value};
use crate::ir::{Instr, Key, Kinds, Label};
use crate::survey::goal::{Goal, goals_weight, term_weight};
use std::rc::Rc;
use tllp_frontend::Term;

/// A guard that is heavier than this is not repeated just to keep its choice point away.
const HEAVIEST_GUARD: usize = 60;

/// A clause or a branch.
pub struct Choice<'g> {
    /// The variable that holds each argument, and its pattern.
    pub head: Vec<(usize, &'g Term)>,
    pub goals: &'g [Goal],
    /// How many variables exist while it runs.
    pub var_count: usize,
}

struct Candidate<'g> {
    choice: Choice<'g>,
    constraints: Rc<Constraints>,
    /// Where the guard ends: after the first cut, or else at the first goal that is likely to need a choice point.
    neck: usize,
    /// The output arguments, whose unification waits until the clause is chosen.
    outputs: Vec<(usize, &'g Term)>,
    /// The states that have passed the guard.
    chosen: Vec<State>,
}

struct Selection<'g> {
    candidates: Vec<Candidate<'g>>,
    env: Env,
    follow: Follow,
    /// The alternatives opened for this selection that are still being lowered.
    open: Vec<AltId>,
}

impl Lowerer<'_, '_> {
    fn neck(&self, goals: &[Goal]) -> usize {
        let simple = goals.iter().take_while(|goal| goal.is_simple()).count();
        let tests = goals.iter().take_while(|goal| goal.is_simple() || self.is_probe(goal)).count();
        let is_light = |end: usize| goals_weight(&goals[..end]) <= HEAVIEST_GUARD;
        match goals.iter().position(|goal| matches!(goal, Goal::Cut | Goal::Commit)) {
            Some(cut) if cut < simple || is_light(cut) => cut + 1,
            _ if is_light(tests) => tests,
            _ => simple,
        }
    }

    pub fn select(&mut self, s: State, choices: Vec<Choice>, env: Env, follow: Follow) -> Vec<State> {
        let var_count = s.vars.len();
        let candidates = choices.into_iter().map(|choice| Candidate {
            constraints: Rc::new(Constraints::of(&s, &choice.head, choice.goals, env.base)),
            neck: self.neck(choice.goals),
            outputs: Vec::new(),
            chosen: Vec::new(),
            choice,
        });
        let mut selection = Selection { candidates: candidates.collect(), env, follow, open: Vec::new() };
        let all: Vec<usize> = (0..selection.candidates.len()).collect();
        self.narrow_down(s, &all, &mut selection);
        let mut results = Vec::new();
        for candidate in selection.candidates {
            results.extend(self.body(candidate, env, follow));
        }
        results.iter_mut().for_each(|s| s.vars.truncate(var_count));
        results
    }

    fn narrow_down(&mut self, mut s: State, among: &[usize], selection: &mut Selection) {
        let is_possible = |index: &usize| !selection.candidates[*index].constraints.refuted_by(&s);
        let among: Vec<usize> = among.iter().copied().filter(is_possible).collect();
        match among[..] {
            [] => {
                self.fail(&mut s);
                return;
            }
            [only] => return self.guard(s, only, selection),
            _ => {}
        }
        let switch = self.best_switch(&s, &among, selection);
        if switch.is_none() && self.try_retry_trust(&mut s, &among, selection) {
            return;
        }
        let (run, rest) = among.split_at(switch.as_ref().map_or(1, |(_, run)| *run));
        let tests = rest.iter().map(|index| Rc::clone(&selection.candidates[*index].constraints));
        let alternative = (!rest.is_empty()).then(|| self.open_alternative(&mut s, Some(tests.collect())));
        selection.open.extend(alternative);
        match switch {
            Some((path, _)) => self.switch(s, &path, run, selection),
            None => self.guard(s, run[0], selection),
        }
        let Some(id) = alternative.and_then(|_| selection.open.pop()) else { return };
        let guard_weight = |index: &usize| {
            goals_weight(&selection.candidates[*index].choice.goals[..selection.candidates[*index].neck])
        };
        for s in self.resume_apart(id, rest.len() + rest.iter().map(guard_weight).sum::<usize>()) {
            self.narrow_down(s, rest, selection);
        }
    }

    /// The place to switch on, and how many of the leading candidates have a key there.
    fn best_switch(&self, s: &State, among: &[usize], selection: &Selection) -> Option<(Path, usize)> {
        let constraints = |index: &usize| &selection.candidates[*index].constraints;
        let head_weight =
            |index: &usize| selection.candidates[*index].choice.head.iter().map(|(_, arg)| term_weight(arg));
        let is_small = among.iter().flat_map(head_weight).sum::<usize>() <= self.compiler.budget.repeated_heads;
        let open_switches = self.compiler.budget.open_switches;
        let (mut best, mut has_separated): (Option<(_, Path)>, _) = (None, false);
        for (position, (path, first_key)) in constraints(&among[0]).keys().enumerate() {
            let Some(may_be_unbound) = self.untested(s, path) else { continue };
            let keys: Vec<Key> = among.iter().map_while(|index| constraints(index).key_at(path)).collect();
            let separates = keys.iter().any(|key| *key != first_key);
            let helps = keys.len() > 1 || among[1..].iter().any(|index| constraints(index).depend_on(path));
            // If the term may be unbound, the heads are lowered once more for that case.
            let affordable =
                !may_be_unbound || is_small && s.unbound.len() < 2 || separates && s.unbound.len() < open_switches;
            // Of the places that may be unbound, the first is the likeliest input, and a later one often an output.
            let is_input = !may_be_unbound || !has_separated;
            has_separated |= separates && may_be_unbound;
            let score =
                (separates, is_input, keys.len(), !may_be_unbound, std::cmp::Reverse((path.steps.len(), position)));
            if helps && affordable && best.as_ref().is_none_or(|(best, _)| score > *best) {
                best = Some((score, path.clone()));
            }
        }
        best.map(|(score, path)| (path, score.2))
    }

    /// If the term at the path can be reached and its key is still open: whether it may be unbound.
    fn untested(&self, s: &State, path: &Path) -> Option<bool> {
        let mut parent = path.clone();
        let ty = match (path.value(s), parent.steps.pop()) {
            (Some(value), _) if s.key(value).is_none() && s.as_unbound(value).is_none() => s.ty(value),
            (None, Some((key, _))) if self.compiler.survey.optimise && !self.terms_may_change() => {
                let parent = parent.value(s).filter(|parent| s.key(*parent) == Some(key))?;
                self.argument_ty(s, parent)
            }
            _ => return None,
        };
        Some(ty.may_be_unbound())
    }

    fn switch(&mut self, mut s: State, path: &Path, run: &[usize], selection: &mut Selection) {
        let mut value = self.value_of_variable(&mut s, path.var);
        for (_, index) in &path.steps {
            value = self.argument(&mut s, value, *index);
        }
        let mut groups: Vec<(Key, Vec<usize>)> = Vec::new();
        for index in run {
            let Some(key) = selection.candidates[*index].constraints.key_at(path) else { continue };
            match groups.iter_mut().find(|(known, _)| *known == key) {
                Some((_, members)) => members.push(*index),
                None => groups.push((key, vec![*index])),
            }
        }
        if let Value::Constant(..) = value {
            // The paths must lead to the register, for the cases to be known there.
            value = self.in_register(&mut s, value);
            s.set(path.var, value);
        }
        let keys: Vec<Key> = groups.iter().map(|(key, _)| *key).collect();
        let (cases, unbound) = self.branch_on_key(s, value, &keys);
        for (case, (_, members)) in cases.into_iter().zip(&groups) {
            self.narrow_down(case, members, selection);
        }
        if let Some(s) = unbound {
            self.narrow_down(s, run, selection);
        }
    }

    /// The states in which the term has each key, and the one in which it is unbound. Other terms fail.
    pub fn branch_on_key(&mut self, mut s: State, value: Value, keys: &[Key]) -> (Vec<State>, Option<State>) {
        let (ty, src, dst) = (s.ty(value), s.operand(value), self.new_reg());
        let cases: Vec<(Key, Label)> = keys.iter().map(|key| (*key, self.new_block(s.cold))).collect();
        let var = ty.may_be_unbound().then(|| self.new_block(s.cold));
        let instr = match cases[..] {
            [(Key::List, target)] if src.kinds() == Kinds::LIST => Instr::Jump { target },
            _ => Instr::Switch { dst, src, var, cases: cases.clone(), default: ON_FAILURE },
        };
        self.emit(&mut s, instr);
        let known = cases.iter().map(|(key, label)| {
            let mut case = s.at(*label);
            let found = self.note_dereferenced(&mut case, value, dst, key.kinds());
            if let Some(fact) = case.fact_mut(found) {
                fact.key = Some(*key);
                fact.same = match key {
                    Key::Int(value) => Some(Value::Int(*value)),
                    Key::Atom(name) => Some(Value::Atom(*name)),
                    _ => None,
                };
            }
            case
        });
        let known = known.collect();
        let unbound = var.map(|label| {
            let mut case = s.at(label);
            if let Value::Reg(reg) = case.resolve(value) {
                case.unbound.push((reg, dst));
            }
            case
        });
        (known, unbound)
    }

    /// Uses one choice point for several clauses in a row that are likely to need one each.
    fn try_retry_trust(&mut self, s: &mut State, among: &[usize], selection: &mut Selection) -> bool {
        let is_unguarded = |index: &&usize| selection.candidates[**index].neck == 0;
        let count = among[..among.len() - 1].iter().take_while(is_unguarded).count();
        if count < 2 || selection.follow.commit.is_some() {
            return false;
        }
        self.push_choices(s);
        let alts: Vec<Label> = (0..count).map(|_| self.alternative_block(s.cold)).collect();
        let mut pushed = s.clone();
        self.emit(&mut pushed, Instr::Try { alts: alts.clone(), mark: None, saved: Vec::new() });
        self.guard(pushed.clone(), among[0], selection);
        for (pair, index) in alts.windows(2).zip(&among[1..]) {
            let mut retried = pushed.at(pair[0]);
            self.emit(&mut retried, Instr::Retry { alt: pair[1] });
            self.guard(retried, *index, selection);
        }
        let mut last = s.at(alts[count - 1]);
        self.emit(&mut last, Instr::Trust);
        self.narrow_down(last, &among[count..], selection);
        true
    }

    /// Lowers a clause's head and guard.
    fn guard(&mut self, mut s: State, index: usize, selection: &mut Selection) {
        let candidate = &mut selection.candidates[index];
        let (env, follow, goals) = (selection.env, selection.follow, candidate.choice.goals);
        s.vars.resize(candidate.choice.var_count.max(s.vars.len()), Binding::Unborn);
        let Some(outputs) = self.head(&mut s, &candidate.choice.head, env.base) else { return };
        let (guard, body) = goals.split_at(candidate.neck);
        let is_all = body.is_empty() && outputs.is_empty();
        let rest = follow.rest + goals_weight(body);
        let after_guard = if is_all { follow } else { Follow { rest, ..Follow::GOES_ON } };
        candidate.outputs = outputs;
        let commit = follow.commit.filter(|_| body.is_empty());
        let passed = self.goals(vec![s], guard, env, after_guard);
        for mut s in if commit.is_some() { self.wake_apart(passed) } else { passed } {
            if let Some(scope) = commit {
                self.cut(&mut s, scope);
            }
            selection.open.iter().rev().for_each(|id| self.settle_alternative(&mut s, *id));
            candidate.chosen.push(s);
        }
    }

    /// Unifies the arguments that can fail, tests first, and returns the others.
    fn head<'g>(&mut self, s: &mut State, head: &[(usize, &'g Term)], base: usize) -> Option<Vec<(usize, &'g Term)>> {
        let (mut outputs, mut inputs): (Vec<_>, Vec<_>) = head.iter().partition(|(var, _)| s.is_output(*var));
        inputs.sort_by_key(|(var, pattern)| match s.value_of(*var) {
            Some(value) if matches!(pattern, Term::Var(_)) || !s.ty(value).may_be_unbound() => 0,
            Some(value) if s.as_unbound(value).is_some() => 1,
            _ => 2,
        });
        if !inputs.into_iter().all(|(var, pattern)| self.unify_variable(s, var, pattern, base)) {
            return None;
        }
        // A variable that meets an output first only names it.
        outputs.retain(|(var, pattern)| match pattern {
            Term::Var(own) if s.vars[base + own.0 as usize] == Binding::Unborn => {
                !self.unify_variable(s, *var, pattern, base)
            }
            _ => true,
        });
        Some(outputs)
    }

    /// Outputs are built as late as the last call allows, when more of their parts are known.
    fn body(&mut self, candidate: Candidate, env: Env, follow: Follow) -> Vec<State> {
        let goals = &candidate.choice.goals[candidate.neck..];
        if candidate.outputs.is_empty() {
            return self.goals(candidate.chosen, goals, env, follow);
        }
        let ends_in_call = goals.last().is_some_and(|goal| !goal.is_simple());
        let (before, last) = goals.split_at(goals.len() - usize::from(ends_in_call));
        let outputs_weight: usize = candidate.outputs.iter().map(|(_, pattern)| term_weight(pattern)).sum();
        let rest = follow.rest + goals_weight(last) + outputs_weight;
        let states = self.goals(candidate.chosen, before, env, Follow { rest, ..Follow::GOES_ON });
        let mut states = self.merge_unless_cheap(states, rest);
        states.retain_mut(|s| {
            candidate.outputs.iter().all(|(var, pattern)| self.unify_variable(s, *var, pattern, env.base))
        });
        self.goals(states, last, env, follow)
    }
}

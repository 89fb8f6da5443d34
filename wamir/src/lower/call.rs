//! Calls of predicates: in line, or to the version that suits the arguments.

use super::Lowerer;
use super::context::{Env, Follow};
use super::openings::Wanted;
use super::select::Choice;
use super::state::{Binding, State, Value};
use crate::ir::{Callee, Instr, Label, Mode, Operand, PredRef, Summary, Ty, Waking};
use crate::survey::goal::{DefId, Definition, Target};
use crate::survey::primitive::Primitive;
use std::rc::Rc;
use tllp_frontend::Term;

/// A call whose callee and arguments are settled.
struct Transfer<'c> {
    callee: Callee,
    args: &'c [usize],
    modes: &'c [Mode],
    operands: &'c [Operand],
    /// The variables that get the results.
    returned: &'c [usize],
    summary: &'c Option<Summary>,
}

impl Lowerer<'_, '_> {
    pub fn call(&mut self, mut s: State, target: Target, args: &[Term], base: usize, follow: Follow) -> Vec<State> {
        let var_count = s.vars.len();
        if let Target::Resources(pred, _) = target {
            return self
                .call_resources(s, pred, args, base, |this, s, wanted| this.use_resource_in_line(s, wanted, follow));
        }
        let args = self.arguments(&mut s, args, base);
        let mut states = match target {
            Target::Static(id) if self.should_inline(&s, id, follow) => self.inline(s, id, &args, follow),
            _ => self.invoke(s, target, &args, follow).into_iter().collect(),
        };
        states.iter_mut().for_each(|s| s.vars.truncate(var_count));
        states
    }

    pub fn call_resources(
        &mut self,
        mut s: State,
        pred: PredRef,
        args: &[Term],
        base: usize,
        lower: impl FnOnce(&mut Self, State, &Wanted) -> Vec<State>,
    ) -> Vec<State> {
        if let Some(counter) = self.compiler.survey.resources[&pred].counter {
            self.take_from_count(&mut s, counter);
            return vec![s];
        }
        let (var_count, (view, passed)) = (s.vars.len(), self.compiler.survey.resources[&pred].view_of(args));
        let vars = self.arguments(&mut s, &passed, base);
        let mut states = lower(self, s, &self.wanted(pred, view, vars));
        states.iter_mut().for_each(|s| s.vars.truncate(var_count));
        states
    }

    /// A variable for each argument. Afterwards, one that is unborn or free cannot be reached through the others.
    fn arguments(&mut self, s: &mut State, args: &[Term], base: usize) -> Vec<usize> {
        let vars: Vec<usize> = args
            .iter()
            .map(|arg| match arg {
                Term::Var(var) => s.root(base + var.0 as usize),
                _ => {
                    let value = self.build(s, arg, base);
                    s.new_var(Binding::Value(value))
                }
            })
            .collect();
        for (position, var) in vars.iter().enumerate() {
            let is_same =
                |other: &usize| other == var || s.value_of(*var).is_some_and(|own| s.value_of(*other) == Some(own));
            if !self.compiler.survey.optimise || !s.is_output(*var) || vars[..position].iter().any(is_same) {
                let value = self.value_of_variable(s, *var);
                s.escape(value);
            }
        }
        vars
    }

    pub fn should_inline(&self, s: &State, id: DefId, follow: Follow) -> bool {
        let (survey, budget) = (&self.compiler.survey, &self.compiler.budget);
        let definition = &survey.definitions[id.0];
        let is_leaf = definition.clauses.iter().all(|clause| clause.goals.iter().all(|goal| goal.is_simple()));
        // A condition that fails in line saves the choice points that are still put off.
        let is_condition = follow.commit.is_some() && s.has_pending_choices();
        let limit = if is_leaf || is_condition || definition.clauses.len() == 1 {
            budget.inlined_leaf
        } else {
            budget.inlined_other
        };
        // The steps along a list are put in line where that is a straight line, and not a tree.
        if survey.is_unrolled(id) {
            return !s.cold
                && follow.ends_clause
                && !survey.recursive[id.0]
                && self.unrolled + definition.weight <= budget.unrolled;
        }
        if s.cold || survey.recursive[id.0] || definition.weight > limit || self.inlined >= budget.inlined_in_all {
            return false;
        }
        // Memory is checked on a return, so a loop of backtracking has to have one.
        let mut counts = false;
        for goal in definition.clauses.iter().flat_map(|clause| &clause.goals) {
            goal.for_each_call(&mut |target, _| counts |= target == Target::Primitive(Primitive::Count));
        }
        !counts
    }

    pub fn inline(&mut self, mut s: State, id: DefId, args: &[usize], follow: Follow) -> Vec<State> {
        let definition = Rc::clone(&self.compiler.survey.definitions[id.0]);
        *if self.compiler.survey.is_unrolled(id) { &mut self.unrolled } else { &mut self.inlined } += definition.weight;
        let cut = self.open_scope(&mut s);
        let env = Env { base: s.vars.len(), cut };
        let mut states = self.clauses(s, &definition, args, env, Follow { ends_clause: true, ..follow });
        states.iter_mut().for_each(|s| s.close_scope(cut));
        states
    }

    pub fn clauses(
        &mut self,
        s: State,
        definition: &Definition,
        args: &[usize],
        env: Env,
        follow: Follow,
    ) -> Vec<State> {
        let choices = definition.clauses.iter().map(|clause| Choice {
            head: args.iter().copied().zip(&clause.args).collect(),
            goals: &clause.goals,
            var_count: env.base + clause.var_count as usize,
        });
        self.caring_for_clauses(definition, |this| this.select(s, choices.collect(), env, follow))
    }

    /// A real call. There is no state after it if it is the procedure's last, or if it never succeeds.
    pub fn invoke(&mut self, mut s: State, target: Target, args: &[usize], follow: Follow) -> Option<State> {
        let (callee, modes, summary) = match target {
            Target::Late(pred) => (Callee::Late(pred), vec![Mode::In; args.len()], Some(Summary::unknown(args.len()))),
            Target::Rule => (Callee::Closure, vec![Mode::In; args.len()], Some(Summary::unknown(args.len()))),
            Target::Stored(pred) => {
                (Callee::Stored(pred), vec![Mode::In; args.len()], Some(Summary::unknown(args.len())))
            }
            _ => {
                let wanted = self.modes(&s, target, args, follow);
                let types =
                    Vec::from_iter(args.iter().map(|var| s.value_of(*var).map_or(Ty::ANY, |value| s.ty(value))));
                let inputs =
                    Vec::from_iter(types.iter().copied().enumerate().filter(|(at, _)| wanted[*at] == Mode::In));
                let family = self.compiler.family_of_call(self.version, target, &inputs, self.care.passed);
                let (id, modes) = self.compiler.choose_version(target, family, wanted, s.cold);
                self.compiler.note_volatile(id, self.care.passed);
                let summary = self.compiler.note_call(self.version, id, types);
                (Callee::Proc(id), modes, summary)
            }
        };
        let passed = || args.iter().zip(&modes).filter(|(_, mode)| **mode != Mode::Out).map(|(var, _)| *var);
        let returned: Vec<usize> =
            args.iter().zip(&modes).filter(|(_, mode)| **mode == Mode::Out).map(|(var, _)| *var).collect();
        let values: Vec<Value> = passed().map(|var| self.value_of_variable(&mut s, var)).collect();
        self.push_choices(&mut s);
        let operands: Vec<Operand> = values.iter().map(|value| s.operand(*value)).collect();
        let wakes_goals = self.waking() == Waking::Goals;
        let leaves_choices = summary.as_ref().is_some_and(|own| !own.deterministic || own.may_wake && wakes_goals);
        let needs_cut = follow.commit.is_some_and(|scope| leaves_choices || s.is_dirty(scope));
        let is_last = follow.tail && !needs_cut && self.returns_exactly(&s, &returned);
        let call =
            Transfer { callee, args, modes: &modes, operands: &operands, returned: &returned, summary: &summary };
        if !is_last || self.scope_ends.is_empty() {
            return self.transfer(s, &call, is_last);
        }
        if self.may_go_deep(target) {
            let [joined, first] = self.join_scopes(&mut s);
            self.transfer(joined, &call, true);
            if let Some(s) = self.transfer(first, &call, false) {
                self.close_scopes(s);
            }
        }
        self.transfer(s, &call, false)
    }

    /// False if a call of the target surely comes to an end without a loop.
    fn may_go_deep(&self, target: Target) -> bool {
        let (Target::Resources(pred, _) | Target::ResourceSearch(pred)) = target else { return true };
        self.compiler.survey.resources[&pred].clauses.is_some() || self.compiler.calls_rules(pred)
    }

    fn transfer(&mut self, mut s: State, call: &Transfer, is_last: bool) -> Option<State> {
        let (&Transfer { callee, args, modes, returned, summary, .. }, operands) = (call, call.operands.to_vec());
        let results: Vec<_> = returned.iter().map(|_| self.define(&mut s, Ty::ANY)).collect();
        if is_last {
            self.emit(&mut s, Instr::Execute { callee, args: operands });
        } else {
            let next = self.new_block(s.cold);
            self.emit(&mut s, Instr::Call { callee, args: operands, next });
            s.block = next;
            self.emit(
                &mut s,
                Instr::Receive { results: results.clone(), slots: Vec::new(), in_condition: self.in_condition },
            );
        }
        let Some(summary) = summary else {
            if !is_last {
                self.emit(&mut s, Instr::Jump { target: Label::FAIL });
            }
            return None;
        };
        s.may_wake = summary.may_wake && self.waking() != Waking::Nothing;
        for (var, reg) in returned.iter().zip(results) {
            s.set(*var, Value::Reg(reg));
        }
        for ((var, mode), ty) in args.iter().zip(modes).zip(summary.args.iter().copied()) {
            let Some(value) = s.value_of(*var) else { continue };
            s.narrow(value, ty);
            if let Some(fact) = s.fact_mut(value).filter(|_| *mode == Mode::Out) {
                fact.ty.direct = ty.direct;
            }
        }
        if is_last {
            self.note_success(&s);
            return None;
        }
        Some(s)
    }

    /// Whether these variables, in this order, are what the procedure returns.
    fn returns_exactly(&self, s: &State, vars: &[usize]) -> bool {
        self.returned.iter().map(|var| s.root(*var)).eq(vars.iter().map(|var| s.root(*var)))
    }

    fn modes(&mut self, s: &State, target: Target, args: &[usize], follow: Follow) -> Vec<Mode> {
        let returnable = self.compiler.returnable(target, args.len());
        let mode = |(var, returnable): (&usize, &bool)| match s.value_of(*var) {
            _ if matches!(target, Target::ResourceSearch(_)) => Mode::In,
            None if *returnable => Mode::Out,
            _ if s.is_output(*var) => Mode::Free,
            _ => Mode::In,
        };
        let mut modes: Vec<Mode> = args.iter().zip(returnable.iter()).map(mode).collect();
        if follow.tail {
            // A loop must not keep a frame for each round just to pass results back.
            let survey = &self.compiler.survey;
            let component = |target| survey.definition_of(target).map(|id| survey.components[id.0]);
            let may_loop = component(target).is_some() && component(target) == component(self.target);
            let is_ours = |var: &usize| self.returned.iter().any(|own| s.root(*own) == s.root(*var));
            let mut kept = modes.clone();
            kept.iter_mut()
                .zip(args)
                .filter(|(mode, var)| **mode == Mode::Out && !is_ours(var))
                .for_each(|(mode, _)| *mode = Mode::Free);
            let outs: Vec<usize> =
                args.iter().zip(&kept).filter(|(_, mode)| **mode == Mode::Out).map(|(var, _)| *var).collect();
            if self.returns_exactly(s, &outs) {
                modes = kept;
            } else if may_loop {
                modes.iter_mut().filter(|mode| **mode == Mode::Out).for_each(|mode| *mode = Mode::Free);
            }
        }
        modes
    }
}

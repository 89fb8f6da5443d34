//! Using resources: in line where an index suits the call, and otherwise by the runtime's search.

use super::context::{Env, Follow};
use super::control::{NextRow, ON_FAILURE, Scope};
use super::openings::Wanted;
use super::probes::Probe;
use super::state::{Binding, State, Value};
use super::{Compiler, Lowerer};
use crate::ir::{Callee, Instr, Key, Kinds, Label, Operand, PredRef, Reg, Service, Summary, Ty};
use crate::survey::goal::{DefId, Goal, Target};
use std::rc::Rc;
use tllp_frontend::Term;

/// A call gets a probe for each way that this many arguments may turn out to be bound or not.
const MOST_OPEN_ARGUMENTS: usize = 2;
const MOST_RULES_IN_LINE: usize = 3;
/// Past this many calls in one procedure, a predicate's own code is not worth the time that it takes to compile.
pub const MOST_PROCEDURE_CALLS: usize = 128;

impl Compiler<'_> {
    /// The rules of a predicate that are small and call nothing.
    fn rules_in_line(&self, pred: PredRef) -> Vec<DefId> {
        let is_small = |id: &DefId| {
            let rule = &self.survey.definitions[id.0];
            rule.weight <= self.budget.inlined_leaf && rule.clauses[0].goals.iter().all(|goal| goal.is_simple())
        };
        self.survey.resources[&pred].rules.iter().copied().filter(is_small).take(MOST_RULES_IN_LINE).collect()
    }

    /// Whether the predicate is expected to have rules that are not put in line.
    pub fn calls_rules(&self, pred: PredRef) -> bool {
        let used = &self.survey.resources[&pred];
        used.is_built || used.rules.len() > self.rules_in_line(pred).len()
    }
}

impl Lowerer<'_, '_> {
    pub fn cold_state(&mut self, s: &State) -> State {
        State { cold: true, ..s.at(self.new_block(true)) }
    }

    pub fn use_up(&mut self, s: &mut State, pred: PredRef, entry: Reg) {
        if self.compiler.survey.resources[&pred].expected.classes.has_bounded() {
            s.unconsumed.push((pred, entry));
        }
    }

    /// False if the state has ended in a failure.
    fn unify_with_fact(&mut self, s: &mut State, probe: &Probe, entry: Reg, wanted: &Wanted) -> bool {
        let Some(types) = self.compiler.field_types(probe.pred, self.version) else { return self.fail(s) };
        wanted.passed().filter(|(index, _)| !probe.has_matched(*index)).all(|(index, var)| {
            let dst = self.define(s, types[index as usize]);
            self.emit(s, Instr::GetResourceArgument { dst, entry: Operand::raw(entry), index });
            self.unify_variable_with(s, var, Value::Reg(dst))
        })
    }

    pub fn has_only_facts(&self, pred: PredRef) -> bool {
        self.compiler.survey.resources[&pred].has_only_facts()
    }

    /// Whether the goal is a call of resources that can fail in line.
    pub fn is_probe(&self, goal: &Goal) -> bool {
        matches!(*goal, Goal::Call(Target::Resources(pred, _), ..) if self.has_only_facts(pred) && self.probes < self.compiler.budget.probes)
    }

    /// Calls the predicate's procedure.
    pub fn call_procedure(&mut self, s: State, wanted: &Wanted, follow: Follow) -> Vec<State> {
        Vec::from_iter(self.invoke(s, Target::Resources(wanted.pred, wanted.view), &wanted.vars, follow))
    }

    fn call_search(&mut self, mut s: State, wanted: &Wanted, follow: Follow) -> Vec<State> {
        let args = self.whole_arguments(&mut s, wanted);
        let mut found = self.invoke(s, Target::ResourceSearch(wanted.pred), &args, follow);
        if let Some((s, types)) = found.as_mut().zip(self.types_of_answers(wanted.pred)) {
            for (position, var) in wanted.passed() {
                s.value_of(var).into_iter().for_each(|value| self.narrow(s, value, types[position as usize]));
            }
        }
        Vec::from_iter(found)
    }

    /// What a call's arguments, and the parts that it has opened, are like after it has succeeded.
    fn types_of_answers(&mut self, pred: PredRef) -> Option<Vec<Ty>> {
        let types = self.compiler.field_types(pred, self.version).filter(|_| self.has_only_facts(pred))?;
        let is_mutable = self.compiler.survey.assumptions.mutable_terms;
        Some(types.into_iter().map(|ty| if is_mutable { Ty::of(ty.kinds) } else { ty.indirect() }).collect())
    }

    /// A probe must not find an entry that has been used.
    pub fn consume_before_probing(&mut self, s: &mut State, pred: PredRef) {
        let resources = &self.compiler.survey.resources;
        if s.unconsumed.iter().any(|(other, _)| *other == pred || resources[other].expected.special) {
            self.consume_put_off(s);
        }
    }

    /// A call of a predicate that has only facts, if it wants one of them, expects one, or tests each in turn.
    pub fn use_resource_in_line(&mut self, mut s: State, wanted: &Wanted, follow: Follow) -> Vec<State> {
        let (pred, keys) = (wanted.pred, self.keys(&s, wanted));
        let used = &self.compiler.survey.resources[&pred];
        let others = || wanted.passed().filter(|(at, _)| keys.iter().all(|(key, _)| key != at)).map(|(_, var)| var);
        // An unlimited resource without a key is usually a parameter, of which there is one.
        let has_several = others().next().is_some() && (used.expected.classes.has_bounded() || !keys.is_empty());
        let loops = others().any(|var| !s.is_output(var)) || has_several && follow.commit.is_none();
        let suits = !loops || (follow.tested || follow.commit.is_some()) && self.may_loop(&s);
        self.probes += usize::from(!s.cold);
        if self.probes > MOST_PROCEDURE_CALLS {
            self.plan_lookup(&s, wanted, false);
            return self.call_search(s, wanted, follow);
        }
        if s.cold
            || !suits && !s.has_pending_choices()
            || !self.has_only_facts(pred)
            || self.probes > self.compiler.budget.probes
        {
            return self.call_procedure(s, wanted, follow);
        }
        self.consume_before_probing(&mut s, pred);
        let Some(lookup) = self.plan_lookup(&s, wanted, false) else {
            return self.call_procedure(s, wanted, follow);
        };
        let general = if suits { self.cold_state(&s) } else { s.at(self.new_block(false)) };
        let probe = self.probe(&mut s, &lookup, general.block);
        let entry = self.new_reg();
        self.emit_probe(&mut s, &probe, entry, None, ON_FAILURE);
        if !suits {
            // Only a miss is in line, where it saves a choice point.
            self.emit(&mut s, Instr::Jump { target: general.block });
            return self.call_procedure(general, wanted, follow);
        } else if loops {
            self.loop_over_entries(&mut s, &probe, entry);
        } else if follow.commit.is_none() {
            let (second, only) = (self.new_reg(), self.new_block(false));
            self.emit_probe(&mut s, &probe, second, Some(entry), only);
            self.emit(&mut s, Instr::Jump { target: general.block });
            s.block = only;
        }
        self.use_up(&mut s, pred, entry);
        let taken = self.unify_with_fact(&mut s, &probe, entry, wanted).then_some(s);
        let is_reached = probe.may_leave || !loops && follow.commit.is_none();
        let general = Some(general).filter(|_| is_reached);
        taken.into_iter().chain(general.into_iter().flat_map(|s| self.call_procedure(s, wanted, follow))).collect()
    }

    pub fn emit_probe(&mut self, s: &mut State, probe: &Probe, dst: Reg, after: Option<Reg>, none: Label) {
        self.emit(s, probe.instr(s, dst, after, none));
    }

    /// Goes on once for each entry from the one in this register on, as a loop over rows does.
    fn loop_over_entries(&mut self, s: &mut State, probe: &Probe, entry: Reg) {
        self.push_choices(s);
        s.forget_shortcuts();
        let ([head, last, ready], [next, top]) =
            ([(); 3].map(|()| self.new_block(false)), [(); 2].map(|()| self.new_reg()));
        self.go_on_at(s, head);
        self.emit(s, Instr::GetHeapTop { dst: top });
        self.emit_probe(s, probe, next, Some(entry), last);
        self.blocks[last.index()].instrs =
            vec![Instr::Move { dst: next, src: Operand::Int(0) }, Instr::Jump { target: ready }];
        self.go_on_at(s, ready);
        let next = Operand::Reg(next, Kinds::STRUCT | Kinds::INT);
        let go_on = [Instr::Move { dst: entry, src: next }, Instr::Jump { target: head }];
        self.open_later_rows(s, NextRow::Term(next), &go_on, Some(Instr::Reclaim { top: Operand::raw(top) }));
    }

    /// The procedure of a predicate that takes resources.
    pub fn resources_then_clauses(&mut self, s: State, wanted: &Wanted, cut: Scope) -> Vec<State> {
        let given = self.keys(&s, wanted).into_iter().map(|(_, value)| value);
        let mut open: Vec<Value> = given.filter(|value| s.ty(*value).may_be_unbound()).collect();
        if !self.compiler.survey.optimise || open.len() > MOST_OPEN_ARGUMENTS {
            open.clear();
        }
        let mut cases = vec![s];
        for value in open {
            for mut bound in std::mem::take(&mut cases) {
                let mut unbound = bound.at(self.new_block(false));
                cases.extend(self.test(&mut bound, value, Kinds::NONVAR, unbound.block).then_some(bound));
                cases.extend(self.test(&mut unbound, value, Kinds::VAR, ON_FAILURE).then_some(unbound));
            }
        }
        cases.into_iter().enumerate().flat_map(|(case, s)| self.look_up(s, wanted, cut, case > 0)).collect()
    }

    fn look_up(&mut self, mut s: State, wanted: &Wanted, cut: Scope, is_unlikely: bool) -> Vec<State> {
        let Some(lookup) = self.plan_lookup(&s, wanted, is_unlikely) else {
            return self.call_search(s, wanted, Follow::RETURN);
        };
        let general = self.cold_state(&s);
        let probe = self.probe(&mut s, &lookup, general.block);
        let mut states = self.entries_then_clauses(s, &probe, wanted, cut);
        if probe.may_leave {
            states.extend(self.call_search(general, wanted, Follow::RETURN));
        }
        states
    }

    fn entries_then_clauses(&mut self, mut s: State, probe: &Probe, wanted: &Wanted, cut: Scope) -> Vec<State> {
        let used = &self.compiler.survey.resources[&probe.pred];
        let (clauses, has_closures) = (used.clauses, used.expected.closures);
        let clauses = clauses.map(|target| (target, self.open_alternative(&mut s, None)));
        let [entry, next, following] = [(); 3].map(|()| self.new_reg());
        self.emit_probe(&mut s, probe, entry, None, ON_FAILURE);
        self.push_choices(&mut s);
        let pushed = s.clone();
        let advance = |alt, last| {
            [
                Instr::Move { dst: entry, src: Operand::raw(next) },
                probe.instr(&pushed, following, Some(entry), last),
                Instr::Resave { alt, reg: next, index: 0, src: Operand::raw(following) },
            ]
        };
        self.for_each_answer(&mut s, |only| probe.instr(&pushed, next, Some(entry), only), advance);
        self.use_up(&mut s, probe.pred, entry);
        let mut states = if has_closures { self.use_closure(&mut s, wanted, entry, cut) } else { Vec::new() };
        states.extend(self.unify_with_fact(&mut s, probe, entry, wanted).then_some(s));
        if let Some((target, alternative)) = clauses
            && let Some(mut s) = self.resume(alternative)
        {
            let args = self.whole_arguments(&mut s, wanted);
            states.extend(self.own_clauses(s, target, &args));
        }
        states
    }

    /// A call that finds no resource costs little more than the probe if its clauses are in line.
    fn own_clauses(&mut self, s: State, target: Target, args: &[usize]) -> Vec<State> {
        match target {
            Target::Static(id)
                if self.inlined + self.compiler.survey.definitions[id.0].weight <= self.compiler.budget.own_clauses =>
            {
                self.inline(s, id, args, Follow::RETURN)
            }
            _ => self.invoke(s, target, args, Follow::RETURN).into_iter().collect(),
        }
    }

    /// Branches off for an entry that is no plain fact. Gives the states in which such a one has succeeded.
    fn use_closure(&mut self, fact: &mut State, wanted: &Wanted, entry: Reg, cut: Scope) -> Vec<State> {
        let (pred, closure, survey) = (wanted.pred, self.new_reg(), &self.compiler.survey);
        let (is_built, calls_rules) = (survey.resources[&pred].is_built, self.compiler.calls_rules(pred));
        self.emit(fact, Instr::GetClosure { dst: closure, entry: Operand::raw(entry) });
        let mut s = fact.at(self.new_block(false));
        self.emit(fact, Instr::SameWord { left: Operand::raw(closure), right: Operand::Int(0), fail: s.block });
        let args = &self.whole_arguments(&mut s, wanted)[..];
        let template = if is_built { s.at(self.new_block(false)) } else { self.cold_state(&s) };
        self.emit(&mut s, Instr::Test { src: Operand::raw(closure), kinds: Kinds::STRUCT, fail: template.block });
        let mut states = Vec::from_iter(self.unify_with_template(template, closure, args));

        let (own, code) = (self.define(&mut s, Ty::direct(Kinds::STRUCT)), self.new_reg());
        self.emit(&mut s, Instr::Move { dst: own, src: Operand::raw(closure) });
        self.emit(&mut s, Instr::GetArgument { dst: code, src: Operand::Reg(own, Kinds::STRUCT), index: 0 });
        let extras = [own, cut.0].map(|reg| s.new_var(Binding::Value(Value::Reg(reg))));
        let args = [&extras, args].concat();
        for id in self.compiler.rules_in_line(pred) {
            let (rule, mut chosen) = (Rc::clone(&self.compiler.survey.definitions[id.0]), s.clone());
            let right = Operand::Proc(self.compiler.general_version(Target::Static(id)));
            s.block = self.new_block(!calls_rules);
            self.emit(&mut chosen, Instr::SameWord { left: Operand::raw(code), right, fail: s.block });
            chosen
                .facts
                .entry(own)
                .and_modify(|fact| fact.key = rule.clauses[0].args.first().and_then(|pattern: &Term| Key::of(pattern)));
            let env = Env { base: chosen.vars.len(), cut };
            states.extend(self.clauses(chosen, &rule, &args, env, Follow::RETURN));
        }
        s.cold = !calls_rules;
        states.extend(self.invoke(s, Target::Rule, &args, Follow::RETURN));
        states
    }

    fn unify_with_template(&mut self, mut s: State, template: Reg, args: &[usize]) -> Option<State> {
        let (head, operands) = (self.new_reg(), vec![Operand::raw(template)]);
        self.emit(
            &mut s,
            Instr::Service { service: Service::Instantiate, args: operands, results: vec![head], fail: Label::FAIL },
        );
        let unifies = args.iter().zip(0..).all(|(var, index)| {
            let dst = self.define(&mut s, Ty::ANY);
            self.emit(&mut s, Instr::GetArgument { dst, src: Operand::Reg(head, Kinds::STRUCT), index });
            self.unify_variable_with(&mut s, *var, Value::Reg(dst))
        });
        unifies.then_some(s)
    }

    /// The paper's code for a predicate, which handles every kind of resource.
    pub fn search_resources(&mut self, mut s: State, pred: PredRef, args: &[usize], level: Reg) {
        if self.has_only_facts(pred) && self.compiler.field_types(pred, self.version).is_none() {
            self.fail(&mut s);
            return;
        }
        let values: Vec<Operand> =
            args.iter().filter_map(|var| s.value_of(*var)).map(|value| s.operand(value)).collect();
        let with_args = |first: &[Operand]| first.iter().chain(&values).copied().collect::<Vec<Operand>>();
        let clauses =
            self.compiler.survey.resources[&pred].clauses.map(|target| (target, self.open_alternative(&mut s, None)));
        let [entry, cursor, closure, tested] = [(); 4].map(|()| self.new_reg());
        let pickup = |from, fail| Instr::Service {
            service: Service::Pickup,
            args: with_args(&[Operand::Pred(pred), from]),
            results: vec![entry, cursor],
            fail,
        };
        let unless_zero = |reg, zero, default| Instr::Switch {
            dst: tested,
            src: Operand::Reg(reg, Kinds::INT | Kinds::STRUCT),
            var: None,
            cases: vec![(Key::Int(0), zero)],
            default,
        };
        self.emit(&mut s, pickup(Operand::Int(0), ON_FAILURE));
        self.push_choices(&mut s);
        let [picked, more, found, fact, rule] = [(); 5].map(|()| self.new_block(false));
        let alt = self.alternative_block(false);
        self.emit(&mut s, Instr::Jump { target: picked });
        let consume = Instr::Service {
            service: Service::Consume,
            args: with_args(&[Operand::raw(entry)]),
            results: vec![closure],
            fail: Label::FAIL,
        };
        let run_rule = Instr::Execute { callee: Callee::Closure, args: with_args(&[closure, level].map(Operand::raw)) };
        for (label, instrs) in [
            (picked, vec![unless_zero(cursor, found, more)]),
            (more, vec![Instr::Try { alts: vec![alt], mark: None, saved: Vec::new() }, Instr::Jump { target: found }]),
            (alt, vec![Instr::Trust, pickup(Operand::raw(cursor), Label::FAIL), Instr::Jump { target: picked }]),
            (found, vec![consume, unless_zero(closure, fact, rule)]),
            (fact, vec![Instr::Proceed { results: Vec::new() }]),
            (rule, vec![run_rule]),
        ] {
            self.blocks[label.index()].instrs.extend(instrs);
        }
        self.summary = Some(Summary::unknown(args.len()));
        if let Some((summary, types)) =
            self.types_of_answers(pred).and_then(|types| Some((self.summary.as_mut()?, types)))
        {
            summary.args = types[..args.len()].to_vec();
        }
        if let Some((target, alternative)) = clauses
            && let Some(s) = self.resume(alternative)
        {
            self.invoke(s, target, args, Follow::RETURN);
        }
    }
}

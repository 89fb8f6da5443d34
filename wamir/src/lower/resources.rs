//! Adding and using resources.

use super::Lowerer;
use super::goals::{Env, Follow};
use super::state::{State, Value};
use super::types::Ty;
use super::versions::Summary;
use crate::ir::{Callee, Cell, Class, Instr, Key, Kinds, Label, Operand, PredRef, Reg, Service};
use crate::survey::goal::{Addition, Entry, Goal, Target};
use tllp_frontend::atom;

/// A search of one index for plain facts.
struct Probe {
    pred: PredRef,
    mask: u32,
    keys: Vec<Operand>,
}

impl Probe {
    fn instr(&self, dst: Reg, after: Option<Reg>, none: Label) -> Instr {
        Instr::Pickup {
            dst,
            pred: self.pred,
            mask: self.mask,
            keys: self.keys.clone(),
            after: after.map(Operand::raw),
            none,
        }
    }
}

impl Lowerer<'_, '_> {
    pub fn assume(
        &mut self,
        mut s: State,
        additions: &[Addition],
        goal: &Goal,
        env: Env,
        follow: Follow,
    ) -> Vec<State> {
        self.before_change(&mut s);
        let slack = additions.iter().any(|addition| addition.class != Class::Always).then(|| self.new_reg());
        slack.into_iter().for_each(|dst| self.emit(&s, Instr::BeginScope { dst }));
        let mut added = Vec::new();
        for addition in additions {
            // The newest entry is tried first. Unlimited ones are never used up, so they need not know each other.
            let mut sibling = None;
            for entry in addition.entries.iter().rev() {
                let dst = self.add_entry(&mut s, addition, entry, sibling, env.base);
                if addition.class == Class::Always || sibling.is_none() {
                    added.push((entry.pred, dst, addition.class));
                }
                sibling = Some(dst).filter(|_| addition.class != Class::Always);
            }
        }
        let states = self.goal(s, goal, env, Follow::GOES_ON);
        let mut states = self.merge_unless_cheap(states, follow.rest + 20 * added.len());
        for s in &mut states {
            self.before_change(s);
            let fail = self.on_failure(s);
            for &(pred, entry, class) in added.iter().rev() {
                self.emit(s, Instr::RemoveResource { pred, entry: Operand::raw(entry), class, fail });
            }
            slack.into_iter().for_each(|slack| self.emit(s, Instr::EndScope { slack: Operand::raw(slack) }));
        }
        states
    }

    fn add_entry(
        &mut self,
        s: &mut State,
        addition: &Addition,
        entry: &Entry,
        sibling: Option<Reg>,
        base: usize,
    ) -> Reg {
        let values: Vec<Value> = entry.args.iter().map(|arg| self.build_escaping(s, arg, base)).collect();
        let closure = entry.closure.as_ref().map(|(id, shared)| {
            let code = Operand::Proc(self.compiler.general_version(Target::Static(*id)));
            let shared: Vec<Value> = shared.iter().map(|var| self.build_escaping(s, var, base)).collect();
            let cells = [code].into_iter().chain(shared.iter().map(|value| s.operand(*value))).map(Cell::Value);
            let (dst, key) = (self.new_reg(), Key::Struct(atom!("$closure"), 1 + shared.len() as u32));
            self.emit(s, Instr::PutStructure { dst, key, cells: cells.collect() });
            Operand::raw(dst)
        });
        let direct: Vec<Value> = values.into_iter().map(|value| self.dereferenced(s, value)).collect();
        let (dst, args) = (self.new_reg(), direct.iter().map(|value| s.operand(*value)).collect());
        let (pred, class, delay, sibling) = (entry.pred, addition.class, addition.delay, sibling.map(Operand::raw));
        self.emit(s, Instr::AddResource { dst, pred, class, delay, args, closure, sibling });
        dst
    }

    /// Starts a search that needs no call. Whatever it cannot handle goes to `general`, with nothing changed.
    fn begin_probe(&mut self, s: &mut State, pred: PredRef, args: &[usize], general: Label) -> Option<Probe> {
        let keys: Vec<(usize, Value)> = args
            .iter()
            .enumerate()
            .filter(|(_, var)| !s.is_output(**var))
            .filter_map(|(at, var)| Some((at, s.value_of(*var)?)))
            .collect();
        let positions = |holds: &dyn Fn(Ty) -> bool| {
            keys.iter().filter(|(at, key)| *at < 32 && holds(s.ty(*key))).fold(0, |mask, (at, _)| mask | 1 << at)
        };
        let (mask, uncertain) = (positions(&|_| true), positions(&|ty| !ty.ground));
        let is_planned = self.compiler.note_lookup(pred, mask, uncertain);
        let may_be_immediate =
            |(_, key): &(usize, Value)| s.as_unbound(*key).is_none() && s.ty(*key).kinds.overlaps(Kinds::IMMEDIATE);
        if !(is_planned && self.compiler.optimise && args.len() <= 32 && keys.iter().all(may_be_immediate)) {
            return None;
        }
        self.emit(s, Instr::CheckPlain { pred, otherwise: general });
        let mut operands = Vec::new();
        for (_, key) in keys {
            self.test(s, key, Kinds::IMMEDIATE, Some(general));
            let key = self.dereferenced(s, key);
            operands.push(s.operand(key));
        }
        Some(Probe { pred, mask, keys: operands })
    }

    fn take_entry(&mut self, s: &mut State, probe: &Probe, entry: Reg, args: &[usize]) {
        if self.compiler.class_of(probe.pred) != Class::Always {
            self.before_change(s);
            self.emit(s, Instr::Consume { pred: probe.pred, entry: Operand::raw(entry) });
        }
        for (var, index) in args.iter().zip(0..).filter(|(_, index)| probe.mask >> index & 1 == 0) {
            let dst = self.define(s, Ty::ANY);
            self.emit(s, Instr::GetResourceArgument { dst, entry: Operand::raw(entry), index });
            self.unify_variable_with(s, *var, Value::Reg(dst));
        }
    }

    fn cold_state(&mut self, s: &State) -> State {
        State { cold: true, ..s.at(self.new_block(true)) }
    }

    /// A call that is expected to find one resource at most, or to want no more than one.
    pub fn use_resource_in_line(&mut self, mut s: State, pred: PredRef, args: &[usize], follow: Follow) -> Vec<State> {
        let enumerates = follow.commit.is_none()
            && args.iter().any(|var| s.is_output(*var))
            && self.compiler.class_of(pred) != Class::Always;
        let has_clauses = self.compiler.survey.resources[&pred].clauses.is_some();
        let general = self.cold_state(&s);
        let probe = if s.cold || enumerates || has_clauses {
            None
        } else {
            self.begin_probe(&mut s, pred, args, general.block)
        };
        let Some(probe) = probe else {
            return self.invoke(s, Target::Resources(pred), args, follow).into_iter().collect();
        };
        let (entry, none) = (self.new_reg(), self.on_failure(&s));
        self.emit(&s, probe.instr(entry, None, none));
        if follow.commit.is_none() {
            let (second, only) = (self.new_reg(), self.new_block(false));
            self.emit(&s, probe.instr(second, Some(entry), only));
            self.emit(&s, Instr::Jump { target: general.block });
            s.block = only;
        }
        if !follow.discard {
            self.take_entry(&mut s, &probe, entry, args);
        }
        [s].into_iter().chain(self.invoke(general, Target::Resources(pred), args, follow)).collect()
    }

    /// The procedure of a predicate that takes resources: each plain fact in turn, then the clauses.
    pub fn resources_then_clauses(&mut self, mut s: State, pred: PredRef, args: &[usize]) -> Vec<State> {
        let general = self.cold_state(&s);
        let Some(probe) = self.begin_probe(&mut s, pred, args, general.block) else {
            return self.invoke(s, Target::ResourceSearch(pred), args, Follow::RETURN).into_iter().collect();
        };
        let clauses =
            self.compiler.survey.resources[&pred].clauses.map(|target| (target, self.open_alternative(&mut s, None)));
        let (entry, next, none) = (self.new_reg(), self.new_reg(), self.on_failure(&s));
        self.emit(&s, probe.instr(entry, None, none));
        self.push_choices(&mut s);
        let (found, alt, last) = (self.new_block(false), self.alternative_block(false), self.new_block(false));
        self.emit(&s, probe.instr(next, Some(entry), found));
        self.emit(&s, Instr::Try { alts: vec![alt], mark: None, saved: Vec::new() });
        self.emit(&s, Instr::Jump { target: found });
        let following = self.new_reg();
        self.blocks[alt.index()].instrs.extend([
            Instr::Move { dst: entry, src: Operand::raw(next) },
            probe.instr(following, Some(entry), last),
            Instr::Resave { alt, reg: next, index: 0, src: Operand::raw(following) },
            Instr::Jump { target: found },
        ]);
        self.blocks[last.index()].instrs.extend([Instr::Trust, Instr::Jump { target: found }]);
        s.block = found;
        s.note_choice_point();
        self.take_entry(&mut s, &probe, entry, args);
        let mut states = vec![s];
        states.extend(self.invoke(general, Target::ResourceSearch(pred), args, Follow::RETURN));
        if let Some((target, alternative)) = clauses
            && let Some(s) = self.resume(alternative)
        {
            states.extend(self.invoke(s, target, args, Follow::RETURN));
        }
        states
    }

    /// The paper's code for a predicate, which handles every kind of resource.
    pub fn search_resources(&mut self, mut s: State, pred: PredRef, args: &[usize], level: Reg) {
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
        let none = self.on_failure(&s);
        self.emit(&s, pickup(Operand::Int(0), none));
        self.push_choices(&mut s);
        let [picked, more, found, fact, rule] = [(); 5].map(|()| self.new_block(false));
        let alt = self.alternative_block(false);
        self.emit(&s, Instr::Jump { target: picked });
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
        if let Some((target, alternative)) = clauses
            && let Some(s) = self.resume(alternative)
        {
            self.invoke(s, target, args, Follow::RETURN);
        }
    }
}

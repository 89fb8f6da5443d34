//! Using resources: plain facts by a probe of one index, and anything else by the runtime's search.

use super::Lowerer;
use super::context::Follow;
use super::control::ON_FAILURE;
use super::state::{State, Value};
use crate::ir::{Callee, Class, Instr, Key, Kinds, Label, Operand, PredRef, Reg, Service, Summary, Ty};
use crate::survey::goal::Target;

/// A call gets a probe for each way that this many arguments may turn out to be bound or not.
const MOST_OPEN_ARGUMENTS: usize = 2;

/// The arguments that a call has values for, and whose positions have an index.
struct Lookup {
    pred: PredRef,
    mask: u32,
    keys: Vec<Value>,
}

/// A search of one index for plain facts.
struct Probe {
    pred: PredRef,
    mask: u32,
    by_hash: bool,
    keys: Vec<Operand>,
}

impl Probe {
    fn instr(&self, dst: Reg, after: Option<Reg>, none: Label) -> Instr {
        let (&Probe { pred, mask, by_hash, .. }, after) = (self, after.map(Operand::raw));
        Instr::Pickup { dst, pred, mask, by_hash, keys: self.keys.clone(), after, none }
    }
}

fn is_unbound(s: &State, var: usize) -> bool {
    s.value_of(var).is_none_or(|value| s.as_unbound(value).is_some())
}

impl Lowerer<'_, '_> {
    /// Asks for an index. One that `is_unlikely` to be needed yields to the others.
    fn plan_lookup(&mut self, s: &State, pred: PredRef, args: &[usize], is_unlikely: bool) -> Option<Lookup> {
        let bound = args.iter().enumerate().filter(|(_, var)| !is_unbound(s, **var));
        let keys: Vec<(usize, Value)> = bound.filter_map(|(at, var)| Some((at, s.value_of(*var)?))).collect();
        let positions = |holds: &dyn Fn(Ty) -> bool| {
            keys.iter().filter(|(at, key)| *at < 32 && holds(s.ty(*key))).fold(0, |mask, (at, _)| mask | 1 << at)
        };
        let (mask, uncertain) = (positions(&|_| true), positions(&|ty| !ty.ground));
        let is_planned = self.compiler.note_lookup(pred, mask, uncertain, is_unlikely);
        let keys = keys.into_iter().map(|(_, key)| key).collect();
        (is_planned && self.compiler.survey.optimise && args.len() <= 32).then_some(Lookup { pred, mask, keys })
    }

    /// A probe that needs no call, if the keys may be small integers and atoms. Other keys go to `otherwise`, and
    /// resources that are not plain to `general`, with nothing changed.
    fn probe_by_words(&mut self, s: &mut State, lookup: &Lookup, otherwise: Label, general: Label) -> Option<Probe> {
        if !lookup.keys.iter().all(|key| s.ty(*key).kinds.overlaps(Kinds::IMMEDIATE)) {
            return None;
        }
        self.emit(s, Instr::CheckPlain { pred: lookup.pred, otherwise: general });
        let mut keys = Vec::new();
        for key in &lookup.keys {
            self.test(s, *key, Kinds::IMMEDIATE, otherwise);
            let key = self.dereferenced(s, *key);
            keys.push(s.operand(key));
        }
        Some(Probe { pred: lookup.pred, mask: lookup.mask, by_hash: false, keys })
    }

    fn probe_by_hash(&mut self, s: &mut State, lookup: &Lookup, general: Label) -> Probe {
        let (&Lookup { pred, mask, .. }, hash) = (lookup, self.new_reg());
        self.emit(s, Instr::CheckPlain { pred, otherwise: general });
        let keys = lookup.keys.iter().map(|key| s.operand(*key));
        let args = [Operand::Pred(pred), Operand::Int(lookup.keys.len() as i64)].into_iter().chain(keys).collect();
        self.emit(s, Instr::Service { service: Service::HashKeys, args, results: vec![hash], fail: general });
        Probe { pred, mask, by_hash: true, keys: vec![Operand::Reg(hash, Kinds::INT)] }
    }

    /// False if the state has ended in a failure.
    fn take_entry(&mut self, s: &mut State, probe: &Probe, entry: Reg, args: &[usize]) -> bool {
        if self.compiler.class_of(probe.pred) != Class::Always {
            self.emit(s, Instr::Consume { pred: probe.pred, entry: Operand::raw(entry) });
        }
        args.iter().zip(0..).filter(|(_, index)| probe.by_hash || probe.mask >> index & 1 == 0).all(|(var, index)| {
            let dst = self.define(s, Ty::ANY);
            self.emit(s, Instr::GetResourceArgument { dst, entry: Operand::raw(entry), index });
            self.unify_variable_with(s, *var, Value::Reg(dst))
        })
    }

    fn cold_state(&mut self, s: &State) -> State {
        State { cold: true, ..s.at(self.new_block(true)) }
    }

    /// A call that is expected to find one resource at most, or to want no more than one.
    pub fn use_resource_in_line(&mut self, mut s: State, pred: PredRef, args: &[usize], follow: Follow) -> Vec<State> {
        let enumerates = follow.commit.is_none()
            && args.iter().any(|var| s.is_output(*var))
            && self.compiler.class_of(pred) != Class::Always;
        // Such variables may be one, so that the first entry found need not unify.
        let may_share = args.iter().any(|var| is_unbound(&s, *var) && !s.is_output(*var));
        let has_clauses = self.compiler.survey.resources[&pred].clauses.is_some();
        let general = self.cold_state(&s);
        let lookup = if s.cold || enumerates || may_share || has_clauses {
            None
        } else {
            self.plan_lookup(&s, pred, args, false)
        };
        let Some(probe) = lookup.and_then(|lookup| self.probe_by_words(&mut s, &lookup, general.block, general.block))
        else {
            return self.invoke(s, Target::Resources(pred), args, follow).into_iter().collect();
        };
        let entry = self.new_reg();
        self.emit(&mut s, probe.instr(entry, None, ON_FAILURE));
        if follow.commit.is_none() {
            let (second, only) = (self.new_reg(), self.new_block(false));
            self.emit(&mut s, probe.instr(second, Some(entry), only));
            self.emit(&mut s, Instr::Jump { target: general.block });
            s.block = only;
        }
        let taken = (follow.discard || self.take_entry(&mut s, &probe, entry, args)).then_some(s);
        taken.into_iter().chain(self.invoke(general, Target::Resources(pred), args, follow)).collect()
    }

    /// The procedure of a predicate that takes resources.
    pub fn resources_then_clauses(&mut self, s: State, pred: PredRef, args: &[usize]) -> Vec<State> {
        let given = args.iter().filter(|var| !is_unbound(&s, **var)).filter_map(|var| s.value_of(*var));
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
        cases.into_iter().enumerate().flat_map(|(case, s)| self.look_up(s, pred, args, case > 0)).collect()
    }

    fn look_up(&mut self, mut s: State, pred: PredRef, args: &[usize], is_unlikely: bool) -> Vec<State> {
        let Some(lookup) = self.plan_lookup(&s, pred, args, is_unlikely) else {
            return self.invoke(s, Target::ResourceSearch(pred), args, Follow::RETURN).into_iter().collect();
        };
        let general = self.cold_state(&s);
        let may_need_hash = lookup.keys.iter().any(|key| s.ty(*key).kinds.overlaps(Kinds::COMPOUND | Kinds::BOXED));
        let hashed = may_need_hash.then(|| s.at(self.new_block(false)));
        let otherwise = hashed.as_ref().map_or(general.block, |hashed| hashed.block);
        let mut states = Vec::new();
        match self.probe_by_words(&mut s, &lookup, otherwise, general.block) {
            Some(probe) => states.extend(self.facts_then_clauses(s, &probe, args)),
            None => self.emit(&mut s, Instr::Jump { target: otherwise }),
        }
        if let Some(mut s) = hashed {
            let probe = self.probe_by_hash(&mut s, &lookup, general.block);
            states.extend(self.facts_then_clauses(s, &probe, args));
        }
        states.extend(self.invoke(general, Target::ResourceSearch(pred), args, Follow::RETURN));
        states
    }

    /// Each plain fact in turn, then the clauses.
    fn facts_then_clauses(&mut self, mut s: State, probe: &Probe, args: &[usize]) -> Vec<State> {
        let clauses = self.compiler.survey.resources[&probe.pred].clauses;
        let clauses = clauses.map(|target| (target, self.open_alternative(&mut s, None)));
        let [entry, next, following] = [(); 3].map(|()| self.new_reg());
        self.emit(&mut s, probe.instr(entry, None, ON_FAILURE));
        self.push_choices(&mut s);
        let advance = |alt, last| {
            [
                Instr::Move { dst: entry, src: Operand::raw(next) },
                probe.instr(following, Some(entry), last),
                Instr::Resave { alt, reg: next, index: 0, src: Operand::raw(following) },
            ]
        };
        self.for_each_answer(&mut s, |only| probe.instr(next, Some(entry), only), advance);
        let mut states = Vec::from_iter(self.take_entry(&mut s, probe, entry, args).then_some(s));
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
        if let Some((target, alternative)) = clauses
            && let Some(s) = self.resume(alternative)
        {
            self.invoke(s, target, args, Follow::RETURN);
        }
    }
}

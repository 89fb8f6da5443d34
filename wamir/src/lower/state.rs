//! What is known at one point of a procedure while it is being lowered.

use super::control::Control;
use crate::ir::{ConstId, Key, Kinds, Label, Operand, Outcomes, PredRef, Reg, Ty};
use rustc_hash::FxHashMap;
use std::rc::Rc;
use tllp_frontend::Atom;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Value {
    Reg(Reg),
    Int(i64),
    Atom(Atom),
    Constant(ConstId, Ty),
}

/// What a clause's variable stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binding {
    /// It has no cell yet, and may never need one.
    Unborn,
    /// The same as an older variable, which was unborn when they met.
    Alias(usize),
    Value(Value),
}

#[derive(Clone, Debug)]
pub struct Fact {
    pub ty: Ty,
    /// It refers directly to an unbound variable that nothing can reach except through the values known here.
    pub free: bool,
    /// A better way to the same term: its dereferenced word, or what it was bound to.
    pub same: Option<Value>,
    pub key: Option<Key>,
    /// The arguments of a structure that are in registers. They decide whether it is ground and which variables it exposes.
    pub parts: Option<Rc<[Value]>>,
}

impl Fact {
    pub fn of(ty: Ty) -> Fact {
        Fact { ty, free: false, same: None, key: None, parts: None }
    }
}

/// A comparison that has succeeded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Relation {
    pub arithmetic: bool,
    pub outcomes: Outcomes,
    pub left: Value,
    pub right: Value,
}

#[derive(Clone)]
pub struct State {
    /// Where the next instruction goes.
    pub block: Label,
    pub cold: bool,
    pub vars: Vec<Binding>,
    pub facts: FxHashMap<Reg, Fact>,
    pub control: Vec<Control>,
    /// Arguments that are in registers already: structure, position, register.
    pub loaded: Vec<(Reg, u32, Reg)>,
    pub relations: Vec<Relation>,
    /// Registers that refer directly to a variable that was unbound, with nothing bound since.
    pub unbound: Vec<(Reg, Reg)>,
    /// The indexes that have passed `CheckPlain`, with no resource added since.
    pub plain: Vec<(PredRef, Option<u32>)>,
    /// The entries that have been used, and whose consumption is put off.
    pub unconsumed: Vec<(PredRef, Reg)>,
    /// Whether a binding may have woken a variable that has not been looked at.
    pub may_wake: bool,
}

impl State {
    pub fn new(block: Label) -> State {
        State {
            block,
            cold: false,
            vars: Vec::new(),
            facts: FxHashMap::default(),
            control: Vec::new(),
            loaded: Vec::new(),
            relations: Vec::new(),
            unbound: Vec::new(),
            plain: Vec::new(),
            unconsumed: Vec::new(),
            may_wake: false,
        }
    }

    pub fn at(&self, block: Label) -> State {
        State { block, ..self.clone() }
    }

    pub fn new_var(&mut self, binding: Binding) -> usize {
        self.vars.push(binding);
        self.vars.len() - 1
    }

    pub fn root(&self, mut var: usize) -> usize {
        while let Binding::Alias(older) = self.vars[var] {
            var = older;
        }
        var
    }

    /// The variable's value, unless it is unborn.
    pub fn value_of(&self, var: usize) -> Option<Value> {
        match self.vars[self.root(var)] {
            Binding::Value(value) => Some(self.resolve(value)),
            _ => None,
        }
    }

    pub fn set(&mut self, var: usize, value: Value) {
        let root = self.root(var);
        self.vars[root] = Binding::Value(value);
    }

    pub fn resolve(&self, mut value: Value) -> Value {
        while let Some(better) = self.fact(value).and_then(|fact| fact.same) {
            value = better;
        }
        value
    }

    fn fact(&self, value: Value) -> Option<&Fact> {
        match value {
            Value::Reg(reg) => self.facts.get(&reg),
            _ => None,
        }
    }

    pub fn fact_mut(&mut self, value: Value) -> Option<&mut Fact> {
        match self.resolve(value) {
            Value::Reg(reg) => self.facts.get_mut(&reg),
            _ => None,
        }
    }

    pub fn is_free(&self, value: Value) -> bool {
        self.fact(self.resolve(value)).is_some_and(|fact| fact.free)
    }

    /// Whether giving the variable a value can neither fail nor be seen by anything else.
    pub fn is_output(&self, var: usize) -> bool {
        self.value_of(var).is_none_or(|value| self.is_free(value))
    }

    /// A register that refers directly to the value's variable, if that is known to be unbound.
    pub fn as_unbound(&self, value: Value) -> Option<Reg> {
        let Value::Reg(reg) = self.resolve(value) else { return None };
        let tested = self.unbound.iter().find(|(tested, _)| *tested == reg).map(|(_, direct)| *direct);
        tested.or(self.is_free(value).then_some(reg))
    }

    pub fn key(&self, value: Value) -> Option<Key> {
        match self.resolve(value) {
            Value::Int(value) => Some(Key::Int(value)),
            Value::Atom(name) => Some(Key::Atom(name)),
            value => self.fact(value)?.key,
        }
    }

    pub fn ty(&self, value: Value) -> Ty {
        let value = self.resolve(value);
        let ty = self.shallow_ty(value);
        // Terms that share much would take long to walk, and are not worth it.
        let mut budget = 200;
        Ty { ground: self.is_ground(value, &mut budget), ..ty }
    }

    fn shallow_ty(&self, value: Value) -> Ty {
        match value {
            Value::Int(_) => Ty::direct(Kinds::INT),
            Value::Atom(_) => Ty::direct(Kinds::ATOM),
            Value::Constant(_, ty) => ty,
            Value::Reg(_) => self.fact(value).map_or(Ty::ANY, |fact| fact.ty),
        }
    }

    fn is_ground(&self, value: Value, budget: &mut usize) -> bool {
        let value = self.resolve(value);
        *budget = budget.saturating_sub(1);
        let parts = self.fact(value).and_then(|fact| fact.parts.as_ref());
        self.shallow_ty(value).ground
            || *budget > 0 && parts.is_some_and(|parts| parts.iter().all(|part| self.is_ground(*part, budget)))
    }

    pub fn operand(&self, value: Value) -> Operand {
        match self.resolve(value) {
            Value::Int(value) => Operand::Int(value),
            Value::Atom(name) => Operand::Atom(name),
            Value::Constant(id, _) => Operand::Constant(id),
            Value::Reg(reg) => {
                let ty = self.shallow_ty(Value::Reg(reg));
                Operand::Reg(reg, if ty.direct { ty.kinds } else { ty.kinds | Kinds::VAR })
            }
        }
    }

    /// Records that the value's term has this type too.
    pub fn narrow(&mut self, value: Value, ty: Ty) {
        let Some(fact) = self.fact_mut(value) else { return };
        let newly_ground = ty.ground && !fact.ty.ground;
        fact.ty = fact.ty.narrowed(ty);
        if let Some(parts) = fact.parts.clone().filter(|_| newly_ground) {
            parts.iter().for_each(|part| self.narrow(*part, Ty::GROUND));
        }
    }

    /// The registers whose terms are inside the value's, as far as is known.
    fn reachable(&self, value: Value) -> Vec<Reg> {
        let (mut found, mut pending) = (Vec::new(), vec![value]);
        while let Some(value) = pending.pop() {
            if let Value::Reg(reg) = self.resolve(value)
                && let Some(fact) = self.facts.get(&reg)
                && !found.contains(&reg)
            {
                found.push(reg);
                pending.extend(fact.parts.iter().flat_map(|parts| parts.iter()));
            }
        }
        found
    }

    /// The value goes where the analysis cannot follow it, so anything may bind its variables from now on.
    pub fn escape(&mut self, value: Value) {
        // Most values have no parts to walk.
        if let Some(Fact { parts: None, free, .. }) = self.fact_mut(value) {
            *free = false;
            return;
        }
        for reg in self.reachable(value) {
            self.facts.entry(reg).and_modify(|fact| fact.free = false);
        }
    }

    pub fn loaded_argument(&self, structure: Value, index: u32) -> Option<Value> {
        let Value::Reg(structure) = self.resolve(structure) else { return None };
        let found = self.loaded.iter().find(|(reg, position, _)| *reg == structure && *position == index);
        found.map(|(_, _, reg)| self.resolve(Value::Reg(*reg)))
    }

    /// A structure that has just been taken apart into these variables, and so need not be built again.
    pub fn matched_structure(&self, key: Key, args: &[usize]) -> Option<Value> {
        let has = |structure, (var, index): (&usize, u32)| {
            self.value_of(*var).is_some_and(|value| self.loaded_argument(structure, index) == Some(value))
        };
        let mut structures = self.loaded.iter().filter(|(_, index, _)| *index == 0).map(|(reg, ..)| Value::Reg(*reg));
        structures
            .find(|structure| self.key(*structure) == Some(key) && args.iter().zip(0..).all(|arg| has(*structure, arg)))
    }

    /// Records that the variable which `direct` refers to has been given this value.
    pub fn note_bound(&mut self, direct: Reg, value: Value) {
        let var = self.unbound.iter().find(|(_, known)| *known == direct).map_or(direct, |(tested, _)| *tested);
        let is_cyclic = self.reachable(value).contains(&var);
        if is_cyclic || !self.is_free(Value::Reg(var)) {
            self.escape(value);
        }
        let kinds = self.ty(value).kinds;
        if let Some(fact) = self.fact_mut(Value::Reg(var)) {
            *fact = Fact { same: (!is_cyclic).then_some(value), ..Fact::of(Ty::of(kinds)) };
        }
    }

    /// Records that there may be a new choice point.
    pub fn note_choice_point(&mut self) {
        if let Some(Control::Scope { dirty, .. }) = self.control.last_mut() {
            *dirty = true;
        }
    }

    /// Forgets what a binding may have made untrue.
    pub fn note_binding(&mut self) {
        self.unbound.clear();
        self.relations.retain(|relation| relation.arithmetic);
    }

    /// Forgets what is not worth a place in an environment, or in the choice point of a loop. It may still be true.
    pub fn forget_shortcuts(&mut self) {
        self.unbound.clear();
        self.relations.clear();
        self.loaded.clear();
    }
}

//! Joins paths.

use super::Lowerer;
use super::control::Control;
use super::state::{Binding, Fact, State, Value};
use crate::ir::{Instr, Operand, Reg, Ty};
use std::rc::Rc;

/// Whether the same choice points are put off.
pub fn same_control(a: &State, b: &State) -> bool {
    let alike = |pair: (&Control, &Control)| match pair {
        (Control::Alt { id: a, .. }, Control::Alt { id: b, .. }) => a == b,
        (Control::Scope { has_level: a, .. }, Control::Scope { has_level: b, .. }) => a == b,
        _ => false,
    };
    a.control.len() == b.control.len() && a.control.iter().zip(&b.control).all(alike)
}

impl Lowerer<'_, '_> {
    /// One state that all of these flow into, knowing what all of them know.
    pub fn merge(&mut self, mut states: Vec<State>) -> Option<State> {
        if states.len() <= 1 {
            return states.pop();
        }
        let cold = states.iter().all(|s| s.cold);
        let mut merged = State::new(self.new_block(cold));
        merged.cold = cold;
        merged.may_wake = states.iter().any(|s| s.may_wake);
        if states.iter().any(|s| s.unconsumed != states[0].unconsumed) {
            self.align_choices(&mut states);
            states.iter_mut().for_each(|s| self.consume_put_off(s));
        }
        merged.unconsumed = states[0].unconsumed.clone();
        merged.control = self.merge_control(&mut states);
        let joined = self.merge_variables(&mut states, &mut merged);
        merge_facts(&mut states, &mut merged);
        merged.facts.extend(joined.into_iter().map(|(reg, ty)| (reg, Fact::of(ty))));
        let (first, others) = (&states[0], &states[1..]);
        let keeps = |reg: &Reg| merged.facts.contains_key(reg);
        let loaded =
            first.loaded.iter().filter(|load| keeps(&load.0) && others.iter().all(|s| s.loaded.contains(load)));
        merged.loaded = loaded.copied().collect();
        let relations = first.relations.iter().filter(|relation| others.iter().all(|s| s.relations.contains(relation)));
        merged.relations = relations.copied().collect();
        let unbound = first.unbound.iter().filter(|pair| others.iter().all(|s| s.unbound.contains(pair)));
        merged.unbound = unbound.copied().collect();
        states.iter_mut().for_each(|s| self.emit(s, Instr::Jump { target: merged.block }));
        Some(merged)
    }

    fn align_choices(&mut self, states: &mut [State]) {
        if !states.iter().all(|s| same_control(s, &states[0])) {
            states.iter_mut().for_each(|s| self.push_choices(s));
        }
    }

    fn merge_control(&mut self, states: &mut [State]) -> Vec<Control> {
        self.align_choices(states);
        let is_marked = |s: &State, position: usize| matches!(s.control[position], Control::Alt { mark: Some(_), .. });
        let positions = 0..states[0].control.len();
        if positions.clone().any(|at| states.iter().any(|s| is_marked(s, at) != is_marked(&states[0], at))) {
            states.iter_mut().for_each(|s| self.mark_trail(s));
        }
        let mut control = states[0].control.clone();
        for (position, item) in control.iter_mut().enumerate() {
            if states.iter().all(|s| s.control[position] == *item) {
                continue;
            }
            match item {
                Control::Scope { dirty, .. } => *dirty = true,
                Control::Alt { mark: joined, .. } => {
                    let dst = *joined.insert(self.new_reg());
                    for s in states.iter_mut() {
                        if let Control::Alt { mark: Some(mark), .. } = s.control[position] {
                            self.emit(s, Instr::Move { dst, src: Operand::raw(mark) });
                        }
                    }
                }
            }
        }
        control
    }

    /// Gives each variable that differs between the paths a register of its own, whose type it returns.
    fn merge_variables(&mut self, states: &mut [State], merged: &mut State) -> Vec<(Reg, Ty)> {
        let count = states.iter().map(|s| s.vars.len()).min().unwrap_or(0);
        let differs = |states: &[State], var: usize| states.iter().any(|s| s.vars[var] != states[0].vars[var]);
        // Youngest first: giving a cell to an alias gives one to the older variable, which then differs too.
        for var in (0..count).rev() {
            if differs(states, var) {
                for s in states.iter_mut() {
                    s.vars[var] = Binding::Value(self.value_of_variable(s, var));
                }
            }
        }
        let mut joined = Vec::new();
        merged.vars = states[0].vars[..count].to_vec();
        for var in (0..count).filter(|var| differs(states, *var)).collect::<Vec<_>>() {
            let (dst, mut ty) = (self.new_reg(), Ty::NONE);
            for s in states.iter_mut() {
                let value = self.value_of_variable(s, var);
                ty = ty.join(s.ty(value));
                self.emit(s, Instr::Move { dst, src: s.operand(value) });
            }
            merged.vars[var] = Binding::Value(Value::Reg(dst));
            joined.push((dst, ty));
        }
        joined
    }
}

fn merge_facts(states: &mut [State], merged: &mut State) {
    let common: Vec<Reg> =
        states[0].facts.keys().copied().filter(|reg| states.iter().all(|s| s.facts.contains_key(reg))).collect();
    let same_links = |states: &[State], reg: &Reg| {
        let first = &states[0].facts[reg];
        states.iter().map(|s| &s.facts[reg]).all(|fact| {
            fact.same == first.same && fact.parts.as_ref().map(Rc::as_ptr) == first.parts.as_ref().map(Rc::as_ptr)
        })
    };
    // A link that is forgotten no longer shows which variables the register leads to.
    for reg in &common {
        if !same_links(states, reg) {
            states.iter_mut().for_each(|s| s.escape(Value::Reg(*reg)));
        }
    }
    for reg in common {
        let (value, first) = (Value::Reg(reg), &states[0].facts[&reg]);
        let mut fact = Fact::of(states.iter().fold(Ty::NONE, |ty, s| ty.join(s.ty(value))));
        fact.ty.direct = states.iter().all(|s| s.facts[&reg].ty.direct);
        fact.free = states.iter().all(|s| s.facts[&reg].free);
        fact.key = states[0].key(value).filter(|key| states.iter().all(|s| s.key(value) == Some(*key)));
        if same_links(states, &reg) {
            (fact.same, fact.parts) = (first.same, first.parts.clone());
        }
        merged.facts.insert(reg, fact);
    }
}

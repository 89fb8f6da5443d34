//! Searching one index of a predicate's resources in line.

use super::Lowerer;
use super::openings::Wanted;
use super::state::{State, Value};
use crate::ir::{Instr, Kinds, Label, Operand, PredRef, Reg, Ty};
use tllp_abi::resource::positions;

/// The arguments that a call has values for, and whose positions have an index.
pub struct Lookup {
    pub pred: PredRef,
    pub mask: u32,
    pub keys: Vec<Value>,
}

pub struct Probe {
    pub pred: PredRef,
    mask: u32,
    terms: Vec<Operand>,
    keys: Vec<Operand>,
    /// Whether any call may have to take the runtime's search in its place.
    pub may_leave: bool,
}

impl Probe {
    pub fn instr(&self, s: &State, dst: Reg, after: Option<Reg>, none: Label) -> Instr {
        let (&Probe { pred, mask, .. }, after) = (self, after.map(Operand::raw));
        Instr::Pickup {
            dst,
            pred,
            mask,
            terms: self.terms.clone(),
            keys: self.keys.clone(),
            after,
            is_marked: s.is_marked(),
            none,
        }
    }

    /// Whether an entry that it finds has the call's argument at this position.
    pub fn has_matched(&self, position: u32) -> bool {
        self.mask >> position & 1 == 1
    }
}

pub fn is_unbound(s: &State, var: usize) -> bool {
    s.value_of(var).is_none_or(|value| s.as_unbound(value).is_some())
}

impl Lowerer<'_, '_> {
    /// What the call has that may tell resources apart, in order of the positions.
    pub fn keys(&self, s: &State, wanted: &Wanted) -> Vec<(u32, Value)> {
        let used = &self.compiler.survey.resources[&wanted.pred];
        let bound = wanted.passed().filter(|(at, var)| *at < 32 && used.keyed >> at & 1 == 1 && !is_unbound(s, *var));
        let mut keys: Vec<(u32, Value)> = bound.filter_map(|(at, var)| Some((at, s.value_of(var)?))).collect();
        // A key in a structure shows that the entry has that structure, and those around it.
        let mut shown: Vec<u32> = keys.iter().map(|(at, _)| *at).collect();
        for opening in used.opened(wanted.view).rev() {
            if !opening.parts().any(|part| shown.contains(&part)) {
                keys.push((opening.first, Value::Int(0)));
            }
            shown.push(opening.position);
        }
        keys.sort_by_key(|(at, _)| *at);
        keys
    }

    /// Asks for an index. One that `is_unlikely` to be needed yields to the others.
    pub fn plan_lookup(&mut self, s: &State, wanted: &Wanted, is_unlikely: bool) -> Option<Lookup> {
        let (pred, keys) = (wanted.pred, self.keys(s, wanted));
        let those = |holds: &dyn Fn(Ty) -> bool| {
            keys.iter().filter(|(_, key)| holds(s.ty(*key))).fold(0, |mask, (at, _)| mask | 1 << at)
        };
        let (mask, uncertain) = (those(&|_| true), those(&|ty| !ty.ground));
        let is_planned = self.compiler.note_lookup(pred, mask, uncertain, is_unlikely);
        let keys = keys.into_iter().map(|(_, key)| key).collect();
        (is_planned && self.compiler.survey.optimise && wanted.vars.len() <= 32).then_some(Lookup { pred, mask, keys })
    }

    /// False if it needs no code.
    pub fn check_plain(&mut self, s: &mut State, pred: PredRef, mask: Option<u32>, otherwise: Label) -> bool {
        let types = self.compiler.field_types(pred, self.version).unwrap_or_default();
        let has_keys =
            types.iter().zip(0..32).all(|(ty, at)| ty.ground || mask.is_some_and(|mask| mask >> at & 1 == 0));
        let is_needed = !(has_keys && self.compiler.survey.stays_plain(pred) || s.plain.contains(&(pred, mask)));
        if is_needed {
            self.emit(s, Instr::CheckPlain { pred, mask, otherwise });
            s.plain.push((pred, mask));
        }
        is_needed
    }

    /// Keys that are open or long, and resources that are not plain, go to `general`, with nothing changed.
    pub fn probe(&mut self, s: &mut State, lookup: &Lookup, general: Label) -> Probe {
        let &Lookup { pred, mask, .. } = lookup;
        let may_leave = self.check_plain(s, pred, Some(mask), general);
        let (mut probe, compound) = (
            Probe { pred, mask, terms: Vec::new(), keys: Vec::new(), may_leave },
            self.compiler.compound_positions(pred, self.version),
        );
        for (value, position) in lookup.keys.iter().zip(positions(mask)) {
            let kinds = s.ty(*value).kinds;
            self.compiler.note_key(pred, position, kinds);
            let is_word = kinds.overlaps(Kinds::IMMEDIATE)
                && (compound >> position & 1 == 0 || !kinds.overlaps(Kinds::COMPOUND | Kinds::FLOAT | Kinds::STRING));
            probe.may_leave |= !kinds.within(Kinds::IMMEDIATE);
            if is_word {
                self.test(s, *value, Kinds::IMMEDIATE, general);
            }
            let term = self.dereferenced(s, *value);
            let (src, dst) = (s.operand(term), self.new_reg());
            if !is_word {
                self.emit(s, Instr::KeyOf { dst, src, fail: general });
            }
            probe.terms.push(src);
            probe.keys.push(if is_word { src } else { Operand::Reg(dst, Kinds::IMMEDIATE) });
        }
        probe
    }
}

//! Searching one index of a predicate's resources in line.

use super::Lowerer;
use super::state::{State, Value};
use crate::ir::{Instr, Kinds, Label, Operand, PredRef, Reg, Ty};

/// The arguments that a call has values for, and whose positions have an index.
pub struct Lookup {
    pub pred: PredRef,
    pub mask: u32,
    pub keys: Vec<Value>,
}

pub struct Probe {
    pub pred: PredRef,
    mask: u32,
    by_hash: bool,
    keys: Vec<Operand>,
}

impl Probe {
    pub fn instr(&self, s: &State, dst: Reg, after: Option<Reg>, none: Label) -> Instr {
        let (&Probe { pred, mask, by_hash, .. }, after) = (self, after.map(Operand::raw));
        Instr::Pickup { dst, pred, mask, by_hash, keys: self.keys.clone(), after, is_marked: s.is_marked(), none }
    }

    /// Whether an entry that it finds has the call's argument at this position.
    pub fn has_matched(&self, position: usize) -> bool {
        !self.by_hash && self.mask >> position & 1 == 1
    }
}

pub fn is_unbound(s: &State, var: usize) -> bool {
    s.value_of(var).is_none_or(|value| s.as_unbound(value).is_some())
}

impl Lowerer<'_, '_> {
    /// The call's arguments that may tell resources apart, with their positions.
    pub fn keys(&self, s: &State, pred: PredRef, args: &[usize]) -> Vec<(usize, Value)> {
        let keyed = self.compiler.survey.resources[&pred].keyed;
        let bound = args.iter().zip(0..32).filter(|(var, at)| keyed >> at & 1 == 1 && !is_unbound(s, **var));
        bound.filter_map(|(var, at)| Some((at, s.value_of(*var)?))).collect()
    }

    /// Asks for an index. One that `is_unlikely` to be needed yields to the others.
    pub fn plan_lookup(&mut self, s: &State, pred: PredRef, args: &[usize], is_unlikely: bool) -> Option<Lookup> {
        let keys = self.keys(s, pred, args);
        let positions = |holds: &dyn Fn(Ty) -> bool| {
            keys.iter().filter(|(_, key)| holds(s.ty(*key))).fold(0, |mask, (at, _)| mask | 1 << at)
        };
        let (mask, uncertain) = (positions(&|_| true), positions(&|ty| !ty.ground));
        let is_planned = self.compiler.note_lookup(pred, mask, uncertain, is_unlikely);
        let keys = keys.into_iter().map(|(_, key)| key).collect();
        (is_planned && self.compiler.survey.optimise && args.len() <= 32).then_some(Lookup { pred, mask, keys })
    }

    /// A probe for keys that are small integers and atoms, if they may be. Other keys go to `otherwise`, and resources that
    /// are not plain to `general`, with nothing changed.
    pub fn probe_by_words(
        &mut self,
        s: &mut State,
        lookup: &Lookup,
        otherwise: Label,
        general: Label,
    ) -> Option<Probe> {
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

    /// A probe for any keys that are short and ground.
    pub fn probe_by_hash(&mut self, s: &mut State, lookup: &Lookup, general: Label) -> Probe {
        self.emit(s, Instr::CheckPlain { pred: lookup.pred, otherwise: general });
        let mut keys = Vec::new();
        for key in &lookup.keys {
            let (key, dst) = (self.dereferenced(s, *key), self.new_reg());
            self.emit(s, Instr::KeyOf { dst, src: s.operand(key), fail: general });
            keys.push(Operand::Reg(dst, Kinds::IMMEDIATE));
        }
        Probe { pred: lookup.pred, mask: lookup.mask, by_hash: true, keys }
    }
}

//! Which outcomes of comparisons may be relied on later.
//!
//! `setarg/3` can change how a structure compares, and `nb_setarg/3` can do so for the clauses that are still to be tried. So
//! in a program that has them, an outcome counts only if it is not about a structure. Where it might decide between clauses,
//! structures take a path of their own, so that numbers and atoms still leave no choice point.

use super::Lowerer;
use super::state::{Relation, State, Value};
use crate::ir::Kinds;
use crate::survey::primitive::Primitive;
use tllp_frontend::Term;

fn may_change(s: &State, value: Value) -> bool {
    s.ty(value).kinds.overlaps(Kinds::COMPOUND)
}

impl Lowerer<'_, '_> {
    pub fn note_relation(&self, s: &mut State, relation: Relation) {
        let (left, right) = (may_change(s, relation.left), may_change(s, relation.right));
        let is_fragile = if relation.arithmetic { left || right } else { left && right };
        if !(is_fragile && self.terms_may_change()) {
            s.relations.push(relation);
        }
    }

    /// Narrows the state to operands whose comparison lasts, and gives the state for the others.
    pub fn set_structures_apart(
        &mut self,
        s: &mut State,
        primitive: Primitive,
        args: &[Term],
        base: usize,
    ) -> Option<State> {
        let (kinds, tested) = match primitive {
            _ if !self.terms_may_change() || !self.awaits_comparison(s) => return None,
            Primitive::Compare(_) => (Kinds::NUMBER, 2),
            Primitive::Order(_) | Primitive::NotUnifiable => (Kinds::ATOMIC, 1),
            _ => return None,
        };
        let operand = |arg: &Term| match arg {
            Term::Var(var) => s.value_of(base + var.0 as usize).filter(|value| s.as_unbound(*value).is_none()),
            Term::Int(value) => Some(Value::Int(*value)),
            _ => None,
        };
        let mut operands: Vec<Value> = args.iter().map(operand).collect::<Option<_>>()?;
        operands.retain(|value| may_change(s, *value));
        if operands.len() + tested <= 2 || operands.iter().any(|value| !s.ty(*value).kinds.overlaps(kinds)) {
            return None;
        }
        let others = State { cold: true, ..s.at(self.new_block(true)) };
        for value in operands.into_iter().take(tested) {
            self.test(s, value, kinds, others.block);
        }
        Some(others)
    }
}

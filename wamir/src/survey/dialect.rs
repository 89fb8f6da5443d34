//! The calls that compile to something else in the `swi` dialect, and the library's tests of the dialect.

use super::Survey;
use super::goal::{Goal, Target};
use super::primitive::Primitive;
use crate::ir::{Kinds, Outcomes};
use tllp_frontend::core::{self, PredKey};
use tllp_frontend::{Atom, Term, atom};

impl Survey<'_> {
    /// The outcome of `'$is_swi'`. What it rules out is not compiled, and so takes no room.
    pub(super) fn dialect_test(&self, goal: &core::Goal) -> Option<bool> {
        let is_test = matches!(goal, core::Goal::Call { pred, .. } if pred.name == atom!(system "$is_swi"));
        is_test.then(|| self.assumptions.dialect.is_swi())
    }

    /// The same for a condition that may go on after the test.
    pub(super) fn dialect_condition(&self, condition: &core::Goal) -> Option<bool> {
        match condition {
            core::Goal::And(goals) => self.dialect_test(goals.first()?).filter(|holds| !holds),
            _ => self.dialect_test(condition),
        }
    }

    /// The instructions for `atom/1`, `callable/1` and `arg/3` know only the default dialect.
    pub(super) fn in_dialect(&mut self, call: Goal, pred: PredKey, args: &[Term]) -> Goal {
        if !self.assumptions.dialect.is_swi() || pred.module != Atom::SYSTEM || pred.name.is_internal() {
            return call;
        }
        let primitive = |primitive, args: &[Term]| Goal::call(Target::Primitive(primitive), args.to_vec());
        match Primitive::named(pred.name.name(), pred.arity) {
            Some(Primitive::Test(Kinds::ATOM | Kinds::CALLABLE)) => {
                Goal::And(vec![call, primitive(Primitive::Order(Outcomes::UNEQUAL), &[args[0].clone(), Term::NIL])])
            }
            Some(Primitive::Arg) if !args[0].is_ground() => {
                let enumeration = Goal::call(Target::Late(self.pred_ref(pred)), args.to_vec());
                Goal::If(Box::new([primitive(Primitive::Test(Kinds::NONVAR), &args[..1]), call, enumeration]))
            }
            _ => call,
        }
    }
}

//! Whether the code at hand must allow for terms that change in place, and for variables that wake.

use super::Lowerer;
use crate::ir::Waking;
use crate::survey::goal::{Definition, Goal};
use crate::survey::volatile::Positions;

#[derive(Clone, Copy)]
pub struct Care {
    /// The volatile arguments of the definition whose clauses are being lowered.
    own: Positions,
    /// Those of a call that is made here. Outside a goal, it is all of them or none.
    pub passed: Positions,
}

impl Care {
    pub fn of_call(passed: Positions) -> Care {
        Care { own: Positions::NONE, passed }
    }
}

impl Lowerer<'_, '_> {
    fn is_wary(&self) -> bool {
        self.care.passed != Positions::NONE
    }

    pub fn terms_may_change(&self) -> bool {
        self.is_wary() && self.compiler.survey.assumptions.mutable_terms
    }

    /// What a binding that is made here may wake.
    pub fn waking_here(&self) -> Waking {
        if self.is_wary() { self.compiler.survey.assumptions.waking } else { Waking::Nothing }
    }

    fn with_care<T>(&mut self, care: Care, lower: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.care, care);
        let lowered = lower(self);
        self.care = outer;
        lowered
    }

    /// For the clauses of the call at hand.
    pub fn caring_for_clauses<T>(&mut self, definition: &Definition, lower: impl FnOnce(&mut Self) -> T) -> T {
        let (survey, own) = (&self.compiler.survey, self.care.passed);
        let is_wary = survey.has_volatile_terms() && survey.volatility.affects(definition, own);
        self.with_care(Care { own, passed: if is_wary { Positions::ALL } else { Positions::NONE } }, lower)
    }

    pub fn caring_for_call<T>(&mut self, goal: &Goal, lower: impl FnOnce(&mut Self) -> T) -> T {
        let (own, volatility) = (self.care.own, &self.compiler.survey.volatility);
        let passed = if self.is_wary() { volatility.of_call(goal, own) } else { Positions::NONE };
        self.with_care(Care { own, passed }, lower)
    }
}

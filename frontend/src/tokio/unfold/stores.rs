//! Static variables. While no other code can look at them, a loop carries the plain ones like signals.

use super::facts::{Fact, Key};
use super::run::{Run, Step};
use super::temporal::Frame;
use crate::tokio::clauses::{all, builtin, goal, if_then_else, term};
use crate::tokio::statics::Location;
use crate::tokio::tree::{Sight, Static, Value};
use crate::{Atom, Term};

impl Run<'_> {
    pub fn global(&mut self, global: Atom) -> Term {
        if let Some(Fact::Is(value)) = self.facts.get(Key::Global(global)) {
            return value.clone();
        }
        let value = self.given(Fact::Unknown);
        self.goals.push(builtin("b_getval", [Term::Atom(global), value.clone()]));
        self.facts.set(Key::Global(global), Fact::Is(value.clone()));
        value
    }

    fn set_global(&mut self, global: Atom, value: Term) {
        self.facts.mention(&value);
        if !self.setting.carries_statics {
            self.goals.push(builtin("b_setval", [Term::Atom(global), value.clone()]));
        }
        self.facts.set(Key::Global(global), Fact::Is(value));
    }

    /// Puts the values back in the global variables, where they then stay.
    pub fn stop_carrying(&mut self) {
        if std::mem::take(&mut self.setting.carries_statics) {
            for global in &self.knowledge.globals {
                let value = self.global(*global);
                self.set_global(*global, value);
            }
        }
    }

    /// For a call of code that may read or change them.
    pub fn expose_statics(&mut self) {
        self.needs_globals |= self.setting.carries_statics;
        self.knowledge.globals.iter().for_each(|global| self.facts.set(Key::Global(*global), Fact::Unknown));
    }

    fn locate(&mut self, place: &Static, frame: &Frame) -> Step<Location> {
        Ok(self.knowledge.design.locate(place.name, self.values(&place.indices, frame, Sight::Values)?))
    }

    pub fn load(&mut self, place: &Static, frame: &Frame) -> Step<Term> {
        let (location, value, at) = (self.locate(place, frame)?, self.fresh(), self.clause().place_term(place.span));
        if let Some(access) = location.access("$element", &value, self.clock(), at.clone()) {
            self.emit(access);
            return Ok(value);
        }
        let held = self.global(location.global);
        if !matches!(self.facts.resolve(&held), Term::Int(_)) {
            let error = [self.clock(), at, term("existence_error", [term("static_variable", []), location.name])];
            let is_unset = goal("==", [held.clone(), term("$unset", [])]);
            self.emit(if_then_else(is_unset, goal("raise", error), all(Vec::new())));
        }
        Ok(held)
    }

    pub fn store(&mut self, place: &Static, value: &Value, frame: &Frame) -> Step {
        let (location, value) = (self.locate(place, frame)?, self.value(value, frame, Sight::Values)?);
        match location.access("$put_element", &value, self.clock(), self.clause().place_term(place.span)) {
            Some(access) => self.emit(access),
            None => self.named(value).map(|value| self.set_global(location.global, value))?,
        }
        Ok(())
    }
}

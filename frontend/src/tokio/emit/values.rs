//! Code for values, arithmetic and static variables.

use super::writer::Writer;
use super::{Emitter, all, construct, goal, if_then_else, term};
use crate::located::Located;
use crate::tokio::clauses::{builtin, constant};
use crate::tokio::statics::Location;
use crate::tokio::tree::{Sight, Static, Value};
use crate::{Span, Term, Var, atom};

impl Writer<'_, '_> {
    /// This tick's value.
    pub fn value(&mut self, value: &Value) -> Located {
        let unplaced = |term| Located::new(term, Span::default());
        match value {
            Value::Plain(plain) => plain.clone(),
            Value::Saved(var) => unplaced(Term::Var(*var)),
            Value::Variable { var, .. } if self.momentary.contains(var) => unplaced(Term::Var(*var)),
            Value::Variable { var, ahead, .. } => unplaced(self.read(*var, *ahead)),
            Value::Structure(name, parts, span) => {
                Located::compound(*name, parts.iter().map(|part| self.value(part)).collect::<Vec<_>>(), *span)
            }
            Value::Function(.., span) => {
                let (expression, result) = (self.expression(value), self.fresh());
                self.goals.push(Located::new(term("is", [result.clone(), expression]), *span));
                unplaced(result)
            }
            Value::Static(place) => unplaced(self.load(place)),
            Value::Attempt(both) => {
                let (result, ball) = (self.fresh(), unplaced(self.fresh()));
                let [first, second] = both.each_ref().map(|value| {
                    self.branch(|writer| {
                        let value = writer.value(value).term;
                        writer.unify(result.clone(), value);
                    })
                });
                self.goals.push(construct(atom!("catch"), [first, ball, second]));
                unplaced(result)
            }
        }
    }

    /// A variable's value some ticks from now. It may stand for a function, which is then evaluated.
    fn read(&mut self, var: Var, ahead: usize) -> Term {
        if let Some(value) = self.known.selected.get(&var).filter(|_| ahead == 0 && self.sight == Sight::Values) {
            return value.clone();
        }
        let now = self.split_at(var, ahead, None).0;
        if !self.emitter.design.passes_functions || self.sight == Sight::Terms {
            return now;
        }
        let whole = self.later(var, ahead);
        self.evaluate(whole, now, self.sight)
    }

    pub fn evaluate(&mut self, whole: Term, now: Term, sight: Sight) -> Term {
        let (value, sight) = (self.fresh(), term(if sight == Sight::Values { "values" } else { "pairs" }, []));
        let evaluated = goal("evaluate", [whole, sight, self.interval.clone(), value.clone()]);
        self.goals.push(if_then_else(goal("compound", [now.clone()]), evaluated, goal("=", [value.clone(), now])));
        value
    }

    pub fn values(&mut self, values: &[Value]) -> Vec<Term> {
        values.iter().map(|value| self.value(value).term).collect()
    }

    /// The values from this tick on.
    pub fn temporal(&mut self, value: &Value) -> Term {
        match value {
            Value::Variable { var, ahead, .. } => self.later(*var, *ahead),
            Value::Structure(name, parts, _) => {
                Term::compound(*name, parts.iter().map(|part| self.temporal(part)).collect())
            }
            _ => constant(self.value(value).term),
        }
    }

    /// A term for `is/2` or a comparison.
    pub fn expression(&mut self, value: &Value) -> Term {
        match value {
            Value::Function(name, parts, _) => {
                Term::compound(*name, parts.iter().map(|part| self.expression(part)).collect())
            }
            Value::Variable { var, ahead, span } => {
                let operand = self.value(value).term;
                if self.checks_operands && self.known.bound.insert((*var, *ahead)) {
                    let args = [
                        self.interval.clone(),
                        self.clause().describe_variable(*span),
                        term("no_value", [Term::Int(*ahead as i64)]),
                    ];
                    self.goals.push(if_then_else(goal("var", [operand.clone()]), goal("raise", args), all(Vec::new())));
                }
                operand
            }
            _ => self.value(value).term,
        }
    }

    pub fn equate(&mut self, left: &Value, right: &Value) {
        let (target, other) = if matches!(left, Value::Variable { .. }) { (left, right) } else { (right, left) };
        let other = self.value(other).term;
        let value = match target {
            // The value goes straight into the new cell.
            Value::Variable { var, ahead, .. }
                if !self.momentary.contains(var) && !self.emitter.design.passes_functions =>
            {
                let suggested = (!matches!(other, Term::Compound(_))).then(|| other.clone());
                self.split_at(*var, *ahead, suggested).0
            }
            _ => self.value(target).term,
        };
        if value != other {
            self.unify(value, other);
        }
    }

    fn locate(&mut self, place: &Static) -> Location {
        let sight = std::mem::replace(&mut self.sight, Sight::Values);
        let indices = self.values(&place.indices);
        self.sight = sight;
        self.emitter.design.locate(place.name, indices)
    }

    fn load(&mut self, place: &Static) -> Term {
        let (location, value, at) = (self.locate(place), self.fresh(), self.clause().place_term(place.span));
        match location.access("$element", &value, self.interval.clone(), at.clone()) {
            Some(access) => self.goals.push(access),
            None => self
                .push("load", [self.interval.clone(), at, Term::Atom(location.global), location.name, value.clone()]),
        }
        value
    }

    pub fn store(&mut self, place: &Static, value: &Value) {
        let (location, value) = (self.locate(place), self.value(value).term);
        let access =
            location.access("$put_element", &value, self.interval.clone(), self.clause().place_term(place.span));
        self.goals.push(access.unwrap_or_else(|| builtin("b_setval", [Term::Atom(location.global), value])));
    }
}

impl Emitter<'_> {
    /// Writes `static_place/3`, by which a recording finds the static variables among its signals.
    pub(super) fn static_places(&mut self) {
        let variables = |count: usize| (0..count as u32).map(|number| Term::Var(Var(number))).collect();
        let places: Vec<_> = match self.design.computes_static_names {
            true => vec![self.design.locate(None, variables(1))],
            false => self
                .design
                .statics
                .iter()
                .map(|&(name, arity)| self.design.locate(Some(name), variables(arity)))
                .collect(),
        };
        let (module, name, span) = (self.source.module, atom!("static_place"), Span::default());
        for Location { global, key, name: whole } in places {
            let key = key.map_or(term("plain", []), |key| term("key", [key]));
            self.add(module, name, vec![whole, Term::Atom(global), key], Vec::new(), span);
        }
        self.add(module, name, variables(3), vec![goal("fail", [])], span);
    }

    /// Writes `declare_statics/0`, which must run before any is used.
    pub(super) fn declare_statics(&mut self) {
        let goals = self.design.globals().into_iter().map(|global| goal("declare", [Term::Atom(global)])).collect();
        self.add(self.source.module, atom!("declare_statics"), Vec::new(), goals, Span::default());
    }
}

//! Code for values, arithmetic and static variables.

use super::writer::Writer;
use super::{Emitter, all, construct, goal, if_then_else, term};
use crate::located::Located;
use crate::tokio::tree::{Static, Value};
use crate::{Atom, Span, Term, Var, atom};

/// Where all static variables are when some are named at run time.
const SHARED_GLOBAL: &str = "$*";

fn global_of(name: Atom, arity: usize) -> Term {
    Term::Atom(Atom::new(&format!("$*{}/{arity}", name.name())))
}

/// The temporal term that is this value at every tick.
pub fn constant(value: Term) -> Term {
    if matches!(value, Term::Var(_) | Term::Compound(_)) { term("$c", [value]) } else { value }
}

impl Writer<'_, '_> {
    /// This tick's value.
    pub fn value(&mut self, value: &Value) -> Located {
        let unplaced = |term| Located::new(term, Span::default());
        match value {
            Value::Plain(plain) => plain.clone(),
            Value::Saved(var) => unplaced(Term::Var(*var)),
            Value::Variable { var, .. } if self.momentary.contains(var) => unplaced(Term::Var(*var)),
            Value::Variable { var, ahead, .. } => unplaced(self.split_at(*var, *ahead, None).0),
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
                        self.describe_variable(*span),
                        term("no_value", [Term::Int(*ahead as i64)]),
                    ];
                    self.goals.push(if_then_else(goal("var", [operand.clone()]), goal("raise", args), all(Vec::new())));
                }
                operand
            }
            _ => self.value(value).term,
        }
    }

    /// Such as `counter.tokio:3: N`.
    pub fn describe_variable(&self, span: Span) -> Term {
        let is_name = |text: &&str| !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || c == '_');
        let name = self.emitter.source.sources.text(span).filter(is_name).unwrap_or("a variable");
        Term::Atom(Atom::new(&format!("{}: {name}", self.place(span))))
    }

    pub fn equate(&mut self, left: &Value, right: &Value) {
        let (target, other) = if matches!(left, Value::Variable { .. }) { (left, right) } else { (right, left) };
        let other = self.value(other).term;
        let value = match target {
            // The value goes straight into the new cell.
            Value::Variable { var, ahead, .. } if !self.momentary.contains(var) => {
                let suggested = (!matches!(other, Term::Compound(_))).then(|| other.clone());
                self.split_at(*var, *ahead, suggested).0
            }
            _ => self.value(target).term,
        };
        if value != other {
            self.unify(value, other);
        }
    }

    fn locate(&mut self, place: &Static) -> (Term, Option<Term>, Term) {
        let indices = self.values(&place.indices);
        self.emitter.locate(place.name, indices)
    }

    fn load(&mut self, place: &Static) -> Term {
        let ((global, key, name), value) = (self.locate(place), self.fresh());
        let (interval, at) = (self.interval.clone(), self.place_term(place.span));
        match key {
            None => self.push("load", [interval, at, global, name, value.clone()]),
            Some(key) => self.push("load_indexed", [interval, at, global, key, name, value.clone()]),
        }
        value
    }

    pub fn store(&mut self, place: &Static, value: &Value) {
        let ((global, key, _), value) = (self.locate(place), self.value(value).term);
        match key {
            None => self.push(":", [Term::Atom(Atom::SYSTEM), term("b_setval", [global, value])]),
            Some(key) => {
                self.push("store_indexed", [self.interval.clone(), self.place_term(place.span), global, key, value])
            }
        }
    }
}

impl Emitter<'_> {
    /// A static variable's global variable, its key within that if it has one, and the name that the program uses.
    fn locate(&self, name: Option<Atom>, mut indices: Vec<Term>) -> (Term, Option<Term>, Term) {
        let whole = name.map_or_else(|| indices[0].clone(), |name| Term::compound(name, indices.clone()));
        match name.filter(|_| !self.design.computes_static_names) {
            None => (term(SHARED_GLOBAL, []), Some(whole.clone()), whole),
            Some(name) if indices.len() > 1 => (global_of(name, indices.len()), Some(whole.clone()), whole),
            Some(name) => (global_of(name, indices.len()), indices.pop(), whole),
        }
    }

    /// Writes `static_place/3`, by which a recording finds the static variables among its signals.
    pub(super) fn static_places(&mut self) {
        let variables = |count: usize| (0..count as u32).map(|number| Term::Var(Var(number))).collect();
        let places: Vec<_> = match self.design.computes_static_names {
            true => vec![self.locate(None, variables(1))],
            false => {
                self.design.statics.iter().map(|&(name, arity)| self.locate(Some(name), variables(arity))).collect()
            }
        };
        let (module, name, span) = (self.source.module, atom!("static_place"), Span::default());
        for (global, key, whole) in places {
            let key = key.map_or(term("plain", []), |key| term("key", [key]));
            self.add(module, name, vec![whole, global, key], Vec::new(), span);
        }
        self.add(module, name, variables(3), vec![goal("fail", [])], span);
    }

    /// Writes `declare_statics/0`, which must run before any is used.
    pub(super) fn declare_statics(&mut self) {
        let declare = |&(name, arity): &(Atom, usize)| {
            goal(if arity == 0 { "declare_plain" } else { "declare_indexed" }, [global_of(name, arity)])
        };
        let goals = match self.design.computes_static_names {
            true => vec![goal("declare_indexed", [term(SHARED_GLOBAL, [])])],
            false => self.design.statics.iter().map(declare).collect(),
        };
        self.add(self.source.module, atom!("declare_statics"), Vec::new(), goals, Span::default());
    }
}

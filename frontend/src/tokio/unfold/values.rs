//! Values, arithmetic, and functions that have been passed as arguments.

use super::guards::holds;
use super::run::{Run, Step, Stop};
use super::temporal::{Frame, Temporal};
use crate::located::Located;
use crate::tokio::clauses::{all, builtin, goal, if_then_else, or_else, term};
use crate::tokio::tree::{Sight, Value};
use crate::{Atom, Span, Term, atom};

/// The value of arithmetic on integers, where that is the same in every dialect and cannot be an error.
fn folded(expression: &Term) -> Option<i64> {
    let (name, operands) = match expression {
        Term::Int(value) => return Some(*value),
        _ => expression.callable()?,
    };
    let [left, right] = operands else { return None };
    let (left, right) = (folded(left)?, folded(right)?);
    match name.name() {
        "+" => left.checked_add(right),
        "-" => left.checked_sub(right),
        "*" => left.checked_mul(right),
        "min" => Some(left.min(right)),
        "max" => Some(left.max(right)),
        "/\\" => Some(left & right),
        "\\/" => Some(left | right),
        "xor" => Some(left ^ right),
        _ if left < 0 || right < 0 => None,
        "//" => left.checked_div(right),
        "mod" => left.checked_rem(right),
        ">>" => left.checked_shr(right.try_into().ok()?),
        "<<" => left.checked_mul(2_i64.checked_pow(right.try_into().ok()?)?),
        _ => None,
    }
}

impl<'a> Run<'a> {
    /// This tick's value.
    pub fn value(&mut self, value: &Value, frame: &Frame, sight: Sight) -> Step<Term> {
        Ok(match value {
            Value::Plain(plain) => plain.term.clone(),
            Value::Saved(var) => self.term_at(&frame[var], 0)?,
            Value::Variable { var, ahead, .. } => match self.setting.selected.iter().find(|(own, _)| own == var) {
                Some((_, selected)) if *ahead == 0 && sight == Sight::Values => selected.clone(),
                _ => self.read(&frame[var], *ahead, sight)?,
            },
            Value::Structure(name, parts, _) => Term::compound(*name, self.values(parts, frame, sight)?),
            Value::Function(.., span) => {
                let expression = self.expression(value, frame, sight)?;
                self.compute(expression, *span)
            }
            Value::Static(place) => self.load(place, frame)?,
            Value::Attempt(_) => return self.give_up("a tool is watching it"),
        })
    }

    pub fn values(&mut self, values: &[Value], frame: &Frame, sight: Sight) -> Step<Vec<Term>> {
        values.iter().map(|value| self.value(value, frame, sight)).collect()
    }

    /// The values from this tick on.
    pub fn temporal(&mut self, value: &Value, frame: &Frame) -> Step<Temporal> {
        Ok(match value {
            Value::Variable { var, .. } => frame[var].clone(),
            Value::Structure(name, parts, _) => {
                Temporal::Structure(*name, parts.iter().map(|part| self.temporal(part, frame)).collect::<Step<_>>()?)
            }
            _ => Temporal::Constant(self.value(value, frame, Sight::Values)?),
        })
    }

    pub fn compute(&mut self, expression: Term, span: Span) -> Term {
        let expression = self.facts.resolve(&expression);
        folded(&expression).map(Term::Int).unwrap_or_else(|| {
            let result = self.fresh();
            self.emit(Located::new(term("is", [result.clone(), expression]), span));
            self.facts.note_bound(&result);
            result
        })
    }

    fn expression(&mut self, value: &Value, frame: &Frame, sight: Sight) -> Step<Term> {
        if let Value::Function(name, parts, _) = value {
            return Ok(Term::compound(
                *name,
                parts.iter().map(|part| self.expression(part, frame, sight)).collect::<Step<_>>()?,
            ));
        }
        let operand = self.value(value, frame, sight)?;
        if let Value::Variable { ahead, span, .. } = value
            && self.setting.checks_operands
            && !self.facts.is_bound(&operand)
        {
            let error =
                [self.clock(), self.clause().describe_variable(*span), term("no_value", [Term::Int(*ahead as i64)])];
            self.emit(if_then_else(goal("var", [operand.clone()]), goal("raise", error), all(Vec::new())));
            self.facts.note_bound(&operand);
        }
        Ok(operand)
    }

    /// `is/2` or a comparison.
    pub fn arithmetic(&mut self, name: Atom, [left, right]: [&Value; 2], frame: &Frame, span: Span) -> Step {
        if name == atom!("is") {
            let (target, expression) =
                (self.value(left, frame, Sight::Values)?, self.expression(right, frame, Sight::Values)?);
            let result = self.compute(expression, span);
            return self.unify(&target, &result);
        }
        let sides = [self.expression(left, frame, Sight::Values)?, self.expression(right, frame, Sight::Values)?];
        let sides = sides.map(|side| self.facts.resolve(&side));
        let Some((left, right)) = folded(&sides[0]).zip(folded(&sides[1])) else {
            self.emit(Located::new(Term::compound(name, sides.into()), span));
            return Ok(());
        };
        if holds(name, left, right) { Ok(()) } else { Err(Stop::Fails) }
    }

    /// `evaluate/4` of `support/functions.pl`.
    pub fn read(&mut self, temporal: &Temporal, ahead: usize, sight: Sight) -> Step<Term> {
        let temporal = self.follow(temporal);
        let Some((Temporal::Constant(Term::Atom(kind)), written)) =
            temporal.tagged(atom!("$f")).filter(|_| sight != Sight::Terms)
        else {
            return match temporal.written() {
                None if sight != Sight::Terms => self.read_parts(&temporal, ahead, sight),
                _ => self.term_at(&temporal, ahead),
            };
        };
        match kind.name() {
            "conditional" if ahead > 0 => self.give_up("it reads a later value of a conditional that is an argument"),
            "conditional" => self.read_conditional(written, sight),
            "pair" if sight == Sight::Pairs => self.read_parts(written, ahead, sight),
            _ => {
                let operation = self.read_parts(written, ahead, Sight::Values)?;
                let operation = self.facts.resolve(&operation);
                let operands = operation.callable().map_or(&[][..], |(_, operands)| operands);
                let unknown = operands.iter().filter(|operand| !matches!(operand, Term::Int(_)));
                let tests: Vec<_> = unknown.map(|operand| goal("number", [operand.clone()])).collect();
                if tests.is_empty() {
                    return Ok(self.compute(operation, self.setting.span));
                }
                let result = self.fresh();
                let [computed, kept] = ["is", "="].map(|name| goal(name, [result.clone(), operation.clone()]));
                self.emit(if_then_else(all(tests), Located::new(computed.term, self.setting.span), kept));
                self.facts.note_bound(&result);
                Ok(result)
            }
        }
    }

    fn read_parts(&mut self, temporal: &Temporal, ahead: usize, sight: Sight) -> Step<Term> {
        let Temporal::Structure(name, parts) = temporal else { return self.term_at(temporal, ahead) };
        self.spend(1)?;
        Ok(Term::compound(*name, parts.iter().map(|part| self.read(part, ahead, sight)).collect::<Step<_>>()?))
    }

    fn read_conditional(&mut self, written: &Temporal, sight: Sight) -> Step<Term> {
        let [condition, values] = written.parts().first().map_or(&[][..], Temporal::parts) else {
            return self.term_at(written, 0);
        };
        let result = self.fresh();
        let give = |run: &mut Self, value: Step<Term>| run.unify(&result, &value?);
        let branch = |index: usize| {
            move |run: &mut Self| {
                let value = run.read(&values.parts()[index], 0, sight);
                give(run, value)
            }
        };
        let holds = |run: &mut Self| {
            let agenda = std::mem::take(&mut run.agenda);
            run.passed_goal(condition, Vec::new())?;
            run.agenda = agenda;
            Ok(())
        };
        let evaluate = |run: &mut Self| run.choose(Atom::ARROW, holds, branch(0), branch(1));
        if sight == Sight::Values {
            return evaluate(self).map(|()| result.clone());
        }
        let tested = self.term_at(condition, 0)?;
        let has_values = |run: &mut Self| run.test_ground(&tested);
        let keep = |run: &mut Self| {
            let value = run.term_at(written, 0);
            give(run, value)
        };
        self.choose(Atom::ARROW, has_values, evaluate, keep).map(|()| result.clone())
    }

    /// In a form that the back end can drop once it knows the types.
    pub fn test_ground(&mut self, value: &Term) -> Step {
        for part in self.facts.resolve(value).variables().map(Term::Var) {
            if self.facts.is_fresh(&part) {
                return Err(Stop::Fails);
            }
            self.emit_test(or_else(goal("atomic", [part.clone()]), builtin("ground", [part])));
        }
        Ok(())
    }
}

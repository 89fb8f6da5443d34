//! Conditional values, and functions that are passed as arguments. `support/functions.pl` evaluates the latter.

use super::values::{Reading, conditional, is_conditional, is_prefixed};
use super::{Parsed, Parser};
use crate::located::Located;
use crate::tokio::tree::{Goal, Value};
use crate::{Atom, Diagnostic, Span, Term, atom};

fn is_constant(term: &Term) -> bool {
    term.is_ground() && !term.subterms().any(is_prefixed)
}

impl Parser<'_> {
    /// The goal, after those that find its conditional values.
    pub(super) fn after_conditionals(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<Goal>) -> Parsed<Goal> {
        let outer = std::mem::take(&mut self.conditionals);
        let goal = parse(self);
        let (results, mut goals): (Vec<_>, Vec<_>) =
            std::mem::replace(&mut self.conditionals, outer).into_iter().unzip();
        if goals.is_empty() {
            return goal;
        }
        goals.push(goal?);
        Ok(Goal::Local(results, Box::new(Goal::And(goals))))
    }

    pub(super) fn conditional_value(&mut self, [condition, values @ ..]: &[Located; 3], ahead: usize) -> Parsed<Value> {
        if ahead > 0 {
            return Err(Diagnostic::error(condition.span, "a condition cannot be tested at a later tick")
                .hint("put `@` before each variable, and not before the whole `if`"));
        }
        let (result, condition) = (self.fresh(), self.goal(condition));
        let [then, otherwise] = values.each_ref().map(|value| {
            self.after_conditionals(|parser| Ok(Goal::Equal(Value::Saved(result), parser.evaluated(value)?)))
        });
        self.conditionals.push((result, Goal::choice(condition, then?, otherwise?)));
        Ok(Value::Saved(result))
    }

    /// An argument of a Tokio predicate.
    pub(super) fn passed(&mut self, term: &Located) -> Parsed<Value> {
        if self.is_arithmetic(term) { self.function(term) } else { self.passed_part(term) }
    }

    /// A part without variables is data, so that a table of pairs stays one constant.
    fn passed_part(&mut self, term: &Located) -> Parsed<Value> {
        let Some((name, _)) = term.functor().filter(|_| !is_prefixed(&term.term) && !is_constant(&term.term)) else {
            return self.value(term, Reading::Argument);
        };
        if self.is_arithmetic(term) {
            return self.function(term);
        }
        self.nested(term.span, |parser| match conditional(term).filter(|[condition, ..]| !is_number(condition)) {
            Some(parts) => parser.passed_conditional(&parts, term.span),
            None => {
                let parts = term.args().map(|arg| parser.passed_part(&arg)).collect::<Parsed<_>>()?;
                Ok(Value::Structure(name, parts, term.span))
            }
        })
    }

    /// Whether it is a function whose operands may all be numbers.
    pub(super) fn is_arithmetic(&self, term: &Located) -> bool {
        let is_operation = |part: &Located| self.is_function(&part.term) && !part.is(Atom::DOT, 2);
        let may_be_number = |operand: &Located| match &operand.term {
            Term::Compound(_) => is_prefixed(&operand.term) || is_conditional(&operand.term),
            _ => self.may_be_number(&Value::Plain(operand.clone())),
        };
        is_operation(term) && term.leaves(is_operation).iter().all(may_be_number)
    }

    fn function(&mut self, term: &Located) -> Parsed<Value> {
        let Some((name, arity)) =
            term.functor().filter(|(name, arity)| self.source.library.is_evaluable(*name, *arity))
        else {
            return self.passed_part(term);
        };
        let operands = self.nested(term.span, |parser| term.args().map(|arg| parser.function(&arg)).collect())?;
        let may_be_data = is_constant(&term.term) || arity == 2 && matches!(name.name(), "-" | "/");
        let written = if arity == 0 { Value::Plain(term.clone()) } else { Value::Structure(name, operands, term.span) };
        Ok(self.tagged(if may_be_data { "pair" } else { "arithmetic" }, written, term.span))
    }

    fn passed_conditional(&mut self, [condition, then, otherwise]: &[Located; 3], span: Span) -> Parsed<Value> {
        self.design.calls_variables = true;
        let values = Value::Structure(atom!("else"), vec![self.passed(then)?, self.passed(otherwise)?], span);
        let rest = Value::Structure(atom!("then"), vec![self.goal_argument(condition)?, values], span);
        Ok(self.tagged("conditional", Value::Structure(atom!("if"), vec![rest], span), span))
    }

    fn tagged(&mut self, kind: &str, written: Value, span: Span) -> Value {
        self.design.passes_functions = true;
        Value::Structure(
            atom!("$f"),
            vec![Value::Plain(Located::new(Term::Atom(Atom::new(kind)), span)), written],
            span,
        )
    }
}

fn is_number(term: &Located) -> bool {
    term.functor().is_none() && !term.is_variable()
}

//! How goals look in a trace.

use super::Parser;
use super::values::Reading;
use crate::Atom;
use crate::located::Located;
use crate::tokio::tree::{Goal, Value};
use crate::{Span, Term};

impl Parser<'_> {
    /// In a run that is watched, the goal gets ports under its written form, with this tick's values in it.
    pub(super) fn observed(&mut self, written: &Located, goal: Goal) -> Goal {
        let Some((name, _)) = written.functor().filter(|_| self.source.observed) else { return goal };
        let parts = written.args().enumerate().map(|(index, arg)| match name.name() {
            ":=" | "<=" if index == 0 && arg.is(Atom::STAR, 1) => {
                Value::Structure(Atom::STAR, vec![self.shown(&arg.arg(0), 0)], arg.span)
            }
            _ => self.shown(&arg, 0),
        });
        let shown = Value::Structure(name, parts.collect(), written.span);
        self.observed_as(shown, written.span, goal)
    }

    pub(super) fn observed_as(&self, shown: Value, span: Span, goal: Goal) -> Goal {
        if self.source.observed { Goal::Observed { shown, span, goal: Box::new(goal) } } else { goal }
    }

    fn shown(&mut self, term: &Located, ahead: usize) -> Value {
        let shown = match &term.term {
            Term::Var(var) => Ok(Value::Variable { var: *var, ahead, span: term.span }),
            Term::Compound(_) if term.is(Atom::STAR, 1) && ahead == 0 => self.nested(term.span, |parser| {
                let name = Value::Structure(Atom::STAR, vec![parser.shown(&term.arg(0), 0)], term.span);
                Ok(Value::Attempt(Box::new([parser.value(term, Reading::Argument)?, name])))
            }),
            Term::Compound(compound) => self.nested(term.span, |parser| {
                let ahead = ahead + usize::from(term.is(Atom::NEXT, 1));
                Ok(Value::Structure(
                    compound.name,
                    term.args().map(|arg| parser.shown(&arg, ahead)).collect(),
                    term.span,
                ))
            }),
            _ => Ok(Value::Plain(term.clone())),
        };
        shown.unwrap_or_else(|_| Value::Plain(Located::new(Term::Atom(Atom::new("...")), term.span)))
    }
}

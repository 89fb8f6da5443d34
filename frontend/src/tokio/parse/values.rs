//! Terms, and the functions in them.

use super::{Parsed, Parser};
use crate::located::Located;
use crate::tokio::tree::{Static, Value};
use crate::{Atom, Diagnostic, Span, Term, atom};

/// Which functions a term may hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reading {
    /// None.
    Data,
    /// Only `*`.
    Argument,
    /// Also arithmetic and `@`, of which this many stand around it.
    Evaluated { ahead: usize },
}

pub fn is_prefixed(term: &Term) -> bool {
    matches!(term.callable(), Some((Atom::NEXT | Atom::STAR, [_])))
}

/// The condition and the two values of `if C then A else B`, which may also be written `if(C) then A else B`.
pub fn conditional(term: &Located) -> Option<[Located; 3]> {
    let (keyword, then) = (atom!("if"), atom!("then"));
    let (condition, values) = match term.functor()? {
        (name, 1) if name == keyword && term.arg(0).is(then, 2) => (term.arg(0).arg(0), term.arg(0).arg(1)),
        (name, 2)
            if name == then && term.arg(0).functor().is_some_and(|(name, arity)| name == keyword && arity > 0) =>
        {
            (Located::conjunction(term.arg(0).args().collect(), term.arg(0).span), term.arg(1))
        }
        _ => return None,
    };
    values.is(atom!("else"), 2).then(|| [condition, values.arg(0), values.arg(1)])
}

pub fn is_conditional(term: &Term) -> bool {
    conditional(&Located::new(term.clone(), Span::default())).is_some()
}

impl Parser<'_> {
    pub(super) fn is_function(&self, term: &Term) -> bool {
        matches!(term, Term::Compound(compound) if self.source.library.is_evaluable(compound.name, compound.args.len()))
    }

    pub(super) fn evaluated(&mut self, term: &Located) -> Parsed<Value> {
        self.value(term, Reading::Evaluated { ahead: 0 })
    }

    pub(super) fn value(&mut self, term: &Located, reading: Reading) -> Parsed<Value> {
        let ahead = if let Reading::Evaluated { ahead } = reading { ahead } else { 0 };
        if let Some(parts) = conditional(term).filter(|_| matches!(reading, Reading::Evaluated { .. })) {
            return self.nested(term.span, |parser| parser.conditional_value(&parts, ahead));
        }
        let acts = |part: &Term| match reading {
            Reading::Data => false,
            Reading::Argument => is_prefixed(part),
            Reading::Evaluated { .. } => is_prefixed(part) || self.is_function(part) || is_conditional(part),
        };
        let name = match &term.term {
            Term::Var(var) => return Ok(Value::Variable { var: *var, ahead, span: term.span }),
            Term::Compound(compound) if !term.term.is_ground() || term.term.subterms().any(acts) => compound.name,
            _ => return Ok(Value::Plain(term.clone())),
        };
        self.nested(term.span, |parser| match reading {
            Reading::Argument if term.is(Atom::NEXT, 1) => Err(misplaced_next(term)),
            Reading::Evaluated { .. } if term.is(Atom::NEXT, 1) => {
                parser.value(&term.arg(0), Reading::Evaluated { ahead: ahead + 1 })
            }
            _ if reading != Reading::Data && term.is(Atom::STAR, 1) => match ahead {
                0 => parser.static_variable(term).map(Value::Static),
                _ => Err(Diagnostic::error(term.span, "a static variable has no value at a later tick")
                    .hint("store into it with `:=` or `<=`, and read it at the tick in question")),
            },
            _ => {
                let parts = term.args().map(|arg| parser.value(&arg, reading)).collect::<Parsed<Vec<_>>>()?;
                let is_arithmetic = matches!(reading, Reading::Evaluated { .. })
                    && parser.is_function(&term.term)
                    && parts.iter().all(|part| parser.may_be_number(part));
                Ok(if is_arithmetic {
                    Value::Function(name, parts, term.span)
                } else {
                    Value::Structure(name, parts, term.span)
                })
            }
        })
    }

    /// `key-1` is a pair and not a subtraction.
    pub(super) fn may_be_number(&self, value: &Value) -> bool {
        match value {
            Value::Plain(Located { term: Term::Atom(name), .. }) => self.source.library.is_evaluable(*name, 0),
            Value::Plain(Located { term: Term::Compound(_), .. }) | Value::Structure(..) => false,
            _ => true,
        }
    }

    /// The left side of `:=` or `<=`.
    pub(super) fn assigned_static(&mut self, assignment: &Located) -> Parsed<Static> {
        let target = assignment.arg(0);
        if !target.is(Atom::STAR, 1) {
            return Err(Diagnostic::error(target.span, "expected a static variable, such as `*x`")
                .hint("a temporal variable is assigned with `=`, `gets` or `<-`, and \"at most\" is written `=<`"));
        }
        self.static_variable(&target)
    }

    fn static_variable(&mut self, starred: &Located) -> Parsed<Static> {
        let (written, span) = (starred.arg(0), starred.span);
        if written.is_variable() {
            self.design.computes_static_names = true;
            return Ok(Static { name: None, indices: vec![self.evaluated(&written)?], span });
        }
        let Some((name, arity)) = written.functor() else {
            return Err(Diagnostic::error(written.span, "a number cannot name a static variable")
                .hint("write `*name`, or `*name(Index)` for an array"));
        };
        if !self.design.statics.contains(&(name, arity)) {
            self.design.statics.push((name, arity));
        }
        let indices = written.args().map(|index| self.evaluated(&index)).collect::<Parsed<_>>()?;
        Ok(Static { name: Some(name), indices, span })
    }

    pub(super) fn check_head(&mut self, head: &Located) -> Parsed<()> {
        if head.args().any(|arg| arg.term.subterms().any(is_prefixed)) {
            let function = head.leaves(|part| part.functor().is_some() && !is_prefixed(&part.term));
            let span = function.iter().find(|part| is_prefixed(&part.term)).map_or(head.span, |part| part.span);
            return Err(Diagnostic::error(span, "a function cannot stand in the head of a clause")
                .hint("put a variable here, and equate it in the body with `=`"));
        }
        head.args().try_for_each(|arg| self.value(&arg, Reading::Data).map(drop))
    }
}

fn misplaced_next(term: &Located) -> Diagnostic {
    Diagnostic::error(term.span, "the function `@` cannot stand in the argument of a predicate")
        .hint("take the value first, as in `Next = @X`, and pass that")
}

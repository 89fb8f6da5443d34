//! Calls of functions and built-ins.

use super::blocks::Want;
use super::{Emitter, builtin_goal};
use crate::goals::conjunction;
use crate::tao::forms::{split_list, symbol, term, term_list};
use crate::tao::support::support;
use crate::tao::tree::{Expr, Kind, Signature};
use crate::{Atom, Term};

pub fn first_value(all: Term, value: Term) -> Term {
    builtin_goal("$ primary", vec![all], Term::NIL, value)
}

impl Emitter<'_> {
    /// For a call, a message or a built-in. Gives the result, which is a new variable unless one is given.
    pub(super) fn call(&mut self, expr: &Expr, want: Want, result: Option<Term>) -> Term {
        let mut arguments = self.values(expr.kind.parts());
        // The result is made after the arguments, which may have ended the block.
        let result = result.unwrap_or_else(|| self.fresh());
        let takes_first = matches!(want, Want::Value | Want::Truth)
            && self.multiple.may_give_all(expr, self.tree, self.world.outline);
        let given = if takes_first { self.fresh() } else { result.clone() };
        let goal = match &expr.kind {
            Kind::Builtin { name, at, .. } => {
                let name = support().with_all_values(*name).filter(|_| want == Want::All).unwrap_or(*name);
                builtin_goal(name.name(), arguments, Term::Atom(*at), given.clone())
            }
            Kind::Call { name, at, .. } => {
                self.fixed_call(*name, &term_list(arguments), Term::Atom(*at), given.clone())
            }
            Kind::Send(message, _) => {
                let tail = arguments.pop_if(|_| message.spreads).unwrap_or(Term::NIL);
                self.send(*message, &Term::list(arguments.into_iter(), tail), Some(given.clone()))
            }
            _ => Term::Atom(Atom::FAIL),
        };
        self.push(goal);
        if takes_first {
            self.push(first_value(given, result.clone()));
        }
        result
    }

    /// The values or places of the outer variables that a local function needs.
    pub(super) fn outer_terms(&self, name: Atom) -> Vec<Term> {
        self.captures.get(&name).into_iter().flatten().map(|local| self.values[local].clone()).collect()
    }

    fn fixed_call(&mut self, name: Atom, arguments: &Term, at: Term, value: Term) -> Term {
        let Some(function) = self.tree.function(name) else { return Term::Atom(Atom::FAIL) };
        let code = Term::compound(self.function_predicate("function", name, function), self.outer_terms(name));
        self.adapted_call(&code, &function.signature, arguments, at, value)
    }

    /// `code` is the function's predicate with what it captures. The list of arguments may end in a variable, if it
    /// has all the positional ones before that.
    pub(super) fn adapted_call(
        &mut self,
        code: &Term,
        signature: &Signature,
        arguments: &Term,
        at: Term,
        value: Term,
    ) -> Term {
        let (mut passed, tail) = split_list(arguments);
        let extra = passed.split_off(signature.positional().min(passed.len()));
        passed.resize(signature.positional(), symbol("$ missing"));
        let (extra, mut goals) = (Term::list(extra.into_iter(), tail), Vec::new());
        if signature.has_rest {
            let rest = self.fresh();
            goals.push(term("direct", [extra.clone(), rest.clone()]));
            passed.push(rest);
        }
        if let Some(keys) = &signature.keys {
            let values = self.fresh_terms(keys.keywords.len());
            let pairs = keys
                .keywords
                .iter()
                .zip(&values)
                .map(|(keyword, value)| term("-", [Term::Atom(*keyword), value.clone()]));
            let pairs = Term::list(pairs, if keys.allows_others { symbol("any") } else { Term::NIL });
            goals.push(term("keys", [extra, pairs, symbol("$ missing"), at]));
            passed.extend(values);
        }
        let (predicate, captured) = code.callable().unwrap_or((Atom::FAIL, &[]));
        goals.push(Term::compound(predicate, [captured, &passed, &[value]].concat()));
        conjunction(goals)
    }
}

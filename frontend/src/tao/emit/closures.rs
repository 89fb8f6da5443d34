//! Functions and resolvers as values. Each has a code, which selects its clause in the predicates that call values.

use super::resolvers::Version;
use super::{Emitter, builtin_value_goal};
use crate::goals::conjunction;
use crate::tao::forms::{labelled, symbol, term};
use crate::tao::link::builtin_predicate;
use crate::tao::support::support;
use crate::tao::tree::{Expr, Fixed, Kind, Signature};
use crate::{Atom, Term};

/// A call of a value with this many arguments or fewer needs no list of them.
const MOST_DIRECT_ARGUMENTS: usize = 2;

impl Signature {
    /// What the function's predicate takes in place of these arguments, of which there may be more in `rest`.
    pub fn adapt(self, mut arguments: Vec<Term>, rest: Term) -> Vec<Term> {
        let count = self.required + self.optional;
        let extra = arguments.split_off(count.min(arguments.len()));
        arguments.resize(count, symbol("$ missing"));
        arguments.extend(self.has_rest.then(|| Term::list(extra.into_iter(), rest)));
        arguments
    }
}

impl Emitter<'_> {
    pub(super) fn fixed_call(&mut self, name: Atom, arguments: Vec<Term>, value: Term) -> Term {
        let Some(Fixed::Function(function)) = self.tree.fixed.get(&name) else { return Term::Atom(Atom::FAIL) };
        let predicate = self.function_predicate("function", name, function);
        Term::compound(predicate, [function.signature.adapt(arguments, Term::NIL), vec![value]].concat())
    }

    pub(super) fn closure(&mut self, expr: &Expr) -> Term {
        match &expr.kind {
            Kind::Lambda(function) => {
                let name = self.new_name("lambda");
                let captured = self.function(name, function);
                self.function_value(name, captured, function.signature)
            }
            Kind::Resolver { clauses, is_clause } => {
                let (name, level, arguments, value) =
                    (self.new_name("resolver"), self.fresh(), self.fresh(), self.fresh());
                let captured = self.resolver(name, clauses, Version::GENERAL, is_clause.then(|| level.clone()));
                let code =
                    Term::compound(name, captured.iter().filter(|variable| **variable != level).cloned().collect());
                let goal = Term::compound(name, [captured, vec![arguments.clone(), value.clone()]].concat());
                self.resolver_value(code, [arguments, level, value], goal)
            }
            Kind::Named(name) => self.named_value(*name, true),
            _ => Term::NIL,
        }
    }

    fn add_case(&mut self, predicate: &str, arguments: Vec<Term>, goal: Term) {
        self.add_rule(Term::compound(Atom::new(predicate), arguments), conjunction(vec![Term::Atom(Atom::CUT), goal]));
    }

    fn resolver_value(&mut self, code: Term, [arguments, level, value]: [Term; 3], goal: Term) -> Term {
        let at = self.fresh();
        self.add_case("solve_code", vec![code.clone(), arguments, level, at, value], goal);
        term("$resolver", [code])
    }

    fn function_value(&mut self, predicate: Atom, captured: Vec<Term>, signature: Signature) -> Term {
        let (code, at, value) = (Term::compound(predicate, captured.clone()), self.fresh(), self.fresh());
        let goal = |arguments: &[Term], rest: &Term| {
            let adapted = signature.adapt(arguments.to_vec(), rest.clone());
            Term::compound(predicate, [captured.clone(), adapted, vec![value.clone()]].concat())
        };
        for count in (0..=MOST_DIRECT_ARGUMENTS).filter(|count| signature.takes(*count)) {
            let arguments = self.fresh_terms(count);
            let head = [vec![code.clone()], arguments.clone(), vec![at.clone(), value.clone()]].concat();
            self.add_case("call_code", head, goal(&arguments, &Term::NIL));
        }
        let most = signature.required + signature.optional;
        for count in signature.required..=most {
            let arguments = self.fresh_terms(count);
            let rest = if signature.has_rest && count == most { self.fresh() } else { Term::NIL };
            let list = Term::list(arguments.iter().cloned(), rest.clone());
            self.add_case("apply_code", vec![code.clone(), list, at.clone(), value.clone()], goal(&arguments, &rest));
        }
        term("$function", [code])
    }

    /// A fixed definition or a built-in. With `is_hot`, a built-in also gets the calls that need no list.
    pub(super) fn named_value(&mut self, name: Atom, is_hot: bool) -> Term {
        let (wrapper, code) = match self.tree.fixed.get(&name) {
            Some(Fixed::Function(function)) => ("$function", self.function_predicate("function", name, function)),
            Some(Fixed::Resolver(_)) => ("$resolver", labelled("resolver", name)),
            None => ("$function", builtin_predicate(name)),
        };
        if !self.requested.insert(labelled("value", code)) {
            return term(wrapper, [Term::Atom(code)]);
        }
        let [list, at, value] = [(); 3].map(|()| self.fresh());
        match self.tree.fixed.get(&name) {
            Some(Fixed::Function(function)) => self.function_value(code, Vec::new(), function.signature),
            Some(Fixed::Resolver(_)) => {
                let goal = self.named_goal(name, &list, Some(value.clone()));
                self.resolver_value(Term::Atom(code), [list, at, value], goal)
            }
            None => {
                for count in (0..=MOST_DIRECT_ARGUMENTS).filter(|count| is_hot && support().takes(name, *count)) {
                    let arguments = self.fresh_terms(count);
                    let head = [vec![Term::Atom(code)], arguments.clone(), vec![at.clone(), value.clone()]].concat();
                    self.add_case("call_code", head, builtin_value_goal(name, arguments, at.clone(), value.clone()));
                }
                // The linker writes the predicate for a list whose length it cannot see.
                let goal = term("function", [Term::Atom(name), list.clone(), at.clone(), value.clone()]);
                self.add_case("apply_code", vec![Term::Atom(code), list, at, value], goal);
                term(wrapper, [Term::Atom(code)])
            }
        }
    }
}

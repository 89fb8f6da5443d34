//! Functions and resolvers as values. Each has a code, which selects its clause in the predicates that call values.

use super::calls::first_value;
use super::resolvers::Version;
use super::{Emitter, builtin_value_goal};
use crate::goals::conjunction;
use crate::tao::forms::{labelled, term, term_list};
use crate::tao::link::builtin_predicate;
use crate::tao::support::support;
use crate::tao::tree::{Expr, Fixed, Function, Kind};
use crate::{Atom, Term};

/// A call of a value with this many arguments or fewer needs no list of them.
const MOST_DIRECT_ARGUMENTS: usize = 2;

impl Emitter<'_> {
    pub(super) fn closure(&mut self, expr: &Expr) -> Term {
        match &expr.kind {
            Kind::Lambda(function) => {
                let name = self.new_name("lambda");
                let code = Term::compound(name, self.function(name, function, &[]));
                self.add_function_cases(&code, function);
                term("$function", [code])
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

    pub(super) fn add_function_cases(&mut self, code: &Term, function: &Function) {
        let (signature, at, value) = (&function.signature, self.fresh(), self.fresh());
        let goal = |this: &mut Self, arguments: &Term| {
            let takes_first = this.multiple.gives_all(function) && !this.multiple.reach_closures;
            let given = if takes_first { this.fresh() } else { value.clone() };
            let call = this.adapted_call(code, signature, arguments, at.clone(), given.clone());
            conjunction([call].into_iter().chain(takes_first.then(|| first_value(given, value.clone()))).collect())
        };
        for count in (0..=MOST_DIRECT_ARGUMENTS).filter(|count| signature.takes(*count)) {
            let arguments = self.fresh_terms(count);
            let body = goal(self, &term_list(arguments.clone()));
            self.add_case("call_code", [vec![code.clone()], arguments, vec![at.clone(), value.clone()]].concat(), body);
        }
        for count in signature.required..=signature.positional() {
            let rest = if signature.takes_more() && count == signature.positional() { self.fresh() } else { Term::NIL };
            let list = Term::list(self.fresh_terms(count).into_iter(), rest);
            let body = goal(self, &list);
            self.add_case("apply_code", vec![code.clone(), list, at.clone(), value.clone()], body);
        }
    }

    /// A fixed definition or a built-in. With `is_hot`, a built-in also gets the calls that need no list.
    pub(super) fn named_value(&mut self, name: Atom, is_hot: bool) -> Term {
        let (wrapper, code) = match self.tree.fixed.get(&name) {
            Some(Fixed::Function(function)) => ("$function", self.function_predicate("function", name, function)),
            Some(Fixed::Resolver(_)) => ("$resolver", labelled("resolver", name)),
            None => ("$function", builtin_predicate(name)),
        };
        let outer = self.outer_terms(name);
        if self.requested.insert(labelled("value", code)) {
            let [list, at, value] = [(); 3].map(|()| self.fresh());
            match self.tree.fixed.get(&name) {
                Some(Fixed::Function(function)) => {
                    let general = Term::compound(code, self.fresh_terms(outer.len()));
                    self.add_function_cases(&general, function);
                }
                Some(Fixed::Resolver(_)) => {
                    let goal = self.named_goal(name, &list, Some(value.clone()));
                    self.resolver_value(Term::Atom(code), [list, at, value], goal);
                }
                None => self.add_builtin_cases(name, [list, at, value], is_hot),
            }
        }
        term(wrapper, [Term::compound(code, outer)])
    }

    fn add_builtin_cases(&mut self, name: Atom, [list, at, value]: [Term; 3], is_hot: bool) {
        let code = Term::Atom(builtin_predicate(name));
        let called = support().with_all_values(name).filter(|_| self.multiple.reach_closures).unwrap_or(name);
        for count in (0..=MOST_DIRECT_ARGUMENTS).filter(|count| is_hot && support().takes(name, *count)) {
            let arguments = self.fresh_terms(count);
            let head = [vec![code.clone()], arguments.clone(), vec![at.clone(), value.clone()]].concat();
            self.add_case("call_code", head, builtin_value_goal(called, arguments, at.clone(), value.clone()));
        }
        // The linker writes the predicate for a list whose length it cannot see.
        let goal = term("function", [Term::Atom(called), list.clone(), at.clone(), value.clone()]);
        self.add_case("apply_code", vec![code, list, at, value], goal);
    }
}

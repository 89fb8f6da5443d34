//! How the clause of a predicate is chosen.

use super::analysis::Uses;
use super::tree::{Definition, Goal, Rule};
use crate::core::Library;
use crate::{Atom, Term, Var};
use rustc_hash::FxHashSet;

const TYPE_TESTS: &[&str] = &[
    "var", "nonvar", "atom", "number", "integer", "float", "atomic", "compound", "==", "\\==", "@<", "@>", "@=<", "@>=",
];

pub fn is_type_test(name: Atom) -> bool {
    TYPE_TESTS.contains(&name.name())
}

/// What is taken from an argument before a clause is chosen, so that the choice needs no choice point.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Selector {
    Nothing,
    /// The principal functor of this tick's value.
    Shape,
    /// This tick's value and the rest.
    Value,
}

/// The tests that a body starts with.
pub fn guard(rule: &Rule) -> &[Goal] {
    let is_test = |goal: &&Goal| match goal {
        Goal::Prolog { name, .. } => is_type_test(*name),
        Goal::Not(goal) => matches!(**goal, Goal::Equal(..)),
        _ => matches!(goal, Goal::Equal(..) | Goal::Arithmetic(..)),
    };
    let goals = rule.body.conjuncts();
    &goals[..goals.iter().take_while(is_test).count()]
}

#[derive(Clone, Copy)]
pub struct Parameter {
    pub selector: Selector,
    /// Whether a function is chosen by its value, as no head takes arithmetic apart here.
    pub evaluates: bool,
}

pub fn parameters(definition: &Definition, library: &Library, passes_functions: bool) -> Vec<Parameter> {
    let mut parameters = vec![Parameter { selector: Selector::Nothing, evaluates: passes_functions }; definition.arity];
    for rule in &definition.rules {
        let tested: FxHashSet<Var> = guard(rule).iter().flat_map(|test| Uses::of(test).0.into_keys()).collect();
        for (parameter, arg) in parameters.iter_mut().zip(&rule.args) {
            parameter.selector = parameter.selector.max(match arg {
                _ if definition.rules.len() == 1 => Selector::Nothing,
                Term::Var(var) if tested.contains(var) => Selector::Value,
                Term::Var(_) => Selector::Nothing,
                _ => Selector::Shape,
            });
            if let Term::Compound(pattern) = arg {
                let is_function = library.is_evaluable(pattern.name, pattern.args.len()) || pattern.name.name() == "if";
                parameter.evaluates &= !is_function || pattern.name == Atom::DOT;
            }
        }
    }
    parameters
}

pub fn is_atomic(pattern: &Term) -> bool {
    !matches!(pattern, Term::Var(_) | Term::Compound(_))
}

//! Finding the predicates that take resources.

use super::collector::Collector;
use crate::core::Language;
use crate::core::formula::Formula;
use crate::located::Located;
use crate::{Atom, Construct};

impl Collector<'_> {
    /// Declares the head of every formula in the body of a TLLP clause. A formula that is only data there counts too,
    /// since it may be called later.
    pub(super) fn declare_resource_heads(&mut self) {
        for index in 0..self.bodies.len() {
            let body = self.bodies[index];
            let clause = &self.program.define(body.key, body.span).clauses[body.clause];
            if clause.language == Language::Tllp {
                let (module, var_count) = (clause.module, clause.var_count);
                let body = Located::new(clause.body.clone(), body.span);
                self.declare_heads_in(body, module, var_count);
            }
        }
    }

    fn declare_heads_in(&mut self, body: Located, module: Atom, mut var_count: u32) {
        let mut pending = vec![(module, body)];
        while let Some((module, term)) = pending.pop() {
            let (module, term) = term.unqualified(module);
            if !term.construct().is_some_and(Construct::adds_resources) {
                pending.extend(term.args().rev().map(|arg| (module, arg)));
                continue;
            }
            pending.push((module, term.arg(1)));
            let formula = Formula::parse(term.arg(0), module, &mut var_count);
            for rule in formula.resources.into_iter().flat_map(|(_, rules)| rules) {
                if let Some((name, arity)) = rule.head.functor() {
                    let key = self.program.resource_key(rule.module, name, arity as u32);
                    // The formula's parser has set aside every head that could not be defined.
                    if let Ok(predicate) = self.define(key, rule.head.span, Language::Tllp) {
                        predicate.takes_resources = true;
                    }
                }
                pending.extend(rule.body);
            }
        }
    }
}

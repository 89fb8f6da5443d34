//! Code for predicates: the choice of a clause, head unification, and the entry that Prolog calls.

use super::writer::{Origin, Writer};
use super::{Emitter, Procedure, goal, or_else, term};
use crate::core::PredKey;
use crate::tokio::analysis::{Queues, Uses};
use crate::tokio::selection::{Parameter, Selector, guard, is_atomic, parameters};
use crate::tokio::tree::{DefinitionId, Goal, Rule, Sight};
use crate::{Span, Term, Var};
use rustc_hash::FxHashSet;

fn selected<'t>(args: &'t [Term], parameters: &'t [Parameter]) -> impl Iterator<Item = (&'t Term, &'t Parameter)> {
    args.iter().zip(parameters).filter(|(_, parameter)| parameter.selector != Selector::Nothing)
}

impl Emitter<'_> {
    pub(super) fn definition(&mut self, id: DefinitionId) {
        let (definition, procedure) = (&self.design.definitions[id], self.procedure_of(id));
        let span = definition.rules.first().map_or(Span::default(), |rule| rule.span);
        let whole = Origin { label: &definition.label, var_count: 0, uses: Uses::default(), span };
        if let Some(key) = definition.entry {
            Writer::new(self, &whole).entry(key, procedure);
        }
        let parameters = parameters(definition, self.source.library, self.design.passes_functions);
        let mut clauses = procedure;
        if parameters.iter().any(|parameter| parameter.selector != Selector::Nothing) {
            clauses.name = self.new_name(&definition.label);
            Writer::new(self, &whole).selection(procedure, &parameters, clauses);
        }
        for rule in &definition.rules {
            let mut uses = Uses::of(&rule.body);
            rule.args.iter().flat_map(Term::variables).for_each(|var| uses.note(var, true));
            let origin = Origin { label: &definition.label, var_count: rule.var_count, uses, span: rule.span };
            Writer::new(self, &origin).rule(rule, &parameters, clauses, definition.rules.len() > 1);
        }
    }
}

impl Writer<'_, '_> {
    fn entry(mut self, key: PredKey, procedure: Procedure) {
        let (source, terms) = (self.emitter.source, self.fresh_terms(procedure.arity));
        let list = |items: &[Term]| Term::list(items.iter().cloned(), Term::NIL);
        let (values, results) = if source.query == Some(key) {
            let rows = self.fresh();
            (vec![rows.clone()], term("history", [list(&terms), Term::Int(0), rows]))
        } else if terms.is_empty() {
            (Vec::new(), Term::NIL)
        } else {
            let (values, results) = (self.fresh_terms(terms.len()), self.fresh());
            self.push("import", [list(&values), list(&terms), results.clone()]);
            (values, results)
        };
        let (flow, outer_tick) = (self.new_flow(procedure.queues), self.fresh());
        if source.observed {
            self.push("set_clock", [outer_tick.clone(), Term::Int(0)]);
        }
        let noted = self.fresh();
        self.push("top_interval", [self.interval.clone(), noted.clone()]);
        self.call(procedure, terms, &flow);
        self.push("ticks", [self.interval.clone()].into_iter().chain(flow.tails(Queues::ALL)).chain([results]));
        self.push("note_tick", [noted]);
        if source.observed {
            let last_tick = self.fresh();
            self.push("set_clock", [last_tick, outer_tick]);
        }
        self.emitter.add(key.module, key.name, values, self.goals, self.origin.span);
    }

    fn selection(mut self, procedure: Procedure, parameters: &[Parameter], clauses: Procedure) {
        let (args, flow) = (self.fresh_terms(procedure.arity), self.new_flow(procedure.queues));
        let (mut keys, mut rests) = (Vec::new(), Vec::new());
        for (arg, parameter) in selected(&args, parameters) {
            let mut key = self.fresh();
            if parameter.selector == Selector::Shape {
                match parameter.evaluates {
                    true => self.push("value_shape", [arg.clone(), self.interval.clone(), key.clone()]),
                    false => self.push("shape", [arg.clone(), key.clone()]),
                }
            } else {
                let rest = self.fresh();
                self.split(arg.clone(), key.clone(), rest.clone());
                rests.push(rest);
                if parameter.evaluates {
                    key = self.evaluate(arg.clone(), key, Sight::Values);
                }
            }
            keys.push(key);
        }
        self.call(clauses, [keys, args.clone(), rests].concat(), &flow);
        self.finish(procedure, args, &flow);
    }

    fn rule(mut self, rule: &Rule, parameters: &[Parameter], procedure: Procedure, has_rivals: bool) {
        self.find_momentary(&rule.body, &rule.args.iter().flat_map(Term::variables).collect::<Vec<_>>());
        let (mut keys, mut rests) = (Vec::new(), Vec::new());
        for (pattern, parameter) in selected(&rule.args, parameters) {
            let key = match pattern {
                Term::Var(_) => self.fresh(),
                Term::Compound(compound) => Term::compound(compound.name, self.fresh_terms(compound.args.len())),
                _ => pattern.clone(),
            };
            if parameter.selector == Selector::Value {
                let rest = self.fresh();
                match pattern {
                    Term::Var(var) if parameter.evaluates => _ = self.known.selected.insert(*var, key.clone()),
                    Term::Var(var) => _ = self.known.splits.insert(*var, vec![(key.clone(), rest.clone())]),
                    _ => {}
                }
                rests.push(rest);
            }
            keys.push(key);
        }
        let (args, pending) = self.name_parts(&rule.args, &mut FxHashSet::default());
        let mut seen = args.iter().flat_map(Term::variables).collect();
        for (part, pattern) in pending {
            let evaluates = args.iter().zip(parameters).any(|(arg, parameter)| *arg == part && parameter.evaluates);
            match evaluates && is_atomic(pattern) {
                true => self.push("match_value", [part, self.interval.clone(), pattern.clone()]),
                false => self.match_pattern(part, pattern, &mut seen),
            }
        }

        let (flow, goals) = (self.new_flow(procedure.queues), rule.body.conjuncts());
        let (tests, others) = goals.split_at(if has_rivals { guard(rule).len() } else { 0 });
        for test in tests {
            self.checks_operands = !matches!(test, Goal::Arithmetic(name, ..) if name.name() != "is");
            self.action(test);
        }
        self.checks_operands = true;
        self.known.selected.clear();
        self.conjunction(others, &flow);
        self.finish(procedure, [keys, args, rests].concat(), &flow);
    }

    /// A variable for each pattern, and the patterns that are more than a new variable and so remain to be matched.
    fn name_parts<'p>(
        &mut self,
        patterns: &'p [Term],
        seen: &mut FxHashSet<Var>,
    ) -> (Vec<Term>, Vec<(Term, &'p Term)>) {
        let mut pending = Vec::new();
        let name = |pattern: &'p Term| match pattern {
            Term::Var(var) if seen.insert(*var) => pattern.clone(),
            _ => {
                let part = self.fresh();
                pending.push((part.clone(), pattern));
                part
            }
        };
        (patterns.iter().map(name).collect(), pending)
    }

    /// Equates a temporal term with a pattern at every tick.
    fn match_pattern(&mut self, whole: Term, pattern: &Term, seen: &mut FxHashSet<Var>) {
        match pattern {
            Term::Var(_) => self.push("unify", [whole, pattern.clone()]),
            Term::Compound(compound) if !pattern.is_ground() => {
                let (parts, pending) = self.name_parts(&compound.args, seen);
                let args = [whole, Term::compound(compound.name, parts)];
                self.goals.push(or_else(goal("=", args.clone()), goal("unify", args)));
                pending.into_iter().for_each(|(part, pattern)| self.match_pattern(part, pattern, seen));
            }
            _ => self.push("hold", [whole, pattern.clone()]),
        }
    }
}

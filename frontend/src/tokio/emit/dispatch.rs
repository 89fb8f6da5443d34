//! The switches that lead from a closure, or from a goal in a variable, to compiled code.

use super::writer::{Flow, Origin, Writer};
use super::{Emitter, Procedure, goal, if_then_else};
use crate::tokio::analysis::{Queues, Uses};
use crate::tokio::syntax;
use crate::{Atom, Span, Term, Var, atom};
use rustc_hash::FxHashSet;

/// A longer switch goes on in another predicate, as one with very many clauses would be kept as data.
const MOST_CASES: usize = 500;

fn switch(name: &str, part: usize) -> Procedure {
    let name = if part == 0 { Atom::new(name) } else { Atom::new(&format!("{name}#{part}")) };
    Procedure { name, arity: 1, queues: Queues::ALL }
}

impl Writer<'_, '_> {
    pub fn run_queue(&mut self, queue: Term, flow: &Flow) {
        let done = self.apart(|writer| writer.pass_other_queues(Queues::NONE, flow));
        let more = self.apart(|writer| writer.call(switch("run_closure", 0), vec![queue.clone()], flow));
        self.goals.push(if_then_else(goal("nonvar", [queue]), more, done));
    }
}

impl Emitter<'_> {
    /// Writes a clause of a switch. `write` gives the pattern.
    fn case(&mut self, switch: Procedure, write: impl FnOnce(&mut Writer, &Flow) -> Term) {
        let origin = Origin { label: "", var_count: 0, uses: Uses::default(), span: Span::default() };
        let mut writer = Writer::new(self, &origin);
        let flow = writer.new_flow(Queues::ALL);
        let pattern = write(&mut writer, &flow);
        writer.finish(switch, vec![pattern], &flow);
    }

    /// Writes a case for each item, and gives the part of the switch in which the last one is.
    fn cases<T>(&mut self, name: &str, items: &[T], write: impl Fn(&mut Writer, &T, &Flow) -> Term) -> Procedure {
        let mut last = switch(name, 0);
        for (part, items) in items.chunks(MOST_CASES).enumerate() {
            let current = switch(name, part);
            if part > 0 {
                self.case(last, |writer, flow| {
                    let other = writer.fresh();
                    writer.call(current, vec![other.clone()], flow);
                    other
                });
            }
            for item in items {
                self.case(current, |writer, flow| {
                    writer.push("!", []);
                    write(writer, item, flow)
                });
            }
            last = current;
        }
        last
    }

    /// Writes `run/8`.
    pub(super) fn queue_runner(&mut self) {
        self.case(switch("run", 0), |writer, flow| {
            let queue = writer.fresh();
            writer.run_queue(queue.clone(), flow);
            queue
        });
        if self.closures.is_empty() {
            self.case(switch("run_closure", 0), |writer, _| {
                writer.push("fail", []);
                writer.fresh()
            });
        }
        let (mut closures, mut seen) = (std::mem::take(&mut self.closures), FxHashSet::default());
        closures.retain(|(functor, _)| seen.insert(*functor));
        self.cases("run_closure", &closures, |writer, &(functor, procedure), flow| {
            let (args, link) = (writer.fresh_terms(procedure.arity), writer.fresh());
            let (own, rest) = writer.divide(procedure.queues, flow.clone());
            writer.call(procedure, args.clone(), &own);
            writer.run_queue(link.clone(), &rest);
            Term::compound(functor, args.into_iter().chain([link]).collect())
        });
    }

    /// Writes `is_test_code/1`, for the names of the goal arguments that only test values, and `is_reserved/2`.
    pub(super) fn goal_classes(&mut self) {
        let (module, name, span) = (self.source.module, atom!("is_test_code"), Span::default());
        for code in &self.design.test_codes {
            self.add(module, name, vec![Term::Atom(*code)], vec![goal("!", [])], span);
        }
        self.add(module, name, vec![Term::Var(Var(0))], vec![goal("fail", [])], span);
        for (name, arity) in syntax::reserved() {
            self.add(module, atom!("is_reserved"), vec![Term::Atom(name), Term::Int(arity as i64)], Vec::new(), span);
        }
    }

    /// Writes `select_goal/8`.
    pub(super) fn goal_selector(&mut self) {
        let definitions = self.design.definitions.iter().enumerate();
        let compiled = definitions
            .filter_map(|(id, definition)| Some((definition.called_as?, definition.arity, self.procedure_of(id))));
        let goals: Vec<_> = compiled.collect();
        let last = self.cases("select_goal", &goals, |writer, &(name, arity, procedure), flow| {
            let args = writer.fresh_terms(arity);
            let pattern = Term::compound(name, args.clone());
            writer.call(procedure, args, flow);
            pattern
        });
        self.case(last, |writer, flow| {
            let other = writer.fresh();
            writer.pass_other_queues(Queues::NONE, flow);
            writer.push("prolog_goal", [other.clone()]);
            other
        });
    }
}

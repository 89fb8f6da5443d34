//! The assumptions that change how clauses are translated, and so are read from the text before the survey.

use crate::ir::Assumptions;
use tllp_frontend::core::Program;
use tllp_frontend::{Atom, Term, atom};

pub fn foresee(program: &Program, assumptions: &mut Assumptions) {
    assumptions.strings_are_names = program.has_tao;
    let timers = [(atom!("call_with_time_limit"), 2), (atom!("alarm"), 3), (atom!("alarm"), 4), (atom!("alarm_at"), 4)];
    let (set_flag, occurs_check) = (atom!("set_prolog_flag"), atom!("occurs_check"));
    for clause in program.predicates.iter().flat_map(|predicate| &predicate.clauses) {
        // What a build repeats at start-up may be kept as facts.
        let text = if clause.head.callable().is_some_and(|(name, _)| name.is_internal()) && !clause.has_body() {
            &clause.head
        } else {
            &clause.body
        };
        for (name, args) in text.subterms().filter_map(Term::callable) {
            // As a closure, it lacks its goal.
            let is_timer = |(timer, arity): &(Atom, u32)| {
                let fits = args.len() as u32 == *arity || *arity == 2 && args.len() == 1;
                *timer == name && fits && program.resolve_own(clause.module, name, *arity).is_none()
            };
            assumptions.alarms |= timers.iter().any(is_timer);
            if let [Term::Atom(flag), value] = args {
                assumptions.occurs_check |=
                    name == set_flag && *flag == occurs_check && *value != Term::Atom(Atom::FALSE);
            }
        }
    }
}

//! Seeing the goals that are data.

use super::hooks;
use crate::roots;
use tllp_frontend::core::{Language, PredKey, Predicate, Program, SourceClause};
use tllp_frontend::{Atom, Construct, Span, Term, Var};
use tllp_runtime::{Machine, Word};

/// More `call/N` and modules around a goal than this are taken for a cycle.
const MOST_WRAPPERS: usize = 100;

/// The predicate that takes the place of `'$call'/2`, through which goals that are data get called.
pub fn goal_caller() -> Predicate {
    let (key, span, [goal, module]) = (hooks::goal_caller(), Span::default(), [0, 1].map(|n| Term::Var(Var(n))));
    let head = Term::compound(key.name, vec![goal.clone(), module.clone()]);
    let body = Term::compound(Atom::CALL, vec![Term::compound(Atom::COLON, vec![module, goal])]);
    let clause = SourceClause {
        head,
        body,
        var_count: 2,
        module: Atom::USER,
        language: Language::Prolog,
        span,
        body_span: span,
    };
    Predicate { clauses: vec![clause], ..Predicate::new(key, span) }
}

/// The system's predicate that it stands in for.
pub fn system_caller() -> PredKey {
    PredKey::system("$call", 2)
}

fn interpreter() -> PredKey {
    PredKey::system("$solve", 3)
}

/// Adds that predicate, and has `compile` reach every other, since what is compiled later, on demand, has no hooks.
pub fn with_every_root<T>(program: &mut Program, compile: impl FnOnce(&Program) -> T) -> T {
    *program.define(hooks::goal_caller(), Span::default()) = goal_caller();
    let roots = program.predicates.iter().map(|predicate| predicate.key).chain([interpreter()]).collect();
    roots::with_roots(program, roots, compile)
}

/// The goal that `call/N` comes to, unless it is a control construct, one of the system's own steps, or an error.
pub fn shown_goal(m: &mut Machine, mut goal: Word) -> Option<Word> {
    let (mut module, mut extra) = (Atom::USER, Vec::new());
    for _ in 0..MOST_WRAPPERS {
        let (name, args) = goal.as_callable()?;
        match (name, args.len()) {
            (Atom::COLON, 2) => (module, goal) = (args.get(0).as_atom()?, args.get(1)),
            (Atom::CALL, 1..) => {
                extra.splice(..0, args.iter().skip(1));
                goal = args.get(0);
            }
            _ => {
                let arity = args.len() + extra.len();
                let construct = m.construct(module, name, arity);
                let is_control = construct.is_some_and(|found| found == Construct::True || found.passes_cut());
                if is_control || name.is_internal() || module.is_internal() {
                    return None;
                }
                if !extra.is_empty() {
                    goal = m.compound(name, &args.iter().chain(extra).collect::<Vec<_>>());
                }
                let is_plain = matches!(module, Atom::USER | Atom::SYSTEM);
                return Some(if is_plain { goal } else { m.compound(Atom::COLON, &[module.into(), goal]) });
            }
        }
    }
    None
}

//! The queries that the top level carries out itself, unless the program has a predicate of that name.

use super::help;
use tllp_frontend::{Atom, Term};
use tllp_runtime::Machine;

pub enum Command<'a> {
    Help(Option<&'a Term>),
    Make,
    Load(&'a Term),
    Explain(&'a Term),
    /// With the indicators of the predicates to follow, or none for all.
    Trace(Vec<String>),
    NoTrace,
}

/// `user` and libraries are left to `consult/1`.
fn names_files(names: &Term) -> bool {
    let is_special = |(name, args): (Atom, &[Term])| matches!((name.name(), args.len()), ("user", 0) | ("library", 1));
    names.is_ground() && !names.subterms().filter_map(Term::callable).any(is_special)
}

fn indicators(term: &Term) -> Option<Vec<String>> {
    let text = |item| {
        help::subject(item)
            .map(|(name, arity)| arity.map_or(name.name().into(), |arity| format!("{}/{arity}", name.name())))
    };
    term.list_items(usize::MAX).unwrap_or_else(|| vec![term]).into_iter().map(text).collect()
}

impl<'a> Command<'a> {
    pub fn of(m: &Machine, goal: &'a Term) -> Option<Command<'a>> {
        let (name, args) =
            goal.callable().filter(|(name, args)| m.resolve_own(Atom::USER, *name, args.len()).is_none())?;
        Some(match (name.name(), args) {
            ("help", [] | [_]) => Command::Help(args.first()),
            ("make", []) => Command::Make,
            ("consult", [names]) if names_files(names) => Command::Load(names),
            (".", [_, _]) if names_files(goal) => Command::Load(goal),
            ("explain", [goal]) => Command::Explain(goal),
            ("trace", []) => Command::Trace(Vec::new()),
            ("trace", [named]) => Command::Trace(indicators(named)?),
            ("notrace" | "nodebug", []) => Command::NoTrace,
            _ => return None,
        })
    }
}

/// Whether the goal calls `run_tests/0,1`, and the machine has none.
pub fn needs_tests(m: &Machine, goal: &Term) -> bool {
    let is_missing = |(name, args): (Atom, &[Term])| {
        tllp_frontend::test_units::runs_tests(name, args.len()) && m.resolve_own(Atom::USER, name, args.len()).is_none()
    };
    goal.subterms().filter_map(Term::callable).any(is_missing)
}

pub fn last_goal(mut goal: &Term) -> &Term {
    while let Some((Atom::COMMA, [_, rest])) = goal.callable() {
        goal = rest;
    }
    goal
}

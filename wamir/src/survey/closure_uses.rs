//! Whether a predicate does nothing with a closure but call it.
//!
//! A copy of the predicate builds its closure anew wherever it is used. That can be noticed only by changing the closure in place.

use super::exposure::MOST_ADDED_ARGUMENTS;
use crate::Source;
use rustc_hash::FxHashSet;
use std::ops::RangeInclusive;
use tllp_frontend::core::{MetaArg, PredKey, SourceClause};
use tllp_frontend::{Atom, Construct, Term};

/// Past this many nested goals and callees, the closure is taken to be looked at.
const DEEPEST: usize = 200;

pub fn only_calls(source: Source, clauses: &[SourceClause], position: usize) -> bool {
    Uses { source, assumed: FxHashSet::default(), depth: 0 }.in_clauses(clauses, position)
}

struct Uses<'a> {
    source: Source<'a>,
    /// The arguments that are being checked, or have been.
    assumed: FxHashSet<(PredKey, usize)>,
    depth: usize,
}

fn holds(term: &Term, closure: &Term) -> bool {
    term.variables().any(|var| Term::Var(var) == *closure)
}

impl Uses<'_> {
    fn in_clauses(&mut self, clauses: &[SourceClause], position: usize) -> bool {
        clauses.iter().all(|clause| {
            let (args, closure) = (clause.head_args(), &clause.head_args()[position]);
            clause.module == Atom::SYSTEM
                || matches!(closure, Term::Var(_))
                    && args.iter().filter(|arg| holds(arg, closure)).count() == 1
                    && self.in_goal(clause, clause.module, &clause.body, 0..=0, closure)
        })
    }

    /// The goal is called with some number of `added` arguments.
    fn in_goal(
        &mut self,
        clause: &SourceClause,
        module: Atom,
        goal: &Term,
        added: RangeInclusive<u32>,
        closure: &Term,
    ) -> bool {
        let Some((name, args)) = goal.callable().filter(|_| holds(goal, closure)) else { return true };
        if self.depth == DEEPEST {
            return false;
        }
        self.depth += 1;
        let mut holders = args.iter().enumerate().filter(|(_, arg)| holds(arg, closure));
        let is_called = match (name, args, Construct::in_language(name, args.len(), clause.has_connectives())) {
            (Atom::COLON, [Term::Atom(module), inner], _) => self.in_goal(clause, *module, inner, added, closure),
            (_, _, Some(found)) if found.passes_cut() || found == Construct::Not => holders.all(|(at, arg)| {
                found.goals(args.len()).contains(&at) && self.in_goal(clause, module, arg, 0..=0, closure)
            }),
            _ => holders.all(|(at, arg)| {
                self.callees_only_call(module, (name, args.len() as u32), added.clone(), at)
                    && self.in_goal(clause, module, arg, 0..=MOST_ADDED_ARGUMENTS, closure)
            }),
        };
        self.depth -= 1;
        is_called
    }

    fn callees_only_call(
        &mut self,
        module: Atom,
        (name, arity): (Atom, u32),
        added: RangeInclusive<u32>,
        position: usize,
    ) -> bool {
        let Source { program, library, .. } = self.source;
        let keys: Vec<PredKey> =
            added.filter_map(|more| program.resolve(library, module, name, arity + more)).collect();
        let only_calls = |key: &PredKey| match program.predicate(library, *key) {
            _ if key.module == Atom::SYSTEM => {
                let kind = library.meta(*key).map(|kinds| kinds[position]);
                name == Atom::CALL && position == 0 || kind.is_some_and(|kind| kind != MetaArg::Plain)
            }
            Some(callee) if !callee.dynamic && !callee.takes_resources => {
                !self.assumed.insert((*key, position)) || self.in_clauses(&callee.clauses, position)
            }
            _ => false,
        };
        !keys.is_empty() && keys.iter().all(only_calls)
    }
}

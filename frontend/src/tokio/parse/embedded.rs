//! `tokio(Goal)` in the clauses of other languages.

use super::{Parser, is_written_in_tokio};
use crate::core::{MetaArg, PredKey};
use crate::located::Located;
use crate::tokio::tree::Value;
use crate::{Atom, Term, atom};

fn mentions_tokio(body: &Term) -> bool {
    body.subterms().any(|term| term.callable().is_some_and(|(name, _)| name == atom!("tokio")))
}

impl Parser<'_> {
    pub(super) fn embedded_goals(&mut self) -> Vec<(PredKey, usize, Term)> {
        let mut rewritten = Vec::new();
        for predicate in self.source.program.predicates.iter().filter(|predicate| !is_written_in_tokio(predicate)) {
            for (index, clause) in
                predicate.clauses.iter().enumerate().filter(|(_, clause)| mentions_tokio(&clause.body))
            {
                self.start_clause(predicate.key, clause);
                let body = clause.located_body();
                rewritten.push((predicate.key, index, self.rewrite(body).term));
            }
        }
        rewritten
    }

    fn rewrite(&mut self, goal: Located) -> Located {
        let Some((name, arity)) = goal.functor() else { return goal };
        let (program, library, span) = (self.source.program, self.source.library, goal.span);
        let key = program.resolve(library, self.module, name, arity as u32);
        if goal.is(atom!("tokio"), 1) && self.is_tokio_call(key) && !goal.arg(0).is_variable() {
            let (key, args) = self.lift_to_fresh_interval(&goal.arg(0));
            let args = args.iter().filter_map(|arg| match arg {
                Value::Variable { var, .. } => Some(Term::Var(*var)),
                _ => None,
            });
            let call = Term::compound(key.name, args.collect());
            return Located::new(Term::compound(Atom::COLON, vec![Term::Atom(key.module), call]), span);
        }
        if goal.is(Atom::COMMA, 2) {
            return Located::conjunction(goal.conjuncts().into_iter().map(|part| self.rewrite(part)).collect(), span);
        }
        let meta = key.and_then(|key| program.meta(library, key)).unwrap_or_default();
        let is_goal = |index: usize| match (name, arity) {
            // Another module may have a `tokio/1` of its own.
            (Atom::COLON, 2) => false,
            _ if let Some(construct) = goal.construct() => construct.goals(arity).contains(&index),
            (Atom::CALL, 1) => true,
            (Atom::CARET, 2) => index == 1,
            _ => matches!(meta.get(index), Some(MetaArg::Goal(0) | MetaArg::Existential)),
        };
        let mut argument = |(index, arg): (usize, Located)| match is_goal(index) {
            // A goal that is too deep is left to the predicate `tokio/1`.
            true => self.nested(span, |parser| Ok(parser.rewrite(arg.clone()))).unwrap_or(arg),
            false => arg,
        };
        Located::compound(name, goal.args().enumerate().map(&mut argument).collect::<Vec<_>>(), span)
    }
}

//! Guesses which arguments of the definitions are results, so that `memo(N, F)` in a clause of `fib(N, F)` shows its key.
//!
//! The calls vote. A wrong guess costs only time.

use super::walk::Seen;
use crate::survey::Survey;
use crate::survey::goal::{Clause, DefId, Goal, Target};
use crate::survey::primitive::Primitive;
use tllp_frontend::Term;

/// A result is recognised through this many callers that only pass it on.
const ROUNDS: usize = 8;

/// An argument of a definition.
type Parameter = (DefId, usize);

pub struct Modes {
    /// For each argument of each definition, the calls that pass a new variable less those that pass something else.
    votes: Vec<Vec<i32>>,
    calls: Vec<usize>,
}

struct Counter<'c> {
    modes: &'c mut Modes,
    /// The caller's argument, and the callee's that it is passed as.
    passed_on: &'c mut Vec<(Parameter, Parameter)>,
    caller: DefId,
    head: &'c [Term],
}

impl Counter<'_> {
    /// `seen` has the variables of the body alone.
    fn goal(&mut self, goal: &Goal, seen: &mut Seen) {
        match goal {
            Goal::Call(target, args, _) => {
                self.call(*target, args, seen);
                seen.note(args);
            }
            Goal::If(parts) => {
                let mut otherwise = seen.clone();
                parts[..2].iter().for_each(|part| self.goal(part, seen));
                self.goal(&parts[2], &mut otherwise);
                seen.join(otherwise);
            }
            Goal::Or(branches) => {
                let before = seen.clone();
                for branch in branches {
                    let mut own = before.clone();
                    self.goal(branch, &mut own);
                    seen.join(own);
                }
            }
            _ => {
                if let Goal::Assume(additions, _) = goal {
                    seen.note_additions(additions);
                }
                goal.parts().iter().for_each(|part| self.goal(part, seen));
            }
        }
    }

    fn call(&mut self, target: Target, args: &[Term], seen: &Seen) {
        // Nothing if it may be bound, and else the argument of the head that it comes from, if any.
        let origin = |term: &Term| match term {
            Term::Var(var) if seen.is_new(*var) => {
                Some(self.head.iter().position(|arg| arg.variables().any(|own| own == *var)))
            }
            _ => None,
        };
        match target {
            Target::Primitive(Primitive::Is) if let Some(Some(position)) = origin(&args[0]) => {
                self.modes.vote((self.caller, position), 1);
            }
            Target::Static(callee) => {
                self.modes.calls[callee.0] += 1;
                for (position, arg) in args.iter().enumerate() {
                    match origin(arg) {
                        Some(Some(own)) => self.passed_on.push(((self.caller, own), (callee, position))),
                        origin => self.modes.vote((callee, position), if origin.is_some() { 1 } else { -1 }),
                    }
                }
            }
            _ => {}
        }
    }
}

impl Modes {
    pub fn of(survey: &Survey) -> Modes {
        let votes = survey.definitions.iter().map(|definition| vec![0; definition.arity]).collect();
        let (mut modes, mut passed_on) = (Modes { votes, calls: vec![0; survey.definitions.len()] }, Vec::new());
        for (definition, caller) in survey.definitions.iter().zip((0..).map(DefId)) {
            for clause in &definition.clauses {
                let mut counter = Counter { modes: &mut modes, passed_on: &mut passed_on, caller, head: &clause.args };
                let mut seen = Seen::default();
                clause.goals.iter().for_each(|goal| counter.goal(goal, &mut seen));
            }
        }
        let direct = modes.votes.clone();
        for _ in 0..ROUNDS {
            let leanings: Vec<i32> = passed_on.iter().map(|(from, _)| modes.votes_for(*from).signum()).collect();
            modes.votes.clone_from(&direct);
            passed_on.iter().zip(leanings).for_each(|((_, to), leaning)| modes.vote(*to, leaning));
        }
        modes
    }

    fn vote(&mut self, (id, position): Parameter, votes: i32) {
        if let Some(count) = self.votes[id.0].get_mut(position) {
            *count += votes;
        }
    }

    fn votes_for(&self, (id, position): Parameter) -> i32 {
        self.votes[id.0].get(position).copied().unwrap_or(0)
    }

    /// The variables that probably have a value when the clause starts.
    pub fn given(&self, id: DefId, clause: &Clause) -> Seen {
        let mut seen = Seen::default();
        seen.note(clause.args.iter().zip(0..).filter(|(_, at)| self.votes_for((id, *at)) <= 0).map(|(arg, _)| arg));
        seen
    }

    pub fn has_several_calls(&self, id: DefId) -> bool {
        self.calls[id.0] > 1
    }
}

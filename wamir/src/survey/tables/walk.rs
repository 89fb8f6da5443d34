//! Visits a clause's calls in the order they are written, knowing what surrounds each.

use crate::survey::goal::{Addition, Clause, DefId, Goal, Target};
use rustc_hash::FxHashSet;
use tllp_frontend::{Term, Var};

/// The variables that have occurred so far. The others are unbound.
#[derive(Clone, Default)]
pub struct Seen(FxHashSet<Var>);

impl Seen {
    pub fn note<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>) {
        self.0.extend(terms.into_iter().flat_map(Term::variables));
    }

    pub fn note_additions(&mut self, additions: &[Addition]) {
        for entry in additions.iter().flat_map(|addition| &addition.entries) {
            self.note(entry.args.iter().chain(entry.closure.iter().flat_map(|(_, shared)| shared)));
        }
    }

    /// Takes in what another branch has seen.
    pub fn join(&mut self, other: Seen) {
        self.0.extend(other.0);
    }

    pub fn has_new_variable(&self, term: &Term) -> bool {
        term.variables().any(|var| self.is_new(var))
    }

    pub fn is_new(&self, var: Var) -> bool {
        !self.0.contains(&var)
    }

    /// Whether the argument at this position matches anything.
    pub fn is_open(&self, args: &[Term], position: usize) -> bool {
        let Term::Var(var) = args[position] else { return false };
        self.is_new(var) && args.iter().flat_map(Term::variables).filter(|other| *other == var).count() == 1
    }

    pub fn are_open(&self, args: &[Term]) -> bool {
        (0..args.len()).all(|position| self.is_open(args, position))
    }
}

pub struct Place {
    pub definition: DefId,
    /// A cut takes the call's first answer at once.
    pub committed: bool,
    /// Nothing but cuts comes after the call.
    pub last: bool,
    pub seen: Seen,
    pub var_count: u32,
}

pub fn new_variable(var_count: &mut u32) -> Term {
    *var_count += 1;
    Term::Var(Var(*var_count - 1))
}

impl Place {
    pub fn new_variable(&mut self) -> Term {
        new_variable(&mut self.var_count)
    }
}

pub fn flattened(goals: impl IntoIterator<Item = Goal>) -> Vec<Goal> {
    let mut flat = Vec::new();
    for goal in goals {
        match goal {
            Goal::And(parts) => flat.extend(parts),
            goal => flat.push(goal),
        }
    }
    flat
}

type Replace<'r> = &'r mut dyn FnMut(Target, &[Term], &mut Place) -> Option<Goal>;

pub fn rewrite(definition: DefId, clause: &mut Clause, replace: Replace) {
    let mut place =
        Place { definition, committed: false, last: true, seen: Seen::default(), var_count: clause.var_count };
    place.seen.note(&clause.args);
    sequence(&mut clause.goals, (false, true), &mut place, replace);
    clause.var_count = place.var_count;
}

fn sequence(goals: &mut Vec<Goal>, (committed, last): (bool, bool), place: &mut Place, replace: Replace) {
    for position in 0..goals.len() {
        let later = &goals[position + 1..];
        let is_cut = |goal: &Goal| matches!(goal, Goal::Cut);
        let ending = (later.first().map_or(committed, is_cut), last && later.iter().all(is_cut));
        visit(&mut goals[position], ending, place, replace);
    }
    *goals = flattened(std::mem::take(goals));
}

fn visit(goal: &mut Goal, ending: (bool, bool), place: &mut Place, replace: Replace) {
    match goal {
        Goal::Fail | Goal::Cut | Goal::Commit => {}
        Goal::Call(target, args, line) => {
            (place.committed, place.last) = ending;
            let replacement = replace(*target, args, place).map(|goal| goal.at(*line));
            place.seen.note(&*args);
            replacement.into_iter().for_each(|replacement| *goal = replacement);
        }
        Goal::And(goals) => sequence(goals, ending, place, replace),
        Goal::Or(branches) => branches.iter_mut().for_each(|branch| visit(branch, ending, place, replace)),
        Goal::If(parts) => {
            let endings = [(true, false), ending, ending];
            parts.iter_mut().zip(endings).for_each(|(part, ending)| visit(part, ending, place, replace));
        }
        Goal::Opaque(inner) => visit(inner, ending, place, replace),
        Goal::Within(_, inner) => visit(inner, (false, false), place, replace),
        Goal::With(sides) => sides.iter_mut().for_each(|side| visit(side, (false, false), place, replace)),
        Goal::Assume(additions, inner) => {
            place.seen.note_additions(additions);
            visit(inner, (false, false), place, replace);
        }
    }
}

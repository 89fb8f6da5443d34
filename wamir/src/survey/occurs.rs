//! Rewrites a clause for a program that sets the flag `occurs_check`.
//!
//! Unifying with a term whose variables are all new and distinct cannot make a cycle, so most of a clause stays as it is,
//! its selection included. Each other unification goes to a built-in that asks the flag.

use rustc_hash::FxHashSet;
use tllp_frontend::core::{Clause, Goal, PredKey};
use tllp_frontend::{Atom, Term, Var};

/// The built-ins that unify an argument with parts of another, with its position. A cycle that they make passes through it.
const SHARING: &[(&str, u32, usize)] = &[
    ("arg", 3, 2),
    ("=..", 2, 0),
    ("compound_name_arguments", 3, 0),
    ("copy_term", 2, 1),
    ("copy_term_nat", 2, 1),
    ("term_variables", 2, 1),
    ("sort", 2, 1),
    ("sort", 4, 3),
    ("msort", 2, 1),
    ("keysort", 2, 1),
    ("b_getval", 2, 1),
    ("nb_getval", 2, 1),
    ("$findall_collect", 2, 1),
];

struct Rewriter {
    /// The variables that may have a value or an alias.
    seen: FxHashSet<Var>,
    var_count: u32,
}

pub fn with_checks(clause: Clause) -> Clause {
    let (mut rewriter, mut goals) = (Rewriter { seen: FxHashSet::default(), var_count: clause.var_count }, Vec::new());
    let args = clause.args.iter().map(|arg| rewriter.linear(arg, &mut goals)).collect();
    let mut body = clause.body;
    rewriter.goal(&mut body);
    goals.push(body);
    Clause { args, body: Goal::And(goals), var_count: rewriter.var_count, ..clause }
}

fn checked(left: Term, right: Term) -> Goal {
    Goal::system("$unify_as_flagged", vec![left, right])
}

impl Rewriter {
    /// The term with a new variable for each that has been seen. `checks` gets the goals that unify those.
    fn linear(&mut self, term: &Term, checks: &mut Vec<Goal>) -> Term {
        term.substitute(&mut |var| {
            if self.seen.insert(var) {
                return Term::Var(var);
            }
            self.var_count += 1;
            checks.push(checked(Term::Var(Var(self.var_count - 1)), Term::Var(var)));
            Term::Var(Var(self.var_count - 1))
        })
    }

    /// Whether the term's variables are distinct, and neither seen nor in the others.
    fn is_new(&self, term: &Term, others: &[&Term]) -> bool {
        let mut met: FxHashSet<Var> = others.iter().flat_map(|other| other.variables()).collect();
        term.variables().all(|var| !self.seen.contains(&var) && met.insert(var))
    }

    fn goal(&mut self, goal: &mut Goal) {
        match goal {
            Goal::Fail | Goal::Cut | Goal::Erase => {}
            Goal::Call { pred, args, .. } => {
                let check = (pred.module == Atom::SYSTEM).then(|| self.check_call(pred, args)).flatten();
                self.seen.extend(args.iter().flat_map(Term::variables));
                if let Some(check) = check {
                    *goal = Goal::And(vec![goal.clone(), check]);
                }
            }
            Goal::And(goals) | Goal::Or(goals) => goals.iter_mut().for_each(|part| self.goal(part)),
            Goal::If(goals) | Goal::SoftIf(goals) => goals.iter_mut().for_each(|part| self.goal(part)),
            Goal::With(goals) => goals.iter_mut().for_each(|part| self.goal(part)),
            Goal::Opaque(goal) | Goal::Next { goal, .. } | Goal::Bang(goal) => self.goal(goal),
            Goal::Catch { goal, catcher, recovery } => {
                self.goal(goal);
                self.seen.extend(catcher.variables());
                self.goal(recovery);
            }
            Goal::Assume { .. } | Goal::AssumeBuilt { .. } => {
                // A resource may bind its variables at any later point.
                goal.visit_terms(&mut |term| self.seen.extend(term.variables()));
                if let Goal::Assume { goal, .. } | Goal::AssumeBuilt { goal, .. } = goal {
                    self.goal(goal);
                }
            }
        }
    }

    /// Changes the callee, or gives a goal that must follow the call.
    fn check_call(&self, pred: &mut PredKey, args: &[Term]) -> Option<Goal> {
        if let (Atom::EQUAL, [left, right]) = (pred.name, args) {
            if !self.is_new(left, &[right]) && !self.is_new(right, &[left]) {
                *pred = PredKey::system("$unify_as_flagged", 2);
            }
            return None;
        }
        let &(_, _, position) =
            SHARING.iter().find(|(name, arity, _)| (*name, *arity) == (pred.name.name(), pred.arity))?;
        let others = |at: usize| Vec::from_iter(args[..at].iter().chain(&args[at + 1..]));
        // A term is built from its parts as well as taken apart.
        let outputs = if position == 0 { vec![0, args.len() - 1] } else { vec![position] };
        let is_safe = outputs.into_iter().any(|at| self.is_new(&args[at], &others(at)));
        (!is_safe).then(|| Goal::system("$refuse_cycle", vec![args[position].clone()]))
    }
}

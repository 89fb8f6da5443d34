//! Puts a profile's hooks into a clause.
//!
//! A last call gets no hook after it, so loops keep their constant space. Its caller's caller puts the stack back.

use super::super::goals::system_caller;
use super::tally::Tally;
use tllp_frontend::core::{Author, Clause, Goal, PredKey, Program};
use tllp_frontend::tokio::is_generated;
use tllp_frontend::{Atom, Term, Var, tabled, tao};

struct Rewriter<'a> {
    program: &'a Program,
    tally: &'a Tally,
    owner: PredKey,
    var_count: u32,
    /// The variables made up for the clause or rule.
    made: Vec<Var>,
}

fn hook<const N: usize>(name: &str, args: [Term; N]) -> Goal {
    Goal::system(&format!("$profile_{name}"), args.into())
}

/// Removes the hook with which the goal ends. A look-up that a cut follows at once has faster code, so the hook goes behind.
fn take_exit(goal: &mut Goal) -> Option<Goal> {
    let Goal::And(goals) = goal else { return None };
    let is_exit =
        |last: &mut Goal| matches!(last, Goal::Call { pred, .. } if *pred == PredKey::system("$profile_exit", 1));
    goals.pop_if(is_exit).or_else(|| take_exit(goals.last_mut()?))
}

/// Whether the predicate is a part of the library's interpreter of goals.
fn interprets(key: PredKey) -> bool {
    let name = key.name.name();
    key.module == Atom::SYSTEM && (name.starts_with("$solve") || matches!(name, "$assume" | "$after"))
        || key == system_caller()
}

pub fn clause(program: &Program, tally: &Tally, owner: PredKey, clause: Clause) -> Clause {
    let mut rewriter = Rewriter { program, tally, owner, var_count: clause.var_count, made: Vec::new() };
    let mut body = rewriter.goal(clause.body, true);
    if rewriter.takes_resources(owner) {
        body = Goal::And(vec![hook("clause", []), body]);
    }
    Clause { body, var_count: rewriter.var_count, ..clause }
}

impl Rewriter<'_> {
    fn takes_resources(&self, key: PredKey) -> bool {
        self.program.get(key).is_some_and(|own| own.takes_resources)
    }

    fn row(&self, key: PredKey) -> Term {
        Term::Int(self.tally.row_of(self.program, key) as i64)
    }

    fn boxed(&mut self, goal: Goal, is_last: bool) -> Box<Goal> {
        Box::new(self.goal(goal, is_last))
    }

    fn choice(&mut self, [condition, then, otherwise]: [Goal; 3], is_committed: bool, is_last: bool) -> Box<[Goal; 3]> {
        let (mut condition, mut then) = (self.goal(condition, false), self.goal(then, is_last));
        if is_committed && let Some(exit) = take_exit(&mut condition) {
            then = Goal::And(vec![exit, then]);
        }
        Box::new([condition, then, self.goal(otherwise, is_last)])
    }

    fn conjunction(&mut self, goals: Vec<Goal>, is_last: bool) -> Goal {
        let (count, mut rewritten) = (goals.len(), Vec::new());
        for (goal, nth) in goals.into_iter().zip(1..) {
            let exit = rewritten.last_mut().filter(|_| matches!(goal, Goal::Cut)).and_then(take_exit);
            rewritten.push(self.goal(goal, is_last && nth == count));
            rewritten.extend(exit);
        }
        Goal::And(rewritten)
    }

    fn goal(&mut self, goal: Goal, is_last: bool) -> Goal {
        match goal {
            Goal::Fail | Goal::Cut | Goal::Erase => goal,
            Goal::Call { .. } => self.call(goal, is_last),
            Goal::And(goals) => self.conjunction(goals, is_last),
            Goal::Or(goals) => Goal::Or(goals.into_iter().map(|goal| self.goal(goal, is_last)).collect()),
            Goal::If(goals) => Goal::If(self.choice(*goals, true, is_last)),
            Goal::SoftIf(goals) => Goal::SoftIf(self.choice(*goals, false, is_last)),
            Goal::Opaque(goal) => Goal::Opaque(self.boxed(*goal, is_last)),
            Goal::Catch { goal, catcher, recovery } => {
                Goal::Catch { goal: self.boxed(*goal, is_last), catcher, recovery: self.boxed(*recovery, is_last) }
            }
            Goal::Next { ticks, goal } => Goal::Next { ticks, goal: self.boxed(*goal, is_last) },
            Goal::Bang(goal) => Goal::Bang(self.boxed(*goal, is_last)),
            Goal::With(sides) => Goal::With(Box::new(sides.map(|side| self.goal(side, false)))),
            Goal::Assume { mut resources, goal, span } => {
                let mut goals = Vec::new();
                for rule in resources.iter_mut().flat_map(|resource| &mut resource.rules) {
                    goals.push(hook("add", [self.row(rule.pred)]));
                    // Each use of the rule needs variables of its own.
                    let outer = std::mem::take(&mut self.made);
                    rule.body = self.goal(std::mem::replace(&mut rule.body, Goal::TRUE), true);
                    rule.locals.append(&mut std::mem::replace(&mut self.made, outer));
                }
                goals.push(Goal::Assume { resources, goal: self.boxed(*goal, is_last), span });
                Goal::And(goals)
            }
            Goal::AssumeBuilt { formula, module, goal, span } => {
                let count = hook("formula", [formula.clone(), Term::Atom(module)]);
                Goal::And(vec![count, Goal::AssumeBuilt { formula, module, goal: self.boxed(*goal, is_last), span }])
            }
        }
    }

    /// Whether the call is one that the user wrote, of a predicate that deserves a row.
    fn has_row(&self, pred: PredKey, author: Author) -> bool {
        if pred.module == tao::module() {
            return tao::entry_name(pred.name).is_some() || tao::is_lambda(pred.name);
        }
        if pred.name.is_internal()
            || pred.module.is_internal()
            || tabled::is_generator(self.owner)
            || is_generated(self.owner)
        {
            return false;
        }
        // The library calls the program where it has been copied for a closure.
        let is_support = [Atom::SYSTEM, tao::module()].contains(&self.owner.module);
        pred.module != Atom::SYSTEM || author == Author::Program && !is_support
    }

    fn call(&mut self, goal: Goal, mut is_last: bool) -> Goal {
        let Goal::Call { pred, ref args, author, .. } = goal else { return goal };
        let ticket = Term::Var(Var(self.var_count));
        // The library does not put the stack back after its own calls.
        is_last &= self.owner.module != Atom::SYSTEM || interprets(self.owner);
        let last = Term::Int(is_last.into());
        let enter = match (pred.name.name(), &args[..]) {
            ("begin_goal", [shown, frame]) if is_generated(pred) => {
                return hook("goal", [shown.clone(), Term::Int(0), frame.clone()]);
            }
            ("end_goal", [frame]) if is_generated(pred) => return hook("exit", [frame.clone()]),
            ("call", _) if pred.module == Atom::SYSTEM => {
                hook("goal", [Term::compound(Atom::CALL, args.clone()), last, ticket.clone()])
            }
            _ if tllp_wamir::is_primitive(pred) => return goal,
            _ if self.has_row(pred, author) && is_last && !self.takes_resources(pred) => {
                return Goal::And(vec![hook("last_call", [self.row(pred)]), goal]);
            }
            _ if self.has_row(pred, author) => hook("call", [self.row(pred), last, ticket.clone()]),
            _ if is_last || pred.module == Atom::SYSTEM && !interprets(pred) => return goal,
            _ => hook("stack", [ticket.clone()]),
        };
        self.made.push(Var(self.var_count));
        self.var_count += 1;
        let exit = || hook("exit", [ticket.clone()]);
        Goal::And(match is_last {
            // Only its exit shows that a resource has answered.
            true if self.program.has_tllp => {
                let is_plain = Goal::system("integer", vec![ticket.clone()]);
                vec![enter, Goal::If(Box::new([is_plain, goal.clone(), Goal::And(vec![goal, exit()])]))]
            }
            true => vec![enter, goal],
            false => vec![enter, goal, exit()],
        })
    }
}

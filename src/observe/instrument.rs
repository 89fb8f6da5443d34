//! Puts calls of the hooks into a clause.
//!
//! The library's clauses get hooks only where they run the program's goals and formulas.

use super::hooks::hook;
use super::places::{NOWHERE, Places};
use super::token;
use std::sync::Arc;
use tllp_frontend::core::{Author, Clause, Goal, PredKey, Resource};
use tllp_frontend::tokio::is_generated;
use tllp_frontend::{Atom, Span, Term, Var, atom, tabled, tao, test_units};

pub struct Instrumenter {
    pub places: Arc<Places>,
    pub explains: bool,
}

/// What surrounds a goal.
#[derive(Clone, Copy, Default)]
struct Context {
    /// Nothing of its clause runs after it.
    is_last: bool,
    /// A `fail` here is a means of control, and no reason why the program fails.
    is_tentative: bool,
    is_negated: bool,
}

struct Rewriter<'a> {
    places: &'a Places,
    owner: PredKey,
    /// Of the clause or rule.
    span: Span,
    is_library: bool,
    explains: bool,
    var_count: u32,
    /// The variables made up for the clause or rule.
    made: Vec<Var>,
}

impl Instrumenter {
    pub fn clause(&self, owner: PredKey, clause: Clause) -> Clause {
        if test_units::is_runner(owner) {
            return marked_runner(owner, clause);
        }
        let (is_library, span, var_count) = (owner.module == Atom::SYSTEM, clause.span, clause.var_count);
        let (places, explains) = (&*self.places, self.explains && !is_library);
        let mut rewriter = Rewriter { places, owner, span, is_library, explains, var_count, made: Vec::new() };
        let body = rewriter.goal(clause.body, Context { is_last: true, ..Context::default() });
        Clause { body, var_count: rewriter.var_count, ..clause }
    }
}

/// The runner of tests stays hidden, but for two predicates that say where a test's body starts, and that it has failed.
fn marked_runner(owner: PredKey, clause: Clause) -> Clause {
    match (owner.name.name(), &clause.args[..]) {
        ("begin_body", [test]) => Clause { body: hook("begin_test", [test.clone()]), ..clause },
        ("body_failed", [test]) => Clause { body: hook("test_failed", [test.clone()]), ..clause },
        _ => clause,
    }
}

fn sequence<const N: usize>(goals: [Goal; N]) -> Goal {
    Goal::And(goals.into())
}

fn ends_in_fail(goal: &Goal) -> bool {
    matches!(goal, Goal::And(goals) if matches!(goals.last(), Some(Goal::Fail)))
}

/// The goal before such a one evaluates the delay, and is not one that the program has written.
fn checks_computed_delay(goal: &Goal) -> bool {
    matches!(goal, Goal::Call { pred, args, .. }
        if *pred == PredKey::system("$must_be_delay", 1) && matches!(args[..], [Term::Var(_)]))
}

fn first_span(goal: &Goal) -> Option<Span> {
    match goal {
        Goal::Call { span, .. } | Goal::Assume { span, .. } | Goal::AssumeBuilt { span, .. } => Some(*span),
        _ => goal.parts().into_iter().find_map(first_span),
    }
}

impl Rewriter<'_> {
    fn fresh(&mut self) -> Term {
        self.made.push(Var(self.var_count));
        self.var_count += 1;
        Term::Var(Var(self.var_count - 1))
    }

    fn place(&mut self, span: Span) -> Term {
        Term::Int(if self.is_library { NOWHERE } else { self.places.add(span, self.owner) })
    }

    fn goal(&mut self, goal: Goal, context: Context) -> Goal {
        let inner = Context { is_last: false, ..context };
        match goal {
            Goal::Fail if self.explains && !context.is_tentative => hook("fail", [self.place(self.span)]),
            Goal::Fail | Goal::Cut => goal,
            Goal::Erase => sequence([hook("erase", []), goal]),
            Goal::Call { pred, args, span, author } => self.call(pred, args, span, author, context),
            Goal::And(goals) => {
                let (mut rest, mut rewritten) = (goals.into_iter().peekable(), Vec::new());
                while let Some(goal) = rest.next() {
                    rewritten.push(match rest.peek() {
                        Some(next) if checks_computed_delay(next) => goal,
                        Some(_) => self.goal(goal, inner),
                        None => self.goal(goal, context),
                    });
                }
                Goal::And(rewritten)
            }
            Goal::Or(goals) => self.marked(context, |rewriter, mark| rewriter.branches(goals, mark, context)),
            Goal::If(goals) => self.marked(context, |rewriter, mark| Goal::If(rewriter.choice(*goals, mark, context))),
            Goal::SoftIf(goals) => {
                self.marked(context, |rewriter, mark| Goal::SoftIf(rewriter.choice(*goals, mark, context)))
            }
            Goal::Opaque(goal) => Goal::Opaque(Box::new(self.goal(*goal, context))),
            Goal::Catch { goal, catcher, recovery } => {
                let [goal, recovery] = [goal, recovery].map(|goal| Box::new(self.goal(*goal, inner)));
                Goal::Catch { goal, catcher, recovery }
            }
            Goal::Next { ticks, goal } => Goal::Next { ticks, goal: Box::new(self.goal(*goal, context)) },
            Goal::Bang(goal) => {
                Goal::Bang(Box::new(sequence([hook("begin_bang", []), self.goal(*goal, inner), hook("end_bang", [])])))
            }
            Goal::With(sides) => {
                let place = self.place(first_span(&sides[1]).unwrap_or(self.span));
                let [left, right] = sides.map(|side| self.goal(side, inner));
                let right = sequence([right, hook("end_with", [place])]);
                Goal::With(Box::new([sequence([hook("begin_with", []), left, hook("middle_with", [])]), right]))
            }
            Goal::Assume { mut resources, goal, span } => {
                let parts: Vec<Term> = resources.iter_mut().map(|resource| self.resource(resource)).collect();
                let open = hook("open", [self.place(span), Term::list(parts.into_iter(), Term::NIL)]);
                Goal::Assume {
                    resources,
                    goal: Box::new(sequence([open, self.goal(*goal, inner), hook("close", [])])),
                    span,
                }
            }
            Goal::AssumeBuilt { formula, module, goal, span } => {
                let (tagged, parts) = (self.fresh(), self.fresh());
                let open = hook("open", [self.place(span), parts.clone()]);
                let goal = Box::new(sequence([open, self.goal(*goal, inner), hook("close", [])]));
                let tag = hook("tag", [formula, Term::Atom(module), tagged.clone(), parts]);
                sequence([tag, Goal::AssumeBuilt { formula: tagged, module, goal, span }])
            }
        }
    }

    fn call(&mut self, pred: PredKey, args: Vec<Term>, span: Span, author: Author, context: Context) -> Goal {
        let call = |args| Goal::Call { pred, args, span, author };
        if pred.module == tabled::module() || test_units::is_runner(pred) || tabled::is_generator(self.owner) {
            return call(args);
        }
        if is_generated(pred) || is_generated(self.owner) {
            return super::tokio::marked(pred, &args, || self.place(span)).unwrap_or_else(|| call(args));
        }
        let tao_entry = tao::entry_name(pred.name).filter(|_| pred.module == tao::module());
        let is_tao_support =
            pred.module == tao::module() || self.owner.module == tao::module() && pred.module == Atom::SYSTEM;
        match pred.name.name() {
            _ if tao_entry.is_some() => {}
            _ if is_tao_support => return call(args),
            _ if !self.is_library && !pred.name.is_internal() => {}
            "call" => {}
            "$end_with" => return sequence([hook("end_with", [Term::Int(NOWHERE)]), call(args)]),
            name @ ("$begin_bang" | "$end_bang" | "$begin_with" | "$middle_with") => {
                return sequence([hook(&name[1..], []), call(args)]);
            }
            _ => return call(args),
        }
        let mut shown = Term::compound(tao_entry.unwrap_or(pred.name), args.clone());
        if !matches!(pred.module, Atom::USER | Atom::SYSTEM) && tao_entry.is_none() {
            shown = Term::compound(Atom::COLON, vec![Term::Atom(pred.module), shown]);
        }
        let frame = self.fresh();
        let enter = hook("enter", [self.place(span), shown, Term::Int(context.is_last.into()), frame.clone()]);
        let boxed = sequence([call(args.clone()), hook("leave", [frame.clone()])]);
        if !context.is_last {
            return sequence([enter, boxed]);
        }
        sequence([enter, Goal::If(Box::new([Goal::system("==", vec![frame, Term::NIL]), call(args), boxed]))])
    }

    /// A goal with branches. The failures inside it explain nothing once it has succeeded.
    fn marked(&mut self, context: Context, rewrite: impl FnOnce(&mut Self, Option<&Term>) -> Goal) -> Goal {
        if !self.explains {
            return rewrite(self, None);
        }
        let mark = self.fresh();
        let (begin, goal) = (hook("mark", [mark.clone()]), rewrite(self, Some(&mark)));
        // Inside a negation, success is what makes the whole goal fail.
        if context.is_last || context.is_negated {
            sequence([begin, goal])
        } else {
            sequence([begin, goal, hook("passed", [mark])])
        }
    }

    /// A branch that ends in `fail` is a loop, and the next branch is its normal end.
    fn branches(&mut self, goals: Vec<Goal>, mark: Option<&Term>, context: Context) -> Goal {
        let (count, mut follows_loop) = (goals.len(), false);
        let branch = |(goal, nth): (Goal, usize)| {
            let is_loop = ends_in_fail(&goal) && nth < count;
            let goal = self.goal(goal, Context { is_tentative: context.is_tentative || is_loop, ..context });
            let is_end_of_loop = std::mem::replace(&mut follows_loop, is_loop);
            after_handling(mark.filter(|_| is_end_of_loop), goal)
        };
        Goal::Or(goals.into_iter().zip(1..).map(branch).collect())
    }

    fn choice(
        &mut self,
        [condition, then, otherwise]: [Goal; 3],
        mark: Option<&Term>,
        context: Context,
    ) -> Box<[Goal; 3]> {
        let is_negation = matches!(then, Goal::Fail);
        let then = match is_negation && self.explains && !context.is_tentative {
            true => hook("refuted", [self.place(first_span(&condition).unwrap_or(self.span))]),
            false => self.goal(then, context),
        };
        let otherwise = match otherwise {
            Goal::Fail => Goal::Fail,
            // Under two negations, as in `forall/2`, a failure is what makes the whole goal fail.
            _ => after_handling(mark.filter(|_| !(is_negation && context.is_negated)), self.goal(otherwise, context)),
        };
        let condition = self.goal(condition, Context { is_last: false, is_tentative: true, is_negated: is_negation });
        Box::new([condition, then, otherwise])
    }

    /// Makes each rule report its use, and gives the term that describes the resource to the hook `open`.
    fn resource(&mut self, resource: &mut Resource) -> Term {
        let (token, place) = (self.fresh(), self.place(resource.rules.first().map_or(self.span, |rule| rule.span)));
        let mut heads = Vec::new();
        for rule in &mut resource.rules {
            let stand_ins: Vec<Term> = rule.locals.iter().map(|_| self.fresh()).collect();
            let mut rename = |var| {
                rule.locals.iter().position(|local| *local == var).map_or(Term::Var(var), |at| stand_ins[at].clone())
            };
            let head = Term::compound(rule.pred.name, rule.args.clone()).substitute(&mut rename);
            let kind = token::kind(!rule.body.is_true(), !rule.locals.is_empty() && !rule.args.is_empty());
            heads.push(Term::compound(kind, vec![head]));

            // Each use of the rule needs variables of its own.
            let outer = (std::mem::take(&mut self.made), std::mem::replace(&mut self.span, rule.span));
            let body = self
                .goal(std::mem::replace(&mut rule.body, Goal::TRUE), Context { is_last: true, ..Context::default() });
            rule.body = sequence([hook("use", [token.clone()]), body]);
            rule.locals.append(&mut self.made);
            (self.made, self.span) = outer;
        }
        let (class, delay) = token::class_and_delay(resource.when);
        let (more, heads) = (resource.delay.clone().unwrap_or(Term::Int(0)), Term::list(heads.into_iter(), Term::NIL));
        Term::compound(atom!("part"), vec![token, place, Term::Int(class), Term::Int(delay), more, heads])
    }
}

/// The goal, in a place that the program reaches because it has dealt with the failures since the mark.
fn after_handling(mark: Option<&Term>, goal: Goal) -> Goal {
    match mark {
        Some(mark) => sequence([hook("handled", [mark.clone()]), goal]),
        None => goal,
    }
}

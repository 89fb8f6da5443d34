//! Finds the goals in clause bodies, and refuses those that are known only at run time.

mod formulas;
mod system;

use super::goal::{Argument, Body, Delay, Flow, Goal};
use super::refusal;
use tllp_frontend::core::{Library, PredKey, Program, When, is_library_name, max_depth};
use tllp_frontend::{Atom, Construct, Diagnostic, Located, Span, Term, atom};

const WRITE_IT_OUT: &str = "the clock is passed only to what is written out in a clause";

#[derive(Default)]
pub struct Reading {
    pub bodies: Vec<Body>,
    /// Goals that must stay as they are, each with what makes it so.
    pub untouched_goals: Vec<(Goal, Span, String)>,
    /// Predicates that must keep their arity, each with what makes it so.
    pub untouched_predicates: Vec<(PredKey, Span, String)>,
}

struct Reader<'a> {
    program: &'a Program,
    library: &'a Library,
    reading: Reading,
    refusals: Vec<Diagnostic>,
    depth: u32,
}

pub fn program(program: &Program, library: &Library) -> (Reading, Vec<Diagnostic>) {
    let mut reader = Reader { program, library, reading: Reading::default(), refusals: Vec::new(), depth: 0 };
    for predicate in &program.predicates {
        let key = predicate.key;
        if predicate.dynamic {
            reader.reading.untouched_predicates.push((key, predicate.span, "it is dynamic".into()));
        } else if key == own(atom!("portray"), 1) {
            reader.reading.untouched_predicates.push((key, predicate.span, "`print/1` calls it".into()));
        }
        for (index, clause) in predicate.clauses.iter().enumerate() {
            let body = Located::new(clause.body.clone(), clause.span);
            if predicate.dynamic {
                reader.untouched(body, "a dynamic predicate");
            } else {
                let goal = reader.goal(body);
                reader.reading.bodies.push(Body { key, clause: index, goal });
            }
        }
    }
    (reader.reading, reader.refusals)
}

fn own(name: Atom, arity: usize) -> PredKey {
    PredKey { module: Atom::USER, name, arity: arity as u32 }
}

/// The goal that a closure and its further arguments make.
fn closed(closure: &Located, extra: impl IntoIterator<Item = Located>) -> Option<Located> {
    if !closure.is(Atom::COLON, 2) {
        return closure.extended(extra);
    }
    Some(Located::compound(Atom::COLON, [closure.arg(0), closure.arg(1).extended(extra)?], closure.span))
}

impl Reader<'_> {
    fn refuse(&mut self, span: Span, reason: impl std::fmt::Display, hint: &str) -> Goal {
        self.refusals.push(refusal(span, reason, hint));
        Goal::Builtin(Term::Atom(Atom::TRUE))
    }

    fn refuse_built(&mut self, span: Span, what: &str) -> Goal {
        self.refuse(span, format!("this {what} is known only at run time"), WRITE_IT_OUT)
    }

    /// Runs `read` one level deeper. The loader does not bound the depth of a ground goal that is an argument.
    fn nested<T>(&mut self, span: Span, read: impl FnOnce(&mut Self) -> T) -> Option<T> {
        if self.depth >= max_depth() {
            self.refuse(span, format!("this is nested more than {} levels deep", max_depth()), "split the clause");
            return None;
        }
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        Some(result)
    }

    fn goal(&mut self, goal: Located) -> Goal {
        self.nested(goal.span, |reader| reader.construct(&goal)).unwrap_or(Goal::Builtin(goal.term))
    }

    fn construct(&mut self, goal: &Located) -> Goal {
        let Some((name, arity)) = goal.functor() else {
            return match goal.is_variable() {
                true => self.refuse_built(goal.span, "goal"),
                false => self.refuse(goal.span, "a number is not a goal", "remove it"),
            };
        };
        let operand = || Located::conjunction(goal.args().collect(), goal.span);
        match goal.construct() {
            Some(Construct::True | Construct::Cut) => Goal::Builtin(goal.term.clone()),
            Some(Construct::And | Construct::If | Construct::SoftIf) => {
                self.control(name, Flow::All, goal.args(), goal.span)
            }
            Some(Construct::Or) => self.control(name, Flow::OneOf, goal.args(), goal.span),
            Some(Construct::With) => self.control(name, Flow::With, goal.args(), goal.span),
            Some(Construct::Bang) => self.control(name, Flow::Undone, [operand()], goal.span),
            Some(Construct::Next) => match self.goal(operand()) {
                Goal::Next(Delay::Ticks(ticks), inner) => Goal::Next(Delay::Ticks(ticks + 1), inner),
                inner => Goal::Next(Delay::Ticks(1), Box::new(inner)),
            },
            Some(arrow @ (Construct::Assume | Construct::AssumeUnlimited)) => {
                let when = if arrow == Construct::Assume { When::NOW } else { When::Always };
                Goal::Assume(self.resources(goal.arg(0), when), Box::new(self.goal(goal.arg(1))))
            }
            Some(Construct::Qualified) => self.qualified(goal),
            _ if self.program.get(own(name, arity)).is_some() => Goal::Call(own(name, arity), goal.term.clone()),
            Some(Construct::Delay) => Goal::Next(Delay::of(goal.arg(1).term), Box::new(self.goal(goal.arg(0)))),
            Some(Construct::Erase | Construct::Top) => Goal::Erase(goal.span),
            None if goal.term.quantified().is_some() => {
                let (scope, flow, span) = (goal.arg(0), Flow::All, goal.span);
                let args = vec![Argument::Data(scope.arg(0).term), Argument::Goal(self.goal(scope.arg(1)))];
                let args = vec![Argument::Goal(Goal::Control { name: Atom::BACKSLASH, flow, args, span })];
                Goal::Control { name, flow, args, span }
            }
            None if name == Atom::CALL && arity > 0 => match closed(&goal.arg(0), goal.args().skip(1)) {
                Some(called) => self.control(name, Flow::All, [called], goal.span),
                None => self.goal(goal.arg(0)),
            },
            Some(Construct::Fail | Construct::Not) | None => {
                let key = PredKey { module: Atom::SYSTEM, ..own(name, arity) };
                match self.library.defines(key) {
                    true => self.system_call(key, goal),
                    false => Goal::Call(own(name, arity), goal.term.clone()),
                }
            }
        }
    }

    fn control(&mut self, name: Atom, flow: Flow, goals: impl IntoIterator<Item = Located>, span: Span) -> Goal {
        Goal::Control {
            name,
            flow,
            args: goals.into_iter().map(|goal| Argument::Goal(self.goal(goal))).collect(),
            span,
        }
    }

    /// `lists:append(...)` and the like stay as they are.
    fn qualified(&mut self, goal: &Located) -> Goal {
        let (module, inner) = goal.clone().unqualified(Atom::USER);
        let is_library = module == Atom::SYSTEM || is_library_name(module.name());
        let key = inner.functor().map(|(name, arity)| PredKey { module: Atom::SYSTEM, ..own(name, arity) });
        match key.filter(|key| is_library && key.name != Atom::CALL && self.library.defines(*key)) {
            Some(key) if self.library.meta(key).is_none() => match self.system_call(key, &inner) {
                now @ Goal::Now(_) => now,
                _ => Goal::Builtin(goal.term.clone()),
            },
            _ => self.refuse(goal.span, "this goal names a module", "leave out the module"),
        }
    }
}

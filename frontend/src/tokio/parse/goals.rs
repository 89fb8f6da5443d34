//! Control constructs and temporal operators.

use super::values::Reading;
use super::{Parsed, Parser};
use crate::located::Located;
use crate::tokio::tree::{Goal, Queue, Static, Value};
use crate::{Atom, Construct, Diagnostic, Span, Term, Var, atom};

impl Parser<'_> {
    /// A goal with an error is reported and stands for `true`.
    pub(super) fn goal(&mut self, goal: &Located) -> Goal {
        self.nested(goal.span, |parser| parser.after_conditionals(|parser| parser.construct(goal))).unwrap_or_else(
            |error| {
                self.diagnostics.push(error);
                Goal::TRUE
            },
        )
    }

    fn boxed(&mut self, goal: &Located, index: usize) -> Box<Goal> {
        Box::new(self.goal(&goal.arg(index)))
    }

    /// All the arguments as one goal, so that `#(a, b)` means `# (a, b)`.
    fn operand(&mut self, goal: &Located) -> Goal {
        self.goal(&Located::conjunction(goal.args().collect(), goal.span))
    }

    fn construct(&mut self, goal: &Located) -> Parsed<Goal> {
        let Some((name, arity)) = goal.functor() else { return self.variable_goal(goal, Vec::new()) };
        if self.is_programs(name, arity) {
            return self.call(goal);
        }
        if let Some(control) = self.control(goal) {
            return Ok(control);
        }
        Ok(match (name.name(), arity) {
            ("{}", 1) => self.operand(goal),
            ("not", 1) => self.negation(&goal.arg(0)),
            ("once", 1) => Goal::choice(self.operand(goal), Goal::TRUE, Goal::TRUE.negated()),
            ("ignore", 1) => Goal::choice(self.operand(goal), Goal::TRUE, Goal::TRUE),
            ("forall", 2) => {
                Goal::And(vec![Goal::Opaque(self.boxed(goal, 0)), self.tested(&goal.arg(1)).negated()]).negated()
            }
            ("catch", 3) => Goal::Catch {
                goals: Box::new([self.goal(&goal.arg(0)), self.goal(&goal.arg(2))]),
                catcher: self.value(&goal.arg(1), Reading::Argument)?,
            },
            ("findall", 3) => Goal::Findall {
                template: self.value(&goal.arg(0), Reading::Argument)?,
                goal: Box::new(self.tested(&goal.arg(1))),
                list: self.value(&goal.arg(2), Reading::Argument)?,
            },

            ("@", 1..) => Goal::Next { strong: true, goal: Box::new(self.operand(goal)) },
            ("next", 1..) => Goal::Next { strong: false, goal: Box::new(self.operand(goal)) },
            ("#", 1..) => Goal::repeated(None, self.operand(goal)),
            ("<>", 1..) => Goal::Sometime(Box::new(self.operand(goal))),
            ("keep", 1..) => Goal::repeated(Some(Queue::Keep), self.operand(goal)),
            ("fin", 1..) => Goal::repeated(Some(Queue::Fin), self.operand(goal)),
            ("halt", 1) if !matches!(goal.arg(0).term, Term::Int(_)) => self.halt(goal)?,
            ("&&", 2) => Goal::Chop(Box::new([self.goal(&goal.arg(0)), self.goal(&goal.arg(1))])),

            ("gets", 2) => self.gets(goal.arg(0), goal.arg(1), goal.span),
            ("stable", 1) => self.gets(goal.arg(0), goal.arg(0), goal.span),

            ("if" | "while", 1) => self.keyword(name, &goal.arg(0), goal)?,
            ("then" | "do", 2) => self.keyword_before_parenthesis(goal)?,
            ("else", 2) => return Err(stray_keyword(goal, "else", "if")),
            _ => match self.action(goal, name, arity)? {
                Some(action) => self.observed(goal, action),
                None => self.call(goal)?,
            },
        })
    }

    /// The control constructs that Tokio shares with Prolog.
    fn control(&mut self, goal: &Located) -> Option<Goal> {
        Some(match goal.construct()? {
            Construct::True => Goal::TRUE,
            Construct::Cut => Goal::Cut,
            Construct::And => Goal::And(goal.conjuncts().iter().map(|part| self.goal(part)).collect()),
            Construct::Or => self.alternatives(&goal.arg(0), &goal.arg(1)),
            Construct::If | Construct::SoftIf => {
                self.alternatives(goal, &Located::new(Term::Atom(Atom::FAIL), goal.span))
            }
            Construct::Not => self.negation(&goal.arg(0)),
            _ => return None,
        })
    }

    /// The goals of Tokio's own that have no goals inside them.
    fn action(&mut self, goal: &Located, name: Atom, arity: usize) -> Parsed<Option<Goal>> {
        Ok(Some(match (name.name(), arity) {
            ("=", 2) => self.equation(goal)?,
            ("\\=", 2) => self.equation(goal)?.negated(),
            ("is" | "<" | ">" | "=<" | ">=" | "=:=" | "=\\=", 2) => {
                Goal::Arithmetic(name, self.evaluated(&goal.arg(0))?, self.evaluated(&goal.arg(1))?, goal.span)
            }
            ("empty", 0) => Goal::support("empty"),
            ("notEmpty", 0) => Goal::support("not_empty"),
            ("skip", 0) => Goal::support("skip"),
            ("length", 1) => self.length(goal)?,
            ("<--", 2) => {
                Goal::Temporal("hold", self.value(&goal.arg(0), Reading::Argument)?, self.evaluated(&goal.arg(1))?)
            }
            ("<-", 2) => self.temporal_assignment(goal)?,
            (":=", 2) => Goal::Store(self.assigned_static(goal)?, self.evaluated(&goal.arg(1))?),
            ("<=", 2) => self.store_at_end(goal)?,
            _ => return Ok(None),
        }))
    }

    /// `empty` or `notEmpty`, as a part of the operator at this place.
    fn ending(&mut self, ends: bool, span: Span) -> Goal {
        self.goal(&Located::new(Term::Atom(if ends { atom!("empty") } else { atom!("notEmpty") }), span))
    }

    fn alternatives(&mut self, first: &Located, second: &Located) -> Goal {
        match first.construct().zip(first.functor()) {
            Some((Construct::If | Construct::SoftIf, (arrow, _))) => {
                Goal::If(arrow, Box::new([self.goal(&first.arg(0)), self.goal(&first.arg(1)), self.goal(second)]))
            }
            _ => Goal::Or(Box::new([self.goal(first), self.goal(second)])),
        }
    }

    fn negation(&mut self, goal: &Located) -> Goal {
        match goal.atom().map(Atom::name) {
            Some("empty") => self.ending(false, goal.span),
            Some("notEmpty") => self.ending(true, goal.span),
            _ => self.tested(goal).negated(),
        }
    }

    /// A goal whose effects are undone at once.
    fn tested(&mut self, written: &Located) -> Goal {
        let goal = self.goal(written);
        if goal.defers() {
            self.diagnostics.push(
                Diagnostic::warning(written.span, "only what this goal does at the present tick is tested")
                    .hint("its deferred goals never run; to try it over an interval of its own, write `tokio(Goal)`"),
            );
        }
        goal
    }

    fn equation(&mut self, goal: &Located) -> Parsed<Goal> {
        Ok(Goal::Equal(self.evaluated(&goal.arg(0))?, self.evaluated(&goal.arg(1))?))
    }

    fn length(&mut self, goal: &Located) -> Parsed<Goal> {
        Ok(match self.evaluated(&goal.arg(0))? {
            Value::Plain(Located { term: Term::Int(0), .. }) => Goal::support("empty"),
            Value::Plain(Located { term: Term::Int(1), .. }) => Goal::support("skip"),
            length => Goal::Support { name: "length", place: Some(goal.span), args: vec![length] },
        })
    }

    fn halt(&mut self, goal: &Located) -> Parsed<Goal> {
        let halt = Goal::choice(self.operand(goal), self.ending(true, goal.span), self.ending(false, goal.span));
        let halt = Goal::repeated(None, halt);
        if !goal.arg(0).is_variable() {
            return Ok(halt);
        }
        // The variable may hold an exit status.
        let is_status = self.call(&Located::compound(atom!("integer"), goal.args(), goal.span))?;
        Ok(Goal::choice(is_status, self.call(goal)?, halt))
    }

    fn gets(&mut self, target: Located, value: Located, span: Span) -> Goal {
        let next = Located::compound(Atom::NEXT, [target], span);
        Goal::repeated(Some(Queue::Keep), self.goal(&Located::compound(Atom::EQUAL, [next, value], span)))
    }

    fn temporal_assignment(&mut self, goal: &Located) -> Parsed<Goal> {
        let (target, value) = (self.evaluated(&goal.arg(0))?, self.evaluated(&goal.arg(1))?);
        Ok(self.at_end_with(vec![value], |parser, mut saved| {
            let sides = [target, saved.remove(0)];
            let shown = Value::Structure(Atom::EQUAL, sides.to_vec(), goal.span);
            let [target, value] = sides;
            parser.observed_as(shown, goal.span, Goal::Equal(target, value))
        }))
    }

    fn store_at_end(&mut self, goal: &Located) -> Parsed<Goal> {
        let Static { name, indices, span } = self.assigned_static(goal)?;
        let values = [self.evaluated(&goal.arg(1))?].into_iter().chain(indices).collect();
        Ok(self.at_end_with(values, |_, mut saved| {
            let value = saved.remove(0);
            Goal::Store(Static { name, indices: saved, span }, value)
        }))
    }

    /// Takes the values now, and runs a goal on them at the last tick.
    fn at_end_with(&mut self, values: Vec<Value>, goal: impl FnOnce(&Self, Vec<Value>) -> Goal) -> Goal {
        let saved: Vec<Var> = values.iter().map(|_| self.fresh()).collect();
        let takes = saved.iter().zip(values).map(|(var, value)| Goal::Equal(Value::Saved(*var), value));
        let at_end = Goal::repeated(Some(Queue::Fin), goal(self, saved.iter().copied().map(Value::Saved).collect()));
        let steps = takes.chain([at_end]).collect();
        Goal::Local(saved, Box::new(Goal::And(steps)))
    }

    /// `if` or `while`, with all that follows it.
    fn keyword(&mut self, keyword: Atom, rest: &Located, whole: &Located) -> Parsed<Goal> {
        let is_if = keyword.name() == "if";
        let second = if is_if { atom!("then") } else { atom!("do") };
        if !rest.is(second, 2) {
            let message = format!("this `{}` has no `{}`", keyword.name(), second.name());
            return Err(Diagnostic::error(whole.span, message)
                .hint("a condition of several goals needs parentheses or braces around it"));
        }
        let (condition, body) = (rest.arg(0), rest.arg(1));
        if is_if {
            let condition = self.goal(&condition);
            return Ok(match body.is(atom!("else"), 2) {
                true => Goal::choice(condition, self.goal(&body.arg(0)), self.goal(&body.arg(1))),
                false => Goal::choice(condition, self.goal(&body), Goal::TRUE),
            });
        }
        let (definition, args) = self.lift(rest, |parser, again| {
            let condition = parser.goal(&condition);
            Goal::choice(condition, Goal::Chop(Box::new([parser.goal(&body), again])), parser.ending(true, whole.span))
        });
        Ok(Goal::Call { definition, args })
    }

    /// `if(C) then A` reads as `then(if(C), A)`.
    fn keyword_before_parenthesis(&mut self, goal: &Located) -> Parsed<Goal> {
        let (first, second) =
            if goal.is(atom!("then"), 2) { (atom!("if"), atom!("then")) } else { (atom!("while"), atom!("do")) };
        let start = goal.arg(0);
        if !matches!(start.functor(), Some((name, 1..)) if name == first) {
            return Err(stray_keyword(goal, second.name(), first.name()));
        }
        let condition = Located::conjunction(start.args().collect(), start.span);
        self.keyword(first, &Located::compound(second, [condition, goal.arg(1)], goal.span), goal)
    }
}

impl Goal {
    fn negated(self) -> Goal {
        Goal::Not(Box::new(self))
    }
}

fn stray_keyword(goal: &Located, keyword: &str, opener: &str) -> Diagnostic {
    Diagnostic::error(goal.span, format!("this `{keyword}` belongs to no `{opener}`"))
        .hint("a comma ends an `if` or a `while`; put braces around a part that has several goals, or a nested loop")
}

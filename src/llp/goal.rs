//! Clause bodies in the shape that the source gave them, so that the translation reads like the original.

use tllp_frontend::core::{PredKey, When};
use tllp_frontend::{Atom, Span, Term};

pub struct Body {
    pub key: PredKey,
    /// The clause's position in its predicate.
    pub clause: usize,
    pub goal: Goal,
}

pub enum Goal {
    /// A call of a predicate that is not the system's.
    Call(PredKey, Term),
    /// A call of the system that runs none of the program's goals.
    Builtin(Term),
    Erase(Span),
    /// `now(Tick)`.
    Now(Term),
    /// `@G` and `G @+ N`.
    Next(Delay, Box<Goal>),
    Assume(Addition, Box<Goal>),
    /// A control construct, a connective of LLP, or a meta-predicate of the system.
    Control {
        name: Atom,
        flow: Flow,
        args: Vec<Argument>,
        span: Span,
    },
}

pub enum Delay {
    Ticks(u32),
    /// An expression, whose value has to be checked.
    Computed(Term),
}

/// How a construct runs the goals in it.
#[derive(Clone, Copy, PartialEq)]
pub enum Flow {
    All,
    OneOf,
    With,
    /// What they consume or erase has no effect outside.
    Undone,
    /// Each any number of times.
    Any,
}

pub enum Argument {
    Data(Term),
    Goal(Goal),
    /// A goal whose variables group its answers, as in `bagof/3`.
    Grouping(Goal),
    /// A call of this predicate that lacks its last arguments.
    Closure(PredKey, Term),
}

#[derive(Default)]
pub struct Addition {
    /// The computed delays in the order they are evaluated, each with the one that it stands under.
    pub delays: Vec<(Term, Option<usize>)>,
    pub resources: Vec<Resource>,
}

pub struct Resource {
    pub when: When,
    /// The innermost computed delay that it stands under. It adds to the ticks of `when`.
    pub delay: Option<usize>,
    pub formula: Formula,
    pub span: Span,
}

/// What stands inside `@`, `#` and `!`.
pub enum Formula {
    Head(PredKey, Term),
    Choice(Box<[Formula; 2]>),
    Rule(Box<Goal>, Box<Formula>),
    Forall(Term, Box<Formula>),
}

impl Delay {
    pub fn of(expression: Term) -> Delay {
        match expression {
            Term::Int(ticks) if let Ok(ticks) = u16::try_from(ticks) => Delay::Ticks(ticks.into()),
            _ => Delay::Computed(expression),
        }
    }
}

impl Goal {
    /// Visits this goal and every goal inside it, the bodies of rules included.
    pub fn visit<'a>(&'a self, visitor: &mut impl FnMut(&'a Goal)) {
        visitor(self);
        match self {
            Goal::Call(..) | Goal::Builtin(_) | Goal::Erase(_) | Goal::Now(_) => {}
            Goal::Next(_, goal) => goal.visit(visitor),
            Goal::Assume(addition, goal) => {
                addition.resources.iter().for_each(|resource| resource.formula.visit(visitor));
                goal.visit(visitor);
            }
            Goal::Control { args, .. } => args.iter().filter_map(Argument::goal).for_each(|goal| goal.visit(visitor)),
        }
    }

    /// The predicates that it calls, also through closures and in the bodies of rules.
    pub fn callees(&self) -> Vec<PredKey> {
        let mut callees = Vec::new();
        self.visit(&mut |goal| match goal {
            Goal::Call(key, _) => callees.push(*key),
            Goal::Control { args, .. } => callees.extend(args.iter().filter_map(|arg| match arg {
                Argument::Closure(key, _) => Some(*key),
                _ => None,
            })),
            _ => {}
        });
        callees
    }

    pub fn computes_delay(&self) -> bool {
        let mut found = false;
        self.visit(&mut |goal| match goal {
            Goal::Next(Delay::Computed(_), _) => found = true,
            Goal::Assume(addition, _) => found |= !addition.delays.is_empty(),
            _ => {}
        });
        found
    }

    /// Whether it reads or advances the clock, or adds a resource.
    pub fn reads_clock(&self) -> bool {
        let mut found = false;
        self.visit(&mut |goal| found |= matches!(goal, Goal::Now(_) | Goal::Next(..) | Goal::Assume(..)));
        found
    }
}

impl Argument {
    pub fn goal(&self) -> Option<&Goal> {
        match self {
            Argument::Goal(goal) | Argument::Grouping(goal) => Some(goal),
            Argument::Data(_) | Argument::Closure(..) => None,
        }
    }
}

impl Formula {
    fn visit<'a>(&'a self, visitor: &mut impl FnMut(&'a Goal)) {
        match self {
            Formula::Head(..) => {}
            Formula::Choice(parts) => parts.iter().for_each(|part| part.visit(visitor)),
            Formula::Rule(body, head) => {
                body.visit(visitor);
                head.visit(visitor);
            }
            Formula::Forall(_, inner) => inner.visit(visitor),
        }
    }

    /// Each head, with the goals that run when it is used.
    pub fn rules(&self) -> Vec<(PredKey, Vec<&Goal>)> {
        let (mut rules, mut pending) = (Vec::new(), vec![(self, Vec::new())]);
        while let Some((formula, mut goals)) = pending.pop() {
            match formula {
                Formula::Head(key, _) => rules.push((*key, goals)),
                Formula::Choice(parts) => pending.extend(parts.iter().map(|part| (part, goals.clone()))),
                Formula::Rule(body, head) => {
                    goals.push(&**body);
                    pending.push((head, goals));
                }
                Formula::Forall(_, inner) => pending.push((inner, goals)),
            }
        }
        rules
    }
}

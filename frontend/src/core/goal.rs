//! Clauses whose control constructs are explicit and whose calls are resolved.

use super::{PredKey, When};
use crate::{Atom, Span, Term, Var};

#[derive(Clone, Debug)]
pub struct Clause {
    pub args: Vec<Term>,
    pub body: Goal,
    /// Every variable's number is below this.
    pub var_count: u32,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Goal {
    Fail,
    Cut,
    /// A goal that is known only at run time is a call of `system:call/N`.
    Call {
        pred: PredKey,
        args: Vec<Term>,
        span: Span,
        author: Author,
    },
    /// Empty for `true`.
    And(Vec<Goal>),
    Or(Vec<Goal>),
    /// `Condition -> Then ; Otherwise`. A cut in the condition is local to it.
    If(Box<[Goal; 3]>),
    /// `Condition *-> Then ; Otherwise`.
    SoftIf(Box<[Goal; 3]>),
    /// `call/1` of a goal that is written out: a cut inside is local.
    Opaque(Box<Goal>),
    /// `catch/3`. Both goals are opaque to cut.
    Catch {
        goal: Box<Goal>,
        catcher: Term,
        recovery: Box<Goal>,
    },
    /// `R -<> G` and `R => G`, with the parts of R in the order they are added.
    Assume {
        resources: Vec<Resource>,
        goal: Box<Goal>,
        span: Span,
    },
    /// `R -<> G` where part of R is known only at run time. Its heads and bodies belong to `module`.
    AssumeBuilt {
        formula: Term,
        module: Atom,
        goal: Box<Goal>,
        span: Span,
    },
    /// `@G` and `G @+ N`. `ticks` is an integer, or a variable that a goal before this one has bound to a checked delay.
    Next {
        ticks: Term,
        goal: Box<Goal>,
    },
    /// `!G`.
    Bang(Box<Goal>),
    /// `G1 & G2`.
    With(Box<[Goal; 2]>),
    Erase,
}

/// Who wrote a call, which decides whose name its errors have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Author {
    Program,
    Library,
    /// The compiler, in place of the program's call of this predicate.
    Expansion(PredKey),
}

/// One resource: using any of its rules uses it.
#[derive(Clone, Debug)]
pub struct Resource {
    pub when: When,
    /// As the `ticks` of [`Goal::Next`]. It adds to the ticks of `when`.
    pub delay: Option<Term>,
    /// In the order they are tried.
    pub rules: Vec<Rule>,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub pred: PredKey,
    pub args: Vec<Term>,
    /// The variables bound by `forall`, renamed so that they occur nowhere else in the clause.
    pub locals: Vec<Var>,
    pub body: Goal,
    /// Of the head.
    pub span: Span,
}

impl Goal {
    pub const TRUE: Goal = Goal::And(Vec::new());

    /// A call of a built-in or library predicate that has no place in the source.
    pub fn system(name: &str, args: Vec<Term>) -> Goal {
        Goal::system_at(Span::default(), name, args)
    }

    /// A call of the system whose errors belong to the goal at `span`.
    pub(super) fn system_at(span: Span, name: &str, args: Vec<Term>) -> Goal {
        Goal::Call { pred: PredKey::system(name, args.len() as u32), args, span, author: Author::Program }
    }

    pub fn is_true(&self) -> bool {
        matches!(self, Goal::And(goals) if goals.is_empty())
    }

    /// The goals directly inside this one, without the bodies of rules.
    pub fn parts(&self) -> Vec<&Goal> {
        match self {
            Goal::Fail | Goal::Cut | Goal::Call { .. } | Goal::Erase => Vec::new(),
            Goal::And(goals) | Goal::Or(goals) => goals.iter().collect(),
            Goal::If(goals) | Goal::SoftIf(goals) => goals.iter().collect(),
            Goal::With(goals) => goals.iter().collect(),
            Goal::Catch { goal, recovery, .. } => vec![goal, recovery],
            Goal::Opaque(goal) | Goal::Next { goal, .. } | Goal::Bang(goal) => vec![goal],
            Goal::Assume { goal, .. } | Goal::AssumeBuilt { goal, .. } => vec![goal],
        }
    }

    /// Visits this goal and every goal inside it, the bodies of rules included.
    pub fn visit<'a>(&'a self, visitor: &mut impl FnMut(&'a Goal)) {
        visitor(self);
        if let Goal::Assume { resources, .. } = self {
            resources.iter().flat_map(|resource| &resource.rules).for_each(|rule| rule.body.visit(visitor));
        }
        self.parts().into_iter().for_each(|part| part.visit(visitor));
    }

    /// Visits every term that this goal or a goal inside it holds.
    pub fn visit_terms<'a>(&'a self, visitor: &mut impl FnMut(&'a Term)) {
        self.visit(&mut |goal| match goal {
            Goal::Call { args, .. } => args.iter().for_each(&mut *visitor),
            Goal::Catch { catcher: term, .. }
            | Goal::AssumeBuilt { formula: term, .. }
            | Goal::Next { ticks: term, .. } => visitor(term),
            Goal::Assume { resources, .. } => {
                resources.iter().flat_map(|resource| &resource.delay).for_each(&mut *visitor);
                let rules = resources.iter().flat_map(|resource| &resource.rules);
                rules.flat_map(|rule| &rule.args).for_each(&mut *visitor);
            }
            _ => {}
        });
    }
}

//! Clauses as lowering wants them: calls bound to their targets, and only the constructs that need code of their own.

use super::primitive::Primitive;
use crate::ir::{Class, Line, PredRef};
use tllp_frontend::Term;
use tllp_frontend::core::PredKey;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DefId(pub usize);

/// The set of a predicate's openings whose parts a call passes in place of the structure. Only lowering opens any.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct View(pub u8);

impl View {
    pub const WHOLE: View = View(0);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    Primitive(Primitive),
    /// A deterministic built-in.
    Builtin(u32),
    Static(DefId),
    /// A predicate that takes resources.
    Resources(PredRef, View),
    /// The general search of such a predicate's resources, and then its clauses.
    ResourceSearch(PredRef),
    /// The rule whose closure is the first argument. The second is the level of its cut.
    Rule,
    Late(PredRef),
    Stored(PredRef),
}

pub enum Goal {
    Fail,
    Cut,
    /// A cut that comes before the goals that the head has woken, and so keeps their alternatives.
    Commit,
    Call(Target, Vec<Term>, Line),
    And(Vec<Goal>),
    Or(Vec<Goal>),
    If(Box<[Goal; 3]>),
    Opaque(Box<Goal>),
    Assume(Vec<Addition>, Box<Goal>),
    Within(Bracket, Box<Goal>),
    With(Box<[Goal; 2]>),
}

/// What holds for the span of a goal.
pub enum Bracket {
    /// The clock is this many ticks later.
    Next(Term),
    Bang,
    /// This list's entries, which a built formula has just added, are in scope.
    Added(Term),
}

/// A resource to add.
pub struct Addition {
    pub class: Class,
    pub delay: Term,
    /// In the order they are tried.
    pub entries: Vec<Entry>,
}

pub struct Entry {
    pub pred: PredRef,
    pub args: Vec<Term>,
    /// A rule's code, and the variables that it shares with the clause that adds it.
    pub closure: Option<(DefId, Vec<Term>)>,
}

pub struct Clause {
    pub args: Vec<Term>,
    pub goals: Vec<Goal>,
    pub var_count: u32,
}

pub struct Definition {
    pub key: PredKey,
    /// Tells apart the definitions that were derived from one predicate.
    pub variant: String,
    pub arity: usize,
    pub clauses: Vec<Clause>,
    /// A rule's code takes its closure and the level of its cut before the predicate's arguments.
    pub is_rule: bool,
    /// A rough size of its code.
    pub weight: usize,
}

/// The number of nodes that need code: a ground term is one.
pub fn term_weight(term: &Term) -> usize {
    match term {
        Term::Compound(compound) if !term.is_ground() => 1 + compound.args.iter().map(term_weight).sum::<usize>(),
        _ => 1,
    }
}

pub fn goals_weight(goals: &[Goal]) -> usize {
    goals.iter().map(Goal::weight).sum()
}

impl Clause {
    pub fn weight(&self) -> usize {
        1 + self.args.iter().map(term_weight).sum::<usize>() + goals_weight(&self.goals)
    }
}

pub const SUCCEED: Goal = Goal::And(Vec::new());

pub fn choose(condition: Goal, then: Goal, otherwise: Goal) -> Goal {
    Goal::If(Box::new([condition, then, otherwise]))
}

impl Goal {
    pub fn call(target: Target, args: Vec<Term>) -> Goal {
        Goal::Call(target, args, Line::NONE)
    }

    pub fn cloned_call(&self) -> Option<Goal> {
        let Goal::Call(target, args, line) = self else { return None };
        Some(Goal::Call(*target, args.clone(), *line))
    }

    /// The goals of a conjunction, or else the goal itself.
    pub fn conjuncts(&self) -> &[Goal] {
        match self {
            Goal::And(goals) => goals,
            goal => std::slice::from_ref(goal),
        }
    }

    pub fn parts(&self) -> &[Goal] {
        match self {
            Goal::Fail | Goal::Cut | Goal::Commit | Goal::Call(..) => &[],
            Goal::And(goals) | Goal::Or(goals) => goals,
            Goal::If(goals) => &goals[..],
            Goal::With(goals) => &goals[..],
            Goal::Opaque(goal) | Goal::Within(_, goal) | Goal::Assume(_, goal) => std::slice::from_ref(goal),
        }
    }

    pub fn weight(&self) -> usize {
        let own = match self {
            Goal::Call(Target::Primitive(_), args, _) => args.iter().map(term_weight).sum(),
            Goal::Call(_, args, _) => 4 + args.iter().map(term_weight).sum::<usize>(),
            Goal::Assume(additions, _) => 30 * additions.len(),
            Goal::With(_) => 30,
            Goal::Within(..) => 8,
            Goal::Cut | Goal::Commit | Goal::Fail | Goal::And(_) => 0,
            _ => 2,
        };
        own + goals_weight(self.parts())
    }

    /// Whether it runs in line and leaves no choice point.
    pub fn is_simple(&self) -> bool {
        match self {
            Goal::Call(Target::Primitive(primitive), _, _) => !primitive.needs_choice_points(),
            Goal::Call(Target::Builtin(_), _, _) | Goal::Cut | Goal::Commit | Goal::Fail => true,
            _ => false,
        }
    }

    /// Visits every call, at any depth.
    pub fn for_each_call<'a>(&'a self, visit: &mut impl FnMut(Target, &'a [Term])) {
        if let Goal::Call(target, args, _) = self {
            visit(*target, args);
        }
        self.parts().iter().for_each(|part| part.for_each_call(visit));
    }

    /// Visits the calls after which nothing is left to do but to end scopes.
    pub fn for_each_last_call<'a>(&'a self, visit: &mut impl FnMut(Target, &'a [Term])) {
        let ends = match self {
            Goal::Call(target, args, _) => return visit(*target, args),
            Goal::And(goals) => &goals[goals.len().saturating_sub(1)..],
            Goal::If(goals) => &goals[1..],
            Goal::Or(_)
            | Goal::Opaque(_)
            | Goal::Assume(..)
            | Goal::Within(Bracket::Next(_) | Bracket::Added(_), _) => self.parts(),
            _ => &[],
        };
        ends.iter().for_each(|end| end.for_each_last_call(visit));
    }
}

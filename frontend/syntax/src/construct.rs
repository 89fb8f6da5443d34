//! The one classifier of goals: which names are control constructs and connectives, and where their goals are.
//!
//! It goes by name and arity, so it serves the compiler's terms and the machine's alike.

use crate::{Atom, Tree};
use std::ops::Range;

/// A goal that the language itself gives a meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Construct {
    True,
    /// `fail` and `false`.
    Fail,
    Cut,
    /// `A, B`.
    And,
    /// `A ; B` and `A | B`. An `If` or `SoftIf` on the left makes B its else.
    Or,
    /// `Condition -> Then`.
    If,
    /// `Condition *-> Then`.
    SoftIf,
    /// `\+ G`.
    Not,
    /// `Module:G`.
    Qualified,
    /// `R -<> G`, the first of TLLP's connectives.
    Assume,
    /// `R => G`.
    AssumeUnlimited,
    /// `A & B`.
    With,
    /// `@G`. Several operands are a conjunction.
    Next,
    /// `G @+ N`, unless the program defines `(@+)/2`.
    Delay,
    /// `!G`. Several operands are a conjunction.
    Bang,
    Erase,
    /// `erase`, unless the program defines `top/0`.
    Top,
}

impl Construct {
    /// What the name is in TLLP.
    #[inline(always)]
    pub fn of(name: Atom, arity: usize) -> Option<Construct> {
        Some(match (name, arity) {
            (Atom::TRUE, 0) => Construct::True,
            (Atom::FAIL | Atom::FALSE, 0) => Construct::Fail,
            (Atom::CUT, 0) => Construct::Cut,
            (Atom::COMMA, 2) => Construct::And,
            (Atom::SEMICOLON | Atom::BAR, 2) => Construct::Or,
            (Atom::ARROW, 2) => Construct::If,
            (Atom::SOFT_ARROW, 2) => Construct::SoftIf,
            (Atom::NOT, 1) => Construct::Not,
            (Atom::COLON, 2) => Construct::Qualified,
            (Atom::LOLLI, 2) => Construct::Assume,
            (Atom::IMPLIES, 2) => Construct::AssumeUnlimited,
            (Atom::WITH, 2) => Construct::With,
            (Atom::NEXT, 1..) => Construct::Next,
            (Atom::DELAY, 2) => Construct::Delay,
            (Atom::CUT, 1..) => Construct::Bang,
            (Atom::ERASE, 0) => Construct::Erase,
            (Atom::TOP, 0) => Construct::Top,
            _ => return None,
        })
    }

    /// What the name is in a language that has TLLP's connectives, or in one where they are ordinary names.
    #[inline(always)]
    pub fn in_language(name: Atom, arity: usize, has_connectives: bool) -> Option<Construct> {
        Construct::of(name, arity).filter(|construct| has_connectives || !construct.is_connective())
    }

    /// Whether only TLLP has it.
    #[inline(always)]
    pub fn is_connective(self) -> bool {
        use Construct::*;
        matches!(self, Assume | AssumeUnlimited | With | Next | Delay | Bang | Erase | Top)
    }

    /// Whether a program's own predicate of that name replaces it.
    #[inline(always)]
    pub fn yields_to_program(self) -> bool {
        matches!(self, Construct::Top | Construct::Delay)
    }

    /// Whether it is one of Prolog's constructs between two goals.
    #[inline(always)]
    pub fn joins_goals(self) -> bool {
        matches!(self, Construct::And | Construct::Or | Construct::If | Construct::SoftIf)
    }

    /// Whether its first argument is a resource formula.
    pub fn adds_resources(self) -> bool {
        matches!(self, Construct::Assume | Construct::AssumeUnlimited)
    }

    /// The positions of the arguments that are goals.
    #[inline(always)]
    pub fn goals(self, arity: usize) -> Range<usize> {
        usize::from(self == Construct::Qualified || self.adds_resources())
            ..arity - usize::from(self == Construct::Delay)
    }

    /// Whether it is the cut, or holds goals that are part of the clause's body. `\+` calls its goal instead.
    #[inline(always)]
    pub fn passes_cut(self) -> bool {
        use Construct::*;
        !matches!(self, True | Fail | Not | Erase | Top)
    }
}

/// Whether a goal with this name and only this argument is `forall X \ G` or `exists X \ G` in TLLP. Any other is a call, and
/// so is one that the program has a predicate for.
#[inline(always)]
pub fn is_quantifier<T: Tree>(name: Atom, argument: &T) -> bool {
    matches!(name, Atom::FORALL | Atom::EXISTS) && argument.functor() == Some((Atom::BACKSLASH, 2))
}

/// A goal, as the conversion of a term to a clause body sees it. The conversion fixes which cuts belong to the body, so
/// that what its variables are bound to later makes no difference.
pub enum BodyPart {
    /// A construct whose arguments at these positions are goals of the body.
    Goals(Range<usize>),
    /// `Module:G`, where G is a goal of the body.
    InModule(Atom),
    /// It may turn out to be a cut or to hold one, so it is put inside `call/1`.
    Unknown,
    Call,
    NotCallable,
}

impl BodyPart {
    /// `construct_of` says what a name and arity mean where the goal stands.
    #[inline(always)]
    pub fn of<T: Tree>(goal: &T, construct_of: impl Fn(Atom, usize) -> Option<Construct>) -> BodyPart {
        let Some((name, arity)) = goal.functor() else {
            return if goal.is_variable() { BodyPart::Unknown } else { BodyPart::NotCallable };
        };
        match construct_of(name, arity) {
            Some(Construct::Qualified) => BodyPart::of_qualified(&goal.arg(0), &goal.arg(1)),
            Some(construct) if construct.passes_cut() && arity > 0 => BodyPart::Goals(construct.goals(arity)),
            _ => BodyPart::Call,
        }
    }

    fn of_qualified<T: Tree>(module: &T, goal: &T) -> BodyPart {
        let construct = goal.functor().and_then(|(name, arity)| Construct::of(name, arity));
        match module.functor() {
            _ if !goal.is_variable() && !construct.is_some_and(Construct::passes_cut) => BodyPart::Call,
            Some((module, 0)) => BodyPart::InModule(module),
            _ => BodyPart::Unknown,
        }
    }
}

//! The one classifier of resource formulas.
//!
//! A formula has two levels. The outer one says which resources there are and when each is usable, and
//! [`When::of_operands`] and [`When::is_delayed_by`] read it. What they leave is one resource, which
//! [`ResourcePart::of`] takes apart.

use crate::{Atom, Tree, is_connective, is_protected};

/// When and how often a resource is usable. Ticks are relative to the clock at its addition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum When {
    /// Once, at exactly this tick.
    At(u32),
    /// Once, at this tick or later.
    From(u32),
    /// Any number of times, at any tick.
    Always,
}

impl When {
    /// Of a whole formula.
    pub const NOW: When = When::At(0);

    /// If each operand of this part of a formula is a formula again, when that one is usable.
    #[inline(always)]
    pub fn of_operands(self, name: Atom, arity: usize) -> Option<When> {
        match (name, arity, self) {
            (Atom::COMMA, 2, _) => Some(self),
            (Atom::CUT, 1.., _) => Some(When::Always),
            (Atom::NEXT, 1.., When::At(tick)) => Some(When::At(tick.checked_add(1)?)),
            (Atom::BOX, 1.., When::At(tick)) => Some(When::From(tick)),
            _ => None,
        }
    }

    /// Whether this part of a formula is `R @+ N`, in a place where that may stand.
    #[inline(always)]
    pub fn is_delayed_by(self, name: Atom, arity: usize) -> bool {
        matches!((name, arity, self), (Atom::DELAY, 2, When::At(_)))
    }
}

/// The outermost part of one resource.
pub enum ResourcePart<T> {
    Qualified(Atom, T),
    /// `R1 & R2`.
    Choice(T, T),
    /// `Body -<> Head` and `Head :- Body`, and `Body => Head`, whose body runs under `!`.
    Rule {
        head: T,
        body: T,
        under_bang: bool,
    },
    /// `forall Variables \ R`.
    Forall {
        variables: T,
        resource: T,
    },
    /// A name and an arity, which [`can_be_head`] has yet to check.
    Head(Atom, usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FormulaFault {
    /// A variable stands for a part. That is an error only at run time.
    Unbound,
    NotCallable,
    /// What stands before `:` is no atom.
    NotModule,
    /// A connective of the outer level is nested where it has no meaning.
    Misplaced,
    /// `forall` or `\` is without the other.
    Quantifier,
    /// The head is a built-in or a control construct.
    BuiltIn,
}

impl<T: Tree> ResourcePart<T> {
    #[inline(always)]
    pub fn of(part: &T) -> Result<ResourcePart<T>, FormulaFault> {
        let unless_unbound = |term: &T, fault| if term.is_variable() { FormulaFault::Unbound } else { fault };
        let (name, arity) = part.functor().ok_or_else(|| unless_unbound(part, FormulaFault::NotCallable))?;
        Ok(match (name, arity) {
            (Atom::COLON, 2) => match part.arg(0).functor() {
                Some((module, 0)) => ResourcePart::Qualified(module, part.arg(1)),
                _ => return Err(unless_unbound(&part.arg(0), FormulaFault::NotModule)),
            },
            (Atom::WITH, 2) => ResourcePart::Choice(part.arg(0), part.arg(1)),
            (_, 2) if names_rule(name) => {
                let (head, body) = if name == Atom::NECK { (0, 1) } else { (1, 0) };
                ResourcePart::Rule { head: part.arg(head), body: part.arg(body), under_bang: name == Atom::IMPLIES }
            }
            (Atom::FORALL, 1) => match part.arg(0) {
                binder if binder.functor() == Some((Atom::BACKSLASH, 2)) => {
                    ResourcePart::Forall { variables: binder.arg(0), resource: binder.arg(1) }
                }
                other => return Err(unless_unbound(&other, FormulaFault::Quantifier)),
            },
            (Atom::BACKSLASH, 2) => return Err(FormulaFault::Quantifier),
            (Atom::DELAY, 2) => return Err(FormulaFault::Misplaced),
            _ if When::NOW.of_operands(name, arity).is_some() => return Err(FormulaFault::Misplaced),
            _ => ResourcePart::Head(name, arity),
        })
    }

    /// As [`ResourcePart::of`], in a program that may have `(@+)/2` as a predicate of its own.
    #[inline(always)]
    pub fn in_program(part: &T, has_delays: impl FnOnce() -> bool) -> Result<ResourcePart<T>, FormulaFault> {
        match ResourcePart::of(part) {
            Err(_) if part.functor() == Some((Atom::DELAY, 2)) && !has_delays() => {
                Ok(ResourcePart::Head(Atom::DELAY, 2))
            }
            classified => classified,
        }
    }
}

/// Whether this name, with two operands, is a rule.
#[inline(always)]
pub fn names_rule(name: Atom) -> bool {
    matches!(name, Atom::LOLLI | Atom::IMPLIES | Atom::NECK)
}

/// Whether a resource may have this head. It is slower than the rest, and need be asked only once for a predicate.
pub fn can_be_head(name: Atom, arity: u32) -> bool {
    !is_protected(name, arity) && !is_connective(name, arity)
}

//! Resource formulas.

use super::{Reader, own};
use crate::llp::goal::{Formula, Resource};
use tllp_frontend::core::When;
use tllp_frontend::{Atom, Located, atom};

impl Reader<'_> {
    /// In the order they are added.
    pub(super) fn resources(&mut self, whole: Located, when: When) -> Vec<Resource> {
        let (mut resources, mut pending) = (Vec::new(), vec![(whole.clone(), when, whole.span)]);
        while let Some((part, when, span)) = pending.pop() {
            let inner = match (part.functor(), when) {
                (Some((Atom::COMMA, 2)), _) => {
                    pending.extend(part.args().rev().map(|arg| (arg.clone(), when, arg.span)));
                    continue;
                }
                (Some((Atom::CUT, 1..)), _) => When::Always,
                (Some((Atom::NEXT, 1..)), When::At(tick)) => When::At(tick + 1),
                (Some((Atom::BOX, 1..)), When::At(tick)) => When::From(tick),
                _ => {
                    resources.extend(self.formula(part).map(|formula| Resource { when, formula, span }));
                    continue;
                }
            };
            pending.extend(part.args().rev().map(|arg| (arg, inner, span)));
        }
        resources
    }

    /// `None` if it is refused.
    fn formula(&mut self, part: Located) -> Option<Formula> {
        self.nested(part.span, |reader| {
            let (body, head) = match part.functor() {
                Some((Atom::WITH, 2)) => {
                    let (left, right) = (reader.formula(part.arg(0)), reader.formula(part.arg(1)));
                    return Some(Formula::Choice(Box::new([left?, right?])));
                }
                Some((Atom::LOLLI, 2)) => (part.arg(0), part.arg(1)),
                Some((Atom::IMPLIES, 2)) => (Located::compound(Atom::CUT, [part.arg(0)], part.span), part.arg(1)),
                Some((Atom::NECK, 2)) => (part.arg(1), part.arg(0)),
                _ if part.is(atom!("forall"), 1) && part.arg(0).is(atom!("\\"), 2) => {
                    let scope = part.arg(0);
                    return Some(Formula::Forall(scope.arg(0).term, Box::new(reader.formula(scope.arg(1))?)));
                }
                _ => return reader.head(&part),
            };
            Some(Formula::Rule(Box::new(reader.goal(body)), Box::new(reader.formula(head)?)))
        })?
    }

    fn head(&mut self, head: &Located) -> Option<Formula> {
        let key = head.functor().map(|(name, arity)| own(name, arity));
        match key.filter(|key| self.program.get(*key).is_some_and(|predicate| predicate.takes_resources)) {
            Some(key) => return Some(Formula::Head(key, head.term.clone())),
            _ if head.is_variable() => self.refuse_built(head.span, "resource"),
            _ => self.refuse(
                head.span,
                "this is not the head of a resource",
                "write a predicate's name, without a module",
            ),
        };
        None
    }
}

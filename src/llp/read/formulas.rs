//! Resource formulas.

use super::{Reader, own};
use crate::llp::goal::{Addition, Delay, Formula, Resource};
use tllp_frontend::formula::{ResourcePart, When};
use tllp_frontend::{Atom, Located};

impl Reader<'_> {
    pub(super) fn resources(&mut self, whole: Located, when: When) -> Addition {
        let (mut addition, mut pending) = (Addition::default(), vec![(whole.clone(), when, None, whole.span)]);
        while let Some((part, when, delay, span)) = pending.pop() {
            let (name, arity) = part.functor().unwrap_or((Atom::EMPTY, 0));
            if let Some(inner) = when.of_operands(name, arity) {
                // A resource's place includes its prefixes.
                let place = |arg: &Located| if part.is(Atom::COMMA, 2) { arg.span } else { span };
                pending.extend(part.args().rev().map(|arg| (arg.clone(), inner, delay, place(&arg))));
            } else if when.is_delayed_by(name, arity) && self.program.has_delays(Atom::USER) {
                match (when, Delay::of(part.arg(1).term)) {
                    (When::At(tick), Delay::Ticks(more)) if let Some(sum) = tick.checked_add(more) => {
                        pending.push((part.arg(0), When::At(sum), delay, span));
                    }
                    _ => {
                        pending.push((part.arg(0), when, Some(addition.delays.len()), span));
                        addition.delays.push((part.arg(1).term, delay));
                    }
                }
            } else {
                addition.resources.extend(self.formula(part).map(|formula| Resource { when, delay, formula, span }));
            }
        }
        addition
    }

    /// `None` if it is refused.
    fn formula(&mut self, part: Located) -> Option<Formula> {
        self.nested(part.span, |reader| match ResourcePart::of(&part) {
            Ok(ResourcePart::Choice(left, right)) => {
                let (left, right) = (reader.formula(left), reader.formula(right));
                Some(Formula::Choice(Box::new([left?, right?])))
            }
            Ok(ResourcePart::Rule { head, body, under_bang }) => {
                let body = if under_bang { Located::compound(Atom::CUT, [body], part.span) } else { body };
                Some(Formula::Rule(Box::new(reader.goal(body)), Box::new(reader.formula(head)?)))
            }
            Ok(ResourcePart::Forall { variables, resource }) => {
                Some(Formula::Forall(variables.term, Box::new(reader.formula(resource)?)))
            }
            Ok(ResourcePart::Qualified(..) | ResourcePart::Head(..)) | Err(_) => reader.head(&part),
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

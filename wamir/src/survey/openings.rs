//! The structures that calls of resources write out, as in `cell(X-Y)` or `account(id(N, _), Sum)`. Their parts become
//! positions of their own, so such a call builds nothing, and has an index on just the parts that it binds.

use super::Survey;
use super::goal::{Target, View};
use super::resources::{OWN, ResourceUse};
use crate::ir::{Opening, PredRef};
use tllp_abi::resource::width;
use tllp_frontend::Term;

/// Every entry pays for each field.
const MOST_FIELDS: u32 = 12;
/// An opening has at least two fields, so there are never more of them than this.
pub const DEEPEST_OPENING: usize = MOST_FIELDS as usize / 2;

fn parts_of(term: &Term, opening: Opening) -> Option<&[Term]> {
    let (name, parts) = term.callable()?;
    ((name, parts.len()) == (opening.name, opening.arity as usize)).then_some(parts)
}

impl ResourceUse {
    fn opening_for(&self, position: u32, term: &Term) -> Option<usize> {
        self.openings.iter().position(|opening| opening.position == position && parts_of(term, *opening).is_some())
    }

    /// What a head has at a position, unless it has another structure around it.
    fn term_at<'h>(&self, head: &'h [Term], position: u32) -> Option<&'h Term> {
        let Some(opening) = self.openings.iter().find(|opening| opening.parts().contains(&position)) else {
            return head.get(position as usize);
        };
        match self.term_at(head, opening.position)? {
            variable @ Term::Var(_) => Some(variable),
            term => parts_of(term, *opening)?.get((position - opening.parts().start) as usize),
        }
    }

    fn open(&mut self, arity: u32, position: u32, pattern: &Term) {
        let (Term::Compound(compound), first) = (pattern, width(arity, &self.openings)) else { return };
        if pattern.is_ground() || self.keyed >> position & 1 == 0 {
            return;
        }
        let new = Opening { position, name: compound.name, arity: compound.args.len() as u32, first };
        let opening = match self.opening_for(position, pattern) {
            Some(number) => self.openings[number],
            None if new.parts().end > u32::BITS.min(arity + MOST_FIELDS) => return,
            None => {
                self.openings.push(new);
                let is_key =
                    |part: &u32| self.heads.iter().any(|head| self.term_at(head, *part).is_some_and(|own| *own != OWN));
                self.keyed |= new.parts().filter(is_key).fold(1 << first, |mask, part| mask | 1 << part);
                new
            }
        };
        opening.parts().zip(&compound.args).for_each(|(part, pattern)| self.open(arity, part, pattern));
    }

    /// The view that suits a call, and what the call then passes.
    pub fn view_of(&self, args: &[Term]) -> (View, Vec<Term>) {
        let (mut view, mut passed) = (View::WHOLE, Vec::from_iter((0..).zip(args)));
        for (number, opening) in self.openings.iter().enumerate() {
            if let Some(at) = passed.iter().position(|(position, _)| *position == opening.position)
                && let Some(parts) = parts_of(passed[at].1, *opening)
            {
                passed.remove(at);
                passed.extend(opening.parts().zip(parts));
                view.0 |= 1 << number;
            }
        }
        (view, passed.into_iter().map(|(_, term)| term.clone()).collect())
    }

    /// The outer ones come first.
    pub fn opened(&self, view: View) -> impl DoubleEndedIterator<Item = Opening> + '_ {
        self.openings.iter().enumerate().filter(move |(number, _)| view.0 >> number & 1 == 1).map(|(_, own)| *own)
    }
}

impl Survey<'_> {
    pub(super) fn choose_openings(&mut self) {
        // A field would keep what `setarg/3` has replaced.
        if !self.optimise || self.assumptions.mutable_terms {
            return;
        }
        for goal in self.definitions.iter().flat_map(|definition| &definition.clauses).flat_map(|own| &own.goals) {
            goal.for_each_call(&mut |target, args| {
                if let Target::Resources(pred, _) = target {
                    let used = self.resources.entry(pred).or_default();
                    (0..u32::BITS).zip(args).for_each(|(position, arg)| used.open(args.len() as u32, position, arg));
                }
            });
        }
    }

    /// The positions of what a call passes, in order.
    pub fn positions(&self, pred: PredRef, view: View) -> Vec<u32> {
        let mut positions: Vec<u32> = (0..self.predicates[pred.index()].arity).collect();
        for opening in self.resources[&pred].opened(view) {
            positions.retain(|position| *position != opening.position);
            positions.extend(opening.parts());
        }
        positions
    }
}

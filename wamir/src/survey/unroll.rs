//! Copies a predicate that walks a list for a short list that is written out, so that the list is never built.
//!
//! `count([X-1, X+1], N)` becomes a call of a copy of `count/2` that takes `X` in place of the list. Its clauses have the
//! first item for their list's head and the others for its tail, so its recursion finds the copy for a shorter list.

use super::Survey;
use super::goal::DefId;
use std::rc::Rc;
use tllp_frontend::core::{Predicate, SourceClause};
use tllp_frontend::{Atom, Term, Var, atom};

const LENGTHS: std::ops::RangeInclusive<usize> = 3..=12;
const MOST_COPIES: usize = 64;
const MOST_CLAUSES: usize = 4;
const MOST_NODES: usize = 80;

/// A predicate, a position, a list whose variables are numbered in order, and the copy for them.
pub struct Unrolled(DefId, usize, Term, DefId);

fn length(list: &Term) -> Option<usize> {
    Some(list.list_items(MOST_NODES)?.len())
}

/// Whether the clause ends the list, or takes one item and has its tail in one place at most.
fn steps_at(clause: &SourceClause, position: usize) -> bool {
    let count = |term: &Term, tail: &Var| term.variables().filter(|var| var == tail).count();
    match clause.head_args()[position].callable() {
        Some((Atom::DOT, [_, Term::Var(tail)])) => count(&clause.head, tail) == 1 && count(&clause.body, tail) <= 1,
        other => matches!(other, Some((Atom::NIL, []))),
    }
}

fn for_list(clause: &SourceClause, position: usize, list: &Term, parameters: u32) -> Option<SourceClause> {
    let own = |var: Var| Term::Var(Var(clause.var_count + var.0));
    let (list, mut args) = (list.substitute(&mut { own }), clause.head_args().to_vec());
    let body = match (args[position].callable()?, list.callable()?) {
        ((_, [pattern, tail]), (_, [item, rest])) => {
            let others =
                clause.body.substitute(&mut |var| if Term::Var(var) == *tail { rest.clone() } else { Term::Var(var) });
            Term::compound(Atom::COMMA, vec![Term::compound(Atom::EQUAL, vec![pattern.clone(), item.clone()]), others])
        }
        ((_, []), (_, [])) => clause.body.clone(),
        _ => return None,
    };
    args.splice(position..=position, (0..parameters).map(Var).map(own));
    Some(SourceClause {
        head: Term::compound(atom!("$copy"), args),
        body,
        var_count: clause.var_count + parameters,
        ..clause.clone()
    })
}

impl Survey<'_> {
    /// The copy for a list among the arguments, which then become those of the copy.
    pub(super) fn unrolled_call(&mut self, predicate: &Predicate, id: DefId, args: &mut Vec<Term>) -> Option<DefId> {
        let origin = Rc::clone(&self.origins[&id]);
        let is_plain =
            predicate.key.module != Atom::SYSTEM && predicate.declaration.is_none() && !predicate.takes_resources;
        if !is_plain || !(1..=MOST_CLAUSES).contains(&origin.clauses.len()) || self.source.instrument.is_some() {
            return None;
        }
        // Each clause would have items of its own, and miss what an earlier one has assigned to them.
        if self.assumptions.mutable_terms {
            return None;
        }
        // What is left of a list that is being unrolled may be short or ground.
        let goes_on = self.unrolled.iter().any(|known| known.0 == id && Some(known.3) == self.translating);
        let suits = |(position, list): (usize, &Term)| {
            let is_worth = length(list).is_some_and(|length| goes_on || LENGTHS.contains(&length) && !list.is_ground());
            is_worth
                && list.subterms().nth(MOST_NODES).is_none()
                && origin.clauses.iter().all(|clause| steps_at(clause, position))
        };
        let position = args.iter().enumerate().position(suits)?;
        let mut variables: Vec<Term> = Vec::new();
        let list = args[position].substitute(&mut |var| {
            let number = variables.iter().position(|known| *known == Term::Var(var)).unwrap_or(variables.len());
            variables.extend((number == variables.len()).then_some(Term::Var(var)));
            Term::Var(Var(number as u32))
        });
        let known = self.unrolled.iter().find(|known| (known.0, known.1, &known.2) == (id, position, &list));
        let copy = match known {
            Some(known) => known.3,
            None if self.unrolled.len() == MOST_COPIES => return None,
            None => {
                let clauses = origin
                    .clauses
                    .iter()
                    .filter_map(|clause| for_list(clause, position, &list, variables.len() as u32));
                let variant = format!("of {} items", length(&list)?);
                let copy = self.derive(id, &variant, args.len() + variables.len() - 1, clauses.collect());
                self.unrolled.push(Unrolled(id, position, list, copy));
                copy
            }
        };
        args.splice(position..=position, variables);
        Some(copy)
    }

    pub fn is_unrolled(&self, id: DefId) -> bool {
        self.unrolled.iter().any(|known| known.3 == id)
    }
}

//! Adding clauses and removing predicates.

use super::matching::first_match;
use super::search::{self, erase_all};
use crate::memory::kept::{keep, keep_all};
use crate::state::Definition;
use crate::store::side::Declared;
use crate::store::table::Table;
use crate::{Args, Error, Machine, PredId, Result, Word};
use std::borrow::Cow;
use tllp_abi::stored::{ClauseHeader, Clauses};
use tllp_syntax::{Atom, PredKey, Term};

/// Holds a stored predicate to its property declaration, whose known clauses, each by itself, count from 1. `inputs` are the
/// positions of its `in` arguments, and with `limits_clauses` it has a key or a maximum, or is `known`.
pub fn declare_properties(
    m: &mut Machine,
    pred: PredId,
    inputs: Vec<usize>,
    limits_clauses: bool,
    known: Vec<Clauses>,
) {
    assert!(inputs.iter().all(|position| *position < m.predicates[pred].key.arity as usize));
    let known = known.into_iter().map(|clause| &*keep_all(clause.into_words(m.predicates[pred].key.arity))).collect();
    m.table_as_it_is(pred).declared = Some(keep(Declared::new(inputs, limits_clauses, known)));
}

/// The number of a known clause.
pub fn number_of_clause(m: &mut Machine, pred: PredId, clause: Clauses) -> Option<usize> {
    m.table(pred).declared?.number_of_words(&clause.into_words(m.predicates[pred].key.arity))
}

/// The number of the known fact with these arguments, if they are small integers and atoms.
pub fn number_of_fact(m: &mut Machine, pred: PredId, args: Args) -> Option<usize> {
    m.table(pred).declared?.number_of_fact(args)
}

/// Whether the head of a clause in the general table unifies with the arguments that are given with their positions.
pub fn has_clause_with(m: &mut Machine, pred: PredId, given: &[(usize, Word)]) -> Result<bool> {
    assert!(given.iter().all(|(position, _)| *position < m.predicates[pred].key.arity as usize));
    Ok(first_match(m, pred, given)?.is_some())
}

/// The name and arity of each clause's first argument, where that is callable.
pub fn first_functors(m: &mut Machine, pred: PredId) -> Result<Vec<Option<(Atom, usize)>>> {
    assert!(m.predicates[pred].key.arity > 0);
    search::synchronise(m, pred)?;
    let table = m.table(pred);
    let slots = table.live_slots();
    let functor = |slot| table.clause(slot).args().get(0).as_callable().map(|(name, args)| (name, args.len()));
    Ok(slots.into_iter().map(functor).collect())
}

/// Gives a predicate its initial clauses.
pub fn install_clauses(m: &mut Machine, pred: PredId, clauses: Clauses) {
    install_words(m, pred, clauses.into_words(m.predicates[pred].key.arity).into());
}

/// Removes a stored predicate. One with a property declaration is only emptied, since that still holds.
pub fn undefine(m: &mut Machine, pred: PredId) {
    if m.table(pred).declared.is_none() {
        let predicate = &mut m.predicates[pred];
        (predicate.definition, predicate.dynamic) = (Definition::Undefined, false);
    }
    erase_all(m, pred);
}

/// They are not looked at before the predicate's first use.
pub(crate) fn install_words(m: &mut Machine, pred: PredId, words: Cow<'static, [u64]>) {
    m.predicates[pred].definition = Definition::Stored;
    m.table(pred).installed = true;
    m.note_change(pred);
    match &mut m.table(pred).words {
        existing if existing.is_empty() => *existing = words,
        existing => existing.to_mut().extend_from_slice(&words),
    }
}

/// Adds a clause at the end of a dynamic predicate, which is made if need be.
pub fn add_source_clause(m: &mut Machine, key: PredKey, head: &Term, body: &Term, module: Atom) -> Result<()> {
    let pred = m.predicates.declare(key);
    m.make_stored(pred, true);
    let mut clause = Clauses::default();
    clause.push(head, body, module, m.has_tllp);
    let table = m.table(pred);
    let start = table.words.len();
    table.words.to_mut().extend(clause.into_words(key.arity));
    admit_clause(m, pred, start, false)
}

/// Whether the predicate is stored and has none of the program's own clauses.
pub fn is_consulted(m: &mut Machine, pred: PredId) -> bool {
    matches!(m.predicates[pred].definition, Definition::Stored) && !m.table_as_it_is(pred).installed
}

pub fn has_only_facts(m: &mut Machine, pred: PredId) -> bool {
    let table = m.table(pred);
    !table.has_had_bodies && table.declared.is_none()
}

/// It differs after every change of a static stored predicate's clauses.
pub fn version(m: &mut Machine, pred: PredId) -> (usize, u64) {
    let table = m.table(pred);
    (table.live, table.snapshot().generation)
}

pub fn clause_count(m: &mut Machine, pred: PredId) -> usize {
    m.table(pred).compact.map_or(m.table(pred).live, |compact| compact.count(m))
}

/// Stores a clause whose body has been through [`convert_body`].
#[inline]
pub fn add_clause(m: &mut Machine, pred: PredId, args: Args, body: Word, at_front: bool) -> Result<()> {
    assert_eq!(args.count, m.predicates[pred].key.arity as usize);
    match m.table(pred) {
        Table { declared: None, compact: None, has_rules: false, .. } if body.is_immediate() => {
            store_clause(m, pred, args, body, at_front)
        }
        _ => add_checked_clause(m, pred, args, body, at_front),
    }
}

fn add_checked_clause(m: &mut Machine, pred: PredId, args: Args, body: Word, at_front: bool) -> Result<()> {
    let &mut Table { declared, compact, has_rules, .. } = m.table(pred);
    let checks = declared.and(m.hooks.declarations);
    let is_plain_fact = body == Word::atom(Atom::TRUE) && !has_rules;
    let is_allowed = is_plain_fact && checks.is_none_or(|checks| (checks.allows_fact)(m, pred, args, at_front));
    if is_allowed && compact.is_some_and(|compact| (m.tables().add_fact)(compact, m, args, at_front)) {
        return Ok(());
    }
    search::synchronise(m, pred)?;
    let &mut Table { has_rules, live, .. } = m.table(pred);
    if live > 0 && has_rules != super::rules::is_marked(body) {
        let indicator = m.indicator(m.predicates[pred].key.name, args.count);
        let error = Error::permission("assert", "procedure", indicator);
        return Err(error.with_message("a predicate cannot have both clauses and `=>` rules"));
    }
    compact.into_iter().for_each(|compact| compact.settle(m));
    let slot = m.table(pred).snapshot().clauses;
    let is_admitted = is_allowed && declared.is_some_and(|declared| !declared.limits_clauses);
    let admit = checks.filter(|_| !is_admitted).map(|checks| checks.admit_clause);
    let number = admit.map_or(Ok(None), |admit| admit(m, pred, args, body, at_front))?;
    match declared.zip(number).map(|(declared, number)| declared.known_clause(number)) {
        Some(known) => {
            let words = m.table(pred).words.to_mut();
            let start = words.len();
            words.extend_from_slice(known);
            admit_clause(m, pred, start, at_front)?;
        }
        None => store_clause(m, pred, args, body, at_front)?,
    }
    if let Some(compact) = compact {
        (m.tables().note_added)(compact, m, slot, at_front);
        compact.settle(m);
    }
    Ok(())
}

#[inline(always)]
fn store_clause(m: &mut Machine, pred: PredId, args: Args, body: Word, at_front: bool) -> Result<()> {
    let room = m.record_room();
    let mut words = std::mem::take(m.table(pred).words.to_mut());
    let start = words.len();
    words.push(0);
    let push_roots = |words: &mut Vec<u64>| {
        words.extend(args.iter().map(|arg| arg.0));
        words.push(body.0);
    };
    let header = m.scratch.encoder.encode(&mut words, start + 1, 0, room, push_roots).and_then(|shape| {
        if shape.shared && !args.iter().chain([body]).all(|root| m.is_acyclic(root)) {
            return Err(Error::cyclic());
        }
        ClauseHeader::new(words.len() - start - 1, shape).ok_or_else(Error::memory)
    });
    match header {
        Ok(header) => words[start] = header.0,
        Err(_) => words.truncate(start),
    }
    m.table_as_it_is(pred).words = Cow::Owned(words);
    header?;
    admit_clause(m, pred, start, at_front)
}

/// Makes the words from `start` on a clause, or drops them if there is no memory for it.
#[inline(always)]
fn admit_clause(m: &mut Machine, pred: PredId, start: usize, at_front: bool) -> Result<()> {
    let table = m.table_as_it_is(pred);
    let bytes = table.bytes_for(table.words.len() - start, 1);
    let charged = if start < u32::MAX as usize { m.charge_lasting(bytes) } else { Err(Error::memory()) };
    let table = m.table_as_it_is(pred);
    if charged.is_ok() {
        table.charged += bytes;
        table.read_clause(at_front);
        m.note_change(pred);
    } else {
        table.words.to_mut().truncate(start);
    }
    charged
}

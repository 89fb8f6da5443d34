//! Comparing the clauses of a declared predicate with each other.

use super::{Declaration, Shape, Value, Violation};
use crate::source_clause::SourceClause;
use crate::{Atom, Term, Var};
use rustc_hash::{FxHashMap, FxHashSet, FxHasher};
use std::hash::{Hash, Hasher};

/// The clause with its variables numbered in order of occurrence, so that variants become identical.
pub fn canonical(clause: &SourceClause) -> SourceClause {
    let mut numbers = FxHashMap::default();
    let mut number = |var| {
        let next = numbers.len() as u32;
        Term::Var(Var(*numbers.entry(var).or_insert(next)))
    };
    let (head, body) = (clause.head.substitute(&mut number), clause.body.substitute(&mut number));
    SourceClause { head, body, var_count: numbers.len() as u32, ..clause.clone() }
}

/// Whether terms of two clauses unify, if no variable occurs twice.
pub fn may_unify(left: &Term, right: &Term) -> bool {
    let mut pending = vec![(left, right)];
    while let Some(pair) = pending.pop() {
        match pair {
            (Term::Var(_), _) | (_, Term::Var(_)) => {}
            (Term::Compound(a), Term::Compound(b)) if pair.0.shape() == pair.1.shape() => {
                pending.extend(a.args.iter().zip(&b.args));
            }
            (a, b) if a == b => {}
            _ => return false,
        }
    }
    true
}

fn hash(term: &Term) -> u64 {
    let mut hasher = FxHasher::default();
    for part in term.subterms() {
        match (part, part.shape()) {
            (Term::Float(value), _) => value.to_bits().hash(&mut hasher),
            (Term::String(text), _) => text.hash(&mut hasher),
            (_, Shape::Integer(value)) => value.hash(&mut hasher),
            (_, Shape::Atom(name) | Shape::Compound(name, _)) => name.hash(&mut hasher),
            _ => {}
        }
    }
    hasher.finish()
}

/// Two clauses, the later one first, whose arguments at these positions surely unify.
fn repeated_key(clauses: &[SourceClause], positions: &[usize]) -> Option<(usize, usize)> {
    let key = |clause: &SourceClause| {
        Term::compound(Atom::MINUS, positions.iter().map(|position| clause.head_args()[*position].clone()).collect())
    };
    let keys: Vec<Term> = clauses.iter().map(key).collect();
    let is_linear = |term: &Term| {
        let mut seen = FxHashSet::default();
        term.variables().all(|var| seen.insert(var))
    };
    let (mut ground, mut open) = (FxHashMap::<u64, Vec<usize>>::default(), Vec::new());
    for (index, key) in keys.iter().enumerate().filter(|(_, key)| is_linear(key)) {
        let clashes = |other: &usize| may_unify(key, &keys[*other]) && is_linear(&keys[*other]);
        let (clash, group) = if key.is_ground() {
            let same_hash = ground.entry(hash(key)).or_default();
            (same_hash.iter().chain(&open).copied().find(clashes), same_hash)
        } else {
            ((0..index).find(clashes), &mut open)
        };
        if let Some(other) = clash {
            return Some((index, other));
        }
        group.push(index);
    }
    None
}

impl Declaration {
    /// What the clauses that the predicate starts with violate together: the culprit, and one that it clashes with.
    pub(crate) fn check_together(&self, clauses: &[SourceClause]) -> Option<(Violation, usize, Option<usize>)> {
        if let Some(most) = self.max.filter(|most| clauses.len() as u64 > *most) {
            return Some((Violation::TooMany, most as usize, None));
        }
        let (later, earlier) = self.keys.iter().find_map(|key| repeated_key(clauses, key))?;
        Some((Violation::RepeatedKey, later, Some(earlier)))
    }

    pub(crate) fn set_known_clauses<'c>(&mut self, clauses: impl Iterator<Item = &'c SourceClause>) {
        let mut by_hash = FxHashMap::<u64, Vec<usize>>::default();
        for clause in clauses.map(canonical) {
            let similar = by_hash.entry(hash(&clause.head)).or_default();
            if !similar.iter().any(|index| is_same(&self.known_clauses[*index], &clause)) {
                similar.push(self.known_clauses.len());
                self.known_clauses.push(clause);
            }
        }
    }

    /// The position among the known clauses of a variant of this one.
    pub fn known_position(&self, clause: &SourceClause) -> Option<usize> {
        let clause = canonical(clause);
        self.known_clauses.iter().position(|known| is_same(known, &clause))
    }

    /// Whether some values of the clause's variables would make it a known one.
    pub(crate) fn may_be_known(&self, head: &Term) -> bool {
        self.known_clauses.iter().any(|known| may_unify(&known.head, head))
    }
}

fn is_same(left: &SourceClause, right: &SourceClause) -> bool {
    left.head == right.head && left.body == right.body && (left.module == right.module || !left.has_body())
}

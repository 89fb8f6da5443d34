//! Writes a disjunction so that branches whose first tests exclude one another leave no choice point.
//!
//! The back end sees that only where the tests stand in the same order, which putting in constants does not keep.

use super::facts::Facts;
use crate::located::Located;
use crate::tokio::clauses::{all, construct, goal, if_then_else};
use crate::{Atom, Term};
use std::cmp::Ordering;

const LESS: u8 = 1;
const EQUAL: u8 = 2;
const GREATER: u8 = 4;
const COMPARISONS: [(&str, u8); 6] = [
    ("<", LESS),
    ("=<", LESS | EQUAL),
    ("=:=", EQUAL),
    (">=", EQUAL | GREATER),
    (">", GREATER),
    ("=\\=", LESS | GREATER),
];
/// Comparing all pairs of more would take too long.
const MOST_BRANCHES_IN_A_CHAIN: usize = 256;

/// A goal that has at most one solution, and does nothing but bind or raise an error.
enum Test {
    Unifies,
    Fails,
    Is(Term, Term),
    IsNot(Term, Term),
    Evaluates(Term),
    Compares(Term, Term, u8),
}

fn outcomes(comparison: &str) -> Option<u8> {
    COMPARISONS.iter().find(|(own, _)| *own == comparison).map(|(_, outcomes)| *outcomes)
}

pub fn holds(comparison: Atom, left: i64, right: i64) -> bool {
    let outcome = match left.cmp(&right) {
        Ordering::Less => LESS,
        Ordering::Equal => EQUAL,
        Ordering::Greater => GREATER,
    };
    outcomes(comparison.name()).is_some_and(|outcomes| outcomes & outcome != 0)
}

fn is_steady(expression: &Term) -> bool {
    let varies = |name: Atom| name.name().starts_with("random") || name.name().ends_with("time");
    !expression.subterms().filter_map(Term::callable).any(|(name, _)| varies(name))
}

/// One for each of the branch's first goals. `facts` are those from before it.
fn tests(goals: &[Located], facts: &Facts) -> Vec<Test> {
    let mut results: Vec<(Term, Term)> = Vec::new();
    let is_known = |term: &Term| is_steady(term) && term.variables().all(|var| facts.is_bound(&Term::Var(var)));
    let is_key = |term: &Term| matches!(term, Term::Int(_) | Term::Atom(_));
    let test = |goal: &Located| {
        let (name, args) = goal.term.callable()?;
        Some(match (name.name(), args) {
            ("fail", []) => Test::Fails,
            ("=", [left, key]) if is_key(key) && is_known(left) => Test::Is(left.clone(), key.clone()),
            ("=", [left, key]) => match results.iter().find(|(result, _)| result == left) {
                Some((_, expression)) if matches!(key, Term::Int(_)) => {
                    Test::Compares(expression.clone(), key.clone(), EQUAL)
                }
                _ => Test::Unifies,
            },
            ("is", [result, expression]) if is_known(expression) => {
                results.push((result.clone(), expression.clone()));
                Test::Evaluates(expression.clone())
            }
            ("\\+", [negated]) => match negated.callable()? {
                (Atom::EQUAL, [left, key]) if is_key(key) && is_known(left) => Test::IsNot(left.clone(), key.clone()),
                _ => return None,
            },
            (name, [left, right]) if is_known(left) && is_known(right) => {
                Test::Compares(left.clone(), right.clone(), outcomes(name)?)
            }
            _ => return None,
        })
    };
    goals.iter().map_while(test).collect()
}

impl Test {
    fn evaluated(&self) -> Vec<&Term> {
        match self {
            Test::Evaluates(expression) => vec![expression],
            Test::Compares(left, right, _) => vec![left, right],
            _ => Vec::new(),
        }
    }

    fn comparison(&self) -> Option<(&Term, &Term, u8)> {
        match self {
            Test::Is(left, key @ Term::Int(_)) => Some((left, key, EQUAL)),
            Test::Compares(left, right, outcomes) => Some((left, right, *outcomes)),
            _ => None,
        }
    }

    fn contradicts(&self, other: &Test) -> bool {
        match (self, other) {
            (Test::Is(left, key), Test::Is(same, other)) => left == same && key != other,
            (Test::Is(left, key), Test::IsNot(same, other)) | (Test::IsNot(left, key), Test::Is(same, other)) => {
                left == same && key == other
            }
            _ => match self.comparison().zip(other.comparison()) {
                Some(((left, Term::Int(low), below), (same, Term::Int(high), above)))
                | Some(((same, Term::Int(high), above), (left, Term::Int(low), below)))
                    if low < high =>
                {
                    left == same && below & GREATER == 0 && above & LESS == 0
                }
                Some((one, other)) if (one.0, one.1) == (other.0, other.1) => one.2 & other.2 == 0,
                Some((one, other)) => {
                    (one.0, one.1) == (other.1, other.0) && (one.2.reverse_bits() >> 5) & other.2 == 0
                }
                None => false,
            },
        }
    }
}

/// Whether the later branch fails, and raises no error, if the earlier one's tests have passed.
fn excludes(passed: &[Test], later: &[Test]) -> bool {
    let is_safe = |expression: &&Term| {
        matches!(expression, Term::Int(_)) || passed.iter().any(|test| test.evaluated().contains(expression))
    };
    let mut reached = later.iter().take_while(|test| test.evaluated().iter().all(is_safe));
    reached.any(|test| matches!(test, Test::Fails) || passed.iter().any(|own| own.contradicts(test)))
}

/// The goal that gives a variable's key, if only unifications come before it.
fn position_of_key(tests: &[Test], variable: &Term) -> Option<usize> {
    let mut unifications = tests.iter().take_while(|test| matches!(test, Test::Unifies | Test::Is(..)));
    unifications.position(|test| matches!(test, Test::Is(own, _) if own == variable))
}

pub fn disjunction(mut branches: Vec<Vec<Located>>, facts: &Facts) -> Located {
    branches.retain(|goals| !excludes(&[], &tests(goals, facts)));
    if branches.len() <= 1 {
        return branches.pop().map_or_else(|| goal("fail", []), all);
    }
    let tests: Vec<Vec<Test>> = branches.iter().map(|goals| tests(goals, facts)).collect();
    let positions = |test: &Test| {
        let Test::Is(variable, _) = test else { return None };
        tests.iter().map(|own| position_of_key(own, variable)).collect::<Option<Vec<usize>>>()
    };
    if let Some(positions) = tests[0].iter().find_map(positions) {
        return switch(branches, positions, facts);
    }
    let mut chain: Option<Located> = None;
    for (index, mut goals) in branches.into_iter().enumerate().rev() {
        let (own, later) = (&tests[index], &tests[index + 1..]);
        let is_alone = later.len() < MOST_BRANCHES_IN_A_CHAIN && later.iter().all(|later| excludes(own, later));
        chain = Some(match chain {
            None => all(goals),
            Some(rest) if is_alone => {
                let body = goals.split_off(own.len());
                if_then_else(all(goals), all(body), rest)
            }
            Some(rest) => construct(Atom::SEMICOLON, [all(goals), rest]),
        });
    }
    chain.unwrap_or_else(|| all(Vec::new()))
}

/// Groups the branches by the key that each has at its position.
fn switch(branches: Vec<Vec<Located>>, positions: Vec<usize>, facts: &Facts) -> Located {
    let mut groups: Vec<(Located, Vec<Vec<Located>>)> = Vec::new();
    for (mut goals, position) in branches.into_iter().zip(positions) {
        let test = goals.remove(position);
        match groups.iter_mut().find(|(own, _)| own.term == test.term) {
            Some((_, members)) => members.push(goals),
            None => groups.push((test, vec![goals])),
        }
    }
    let cases = groups.into_iter().rev().map(|(test, members)| all(vec![test, disjunction(members, facts)]));
    cases.reduce(|rest, first| construct(Atom::SEMICOLON, [first, rest])).unwrap_or_else(|| all(Vec::new()))
}

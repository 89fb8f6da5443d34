//! What an index hashes. A clause and a goal that unify, and that both have a hash, have the same one.

use super::clause::{Cells, INSPECTED_TERMS};
use crate::Word;
use tllp_abi::tag;

/// How far below an argument a part may lie.
const MAX_DEPTH: usize = 3;
/// How many parts of a goal are considered for an index.
const MAX_PARTS: usize = 32;

/// One place in a head.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Part {
    argument: u32,
    /// The argument positions that lead from there to the subterm.
    steps: [u32; MAX_DEPTH],
    depth: u8,
    /// Whether all of the subterm is hashed, or just its principal symbol.
    whole: bool,
}

/// Nothing if a variable is in the way. A key that is one modest natural number is its own hash; all
/// others have the top bit set.
#[inline(always)]
pub fn hash(parts: &[Part], args: Cells) -> Option<u32> {
    if let [Part { argument, depth: 0, .. }] = parts
        && let Some(number @ 0..=0x7FFF_FFFF) = args.get(*argument as usize).as_int()
    {
        return Some(number as u32);
    }
    let mut state = 0;
    for part in parts {
        let term = args.get(part.argument as usize);
        state = if term.is_immediate() { mix(state, term.0) } else { part.hash_below(state, args, term)? };
    }
    Some((state >> 33) as u32 | 1 << 31)
}

#[inline(always)]
fn mix(state: u64, word: u64) -> u64 {
    (state.rotate_left(29) ^ word).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

impl Part {
    /// The principal symbol of an argument.
    pub fn argument(position: usize) -> Part {
        Part { argument: position as u32, steps: [0; MAX_DEPTH], depth: 0, whole: false }
    }

    /// All of an argument.
    pub fn whole_argument(position: usize) -> Part {
        Part { whole: true, ..Part::argument(position) }
    }

    fn child(mut self, step: u32) -> Part {
        self.steps[self.depth as usize] = step;
        self.depth += 1;
        self
    }

    fn hash_below(&self, state: u64, cells: Cells, mut term: Word) -> Option<u64> {
        for step in &self.steps[..self.depth as usize] {
            match term.as_compound() {
                Some((_, args)) if (*step as usize) < args.count => {
                    term = cells.moved_to(args.first).get(*step as usize);
                }
                _ => break,
            }
        }
        hash_term(state, cells, term, &mut if self.whole { INSPECTED_TERMS } else { 0 })
    }
}

/// Hashes the principal symbol and up to `budget` subterms.
fn hash_term(mut state: u64, cells: Cells, term: Word, budget: &mut u32) -> Option<u64> {
    let Some((name, args)) = term.as_compound() else {
        return match term.tag() {
            tag::REF => None,
            tag::BOX => Some(term.box_words().iter().fold(state, |state, word| mix(state, *word))),
            _ => Some(mix(state, term.0)),
        };
    };
    state = mix(state, Word::functor(name, args.count).0);
    for index in 0..args.count {
        let Some(rest) = budget.checked_sub(1) else { break };
        *budget = rest;
        state = hash_term(state, cells, cells.moved_to(args.first).get(index), budget)?;
    }
    Some(state)
}

/// The places where a goal is bound, shallow ones first.
pub fn bound_parts(goal: Cells, arity: usize) -> Vec<Part> {
    let is_bound = |(_, term): &(Part, Word)| !term.is_var();
    let mut found: Vec<_> = (0..arity).map(|index| (Part::argument(index), goal.get(index))).filter(is_bound).collect();
    let mut next = 0;
    while next < found.len() && found.len() < MAX_PARTS {
        let (part, term) = found[next];
        next += 1;
        let Some((_, args)) = term.as_compound().filter(|_| !part.whole) else { continue };
        if hash_term(0, goal, term, &mut { INSPECTED_TERMS }).is_some() {
            found.push((Part { whole: true, ..part }, term));
        }
        if (part.depth as usize) < MAX_DEPTH {
            let below = args.iter().zip(0..).map(|(arg, step)| (part.child(step), arg));
            found.extend(below.filter(is_bound).take(MAX_PARTS));
        }
    }
    found.into_iter().map(|(part, _)| part).take(MAX_PARTS).collect()
}

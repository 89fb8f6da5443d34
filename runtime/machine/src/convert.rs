//! Between the compiler's terms and the machine's. Both directions keep shared subterms shared.

use crate::encoding::shared_subterms;
use crate::{Error, Machine, Result, View, Word};
use rustc_hash::FxHashMap;
use std::sync::Arc;
use tllp_syntax::{Atom, Term, Var};

/// Builds the term on the heap. `vars` holds the term for each variable's number and grows with fresh variables.
pub fn to_heap(m: &mut Machine, term: &Term, vars: &mut Vec<Word>) -> Result<Word> {
    let mut built = FxHashMap::default();
    let root = m.new_var().addr();
    let mut pending = vec![(root, term)];
    while let Some((cell, term)) = pending.pop() {
        cell.set(match term {
            Term::Compound(compound) => match built.get(&Arc::as_ptr(compound)) {
                Some(word) => *word,
                None => {
                    let (word, first) = m.allocate_compound(compound.name, compound.args.len())?;
                    pending.extend(compound.args.iter().enumerate().rev().map(|(index, arg)| (first + index, arg)));
                    if Arc::strong_count(compound) > 1 && cell != root {
                        built.insert(Arc::as_ptr(compound), word);
                    }
                    word
                }
            },
            leaf => leaf_to_heap(m, leaf, vars)?,
        });
    }
    Ok(root.get())
}

/// As [`to_heap`], and quicker for a term that is not compound.
#[inline]
pub fn leaf_to_heap(m: &mut Machine, term: &Term, vars: &mut Vec<Word>) -> Result<Word> {
    Ok(match term {
        Term::Var(Var(number)) => {
            while vars.len() <= *number as usize {
                m.ensure_room(1)?;
                vars.push(m.new_var());
            }
            vars[*number as usize]
        }
        Term::Atom(atom) => Word::atom(*atom),
        Term::Int(value) => m.ensure_room(2).map(|()| m.integer(*value))?,
        Term::Big(value) => m.big_integer(value)?,
        Term::Float(value) => m.ensure_room(2).map(|()| m.float(*value))?,
        Term::String(text) => m.string(text)?,
        Term::Compound(_) => to_heap(m, term, vars)?,
    })
}

/// What one of the compiler's compound terms takes beside its arguments, with the steps that wait for it.
const COMPOUND_WORDS: usize = 16;

enum Step {
    Convert(Word),
    /// The term's arguments are the last results.
    Assemble(Word, Atom, usize),
}

/// The term as the compiler sees it. A variable's number is its place in `vars`, where new ones are added.
/// Its atoms are pinned.
pub fn from_heap(m: &mut Machine, term: Word, vars: &mut Vec<Word>) -> Result<Term> {
    convert(m, term, vars, Cycles::Refuse, Atom::pin)
}

/// As [`from_heap`], for a term that is dropped before the built-in returns. It pins nothing.
pub fn from_heap_briefly(m: &mut Machine, term: Word, vars: &mut Vec<Word>) -> Result<Term> {
    convert(m, term, vars, Cycles::Refuse, |atom| atom)
}

/// As [`from_heap`], but where a term holds itself there is a variable, and `vars` has the term in its place.
pub fn from_heap_with_cycles(m: &mut Machine, term: Word, vars: &mut Vec<Word>) -> Result<Term> {
    convert(m, term, vars, Cycles::Name, Atom::pin)
}

#[derive(Clone, Copy, PartialEq)]
enum Cycles {
    Refuse,
    Name,
}

fn convert(m: &mut Machine, term: Word, vars: &mut Vec<Word>, cycles: Cycles, keep: fn(Atom) -> Atom) -> Result<Term> {
    let mut numbers: FxHashMap<Word, u32> = vars.iter().map(|var| var.deref()).zip(0..).collect();
    let mut variable = |word: Word| {
        Term::Var(Var(*numbers.entry(word).or_insert_with(|| {
            vars.push(word);
            vars.len() as u32 - 1
        })))
    };

    let shared = shared_subterms(vec![term], m.record_room())?;
    // A shared subterm has `None` while its arguments are being converted.
    let mut converted: FxHashMap<Word, Option<Term>> = FxHashMap::default();
    let (mut steps, mut results) = (vec![Step::Convert(term.deref())], Vec::new());
    let mut room = m.record_room();
    while let Some(step) = steps.pop() {
        let result = match step {
            Step::Assemble(word, name, arity) => {
                let result = Term::compound(keep(name), results.drain(results.len() - arity..).collect());
                if let Some(place) = converted.get_mut(&word) {
                    *place = Some(result.clone());
                }
                result
            }
            Step::Convert(word) => match word.view() {
                View::Var => variable(word),
                View::Atom(atom) => Term::Atom(keep(atom)),
                View::Int(value) => Term::Int(value),
                View::Big => Term::integer(word.as_big().unwrap_or_default()),
                View::Float(value) => Term::Float(value),
                View::String => Term::string(word.as_string().as_deref().unwrap_or_default()),
                View::Compound(name, args) if args.is_empty() => Term::without_arguments(name),
                View::Compound(name, args) => match converted.get(&word) {
                    Some(None) if cycles == Cycles::Name => variable(word),
                    Some(result) => result.clone().ok_or_else(Error::cyclic)?,
                    None => {
                        room = room.checked_sub(COMPOUND_WORDS + 2 * args.count).ok_or_else(Error::memory)?;
                        if shared.contains(&word) {
                            converted.insert(word, None);
                        }
                        steps.push(Step::Assemble(word, name, args.count));
                        steps.extend(args.iter().rev().map(Step::Convert));
                        continue;
                    }
                },
            },
        };
        results.push(result);
    }
    Ok(results.swap_remove(0))
}

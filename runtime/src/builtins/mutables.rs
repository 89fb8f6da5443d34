//! Mutables: compound terms with an identity, whose arguments change in place and outlast backtracking.
//!
//! A mutable's name starts with `$mutable`. Its first argument is a serial number, so that no two of them unify.

use super::{Group, det, expect};
use crate::abi::tag;
use crate::lasting::names_mutable;
use crate::memory::Addr;
use crate::{Error, Machine, Result, Word};
use rustc_hash::FxHasher;
use smallvec::SmallVec;
use std::hash::Hasher;
use tllp_frontend::{Atom, atom};

pub static GROUP: Group = Group {
    title: "Identity of terms",
    rows: &[
        det("same_term(Left, Right)", same_term, "Both are the same compound term or variable, or equal constants."),
        det(
            "$new_mutable(Template, Mutable:nonvar)",
            new_mutable,
            "A mutable with the name and arguments of Template.",
        ),
        det("$new_mutable(Name, Count, Value, Mutable:nonvar)", filled_mutable, "One that holds Value Count times."),
        det("$mutable_arg(Position, Mutable, Value)", mutable_arg, "As arg/3, and the optimiser assumes nothing."),
        det("$set_mutable_arg(Position, Mutable, Value)", set_mutable_arg, "Stores Value in the shape it has now."),
        det("$shallow_hash(Term, Hash:int)", shallow_hash, "Hashes the start of Term. Fails if that has a variable."),
        det(
            "$must_be_number(Term:number, Place)",
            must_be_number,
            "Raises a type error that names Place, if it is not.",
        ),
        det("$must_be_integer(Term:int, Place)", must_be_integer, "The same for an integer."),
    ],
};

/// How many subterms a shallow hash looks at.
const HASHED_SUBTERMS: usize = 16;

fn same_term(m: &mut Machine, args: &[Word]) -> Result<bool> {
    Ok(args[0] == args[1] || args[0].tag() == tag::BOX && m.identical(args[0], args[1]))
}

/// The mutable and the cell after its serial number. The caller fills `count` cells from there.
fn allocate_mutable(m: &mut Machine, name: Atom, count: usize) -> Result<(Word, Addr)> {
    if !names_mutable(name) {
        return Err(Error::domain("mutable_name", name.into()));
    }
    let (mutable, first) = m.allocate_compound(name, count.saturating_add(1))?;
    m.lasting.mutables_made += 1;
    first.set(Word::int(m.lasting.mutables_made));
    Ok((mutable, first + 1))
}

fn new_mutable(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let (name, values) = args[0].as_callable().ok_or_else(|| Error::expected("callable", args[0]))?;
    let (mutable, first) = allocate_mutable(m, name, values.count)?;
    for (index, value) in values.iter().enumerate() {
        (first + index).set(m.settle(value)?);
    }
    Ok(m.unify(args[1], mutable))
}

fn filled_mutable(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let (name, count, value) = (expect::atom(args[0])?, expect::count(args[1])?, m.settle(args[2])?);
    let (mutable, first) = allocate_mutable(m, name, count)?;
    (0..count).for_each(|index| (first + index).set(value));
    Ok(m.unify(args[3], mutable))
}

#[inline]
fn argument_cell(position: Word, term: Word) -> Result<Option<Addr>> {
    let position = expect::count(position)?;
    let (_, args) = term.as_compound().ok_or_else(|| Error::expected("compound", term))?;
    Ok((1..=args.count).contains(&position).then(|| args.first + (position - 1)))
}

fn mutable_arg(m: &mut Machine, args: &[Word]) -> Result<bool> {
    Ok(argument_cell(args[0], args[1])?.is_some_and(|cell| m.unify(args[2], cell.get())))
}

fn set_mutable_arg(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let Some(cell) = argument_cell(args[0], args[1])? else { return Ok(false) };
    if !m.is_on_heap(cell) {
        return Err(Error::permission("modify", "term", args[1]));
    }
    cell.set(m.settle(args[2])?);
    Ok(true)
}

/// Terms that unify and both have a hash have the same one. A mutable counts by its serial number alone.
fn shallow_hash(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let mut hasher = FxHasher::default();
    let mut pending: SmallVec<[Word; 8]> = SmallVec::from_slice(&args[..1]);
    for _ in 0..HASHED_SUBTERMS {
        let Some(term) = pending.pop() else { break };
        match term.as_compound() {
            Some((name, args)) => {
                hasher.write_u32(name.index());
                pending.extend(args.iter().take(if names_mutable(name) { 1 } else { HASHED_SUBTERMS }).rev());
            }
            None if term.is_var() => return Ok(false),
            None if term.is_immediate() => hasher.write_u64(term.0),
            None => term.box_words().iter().take(HASHED_SUBTERMS).for_each(|word| hasher.write_u64(*word)),
        }
    }
    Ok(m.unify(args[1], Word::int((hasher.finish() as u32).into())))
}

fn must_be_number(m: &mut Machine, args: &[Word]) -> Result<bool> {
    if matches!(args[0].tag(), tag::INT | tag::BOX) { Ok(true) } else { Err(type_error(m, atom!("number"), args)) }
}

fn must_be_integer(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let is_integer = matches!(args[0].tag(), tag::INT | tag::BOX) && args[0].as_float().is_none();
    if is_integer { Ok(true) } else { Err(type_error(m, atom!("integer"), args)) }
}

fn type_error(m: &mut Machine, expected: Atom, args: &[Word]) -> Error {
    let (formal, raiser) = (m.compound(atom!("type_error"), &[expected.into(), args[0]]), m.new_var());
    let context = m.compound(atom!("context"), &[raiser, args[1]]);
    Error::ball(m.compound(Atom::ERROR, &[formal, context]))
}

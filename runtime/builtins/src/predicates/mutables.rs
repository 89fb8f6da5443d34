//! Mutables: compound terms with an identity, whose arguments change in place and outlast backtracking.
//!
//! A mutable's name starts with `$mutable`. Its first argument is a serial number, so that no two of them unify.

use rustc_hash::FxHasher;
use smallvec::SmallVec;
use std::hash::{Hash, Hasher};
use tllp_abi::tag;
use tllp_machine::{Args, Error, Machine, Result, Word, builtins, det, expect, extension, names_mutable};
use tllp_syntax::{Atom, atom};

builtins! {
    "Identity of terms"
    same_term_2: det("same_term(Left, Right)", same_term,
        "Both are the same compound term or variable, or equal constants."),
    new_mutable_2: det("$new_mutable(Template, Mutable:nonvar)", new_mutable,
        "A mutable with the name and arguments of Template."),
    new_mutable_4: det("$new_mutable(Name, Count, Value, Mutable:nonvar)", filled_mutable,
        "One that holds Value Count times."),
    mutable_arg_3: det("$mutable_arg(Position, Mutable, Value)", mutable_arg,
        "As arg/3, and the optimiser assumes nothing."),
    set_mutable_arg_3: det("$set_mutable_arg(Position, Mutable, Value)", set_mutable_arg,
        "Stores Value in the shape it has now."),
    set_item_3: det("$set_item(Mutable, Index, Item)", |m, a| set_item(m, a[0], expect::count(a[1])?, a[2]).map(|()| true),
        "Stores an item that is there."),
    shallow_hash_2: det("$shallow_hash(Term, Hash:int)", shallow_hash,
        "Hashes the start of Term. Fails if that has a variable."),
    must_be_number_2: det("$must_be_number(Term:number, Place)", must_be_number,
        "Raises a type error that names Place, if it is not."),
    must_be_integer_2: det("$must_be_integer(Term:int, Place)", must_be_integer, "The same for an integer."),
}

/// How many subterms a shallow hash looks at.
const HASHED_SUBTERMS: usize = 16;

fn same_term(m: &mut Machine, args: &[Word]) -> Result<bool> {
    Ok(args[0] == args[1] || args[0].tag() == tag::BOX && m.identical(args[0], args[1]))
}

/// How many mutables have been made.
#[derive(Default)]
struct Serial(i64);

extension!(Serial);

/// A mutable with `count` arguments after its serial number, for the caller to store.
fn allocate_mutable(m: &mut Machine, name: Atom, count: usize) -> Result<(Word, Args)> {
    if !names_mutable(name) {
        return Err(Error::domain("mutable_name", name.into()));
    }
    let serial = m.extension_mut::<Serial>();
    serial.0 += 1;
    let serial = Word::int(serial.0);
    let mutable = m.compound_of(name, (0..count.saturating_add(1)).map(|_| serial))?;
    Ok((mutable, mutable.as_compound().map_or(Args::NONE, |(_, args)| args)))
}

fn new_mutable(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let (name, values) = args[0].as_callable().ok_or_else(|| Error::expected("callable", args[0]))?;
    let (mutable, own) = allocate_mutable(m, name, values.len())?;
    for (value, index) in values.iter().zip(1..) {
        m.argument_place(own, index).map_or(Ok(()), |place| m.store_settled(place, value))?;
    }
    Ok(m.unify(args[1], mutable))
}

fn filled_mutable(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let mutable = filled(m, expect::atom(args[0])?, expect::count(args[1])?, args[2])?;
    Ok(m.unify(args[3], mutable))
}

pub(super) fn filled(m: &mut Machine, name: Atom, count: usize, item: Word) -> Result<Word> {
    let (mutable, own) = allocate_mutable(m, name, count)?;
    m.fill_settled(own, 1, item).map(|()| mutable)
}

/// The term's arguments and the index among them, if it has one at the position.
#[inline]
fn argument_index(position: Word, term: Word) -> Result<Option<(Args, usize)>> {
    let position = expect::count(position)?;
    let (_, args) = term.as_compound().ok_or_else(|| Error::expected("compound", term))?;
    Ok((1..=args.len()).contains(&position).then(|| (args, position - 1)))
}

pub(super) fn mutable_arg(m: &mut Machine, args: &[Word]) -> Result<bool> {
    Ok(argument_index(args[0], args[1])?.is_some_and(|(own, index)| m.unify(args[2], own.get(index))))
}

fn set_mutable_arg(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let Some((own, index)) = argument_index(args[0], args[1])? else { return Ok(false) };
    let place = m.argument_place(own, index).ok_or_else(|| Error::permission("modify", "term", args[1]))?;
    m.store_settled(place, args[2]).map(|()| true)
}

/// The arguments after the serial number, if it is a mutable of this name.
#[inline(always)]
pub(super) fn items_of(term: Word, name: Atom) -> Option<Args> {
    let (_, mut args) = term.as_compound().filter(|(own, args)| *own == name && !args.is_empty())?;
    args.take_first();
    Some(args)
}

#[inline(always)]
pub(super) fn set_item(m: &mut Machine, mutable: Word, index: usize, item: Word) -> Result<()> {
    let place = mutable.as_compound().and_then(|(_, args)| m.argument_place(args, index + 1));
    m.store_settled(place.ok_or_else(|| Error::permission("modify", "term", mutable))?, item)
}

fn shallow_hash(m: &mut Machine, args: &[Word]) -> Result<bool> {
    Ok(hash_of_start(args[0], HASHED_SUBTERMS).is_some_and(|hash| m.unify(args[1], Word::int(hash.into()))))
}

/// Of so many subterms, unless one is a variable. Terms that unify and both have a hash have the same one. A mutable counts
/// by its serial number alone.
pub(super) fn hash_of_start(term: Word, most: usize) -> Option<u32> {
    let mut hasher = FxHasher::default();
    let mut pending: SmallVec<[Word; 8]> = SmallVec::from_slice(&[term]);
    for _ in 0..most {
        let Some(term) = pending.pop() else { break };
        match term.as_compound() {
            Some((name, args)) => {
                hasher.write_u32(name.index());
                pending.extend(args.iter().take(if names_mutable(name) { 1 } else { most }).rev());
            }
            None if term.is_var() => return None,
            None if term.is_immediate() => term.hash(&mut hasher),
            None => term.box_words().iter().take(most).for_each(|word| hasher.write_u64(*word)),
        }
    }
    Some(hasher.finish() as u32)
}

fn must_be_number(m: &mut Machine, args: &[Word]) -> Result<bool> {
    if args[0].is_number() { Ok(true) } else { Err(type_error(m, atom!("number"), args)) }
}

fn must_be_integer(m: &mut Machine, args: &[Word]) -> Result<bool> {
    if args[0].is_integer() { Ok(true) } else { Err(type_error(m, atom!("integer"), args)) }
}

/// The arguments are the culprit and the place.
pub(super) fn type_error(m: &mut Machine, expected: Atom, args: &[Word]) -> Error {
    let formal = m.compound(atom!("type_error"), &[expected.into(), args[0]]);
    placed_error(m, formal, args[1])
}

pub(super) fn placed_error(m: &mut Machine, formal: Word, place: Word) -> Error {
    let raiser = m.new_var();
    let context = m.compound(atom!("context"), &[raiser, place]);
    Error::ball(m.compound(Atom::ERROR, &[formal, context]))
}

//! Global variables, destructive assignment and copying.

use super::{Group, det, expect};
use crate::abi::tag;
use crate::memory::Addr;
use crate::record::Record;
use crate::{Error, Machine, Result, Word};
use rustc_hash::FxHashMap;
use tllp_frontend::{Atom, atom};

pub static GROUP: Group = Group {
    title: "Global variables and assignment",
    rows: &[
        det("b_setval(Name:atom, Value)", b_setval, "Sets a global variable until backtracking undoes it."),
        det("nb_setval(Name:atom, Value)", nb_setval, "Sets a global variable to a copy that survives backtracking."),
        det("b_getval(Name:atom, Value)", getval, "The value of a global variable."),
        det("nb_getval(Name:atom, Value)", getval, "The same as b_getval/2."),
        det("nb_delete(Name:atom)", nb_delete, "Removes a global variable."),
        det("$global_variables(Name, Pairs)", global_variables, "Name-Value for Name, or for all if it is unbound."),
        det("get_flag(Key, Value:atomic)", get_flag, "The value of a flag of flag/3."),
        det("set_flag(Key, Value:atomic)", set_flag, "Sets a flag of flag/3 to an atom or a number."),
        det("setarg(Position:int, Term:nonvar, Value)", setarg, "Replaces an argument until backtracking undoes it."),
        det("nb_setarg(Position:int, Term:nonvar, Value)", nb_setarg, "Replaces an argument with a lasting copy."),
        det("copy_term(Term, Copy)", copy_term, "Copy is Term with fresh variables."),
        det("duplicate_term(Term, Copy)", duplicate_term, "As copy_term/2, and ground terms are copied too."),
    ],
};

#[derive(Default)]
pub(crate) struct GlobalVariables {
    /// The cell of each variable that has ever been set.
    cells: FxHashMap<Atom, Addr>,
    /// By the principal symbol of the key.
    flags: FxHashMap<Word, Flag>,
}

enum Flag {
    Immediate(Word),
    Boxed(Record),
}

/// What the cell of a variable without a value holds.
fn no_value() -> Word {
    Word::atom(atom!("$no_value"))
}

fn cell_for(m: &mut Machine, name: Word) -> Result<Addr> {
    let name = expect::atom(name)?;
    if let Some(cell) = m.global_variables.cells.get(&name) {
        return Ok(*cell);
    }
    let cell = m.new_global()?;
    cell.set(no_value());
    m.global_variables.cells.insert(name, cell);
    Ok(cell)
}

fn value_of(m: &Machine, name: Atom) -> Option<Word> {
    let value = m.global_variables.cells.get(&name)?.get();
    (value.tag() != tag::ATOM || value != no_value()).then_some(value)
}

/// A copy that backtracking will not reclaim.
fn lasting_copy(m: &mut Machine, term: Word) -> Result<Word> {
    if term.is_immediate() {
        return Ok(term);
    }
    let copy = m.duplicate_term(term)?;
    m.freeze_heap();
    Ok(copy)
}

fn b_setval(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let cell = cell_for(m, args[0])?;
    m.assign(cell, args[1]);
    Ok(true)
}

fn nb_setval(m: &mut Machine, args: &[Word]) -> Result<bool> {
    cell_for(m, args[0])?.set(lasting_copy(m, args[1])?);
    Ok(true)
}

fn getval(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let value = value_of(m, expect::atom(args[0])?).ok_or_else(|| Error::existence("variable", args[0]))?;
    Ok(m.unify(args[1], value))
}

fn nb_delete(m: &mut Machine, args: &[Word]) -> Result<bool> {
    if let Some(cell) = m.global_variables.cells.get(&expect::atom(args[0])?) {
        cell.set(no_value());
    }
    Ok(true)
}

impl Machine {
    pub fn global_names(&self) -> impl Iterator<Item = Atom> {
        self.global_variables.cells.keys().copied()
    }
}

fn global_variables(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let names: Vec<Atom> = match args[0].is_var() {
        true => m.global_names().filter(|name| !name.name().starts_with('$')).collect(),
        false => args[0].as_atom().into_iter().collect(),
    };
    m.ensure_room(5 * names.len())?;
    let mut pairs = Word::NIL;
    for name in names {
        if let Some(value) = value_of(m, name) {
            let pair = m.compound(Atom::MINUS, &[Word::atom(name), value]);
            pairs = m.cons(pair, pairs);
        }
    }
    Ok(m.unify(args[1], pairs))
}

fn flag_key(key: Word) -> Result<Word> {
    match key.as_compound() {
        Some((name, args)) => Ok(Word::functor(name, args.count)),
        None if key.is_immediate() => Ok(key),
        None => Err(Error::expected("key", key)),
    }
}

fn get_flag(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let value = match m.global_variables.flags.get(&flag_key(args[0])?) {
        None => Word::ZERO,
        Some(Flag::Immediate(value)) => *value,
        Some(Flag::Boxed(record)) => record.clone().restore(m)?,
    };
    Ok(m.unify(args[1], value))
}

fn set_flag(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let key = flag_key(args[0])?;
    let value = match args[1].tag() {
        tag::INT | tag::ATOM => Flag::Immediate(args[1]),
        tag::BOX => Flag::Boxed(Record::new(m, args[1])?),
        _ => return Err(Error::expected("flag_value", args[1])),
    };
    if m.global_variables.flags.insert(key, value).is_none() {
        m.charge(2 * size_of::<(Word, Flag)>())?;
    }
    Ok(true)
}

/// The argument's cell, or nothing if the term has no such argument.
#[inline]
fn assignable_cell(m: &Machine, position: Word, term: Word) -> Result<Option<Addr>> {
    let position = expect::count(position)?;
    let (_, args) = term.as_compound().ok_or_else(|| Error::expected("compound", term))?;
    if !m.terms_are_mutable || !m.is_on_heap(args.first) {
        let reason = match m.terms_are_mutable {
            true => "the term is a constant of the program; change a copy made by duplicate_term/2",
            false => "the program was compiled without assignment, as its source never names setarg or nb_setarg",
        };
        return Err(Error::permission("modify", "term", term).with_message(reason));
    }
    Ok((1..=args.count).contains(&position).then(|| args.first + (position - 1)))
}

fn setarg(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let Some(cell) = assignable_cell(m, args[0], args[1])? else { return Ok(false) };
    m.assign(cell, args[2]);
    Ok(true)
}

fn nb_setarg(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let Some(cell) = assignable_cell(m, args[0], args[1])? else { return Ok(false) };
    cell.set(lasting_copy(m, args[2])?);
    Ok(true)
}

fn copy_term(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let copy = m.copy_term(args[0])?;
    Ok(m.unify(args[1], copy))
}

fn duplicate_term(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let copy = m.duplicate_term(args[0])?;
    Ok(m.unify(args[1], copy))
}

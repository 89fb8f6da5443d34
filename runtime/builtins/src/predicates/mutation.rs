//! Global variables, destructive assignment and copying.

use rustc_hash::FxHashMap;
use tllp_abi::tag;
use tllp_machine::{
    AtomMarks, Error, Global, Machine, Place, Record, Result, View, Word, builtins, det, expect, extension, resources,
};
use tllp_syntax::{Atom, atom};

builtins! {
    "Global variables and assignment"
    b_setval_2: det("b_setval(Name:atom, Value)", b_setval, "Sets a global variable until backtracking undoes it."),
    nb_setval_2: det("nb_setval(Name:atom, Value)", nb_setval,
        "Sets a global variable to a copy that survives backtracking."),
    b_getval_2: det("b_getval(Name:atom, Value)", getval, "The value of a global variable."),
    nb_getval_2: det("nb_getval(Name:atom, Value)", getval, "The same as b_getval/2."),
    nb_delete_1: det("nb_delete(Name:atom)", nb_delete, "Removes a global variable."),
    global_variables_2: det("$global_variables(Name, Pairs)", global_variables,
        "Name-Value for Name, or for all if it is unbound."),
    flag_names_1: det("$flag_names(Names)", flag_names, "The atoms that are keys of flag/3."),
    get_flag_2: det("get_flag(Key, Value:atomic)", get_flag, "The value of a flag of flag/3."),
    set_flag_2: det("set_flag(Key, Value:atomic)", set_flag, "Sets a flag of flag/3 to an atom or a number."),
    setarg_3: det("setarg(Position:int, Term:nonvar, Value)", setarg,
        "Replaces an argument until backtracking undoes it."),
    nb_setarg_3: det("nb_setarg(Position:int, Term:nonvar, Value)", nb_setarg,
        "Replaces an argument with a lasting copy."),
    copy_term_2: det("copy_term(Term, Copy)", copy_term, "Copy is Term with fresh variables, which have copies of the attributes."),
    copy_term_nat_2: det("copy_term_nat(Term, Copy)", |m, a| m.copy_plainly(a[0]).map(|copy| m.unify(a[1], copy)),
        "The same without the attributes."),
    duplicate_term_2: det("duplicate_term(Term, Copy)", duplicate_term,
        "As copy_term/2, and ground terms are copied too."),
}

#[derive(Default)]
struct GlobalVariables {
    /// Each variable that has ever been set.
    variables: FxHashMap<Atom, Variable>,
    /// By the principal symbol of the key.
    flags: FxHashMap<Symbol, Flag>,
}

extension!(GlobalVariables, mark_flags);

fn mark_flags(own: &mut GlobalVariables, marks: &mut AtomMarks) {
    for (key, value) in &own.flags {
        marks.atom(if let Symbol::Functor(name, _) = key { *name } else { Atom::NIL });
        marks.atom(if let Flag::Atom(name) = value { *name } else { Atom::NIL });
    }
}

struct Variable {
    cell: Global,
    /// Whether the trail may hold an older value of the cell.
    is_trailed: bool,
    lasting: Option<Lasting>,
}

/// Where `nb_setval/2` puts a value once backtracking may overwrite the variable's own cell.
#[derive(Clone, Copy)]
struct Lasting {
    cell: Global,
    /// 0 unless a later `b_setval/2` is in force.
    is_hidden: Global,
}

#[derive(PartialEq, Eq, Hash)]
enum Symbol {
    Int(i64),
    Functor(Atom, usize),
}

enum Flag {
    Int(i64),
    Atom(Atom),
    Boxed(Record),
}

/// What the cell of a variable without a value holds.
fn no_value() -> Word {
    Word::atom(atom!("$no_value"))
}

#[cold]
fn add_variable(m: &mut Machine, name: Atom) -> Result<()> {
    m.ensure_room_to_keep(0)?;
    let cell = m.new_global()?;
    // While the hash table grows, it has over three places for each.
    m.charge_regardless(size_of::<Word>() + 3 * size_of::<(Atom, Variable)>());
    m.extension_mut::<GlobalVariables>()
        .variables
        .insert(name.pin(), Variable { cell, is_trailed: false, lasting: None });
    m.store_copy(m.place_of(cell), no_value())
}

#[inline(always)]
fn variable(m: &mut Machine, name: Atom) -> Option<&mut Variable> {
    m.extension_mut::<GlobalVariables>().variables.get_mut(&name)
}

fn value_of(m: &Machine, name: Atom) -> Option<Word> {
    let variable = m.extension::<GlobalVariables>().variables.get(&name)?;
    let lasting = variable.lasting.filter(|lasting| m.place_of(lasting.is_hidden).get() == Word::ZERO);
    let value = m.place_of(lasting.map_or(variable.cell, |lasting| lasting.cell)).get();
    (value.tag() != tag::ATOM || value != no_value()).then_some(value)
}

fn b_setval(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let name = expect::atom(args[0])?;
    let Some(variable) = variable(m, name) else { return add_variable(m, name).and_then(|()| b_setval(m, args)) };
    variable.is_trailed = true;
    let Variable { cell, lasting, .. } = *variable;
    if let Some(is_hidden) = lasting.map(|lasting| m.place_of(lasting.is_hidden))
        && is_hidden.get() == Word::ZERO
    {
        m.assign(is_hidden, Word::int(1));
    }
    m.assign(m.place_of(cell), args[1]);
    Ok(true)
}

fn nb_setval(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let name = expect::atom(args[0])?;
    match variable(m, name) {
        Some(&mut Variable { cell, is_trailed: false, .. }) => m.store_copy(m.place_of(cell), args[1])?,
        Some(&mut Variable { lasting, .. }) => store_past_trail(m, name, lasting, args[1])?,
        None => return add_variable(m, name).and_then(|()| nb_setval(m, args)),
    }
    Ok(true)
}

fn store_past_trail(m: &mut Machine, name: Atom, known: Option<Lasting>, value: Word) -> Result<()> {
    let lasting = match known {
        Some(lasting) => lasting,
        None => Lasting { cell: m.new_global()?, is_hidden: m.new_global()? },
    };
    m.store_copy(m.place_of(lasting.cell), value)?;
    m.place_of(lasting.is_hidden).store_integer(0);
    if let Some(variable) = variable(m, name) {
        variable.lasting = Some(lasting);
    }
    Ok(())
}

fn getval(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let value = value_of(m, expect::atom(args[0])?).ok_or_else(|| Error::existence("variable", args[0]))?;
    Ok(m.unify(args[1], value))
}

fn nb_delete(m: &mut Machine, args: &[Word]) -> Result<bool> {
    if variable(m, expect::atom(args[0])?).is_some() { nb_setval(m, &[args[0], no_value()]) } else { Ok(true) }
}

pub fn global_names(m: &Machine) -> impl Iterator<Item = Atom> {
    m.extension::<GlobalVariables>().variables.keys().copied()
}

fn global_variables(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let names: Vec<Atom> = match args[0].is_var() {
        true => global_names(m).filter(|name| !name.name().starts_with('$')).collect(),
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

fn flag_key(key: Word) -> Result<Symbol> {
    let functor = key.as_callable().map(|(name, args)| Symbol::Functor(name, args.len()));
    functor.or(key.as_int().map(Symbol::Int)).ok_or_else(|| Error::expected("key", key))
}

fn flag_names(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let name = |key: &Symbol| if let Symbol::Functor(name, 0) = *key { Some(name) } else { None };
    let names = m.extension::<GlobalVariables>().flags.keys().filter_map(name);
    let names = m.list(&Vec::from_iter(names.filter(|name| !name.is_internal()).map(Word::atom)))?;
    Ok(m.unify(args[0], names))
}

fn get_flag(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let value = match m.extension::<GlobalVariables>().flags.get(&flag_key(args[0])?) {
        None => Word::ZERO,
        Some(Flag::Int(value)) => Word::int(*value),
        Some(Flag::Atom(name)) => Word::atom(*name),
        Some(Flag::Boxed(record)) => record.clone().restore(m)?,
    };
    Ok(m.unify(args[1], value))
}

fn set_flag(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let key = flag_key(args[0])?;
    let value = match args[1].view() {
        View::Int(value) => Flag::Int(value),
        View::Atom(name) => Flag::Atom(name),
        View::Big | View::Float(_) => Flag::Boxed(m.ensure_room_to_keep(0).and_then(|()| Record::new(m, args[1]))?),
        _ => return Err(Error::expected("flag_value", args[1])),
    };
    match m.extension_mut::<GlobalVariables>().flags.get_mut(&key) {
        Some(flag) => *flag = value,
        None => {
            m.charge_lasting(3 * size_of::<(Symbol, Flag)>())?;
            m.extension_mut::<GlobalVariables>().flags.insert(key, value);
        }
    }
    Ok(true)
}

/// The argument's place, or nothing if the term has no such argument.
#[inline]
fn assignable_place(m: &mut Machine, position: Word, term: Word) -> Result<Option<Place>> {
    let position = expect::count(position)?;
    let (_, args) = term.as_compound().ok_or_else(|| Error::expected("compound", term))?;
    let is_allowed = m.assumptions().mutable_terms;
    if !is_allowed || m.argument_place(args, 0).is_none() {
        let reason = match is_allowed {
            true => "the term is a constant of the program; change a copy made by duplicate_term/2",
            false => "the program was compiled without assignment, as its source never names setarg or nb_setarg",
        };
        return Err(Error::permission("modify", "term", term).with_message(reason));
    }
    resources::expect_change(m, term);
    Ok(m.argument_place(args, position.wrapping_sub(1)))
}

fn setarg(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let Some(place) = assignable_place(m, args[0], args[1])? else { return Ok(false) };
    m.assign(place, args[2]);
    Ok(true)
}

fn nb_setarg(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let Some(place) = assignable_place(m, args[0], args[1])? else { return Ok(false) };
    m.store_copy(place, args[2]).map(|()| true)
}

fn copy_term(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let copy = m.copy_term(args[0])?;
    Ok(m.unify(args[1], copy))
}

fn duplicate_term(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let copy = m.duplicate_term(args[0])?;
    Ok(m.unify(args[1], copy))
}

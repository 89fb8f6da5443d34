//! Adding, reading and removing clauses.

use crate::declared;
use tllp_abi::Reach;
use tllp_machine::database::{self, convert_body};
use tllp_machine::{
    Args, Definition, Error, Machine, Next, PredId, Result, Word, builtins, control, det, expect, names,
};
use tllp_syntax::single_sided::is_neck;
use tllp_syntax::{Atom, PredKey, is_connective, is_protected, is_redefinable};

builtins! {
    "The database"
    asserta_1: det("asserta(Clause)", |m, args| assert(m, args[0], true), "Adds a clause before the others.")
        .reaching(Reach::Clause),
    assertz_1: det("assertz(Clause)", |m, args| assert(m, args[0], false), "Adds a clause after the others.")
        .reaching(Reach::Clause),
    assert_1: det("assert(Clause)", |m, args| assert(m, args[0], false), "The same as assertz/1.")
        .reaching(Reach::Clause),
    clause_2: control("clause(Head, Body)", clause,
        "Head :- Body unifies with a clause of a dynamic predicate, or in the swi dialect of any of the program's.")
        .reaching(Reach::Clause),
    rule_mark_0: det("$rule", |_, _| Ok(true), "Starts the body of a rule of single-sided unification."),
    no_matching_rule_1: det("$no_matching_rule(Goal)", |m, args| Err(database::no_matching_rule(m, args[0])), ""),
    retract_1: control("retract(Clause)", retract,
        "Removes a clause that unifies with Clause, and more on backtracking.").reaching(Reach::Clause),
    retractall_1: det("retractall(Head)", retractall, "Removes every clause whose head unifies with Head.")
        .reaching(Reach::Clause),
    abolish_1: det("abolish(Indicator)", abolish, "Removes a dynamic predicate, its declaration included.")
        .reaching(Reach::Anything),
    redefine_system_predicate_1: det("redefine_system_predicate(Head)", redefine,
        "Makes a dynamic predicate that takes the place of a built-in, or of `false`. Compiled calls need Head written out.")
        .reaching(Reach::Anything),
    declare_dynamic_1: det("$declare_dynamic(Indicator)", |m, args| declare(m, args[0], declare_dynamic),
        "dynamic/1 for one predicate.").reaching(Reach::Anything),
    declare_stored_1: det("$declare_stored(Indicator)", |m, args| declare(m, args[0], declare_stored),
        "discontiguous/1 for one predicate.").reaching(Reach::Anything),
    stored_clause_2: control("$stored_clause(Head, Body)", stored_clause, "clause/2 for any stored predicate."),
    remove_loaded_clause_1: control("$remove_loaded_clause(Clause)", remove_loaded_clause,
        "retract/1 for any stored predicate.").reaching(Reach::Anything),
    check_input_5: det("$check_input(Module, Name, Arity, Position, Argument)",
        |m, args| declared::check_argument(m, args, false),
        "Holds an argument of a call to its property declaration."),
    check_result_5: det("$check_result(Module, Name, Arity, Position, Argument)",
        |m, args| declared::check_argument(m, args, true),
        "The same after the call has succeeded."),
}

/// A callable term without its module.
pub struct Head {
    pub key: PredKey,
    pub(super) term: Word,
    pub args: Args,
}

impl Head {
    #[inline(always)]
    pub fn parse(term: Word, module: Atom) -> Result<Head> {
        let (module, term) = names::strip_module(term, module)?;
        let (name, args) = term.as_callable().ok_or_else(|| Error::expected("callable", term))?;
        Ok(Head { key: PredKey { module, name, arity: args.len() as u32 }, term, args })
    }
}

/// The head, the body, and the module that the body runs in.
type Parts = (Head, Word, Atom);

#[inline(always)]
pub fn split_clause(clause: Word) -> Result<Parts> {
    let (module, clause) = names::strip_module(clause, Atom::USER)?;
    split_unqualified(clause, module)
}

/// A rule of single-sided unification gives the parts of the clause that it stands for.
#[inline(always)]
pub fn split_clause_or_rule(m: &mut Machine, term: Word) -> Result<Parts> {
    let (module, term) = names::strip_module(term, Atom::USER)?;
    let clause = match term.as_compound() {
        Some((neck, args)) if is_neck(neck) && args.len() == 2 && database::makes_rules(m, neck) => {
            database::marked_clause(m, neck, args.get(0), args.get(1))
        }
        _ => term,
    };
    split_unqualified(clause, module)
}

#[inline(always)]
fn split_unqualified(clause: Word, module: Atom) -> Result<Parts> {
    let [head, body] = clause.matching(Atom::NECK).unwrap_or([clause, Word::atom(Atom::TRUE)]);
    Ok((Head::parse(head, module)?, body, module))
}

/// The predicate that the module defines or imports. One that it only inherits from `user` is not its to change.
#[inline(always)]
pub fn own_predicate(m: &mut Machine, key: PredKey) -> Option<PredId> {
    if key.module == Atom::SYSTEM {
        return m.resolve(key.module, key.name, key.arity as usize);
    }
    let found = m.resolve_own(key.module, key.name, key.arity as usize);
    let all = m.predicates();
    found.filter(|pred| key.module == Atom::USER || all[*pred].key.module != Atom::USER || all.is_imported(key))
}

/// The dynamic predicate, or nothing if the program is free to make it.
#[inline(always)]
fn changeable(m: &mut Machine, key: PredKey) -> Result<Option<PredId>> {
    match own_predicate(m, key) {
        Some(pred) if m.predicates()[pred].dynamic => Ok(Some(pred)),
        None if !is_reserved(m, key) => Ok(None),
        // It has only been declared discontiguous or multifile.
        Some(pred) if database::is_consulted(m, pred) && database::clause_count(m, pred) == 0 => Ok(None),
        found => Err(static_procedure(m, key, found.is_some())),
    }
}

fn is_reserved(m: &Machine, key: PredKey) -> bool {
    is_protected(key.name, key.arity) || m.has_tllp && is_connective(key.name, key.arity)
}

#[cold]
pub(super) fn static_procedure(m: &mut Machine, key: PredKey, is_own: bool) -> Error {
    let error = Error::permission("modify", "static_procedure", m.indicator(key.name, key.arity as usize));
    if is_own { error.with_message("declare the predicate dynamic to change it while the program runs") } else { error }
}

#[inline(always)]
fn dynamic_predicate(m: &mut Machine, key: PredKey) -> Result<PredId> {
    changeable(m, key)?.map_or_else(|| new_predicate(m, key, true), Ok)
}

#[cold]
fn new_predicate(m: &mut Machine, key: PredKey, dynamic: bool) -> Result<PredId> {
    m.ensure_room_to_keep(0)?;
    let pred = m.declare(key);
    m.make_stored(pred, dynamic);
    Ok(pred)
}

#[inline(always)]
fn store(
    m: &mut Machine,
    (head, body, module): Parts,
    at_front: bool,
    find: impl FnOnce(&mut Machine, PredKey) -> Result<PredId>,
) -> Result<PredId> {
    let mut body = convert_body(m, body, module)?;
    let pred = find(m, head.key)?;
    if body != Word::atom(Atom::TRUE) && module != m.predicates()[pred].key.module {
        body = m.compound(Atom::COLON, &[Word::atom(module), body]);
    }
    database::add_clause(m, pred, head.args, body, at_front).map(|()| pred)
}

/// Gives the predicate that has got the clause.
pub(super) fn add_dynamic_clause(m: &mut Machine, clause: Word, at_front: bool) -> Result<PredId> {
    let parts = split_clause_or_rule(m, clause)?;
    store(m, parts, at_front, dynamic_predicate)
}

fn assert(m: &mut Machine, clause: Word, at_front: bool) -> Result<bool> {
    add_dynamic_clause(m, clause, at_front).map(|_| true)
}

/// Adds a clause at the end. A new predicate is static.
pub fn add_loaded_clause(m: &mut Machine, clause: Word) -> Result<()> {
    let stored = store(m, split_clause(clause)?, false, |m, key| match own_predicate(m, key) {
        Some(pred) if m.predicates()[pred].dynamic => Ok(pred),
        Some(pred) if m.predicates()[pred].key == key && database::is_consulted(m, pred) => Ok(pred),
        Some(pred) if m.predicates()[pred].key == key => Err(static_procedure(m, key, false)
            .with_message("it is compiled into the program; declare it dynamic there to load clauses for it")),
        _ if is_reserved(m, key) => Err(static_procedure(m, key, false)),
        _ => new_predicate(m, key, false),
    });
    stored.map(drop)
}

fn remove_loaded_clause(m: &mut Machine, args: &[Word]) -> Result<Next> {
    let (head, body, _) = split_clause(args[0])?;
    let found = own_predicate(m, head.key).filter(|pred| is_stored(m, *pred));
    found.map_or(Ok(Next::Fail), |pred| database::retract(m, pred, head.term, body))
}

fn is_stored(m: &Machine, pred: PredId) -> bool {
    matches!(m.predicates()[pred].definition, Definition::Stored)
}

/// The predicate whose table has the clauses that this head may read. Nothing if it is undefined.
#[inline(always)]
pub(super) fn readable(m: &mut Machine, PredKey { module, name, arity }: PredKey) -> Result<Option<PredId>> {
    let found = m.resolve(module, name, arity as usize);
    if found.map_or_else(|| !is_protected(name, arity), |pred| m.predicates()[pred].dynamic) {
        return Ok(found);
    }
    if found.is_some_and(|pred| m.dialect().is_swi() && database::keep_source(m, pred)) {
        return Ok(found);
    }
    let own = found.filter(|pred| m.predicates()[*pred].key.module != Atom::SYSTEM);
    let error = Error::permission("access", "private_procedure", m.indicator(name, arity as usize));
    Err(if own.is_some() { error.with_message("declare the predicate dynamic to read its clauses") } else { error })
}

fn clause(m: &mut Machine, args: &[Word]) -> Result<Next> {
    let (head, body) = (Head::parse(args[0], Atom::USER)?, args[1]);
    let found = readable(m, head.key)?;
    if !body.is_var() && body.as_callable().is_none() {
        return Err(Error::wrong_type("callable", body));
    }
    match found {
        Some(pred) if database::has_rules(m, pred) => {
            let reference = m.new_var();
            database::inspect_referring(m, pred, head.term, body, reference)
        }
        Some(pred) => database::inspect(m, pred, head.term, body),
        None => Ok(Next::Fail),
    }
}

fn stored_clause(m: &mut Machine, args: &[Word]) -> Result<Next> {
    let (head, body) = (Head::parse(args[0], Atom::USER)?, args[1]);
    let PredKey { module, name, arity } = head.key;
    let found = m.resolve_own(module, name, arity as usize).filter(|pred| is_stored(m, *pred));
    found.map_or(Ok(Next::Fail), |pred| database::inspect(m, pred, head.term, body))
}

fn retract(m: &mut Machine, args: &[Word]) -> Result<Next> {
    let (head, body, _) = split_clause_or_rule(m, args[0])?;
    changeable(m, head.key)?.map_or(Ok(Next::Fail), |pred| database::retract(m, pred, head.term, body))
}

fn retractall(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let head = Head::parse(args[0], Atom::USER)?;
    let pred = dynamic_predicate(m, head.key)?;
    database::retract_all(m, pred, head.args).map(|()| true)
}

/// The predicate that `Name/Arity` or `Name//Arity` names.
pub fn indicated(indicator: Word) -> Result<PredKey> {
    let (module, indicator) = names::strip_module(indicator, Atom::USER)?;
    let plain = indicator.matching(Atom::SLASH).map(|parts| (parts, 0));
    let parts = plain.or_else(|| indicator.matching(tllp_frontend::atom!("//")).map(|parts| (parts, 2)));
    let ([name, arity], hidden) = parts.ok_or_else(|| Error::expected("predicate_indicator", indicator))?;
    let (module, name) = names::strip_module(name, module)?;
    if name.is_var() || arity.is_var() {
        return Err(Error::instantiation());
    }
    let (name, arity) = (expect::atom(name)?, expect::count(arity)? + hidden);
    if arity > Word::MAX_ARITY {
        return Err(Error::representation("max_arity"));
    }
    Ok(PredKey { module, name, arity: arity as u32 })
}

fn declare(m: &mut Machine, indicator: Word, how: fn(&mut Machine, PredKey) -> Result<()>) -> Result<bool> {
    how(m, indicated(indicator)?).map(|()| true)
}

/// The swi dialect lets a program abolish a static predicate, or make it dynamic. One that is data allows for that.
/// Gives whether the dialect allows it.
fn unlock(m: &mut Machine, key: PredKey) -> bool {
    let found = own_predicate(m, key);
    let own = found.filter(|pred| m.dialect().is_swi() && m.predicates()[*pred].key.module != Atom::SYSTEM);
    if let Some(pred) = own.filter(|pred| is_stored(m, *pred)) {
        m.make_stored(pred, true);
    }
    own.is_some()
}

pub fn declare_dynamic(m: &mut Machine, key: PredKey) -> Result<()> {
    // Compiled code stays as it is, so the error comes only if the program goes on to change it.
    if unlock(m, key) { Ok(()) } else { dynamic_predicate(m, key).map(drop) }
}

/// Makes an undefined predicate one without clauses.
pub fn declare_stored(m: &mut Machine, key: PredKey) -> Result<()> {
    if own_predicate(m, key).is_none() {
        changeable(m, key)?;
        new_predicate(m, key, false)?;
    }
    Ok(())
}

fn abolish(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let key = indicated(args[0])?;
    unlock(m, key);
    changeable(m, key)?;
    if let Some(pred) = own_predicate(m, key).filter(|pred| is_stored(m, *pred)) {
        database::undefine(m, pred);
    }
    Ok(true)
}

fn redefine(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let key = Head::parse(args[0], Atom::USER)?.key;
    if key.module == Atom::SYSTEM || !is_redefinable(key.name, key.arity) {
        return Err(static_procedure(m, key, false));
    }
    if m.predicates().defined(key).is_none() {
        new_predicate(m, key, true)?;
    }
    Ok(true)
}

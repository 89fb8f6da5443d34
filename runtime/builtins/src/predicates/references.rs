//! References to clauses.

use super::clauses::{Head, add_dynamic_clause, readable, static_procedure};
use tllp_abi::Reach;
use tllp_machine::database::{self, Referred};
use tllp_machine::{Error, Machine, Next, Result, Word, builtins, control, det};
use tllp_syntax::Atom;

builtins! {
    "The database"
    asserta_2: det("asserta(Clause, Reference)", |m, args| assert(m, args, true),
        "As asserta/1, giving a reference to the clause.").reaching(Reach::Clause),
    assertz_2: det("assertz(Clause, Reference)", |m, args| assert(m, args, false),
        "As assertz/1, giving a reference to the clause.").reaching(Reach::Clause),
    assert_2: det("assert(Clause, Reference)", |m, args| assert(m, args, false), "The same as assertz/2.")
        .reaching(Reach::Clause),
    referring_clause_3: control("$referring_clause(Head, Body, Reference)", referring_clause, "clause/3 by its head.")
        .reaching(Reach::Clause),
    referred_clause_4: det("$referred_clause(Reference, Module, Head, Body)", referred_clause, "Fails if it is erased."),
    referred_predicate_2: det("$referred_predicate(Reference, Indicator)", referred_predicate, "With its module."),
    erase_clause_1: det("$erase_clause(Reference)", erase, "Fails if it is erased."),
    clause_references_2: det("$clause_references(Head, References)", references, "In order.").reaching(Reach::Clause),
}

fn assert(m: &mut Machine, args: &[Word], at_front: bool) -> Result<bool> {
    if !args[1].is_var() {
        return Err(Error::uninstantiation(args[1]));
    }
    let pred = add_dynamic_clause(m, args[0], at_front)?;
    let reference = database::newest_reference(m, pred)?;
    Ok(m.unify(args[1], reference))
}

fn referring_clause(m: &mut Machine, args: &[Word]) -> Result<Next> {
    let head = Head::parse(args[0], Atom::USER)?;
    readable(m, head.key)?
        .map_or(Ok(Next::Fail), |pred| database::inspect_referring(m, pred, head.term, args[1], args[2]))
}

fn referred_clause(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let found = Referred::find(m, args[0])?;
    let Some([head, body]) = found.copy(m)? else { return Ok(false) };
    let module = m.predicates()[found.pred].key.module;
    Ok(m.unify(args[1], module.into()) && m.unify_as_flagged(args[2], head)? && m.unify_as_flagged(args[3], body)?)
}

fn referred_predicate(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let pred = Referred::find(m, args[0])?.pred;
    let key = m.predicates()[pred].key;
    let indicator = m.indicator(key.name, key.arity as usize);
    let qualified = m.compound(Atom::COLON, &[key.module.into(), indicator]);
    Ok(m.unify(args[1], qualified))
}

fn erase(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let found = Referred::find(m, args[0])?;
    let (key, dynamic) = (m.predicates()[found.pred].key, m.predicates()[found.pred].dynamic);
    if !dynamic && found.copy(m)?.is_some() {
        return Err(static_procedure(m, key, true));
    }
    Ok(found.erase(m))
}

fn references(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let Some(pred) = readable(m, Head::parse(args[0], Atom::USER)?.key)? else { return Ok(false) };
    let references = database::references(m, pred)?;
    let list = m.list(&references)?;
    Ok(m.unify(args[1], list))
}

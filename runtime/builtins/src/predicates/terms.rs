//! Taking terms apart and building them.

use super::solutions::arguments;
use rustc_hash::FxHasher;
use std::hash::{Hash, Hasher};
use tllp_machine::{
    Args, Error, Machine, Next, Result, Resume, View, Word, argument_at, builtins, control, det, expect,
    most_general_term,
};
use tllp_syntax::{Atom, atom};

builtins! {
    "Building and inspecting terms"
    functor_3: det("functor(Term:nonvar, Name:atomic, Arity:int)", functor,
        "Term has this name and number of arguments."),
    functor_4: det("functor(Term:nonvar, Name:atomic, Arity:int, Type:atom)", typed_functor,
        "As `functor/3`. Type is `atom`, `atomic` or `compound`, which tells `f()` from `f`."),
    arg_3: control("arg(Position:int, Term:nonvar, Argument)", arg,
        "Argument is at Position in Term, counting from 1. The `swi` dialect also enumerates."),
    univ: det("=..(Term:nonvar, List:nonvar)", univ, "List is Term's name followed by its arguments."),
    compound_name_arity_3: det("compound_name_arity(Term:nonvar, Name:atom, Arity:int)", name_arity,
        "`functor/3` for compound terms."),
    compound_name_arguments_3: det("compound_name_arguments(Term:nonvar, Name:atom, Arguments:nonvar)", name_arguments,
        "The compound Term has this name and this list of arguments."),
    term_variables_2: det("term_variables(Term, Variables:nonvar)", variables,
        "Term's variables, in order of first occurrence."),
    term_variables_3: det("term_variables(Term, Variables, Tail)", variables_with_tail,
        "The same, as a list that ends in Tail."),
    numbervars_1: det("numbervars(Term:ground)", number_from_zero,
        "Binds Term's variables to `'$VAR'(0)`, `'$VAR'(1)` and so on."),
    numbervars_3: det("numbervars(Term:ground, Start:int, End:int)", numbervars,
        "The same, from Start to just below End."),
    term_hash_2: det("term_hash(Term, Hash)", term_hash,
        "A ground Term's hash, the same in every run. Otherwise binds nothing."),
}

fn functor(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let (term, name, arity) = (args[0], args[1], args[2]);
    if !term.is_var() {
        let (found, count) = m.name_and_arity(term);
        return Ok(m.unify(name, found) && m.unify(arity, Word::int(count as i64)));
    }
    let built = most_general_term(m, name, arity)?;
    Ok(m.unify(term, built))
}

fn typed_functor(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let is_named = if args[3] == atom!("compound").into() && args[0].is_var() { name_arity } else { functor };
    if !is_named(m, args)? {
        return Ok(false);
    }
    let kind = match args[0].view() {
        View::Compound(..) => atom!("compound"),
        View::Atom(_) => atom!("atom"),
        _ => atom!("atomic"),
    };
    Ok(m.unify(args[3], kind.into()))
}

fn arg(m: &mut Machine, args: &[Word]) -> Result<Next> {
    if args[0].is_var() && !args[1].is_var() && m.dialect().is_swi() {
        return next_argument(m, &[args[0], args[1], args[2], Word::ZERO]);
    }
    let Some(argument) = argument_at(args[0], args[1])? else { return Ok(Next::Fail) };
    m.unify_as_flagged(args[2], argument).map(Next::from)
}

/// The fourth word is how many arguments have been tried.
fn next_argument(m: &mut Machine, args: &[Word]) -> Result<Next> {
    static NEXT_ARGUMENT: Resume = Resume::new(next_argument);
    let [position, term, wanted, tried] = arguments(args);
    let (_, all) = term.as_compound().ok_or_else(|| Error::wrong_type("compound", term))?;
    let Some(index) = (tried.int_value() as usize..all.len()).find(|index| m.unifiable(wanted, all.get(*index))) else {
        return Ok(Next::Fail);
    };
    let found = Word::int(index as i64 + 1);
    if index + 1 < all.len() {
        m.push_alternative(&NEXT_ARGUMENT, &[position, term, wanted, found]);
    }
    Ok((m.unify(position, found) && m.unify_as_flagged(wanted, all.get(index))?).into())
}

/// The compound term with this name whose arguments are the `count` items of a list.
fn build(m: &mut Machine, name: Word, arguments: Word, count: usize) -> Result<Word> {
    let (name, mut items) = (m.dialect().held_name(expect::atom(name)?, count), expect::items(arguments));
    match count {
        0 => Ok(m.compound_without_arguments(name)),
        _ => m.compound_of(name, (0..count).map(|_| items.next().unwrap_or_default())),
    }
}

fn univ(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let (term, list) = (args[0], args[1]);
    let (length, end) = expect::skip_list(list);
    if end != Word::NIL && !end.is_var() {
        return Err(Error::wrong_type("list", list));
    }
    if let Some((name, rest)) = list.as_cons().filter(|(name, _)| end == Word::NIL && !name.is_var()) {
        if rest != Word::NIL {
            expect::atom(name)?;
        } else if name.is_compound() {
            return Err(Error::wrong_type("atomic", name));
        }
    }
    if !term.is_var() {
        let shown = |(name, args): (Atom, Args)| (m.dialect().shown_name(name, args.len()).into(), args);
        let (name, arguments) = term.as_compound().map_or((term, Args::NONE), shown);
        let arguments = m.list_with_tail(arguments.iter(), Word::NIL)?;
        if let Some((head, tail)) = list.as_cons() {
            return Ok(m.unify_in_line(head, name) && m.unify_in_line(tail, arguments));
        }
        let found = m.cons(name, arguments);
        return Ok(m.unify_in_line(list, found));
    }
    let built = match list.as_cons() {
        _ if end.is_var() => return Err(Error::instantiation()),
        None => return Err(Error::domain("non_empty_list", list)),
        Some((name, Word::NIL)) if !name.is_var() => name,
        Some((name, arguments)) => build(m, name, arguments, length - 1)?,
    };
    Ok(m.unify(term, built))
}

fn name_arity(m: &mut Machine, args: &[Word]) -> Result<bool> {
    if args[0].is_var() && expect::count(args[2])? == 0 {
        let built = build(m, args[1], Word::NIL, 0)?;
        return Ok(m.unify(args[0], built));
    }
    if !args[0].is_var() && !args[0].is_compound() {
        return Err(Error::wrong_type("compound", args[0]));
    }
    functor(m, args)
}

fn name_arguments(m: &mut Machine, args: &[Word]) -> Result<bool> {
    if let Some((_, arguments)) = args[0].as_compound() {
        let name = m.name_and_arity(args[0]).0;
        let arguments = m.list_with_tail(arguments.iter(), Word::NIL)?;
        return Ok(m.unify(args[1], name) && m.unify(args[2], arguments));
    }
    if !args[0].is_var() {
        return Err(Error::wrong_type("compound", args[0]));
    }
    let built = build(m, args[1], args[2], expect::length(args[2])?)?;
    Ok(m.unify(args[0], built))
}

fn variables(m: &mut Machine, args: &[Word]) -> Result<bool> {
    expect::partial_list(args[1])?;
    variables_with_tail(m, &[args[0], args[1], Word::NIL])
}

fn variables_with_tail(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let found = m.term_variables(args[0])?;
    let list = m.list_with_tail(found.into_iter(), args[2])?;
    Ok(m.unify(args[1], list))
}

/// Gives the first number that it did not use.
fn number_variables(m: &mut Machine, term: Word, start: i64) -> Result<Word> {
    let found = m.term_variables(term)?;
    let end = start.checked_add(found.len() as i64).filter(|_| Word::small(start).is_some());
    let end = end.and_then(Word::small).ok_or_else(|| Error::representation("tagged_integer"))?;
    m.ensure_room(2 * found.len())?;
    m.ensure_workspace(5 * found.len())?;
    for (variable, number) in found.into_iter().zip(start..) {
        let name = m.compound(Atom::VAR, &[Word::int(number)]);
        m.unify(variable, name);
    }
    Ok(end)
}

fn number_from_zero(m: &mut Machine, args: &[Word]) -> Result<bool> {
    number_variables(m, args[0], 0).map(|_| true)
}

fn numbervars(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let end = number_variables(m, args[0], expect::integer(args[1])?)?;
    Ok(m.unify(args[2], end))
}

fn term_hash(m: &mut Machine, args: &[Word]) -> Result<bool> {
    /// Stopping after a fixed number of subterms gives equal cyclic terms equal hashes, however they are laid out.
    const MAX_SUBTERMS: usize = 1 << 20;
    const HASH_MASK: u64 = (1 << 24) - 1;
    if !m.is_ground(args[0]) {
        return Ok(true);
    }
    let (mut hasher, mut pending, mut term) = (FxHasher::default(), Vec::new(), args[0]);
    for _ in 0..MAX_SUBTERMS {
        match term.view() {
            View::Atom(name) => name.name().hash(&mut hasher),
            View::Compound(name, arguments) => {
                (name.name(), arguments.len()).hash(&mut hasher);
                m.ensure_workspace(2 * pending.len())?;
                pending.extend((!arguments.is_empty()).then_some(arguments));
            }
            View::Big | View::Float(_) | View::String => term.box_words().hash(&mut hasher),
            View::Int(_) | View::Var => term.hash(&mut hasher),
        }
        let Some(siblings) = pending.last_mut() else { break };
        term = siblings.take_first();
        pending.pop_if(|siblings| siblings.is_empty());
    }
    Ok(m.unify(args[1], Word::int((hasher.finish() & HASH_MASK) as i64)))
}

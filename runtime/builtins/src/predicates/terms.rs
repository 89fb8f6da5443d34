//! Taking terms apart and building them.

use rustc_hash::FxHasher;
use std::hash::{Hash, Hasher};
use tllp_machine::{Args, Error, Machine, Result, View, Word, argument_at, builtins, det, expect, most_general_term};
use tllp_syntax::Atom;

builtins! {
    "Building and inspecting terms"
    functor_3: det("functor(Term:nonvar, Name:atomic, Arity:int)", functor,
        "Term has this name and number of arguments."),
    arg_3: det("arg(Position:int, Term:nonvar, Argument)", arg, "Argument is at Position in Term, counting from 1."),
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
        let (found, count) = term.as_compound().map_or((term, 0), |(name, args)| (name.into(), args.len()));
        return Ok(m.unify(name, found) && m.unify(arity, Word::int(count as i64)));
    }
    let built = most_general_term(m, name, arity)?;
    Ok(m.unify(term, built))
}

fn arg(m: &mut Machine, args: &[Word]) -> Result<bool> {
    Ok(argument_at(args[0], args[1])?.is_some_and(|argument| m.unify(args[2], argument)))
}

/// The term with this name whose arguments are the `count` items of a list.
fn build(m: &mut Machine, name: Word, arguments: Word, count: usize) -> Result<Word> {
    let mut items = expect::items(arguments);
    m.compound_of(expect::atom(name)?, (0..count).map(|_| items.next().unwrap_or_default()))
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
        let (name, arguments) = term.as_compound().map_or((term, Args::NONE), |(name, args)| (name.into(), args));
        let arguments = m.list_with_tail(arguments.iter(), Word::NIL)?;
        let found = m.cons(name, arguments);
        return Ok(m.unify(list, found));
    }
    let built = match list.as_cons() {
        _ if end.is_var() => return Err(Error::instantiation()),
        None => return Err(Error::domain("non_empty_list", list)),
        Some((name, Word::NIL)) if !name.is_var() => name,
        Some((name, arguments)) => build(m, name, arguments, length - 1)?,
    };
    Ok(m.unify(term, built))
}

fn without_arguments(culprit: Word) -> Error {
    Error::domain("compound_non_zero_arity", culprit).with_message("a compound term needs at least one argument")
}

fn name_arity(m: &mut Machine, args: &[Word]) -> Result<bool> {
    if args[0].is_var() && expect::count(args[2])? == 0 {
        return Err(without_arguments(args[2]));
    }
    if !args[0].is_var() && !args[0].is_compound() {
        return Err(Error::wrong_type("compound", args[0]));
    }
    functor(m, args)
}

fn name_arguments(m: &mut Machine, args: &[Word]) -> Result<bool> {
    if let Some((name, arguments)) = args[0].as_compound() {
        let arguments = m.list_with_tail(arguments.iter(), Word::NIL)?;
        return Ok(m.unify(args[1], name.into()) && m.unify(args[2], arguments));
    }
    if !args[0].is_var() {
        return Err(Error::wrong_type("compound", args[0]));
    }
    let built = match expect::list(args[2])?.len() {
        0 => return Err(without_arguments(args[2])),
        count => build(m, args[1], args[2], count)?,
    };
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
                pending.push(arguments);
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

//! Declared types as kinds, and as tests that compile to instructions.

use super::walk::new_variable;
use super::{all, type_test, unify};
use crate::ir::{Kinds, Outcomes, SMALL_INTS};
use crate::survey::goal::{Goal, SUCCEED, Target, choose};
use crate::survey::primitive::Primitive;
use tllp_frontend::properties::{Argument, Mode, Type};
use tllp_frontend::{Atom, Term};

fn small(value: i128) -> Option<i64> {
    i64::try_from(value).ok().filter(|value| SMALL_INTS.contains(value))
}

fn kinds_of_type(ty: &Type) -> Kinds {
    match ty {
        Type::Range(low, high) if small(*low).and(small(*high)).is_some() => Kinds::INT,
        Type::Integers(values) if values.iter().all(|value| small(*value).is_some()) => Kinds::INT,
        Type::Integer | Type::Range(..) | Type::Integers(_) => Kinds::INTEGER,
        Type::Atom | Type::Atoms(_) | Type::Functor(_, 0, _) => Kinds::ATOM,
        Type::Float => Kinds::FLOAT,
        Type::Struct | Type::Functor(..) => Kinds::COMPOUND,
        Type::List | Type::Items(..) => Kinds::LIST | Kinds::ATOM,
    }
}

/// What the argument may be when it is bound.
pub fn kinds_of(arg: &Argument) -> Kinds {
    arg.types.iter().map(kinds_of_type).reduce(|all, kinds| all | kinds).unwrap_or(Kinds::NONVAR)
}

pub fn is_immediate(arg: &Argument) -> bool {
    kinds_of(arg).within(Kinds::IMMEDIATE)
}

/// Whether [`quick_test`] passes every value of the type.
pub fn is_tested_in_line(ty: &Type) -> bool {
    match ty {
        Type::Range(..) | Type::Integers(_) => kinds_of_type(ty) == Kinds::INT,
        Type::Functor(..) | Type::Items(..) => false,
        _ => true,
    }
}

/// A type with more parts than this is left to the runtime's test.
const MOST_PARTS: usize = 32;

fn parts_in(ty: &Type) -> usize {
    let parts_of = |arg: &Argument| 1 + arg.types.iter().map(parts_in).sum::<usize>();
    match ty {
        Type::Functor(_, arity, args) => args.iter().map(parts_of).sum::<usize>().max(*arity),
        Type::Items(items, tail) => items.iter().chain(tail.as_deref()).map(parts_of).sum(),
        _ => 0,
    }
}

/// A test that passes only values of the argument's types, and binds nothing but the variables that it adds to the clause.
pub fn quick_test(arg: &Argument, term: &Term, var_count: &mut u32) -> Goal {
    if term.is_ground() {
        return if arg.admits(term, true) { SUCCEED } else { Goal::Fail };
    }
    let tests: Vec<Goal> = arg.types.iter().rev().map(|ty| test_of(ty, term, var_count)).collect();
    let alternatives = tests.into_iter().reduce(|later, first| choose(first, SUCCEED, later));
    alternatives.unwrap_or_else(|| type_test(Kinds::NONVAR, term))
}

fn test_of(ty: &Type, term: &Term, var_count: &mut u32) -> Goal {
    let one_of = |kinds, values: Vec<Term>| {
        all([type_test(kinds, term), Goal::Or(values.iter().map(|value| unify(term, value)).collect())])
    };
    let compare = |outcomes, bound: i128| {
        let bound = bound.clamp(i64::MIN.into(), i64::MAX.into()) as i64;
        Goal::call(Target::Primitive(Primitive::Compare(outcomes)), vec![term.clone(), Term::Int(bound)])
    };
    match ty {
        _ if parts_in(ty) > MOST_PARTS => Goal::Fail,
        Type::Functor(name, 0, _) => one_of(Kinds::ATOM, vec![Term::Atom(*name)]),
        Type::Functor(name, arity, args) => with_parts(term, *name, *arity, var_count, |parts, var_count| {
            all(args.iter().zip(parts).map(|(arg, part)| inner_test(arg, part, var_count)))
        }),
        Type::Items(items, tail) => items_test(items, tail.as_deref(), term, var_count),
        // What is written out and not ground is compound.
        Type::Struct | Type::List if let Some((name, args)) = term.callable() => {
            if matches!(ty, Type::Struct) || (name, args.len()) == (Atom::DOT, 2) { SUCCEED } else { Goal::Fail }
        }
        _ if !matches!(term, Term::Var(_)) => Goal::Fail,
        Type::Range(low, high) => {
            all([type_test(Kinds::INT, term), compare(Outcomes::AT_LEAST, *low), compare(Outcomes::AT_MOST, *high)])
        }
        Type::Integers(values) => one_of(Kinds::INT, values.iter().filter_map(|v| small(*v)).map(Term::Int).collect()),
        Type::Atoms(names) => one_of(Kinds::ATOM, names.iter().copied().map(Term::Atom).collect()),
        Type::List => choose(type_test(Kinds::LIST, term), SUCCEED, one_of(Kinds::ATOM, vec![Term::NIL])),
        Type::Integer | Type::Atom | Type::Float | Type::Struct => type_test(kinds_of_type(ty), term),
    }
}

fn inner_test(arg: &Argument, term: &Term, var_count: &mut u32) -> Goal {
    if arg.types.is_empty() && arg.mode != Mode::In { SUCCEED } else { quick_test(arg, term, var_count) }
}

fn items_test(items: &[Argument], tail: Option<&Argument>, term: &Term, var_count: &mut u32) -> Goal {
    match (items.split_first(), tail) {
        (Some((first, rest)), _) => with_parts(term, Atom::DOT, 2, var_count, |parts, var_count| {
            all([inner_test(first, &parts[0], var_count), items_test(rest, tail, &parts[1], var_count)])
        }),
        (None, Some(tail)) => inner_test(tail, term, var_count),
        (None, None) => all([type_test(Kinds::ATOM, term), unify(term, &Term::NIL)]),
    }
}

/// Passes a compound term of this name and arity whose arguments pass the test.
fn with_parts(
    term: &Term,
    name: Atom,
    arity: usize,
    var_count: &mut u32,
    test: impl FnOnce(&[Term], &mut u32) -> Goal,
) -> Goal {
    match term.callable() {
        Some((own, parts)) if (own, parts.len()) == (name, arity) => test(parts, var_count),
        None if matches!(term, Term::Var(_)) => {
            let parts: Vec<Term> = (0..arity).map(|_| new_variable(var_count)).collect();
            let opened = unify(term, &Term::compound(name, parts.clone()));
            all([type_test(Kinds::COMPOUND, term), opened, test(&parts, var_count)])
        }
        _ => Goal::Fail,
    }
}

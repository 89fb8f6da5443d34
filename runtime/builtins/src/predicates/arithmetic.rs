//! Evaluating and comparing expressions, and relations between integers.

use crate::arith::{self, Function, Number, Random, evaluate};
use std::cmp::Ordering::{self, Equal, Greater, Less};
use tllp_machine::{Error, Machine, Result, Word, builtins, det, expect};
use tllp_syntax::atom;

builtins! {
    "Arithmetic"
    is_2: det("is(Value:number, Expression:ground)", is, "Evaluates Expression."),
    equal: det("=:=(Left:ground, Right:ground)", |m, a| Ok(order(m, a)? == Some(Equal)), "The values are equal."),
    unequal: det("=\\=(Left:ground, Right:ground)", |m, a| Ok(order(m, a)? != Some(Equal)),
        "The values are not equal."),
    less: det("<(Left:ground, Right:ground)", |m, a| Ok(order(m, a)? == Some(Less)), "Left's value is smaller."),
    greater: det(">(Left:ground, Right:ground)", |m, a| Ok(order(m, a)? == Some(Greater)), "Left's value is larger."),
    at_most: det("=<(Left:ground, Right:ground)", at_most, "Left's value is smaller or equal."),
    at_least: det(">=(Left:ground, Right:ground)", at_least, "Left's value is larger or equal."),
    succ_2: det("succ(Before:int, After:int)", succ,
        "After is the natural number Before plus one. Either may be unbound."),
    plus_3: det("plus(Left:number, Right:number, Sum:number)", plus, "Sum is Left plus Right. Any one may be unbound."),
    set_random_1: det("set_random(Option:nonvar)", set_random,
        "Restarts random numbers from `seed(Integer)` or `seed(random)`."),
    shuffle_2: det("$shuffle(List, Shuffled:nonvar)", shuffle, "Puts a list in random order."),
}

fn unify_number(m: &mut Machine, term: Word, number: Number) -> Result<bool> {
    let value = number.to_term(m)?;
    Ok(m.unify(term, value))
}

fn is(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let value = evaluate(m, args[1])?;
    unify_number(m, args[0], value)
}

fn order(m: &mut Machine, args: &[Word]) -> Result<Option<Ordering>> {
    Ok(arith::compare_in(m.dialect(), &evaluate(m, args[0])?, &evaluate(m, args[1])?))
}

fn at_most(m: &mut Machine, args: &[Word]) -> Result<bool> {
    Ok(order(m, args)?.is_some_and(Ordering::is_le))
}

fn at_least(m: &mut Machine, args: &[Word]) -> Result<bool> {
    Ok(order(m, args)?.is_some_and(Ordering::is_ge))
}

fn succ(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let (before, after) = (args[0], args[1]);
    match (before.as_int(), after.as_int()) {
        (Some(value @ 0..), _) if after.is_var() => return unify_number(m, after, Number::Int(value + 1)),
        (_, Some(value @ 1..)) if before.is_var() => return unify_number(m, before, Number::Int(value - 1)),
        _ => {}
    }
    for &term in args {
        if expect::optional(term, expect::integer)?.is_some_and(|value| value < 0) {
            let refuse = if m.dialect().is_swi() { Error::domain } else { Error::wrong_type };
            return Err(refuse("not_less_than_zero", term));
        }
    }
    Ok(!(before.is_var() && after == Word::ZERO) && plus(m, &[before, Word::int(1), after])?)
}

fn plus(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let number = |term| expect::optional(term, |term| Number::of(term).ok_or_else(|| Error::expected("integer", term)));
    let (operator, mut operands, result) = match (number(args[0])?, number(args[1])?, number(args[2])?) {
        (Some(left), Some(right), _) => (Function::Add, [left, right], args[2]),
        (Some(left), None, Some(sum)) => (Function::Subtract, [sum, left], args[1]),
        (None, Some(right), Some(sum)) => (Function::Subtract, [sum, right], args[0]),
        _ => return Err(Error::instantiation()),
    };
    let value = arith::apply(operator, m, &mut operands)?;
    unify_number(m, result, value)
}

fn set_random(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let Some([seed]) = args[0].matching(atom!("seed")) else {
        return Err(if args[0].is_var() { Error::instantiation() } else { Error::domain("random_option", args[0]) });
    };
    *m.extension_mut() = match Number::of(seed) {
        Some(Number::Int(value)) => Random::seeded(value as u64),
        Some(_) => Random::seeded(seed.box_words().iter().fold(0, |mixed, word| mixed.rotate_left(7) ^ word)),
        None if seed == Word::atom(atom!("random")) => Random::default(),
        None => return Err(Error::expected("integer", seed)),
    };
    Ok(true)
}

fn shuffle(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let mut items = expect::list(args[0])?;
    for last in (1..items.len()).rev() {
        items.swap(last, m.extension_mut::<Random>().below(last as u64 + 1) as usize);
    }
    let shuffled = m.list(&items)?;
    Ok(m.unify(args[1], shuffled))
}

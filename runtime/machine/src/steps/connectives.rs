//! The clock's predicates, and the steps of TLLP's connectives that are not instructions of their own.

use crate::{Machine, Result, Word, det, expect, resources};
use tllp_abi::Reach;
use tllp_syntax::{Atom, Construct};

crate::builtins! {
    "Resources"
    now_1: det("now(Tick:int)", |m, args| Ok(m.unify(args[0], Word::int(resources::now(m)))), "Tick is what the clock shows."),
    next_delay_1: det(
        "next_delay(Ticks:int)",
        |m, args| Ok(resources::next_delay(m).is_some_and(|ticks| m.unify(args[0], ticks))),
        "A visible bounded resource next becomes usable this many ticks from now. Fails if none will."
    ),
    current_resources_1: det(
        "current_resources(Formulas:nonvar)",
        |m, args| resources::current_resources(m).map(|formulas| m.unify(args[0], formulas)),
        "The visible bounded resources that are usable now or later, in standard order. It consumes nothing."
    ),
    connective_2: det("$connective(Goal, Module)", is_connective, ""),
    must_be_delay_1: det("$must_be_delay(Ticks)", must_be_delay, ""),
    expect_ticks_0: det("$expect_ticks", expect_ticks, ""),
    add_formula_3: det("$add_formula(Formula, Module, Entries:nonvar)", add_formula, "").reaching(Reach::Anything),
    begin_bang_1: det("$begin_bang(Frame:nonvar)", |m, args| Ok(output(m, resources::begin_bang, args[0])), ""),
    end_bang_1: det("$end_bang(Frame)", end_bang, ""),
    begin_with_1: det("$begin_with(Frame:nonvar)", |m, args| Ok(output(m, resources::begin_with, args[0])), ""),
    middle_with_2: det("$middle_with(Frame, Right)", middle_with, ""),
    end_with_1: det("$end_with(Frame)", |m, args| Ok(resources::end_with(m, args[0])), ""),
}

fn output(m: &mut Machine, begin: fn(&mut Machine) -> Word, frame: Word) -> bool {
    let begun = begin(m);
    m.unify(frame, begun)
}

fn end_bang(m: &mut Machine, args: &[Word]) -> Result<bool> {
    resources::end_bang(m, args[0]);
    Ok(true)
}

fn middle_with(m: &mut Machine, args: &[Word]) -> Result<bool> {
    resources::middle_with(m, args[0], args[1] != Atom::ERASE.into()).map(|()| true)
}

fn is_connective(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let module = expect::atom(args[1])?;
    let construct = args[0].as_callable().and_then(|(name, args)| m.construct(module, name, args.count));
    Ok(construct.is_some_and(Construct::is_connective))
}

fn must_be_delay(m: &mut Machine, args: &[Word]) -> Result<bool> {
    resources::checked_delay(m, resources::now(m), args[0]).map(|_| true)
}

fn expect_ticks(m: &mut Machine, _: &[Word]) -> Result<bool> {
    resources::expect_ticks(m);
    Ok(true)
}

fn add_formula(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let entries = resources::add_formula(m, args[0], expect::atom(args[1])?)?;
    Ok(m.unify(args[2], entries))
}

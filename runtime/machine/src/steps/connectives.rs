//! The steps of TLLP's connectives that are not instructions of their own.

use crate::{Machine, Result, Word, det, expect, resources};
use tllp_abi::Reach;
use tllp_syntax::Construct;

crate::builtins! {
    "Resources"
    connective_2: det("$connective(Goal, Module)", is_connective, ""),
    advance_1: det("$advance(Ticks)", advance, ""),
    begin_assume_3: det("$begin_assume(Formula, Module, Scope:nonvar)", begin_assume, "").reaching(Reach::Anything),
    end_assume_1: det("$end_assume(Scope)", |m, args| Ok(resources::end_assume(m, args[0])), ""),
    begin_bang_1: det("$begin_bang(Frame:nonvar)", |m, args| Ok(output(m, resources::begin_bang, args[0])), ""),
    end_bang_1: det("$end_bang(Frame)", |m, args| Ok(step(m, resources::end_bang, args[0])), ""),
    begin_with_1: det("$begin_with(Frame:nonvar)", |m, args| Ok(output(m, resources::begin_with, args[0])), ""),
    middle_with_1: det("$middle_with(Frame)", |m, args| Ok(step(m, resources::middle_with, args[0])), ""),
    end_with_1: det("$end_with(Frame)", |m, args| Ok(resources::end_with(m, args[0])), ""),
}

fn output(m: &mut Machine, begin: fn(&mut Machine) -> Word, frame: Word) -> bool {
    let begun = begin(m);
    m.unify(frame, begun)
}

fn step(m: &mut Machine, step: fn(&mut Machine, Word), frame: Word) -> bool {
    step(m, frame);
    true
}

fn is_connective(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let module = expect::atom(args[1])?;
    let construct = args[0].as_callable().and_then(|(name, args)| m.construct(module, name, args.count));
    Ok(construct.is_some_and(Construct::is_connective))
}

fn advance(m: &mut Machine, args: &[Word]) -> Result<bool> {
    resources::expect_ticks(m);
    resources::advance_clock(m, expect::integer(args[0])?);
    Ok(true)
}

fn begin_assume(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let scope = resources::begin_assume(m, args[0], expect::atom(args[1])?)?;
    Ok(m.unify(args[2], scope))
}

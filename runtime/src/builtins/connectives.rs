//! The steps of TLLP's connectives that are not instructions of their own.

use super::{Group, det, expect};
use crate::{Machine, Result, Word};

pub static GROUP: Group = Group {
    title: "Resources",
    rows: &[
        det("$connective(Goal)", is_connective, ""),
        det("$advance(Ticks)", advance, ""),
        det("$begin_assume(Formula, Module, Scope:nonvar)", begin_assume, ""),
        det("$end_assume(Scope)", |m, args| Ok(m.end_assume(args[0])), ""),
        det("$begin_bang(Frame:nonvar)", |m, args| Ok(output(m, Machine::begin_bang, args[0])), ""),
        det("$end_bang(Frame)", |m, args| Ok(step(m, Machine::end_bang, args[0])), ""),
        det("$begin_with(Frame:nonvar)", |m, args| Ok(output(m, Machine::begin_with, args[0])), ""),
        det("$middle_with(Frame)", |m, args| Ok(step(m, Machine::middle_with, args[0])), ""),
        det("$end_with(Frame)", |m, args| Ok(m.end_with(args[0])), ""),
    ],
};

fn output(m: &mut Machine, begin: fn(&mut Machine) -> Word, frame: Word) -> bool {
    let begun = begin(m);
    m.unify(frame, begun)
}

fn step(m: &mut Machine, step: fn(&mut Machine, Word), frame: Word) -> bool {
    step(m, frame);
    true
}

fn is_connective(m: &mut Machine, args: &[Word]) -> Result<bool> {
    Ok(args[0].as_callable().is_some_and(|(name, args)| m.means_connective(name, args.count)))
}

fn advance(m: &mut Machine, args: &[Word]) -> Result<bool> {
    m.expect_ticks();
    m.advance_clock(expect::integer(args[0])?);
    Ok(true)
}

fn begin_assume(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let scope = m.begin_assume(args[0], expect::atom(args[1])?)?;
    Ok(m.unify(args[2], scope))
}

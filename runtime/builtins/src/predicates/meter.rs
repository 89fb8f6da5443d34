//! The counts behind the limits on depth and inferences. Only the goals under such a limit come here.

use tllp_machine::{Error, Machine, Result, Word, builtins, det, expect, extension};
use tllp_syntax::atom;

builtins! {
    "Limits on a goal"
    enter_1: det("$enter(Depth)", |m, args| enter(m, args[0].as_int().unwrap_or(0)),
        "Counts a call. Fails if it is too deep."),
    swap_depths_4: det("$swap_depths(Limit, Deepest, OldLimit:int, OldDeepest:int)", swap_depths, ""),
    limit_inferences_2: det("$limit_inferences(More, OldLimit:int)", limit_inferences, "An earlier limit stays."),
    restore_inferences_1: det("$restore_inferences(Limit)", restore_inferences, ""),
}

/// It is a small integer, even when added to a count.
const UNLIMITED: i64 = 1 << 56;

struct Meter {
    depth_limit: i64,
    deepest: i64,
    inferences: i64,
    inference_limit: i64,
}

impl Default for Meter {
    fn default() -> Meter {
        Meter { depth_limit: UNLIMITED, deepest: 0, inferences: 0, inference_limit: UNLIMITED }
    }
}

extension!(Meter);

#[inline(always)]
fn enter(m: &mut Machine, depth: i64) -> Result<bool> {
    let meter = m.extension_mut::<Meter>();
    meter.inferences += 1;
    if meter.inferences > meter.inference_limit {
        // A goal that catches the ball goes on without the limit.
        meter.inference_limit = UNLIMITED;
        return Err(Error::ball(atom!("inference_limit_exceeded").into()));
    }
    meter.deepest = meter.deepest.max(depth);
    Ok(depth <= meter.depth_limit)
}

/// Asking counts as one, so that the difference of two answers can be a divisor.
pub(super) fn inferences(m: &mut Machine) -> i64 {
    m.extension_mut::<Meter>().inferences += 1;
    m.extension::<Meter>().inferences
}

fn amount(term: Word) -> Result<i64> {
    expect::integer(term).map(|value| value.clamp(-1, UNLIMITED))
}

fn swap_depths(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let (limit, deepest, meter) = (amount(args[0])?, amount(args[1])?, m.extension_mut::<Meter>());
    let old = [std::mem::replace(&mut meter.depth_limit, limit), std::mem::replace(&mut meter.deepest, deepest)];
    Ok(m.unify(args[2], Word::int(old[0])) && m.unify(args[3], Word::int(old[1])))
}

fn limit_inferences(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let (more, meter) = (amount(args[0])?, m.extension_mut::<Meter>());
    let old = meter.inference_limit;
    meter.inference_limit = old.min(meter.inferences + more);
    Ok(m.unify(args[1], Word::int(old)))
}

fn restore_inferences(m: &mut Machine, args: &[Word]) -> Result<bool> {
    m.extension_mut::<Meter>().inference_limit = amount(args[0])?;
    Ok(true)
}

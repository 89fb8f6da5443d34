//! Goals that run at a deadline.

use std::collections::{BTreeMap, BTreeSet};
use std::time::{Duration, Instant};
use tllp_abi::Reach;
use tllp_machine::{Error, Machine, Record, Result, Word, builtins, det, expect, extension};

builtins! {
    "Limits on a goal"
    new_alarm_1: det("$new_alarm(Number:int)", new_alarm, "A number that no alarm has had."),
    set_alarm_3: det("$set_alarm(Number, Seconds, Goal)", set_alarm, "Seconds is a float.").reaching(Reach::Anything),
    remove_alarm_1: det("$remove_alarm(Number)", |m, args| remove(m, expect::integer(args[0])?).map(|_| true), ""),
}

#[derive(Default)]
struct Alarms {
    made: i64,
    /// By their numbers.
    waiting: BTreeMap<i64, (Instant, Record)>,
    queue: BTreeSet<(Instant, i64)>,
}

extension!(Alarms);

/// A later deadline would never come.
const LONGEST_WAIT: Duration = Duration::from_secs(1 << 32);

fn new_alarm(m: &mut Machine, args: &[Word]) -> Result<bool> {
    m.extension_mut::<Alarms>().made += 1;
    Ok(m.unify(args[0], Word::int(m.extension::<Alarms>().made)))
}

fn set_alarm(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let (number, seconds) =
        (expect::integer(args[0])?, args[1].as_float().ok_or_else(|| Error::expected("float", args[1]))?);
    let deadline =
        Instant::now() + Duration::try_from_secs_f64(seconds.max(0.0)).unwrap_or(LONGEST_WAIT).min(LONGEST_WAIT);
    let goal = Record::new(m, args[2])?;
    m.charge_lasting(goal.bytes())?;
    let alarms = m.extension_mut::<Alarms>();
    alarms.waiting.insert(number, (deadline, goal));
    alarms.queue.insert((deadline, number));
    wait_for_next(m).map(|()| true)
}

fn wait_for_next(m: &mut Machine) -> Result<()> {
    m.set_alarm(m.extension::<Alarms>().queue.first().map(|(deadline, _)| *deadline), ring)
}

/// Gives the goal, unless it has run or been removed.
fn remove(m: &mut Machine, number: i64) -> Result<Option<Record>> {
    let alarms = m.extension_mut::<Alarms>();
    let Some((deadline, goal)) = alarms.waiting.remove(&number) else { return Ok(None) };
    alarms.queue.remove(&(deadline, number));
    m.refund(goal.bytes());
    wait_for_next(m).map(|()| Some(goal))
}

fn ring(m: &mut Machine) -> Result<()> {
    let Some(&(_, number)) = m.extension::<Alarms>().queue.first() else { return Ok(()) };
    let Some(goal) = remove(m, number)? else { return Ok(()) };
    let goal = goal.restore(m)?;
    m.solve_once(goal).map(drop)
}

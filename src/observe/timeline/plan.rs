//! A plan that `best_plan/3,4` has found, as the resources that come and go with its steps.

use crate::terms::{argument, brief};
use tllp_frontend::Atom;
use tllp_runtime::{Machine, Word, expect};

pub const MOST_STEPS: usize = 1000;

/// A resource. The first state is column 0, and each step is one more.
pub struct Stay {
    pub text: String,
    pub added: usize,
    /// The first tick at which it is usable, and whether that is also the last.
    pub due: i64,
    pub is_exact: bool,
    /// The step after which it is no longer there.
    pub gone: Option<usize>,
}

pub struct Plan {
    /// Each column's tick and action.
    pub columns: Vec<(i64, String)>,
    pub steps: usize,
    pub stays: Vec<Stay>,
}

impl Stay {
    fn new(m: &Machine, formula: Word, added: usize, tick: i64) -> Stay {
        let [formula, delay] = formula.matching(Atom::DELAY).unwrap_or([formula, Word::ZERO]);
        let waiting = formula.matching(Atom::BOX).map(|[fact]| fact);
        let text = brief(m, waiting.unwrap_or(formula));
        Stay { text, added, due: tick + delay.int_value(), is_exact: waiting.is_none(), gone: None }
    }

    /// What it is in the state at this tick.
    fn seen_at(&self, tick: i64) -> (String, bool, i64) {
        (self.text.clone(), self.is_exact, if self.is_exact { self.due } else { self.due.max(tick) })
    }
}

impl Plan {
    /// `states` has the tick and the formulas before the first step, and after each.
    pub fn new(m: &Machine, plan: Word, states: &[(i64, Word)]) -> Plan {
        let action = |step| (argument(step, 0).int_value(), brief(m, argument(step, 1)));
        let mut columns = vec![(states[0].0, "start".to_owned())];
        columns.extend(expect::items(plan).take(MOST_STEPS).map(action));
        let mut stays: Vec<Stay> = Vec::new();
        for (column, &(tick, formulas)) in states.iter().enumerate().take(columns.len()) {
            let mut left = rustc_hash::FxHashMap::<_, Vec<usize>>::default();
            for (position, stay) in stays.iter().enumerate().filter(|(_, stay)| stay.gone.is_none()) {
                left.entry(stay.seen_at(tick)).or_default().push(position);
            }
            for stay in expect::items(formulas).map(|formula| Stay::new(m, formula, column, tick)) {
                if left.get_mut(&stay.seen_at(tick)).and_then(Vec::pop).is_none() {
                    stays.push(stay);
                }
            }
            left.into_values().flatten().for_each(|position| stays[position].gone = Some(column));
        }
        Plan { columns, steps: states.len() - 1, stays }
    }
}

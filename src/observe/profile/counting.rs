//! The hooks of a profile.
//!
//! A *ticket* is what a call's first hook gives to its last: the caller's stack or, for a predicate that takes resources,
//! `probe(Stack, Row, State)`.

use super::super::formula::built_heads;
use super::super::goals::shown_goal;
use super::super::is_deep;
use super::tally::{Row, Tally};
use crate::terms::argument_place;
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::sync::Arc;
use tllp_frontend::core::PredKey;
use tllp_frontend::{Atom, atom};
use tllp_machine::Global;
use tllp_runtime::builtins::{Builtin, det};
use tllp_runtime::program::source_of;
use tllp_runtime::{Machine, Place, Result, Word};

pub static HOOKS: &[Builtin] = &[
    det(
        "$profile_call(Row, IsLast, Ticket)",
        |m, args| with(|p| Ok(p.call(m, args[0].int_value() as usize, &args[1..]))),
        "A call starts.",
    ),
    det(
        "$profile_goal(Goal, IsLast, Ticket)",
        |m, args| with(|p| Ok(p.call_goal(m, args[0], &args[1..]))),
        "So does one that is data.",
    ),
    det(
        "$profile_last_call(Row)",
        |m, args| with(|p| Ok(p.enter(m, args[0].int_value() as usize))),
        "So does one that needs no ticket.",
    ),
    det(
        "$profile_stack(Ticket)",
        |m, args| with(|p| Ok(m.unify(args[0], p.stack.get()))),
        "One that has no row starts.",
    ),
    det("$profile_exit(Ticket)", |m, args| with(|p| Ok(p.exit(m, args[0]))), "The call has succeeded."),
    det("$profile_clause", |m, _| with(|p| Ok(p.clause(m))), "The newest probe has come to the clauses."),
    det("$profile_add(Row)", |_, args| with(|p| Ok(p.add(args[0].int_value() as usize))), "A resource is added."),
    det("$profile_formula(Formula, Module)", |m, args| with(|p| p.add_built(m, args)), "So are those of a formula."),
];

/// The position of a probe's state, which backtracking does not take back, and the states.
const STATE: usize = 2;
const OPEN: i64 = 0;
const SETTLED: i64 = 1;
/// It has no hook after it, and counts as a hit unless it comes to a clause.
const PRESUMED: i64 = 2;

struct Profiler {
    tally: Arc<Tally>,
    /// The tally's, which can be had here without its lock.
    rows: Vec<Arc<Row>>,
    numbers: FxHashMap<PredKey, usize>,
    pushes: FxHashMap<(usize, usize), usize>,
    stack: Place,
    /// That of the latest call that may take a resource.
    probe: Place,
}

thread_local! {
    static PROFILER: RefCell<Option<Profiler>> = const { RefCell::new(None) };
}

fn with<T>(act: impl FnOnce(&mut Profiler) -> T) -> T {
    PROFILER.with_borrow_mut(|profiler| act(profiler.as_mut().expect("counting begins before the program does")))
}

/// Gives the global that holds the number of the running stack.
pub fn begin(m: &mut Machine, tally: Arc<Tally>) -> Result<Global> {
    let (global, probe) = (m.new_global()?, m.new_global()?);
    let (rows, stack, probe) = (tally.rows_from(0), m.place_of(global), m.place_of(probe));
    PROFILER.set(Some(Profiler {
        tally,
        rows,
        numbers: FxHashMap::default(),
        pushes: FxHashMap::default(),
        stack,
        probe,
    }));
    Ok(global)
}

/// Gives the state that the probe had.
fn settle(m: &Machine, probe: Word) -> i64 {
    let Some(place) = argument_place(m, probe, STATE) else { return SETTLED };
    let state = place.get().int_value();
    place.store_integer(SETTLED);
    state
}

impl Profiler {
    fn row_of(&mut self, m: &Machine, key: PredKey) -> usize {
        *self.numbers.entry(key).or_insert_with(|| {
            let number = self.tally.row_of(source_of(m), key);
            self.rows.extend(self.tally.rows_from(self.rows.len()));
            number
        })
    }

    fn move_to(&self, m: &mut Machine, stack: Word) {
        if stack != self.stack.get() {
            m.assign(self.stack, stack);
        }
    }

    fn enter(&mut self, m: &mut Machine, row: usize) -> bool {
        let step = (self.stack.get().int_value() as usize, row);
        let stack = *self.pushes.entry(step).or_insert_with(|| self.tally.stacks().push(step.0, row));
        self.move_to(m, Word::int(stack as i64));
        self.rows[row].calls.add(1);
        true
    }

    /// `args` says whether it is a last call, and takes the ticket.
    fn call(&mut self, m: &mut Machine, row: usize, args: &[Word]) -> bool {
        let stack = self.stack.get();
        self.enter(m, row);
        if !self.rows[row].takes_resources {
            return m.unify(args[1], stack);
        }
        let is_presumed = args[0] != Word::ZERO && is_deep(m);
        let state = Word::int(if is_presumed { PRESUMED } else { OPEN });
        let probe = m.compound(atom!("probe"), &[stack, Word::int(row as i64), state]);
        m.assign(self.probe, probe);
        self.rows[row].hits.add(is_presumed.into());
        m.unify(args[1], if is_presumed { stack } else { probe })
    }

    fn call_goal(&mut self, m: &mut Machine, goal: Word, args: &[Word]) -> bool {
        match callee(m, goal).filter(|key| !tllp_wamir::is_primitive(*key)) {
            Some(key) => {
                let row = self.row_of(m, key);
                self.call(m, row, args)
            }
            None => m.unify(args[1], self.stack.get()),
        }
    }

    fn exit(&mut self, m: &mut Machine, ticket: Word) -> bool {
        let mut stack = ticket.deref();
        if let Some([caller, row, _]) = stack.matching(atom!("probe")) {
            self.rows[row.int_value() as usize].hits.add((settle(m, stack) == OPEN).into());
            stack = caller;
        }
        self.move_to(m, stack);
        true
    }

    fn clause(&mut self, m: &Machine) -> bool {
        if let Some([_, row, _]) = self.probe.get().matching(atom!("probe"))
            && settle(m, self.probe.get()) == PRESUMED
        {
            self.rows[row.int_value() as usize].hits.add(-1);
        }
        true
    }

    fn add(&mut self, row: usize) -> bool {
        self.rows[row].adds.add(1);
        true
    }

    fn add_built(&mut self, m: &mut Machine, args: &[Word]) -> Result<bool> {
        let module = args[1].as_atom().unwrap_or(Atom::USER);
        for (module, name, arity) in built_heads(m, args[0], module)? {
            let key = source_of(m).resource_key(module, name, arity as u32);
            if source_of(m).get(key).is_some() {
                let row = self.row_of(m, key);
                self.add(row);
            }
        }
        Ok(true)
    }
}

fn callee(m: &mut Machine, goal: Word) -> Option<PredKey> {
    let goal = shown_goal(m, goal)?;
    let (module, goal) = goal
        .matching(Atom::COLON)
        .map_or(Some((Atom::USER, goal)), |[module, inner]| Some((module.as_atom()?, inner)))?;
    let (name, args) = goal.as_callable()?;
    let pred = m.resolve_goal(module, name, args.len())?;
    Some(m.predicates()[pred].key)
}

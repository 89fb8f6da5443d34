//! The machine on which a build runs the directives and hooks of a program in the `swi` dialect.
//!
//! A goal talks to the loader by suspending its query, so the loader may run other goals before it replies.

pub(crate) mod confinement;
mod effects;
mod guard;
mod macros;
mod system;

pub use guard::Refusal;
pub use macros::MacroMachine;

use crate::consult::set_load_context;
use guard::{Allowance, guard};
use tllp_builtins::run::Settings;
use tllp_builtins::{io, messages};
use tllp_frontend::load::engine::{Change, Engine, Event, Journal, Leeway, Orders, Progress, Reply};
use tllp_machine::convert::to_heap;
use tllp_machine::{Driver, Error, Machine, PredId, Query, Result, database};
use tllp_syntax::{Atom, Dialect, PredKey, Term, atom};

#[derive(Default)]
pub struct Builder {
    /// It is made when it is first needed.
    machine: Option<Driver>,
    /// The goals that wait for a reply, oldest first.
    waiting: Vec<(Query, Allowance)>,
    is_confined: bool,
}

fn start(is_confined: bool) -> Option<Driver> {
    let mut m = crate::program::start_empty(Settings::from_environment(Vec::new()).ok()?, Dialect::Swi).ok()?;
    system::install(&mut m).ok()?;
    io::divert_output(&mut m);
    guard(&mut m).is_confined = is_confined;
    Some(m)
}

/// The predicate with this very key, which is static if it is new.
fn stored(m: &mut Machine, key: PredKey) -> PredId {
    let known = if key.module == Atom::SYSTEM { m.resolve(key.module, key.name, key.arity as usize) } else { None };
    known.or(m.predicates().defined(key)).unwrap_or_else(|| {
        let pred = m.declare(key);
        m.make_stored(pred, false);
        pred
    })
}

fn apply(m: &mut Driver, change: Change) -> Result<()> {
    match change {
        Change::Clause(key, clause) => {
            let pred = stored(m, key);
            let is_dynamic = m.predicates()[pred].dynamic;
            database::add_source_clause(m, key, &clause.head, &clause.body, clause.module)?;
            m.make_stored(pred, is_dynamic);
        }
        Change::Defined(key) => _ = stored(m, key),
        Change::Dynamic(key) => {
            let pred = stored(m, key);
            m.make_stored(pred, true);
        }
        Change::Emptied(key) => {
            let pred = stored(m, key);
            database::erase_all(m, pred);
        }
        Change::Meta(key, kinds) => m.set_meta_spec(key, kinds),
        Change::Import(importer, source) => m.add_import(importer, source),
        Change::Setting(goal) => {
            let mut query = open(m, &system::unguarded(goal))?;
            let outcome = m.next_answer(&mut query);
            m.discard_query(query).and(outcome)?;
        }
    }
    Ok(())
}

/// Backtracking frees only what the query itself builds, so the collector has to free the goal.
fn open(m: &mut Driver, goal: &Term) -> Result<Query> {
    let goal = to_heap(m, goal, &mut Vec::new())?;
    Ok(m.open_query(goal))
}

fn stopped() -> Progress {
    Progress { event: Event::Stopped, journal: Journal::default(), has_reached_out: false, output: Default::default() }
}

fn event_of(m: &mut Machine, error: Error) -> Event {
    let is_bounded = guard(m).allowance.leeway != Leeway::Any;
    match error.into_ball(m, None) {
        // The running program may have more memory.
        Ok(ball)
            if is_bounded
                && ball
                    .matching(Atom::ERROR)
                    .is_some_and(|[formal, _]| formal.matching::<1>(atom!("resource_error")).is_some()) =>
        {
            Event::Stopped
        }
        Ok(ball) => Event::Threw(messages::describe_ball(m, ball)),
        Err(_) => guard(m).refusal.take().map_or(Event::Stopped, |refusal| Event::Threw(refusal.reason().into())),
    }
}

impl Builder {
    /// One whose hooks cannot act on the outside or run for ever.
    pub fn confined() -> Builder {
        Builder { is_confined: true, ..Builder::default() }
    }

    fn machine(&mut self) -> Option<&mut Driver> {
        if self.machine.is_none() {
            self.machine = start(self.is_confined);
        }
        self.machine.as_mut()
    }

    /// Runs the query until it ends or asks something.
    fn advance(&mut self, mut query: Query, allowance: Allowance, orders: &Orders) -> Progress {
        let Some(m) = &mut self.machine else { return stopped() };
        (guard(m).allowance, guard(m).logs_changes) = (allowance, orders.logs_changes);
        set_load_context(m, orders.context.clone());
        let mut event = match m.next_answer(&mut query).map(|found| guard(m).message.take().filter(|_| found)) {
            Ok(Some((message, var_count))) => match message.callable() {
                Some((name, [request])) if name == atom!("asks") => Event::Asks(request.clone(), var_count),
                Some((_, [result])) => Event::Solved(result.clone()),
                _ => Event::Stopped,
            },
            Ok(None) => Event::Failed,
            Err(error) => event_of(m, error),
        };
        let has_ended = !matches!(event, Event::Asks(..));
        if guard::notice(m).and(if has_ended { guard::notice_streams(m) } else { Ok(()) }).is_err() {
            event = Event::Stopped;
        }
        if matches!(event, Event::Asks(..)) {
            self.waiting.push((query, guard(m).allowance));
        } else {
            _ = m.discard_query(query);
        }
        let allowance = std::mem::take(&mut guard(m).allowance);
        let (journal, output) = (guard(m).take_journal(), io::divert_output(m));
        Progress { event, journal, has_reached_out: allowance.has_reached_out, output }
    }
}

impl Engine for Builder {
    fn restart(&mut self) {
        *self = Builder { is_confined: self.is_confined, ..Builder::default() };
    }

    fn apply(&mut self, changes: Vec<Change>) {
        if let Some(m) = self.machine() {
            // Only memory can run out here, and then the goal that follows is stopped too.
            changes.into_iter().for_each(|change| _ = apply(m, change));
        }
    }

    fn begin(&mut self, goal: &Term, orders: &Orders) -> Progress {
        let result = if orders.wants_instance { goal.clone() } else { Term::Atom(Atom::TRUE) };
        let attempt = Term::compound(atom!(system "$attempt"), vec![goal.clone(), result]);
        match self.machine().and_then(|m| Some((open(m, &attempt).ok()?, Allowance::new(m, orders.leeway)))) {
            Some((query, allowance)) => self.advance(query, allowance, orders),
            None => stopped(),
        }
    }

    fn resume(&mut self, reply: Reply, orders: &Orders) -> Progress {
        let (Some(m), Some((query, allowance))) = (&mut self.machine, self.waiting.pop()) else { return stopped() };
        guard(m).reply = match reply {
            Reply::Done => Some(Term::Atom(Atom::TRUE)),
            Reply::Refused => Some(Term::Atom(Atom::FALSE)),
            Reply::Throw(ball) => Some(Term::compound(atom!("throw"), vec![ball])),
            Reply::Stop => None,
        };
        self.advance(query, allowance, orders)
    }
}

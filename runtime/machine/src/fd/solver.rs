//! One run of the solver, which lasts no longer than a built-in: its queues, and making variables and propagators.

use super::block::Block;
use super::int::{self, Int};
use super::propagator::{FIRST, KIND, Kind, Propagator};
use super::spans::{ALL, Span};
use super::variable::{Sort, Var, field};
use super::watchers::Watch;
use crate::memory::Addr;
use crate::{Error, Machine, Result, Word};
use tllp_syntax::atom;

/// GNU Prolog's `fd_max_integer`.
pub const MAX_NATURAL: Int = Int::small((1 << 28) - 1);

/// The constraints have no solution, unless the solver holds an error.
pub struct Failed;

pub type Outcome<T = ()> = std::result::Result<T, Failed>;

#[inline(always)]
pub fn require(holds: bool) -> Outcome {
    if holds { Ok(()) } else { Err(Failed) }
}

/// What has happened to a variable. Each includes the bits of those before it.
pub mod event {
    pub const HOLE: u64 = 1;
    pub const BOUNDS: u64 = 3;
    pub const FIX: u64 = 7;
}

/// It takes its items in rounds, each in the reverse order of arrival. So the direction alternates, and bounds cross a
/// chain of constraints in two rounds instead of one link in each.
pub struct Queue<T> {
    round: Vec<T>,
    next_round: Vec<T>,
}

impl<T> Default for Queue<T> {
    fn default() -> Queue<T> {
        Queue { round: Vec::new(), next_round: Vec::new() }
    }
}

impl<T> Queue<T> {
    #[inline(always)]
    pub fn push(&mut self, item: T) {
        self.next_round.push(item);
    }

    #[inline(always)]
    pub fn left_in_round(&self) -> usize {
        self.round.len()
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<T> {
        if self.round.is_empty() {
            if self.next_round.is_empty() {
                return None;
            }
            std::mem::swap(&mut self.round, &mut self.next_round);
        }
        self.round.pop()
    }
}

/// Between runs the collections are empty, and only keep their room.
#[derive(Default)]
pub struct Workspace {
    pub changed: Queue<Var>,
    pub cheap: Queue<Propagator>,
    pub costly: Queue<Propagator>,
    /// Their owners are bound only once propagation has succeeded.
    pub fixed: Vec<Var>,
    /// Whether the comparisons have GNU Prolog's meaning.
    pub is_gnu: bool,
    pub random_state: u64,
}

#[derive(Default)]
struct Idle(Option<Box<Workspace>>);
crate::extension!(Idle);

/// Gives the comparisons GNU Prolog's meaning and operators, or else their usual meaning.
pub fn set_gnu(m: &mut Machine, is_gnu: bool) {
    m.extension_mut::<Idle>().0.get_or_insert_default().is_gnu = is_gnu;
    if is_gnu {
        m.operators.add_gnu_constraints();
    }
}

pub struct Solver<'m> {
    pub m: &'m mut Machine,
    pub work: Box<Workspace>,
    /// The address of the running propagator, if its own changes need not wake it. Otherwise 0.
    pub cause: u64,
    /// How many bounds of infinite domains have moved.
    pub infinite_moves: u32,
    error: Option<Error>,
}

impl Solver<'_> {
    /// Gives `None` if the constraints fail.
    #[inline(always)]
    pub fn run<T>(m: &mut Machine, task: impl FnOnce(&mut Solver) -> Outcome<T>) -> Result<Option<T>> {
        let (work, handles) = (m.extension_mut::<Idle>().0.take().unwrap_or_default(), int::handles());
        let mut solver = Solver { m, work, cause: 0, infinite_moves: 0, error: None };
        let outcome = task(&mut solver);
        solver.finish(handles).map(|()| outcome.ok())
    }

    fn finish(mut self, handles: usize) -> Result<()> {
        while let Some(var) = self.work.changed.pop() {
            var.0.init(field::PENDING, Word::ZERO);
        }
        while let Some(propagator) = self.work.cheap.pop().or_else(|| self.work.costly.pop()) {
            propagator.set_queued(false);
        }
        self.work.fixed.clear();
        int::release(handles);
        if self.m.tr > self.m.trail_limit {
            self.m.heap_limit = Addr::NULL;
        }
        self.m.extension_mut::<Idle>().0 = Some(self.work);
        self.error.map_or(Ok(()), Err)
    }

    #[cold]
    pub fn raise(&mut self, error: Error) -> Failed {
        self.error = Some(error);
        Failed
    }

    #[inline(always)]
    pub fn check<T>(&mut self, result: Result<T>) -> Outcome<T> {
        match result {
            Ok(value) => Ok(value),
            Err(error) => Err(self.raise(error)),
        }
    }

    #[inline(always)]
    pub fn on_heap<T>(&mut self, make: impl FnOnce(&mut Machine) -> Result<T>) -> Outcome<T> {
        let made = make(self.m);
        self.check(made)
    }

    #[inline(always)]
    pub fn word(&mut self, value: Int) -> Outcome<Word> {
        self.on_heap(|m| value.to_word(m))
    }

    fn new_record(&mut self, sort: Sort, (min, max): Span) -> Outcome<Var> {
        let low = self.word(min)?;
        let (high, cells) = if min == max { (low, field::OWNER) } else { (self.word(max)?, field::COUNT) };
        let record = self.on_heap(|m| Block::named(m, sort.functor(), cells))?;
        record.init(field::MIN, low);
        record.init(field::MAX, high);
        Ok(Var(record))
    }

    /// A variable that the program does not see.
    pub fn auxiliary(&mut self, bounds: Span) -> Outcome<Var> {
        self.new_record(Sort::Integer, bounds)
    }

    pub fn constant(&mut self, value: Int) -> Outcome<Var> {
        self.auxiliary((value, value))
    }

    pub fn new_boolean(&mut self) -> Outcome<Var> {
        self.auxiliary((Int::ZERO, Int::ONE))
    }

    /// Makes the record, which is not fixed, that of an unbound variable.
    pub fn adopt(&mut self, owner: Word, var: Var) -> Outcome<Var> {
        let owner = self.on_heap(|m| m.set_domain(owner, var.word()))?;
        var.0.set(self.m, field::OWNER, owner);
        Ok(var)
    }

    /// The sort of the variables that a comparison makes.
    pub fn default_sort(&self) -> Sort {
        if self.work.is_gnu { Sort::Natural } else { Sort::Integer }
    }

    /// The record of an integer, or of a variable, which gets one if need be.
    #[inline(always)]
    pub fn variable(&mut self, term: Word) -> Outcome<Var> {
        self.variable_of_sort(term, self.default_sort())
    }

    pub fn variable_of_sort(&mut self, term: Word, sort: Sort) -> Outcome<Var> {
        let term = term.deref();
        if term.is_integer() {
            return self.constant(Int::of(term));
        } else if !term.is_var() {
            return Err(
                self.raise(Error::wrong_type(if sort == Sort::Natural { "fd_variable" } else { "integer" }, term))
            );
        }
        if let Some(var) = self.m.domain_of(term).map(Var::of) {
            return require(var.is(Sort::Order) == (sort == Sort::Order)).map(|()| var);
        }
        let bounds = match sort {
            Sort::Integer => ALL,
            Sort::Natural => (Int::ZERO, MAX_NATURAL),
            Sort::Order => (Int::MINUS_ONE, Int::ONE),
        };
        let var = self.new_record(sort, bounds)?;
        self.adopt(term, var)
    }

    /// A propagator with room for this many cells, the first of which are these arguments. It is not yet in a queue.
    pub fn new_propagator(&mut self, kind: Kind, arguments: &[Word], cells: usize) -> Outcome<Propagator> {
        let block = self.on_heap(|m| Block::named(m, atom!(system "$fd_propagator"), cells))?;
        block.init(KIND, kind.word());
        arguments.iter().enumerate().for_each(|(index, argument)| block.init(FIRST + index, *argument));
        Ok(Propagator(block))
    }

    /// Makes and schedules a propagator whose arguments are the parameters and then the variables.
    pub fn post(&mut self, kind: Kind, parameters: &[Word], vars: &[Var], watch: Watch) -> Outcome<Propagator> {
        let first = FIRST + parameters.len();
        let propagator = self.new_propagator(kind, parameters, first + vars.len())?;
        for (index, var) in vars.iter().enumerate() {
            propagator.init(first + index, var.word());
            self.watch(*var, watch, propagator)?;
        }
        self.schedule(propagator);
        Ok(propagator)
    }

    pub fn watch(&mut self, var: Var, watch: Watch, propagator: Propagator) -> Outcome {
        if var.is_fixed() { Ok(()) } else { self.on_heap(|m| var.add_watcher(m, watch, propagator)) }
    }

    #[inline(always)]
    pub fn schedule(&mut self, propagator: Propagator) {
        if !propagator.is_queued() {
            propagator.set_queued(true);
            if propagator.is_at_least(Kind::FIRST_COSTLY) { &mut self.work.costly } else { &mut self.work.cheap }
                .push(propagator);
        }
    }

    #[inline(always)]
    pub fn set_kind(&mut self, propagator: Propagator, kind: Kind) {
        propagator.set(self.m, KIND, kind.word());
    }

    /// The constraint holds whatever happens to its variables.
    #[inline(always)]
    pub fn entail(&mut self, propagator: Propagator) -> Outcome {
        self.set_kind(propagator, Kind::Entailed);
        Ok(())
    }

    #[inline(always)]
    pub fn notify(&mut self, var: Var, events: u64) {
        let pending = var.0.get(field::PENDING).0;
        let marks = if pending == 0 {
            self.work.changed.push(var);
            self.cause
        } else if pending & !event::FIX == self.cause {
            pending
        } else {
            pending & event::FIX
        };
        var.0.init(field::PENDING, Word::from_bits(marks | events));
    }
}

//! Labeling. A search goes down on its own, with a choice point for each decision, and leaves backtracking to the engine.
//!
//! It returns unfinished whenever the engine has something to do, such as collecting garbage or running woken goals.

use super::block::Block;
use super::int::Int;
use super::propagation::propagate;
use super::propagator::Propagator;
use super::propagators::ranking;
use super::solver::{Outcome, Solver, require};
use super::strategy::{Branching, Selection};
use super::variable::{Sort, Var};
use crate::{Error, Machine, Next, Result, Resume, Word, expect};
use std::ops::Range;
use tllp_syntax::{Atom, atom};

const SELECTION: usize = 0;
const BRANCHING: usize = 1;
/// Whether it stays with a variable until that is fixed.
const STAYS: usize = 2;
/// The variable to minimise, or `[]`.
const COST: usize = 3;
/// The least cost so far, or `[]`. Backtracking keeps this cell and the next two.
const BEST: usize = 4;
const SOLUTIONS: usize = 5;
const BACKTRACKS: usize = 6;
/// The three numbers of a [`Cursor`], while the engine has control.
const CURSOR: usize = 7;
/// The tree that finds the next variable, or 0 if it looks at them all.
const RANKING: usize = 10;
/// Whether it moves each better variable to the front as it looks for the best. Backtracking leaves them there.
const REORDERS: usize = 11;
/// The cell after the last variable.
const END: usize = 12;
const VARIABLES: usize = 13;

/// With more variables than this, a ranking costs less than looking at them all.
const MOST_UNRANKED: usize = 1000;
/// GNU Prolog drops the fixed variables of a longer search. That shows in the order of the solutions if it reorders.
const MOST_UNPACKED: usize = 50;

/// How far the search has come on the current branch.
#[derive(Clone, Copy)]
struct Cursor {
    /// All variables before this cell are fixed.
    first: usize,
    /// The cell of the variable that it stays with, or 0.
    current: usize,
    /// How many values of that one it has ruled out.
    turn: usize,
}

impl Cursor {
    #[inline(always)]
    fn words(self) -> [Word; 3] {
        [Word::int(self.first as i64), Word::int(self.current as i64), Word::int(self.turn as i64)]
    }

    #[inline(always)]
    fn of([first, current, turn]: [Word; 3]) -> Cursor {
        Cursor {
            first: first.int_value() as usize,
            current: current.int_value() as usize,
            turn: turn.int_value() as usize,
        }
    }
}

/// Checks the variables, and makes the state of a search from `strategy(Selection, Branching, Manner)`. The manner is
/// `step`, `stay` or `reorder`, which also stays.
pub fn new(m: &mut Machine, list: Word, strategy: Word, cost: Word) -> Result<Word> {
    let mut open = expect::list(list)?;
    for item in &open {
        match m.domain_of(*item).map(Var::of) {
            Some(var) if var.is_finite() && !var.is(Sort::Order) => {}
            _ if item.is_integer() => {}
            _ => return Err(Error::expected("integer", *item)),
        }
    }
    open.retain(|item| item.is_var());
    let parts = strategy.matching(atom!("strategy")).and_then(|[selection, branching, manner]| {
        let numbers = [Selection::number(selection.as_atom()?)?, Branching::number(branching.as_atom()?)?];
        Some((numbers.map(Word::int), manner.as_atom()?.name()))
    });
    let ([selection, branching], manner) = parts.ok_or_else(|| Error::domain("labeling_option", strategy))?;
    let looks_at_all = !matches!(Selection::of(selection.int_value()), Selection::Leftmost | Selection::Random);
    let search = Block::named(m, atom!(system "$fd_search"), VARIABLES + open.len())?;
    let first = Word::int(VARIABLES as i64);
    let settings = [
        (SELECTION, selection),
        (BRANCHING, branching),
        (STAYS, Word::int(i64::from(manner != "step"))),
        (REORDERS, Word::int(i64::from(manner == "reorder" && looks_at_all && open.len() <= MOST_UNRANKED))),
        (END, Word::int(search.len() as i64)),
        (COST, cost),
        (BEST, Word::NIL),
        (CURSOR, first),
    ];
    settings.into_iter().chain((VARIABLES..).zip(open)).for_each(|(cell, word)| search.init(cell, word));
    if looks_at_all && search.len() > VARIABLES + MOST_UNRANKED {
        let root = Solver::run(m, |s| ranking::new(s, VARIABLES..search.len(), &|s, cell| open_at(s.m, search, cell)))?;
        search.init(RANKING, root.unwrap_or_default());
    }
    Ok(search.word())
}

fn search_of(term: Word) -> Result<Block> {
    let is_search = term.as_compound().is_some_and(|(name, _)| name == atom!(system "$fd_search"));
    if is_search { Ok(Block::of(term)) } else { Err(Error::expected("search", term)) }
}

/// Its arguments are the search and a variable that becomes `true` if all is labeled.
pub fn go_on(m: &mut Machine, args: &[Word]) -> Result<Next> {
    let search = search_of(args[0])?;
    let cursor = Cursor::of([0, 1, 2].map(|index| search.get(CURSOR + index)));
    let solved = Solver::run(m, |s| {
        demand_better(s, search)?;
        propagate(s)?;
        descend(s, search, args[1], cursor, true)
    });
    solved.map(|solved| solved.is_some().into())
}

static RETRY: Resume = Resume::new(retry);

fn retry(m: &mut Machine, saved: &[Word]) -> Result<Next> {
    let (search, mut cursor) = (Block::of(saved[0]), Cursor::of([saved[3], saved[4], saved[5]]));
    search.init(BACKTRACKS, Word::int(search.small(BACKTRACKS) + 1));
    let solved = Solver::run(m, |s| {
        if let Some(var) = open_at(s.m, search, cursor.current) {
            Branching::of(search.small(BRANCHING)).refute(s, var, Int::of(saved[2]))?;
        }
        demand_better(s, search)?;
        propagate(s)?;
        cursor = Cursor { current: cursor.current * search.small(STAYS) as usize, turn: cursor.turn + 1, ..cursor };
        descend(s, search, saved[1], cursor, false)
    });
    solved.map(|solved| solved.is_some().into())
}

#[inline(always)]
fn open_at(m: &Machine, search: Block, cell: usize) -> Option<Var> {
    m.domain_of(search.get(cell).deref()).map(Var::of)
}

#[inline(always)]
fn demand_better(s: &mut Solver, search: Block) -> Outcome {
    if search.get(BEST) == Word::NIL {
        return Ok(());
    }
    let cost = s.variable(search.get(COST))?;
    s.at_most(cost, search.int(BEST).previous())
}

/// Moves the cursor to the variable that is to be labeled next, if any is open.
#[inline(always)]
fn next_variable(s: &mut Solver, search: Block, cursor: &mut Cursor) -> Option<Var> {
    let (end, reorders) = (search.small(END) as usize, search.small(REORDERS) == 1);
    let first = (cursor.first..end).find(|cell| open_at(s.m, search, *cell).is_some())?;
    let promote = |best, cell| {
        if reorders {
            let better = search.get(cell);
            search.init(cell, search.get(best));
            search.init(best, better);
        }
        if reorders { best } else { cell }
    };
    let (current, var) = match search.get(RANKING) {
        Word::ZERO => {
            Selection::of(search.small(SELECTION)).choose(s, first..end, |m, cell| open_at(m, search, cell), promote)
        }
        _ => best_ranked(s, search),
    }?;
    *cursor = Cursor { first, current, turn: 0 };
    if reorders && end > VARIABLES + MOST_UNPACKED && pack(s.m, search, first..end) {
        // GNU Prolog takes whichever variable is in that cell afterwards.
        cursor.first = VARIABLES;
        return open_at(s.m, search, current);
    }
    Some(var)
}

/// Keeps only the open variables, unless they are more than half.
fn pack(m: &mut Machine, search: Block, cells: Range<usize>) -> bool {
    let count = cells.end - VARIABLES;
    let is_due = count - cells.clone().filter(|cell| open_at(m, search, *cell).is_some()).count() >= count / 2;
    if is_due {
        let mut end = VARIABLES;
        for cell in cells {
            if open_at(m, search, cell).is_some() {
                search.set(m, end, search.get(cell));
                end += 1;
            }
        }
        search.set(m, END, Word::int(end as i64));
    }
    is_due
}

fn best_ranked(s: &mut Solver, search: Block) -> Option<(usize, Var)> {
    let selection = Selection::of(search.small(SELECTION));
    let choose = |s: &mut Solver, cells: &[usize]| {
        selection
            .choose(s, cells.iter().copied(), |m, cell| open_at(m, search, cell), |_, cell| cell)
            .map_or(0, |(cell, _)| cell)
    };
    let cell = ranking::best(s, Propagator(search.block(RANKING)), &choose);
    open_at(s.m, search, cell).map(|var| (cell, var))
}

/// If it has just come from the engine, it takes a step even if the engine wants control again.
fn descend(s: &mut Solver, search: Block, is_done: Word, mut cursor: Cursor, mut must_step: bool) -> Outcome {
    let branching = Branching::of(search.small(BRANCHING));
    while !s.m.has_woken() && (std::mem::take(&mut must_step) || !s.m.must_check_memory()) {
        let staying = if cursor.current == 0 { None } else { open_at(s.m, search, cursor.current) };
        let Some(var) = staying.or_else(|| next_variable(s, search, &mut cursor)) else {
            return require(s.m.unify(is_done, Atom::TRUE.into()));
        };
        let value = branching.value(s, var, cursor.turn);
        let ([first, current, turn], word) = (cursor.words(), s.word(value)?);
        s.m.push_words(&RETRY, [search.word(), is_done, word, first, current, turn]);
        branching.assume(s, var, value)?;
        s.infinite_moves = 0;
        propagate(s)?;
        cursor.current *= search.small(STAYS) as usize;
    }
    cursor.words().into_iter().enumerate().for_each(|(index, word)| search.set(s.m, CURSOR + index, word));
    Ok(())
}

/// Keeps the cost of the solution that has just been found, and gives the number of solutions.
pub fn note_solution(m: &mut Machine, term: Word) -> Result<Word> {
    let search = search_of(term)?;
    let cost = Some(search.get(COST).deref()).filter(|cost| cost.is_integer()).ok_or_else(Error::instantiation)?;
    if let Some(place) = term.as_compound().and_then(|(_, cells)| m.argument_place(cells, BEST)) {
        m.store_copy(place, cost)?;
    }
    search.init(SOLUTIONS, Word::int(search.small(SOLUTIONS) + 1));
    Ok(search.get(SOLUTIONS))
}

pub fn best_cost(term: Word) -> Result<Option<Word>> {
    Ok(Some(search_of(term)?.get(BEST)).filter(|best| *best != Word::NIL))
}

pub fn backtracks(term: Word) -> Result<Word> {
    Ok(search_of(term)?.get(BACKTRACKS))
}

//! Calls, `clause/2` and `retract/1`: the three searches that can leave a choice point.
//!
//! The choice point saves the predicate, the cursor, and then the goal: its arguments for a call, else the head and
//! the body.

use super::cursor::Cursor;
use super::index::Index;
use super::table::SlotId;
use crate::builtins::Next;
use crate::machine::Resume;
use crate::memory::Addr;
use crate::predicates::PredId;
use crate::word::Args;
use crate::{Machine, Result, Word};
use tllp_frontend::Atom;

const CURSOR_AT: usize = 1;
const GOAL_AT: usize = CURSOR_AT + Cursor::WORDS;

const CALL: usize = 0;
const INSPECT: usize = 1;
const RETRACT: usize = 2;

static RESUME: [Resume; 3] = [Resume(resume::<CALL>), Resume(resume::<INSPECT>), Resume(resume::<RETRACT>)];

/// Calls a stored predicate with the arguments in the argument registers.
pub fn call(m: &mut Machine, pred: PredId) -> Result<Next> {
    if (m.table(pred).heat.count_call() || m.collector.stressed)
        && let Some(entry) = m.compile_if_hot(pred)
    {
        return Ok(Next::Jump(entry));
    }
    start::<CALL>(m, pred)
}

/// Unifies a callable head, without its module, and a body with each clause.
pub(crate) fn inspect(m: &mut Machine, pred: PredId, head: Word, body: Word) -> Result<Next> {
    m.x(0).set(head);
    m.x(1).set(body);
    start::<INSPECT>(m, pred)
}

/// As [`inspect`], erasing each clause that unifies.
pub(crate) fn retract(m: &mut Machine, pred: PredId, head: Word, body: Word) -> Result<Next> {
    m.x(0).set(head);
    m.x(1).set(body);
    start::<RETRACT>(m, pred)
}

/// Erases every clause whose head unifies with the arguments at `goal`.
pub(crate) fn retract_all(m: &mut Machine, pred: PredId, goal: Addr) -> Result<()> {
    let count = m.table(pred).arity;
    if are_distinct_variables(m, Args { first: goal, count }) {
        erase_all(m, pred);
        return Ok(());
    }
    synchronise(m, pred)?;
    let mut cursor = Cursor::open(m.table(pred), goal);
    while let Some(slot) = cursor.next(m.table(pred), goal) {
        if head_unifies(m, pred, slot, goal)? {
            erase(m, pred, slot);
        }
    }
    if m.table(pred).wants_index() {
        consider_index(m, pred, goal);
    }
    reclaim(m, pred);
    Ok(())
}

fn are_distinct_variables(m: &mut Machine, args: Args) -> bool {
    let (boundary, mark) = (m.hb, m.mark());
    let distinct = args.iter().all(|arg| arg.is_var() && m.unify(arg, Word::NIL));
    m.undo(mark);
    m.hb = boundary;
    distinct
}

/// Leaves no trace on the heap.
fn head_unifies(m: &mut Machine, pred: PredId, slot: SlotId, goal: Addr) -> Result<bool> {
    let (heap_top, boundary, mark) = (m.h, m.hb, m.mark());
    let table = m.table(pred);
    let (clause, arity) = (table.clause(slot), table.arity);
    let outcome = clause.resolve(m, goal, arity);
    m.undo(mark);
    (m.h, m.hb) = (heap_top, boundary);
    Ok(outcome?.is_some())
}

pub(crate) fn erase_all(m: &mut Machine, pred: PredId) {
    m.note_change(pred);
    let table = m.table(pred);
    if let Some(compact) = table.compact {
        compact.clear(m);
    } else {
        let mut cursor = Cursor::at_start(table);
        while !cursor.is_exhausted() {
            let slot = cursor.advance(table);
            table.erase(slot);
        }
    }
    reclaim(m, pred);
}

/// The table must be up to date.
#[inline(always)]
fn erase(m: &mut Machine, pred: PredId, slot: SlotId) {
    m.note_change(pred);
    let table = m.table(pred);
    let Some(compact) = table.compact.filter(|_| !table.slots[slot as usize].is_erased()) else {
        return table.erase(slot);
    };
    compact.note_erased(m, slot);
    m.table(pred).erase(slot);
    compact.settle(m);
}

/// Takes in the changes that compiled code has made. Every open search must be in a choice point.
#[inline(always)]
pub(super) fn synchronise(m: &mut Machine, pred: PredId) -> Result<()> {
    if let Some(compact) = m.table(pred).compact {
        compact.synchronise(m)?;
        reclaim(m, pred);
    }
    Ok(())
}

/// Arguments on the heap that are new variables, but for those that are given with their positions.
pub(super) fn open_goal(m: &mut Machine, count: usize, given: &[(usize, Word)]) -> Args {
    let first = m.take(count);
    (0..count).for_each(|position| (first + position).set(Word::reference(first + position)));
    given.iter().for_each(|(position, arg)| (first + *position).set(*arg));
    Args { first, count }
}

/// The first clause whose head unifies with the given arguments. Binds nothing.
pub(super) fn first_match(m: &mut Machine, pred: PredId, given: &[(usize, Word)]) -> Result<Option<SlotId>> {
    let (heap_top, arity) = (m.h, m.table(pred).arity);
    let goal = open_goal(m, arity, given).first;
    let mut cursor = Cursor::open(m.table(pred), goal);
    // A comparison settles one atomic argument, and unifying would build the rest of the head for nothing.
    let is_simple = given.len() <= 1 && given.iter().all(|(_, arg)| !arg.is_compound());
    let found = loop {
        match cursor.next(m.table(pred), goal) {
            Some(slot) if is_simple && !m.table(pred).clause(slot).may_match(goal, arity) => {}
            Some(slot) if !is_simple && !head_unifies(m, pred, slot, goal)? => {}
            found => break found,
        }
    };
    if m.table(pred).wants_index() {
        consider_index(m, pred, goal);
    }
    m.h = heap_top;
    Ok(found)
}

/// The first argument of the goal that the registers hold from `register` on.
#[inline(always)]
fn goal_args<const MODE: usize>(m: &Machine, register: usize) -> Addr {
    if MODE == CALL {
        return m.x(register);
    }
    m.x(register).get().as_compound().map_or(Addr::NULL, |(_, args)| args.first)
}

#[inline(always)]
fn start<const MODE: usize>(m: &mut Machine, pred: PredId) -> Result<Next> {
    let goal = goal_args::<MODE>(m, 0);
    let table = m.table(pred);
    if let Some(declared) = table.declared.filter(|_| MODE == CALL) {
        let count = table.arity;
        declared.admit_call(m, Args { first: goal, count })?;
    }
    synchronise(m, pred)?;
    let cursor = Cursor::open(m.table(pred), goal);
    if cursor.is_exhausted() {
        return Ok(Next::Fail);
    }
    try_next::<MODE>(m, pred, cursor, 0)
}

fn resume<const MODE: usize>(m: &mut Machine) -> Result<Next> {
    let pred = PredId(m.x(0).get().int_value() as usize);
    let cursor = Cursor::from_words(|index| m.x(CURSOR_AT + index).get());
    if let Some(compact) = m.table(pred).compact.filter(|_| MODE == RETRACT) {
        compact.synchronise(m)?;
    }
    try_next::<MODE>(m, pred, cursor, GOAL_AT)
}

/// Tries the next clause for the goal that the registers hold from `register` on.
#[inline(always)]
fn try_next<const MODE: usize>(m: &mut Machine, pred: PredId, mut cursor: Cursor, mut register: usize) -> Result<Next> {
    let (goal, cut_level) = (goal_args::<MODE>(m, register), m.b);
    let table = m.table(pred);
    // A saved cursor has looked ahead already.
    let slot = if register == GOAL_AT { Some(cursor.advance(table)) } else { cursor.next(table, goal) };
    cursor.look_ahead(table, goal);
    table.may_be_open |= !cursor.is_exhausted();
    let (arity, found) = (table.arity, slot.map(|slot| (slot, table.clause(slot))));
    if table.wants_index() {
        consider_index(m, pred, goal);
    }
    let Some((slot, clause)) = found else { return Ok(Next::Fail) };

    if !cursor.is_exhausted() {
        let goal_words = if MODE == CALL { arity } else { 2 };
        if register != GOAL_AT {
            (0..goal_words).rev().for_each(|index| m.x(GOAL_AT + index).set(m.x(index).get()));
            m.x(0).set(Word::int(pred.0 as i64));
            register = GOAL_AT;
        }
        cursor.to_words().into_iter().zip(CURSOR_AT..).for_each(|(word, index)| m.x(index).set(word));
        m.push_alternative(&RESUME[MODE], GOAL_AT + goal_words, &[]);
    }

    let Some(body) = clause.resolve(m, goal_args::<MODE>(m, register), arity)? else { return Ok(Next::Fail) };
    if MODE == CALL && body == Word::atom(Atom::TRUE) {
        return Ok(Next::Proceed);
    }
    let module = m.predicates[pred].key.module;
    let body = match body.matching(Atom::COLON) {
        Some([prefix, plain]) if prefix == Word::atom(module) && plain.as_callable().is_some() => plain,
        _ => body,
    };
    if MODE == CALL {
        return m.run_body(body, module, cut_level);
    }
    let unified = m.unify(body, m.x(register + 1).get());
    if unified && MODE == RETRACT {
        erase(m, pred, slot);
        reclaim(m, pred);
    }
    Ok(unified.into())
}

#[cold]
fn consider_index(m: &mut Machine, pred: PredId, goal: Addr) {
    let Some(parts) = m.table(pred).propose_index(goal) else { return };
    let bytes = m.table(pred).slots.len() * Index::BYTES_PER_CLAUSE;
    // Without the memory for an index, searches are only slower.
    if m.charge(bytes).is_ok() {
        let table = m.table(pred);
        table.charged += bytes;
        table.add_index(parts);
    }
}

#[inline(always)]
pub(super) fn reclaim(m: &mut Machine, pred: PredId) {
    let stack_words = m.b.words_above(m.areas.stack);
    if m.table(pred).needs_compaction(stack_words) {
        compact(m, pred);
    }
}

#[cold]
fn compact(m: &mut Machine, pred: PredId) {
    let mut open = Vec::new();
    if m.table(pred).may_be_open {
        let searches = m.alternatives().filter(|choice| RESUME.as_ptr_range().contains(&(&raw const *choice.resume)));
        open.extend(searches.filter(|choice| choice.saved(0) == Word::int(pred.0 as i64)));
        open.reverse();
    }
    let mut cursors: Vec<_> = open.iter().map(|choice| Cursor::from_words(|at| choice.saved(CURSOR_AT + at))).collect();
    let table = m.table(pred);
    table.compact(&mut cursors);
    for (choice, cursor) in open.iter().zip(cursors) {
        cursor.to_words().into_iter().zip(CURSOR_AT..).for_each(|(word, index)| choice.set_saved(index, word));
    }
    let freed = table.charged.saturating_sub(table.bytes_for(table.words.len(), table.slots.len()));
    table.charged -= freed;
    m.refund(freed);
}

//! Calls, `clause/2,3` and `retract/1`: the searches that can leave a choice point.
//!
//! The choice point saves the predicate, the cursor, and then the goal: its arguments for a call, else the head and
//! the body.

use super::hot::compile_if_hot;
use super::matching::{consider_index, head_unifies};
use super::rules;
use crate::memory::Addr;
use crate::state::builtin::Step;
use crate::state::{Alternative, Next, Reading, Resume};
use crate::store::cursor::Cursor;
use crate::store::slot::{SlotId, Snapshot};
use crate::store::table::Table;
use crate::{Args, Machine, PredId, Result, Word};
use tllp_abi::table::Layout;
use tllp_syntax::Atom;

const CURSOR_AT: usize = 1;
const GOAL_AT: usize = CURSOR_AT + Cursor::WORDS;

const CALL: usize = 0;
const INSPECT: usize = 1;
const RETRACT: usize = 2;
/// A call of rules of single-sided unification. Its choice point outlasts the last rule, to raise the error.
const MATCH: usize = 3;
/// As `INSPECT`, where a pair of the body and the reference stands for the body.
const REFER: usize = 4;

static RESUME: [Resume; 5] = [
    Resume(Step::Raw(resume::<CALL>)),
    Resume(Step::Raw(resume::<INSPECT>)),
    Resume(Step::Raw(resume::<RETRACT>)),
    Resume(Step::Raw(resume::<MATCH>)),
    Resume(Step::Raw(resume::<REFER>)),
];

const fn is_call(mode: usize) -> bool {
    mode == CALL || mode == MATCH
}

/// Calls a stored predicate with the arguments in the argument registers.
pub(crate) fn call(m: &mut Machine, pred: PredId) -> Result<Next> {
    if (m.table(pred).heat.count_call() || m.collector.stressed)
        && let Some(entry) = compile_if_hot(m, pred)
    {
        return Ok(Next::Jump(entry));
    }
    if m.table_as_it_is(pred).has_rules { call_rules(m, pred) } else { start(m, CALL, pred) }
}

#[inline(never)]
fn call_rules(m: &mut Machine, pred: PredId) -> Result<Next> {
    synchronise(m, pred)?;
    let mode = if rules::has_rules(m, pred) { MATCH } else { CALL };
    start_rarely(m, mode, pred)
}

#[inline(always)]
fn expect_arity(m: &Machine, pred: PredId, args: Args) {
    assert_eq!(args.count, m.predicates[pred].key.arity as usize);
}

/// Unifies a callable head, without its module, and a body with each clause.
pub fn inspect(m: &mut Machine, pred: PredId, head: Word, body: Word) -> Result<Next> {
    let head = head.deref();
    expect_arity(m, pred, head.as_callable().map_or(Args::NONE, |(_, args)| args));
    m.x(0).set(head);
    m.x(1).set(body);
    start(m, INSPECT, pred)
}

/// As [`inspect`], with each clause's reference, and with a rule's body as a program may see it.
pub fn inspect_referring(m: &mut Machine, pred: PredId, head: Word, body: Word, reference: Word) -> Result<Next> {
    let (head, pair) = (head.deref(), m.cons(body, reference));
    expect_arity(m, pred, head.as_callable().map_or(Args::NONE, |(_, args)| args));
    m.x(0).set(head);
    m.x(1).set(pair);
    start_rarely(m, REFER, pred)
}

/// As [`inspect`], erasing each clause that unifies.
pub fn retract(m: &mut Machine, pred: PredId, head: Word, body: Word) -> Result<Next> {
    let head = head.deref();
    expect_arity(m, pred, head.as_callable().map_or(Args::NONE, |(_, args)| args));
    m.x(0).set(head);
    m.x(1).set(body);
    start(m, RETRACT, pred)
}

/// Erases every clause whose head unifies with the arguments.
pub fn retract_all(m: &mut Machine, pred: PredId, args: Args) -> Result<()> {
    expect_arity(m, pred, args);
    let goal = args.first;
    if are_distinct_variables(m, args) {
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

pub fn erase_all(m: &mut Machine, pred: PredId) {
    m.note_change(pred);
    let table = m.table(pred);
    if let Some(compact) = table.compact {
        (m.tables().clear)(compact, m);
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
pub(super) fn erase(m: &mut Machine, pred: PredId, slot: SlotId) {
    m.note_change(pred);
    let table = m.table(pred);
    let Some(compact) = table.compact.filter(|_| !table.slots[slot as usize].is_erased()) else {
        return table.erase(slot);
    };
    if !compact.is_general() {
        (m.tables().note_erased)(compact, m, slot);
    }
    m.table_as_it_is(pred).erase(slot);
    compact.settle(m);
}

/// Takes in the changes that compiled code has made. Every open search must be in a choice point.
#[inline(always)]
pub(super) fn synchronise(m: &mut Machine, pred: PredId) -> Result<()> {
    let table = m.table(pred);
    if let Some(compact) = table.compact.filter(|compact| !compact.is_in_step(table.live)) {
        (m.tables().synchronise)(compact, m)?;
        reclaim(m, pred);
    }
    Ok(())
}

/// The first argument of the goal that the registers hold from `register` on.
#[inline(always)]
fn goal_args(m: &Machine, mode: usize, register: usize) -> Addr {
    if is_call(mode) {
        return m.x(register);
    }
    m.x(register).get().as_compound().map_or(Addr::NULL, |(_, args)| args.first)
}

#[inline(always)]
fn start(m: &mut Machine, mode: usize, pred: PredId) -> Result<Next> {
    if let Some(next) = prepare(m, mode, pred)? {
        return Ok(next);
    }
    let Some(cursor) = open(m, mode, pred) else { return Ok(Next::Fail) };
    try_next(m, mode, pred, cursor, 0)
}

/// One copy of the search serves the modes that few programs use.
#[inline(never)]
fn start_rarely(m: &mut Machine, mode: usize, pred: PredId) -> Result<Next> {
    if let Some(next) = prepare(m, mode, pred)? {
        return Ok(next);
    }
    match open(m, mode, pred) {
        Some(cursor) => try_next_rarely(m, mode, pred, cursor, 0),
        None if mode == MATCH => no_rule_left(m, pred, 0),
        None => Ok(Next::Fail),
    }
}

#[inline(never)]
fn try_next_rarely(m: &mut Machine, mode: usize, pred: PredId, cursor: Cursor, register: usize) -> Result<Next> {
    try_next(m, mode, pred, cursor, register)
}

/// Does what a declaration or a second representation asks for before a search. Gives the outcome if none is needed.
#[inline(always)]
fn prepare(m: &mut Machine, mode: usize, pred: PredId) -> Result<Option<Next>> {
    let &mut Table { declared, compact, live, arity, .. } = m.table_as_it_is(pred);
    if let Some(declared) = declared.filter(|_| mode == CALL) {
        for position in &declared.inputs {
            if m.x(*position).get().deref().is_var()
                && let Some(hooks) = m.hooks.declarations
            {
                (hooks.admit_call)(m, pred, Args { first: m.x(0), count: arity })?;
            }
        }
    }
    let Some(compact) = compact else { return Ok(None) };
    let goal = goal_args(m, mode, 0);
    // Without a key, a table can answer only while it has all the clauses to itself.
    if live > 0 && !matches!(compact.plan.layout, Layout::Cell) && !compact.may_have_key(goal) {
        return if compact.is_in_step(live) { Ok(None) } else { synchronise(m, pred).map(|()| None) };
    }
    let reading = match mode {
        CALL => Some(Reading::Call),
        RETRACT if m.x(1).get().deref() == Word::atom(Atom::TRUE) => Some(Reading::Retract),
        _ => None,
    };
    if let Some(reading) = reading
        && let Some(next) = (m.tables().answer)(compact, m, goal, reading)?
    {
        return Ok(Some(next));
    }
    synchronise(m, pred).map(|()| None)
}

/// Nothing if no clause can match.
#[inline(always)]
fn open(m: &mut Machine, mode: usize, pred: PredId) -> Option<Cursor> {
    let goal = goal_args(m, mode, 0);
    let cursor = Cursor::open(m.table(pred), goal);
    (!cursor.is_exhausted()).then_some(cursor)
}

fn resume<const MODE: usize>(m: &mut Machine) -> Result<Next> {
    let pred = PredId(m.x(0).get().int_value() as usize);
    let cursor = Cursor::from_words(|index| m.x(CURSOR_AT + index).get());
    if MODE == RETRACT
        && let &mut Table { compact: Some(compact), live, .. } = m.table(pred)
        && !compact.is_in_step(live)
    {
        (m.tables().synchronise)(compact, m)?;
    }
    match MODE {
        MATCH if cursor.is_exhausted() => no_rule_left(m, pred, GOAL_AT),
        MATCH | REFER => try_next_rarely(m, MODE, pred, cursor, GOAL_AT),
        _ => try_next(m, MODE, pred, cursor, GOAL_AT),
    }
}

/// Tries the next clause for the goal that the registers hold from `register` on.
#[inline(always)]
fn try_next(m: &mut Machine, mode: usize, pred: PredId, mut cursor: Cursor, mut register: usize) -> Result<Next> {
    let (goal, cut_level) = (goal_args(m, mode, register), m.b);
    let table = m.table(pred);
    // A saved cursor has looked ahead already.
    let slot = if register == GOAL_AT { Some(cursor.advance(table)) } else { cursor.next(table, goal) };
    cursor.look_ahead(table, goal);
    let stays_open = mode == MATCH || !cursor.is_exhausted();
    table.may_be_open |= stays_open;
    let (arity, found) = (table.arity, slot.map(|slot| (slot, table.clause(slot))));
    if table.wants_index() {
        consider_index(m, pred, goal);
    }
    let Some((slot, clause)) = found else { return Ok(Next::Fail) };

    if stays_open {
        let goal_words = if is_call(mode) { arity } else { 2 };
        if register != GOAL_AT {
            (0..goal_words).rev().for_each(|index| m.x(GOAL_AT + index).set(m.x(index).get()));
            m.x(0).set(Word::int(pred.0 as i64));
            register = GOAL_AT;
        }
        cursor.to_words().into_iter().zip(CURSOR_AT..).for_each(|(word, index)| m.x(index).set(word));
        m.push_saving(&RESUME[mode], GOAL_AT + goal_words, &[]);
    }

    let mark = (mode == MATCH).then(|| m.mark());
    let Some(body) = clause.resolve(m, goal_args(m, mode, register), arity)? else { return Ok(Next::Fail) };
    if mark.is_some_and(|mark| m.tr != mark) {
        return Ok(Next::Fail);
    }
    if mode == CALL && body == Word::atom(Atom::TRUE) {
        return Ok(Next::Proceed);
    }
    let module = m.predicates[pred].key.module;
    let mut body = unqualified(body, module);
    if is_call(mode) {
        return Ok(m.body_next(body, module, cut_level));
    }
    if mode == REFER {
        let reference = reference(m, pred, slot);
        body = m.cons(rules::shown_body(body), reference);
    }
    let unified = m.unify(body, m.x(register + 1).get());
    if unified && mode == RETRACT {
        erase(m, pred, slot);
        reclaim(m, pred);
    }
    Ok(unified.into())
}

#[inline(always)]
pub(super) fn reclaim(m: &mut Machine, pred: PredId) {
    let stack_words = m.b.words_above(m.areas.stack);
    if m.table(pred).needs_compaction(stack_words) {
        compact(m, pred);
    }
}

/// Newest first.
fn searches(m: &Machine) -> impl Iterator<Item = Alternative> + use<> {
    m.alternatives().filter(|choice| RESUME.as_ptr_range().contains(&(&raw const *choice.resume)))
}

fn cursor_of(search: &Alternative) -> Cursor {
    Cursor::from_words(|at| search.saved(CURSOR_AT + at))
}

/// The predicate of each search that has a choice point, and what it sees.
pub(super) fn open_searches(m: &Machine) -> impl Iterator<Item = (PredId, Snapshot)> {
    searches(m).map(|search| (PredId(search.saved(0).int_value() as usize), cursor_of(&search).snapshot))
}

#[cold]
fn compact(m: &mut Machine, pred: PredId) {
    let mut open = Vec::new();
    if m.table(pred).may_be_open {
        open.extend(searches(m).filter(|choice| choice.saved(0) == Word::int(pred.0 as i64)));
        open.reverse();
    }
    let mut cursors: Vec<_> = open.iter().map(cursor_of).collect();
    let table = m.table(pred);
    table.compact(&mut cursors);
    for (choice, cursor) in open.iter().zip(cursors) {
        cursor.to_words().into_iter().zip(CURSOR_AT..).for_each(|(word, index)| choice.set_saved(index, word));
    }
    let freed = table.charged.saturating_sub(table.bytes_for(table.words.len(), table.slots.len()));
    table.charged -= freed;
    m.refund(freed);
}

pub(super) fn reference(m: &mut Machine, pred: PredId, slot: SlotId) -> Word {
    let serial = m.table(pred).serials.of(slot);
    m.compound(Atom::CLAUSE, &[Word::int(pred.0 as i64), Word::int(serial as i64)])
}

/// The body without a prefix for the predicate's own module.
#[inline(always)]
pub(super) fn unqualified(body: Word, module: Atom) -> Word {
    match body.matching(Atom::COLON) {
        Some([prefix, plain]) if prefix == Word::atom(module) && plain.as_callable().is_some() => plain,
        _ => body,
    }
}

/// The error of a call whose arguments the registers hold from `register` on.
#[cold]
fn no_rule_left(m: &mut Machine, pred: PredId, register: usize) -> Result<Next> {
    let key = m.predicates[pred].key;
    let args = Args { first: m.x(register), count: key.arity as usize };
    let mut call = if args.is_empty() { key.name.into() } else { m.compound_of(key.name, args.iter())? };
    if key.module != Atom::USER && !key.module.is_internal() {
        call = m.compound(Atom::COLON, &[key.module.into(), call]);
    }
    Err(rules::no_matching_rule(m, call))
}

//! Reading complete tables, and abolishing them.

use super::evaluation::{Tables, with_tables};
use crate::memory::{Addr, WORD_BYTES};
use crate::pool::{Arena, Code, Pool};
use crate::state::builtin::Step;
use crate::{Args, Error, Machine, Next, Result, Resume, Word, gc};

/// What abolished tables had is left alone while it is less than this, in bytes and in chunks.
const LEAST_RETIRED: usize = 1 << 18;
const LEAST_CHUNKS: usize = 1 << 10;

/// Its choice point saves the next row, how many are left, and the term that takes them.
static NEXT_ROW: Resume = Resume(Step::Raw(|m| {
    let [row, left, receiver] = [0, 1, 2].map(|index| m.x(index).get());
    with_tables(m, |m, tables| give_rows(m, &mut tables.pool, row.as_raw(), left.int_value(), receiver))
}));

#[inline(always)]
pub fn arguments(term: Word) -> Args {
    term.as_compound().map_or(Args::NONE, |(_, args)| args)
}

/// Unifies the receiver's arguments with a row, which shares the variables that the pool has numbered.
#[inline(always)]
pub fn give(m: &mut Machine, pool: &mut Pool, row: &[Code], receiver: Args) -> Result<bool> {
    for (code, own) in row.iter().zip(receiver.iter()) {
        let value = pool.decode(m, *code)?;
        if own.is_var() && !value.is_var() {
            m.bind(own.addr(), value);
        } else if !m.unify(own, value) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Succeeds for each row of a complete table.
#[inline(always)]
pub fn give_all(m: &mut Machine, pool: &mut Pool, rows: Addr, receiver: Word) -> Result<Next> {
    match rows.read() {
        0 => Ok(Next::Fail),
        count => give_rows(m, pool, rows + 1, count as i64, receiver),
    }
}

#[inline(always)]
fn give_rows(m: &mut Machine, pool: &mut Pool, row: Addr, left: i64, receiver: Word) -> Result<Next> {
    let args = arguments(receiver);
    if left > 1 {
        m.push_saving(&NEXT_ROW, 0, &[Word::raw(row + args.len()), Word::int(left - 1), receiver]);
    }
    pool.begin();
    give(m, pool, row.words(args.len()), args).map(Next::from)
}

/// Forgets all tables, unless one is being filled. Their memory is freed by the next [`abolish`].
pub fn forget_tables(m: &mut Machine) {
    with_tables(m, |_, tables| _ = retire(tables));
}

fn retire(tables: &mut Tables) -> bool {
    if tables.running.is_empty() {
        tables.retired.take_over(std::mem::take(&mut tables.pool).nodes.arena);
    }
    tables.running.is_empty()
}

/// It may run only where a collection may.
pub fn abolish(m: &mut Machine) -> Result<Next> {
    with_tables(m, |m, tables| {
        if !retire(tables) {
            let error = Error::formal("permission_error", &["abolish", "incomplete_table", "all"], None);
            return Err(error.with_message("a tabled call is still running"));
        }
        // Looking at all that the program holds is paid for by what it may free.
        let work = (m.areas.survivors + m.stack_words()) * WORD_BYTES + tables.rescued_bytes;
        let size = tables.retired.bytes().max(tables.retired.chunk_count() * (LEAST_RETIRED / LEAST_CHUNKS));
        let is_due = size > LEAST_RETIRED + work || m.is_stressed() || m.words_left() < m.limit() / 2;
        if is_due && m.control.nesting == 0 {
            tables.retired = rescue(m, &tables.retired);
            tables.rescued_bytes = tables.retired.bytes();
        }
        _ = tables.charge(m);
        Ok(Next::Proceed)
    })
}

/// Moves the terms that the program still holds, and the rows that it is still reading, to a new arena.
fn rescue(m: &mut Machine, old: &Arena) -> Arena {
    let mut new = Arena::default();
    gc::update_live_words(m, |word| new.rescue(old, word));
    for reader in m.alternatives().filter(|alternative| std::ptr::eq(alternative.resume, &NEXT_ROW)) {
        let count = reader.saved(1).int_value() as usize * arguments(reader.saved(2)).len();
        let codes = reader.saved(0).as_raw().words(count).iter();
        let codes: Vec<Code> = codes.map(|code| new.rescue(old, Word::from_bits(*code)).0).collect();
        reader.set_saved(0, Word::raw(new.push(&codes, &[])));
    }
    new
}

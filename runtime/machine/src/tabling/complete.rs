//! Reading complete tables, and abolishing them.

use super::evaluation::{Tables, with_tables};
use crate::memory::{Addr, WORD_BYTES};
use crate::pool::{Arena, Code, Decoder, is_term};
use crate::state::builtin::Step;
use crate::{Args, Error, Machine, Next, Result, Resume, Word, gc};

/// What abolished tables had is left alone while it is less than this, in bytes and in chunks.
const LEAST_RETIRED: usize = 1 << 18;
const LEAST_CHUNKS: usize = 1 << 10;

/// Its choice point saves the next row, how many are left, and the term that takes them.
static NEXT_ROW: Resume =
    Resume(Step::Raw(|m| give_rows(m, m.x(0).get().as_raw(), m.x(1).get().int_value(), m.x(2).get())));

#[inline(always)]
pub fn arguments(term: Word) -> Args {
    term.as_compound().map_or(Args::NONE, |(_, args)| args)
}

/// Unifies the receiver's arguments with a row.
#[inline(always)]
pub fn give(m: &mut Machine, row: &[Code], receiver: Args) -> Result<Next> {
    let mut at = 0;
    while at < row.len() {
        let (own, value) = ((receiver.first + at).get().deref(), Word::from_bits(row[at]));
        if !own.is_var() || !is_term(m, row[at]) {
            return give_rest(m, &mut Decoder::default(), &row[at..], receiver.first + at).map(Next::from);
        }
        m.bind(own.addr(), value);
        at += 1;
    }
    Ok(Next::Proceed)
}

/// The same for any row, and the cells from `first` on.
#[inline(never)]
pub fn give_rest(m: &mut Machine, decoder: &mut Decoder, row: &[Code], first: Addr) -> Result<bool> {
    for (at, code) in row.iter().enumerate() {
        let value = decoder.decode(m, *code)?;
        if !m.unify((first + at).get(), value) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Succeeds for each row of a complete table.
#[inline(always)]
pub fn give_all(m: &mut Machine, rows: Addr, receiver: Word) -> Result<Next> {
    match rows.read() {
        0 => Ok(Next::Fail),
        count => give_rows(m, rows + 1, count as i64, receiver),
    }
}

#[inline(always)]
fn give_rows(m: &mut Machine, row: Addr, left: i64, receiver: Word) -> Result<Next> {
    let args = arguments(receiver);
    if left > 1 {
        m.push_words(&NEXT_ROW, [Word::raw(row + args.len()), Word::int(left - 1), receiver]);
    }
    give(m, row.words(args.len()), args)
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

pub fn abolish_all(m: &mut Machine) -> Result<Next> {
    if with_tables(m, |m, tables| abolish(m, tables, 0)) {
        return Ok(Next::Proceed);
    }
    let error = Error::formal("permission_error", &["abolish", "incomplete_table", "all"], None);
    Err(error.with_message("a tabled call is still running"))
}

/// False if a table is being filled. It may run only where a collection may, with this many registers live.
#[cold]
pub fn abolish(m: &mut Machine, tables: &mut Tables, registers: usize) -> bool {
    if !retire(tables) {
        return false;
    }
    // Looking at all that the program holds is paid for by what it may free.
    let work = (m.areas.survivors + m.stack_words()) * WORD_BYTES + tables.rescued_bytes;
    let size = tables.retired.bytes().max(tables.retired.chunk_count() * (LEAST_RETIRED / LEAST_CHUNKS));
    let is_short = tables.are_full || tables.retired.bytes() - tables.rescued_bytes > m.words_left() / 4 * WORD_BYTES;
    if (size > LEAST_RETIRED + work || is_short || m.is_stressed()) && m.control.nesting == 0 {
        tables.retired = rescue(m, std::mem::take(&mut tables.retired), registers);
        tables.rescued_bytes = tables.retired.bytes();
    }
    _ = tables.charge(m);
    tables.are_full = false;
    true
}

/// Moves the terms that the program still holds, and the rows that it is still reading, to a new arena.
fn rescue(m: &mut Machine, old: Arena, registers: usize) -> Arena {
    let (old, mut new) = (&old.doom(), Arena::default());
    gc::update_live_words(m, registers, |word| new.rescue(old, word));
    for reader in m.alternatives().filter(|alternative| std::ptr::eq(alternative.resume, &NEXT_ROW)) {
        let count = reader.saved(1).int_value() as usize * arguments(reader.saved(2)).len();
        let codes = reader.saved(0).as_raw().words(count).iter();
        let codes: Vec<Code> = codes.map(|code| new.rescue(old, Word::from_bits(*code)).0).collect();
        reader.set_saved(0, Word::raw(new.push(&codes, &[])));
    }
    new
}

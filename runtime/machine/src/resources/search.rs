//! The search for a usable resource.
//!
//! An index keeps entries apart that lack a key, and those that wait in its tree. A search follows all these runs at
//! once, and always takes the newest candidate.

use super::call::{Call, Run};
use super::changed_keys::may_miss;
use super::clock::{clock_word, now};
use super::entry::{Entry, last_hidden, resource_set};
use super::index::OPEN_KEY;
use super::keys::fill_openings;
use super::sieve;
use super::tree::{Due, TooDeep};
use crate::memory::Addr;
use crate::state::bookkeeping::ResourceSet;
use crate::{Machine, PredId, Word};
use tllp_abi::resource::{PATIENCE, positions};
use tllp_abi::{global, tag};
use tllp_syntax::Atom;

/// A cursor holds the index, and the next candidate or 0 of each run: the table's, the open one, and two of the tree.
const RUNS: usize = 4;
/// Comparing arguments costs about this many steps along a chain.
const MISMATCH_STEPS: usize = 5;
/// Enough for the first few answers of any tree.
const MOST_TREE_STEPS: isize = 256;
const NO_INDEX: Word = Word::int(-1);

/// Whether the predicate is irregular in none of these ways, and no right side of `&` sees only some of its entries.
#[inline(always)]
pub(crate) fn is_regular(m: &Machine, set: &ResourceSet, ways: i64) -> bool {
    set.irregularities() & ways == 0 && m.global(global::RESTRICTION).get() == Word::ZERO
}

/// The first entry of a chain, from this one on, that the call accepts.
#[inline(always)]
fn next_in_chain(m: &mut Machine, call: &Call, run: Run, first: Option<Entry>) -> Option<Entry> {
    let (mut entry, mut patience) = (first?, PATIENCE);
    while entry.hash(call.index) != run.hash() || !call.accepts(m, entry) {
        let next = entry.next(call.index).filter(|_| !call.ends_walk(m, entry))?;
        patience = patience.saturating_sub(if call.arity > 0 && entry.is_due_at(now(m)) { MISMATCH_STEPS } else { 1 });
        if patience == 0 {
            return sieve::search(m, call, run, entry);
        }
        entry = next;
    }
    Some(entry)
}

#[inline(never)]
fn next_in_open_chain(m: &mut Machine, call: &Call, first: Option<Entry>) -> Word {
    next_in_chain(m, call, Run::Open, first).map_or(Word::ZERO, Entry::word)
}

#[inline(always)]
fn next_in_table(m: &mut Machine, call: &Call, hash: u64, first: Option<Entry>) -> Word {
    next_in_chain(m, call, Run::Table(hash), first).map_or(Word::ZERO, Entry::word)
}

#[inline(never)]
fn next_in_tree(m: &mut Machine, call: &Call, key: u64, mut limit: Entry) -> Word {
    for _ in 0..PATIENCE / MISMATCH_STEPS {
        match call.index.tree().newest_due(key, clock_word(m), limit, MOST_TREE_STEPS) {
            Ok(Some(entry)) if call.accepts(m, entry) => return entry.word(),
            Ok(Some(entry)) if entry > last_hidden(m) => limit = entry,
            Ok(_) => return Word::ZERO,
            Err(TooDeep) => break,
        }
    }
    sieve::search(m, call, Run::Tree(key), limit).map_or(Word::ZERO, Entry::word)
}

/// For a call that no index suits.
#[cold]
fn newest_of_all(m: &Machine, call: &Call, older_than: Entry) -> Word {
    let entries = call.index.entries().into_iter().filter(|entry| *entry < older_than && call.accepts(m, *entry));
    entries.max().map_or(Word::ZERO, Entry::word)
}

/// Chooses the index that uses the most arguments, and finds each run's first candidate. Sets `only` to the tree's
/// if it shows that there is no other.
#[inline(always)]
fn start(m: &mut Machine, call: &mut Call, candidates: &mut [Word; RUNS], only: &mut Word) -> Word {
    fill_openings(&call.set.openings, call.args, None);
    for &number in &call.set.narrowest_first {
        let index = &call.set.indexes[number];
        if index.lacks_table() {
            return NO_INDEX;
        }
        let Some(hash) = index.hash(call.args, clock_word(m)) else { continue };
        if may_miss(m, index.mask, call.args) {
            continue;
        }
        call.index = index;
        candidates[0] = next_in_table(m, call, hash, Entry::of(index.bucket(hash).get()));
        if index.open_chain().get() != Word::ZERO {
            candidates[1] = next_in_open_chain(m, call, Entry::of(index.open_chain().get()));
        }
        if index.mask == 0 {
            match index.tree().due(clock_word(m)) {
                Due::One(entry) if call.accepts(m, entry) => (candidates[2], *only) = (entry.word(), entry.word()),
                Due::Several => candidates[2] = next_in_tree(m, call, index.tree_key(call.args), Entry::AFTER_ALL),
                _ => {}
            }
        } else if !index.tree().is_empty() {
            candidates[2] = next_in_tree(m, call, index.tree_key(call.args), Entry::AFTER_ALL);
            candidates[3] = next_in_tree(m, call, OPEN_KEY, Entry::AFTER_ALL);
        }
        return Word::int(number as i64);
    }
    candidates[0] = newest_of_all(m, call, Entry::AFTER_ALL);
    NO_INDEX
}

/// The next entry that may match the arguments, and the cursor for the one after it, or 0 if there is none.
/// A search starts from the cursor 0. It uses the cells after the arguments.
#[inline(never)]
pub(crate) fn pick_up(m: &mut Machine, pred: PredId, cursor: Word, args: Addr) -> Option<(Word, Word)> {
    let set = resource_set(m, pred);
    let mut call = Call { set, index: &set.indexes[0], args, arity: set.arity, may_shift_trail: true };
    let (mut candidates, mut only) = ([Word::ZERO; RUNS], Word::ZERO);
    let number =
        if cursor == Word::ZERO { start(m, &mut call, &mut candidates, &mut only) } else { (cursor.addr() + 1).get() };
    if cursor != Word::ZERO {
        call.index = set.indexes.get(number.int_value() as usize).unwrap_or(call.index);
        candidates = std::array::from_fn(|run| (cursor.addr() + 2 + run).get());
    }
    let mut newest = 0;
    for run in 1..RUNS {
        if candidates[run].0 > candidates[newest].0 {
            newest = run;
        }
    }
    let entry = Entry::of(candidates[newest])?;
    candidates[newest] = match newest {
        _ if number == NO_INDEX => newest_of_all(m, &call, entry),
        _ if entry.word() == only => Word::ZERO,
        0 => next_in_table(m, &call, entry.hash(call.index), entry.next(call.index)),
        1 => next_in_open_chain(m, &call, entry.next(call.index)),
        _ => next_in_tree(m, &call, entry.hash(call.index), entry),
    };
    if candidates == [Word::ZERO; RUNS] {
        return Some((entry.word(), Word::ZERO));
    }
    let cursor = m.take(2 + RUNS);
    cursor.set(Word::functor(Atom::RESOURCE_ENTRY, 1 + RUNS));
    (cursor + 1).set(number);
    (0..RUNS).for_each(|run| (cursor + 2 + run).set(candidates[run]));
    Some((entry.word(), Word::pointer(tag::STRUCT, cursor)))
}

/// For a `Pickup` instruction whose walk has run out of patience at this entry: the next that has the hash
/// and is usable, or 0.
pub(crate) fn skip_ahead(m: &mut Machine, from: Entry, index: usize, hash: u64, may_shift_trail: bool) -> Word {
    let set = resource_set(m, from.pred());
    let call = Call { set, index: &set.indexes[index], args: Addr::NULL, arity: 0, may_shift_trail };
    sieve::search(m, &call, Run::Table(hash), from).map_or(Word::ZERO, Entry::word)
}

/// The search of a `Pickup` instruction, which native code does in line.
#[inline(always)]
pub(crate) fn pick_up_by_keys(
    m: &mut Machine,
    set: &'static ResourceSet,
    (index, may_shift_trail): (usize, bool),
    term: impl Fn(usize) -> Word,
    key: impl Fn(usize) -> Word,
    after: Option<Entry>,
) -> Option<Entry> {
    let call = Call { set, index: &set.indexes[index], args: Addr::NULL, arity: 0, may_shift_trail };
    let hash = match after {
        Some(entry) => entry.hash(call.index),
        None => call.index.hash_by(clock_word(m), |number, _| Some(key(number).0))?,
    };
    let mut next = match after {
        Some(entry) => entry.next(call.index),
        None => Entry::of(call.index.bucket(hash).get()),
    };
    loop {
        let entry = next_in_chain(m, &call, Run::Table(hash), next)?;
        let has = |(number, at)| {
            (entry.args() + at).get() == term(number) || m.identical((entry.args() + at).get(), term(number))
        };
        if positions(call.index.mask).enumerate().all(has) {
            return Some(entry);
        }
        next = entry.next(call.index);
    }
}

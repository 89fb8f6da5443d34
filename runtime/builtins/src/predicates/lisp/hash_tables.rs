//! Hash tables on the heap, which keep their entries in the order of their first assignment.
//!
//! A table is a mutable with the fields below. Its entries are a vector of a hash, a key and a value for each, and a
//! removed one has nil for its hash. Its index is a vector of positions there or nil, probed linearly and at most half full.

use super::data::vector_name;
use super::equality::Test;
use crate::predicates::mutables::{filled, items_of, set_item, type_error};
use tllp_machine::{Args, Machine, Result, Word};
use tllp_syntax::atom;

const TEST: usize = 0;
const COUNT: usize = 1;
/// How many items of the entries' vector are taken.
const USED: usize = 2;
const ENTRIES: usize = 3;
const INDEX: usize = 4;
/// Nil, or if a key is hashed by its address, how many collections there had been when that was done.
const EPOCH: usize = 5;

const KEY: usize = 1;
const VALUE: usize = 2;
const ENTRY_ITEMS: usize = 3;
const LEAST_ENTRIES: usize = 8;

#[derive(Clone, Copy)]
struct Table {
    term: Word,
    fields: Args,
    test: Test,
}

fn epoch(m: &Machine) -> Word {
    Word::int(m.collections() as i64)
}

impl Table {
    #[inline(always)]
    fn expect(m: &mut Machine, term: Word, place: Word) -> Result<Table> {
        match items_of(term, atom!("$mutable hash")).filter(|fields| fields.len() == EPOCH + 1) {
            Some(fields) => Ok(Table { term, fields, test: Test::named(fields.get(TEST)) }),
            None => Err(type_error(m, atom!("hash-table"), &[term, place])),
        }
    }

    #[inline(always)]
    fn vector(self, field: usize) -> Args {
        items_of(self.fields.get(field), vector_name()).unwrap_or(Args::NONE)
    }

    fn number(self, field: usize) -> usize {
        self.fields.get(field).as_int().unwrap_or(0) as usize
    }

    fn add_to(self, m: &mut Machine, field: usize, amount: i64) -> Result<()> {
        set_item(m, self.term, field, Word::int(self.number(field) as i64 + amount))
    }

    /// The places in the index that a hash leads to, in order.
    #[inline(always)]
    fn probes(self, hash: i64) -> impl Iterator<Item = (usize, Option<i64>)> {
        let index = self.vector(INDEX);
        let slots = (0..index.len()).map(move |step| (hash as usize + step) & (index.len() - 1));
        slots.map(move |slot| (slot, index.get(slot).as_int()))
    }

    #[inline(always)]
    fn find(self, m: &mut Machine, key: Word, hash: i64) -> Result<Option<usize>> {
        if self.fields.get(EPOCH) != Word::NIL && self.fields.get(EPOCH) != epoch(m) {
            self.hash_anew(m)?;
        }
        let entries = self.vector(ENTRIES);
        for (_, entry) in self.probes(hash) {
            let Some(entry) = entry.map(|entry| entry as usize) else { break };
            if entries.get(entry) == Word::int(hash) && self.test.holds(m, entries.get(entry + KEY), key)? {
                return Ok(Some(entry));
            }
        }
        Ok(None)
    }

    fn live(self) -> impl Iterator<Item = usize> {
        let entries = self.vector(ENTRIES);
        (0..self.number(USED).min(entries.len())).step_by(ENTRY_ITEMS).filter(move |own| entries.get(*own) != Word::NIL)
    }

    /// The entries stay where they are, since a loop may be going through them.
    #[cold]
    fn hash_anew(self, m: &mut Machine) -> Result<()> {
        m.fill_settled(self.vector(INDEX), 0, Word::NIL)?;
        self.live()
            .try_for_each(|entry| self.enter(m, entry, self.test.hash(self.vector(ENTRIES).get(entry + KEY))))?;
        set_item(m, self.term, EPOCH, epoch(m))
    }

    fn enter(self, m: &mut Machine, entry: usize, hash: i64) -> Result<()> {
        let free = self.probes(hash).find(|(_, entry)| entry.is_none()).map_or(0, |(slot, _)| slot);
        set_item(m, self.fields.get(INDEX), free, Word::int(entry as i64))?;
        set_item(m, self.fields.get(ENTRIES), entry, Word::int(hash))
    }

    /// There must be room.
    fn append(self, m: &mut Machine, hash: i64, key: Word, value: Word) -> Result<()> {
        let (entry, entries) = (self.number(USED), self.fields.get(ENTRIES));
        set_item(m, entries, entry + KEY, key)?;
        set_item(m, entries, entry + VALUE, value)?;
        let stored = self.vector(ENTRIES).get(entry + KEY);
        let is_address = self.test.hashes_address(stored);
        if is_address {
            set_item(m, self.term, EPOCH, epoch(m))?;
        }
        self.enter(m, entry, if is_address { self.test.hash(stored) } else { hash })?;
        self.add_to(m, USED, ENTRY_ITEMS as i64)
    }

    /// Leaves out the removed entries, and room for at least half as many as remain.
    fn rebuild(self, m: &mut Machine) -> Result<()> {
        let (old, live) = (self.vector(ENTRIES), self.live());
        let room = (self.number(COUNT) * 3 / 2 + 1).next_power_of_two().max(LEAST_ENTRIES);
        let entries = filled(m, vector_name(), ENTRY_ITEMS * room, Word::NIL)?;
        let index = filled(m, vector_name(), 2 * room, Word::NIL)?;
        for (field, item) in [(ENTRIES, entries), (INDEX, index), (USED, Word::ZERO)] {
            set_item(m, self.term, field, item)?;
        }
        let mut kept = live.map(|entry| [0, KEY, VALUE].map(|offset| old.get(entry + offset)));
        kept.try_for_each(|[hash, key, value]| self.append(m, hash.int_value(), key, value))
    }
}

pub fn get(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let table = Table::expect(m, args[0], args[3])?;
    let found = table.find(m, args[1], table.test.hash(args[1]))?;
    Ok(m.unify_in_line(args[4], found.map_or(args[2], |entry| table.vector(ENTRIES).get(entry + VALUE))))
}

pub fn put(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let table = Table::expect(m, args[0], args[3])?;
    let hash = table.test.hash(args[1]);
    if let Some(entry) = table.find(m, args[1], hash)? {
        return set_item(m, table.fields.get(ENTRIES), entry + VALUE, args[2]).map(|()| true);
    }
    if table.number(USED) >= table.vector(ENTRIES).len() {
        table.rebuild(m)?;
    }
    table.append(m, hash, args[1], args[2])?;
    table.add_to(m, COUNT, 1).map(|()| true)
}

pub fn remove(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let table = Table::expect(m, args[0], args[2])?;
    let Some(entry) = table.find(m, args[1], table.test.hash(args[1]))? else { return Ok(false) };
    (entry..entry + ENTRY_ITEMS).try_for_each(|item| set_item(m, table.fields.get(ENTRIES), item, Word::NIL))?;
    table.add_to(m, COUNT, -1).map(|()| true)
}

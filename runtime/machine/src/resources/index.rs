//! The hash indexes of a resource table.

use super::{Entry, clock_word, resource_set};
use crate::memory::{Addr, PREFETCH_DISTANCE};
use crate::state::bookkeeping::ResourceSet;
use crate::{Machine, Word};
use smallvec::SmallVec;
use tllp_abi::resource::{RUN_MASK, cell, link, link_at, mix, table};
use tllp_abi::{Class, TAG_BITS, TAG_MASK, tag};
use tllp_syntax::Atom;

/// Stands for the key of an entry that has a variable in it, and so may match any.
pub const OPEN_KEY: u64 = 0x6f70_656e_5f6b_6579;

/// A key is hashed by this many of its nodes, which also bounds the work on a cyclic one.
const HASHED_NODES: usize = 32;
const FIRST_BUCKETS: usize = 256;
/// A table grows to keep this many buckets for each key, so that most misses meet an empty one.
const BUCKETS_PER_KEY: usize = 4;
/// A table up to this size stays in the first cache, and is kept twice as empty.
const SMALL_TABLE: usize = 1024;
/// A table that has just grown gets one credit for this many buckets, and so is looked at when it is half full.
const BUCKETS_PER_CREDIT: usize = 16;

fn buckets_for(keys: usize) -> usize {
    (2 * keys * BUCKETS_PER_KEY).min(SMALL_TABLE).max(keys * BUCKETS_PER_KEY).next_power_of_two()
}

/// None if there is a variable among the nodes that count.
#[inline(always)]
fn hash_of_term(term: Word) -> Option<u64> {
    if term.is_immediate() { Some(term.0) } else { hash_of_flat_structure(term).or_else(|| hash_of_nodes(term)) }
}

/// The same as [`hash_of_nodes`], for a structure of small integers and atoms.
#[inline(always)]
fn hash_of_flat_structure(term: Word) -> Option<u64> {
    let (_, args) = term.as_compound().filter(|(_, args)| term.tag() == tag::STRUCT && args.count < HASHED_NODES)?;
    let mut hash = mix(0, term.addr().get().0).rotate_left(32);
    for index in 0..args.count {
        let arg = Some(args.get(index)).filter(|arg| arg.is_immediate())?;
        hash = mix(hash, arg.0).rotate_left(32);
    }
    Some(hash)
}

#[inline(never)]
fn hash_of_nodes(term: Word) -> Option<u64> {
    let (mut hash, mut pending) = (0, SmallVec::<[Word; HASHED_NODES]>::from_slice(&[term]));
    let mut next = 0;
    while let Some(&node) = pending.get(next) {
        next += 1;
        let own = match node.as_compound() {
            Some((name, args)) => {
                pending.extend(args.iter().take(HASHED_NODES - pending.len()));
                Word::functor(name, args.count).0
            }
            None if node.tag() == tag::BOX => {
                node.box_words().iter().take(4).fold(0, |hash, word| mix(hash, *word).rotate_left(32))
            }
            None if node.is_var() => return None,
            None => node.0,
        };
        hash = mix(hash, own).rotate_left(32);
    }
    Some(hash)
}

/// The hash of the arguments at the mask's positions.
#[inline(always)]
pub fn hash_of_arguments(args: Addr, mut mask: u32) -> Option<u64> {
    let mut hash = 0;
    while mask != 0 {
        hash = mix(hash, hash_of_term((args + mask.trailing_zeros() as usize).get().deref())?);
        mask &= mask - 1;
    }
    Some(hash)
}

impl ResourceSet {
    #[inline(always)]
    fn table(&self, index: usize) -> Addr {
        (self.cells + cell::TABLES + index).get().addr()
    }

    #[inline(always)]
    pub fn bucket(&self, index: usize, hash: Word) -> Addr {
        let table = self.table(index);
        let run = hash.0 >> (table + table::SHIFT).get().int_value();
        table + table::BUCKETS + (run + ((hash.0 & RUN_MASK) >> TAG_BITS)) as usize
    }

    pub(super) fn buckets(&self, index: usize) -> impl Iterator<Item = Addr> + use<> {
        let table = self.table(index);
        (table::BUCKETS..=table.get().header_size()).map(move |field| table + field)
    }

    /// All the entries in the order of their chains, and how many runs of one hash they form.
    fn entries_and_keys(&self, index: usize) -> (Vec<Entry>, usize) {
        let (mut entries, mut keys, mut last) = (Vec::new(), 0, None);
        let mut ahead = self.buckets(index).skip(PREFETCH_DISTANCE * BUCKETS_PER_KEY);
        for bucket in self.buckets(index) {
            ahead.next().inspect(|later| (later.get().addr() + link_at(self.arity, index)).prefetch());
            for entry in self.chain(index, bucket.get()) {
                let hash = Some(self.hash_of(entry, index));
                keys += usize::from(std::mem::replace(&mut last, hash) != hash);
                entries.push(entry);
            }
        }
        (entries, keys)
    }

    /// The entries of a chain from this word on.
    #[inline(always)]
    pub fn chain(&self, index: usize, first: Word) -> impl Iterator<Item = Entry> + use<> {
        let next = link_at(self.arity, index) + link::NEXT;
        std::iter::successors(Entry::of(first), move |entry| Entry::of(entry.get(next)))
    }

    #[inline(always)]
    pub(super) fn hash_of(&self, entry: Entry, index: usize) -> Word {
        entry.get(link_at(self.arity, index) + link::HASH)
    }

    #[inline(always)]
    pub(super) fn charge_collision(&self, index: usize, hash: Word) {
        if Entry::of(self.bucket(index, hash).get()).is_some_and(|first| self.hash_of(first, index) != hash) {
            let credit = self.cells + cell::CREDIT;
            credit.set(Word::int(credit.get().int_value() - 1));
        }
    }

    /// Backtracking takes away the tables of a predicate that got its first resource while the program ran.
    #[inline(always)]
    pub(super) fn has_tables(&self) -> bool {
        self.table(0) != Addr::NULL
    }
}

#[inline(always)]
pub(super) fn hash_with_tick(m: &Machine, key: u64, class: Class, tick: Word) -> Word {
    Word::from_bits(
        if class == Class::Exact && m.program.assumptions.timed { mix(tick.0, key) } else { key } & !TAG_MASK,
    )
}

/// The hash that a plain fact with these keys has if it is usable now.
#[inline(never)]
pub(crate) fn hash_of_keys(m: &Machine, set: &ResourceSet, keys: Addr, count: u32) -> Option<Word> {
    let key = hash_of_arguments(keys, u32::MAX.checked_shr(u32::BITS - count).unwrap_or(0))?;
    Some(hash_with_tick(m, key, set.class, clock_word(m)))
}

#[cold]
pub(super) fn make_tables(m: &mut Machine, set: &ResourceSet) {
    // The first few collisions are chance.
    (set.cells + cell::CREDIT).set(Word::int((FIRST_BUCKETS / BUCKETS_PER_CREDIT / 2) as i64));
    (0..set.masks.len()).for_each(|index| replace_table(m, set, index, FIRST_BUCKETS));
}

fn replace_table(m: &mut Machine, set: &ResourceSet, index: usize, buckets: usize) {
    let size = table::BUCKETS + buckets + table::OVERHANG;
    let start = m.take(size);
    start.set(Word::functor(Atom::RESOURCE_ENTRY, size - 1));
    (start + table::SHIFT).set(Word::int((u64::BITS - buckets.ilog2()).into()));
    (table::BUCKETS..size).for_each(|bucket| (start + bucket).set(Word::ZERO));
    m.assign_cell(set.cells + cell::TABLES + index, Word::pointer(tag::STRUCT, start));
}

/// Comes before an addition. Growth can be undone by backtracking, so it is paid for with credit that cannot:
/// however a search goes, looking at the tables costs a constant for each collision.
#[inline(always)]
pub(super) fn prepare_tables(m: &mut Machine, set: &ResourceSet) {
    if !set.has_tables() {
        make_tables(m, set);
    }
    let credit = set.cells + cell::CREDIT;
    if credit.get().int_value() < 0 {
        credit.set(Word::int(grow_tables(m, set) as i64));
    }
}

/// Gives the new credit.
#[cold]
fn grow_tables(m: &mut Machine, set: &ResourceSet) -> usize {
    let (mut looked_at, mut has_grown) = (0, false);
    for index in 0..set.masks.len() {
        let (entries, keys) = set.entries_and_keys(index);
        let (buckets, wanted) = (set.table(index).get().header_size() - 1 - table::OVERHANG, buckets_for(keys));
        looked_at = looked_at.max(buckets.max(wanted).max(entries.len()));
        if wanted > buckets && wanted < Word::MAX_ARITY && m.ensure_room(wanted).is_ok() {
            replace_table(m, set, index, wanted);
            // The entries of one hash come from one old bucket, so their order is kept.
            for (position, entry) in entries.iter().enumerate().rev() {
                (entries[position.saturating_sub(PREFETCH_DISTANCE)].0 + link_at(set.arity, index)).prefetch();
                link_newest(m, set, *entry, index);
            }
            m.program.rehashes += 1;
            has_grown = true;
        }
    }
    // Collisions that a larger table would not cure may go on for ever.
    if has_grown { looked_at / BUCKETS_PER_CREDIT } else { looked_at / 2 }
}

#[inline(always)]
pub(super) fn link_newest(m: &mut Machine, set: &ResourceSet, entry: Entry, index: usize) {
    link_into(m, set, entry, index, set.bucket(index, set.hash_of(entry, index)));
}

/// Puts the entry where `place` points.
#[inline(always)]
fn link_into(m: &mut Machine, set: &ResourceSet, entry: Entry, index: usize, place: Addr) {
    let (own, next) = (link_at(set.arity, index), place.get());
    m.assign_cell(entry.0 + own + link::NEXT, next);
    m.assign_cell(entry.0 + own + link::BACK, Word::reference(place));
    if let Some(next) = Entry::of(next) {
        m.assign_cell(next.0 + own + link::BACK, Word::reference(entry.0 + own + link::NEXT));
    }
    m.assign_cell(place, entry.word());
}

#[inline(always)]
pub(super) fn is_linked(m: &Machine, entry: Entry) -> bool {
    entry.get(link_at(resource_set(m, entry.pred()).arity, 0) + link::BACK).addr().get() == entry.word()
}

#[inline]
pub(crate) fn unlink(m: &mut Machine, entry: Entry) {
    let set = resource_set(m, entry.pred());
    for own in (0..set.masks.len()).map(|index| link_at(set.arity, index)) {
        let (next, back) = (entry.get(own + link::NEXT), entry.get(own + link::BACK));
        m.assign_cell(back.addr(), next);
        if let Some(next) = Entry::of(next) {
            m.assign_cell(next.0 + own + link::BACK, back);
        }
    }
}

/// Takes back the latest unlinking. Its old place is good if it lies below `trusted`; else its age finds one.
pub(super) fn relink(m: &mut Machine, entry: Entry, trusted: Addr) {
    let set = resource_set(m, entry.pred());
    for index in 0..set.masks.len() {
        let own = link_at(set.arity, index);
        let mut place = entry.get(own + link::BACK).addr();
        if place >= trusted {
            let hash = set.hash_of(entry, index);
            place = set.bucket(index, hash);
            let peers = set.chain(index, place.get()).filter(|other| set.hash_of(*other, index) == hash);
            let newer = peers.take_while(|other| *other > entry).last();
            place = newer.map_or(place, |newer| newer.0 + own + link::NEXT);
        }
        link_into(m, set, entry, index, place);
    }
}

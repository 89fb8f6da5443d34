//! One index of a predicate's resources: its chains, and the table that leads to them.

use super::entry::Entry;
use super::keys::key;
use super::tree::Tree;
use crate::memory::{Addr, PREFETCH_DISTANCE};
use crate::state::bookkeeping::Index;
use crate::word::NO_SLACK;
use crate::{Machine, Word};
use tllp_abi::resource::{BUCKETS, Window, index_cell, link, mix, positions};
use tllp_abi::{TAG_BITS, TAG_MASK, tag};
use tllp_syntax::Atom;

pub(super) const FIRST_BUCKETS: usize = 256;
/// A table grows to keep this many buckets for each key, so that most misses meet an empty one.
const BUCKETS_PER_KEY: usize = 4;
/// A table up to this size stays in the first cache, and is kept twice as empty.
const SMALL_TABLE: usize = 1024;
/// Stands for the hash, and in a tree for the key, of an entry that lacks one.
pub(super) const OPEN_KEY: u64 = 0x6f70_656e_5f6b_6578;

fn buckets_for(keys: usize) -> usize {
    (2 * keys * BUCKETS_PER_KEY).min(SMALL_TABLE).max(keys * BUCKETS_PER_KEY).next_power_of_two()
}

/// Multipliers for keys that have taken this many values each, from their least to their greatest. The narrowest get
/// the strides of an array, as far as the table has room, and the others scatter such arrays over it.
fn multipliers(ranges: &[u64], buckets: usize) -> Vec<u64> {
    /// The fractions of the golden ratio and of two square roots. Each spreads consecutive keys evenly.
    const IRRATIONALS: [u64; 3] = [0x9e37_79b9_7f4a_7c15, 0x6a09_e667_f3bc_c909, 0xbb67_ae85_84ca_a73b];
    let (mut chosen, mut stride, mut scattered) = (vec![0; ranges.len()], 1u64, 0);
    while let Some(at) = (0..ranges.len()).rev().filter(|at| chosen[*at] == 0).min_by_key(|at| ranges[*at]) {
        let fraction = if stride.saturating_mul(ranges[at]) <= buckets as u64 {
            // The low bits keep the hashes of keys apart that are a whole table apart.
            let own = stride << (u64::BITS - buckets.ilog2()) | (mix(0, at as u64 + 1) & 0xf_ffff) << (2 * TAG_BITS);
            stride *= ranges[at];
            own
        } else {
            scattered += 1;
            IRRATIONALS.get(scattered - 1).copied().unwrap_or(mix(mix(0, scattered as u64), 0))
        };
        // A key has a tag, and a multiplier passes for an integer.
        chosen[at] = (fraction >> (2 * TAG_BITS) | 1) << TAG_BITS;
    }
    chosen
}

impl Index {
    #[inline(always)]
    pub(super) fn has_keys(&self) -> bool {
        self.mask != 0 || self.by_tick
    }

    fn key_count(&self) -> usize {
        self.mask.count_ones() as usize + usize::from(self.by_tick)
    }

    #[inline(always)]
    pub(super) fn table_cell(&self) -> Addr {
        self.cells + index_cell::TABLE
    }

    #[inline(always)]
    pub(super) fn open_chain(&self) -> Addr {
        self.cells + index_cell::OPEN
    }

    #[inline(always)]
    pub(super) fn tree(&self) -> Tree {
        Tree(self.cells + index_cell::TREE)
    }

    /// The hash of the keys that `key_at` gives for each number and position, if it has them all.
    #[inline(always)]
    pub(super) fn hash_by(&self, tick: Word, key_at: impl Fn(usize, usize) -> Option<u64>) -> Option<u64> {
        let (mut hash, mut number, multipliers) = (0u64, 0, self.cells + index_cell::MULTIPLIERS);
        let (mut mask, mut offset, mut outside) = (self.mask, 0, 0);
        while mask != 0 {
            let key = key_at(number, mask.trailing_zeros() as usize)?;
            hash = hash.wrapping_add(key.wrapping_mul((multipliers + number).read()));
            if let Some((window, _)) = self.window {
                let part = key.wrapping_add(Word::int(window.below_zero).0);
                (offset, outside) =
                    (offset << window.bits | part, outside | part & !Word::int((1 << window.bits) - 1).0);
            }
            (mask, number) = (mask & (mask - 1), number + 1);
        }
        if self.by_tick {
            hash = hash.wrapping_add(tick.0.wrapping_mul((multipliers + number).read()));
        }
        Some(match self.window {
            None => hash,
            Some(_) if outside == 0 => offset,
            Some(_) => hash | Window::BEYOND,
        })
    }

    #[inline(always)]
    pub(super) fn hash(&self, args: Addr, tick: Word) -> Option<u64> {
        self.hash_by(
            tick,
            #[inline(always)]
            |_, position| key((args + position).get().deref()),
        )
    }

    /// Unlike a hash, it does not change with the table.
    #[inline(always)]
    pub(super) fn tree_key(&self, args: Addr) -> u64 {
        if self.mask == 0 {
            return 0;
        }
        let hash =
            positions(self.mask).try_fold(0, |hash, position| Some(mix(hash, key((args + position).get().deref())?)));
        hash.map_or(OPEN_KEY, |hash| hash & !TAG_MASK)
    }

    #[inline(always)]
    pub(super) fn bucket(&self, hash: u64) -> Addr {
        if !self.has_keys() {
            return self.table_cell();
        }
        if let Some((_, first)) = self.window
            && hash < Window::BEYOND
        {
            return first + (hash >> TAG_BITS) as usize;
        }
        self.first_bucket() + (hash >> (self.cells + index_cell::SHIFT).read()) as usize
    }

    /// Backtracking takes away the tables of a predicate that got its first resource while the program ran.
    #[inline(always)]
    pub(super) fn lacks_table(&self) -> bool {
        self.has_keys() && self.table_cell().get() == Word::ZERO
    }

    #[inline(always)]
    fn first_bucket(&self) -> Addr {
        if self.has_keys() { self.table_cell().get().addr() + BUCKETS } else { self.table_cell() }
    }

    fn bucket_count(&self) -> usize {
        match self.table_cell().get() {
            _ if !self.has_keys() => 1,
            Word::ZERO => 0,
            table => table.addr().get().header_size(),
        }
    }

    /// The entries of the chain that starts in this cell.
    #[inline(always)]
    pub(super) fn chain(self, head: Addr) -> impl Iterator<Item = Entry> {
        std::iter::successors(Entry::of(head.get()), move |entry| entry.next(&self))
    }

    /// In no order.
    pub(super) fn entries(&self) -> Vec<Entry> {
        let mut entries = self.entries_and_keys().0;
        let window = self.window.into_iter().flat_map(|(window, first)| (0..window.cells).map(move |at| first + at));
        entries.extend(window.chain([self.open_chain()]).flat_map(|head| self.chain(head)));
        self.tree().collect((0, u64::MAX), NO_SLACK, Entry::BEFORE_ALL, &mut entries);
        entries
    }

    /// The table's entries in the order of their chains, and how many runs of one hash they form.
    fn entries_and_keys(&self) -> (Vec<Entry>, usize) {
        let (mut entries, mut keys, mut last, count) = (Vec::new(), 0, None, self.bucket_count());
        for number in 0..count {
            let ahead = self.first_bucket() + (number + PREFETCH_DISTANCE * BUCKETS_PER_KEY).min(count - 1);
            (ahead.get().addr() + self.link).prefetch();
            for entry in self.chain(self.first_bucket() + number) {
                keys += usize::from(last.replace(entry.hash(self)) != Some(entry.hash(self)));
                entries.push(entry);
            }
        }
        (entries, keys)
    }

    pub(super) fn make_table(&self, m: &mut Machine) {
        // Until there are keys to go by, a single one is taken to count up.
        let ranges = vec![if self.key_count() == 1 { 1 } else { u64::MAX }; self.key_count()];
        self.replace_table(m, FIRST_BUCKETS, &multipliers(&ranges, FIRST_BUCKETS));
    }

    fn replace_table(&self, m: &mut Machine, buckets: usize, multipliers: &[u64]) {
        m.program.tables_made += 1;
        let table = m.take(BUCKETS + buckets);
        table.set(Word::functor(Atom::RESOURCE_ENTRY, buckets));
        (0..buckets).for_each(|bucket| (table + BUCKETS + bucket).set(Word::ZERO));
        m.assign_cell(self.table_cell(), Word::pointer(tag::STRUCT, table));
        m.assign_cell(self.cells + index_cell::SHIFT, Word::from_bits((u64::BITS - buckets.ilog2()).into()));
        for (number, multiplier) in multipliers.iter().enumerate() {
            m.assign_cell(self.cells + index_cell::MULTIPLIERS + number, Word::from_bits(*multiplier));
        }
    }

    /// How many values each key spans, with a margin for the neighbours that a program asks for.
    fn ranges(&self, entries: &[Entry]) -> Vec<u64> {
        let mut bounds = vec![(i64::MAX, i64::MIN); self.key_count()];
        for entry in entries {
            let keys = positions(self.mask).map(|position| (entry.args() + position).get());
            for (key, (least, most)) in keys.chain([Word::int(entry.tick())]).zip(&mut bounds) {
                let values = if key.is_immediate() {
                    (key.int_value(), key.int_value())
                } else {
                    (Word::MIN_INT, Word::MAX_INT)
                };
                (*least, *most) = (values.0.min(*least), values.1.max(*most));
            }
        }
        bounds.into_iter().map(|(least, most)| most.abs_diff(least).saturating_add(3)).collect()
    }

    /// Fits the table to its keys. Gives how much it has looked at, and whether the table has grown.
    pub(super) fn lay_out(&self, m: &mut Machine) -> (usize, bool) {
        let ((mut entries, keys), had) = (self.entries_and_keys(), self.bucket_count());
        let buckets = buckets_for(keys).max(had);
        entries.sort_unstable();
        let chosen = multipliers(&self.ranges(&entries), buckets);
        let is_new = buckets > had || chosen != (self.cells + index_cell::MULTIPLIERS).words(chosen.len());
        if !is_new || buckets >= Word::MAX_ARITY || m.ensure_room(buckets).is_err() {
            return (had.max(entries.len()), false);
        }
        self.replace_table(m, buckets, &chosen);
        let heads: Vec<Addr> = entries.iter().map(|entry| self.rehash(m, *entry)).collect();
        for (at, entry) in entries.iter().enumerate() {
            heads[(at + PREFETCH_DISTANCE).min(heads.len() - 1)].prefetch();
            self.link_into(m, *entry, heads[at]);
        }
        (buckets.max(entries.len()), buckets > had)
    }

    /// Gives an entry that is in no chain its hash for the present table, and gives its chain.
    pub(super) fn rehash(&self, m: &mut Machine, entry: Entry) -> Addr {
        // One that lacked a key stays where the sieves know it.
        let hash = self.hash_of_entry(entry).filter(|_| entry.hash(self) != OPEN_KEY);
        m.assign_cell(entry.0 + self.link + link::HASH, Word::from_bits(hash.unwrap_or(OPEN_KEY)));
        hash.map_or(self.open_chain(), |hash| self.bucket(hash))
    }

    /// None if it belongs in the open chain.
    #[inline(always)]
    pub(super) fn hash_of_entry(&self, entry: Entry) -> Option<u64> {
        if self.by_tick && entry.class() != tllp_abi::Class::Exact {
            None
        } else {
            self.hash(entry.args(), Word::int(entry.tick()))
        }
    }

    /// Puts an old entry where `place` points.
    #[inline(always)]
    fn link_into(&self, m: &mut Machine, entry: Entry, place: Addr) {
        m.assign_cell(entry.0 + self.link + link::NEXT, Word::ZERO);
        m.assign_cell(entry.0 + self.link + link::BACK, Word::ZERO);
        self.link_new(m, entry, place);
    }

    /// The same for one whose link backtracking need not restore.
    #[inline(always)]
    pub(super) fn link_new(&self, m: &mut Machine, entry: Entry, place: Addr) {
        let (own, next) = (entry.0 + self.link, place.get());
        (own + link::NEXT).set(next);
        (own + link::BACK).set(Word::reference(place));
        if let Some(next) = Entry::of(next) {
            m.assign_cell(next.0 + self.link + link::BACK, Word::reference(own + link::NEXT));
        }
        m.assign_cell(place, entry.word());
    }

    #[inline(always)]
    pub(super) fn unlink(&self, m: &mut Machine, entry: Entry) {
        let (next, back) = (entry.get(self.link + link::NEXT), entry.get(self.link + link::BACK));
        m.assign_cell(back.addr(), next);
        if let Some(next) = Entry::of(next) {
            m.assign_cell(next.0 + self.link + link::BACK, back);
        }
    }

    /// Takes back the latest unlinking. Its old place is good if that and the table lie below `trusted`; else its age
    /// finds one.
    pub(super) fn relink(&self, m: &mut Machine, entry: Entry, trusted: Addr) {
        let mut place = entry.get(self.link + link::BACK).addr();
        if place >= trusted || self.has_keys() && self.table_cell().get().addr() >= trusted {
            place = self.rehash(m, entry);
            place = self
                .chain(place)
                .take_while(|other| *other > entry)
                .last()
                .map_or(place, |newer| newer.0 + self.link + link::NEXT);
        }
        self.link_into(m, entry, place);
    }
}

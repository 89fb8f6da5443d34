//! The general search for a usable resource.
//!
//! Entries for one tick and for any, and entries with and without a variable in their key, hash apart. A search
//! follows up to four chains at once and always takes the newest candidate.

use super::index::{OPEN_KEY, hash_of_arguments, hash_with_tick};
use super::restrict::is_visible;
use super::{Entry, clock_word, irregularity, resource_set};
use crate::memory::Addr;
use crate::state::bookkeeping::ResourceSet;
use crate::{Machine, PredId, Word};
use tllp_abi::resource::{entry, link, link_at};
use tllp_abi::{Class, tag};
use tllp_syntax::Atom;

const CHAINS: usize = 4;

struct Search<'m> {
    m: &'m Machine,
    set: &'m ResourceSet,
    args: Addr,
    /// None if no index suits the call, so that every entry must be looked at.
    index: Option<usize>,
    /// The next entry of each chain that has one.
    candidates: [Entry; CHAINS],
    count: usize,
}

/// A quick test that rules out most terms that do not unify.
#[inline(always)]
fn may_unify(a: Word, b: Word) -> bool {
    let (a, b) = (a.deref(), b.deref());
    a == b
        || a.is_var()
        || b.is_var()
        || a.tag() == b.tag() && !a.is_immediate() && (a.tag() == tag::LIST || a.addr().get() == b.addr().get())
}

impl Search<'_> {
    #[inline(always)]
    fn accepts(&self, entry: Entry) -> bool {
        for index in 0..self.set.arity {
            if !may_unify(entry.get(entry::ARGS + index), (self.args + index).get()) {
                return false;
            }
        }
        entry.is_usable_at(clock_word(self.m)) && is_visible(self.m, entry)
    }

    fn in_chain(&self, index: usize, mut next: Word, hash: Word) -> Option<Entry> {
        let own = link_at(self.set.arity, index);
        while let Some(entry) = Entry::of(next) {
            if entry.get(own + link::HASH) == hash && self.accepts(entry) {
                return Some(entry);
            }
            next = entry.get(own + link::NEXT);
        }
        None
    }

    #[cold]
    fn newest_of_all(&self, older_than: Option<Entry>) -> Option<Entry> {
        let entries = self.set.buckets(0).flat_map(|bucket| self.set.chain(0, bucket.get()));
        entries.filter(|entry| older_than.is_none_or(|limit| *entry < limit) && self.accepts(*entry)).max()
    }

    #[inline(always)]
    fn offer(&mut self, candidate: Option<Entry>) {
        if let Some(entry) = candidate {
            self.candidates[self.count % CHAINS] = entry;
            self.count += 1;
        }
    }

    /// Chooses the index that uses the most arguments, and finds each chain's first candidate.
    #[inline(always)]
    fn start(&mut self) {
        let mut best = None;
        for &index in &self.set.narrowest_first {
            best = hash_of_arguments(self.args, self.set.masks[index]).map(|key| (index, key));
            if best.is_some() {
                break;
            }
        }
        let Some((index, key)) = best else { return self.offer(self.newest_of_all(None)) };
        self.index = Some(index);
        self.start_chains(index, key);
        if self.set.irregularities() & irregularity::OPEN != 0 && key != OPEN_KEY {
            self.start_chains(index, OPEN_KEY);
        }
    }

    #[inline(always)]
    fn start_chains(&mut self, index: usize, key: u64) {
        let hash = hash_with_tick(self.m, key, self.set.class, clock_word(self.m));
        self.start_chain(index, hash);
        if self.set.irregularities() & irregularity::OTHER_CLASS != 0 {
            let class = if self.set.class == Class::Exact { Class::Always } else { Class::Exact };
            self.start_chain(index, hash_with_tick(self.m, key, class, clock_word(self.m)));
        }
    }

    /// Two hashes may be the same, and then so are their first candidates.
    #[inline(always)]
    fn start_chain(&mut self, index: usize, hash: Word) {
        let first = self.set.bucket(index, hash).get();
        if first != Word::ZERO {
            let found = self.in_chain(index, first, hash);
            self.offer(found.filter(|found| !self.candidates.iter().take(self.count).any(|known| known == found)));
        }
    }

    /// Gives the newest candidate, and moves its chain on.
    #[inline(always)]
    fn take_newest(&mut self) -> Option<Entry> {
        self.count = self.count.checked_sub(1)?;
        let last = self.count % CHAINS;
        for other in 0..last {
            if self.candidates[other] > self.candidates[last] {
                self.candidates.swap(other, last);
            }
        }
        let entry = self.candidates[last];
        self.offer(match self.index {
            Some(index) => match entry.get(link_at(self.set.arity, index) + link::NEXT) {
                Word::ZERO => None,
                next => self.in_chain(index, next, self.set.hash_of(entry, index)),
            },
            None => self.newest_of_all(Some(entry)),
        });
        Some(entry)
    }
}

/// The next entry that may match the arguments, and the cursor for the one after it, or 0 if there is none.
/// A search starts from the cursor 0. A cursor holds the index and the candidates.
#[inline(never)]
pub(crate) fn pick_up(m: &mut Machine, pred: PredId, cursor: Word, args: Addr) -> Option<(Word, Word)> {
    let set = Some(resource_set(m, pred)).filter(|set| set.has_tables())?;
    let mut search = Search { m, set, args, index: None, candidates: [Entry(Addr::NULL); CHAINS], count: 0 };
    match cursor.as_compound() {
        None => search.start(),
        Some((_, fields)) => {
            search.index = usize::try_from(fields.get(0).int_value()).ok();
            (1..fields.count).for_each(|field| search.offer(Entry::of(fields.get(field))));
        }
    }
    let entry = search.take_newest()?;
    let Search { index, candidates, count, .. } = search;
    if count == 0 {
        return Some((entry.word(), Word::ZERO));
    }
    let cursor = m.take(2 + count);
    cursor.set(Word::functor(Atom::RESOURCE_ENTRY, 1 + count));
    (cursor + 1).set(Word::int(index.map_or(-1, |index| index as i64)));
    (0..count).for_each(|chain| (cursor + 2 + chain).set(candidates[chain % CHAINS].word()));
    Some((entry.word(), Word::pointer(tag::STRUCT, cursor)))
}

/// As [`pick_up_plain`], for the entries that have this hash.
pub(crate) fn pick_up_hashed(
    m: &Machine,
    set: &ResourceSet,
    index: usize,
    hash: Word,
    after: Option<Entry>,
) -> Option<Entry> {
    let next = link_at(set.arity, index) + link::NEXT;
    let first = after.map_or_else(|| set.bucket(index, hash).get(), |entry| entry.get(next));
    set.chain(index, first).find(|entry| set.hash_of(*entry, index) == hash && entry.is_usable_at(clock_word(m)))
}

/// The search of a `Pickup` instruction, which native code does in line.
#[inline]
pub(crate) fn pick_up_plain(
    m: &Machine,
    set: &ResourceSet,
    index: usize,
    key: impl Fn(usize) -> Word,
    after: Option<Entry>,
) -> Option<Entry> {
    let (mask, clock) = (set.masks[index], clock_word(m));
    let keys = || (0..mask.count_ones() as usize).map(&key);
    let first = match after {
        Some(entry) => entry.get(link_at(set.arity, index) + link::NEXT),
        None => {
            let hash = keys().fold(0, |hash, key| tllp_abi::resource::mix(hash, key.0));
            set.bucket(index, hash_with_tick(m, hash, set.class, clock)).get()
        }
    };
    set.chain(index, first).find(|entry| {
        let mut positions = mask;
        let has = |key| {
            let position = positions.trailing_zeros() as usize;
            positions &= positions - 1;
            entry.get(entry::ARGS + position) == key
        };
        keys().all(has) && entry.is_usable_at(clock)
    })
}

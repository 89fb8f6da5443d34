//! The general search for a usable resource.
//!
//! Entries for one tick and for any, and entries with and without a variable in their key, hash apart. A search
//! follows up to four chains at once and always takes the newest candidate.

use super::index::{OPEN_KEY, hash_of_arguments};
use super::{Entry, ResourceSet};
use crate::abi::resource::{entry, link, link_at};
use crate::abi::tag;
use crate::memory::Addr;
use crate::predicates::PredId;
use crate::{Machine, Word};
use tllp_frontend::Atom;
use tllp_wamir::ir::Class;

const CHAINS: usize = 4;

struct Search<'m> {
    m: &'m Machine,
    set: &'m ResourceSet,
    args: Addr,
    /// None if no index suits the call, so that every entry must be looked at.
    index: Option<usize>,
}

/// A quick test that rules out most terms that do not unify.
#[inline]
fn may_unify(a: Word, b: Word) -> bool {
    let (a, b) = (a.deref(), b.deref());
    a == b
        || a.is_var()
        || b.is_var()
        || a.tag() == b.tag() && !a.is_immediate() && (a.tag() == tag::LIST || a.addr().get() == b.addr().get())
}

impl Search<'_> {
    #[inline]
    fn accepts(&self, entry: Entry) -> bool {
        entry.is_usable_at(self.m.clock())
            && (0..self.set.arity).all(|index| may_unify(entry.get(entry::ARGS + index), (self.args + index).get()))
            && self.m.is_visible(entry)
    }

    #[inline]
    fn in_chain(&self, index: usize, first: Word, hash: Word) -> Option<Entry> {
        self.set.chain(index, first).find(|entry| self.set.hash_of(*entry, index) == hash && self.accepts(*entry))
    }

    fn newest_of_all(&self, older_than: Option<Entry>) -> Option<Entry> {
        let entries = self.set.buckets(0).flat_map(|bucket| self.set.chain(0, bucket.get()));
        entries.filter(|entry| older_than.is_none_or(|limit| *entry < limit) && self.accepts(*entry)).max()
    }

    /// Chooses the index that uses the most arguments, and finds each chain's first candidate.
    fn start(&mut self) -> [Option<Entry>; CHAINS] {
        let mut best: Option<(u32, u64)> = None;
        for (index, mask) in self.set.masks.iter().enumerate() {
            if best.is_none_or(|(used, _)| mask.count_ones() > used)
                && let Some(key) = hash_of_arguments(self.args, *mask)
            {
                (best, self.index) = (Some((mask.count_ones(), key)), Some(index));
            }
        }
        let Some(((_, key), index)) = best.zip(self.index) else { return [self.newest_of_all(None), None, None, None] };
        let hash = |key, class| self.m.hash_with_tick(key, class, self.m.clock());
        let first = |hash| self.in_chain(index, self.set.bucket(index, hash).get(), hash);
        if !self.set.is_irregular() {
            return [first(hash(key, self.set.class)), None, None, None];
        }
        let hashes = [
            hash(key, Class::Exact),
            hash(key, Class::Always),
            hash(OPEN_KEY, Class::Exact),
            hash(OPEN_KEY, Class::Always),
        ];
        std::array::from_fn(|chain| if hashes[..chain].contains(&hashes[chain]) { None } else { first(hashes[chain]) })
    }

    fn after(&self, entry: Entry) -> Option<Entry> {
        let Some(index) = self.index else { return self.newest_of_all(Some(entry)) };
        self.in_chain(index, entry.get(link_at(self.set.arity, index) + link::NEXT), self.set.hash_of(entry, index))
    }
}

impl Machine {
    /// The next entry that may match the arguments, and the cursor for the one after it, or 0 if there is none.
    /// A search starts from the cursor 0.
    pub(crate) fn pick_up(&mut self, pred: PredId, cursor: Word, args: Addr) -> Option<(Word, Word)> {
        let set = Some(self.resource_set(pred)).filter(|set| set.has_tables())?;
        let mut search = Search { m: self, set, args, index: None };
        let mut candidates = match cursor.as_compound() {
            None => search.start(),
            Some((_, fields)) => {
                search.index = usize::try_from(fields.get(CHAINS).int_value()).ok();
                std::array::from_fn(|chain| Entry::of(fields.get(chain)))
            }
        };
        let newest = candidates.iter_mut().max()?;
        let entry = (*newest)?;
        *newest = search.after(entry);
        if candidates.iter().all(Option::is_none) {
            return Some((entry.word(), Word::ZERO));
        }
        let mut fields = [Word::int(search.index.map_or(-1, |index| index as i64)); CHAINS + 1];
        fields
            .iter_mut()
            .zip(candidates)
            .for_each(|(field, candidate)| *field = candidate.map_or(Word::ZERO, Entry::word));
        Some((entry.word(), self.compound(Atom::RESOURCE_ENTRY, &fields)))
    }

    /// The search of [`tllp_wamir::ir::Instr::Pickup`], which native code does in line.
    #[inline]
    pub(crate) fn pick_up_plain(
        &self,
        set: &ResourceSet,
        index: usize,
        key: impl Fn(usize) -> Word,
        after: Option<Entry>,
    ) -> Option<Entry> {
        let (mask, clock) = (set.masks[index], self.clock());
        let keys = || (0..mask.count_ones() as usize).map(&key);
        let first = match after {
            Some(entry) => entry.get(link_at(set.arity, index) + link::NEXT),
            None => {
                let hash = keys().fold(0, |hash, key| crate::abi::resource::mix(hash, key.0));
                set.bucket(index, self.hash_with_tick(hash, set.class, clock)).get()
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
}

//! A number for each distinct fact, and the order of the facts.

use super::changes::{Change, FactId, sort_by, sort_numbers};
use crate::memory::Addr;
use crate::pool::{Decoder, Pool, append, are_at, is_ground};
use crate::resources::{Entry, Fact, now};
use crate::{Args, Error, Machine, PredId, Result, Word};
use std::cmp::Ordering;
use tllp_abi::Class;
use tllp_abi::resource::{MIXER, entry};
use tllp_syntax::Atom;

/// A fact's key in the pool is a functor, its predicate and class, its delay, and its arguments.
const KIND: usize = 1;
const DELAY: usize = 2;
const ARGS: usize = 3;

/// The facts are ranked anew after this many comparisons for each of them have had to look inside.
const COMPARISONS_PER_RANKING: usize = 16;

#[derive(Clone, Copy)]
pub struct Known {
    key: Addr,
    /// Its place in order among the facts that were known at some time.
    rank: u32,
    /// The first state's facts of its predicate that come after it, if a call could tell their order.
    pub later: (FactId, FactId),
    pub is_timed: bool,
    pub has_rivals: bool,
    pub is_flat: bool,
    /// Or null.
    pub mould: Addr,
}

const FEW_RANKS: usize = 512;

const RECENT_ARGS: usize = 5;
const RECENT_BITS: u32 = 10;
/// A search that is over sooner remembers no entries.
const MISSES_BEFORE_RECENT: usize = 200;

const UNRANKED: u32 = u32::MAX;

#[derive(Default)]
pub struct Facts {
    /// It also holds the actions.
    pub pool: Pool,
    pub known: Vec<Known>,
    /// Whether any has an argument that `setarg/3` could change.
    pub has_compound: bool,
    /// The first state's facts have the numbers below this, in their order.
    pub first_count: FactId,
    comparisons: usize,
    by_rank: Vec<Change>,
    /// Of the latest entries with a few integers and atoms: the kind, the delay, those arguments, and then the number.
    recent: Vec<[u64; RECENT_ARGS + 3]>,
    misses: usize,
}

impl Known {
    #[inline(always)]
    fn fact(&self) -> Fact {
        let kind = (self.key + KIND).get().int_value() as usize;
        Fact {
            pred: PredId(kind >> 1),
            class: if kind & 1 == 1 { Class::From } else { Class::Exact },
            delay: (self.key + DELAY).get().int_value(),
            args: Args { first: self.key + ARGS, count: self.key.get().header_size() + 1 - ARGS },
        }
    }
}

impl Facts {
    #[inline(always)]
    pub fn bytes(&self) -> usize {
        self.pool.nodes.bytes() + self.known.len() * (size_of::<Known>() + 2 * size_of::<FactId>())
    }

    /// None if the entry's tick has passed.
    #[inline(always)]
    pub fn number_of_entry(&mut self, m: &mut Machine, entry: Entry) -> Result<Option<FactId>> {
        let (kind, delay) = (entry.get(entry::KIND).0, entry.get(entry::TICK).0.wrapping_sub(Word::int(now(m)).0));
        let args = (entry.0 + entry::ARGS).words(entry.arity(m));
        // All that have been due for some time are one fact.
        let delay = if (delay as i64) < 0 { u64::MAX } else { delay };
        let mut hash = kind.wrapping_add(delay << 16).wrapping_mul(MIXER);
        for arg in args {
            hash = (hash ^ arg).wrapping_mul(MIXER);
        }
        let place = (hash >> (u64::BITS - RECENT_BITS)) as usize;
        if let Some(known) = self.recent.get(place)
            && (known[0], known[1], entry.get(entry::CLOSURE)) == (kind, delay, Word::ZERO)
            && are_at(args, Addr::of(known) + 2)
        {
            return Ok(Some(known[RECENT_ARGS + 2] as FactId));
        }
        self.number_of_new_entry(m, entry, place, delay)
    }

    #[inline(never)]
    fn number_of_new_entry(
        &mut self,
        m: &mut Machine,
        entry: Entry,
        place: usize,
        delay: u64,
    ) -> Result<Option<FactId>> {
        let Some(fact) = Fact::of(m, entry)? else { return Ok(None) };
        let (id, args) = (self.number(m, fact)?, fact.args.first.words(fact.args.len()));
        self.misses += 1;
        if self.misses == MISSES_BEFORE_RECENT {
            self.recent = vec![[u64::MAX; RECENT_ARGS + 3]; 1 << RECENT_BITS];
        }
        if let Some(known) = self.recent.get_mut(place)
            && args.len() <= RECENT_ARGS
            && args.iter().all(|arg| Word::from_bits(*arg).is_immediate())
        {
            (known[0], known[1], known[RECENT_ARGS + 2]) = (entry.get(entry::KIND).0, delay, id.into());
            known[2..2 + args.len()].copy_from_slice(args);
        }
        Ok(Some(id))
    }

    pub fn number(&mut self, m: &mut Machine, fact: Fact) -> Result<FactId> {
        let pool = &mut self.pool;
        pool.begin();
        let functor = Word::functor(Atom::RESOURCE_ENTRY, ARGS - 1 + fact.args.len());
        let kind = Word::int((fact.pred.0 << 1 | usize::from(fact.class == Class::From)) as i64);
        append(&mut pool.codes, &[functor.0, kind.0, Word::int(fact.delay).0]);
        pool.encode(m, fact.args)?;
        let cell = pool.nodes.cell_for(&pool.codes);
        match cell.read() {
            0 => self.add(m, fact, cell),
            number => Ok(number as FactId - 1),
        }
    }

    #[cold]
    fn add(&mut self, m: &mut Machine, fact: Fact, cell: Addr) -> Result<FactId> {
        if !self.pool.codes[ARGS..].iter().all(|code| is_ground(*code)) {
            return Err(Error::domain("ground_fact", fact.head(m)?).with_message("the facts of a state must be ground"));
        }
        let is_flat = fact.args.iter().all(Word::is_immediate);
        self.has_compound |= !is_flat;
        let (is_timed, has_rivals) = (fact.is_timed(), fact.has_rivals(m));
        let later = self.later_than(m, fact);
        self.known.push(Known {
            key: cell + 1,
            rank: UNRANKED,
            later,
            is_timed,
            has_rivals,
            is_flat,
            mould: Addr::NULL,
        });
        cell.write(self.known.len() as u64);
        Ok(self.known.len() as FactId - 1)
    }

    fn later_than(&self, m: &mut Machine, fact: Fact) -> (FactId, FactId) {
        let first = &self.known[..self.first_count as usize];
        let end = first.partition_point(|known| known.fact().pred.0 <= fact.pred.0);
        let start = first[..end].partition_point(|known| known.fact().compare(fact, m).is_le());
        (start as FactId, end as FactId)
    }

    /// Takes those that are known for the first state's.
    pub fn end_first_state(&mut self) {
        self.first_count = self.known.len() as FactId;
        self.by_rank.resize(self.known.len().min(FEW_RANKS), (0, 0));
        for id in (0..self.known.len()).rev() {
            let next = self.known.get(id + 1).filter(|next| next.fact().pred == self.known[id].fact().pred);
            self.known[id].later = (id as FactId + 1, next.map_or(id as FactId + 1, |next| next.later.1));
            self.known[id].rank = id as u32;
        }
    }

    /// Its arguments are in the pool, so they must not get into the heap.
    #[inline(always)]
    pub fn get(&self, id: FactId) -> Fact {
        self.known[id as usize].fact()
    }

    /// The same with arguments that may.
    #[inline(always)]
    pub fn copy_out(&self, m: &mut Machine, id: FactId) -> Result<Fact> {
        let mut fact = self.get(id);
        if !self.known[id as usize].is_flat {
            let first = m.allocate(fact.args.len())?;
            for (at, arg) in fact.args.iter().enumerate() {
                (first + at).set(Decoder::copy_out(m, arg.0)?);
            }
            fact.args.first = first;
        }
        Ok(fact)
    }

    #[inline(always)]
    pub fn delay(&self, id: FactId) -> i64 {
        (self.known[id as usize].key + DELAY).get().int_value()
    }

    /// Puts the changes in the order of [`Fact::compare`].
    #[inline(always)]
    pub fn sort(&mut self, m: &mut Machine, changes: &mut Vec<Change>) {
        // A few facts are sorted by setting a bit for each rank.
        let (mut ranks, mut highest) = ([0u64; FEW_RANKS / 64], 0);
        for &change in changes.iter() {
            let rank = self.known[change.0 as usize].rank as usize;
            if rank >= FEW_RANKS || ranks[rank / 64] >> (rank % 64) & 1 == 1 {
                return sort_by(changes, |a, b| self.compare(m, a, b));
            }
            ranks[rank / 64] |= 1 << (rank % 64);
            (self.by_rank[rank], highest) = (change, highest.max(rank));
        }
        changes.clear();
        for (block, mut bits) in ranks.into_iter().enumerate().take(highest / 64 + 1) {
            while bits != 0 {
                changes.push(self.by_rank[64 * block + bits.trailing_zeros() as usize]);
                bits &= bits - 1;
            }
        }
    }

    #[inline(always)]
    fn compare(&mut self, m: &mut Machine, a: FactId, b: FactId) -> Ordering {
        match (self.known[a as usize].rank, self.known[b as usize].rank) {
            (UNRANKED, _) | (_, UNRANKED) => self.compare_unranked(m, a, b),
            (a, b) => a.cmp(&b),
        }
    }

    #[inline(never)]
    fn compare_unranked(&mut self, m: &mut Machine, a: FactId, b: FactId) -> Ordering {
        self.comparisons += 1;
        if self.comparisons > COMPARISONS_PER_RANKING * self.known.len() {
            let mut ids: Vec<FactId> = (0..self.known.len() as FactId).collect();
            sort_numbers(&mut ids, &mut |a, b| self.get(a).compare(self.get(b), m));
            ids.into_iter().zip(0..).for_each(|(id, rank)| self.known[id as usize].rank = rank);
            self.by_rank.resize(self.known.len().min(FEW_RANKS), (0, 0));
            self.comparisons = 0;
        }
        self.get(a).compare(self.get(b), m)
    }
}

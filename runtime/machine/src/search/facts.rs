//! A number for each distinct fact, and the order of the facts.

use crate::memory::Addr;
use crate::pool::Pool;
use crate::resources::Fact;
use crate::{Args, Error, Machine, PredId, Result, Word};
use std::cmp::Ordering;
use tllp_abi::Class;
use tllp_syntax::Atom;

pub type FactId = u32;

/// A fact's key in the pool is a functor, its predicate and class, its delay, and its arguments.
const KIND: usize = 1;
const DELAY: usize = 2;
const ARGS: usize = 3;

/// The facts are ranked anew after this many comparisons for each of them have had to look inside.
const COMPARISONS_PER_RANKING: usize = 16;

#[derive(Clone, Copy)]
pub struct Known {
    key: Addr,
    pub pred: u32,
    pub is_timed: bool,
    pub has_rivals: bool,
    pub is_flat: bool,
}

#[derive(Default)]
pub struct Facts {
    /// It also holds the actions.
    pub pool: Pool,
    pub known: Vec<Known>,
    /// Whether any has an argument that `setarg/3` could change.
    pub has_compound: bool,
    /// The places in order of those that were known at some time.
    ranks: Vec<u32>,
    comparisons: usize,
}

impl Facts {
    #[inline(always)]
    pub fn bytes(&self) -> usize {
        self.pool.nodes.bytes() + self.known.len() * (size_of::<Known>() + 2 * size_of::<u32>())
    }

    #[inline(always)]
    pub fn number(&mut self, m: &mut Machine, fact: Fact) -> Result<FactId> {
        let pool = &mut self.pool;
        pool.begin();
        let functor = Word::functor(Atom::RESOURCE_ENTRY, ARGS - 1 + fact.args.len());
        let kind = Word::int((fact.pred.0 << 1 | usize::from(fact.class == Class::From)) as i64);
        pool.codes.extend_from_slice(&[functor.0, kind.0, Word::int(fact.delay).0]);
        pool.encode(m, fact.args.iter())?;
        let cell = pool.nodes.cell_for(&pool.codes);
        match cell.read() {
            0 => self.add(m, fact, cell),
            number => Ok(number as FactId - 1),
        }
    }

    #[cold]
    fn add(&mut self, m: &mut Machine, fact: Fact, cell: Addr) -> Result<FactId> {
        if !self.pool.codes[ARGS..].iter().all(|code| Pool::is_ground(*code)) {
            return Err(Error::domain("ground_fact", fact.head(m)?).with_message("the facts of a state must be ground"));
        }
        let is_flat = fact.args.iter().all(Word::is_immediate);
        self.has_compound |= !is_flat;
        let (pred, is_timed, has_rivals) = (fact.pred.0 as u32, fact.is_timed(), fact.has_rivals(m));
        self.known.push(Known { key: cell + 1, pred, is_timed, has_rivals, is_flat });
        cell.write(self.known.len() as u64);
        Ok(self.known.len() as FactId - 1)
    }

    /// Its arguments are in the pool, so they must not get into the heap.
    #[inline(always)]
    pub fn get(&self, id: FactId) -> Fact {
        let key = self.known[id as usize].key;
        let kind = (key + KIND).get().int_value() as usize;
        Fact {
            pred: PredId(kind >> 1),
            class: if kind & 1 == 1 { Class::From } else { Class::Exact },
            delay: (key + DELAY).get().int_value(),
            args: Args { first: key + ARGS, count: key.get().header_size() + 1 - ARGS },
        }
    }

    /// The same with arguments that may.
    #[inline(always)]
    pub fn copy_out(&mut self, m: &mut Machine, id: FactId) -> Result<Fact> {
        let mut fact = self.get(id);
        if !self.known[id as usize].is_flat {
            let first = m.allocate(fact.args.len())?;
            for (at, arg) in fact.args.iter().enumerate() {
                (first + at).set(self.pool.copy_out(m, arg.0)?);
            }
            fact.args.first = first;
        }
        Ok(fact)
    }

    /// As [`Fact::compare`].
    #[inline(always)]
    pub fn compare(&mut self, m: &mut Machine, a: FactId, b: FactId) -> Ordering {
        match (self.ranks.get(a as usize), self.ranks.get(b as usize)) {
            (Some(a), Some(b)) => a.cmp(b),
            _ => self.compare_unranked(m, a, b),
        }
    }

    #[inline(never)]
    fn compare_unranked(&mut self, m: &mut Machine, a: FactId, b: FactId) -> Ordering {
        self.comparisons += 1;
        if self.comparisons > COMPARISONS_PER_RANKING * self.known.len() {
            let mut ids: Vec<FactId> = (0..self.known.len() as FactId).collect();
            sort_numbers(&mut ids, &mut |a, b| self.get(a).compare(self.get(b), m));
            self.ranks.resize(ids.len(), 0);
            ids.into_iter().zip(0..).for_each(|(id, rank)| self.ranks[id as usize] = rank);
            self.comparisons = 0;
        }
        self.get(a).compare(self.get(b), m)
    }
}

/// All long sorts go through this one, since each of its kind takes much code.
#[inline(never)]
pub fn sort_numbers(numbers: &mut [u32], compare: &mut dyn FnMut(u32, u32) -> Ordering) {
    numbers.sort_unstable_by(|a, b| compare(*a, *b));
}

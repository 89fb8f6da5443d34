//! Sieves: indexes that are made while the program runs, for the runs in which look-ups waste their steps.
//!
//! A sieve sorts the older part of one run for calls of one shape: by class and tick, and by the parts that both the
//! call and the entry have bound. That serves long keys, partly bound keys, keys that were bound after the addition, and
//! unlimited entries among hidden ones. Compiled code does not keep sieves up: the newer part of a run is walked, and
//! consumed entries are passed over, until that has cost as much as bringing the sieve up to date.
//!
//! A sieve is outside the heap. Each change has a number, which is assigned through the trail, and is taken back once
//! that assignment is. A collection drops all sieves.

use super::call::{Call, Run};
use super::clock::{clock_word, now};
use super::dating::Dating;
use super::entry::{Entry, last_hidden};
use super::shape::{Misfit, Reader, Shape};
use crate::memory::Addr;
use crate::word::NO_SLACK;
use crate::{Args, Machine, Word, expect};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use tllp_abi::resource::{cell, kind, link, mix};
use tllp_abi::{Class, Classes, global};

/// The steps that a run must have wasted before any of it is sorted.
const LEAST_WASTE: usize = 96;
/// Fewer consumed entries at the end of a bucket are only passed over.
const LEAST_DROPPED: usize = 8;
const FIRST_REACH: usize = 64;
const FURTHEST_REACH: usize = 1 << 18;
const MOST_SIEVES_OF_RUN: usize = 16;
const MOST_RUNS: usize = 1 << 16;
const MOST_GROUPS: usize = 16;
/// Sorting an entry costs about this many steps of a walk.
const SORTING_COST: usize = 4;
/// An entry takes up to this many words of a sieve, and sieves leave this fraction of the memory free.
const WORDS_PER_ENTRY: usize = 16;
const SPARE_SHARE: usize = 6;

#[derive(Default)]
struct Sieves {
    /// How many collections there had been when they were made.
    collections: usize,
    /// By their first cell.
    predicates: FxHashMap<Addr, PredicateSieves>,
}

crate::extension!(Sieves);

#[derive(Default)]
struct PredicateSieves {
    /// By the bucket, or else the first cell of the index.
    runs: FxHashMap<(Addr, Run), Vec<Sieve>>,
    changes: Changes,
    /// How often the reach of its hashes has been lengthened.
    lengthenings: u32,
}

#[derive(Default)]
struct Changes {
    latest: i64,
    /// The numbers of those that stand, in order.
    standing: Vec<i64>,
}

impl Changes {
    fn record(&mut self, m: &mut Machine, call: &Call, dating: Dating) -> i64 {
        self.latest += 1;
        self.standing.push(self.latest);
        dating.assign(m, call.set.cells + cell::SIEVES, Word::int(self.latest));
        self.latest
    }
}

enum Step {
    Sorted(u64),
    Dropped(u64, Entry),
}

/// The state before a change.
struct Checkpoint {
    change: i64,
    steps: usize,
    newest: Entry,
}

struct Sieve {
    shape: Vec<Shape>,
    /// What entries have in common with that shape.
    groups: Vec<Vec<Shape>>,
    classes: Classes,
    /// Each has its oldest entry first.
    buckets: FxHashMap<u64, SmallVec<[Entry; 2]>>,
    /// It holds the entries up to this one.
    newest: Entry,
    steps: Vec<Step>,
    checkpoints: Vec<Checkpoint>,
    /// The steps spent on newer entries, and how many call for sorting them.
    walked: usize,
    threshold: usize,
    /// The steps wasted in the buckets, and how many for each entry call for starting anew.
    wasted: usize,
    tolerance: usize,
    has_cut_short: bool,
}

fn bucket_key(hash: u64, class: Class, tick: i64) -> u64 {
    mix(mix(hash, class as u64), if class == Class::Exact { tick as u64 } else { 0 })
}

impl Sieve {
    fn new(shape: Vec<Shape>, tolerance: usize) -> Sieve {
        Sieve {
            shape,
            groups: Vec::new(),
            classes: Classes::default(),
            buckets: FxHashMap::default(),
            newest: Entry::BEFORE_ALL,
            steps: Vec::new(),
            checkpoints: Vec::new(),
            walked: 0,
            threshold: LEAST_WASTE,
            wasted: 0,
            tolerance,
            has_cut_short: false,
        }
    }

    fn take_back_undone(&mut self, changes: &Changes) {
        while let Some(undone) = self.checkpoints.pop_if(|last| changes.standing.binary_search(&last.change).is_err()) {
            self.newest = undone.newest;
            for step in self.steps.drain(undone.steps..).rev() {
                match step {
                    Step::Dropped(key, entry) => self.buckets.entry(key).or_default().push(entry),
                    Step::Sorted(key) => {
                        if self.buckets.get_mut(&key).is_some_and(|bucket| bucket.pop().is_some() && bucket.is_empty())
                        {
                            self.buckets.remove(&key);
                        }
                    }
                }
            }
        }
    }

    /// Takes in the entries that are older than the limit, unless they are more than walking has paid for.
    fn extend(
        &mut self,
        m: &mut Machine,
        call: &Call,
        run: Run,
        limit: Entry,
        reader: &mut Reader,
        changes: &mut Changes,
    ) {
        m.take_stock();
        let (most, mut entries) = (self.walked / 2, Vec::new());
        let room = m.words_left().saturating_sub(m.limit() / SPARE_SHARE) / WORDS_PER_ENTRY;
        let is_too_many = |entry| {
            entries.push(entry);
            // Looking at a tree has cost as much already.
            entries.len() > most && !matches!(run, Run::Tree(_)) || entries.len() > room
        };
        // Later searches of a tree would otherwise look at its newer entries again each time.
        let limit = if matches!(run, Run::Tree(_)) { Entry::AFTER_ALL } else { limit };
        if call.find(run, (limit, self.newest), NO_SLACK, is_too_many).is_some() {
            return self.threshold = 2 * self.walked;
        }
        (self.walked, self.threshold) = (0, LEAST_WASTE);
        let Some(&newest) = entries.first() else { return };
        if call.may_shift_trail {
            reader.dating =
                Dating::look_back(m, LEAST_WASTE + SORTING_COST * entries.len(), precedes(call, run, newest));
        }
        let before = (self.steps.len(), std::mem::replace(&mut self.newest, newest));
        entries.iter().for_each(|entry| reader.dating.depend_on(entry.0 + call.index.link + link::NEXT));
        let mut entries: Vec<(Entry, u64)> =
            entries.into_iter().rev().map(|entry| (entry, entry.hash(call.index))).collect();
        // The right side of `&` may get back what the left side has consumed.
        let logged = expect::items(m.global(global::LOG).get()).filter_map(Entry::of);
        let logged = logged.filter(|entry| {
            before.1 < *entry && *entry < newest && entry.pred() == newest.pred() && !entry.is_linked()
        });
        entries.extend(logged.filter_map(|entry| Some((entry, hash_in(call, run, entry)?))));
        entries.sort();
        entries.into_iter().for_each(|(entry, hash)| self.sort(entry, hash, reader));
        self.has_cut_short |= reader.has_cut_short;
        let change = changes.record(m, call, std::mem::take(&mut reader.dating));
        self.checkpoints.push(Checkpoint { change, steps: before.0, newest: before.1 });
    }

    fn sort(&mut self, entry: Entry, own_hash: u64, reader: &mut Reader) {
        let Some(mut common) = reader.common(&self.shape, entry.args()) else { return };
        if self.groups.len() >= MOST_GROUPS && !self.groups.contains(&common) {
            common.clear();
        }
        let group = self.groups.iter().position(|known| *known == common).unwrap_or_else(|| {
            self.groups.push(common);
            self.groups.len() - 1
        });
        let Ok(hash) = reader.hash(&self.groups[group], entry.args(), mix(own_hash, group as u64)) else {
            unreachable!("a term fits the shape that was read from it")
        };
        let key = bucket_key(hash, entry.class(), entry.tick());
        self.classes = self.classes.with(entry.class());
        self.buckets.entry(key).or_default().push(entry);
        self.steps.push(Step::Sorted(key));
    }

    /// The newest entry older than the limit that the call accepts.
    fn find(
        &mut self,
        m: &mut Machine,
        (call, run): (&Call, Run),
        limit: Entry,
        reader: &mut Reader,
        changes: &mut Changes,
    ) -> Result<Option<Entry>, Misfit> {
        let mut best = None;
        for group in 0..self.groups.len() {
            let hash = match reader.hash(&self.groups[group], call.args, mix(run.hash(), group as u64)) {
                Err(Misfit::Clash) => continue,
                hash => hash?,
            };
            for class in Class::ALL {
                if self.classes.has(class) {
                    best = best.max(self.find_in(m, (call, run), bucket_key(hash, class, now(m)), limit, changes));
                }
            }
        }
        Ok(best)
    }

    fn find_in(
        &mut self,
        m: &mut Machine,
        (call, run): (&Call, Run),
        key: u64,
        limit: Entry,
        changes: &mut Changes,
    ) -> Option<Entry> {
        let bucket = self.buckets.get_mut(&key)?;
        let consumed = bucket.iter().rev().take_while(|entry| !entry.is_linked()).count();
        if consumed >= LEAST_DROPPED && bucket[bucket.len() - consumed].0 > m.global(global::LOGGER).get().addr() {
            let change = changes.record(m, call, Dating::default());
            self.checkpoints.push(Checkpoint { change, steps: self.steps.len(), newest: self.newest });
            self.steps.extend(bucket.drain(bucket.len() - consumed..).rev().map(|entry| Step::Dropped(key, entry)));
        }
        self.wasted += consumed;
        let older = bucket[..bucket.partition_point(|entry| *entry < limit)].iter().rev().copied();
        older.take_while(|entry| entry.class() == Class::Always || *entry > last_hidden(m)).find(|entry| {
            let is_accepted = entry.is_linked() && entry.hash(call.index) == run.hash() && call.accepts(m, *entry);
            self.wasted += usize::from(!is_accepted);
            is_accepted
        })
    }
}

/// The hash that a consumed entry would have, if it might come back to the chain or the tree of this run.
fn hash_in(call: &Call, run: Run, entry: Entry) -> Option<u64> {
    match (run, entry.has_flag(kind::IN_TREES)) {
        (Run::Tree(key), true) => Some(key).filter(|key| *key == entry.hash(call.index)),
        (Run::Open, false) => Some(run.hash()).filter(|hash| *hash == entry.hash(call.index)),
        (Run::Table(hash), false) => {
            call.index.hash_of_entry(entry).filter(|own| call.index.bucket(*own) == call.index.bucket(hash))
        }
        _ => None,
    }
}

/// Whether a change on the trail may be needed for the run to hold the entry.
fn precedes(call: &Call, run: Run, newest: Entry) -> impl Fn(Addr, Word) -> bool {
    let (cells, index) = (call.set.cells, call.index);
    move |cell, old: Word| {
        cell == cells + cell::SIEVES
            || match run {
                Run::Tree(_) => cell == cells + cell::TREES_CHANGED,
                Run::Open => cell == index.open_chain() && old.addr() < newest.0,
                Run::Table(hash) if cell == index.bucket(hash) => old.addr() < newest.0,
                Run::Table(_) => cell == index.table_cell(),
            }
    }
}

/// The first entry of the run that is older than the limit and that the call accepts.
#[cold]
pub(super) fn search(m: &mut Machine, call: &Call, run: Run, limit: Entry) -> Option<Entry> {
    if m.program.has_changed_keys {
        return walk(m, call, run, (limit, Entry::BEFORE_ALL), &mut 0);
    }
    let collections = m.collector.collections;
    let all = m.extension_mut::<Sieves>();
    if std::mem::replace(&mut all.collections, collections) != collections {
        all.predicates.values_mut().for_each(|own| (own.runs, own.changes.standing) = Default::default());
    }
    let mut own = std::mem::take(all.predicates.entry(call.set.cells).or_default());
    let found = own.search(m, call, run, limit);
    m.extension_mut::<Sieves>().predicates.insert(call.set.cells, own);
    found
}

impl PredicateSieves {
    fn search(&mut self, m: &mut Machine, call: &Call, run: Run, limit: Entry) -> Option<Entry> {
        let standing = (call.set.cells + cell::SIEVES).get().int_value();
        while self.changes.standing.pop_if(|change| *change > standing).is_some() {}
        if self.runs.len() == MOST_RUNS {
            self.runs.clear();
        }
        let reach = FIRST_REACH << (3 * self.lengthenings);
        let mut reader = Reader::new(reach);
        reader.symbols = m.program.assumptions.mutable_terms.then(|| std::mem::take(&mut m.program.hashed_symbols));
        let shape = reader.shapes(Args { first: call.args, count: call.arity });
        // One sieve serves all the hashes of a bucket.
        let home =
            if let Run::Table(hash) = run { (call.index.bucket(hash), Run::Table(0)) } else { (call.index.cells, run) };
        let sieves = self.runs.entry(home).or_default();
        let position = sieves.iter().position(|sieve| sieve.shape == shape).unwrap_or_else(|| {
            sieves.truncate(MOST_SIEVES_OF_RUN - 1);
            sieves.push(Sieve::new(shape, SORTING_COST));
            sieves.len() - 1
        });
        let sieve = &mut sieves[position];
        sieve.take_back_undone(&self.changes);
        if sieve.walked >= sieve.threshold && limit > sieve.newest {
            sieve.extend(m, call, run, limit, &mut reader, &mut self.changes);
        }
        let found = walk(m, call, run, (limit, sieve.newest), &mut sieve.walked).or_else(|| {
            let sorted = sieve.find(m, (call, run), limit, &mut reader, &mut self.changes);
            sorted.unwrap_or_else(|_| walk(m, call, run, (limit, Entry::BEFORE_ALL), &mut sieve.wasted))
        });
        m.program.hashed_symbols = reader.symbols.unwrap_or_default();
        if sieve.wasted > LEAST_WASTE + sieve.tolerance * sieve.steps.len() {
            let (walked, tolerance) = (sieve.wasted, (2 * sieve.tolerance).min(LEAST_WASTE));
            if sieve.has_cut_short && reach < FURTHEST_REACH {
                self.lengthenings += 1;
                self.runs.clear();
            } else {
                *sieve = Sieve { walked, ..Sieve::new(std::mem::take(&mut sieve.shape), tolerance) };
            }
        }
        found
    }
}

/// The first entry of the run that the call accepts, among those that are between two others.
fn walk(m: &Machine, call: &Call, run: Run, between: (Entry, Entry), steps: &mut usize) -> Option<Entry> {
    // A tree is looked at as a whole, which is worth doing once only.
    *steps += if matches!(run, Run::Tree(_)) { LEAST_WASTE / 2 } else { 0 };
    let stops = |entry: Entry| {
        *steps += 1;
        call.ends_walk(m, entry) || entry.hash(call.index) == run.hash() && call.accepts(m, entry)
    };
    call.find(run, between, clock_word(m), stops).filter(|entry| !call.ends_walk(m, *entry))
}

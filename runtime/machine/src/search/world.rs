//! Putting the machine's resources in a state, and reading a state from them.
//!
//! A call tries the newest entry first, and a cut may keep it from the others. For a state to behave the same however it
//! was reached, each predicate's entries are in the standard order wherever a call could tell.

use super::difference::{Change, sort_by};
use super::facts::{FactId, Facts, sort_numbers};
use crate::memory::Addr;
use crate::resources::{self, Entry, Fact};
use crate::{Machine, Result, Word};
use std::ops::Range;
use tllp_abi::global;
use tllp_abi::resource::entry;
use tllp_syntax::Atom;

/// The first state's facts have the lowest numbers, in their order. The search's choice point holds its entries.
#[derive(Default)]
pub struct World {
    pub facts: Facts,
    /// Where the copies of each of the first state's facts start among those entries, and then where they end.
    first_copies: Vec<u32>,
    timed: Vec<FactId>,
    pub first_tick: i64,
    /// The state that the machine was last put in.
    pub state: Vec<Change>,
    pub tick: i64,
    /// What has last been read: how the machine's resources differ from that state.
    pub step: Vec<Change>,
    additions: Vec<Change>,
    displaced: Vec<Change>,
    changed: Vec<Entry>,
}

/// The entries of the first state.
#[derive(Clone, Copy)]
struct Entries(Addr);

impl Entries {
    #[inline(always)]
    fn get(self, position: usize) -> Entry {
        Entry((self.0 + position).get().addr())
    }
}

#[inline(always)]
fn add_copies(m: &mut Machine, facts: &mut Facts, (id, count): Change) -> Result<()> {
    for _ in 0..count {
        m.ensure_room(entry::ARGS)?;
        facts.copy_out(m, id)?.add(m);
    }
    Ok(())
}

impl World {
    /// Takes the machine's state for the first. Gives a term that holds its entries.
    pub fn begin(&mut self, m: &mut Machine) -> Result<Word> {
        let mut found: Vec<(Entry, Fact)> = Vec::new();
        for entry in resources::state(m) {
            found.extend(Fact::of(m, entry)?.map(|fact| (entry, fact)));
        }
        let mut order = Vec::from_iter(0..found.len() as u32);
        sort_numbers(&mut order, &mut |a, b| {
            let ((a, first), (b, second)) = (found[a as usize], found[b as usize]);
            first.compare(second, m).then(a.cmp(&b))
        });
        let (mut entries, mut previous) = (Vec::new(), None::<(Entry, Fact)>);
        for (mut entry, fact) in order.into_iter().map(|position| found[position as usize]) {
            let id = self.facts.number(m, fact)?;
            if id as usize == self.first_copies.len() {
                self.first_copies.push(entries.len() as u32);
                self.timed.extend(fact.is_timed().then_some(id));
            }
            let is_misplaced = previous.is_some_and(|(before, other)| other.pred == fact.pred && before > entry);
            if self.facts.known[id as usize].has_rivals && (is_misplaced || fact.may_have_unlimited_rivals(m)) {
                m.ensure_room(entry::ARGS)?;
                resources::consume(m, entry);
                entry = fact.add(m);
            }
            entries.push(entry.word());
            previous = Some((entry, fact));
        }
        self.first_copies.push(entries.len() as u32);
        self.first_tick = resources::now(m);
        m.compound_of(Atom::RESOURCE_ENTRY, entries.into_iter())
    }

    fn first_fact_count(&self) -> usize {
        self.first_copies.len() - 1
    }

    #[inline(always)]
    fn copies(&self, id: FactId) -> Range<usize> {
        self.first_copies[id as usize] as usize..self.first_copies[id as usize + 1] as usize
    }

    /// Consumes at most this many of the first state's copies of a fact, and gives how many it has.
    #[inline(always)]
    fn take(&self, m: &mut Machine, entries: Entries, id: FactId, most: i32) -> i32 {
        let mut taken = 0;
        for entry in self.copies(id).rev().map(|position| entries.get(position)) {
            if taken == most {
                break;
            }
            if entry.is_linked() {
                resources::consume(m, entry);
                taken += 1;
            }
        }
        taken
    }

    /// Takes the machine from the first state, whose entries the term holds, to `state` at `tick`.
    pub fn enter(&mut self, m: &mut Machine, entries: Word, search: Word) -> Result<()> {
        let (entries, mut additions) = (Entries(entries.addr() + 1), std::mem::take(&mut self.additions));
        additions.clear();
        for &(id, count) in &self.state {
            if count > 0 {
                additions.push((id, count));
            } else if (id as usize) < self.first_fact_count() {
                self.take(m, entries, id, -count);
            }
        }
        if self.tick != self.first_tick {
            additions.extend(self.timed.iter().map(|id| (*id, self.take(m, entries, *id, i32::MAX))));
            resources::advance_clock(m, self.tick - self.first_tick);
        }
        sort_by(&mut additions, |a, b| self.facts.compare(m, a, b));
        let mut pred = u32::MAX;
        self.displaced.clear();
        for &(id, count) in &additions {
            let known = self.facts.known[id as usize];
            while let Some(&before) = self.displaced.last()
                && (known.pred != pred || self.facts.compare(m, before.0, id).is_lt())
            {
                self.displaced.pop();
                add_copies(m, &mut self.facts, before)?;
            }
            if std::mem::replace(&mut pred, known.pred) != pred && known.has_rivals {
                self.displace_after(m, entries, id);
            }
            add_copies(m, &mut self.facts, (id, count))?;
        }
        while let Some(last) = self.displaced.pop() {
            add_copies(m, &mut self.facts, last)?;
        }
        self.additions = additions;
        let no_changes = m.cons(search, Word::ZERO);
        m.assign_cell(m.global(global::CHANGES), no_changes);
        Ok(())
    }

    /// Takes away the first state's facts that have to be newer than this one, the last first.
    #[inline(always)]
    fn displace_after(&mut self, m: &mut Machine, entries: Entries, id: FactId) {
        let pred = self.facts.known[id as usize].pred;
        let end = self.facts.known[..self.first_fact_count()].partition_point(|known| known.pred <= pred);
        for later in (0..end as FactId).rev() {
            if self.facts.known[later as usize].pred != pred || self.facts.compare(m, later, id).is_le() {
                break;
            }
            let taken = self.take(m, entries, later, i32::MAX);
            self.displaced.extend((taken > 0).then_some((later, taken)));
        }
    }

    /// Sets `step`. False if the machine is in no state of this search.
    #[inline(always)]
    pub fn read(&mut self, m: &mut Machine, search: Word) -> Result<bool> {
        self.changed.clear();
        self.step.clear();
        let mut log = m.global(global::CHANGES).get();
        let start = loop {
            match log.as_cons() {
                Some((own, Word::ZERO)) if own == search => break log.addr(),
                None | Some((_, Word::ZERO)) => return Ok(false),
                Some((entry, rest)) => {
                    self.changed.push(Entry(entry.addr()));
                    log = rest;
                }
            }
        };
        let is_hidden = [global::FLOOR, global::RESTRICTION].iter().any(|which| m.global(*which).get().addr() > start);
        let may_differ_inside = self.facts.has_compound && m.program.assumptions.mutable_terms;
        if is_hidden || may_differ_inside || !resources::are_changes_noted(m) {
            self.read_all(m, start)?;
        } else {
            self.read_changes(m, start)?;
        }
        sort_by(&mut self.step, |a, b| a.cmp(&b));
        Ok(true)
    }

    #[inline(always)]
    fn note(&mut self, m: &mut Machine, fact: Option<Fact>, count: i32) -> Result<()> {
        if let Some(fact) = fact {
            let id = self.facts.number(m, fact)?;
            self.step.push((id, count));
        }
        Ok(())
    }

    /// The entries that are newer than `start` have been added by the step.
    #[inline(always)]
    fn read_changes(&mut self, m: &mut Machine, start: Addr) -> Result<()> {
        // The sides of `&` both consume an entry.
        if m.program.assumptions.restricts {
            self.changed.sort_unstable();
            self.changed.dedup();
        }
        for at in 0..self.changed.len() {
            let entry = self.changed[at];
            if (entry.0 > start) == entry.is_linked() {
                let fact = Fact::of(m, entry)?;
                self.note(m, fact, if entry.0 > start { 1 } else { -1 })?;
            }
        }
        match resources::now(m) - self.tick {
            0 => Ok(()),
            ticks => self.shift(m, ticks),
        }
    }

    /// Notes what becomes of the state's facts when the clock moves on.
    fn shift(&mut self, m: &mut Machine, ticks: i64) -> Result<()> {
        for at in 0..self.timed.len() + self.state.len() {
            let (id, count) = match self.timed.get(at) {
                Some(id) => (*id, self.copies(*id).len() as i32),
                None => self.state[at - self.timed.len()],
            };
            if self.facts.known[id as usize].is_timed {
                let fact = self.facts.get(id);
                self.step.push((id, -count));
                self.note(m, fact.with_delay(fact.delay - ticks), count)?;
            }
        }
        Ok(())
    }

    #[cold]
    fn read_all(&mut self, m: &mut Machine, start: Addr) -> Result<()> {
        self.step = self.whole(&self.state).map(|(id, count)| (id, -count)).collect();
        let added = resources::newest_unlimited(m).filter(|entry| entry.0 > start);
        for entry in resources::state(m).into_iter().chain(added) {
            let fact = Fact::of(m, entry)?;
            self.note(m, fact, 1)?;
        }
        Ok(())
    }

    /// How a state differs from the empty one.
    fn whole(&self, state: &[Change]) -> impl Iterator<Item = Change> {
        let first = (0..self.first_fact_count() as FactId).map(|id| (id, self.copies(id).len() as i32));
        first.chain(state.iter().copied())
    }

    /// A state as a list of formulas.
    pub fn formulas(&mut self, m: &mut Machine, state: &[Change]) -> Result<Word> {
        let mut changes: Vec<Change> = self.whole(state).collect();
        sort_by(&mut changes, |a, b| self.facts.compare(m, a, b));
        let mut formulas = Vec::new();
        for same in changes.chunk_by(|a, b| a.0 == b.0) {
            let formula = self.facts.copy_out(m, same[0].0)?.formula(m)?;
            formulas.extend((0..same.iter().map(|change| change.1).sum()).map(|_: i32| formula));
        }
        m.list(&formulas)
    }
}

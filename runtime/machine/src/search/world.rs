//! Putting the machine's resources in a state.
//!
//! A call tries the newest entry first, and a cut may keep it from the others. For a state to behave the same however it
//! was reached, each predicate's entries are in the standard order wherever a call could tell.

use super::changes::{Change, FactId, sort_numbers};
use super::difference::Difference;
use super::facts::{Facts, Known};
use crate::memory::Addr;
use crate::resources::{self, Entry, Fact, Mould};
use crate::{Machine, Result, Word};
use std::ops::Range;
use tllp_abi::global;
use tllp_abi::resource::entry;
use tllp_syntax::Atom;

/// Only the facts with lower numbers get moulds.
const MOST_MOULDS: FactId = 1 << 14;
/// A state that adds more facts than this may need larger tables, which an entry from a mould does not ask for.
const MOST_CAST: usize = 1 << 8;

/// The search's choice point holds the first state's entries.
#[derive(Default)]
pub struct World {
    pub facts: Facts,
    /// Where the copies of each of the first state's facts start among those entries, and then where they end.
    first_copies: Vec<u32>,
    has_no_copies: bool,
    pub timed: Vec<FactId>,
    pub first_tick: i64,
    /// The state that the machine was last put in.
    pub state: Difference,
    pub tick: i64,
    /// Whether the log tells all that a step does to it.
    pub is_simple: bool,
    /// While this is the machine's count of tables, the predicates have those of the first state.
    first_tables: usize,
    additions: Vec<Change>,
    /// The first state's facts that are out of the way until those before them have been added, the last first.
    displaced: Vec<Change>,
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

/// What an entry of a state has as [`entry::OFFERED`].
#[inline(always)]
fn stamp(id: FactId) -> Word {
    Word::int(i64::from(id) + 1)
}

#[inline(always)]
pub fn stamp_of(entry: Entry) -> Option<FactId> {
    entry.get(entry::OFFERED).as_int().and_then(|stamp| (stamp as FactId).checked_sub(1))
}

impl World {
    /// Takes the machine's state for the first. Gives a term that holds its entries.
    pub fn begin(&mut self, m: &mut Machine, is_alone: bool) -> Result<Word> {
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
            // Another search needs its own numbers back.
            match entry.0 + entry::OFFERED {
                cell if cell.get().is_pointer() => {}
                cell if is_alone => cell.set(stamp(id)),
                cell => m.assign_cell(cell, stamp(id)),
            }
            entries.push(entry.word());
            previous = Some((entry, fact));
        }
        self.first_copies.push(entries.len() as u32);
        self.facts.end_first_state();
        self.has_no_copies = entries.len() == self.facts.known.len();
        (self.first_tick, self.state.first_facts) = (resources::now(m), self.facts.first_count);
        m.compound_of(Atom::RESOURCE_ENTRY, entries.into_iter())
    }

    #[inline(always)]
    pub fn copies(&self, id: FactId) -> Range<usize> {
        self.first_copies[id as usize] as usize..self.first_copies[id as usize + 1] as usize
    }

    /// Consumes at most this many of the first state's copies of a fact, and gives how many it has.
    #[inline(always)]
    fn take(&self, m: &mut Machine, entries: Entries, id: FactId, most: i32) -> i32 {
        let (Range { start, mut end }, mut taken) = (self.copies(id), 0);
        while end > start && taken < most {
            end -= 1;
            if entries.get(end).is_linked() {
                resources::consume(m, entries.get(end));
                taken += 1;
            }
        }
        taken
    }

    #[inline(always)]
    fn add_copies(&mut self, m: &mut Machine, (id, count): Change) -> Result<()> {
        let mould = self.facts.known[id as usize].mould;
        if count == 1 && mould != Addr::NULL && self.has_first_tables(m) {
            Mould(mould).cast(m, self.facts.delay(id));
            return Ok(());
        }
        self.add_each(m, id, count)
    }

    #[inline(never)]
    fn add_each(&mut self, m: &mut Machine, id: FactId, count: i32) -> Result<()> {
        for _ in 0..count {
            m.ensure_room(entry::ARGS)?;
            let Known { mould, is_flat, .. } = self.facts.known[id as usize];
            if mould != Addr::NULL && self.has_first_tables(m) {
                Mould(mould).cast(m, self.facts.delay(id));
                continue;
            }
            let added = self.facts.copy_out(m, id)?.add(m);
            (added.0 + entry::OFFERED).set(stamp(id));
            if let Some(words) =
                Mould::words_of(m, added).filter(|_| is_flat && id < MOST_MOULDS && self.has_first_tables(m))
            {
                self.facts.known[id as usize].mould = self.facts.pool.nodes.arena.push(words, &[]);
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn has_first_tables(&self, m: &Machine) -> bool {
        self.first_tables == m.program.tables_made
    }

    /// Takes the machine from the first state, whose entries the term holds, to `state` at `tick`.
    pub fn enter(&mut self, m: &mut Machine, entries: Word, search: Word) -> Result<()> {
        let (entries, mut additions) = (Entries(entries.addr() + 1), std::mem::take(&mut self.additions));
        additions.clear();
        for &(id, count) in &self.state.changes {
            if count > 0 {
                additions.push((id, count));
            } else if count == -1 && id < self.facts.first_count {
                resources::unlink(m, entries.get(self.copies(id).end - 1));
            } else if id < self.facts.first_count {
                self.take(m, entries, id, -count);
            }
        }
        if self.tick != self.first_tick {
            additions.extend(self.timed.iter().map(|id| (*id, self.take(m, entries, *id, i32::MAX))));
            resources::advance_clock(m, self.tick - self.first_tick);
        }
        self.facts.sort(m, &mut additions);
        self.first_tables = if additions.len() > MOST_CAST { usize::MAX } else { m.program.tables_made };
        self.displaced.clear();
        let mut displaced_until = 0;
        for &(id, count) in &additions {
            let Known { later: (start, end), has_rivals, .. } = self.facts.known[id as usize];
            while let Some(before) = self.displaced.pop_if(|before| before.0 < start) {
                self.add_copies(m, before)?;
            }
            if has_rivals && end > displaced_until && start < end {
                displaced_until = end;
                for later in (start..end).rev() {
                    if self.has_no_copies && self.state.has_bit(later) {
                        continue;
                    }
                    match self.take(m, entries, later, i32::MAX) {
                        0 => {}
                        taken => self.displaced.push((later, taken)),
                    }
                }
            }
            self.add_copies(m, (id, count))?;
        }
        while let Some(last) = self.displaced.pop() {
            self.add_copies(m, last)?;
        }
        self.additions = additions;
        let no_changes = m.cons(search, Word::ZERO);
        m.assign_cell(m.global(global::CHANGES), no_changes);
        m.assign_cell(m.global(global::FIRST_CHANGE), no_changes);
        let may_change_inside = self.facts.has_compound && m.program.assumptions.mutable_terms;
        self.is_simple = resources::are_changes_logged(m) && !may_change_inside;
        Ok(())
    }

    /// How a state differs from the empty one.
    pub fn whole(&self, state: &[Change]) -> impl Iterator<Item = Change> {
        let first = (0..self.facts.first_count).map(|id| (id, self.copies(id).len() as i32));
        first.chain(state.iter().copied())
    }

    /// A state as a list of formulas.
    pub fn formulas(&mut self, m: &mut Machine, state: &[Change]) -> Result<Word> {
        let mut changes: Vec<Change> = self.whole(state).collect();
        self.facts.sort(m, &mut changes);
        let mut formulas = Vec::new();
        for same in changes.chunk_by(|a, b| a.0 == b.0) {
            let formula = self.facts.copy_out(m, same[0].0)?.formula(m)?;
            formulas.extend((0..same.iter().map(|change| change.1).sum()).map(|_: i32| formula));
        }
        m.list(&formulas)
    }
}

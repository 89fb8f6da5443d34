//! Reading the state that a step has led to from the machine's resources.

use super::changes::Change;
use super::world::{World, stamp_of};
use crate::memory::Addr;
use crate::resources::{self, Entry};
use crate::{Machine, Result, Word};
use smallvec::SmallVec;
use tllp_abi::global;

/// A step that adds this many facts is read the general way.
const MOST_ADDED: usize = 8;

#[derive(Default)]
pub struct Reader {
    /// How the machine's resources differ from the state that it was put in.
    step: Vec<Change>,
    added: [Addr; MOST_ADDED],
}

impl Reader {
    /// Appends the difference of the state that a step has led to. False if the machine is in no state of this search.
    #[inline(always)]
    pub fn read(&mut self, m: &mut Machine, world: &mut World, search: Word, out: &mut Vec<u64>) -> Result<bool> {
        let (log, start) = (m.global(global::CHANGES).get().addr(), m.global(global::FIRST_CHANGE).get().addr());
        if log == Addr::NULL || start.get() != search {
            return Ok(false);
        }
        let is_simple = world.is_simple && resources::now(m) == world.tick && !m.program.assumptions.restricts;
        if !(is_simple && self.read_bits(m, world, log, start, out)?) {
            self.step.clear();
            self.read_step(m, world, log, start)?;
            world.state.write_after(&self.step, out);
        }
        Ok(true)
    }

    /// False unless the step has only turned bits.
    #[inline(always)]
    fn read_bits(
        &mut self,
        m: &mut Machine,
        world: &mut World,
        mut log: Addr,
        start: Addr,
        out: &mut Vec<u64>,
    ) -> Result<bool> {
        // A fact that is taken and put back must first be taken.
        let (mut draft, mut count) = (world.state.draft(), 0);
        while log != start {
            let entry = Entry(log.get().addr());
            log = (log + 1).get().addr();
            if entry.0 > start {
                self.added[count % MOST_ADDED] = entry.0;
                count += usize::from(entry.is_linked());
            } else if !stamp_of(entry).is_some_and(|id| world.state.flip(&mut draft, id, false)) {
                return Ok(false);
            }
        }
        if count >= MOST_ADDED {
            return Ok(false);
        }
        for added in &self.added[..count] {
            if !world.facts.number_of_entry(m, Entry(*added))?.is_some_and(|id| world.state.flip(&mut draft, id, true))
            {
                return Ok(false);
            }
        }
        world.state.write(&draft, out);
        Ok(true)
    }

    #[inline(never)]
    fn read_step(&mut self, m: &mut Machine, world: &mut World, mut log: Addr, start: Addr) -> Result<()> {
        let is_hidden = |which| m.global(which).get().addr() > start;
        if !world.is_simple || is_hidden(global::FLOOR) || is_hidden(global::RESTRICTION) {
            return self.read_all(m, world, start);
        }
        let mut entries = SmallVec::<[Entry; 16]>::new();
        while log != start {
            entries.push(Entry(log.get().addr()));
            log = (log + 1).get().addr();
        }
        // Both sides of `&` may have consumed an entry.
        if m.program.assumptions.restricts {
            entries.sort_unstable();
            entries.dedup();
        }
        for entry in entries {
            self.note_change(m, world, entry, start)?;
        }
        match resources::now(m) - world.tick {
            0 => Ok(()),
            ticks => self.shift(m, world, ticks),
        }
    }

    /// The entries that are newer than `start` have been added by the step.
    #[inline(always)]
    fn note_change(&mut self, m: &mut Machine, world: &mut World, entry: Entry, start: Addr) -> Result<()> {
        let is_new = entry.0 > start;
        if is_new != entry.is_linked() {
            return Ok(());
        }
        let stamp = if is_new || resources::now(m) != world.tick { None } else { stamp_of(entry) };
        if let Some(id) = if stamp.is_some() { stamp } else { world.facts.number_of_entry(m, entry)? } {
            self.step.push((id, if is_new { 1 } else { -1 }));
        }
        Ok(())
    }

    /// Notes what becomes of the state's facts when the clock moves on.
    #[inline(never)]
    fn shift(&mut self, m: &mut Machine, world: &mut World, ticks: i64) -> Result<()> {
        for at in 0..world.timed.len() + world.state.changes.len() {
            let (id, count) = match world.timed.get(at) {
                Some(id) => (*id, world.copies(*id).len() as i32),
                None => world.state.changes[at - world.timed.len()],
            };
            if world.facts.known[id as usize].is_timed {
                let fact = world.facts.get(id);
                self.step.push((id, -count));
                if let Some(later) = fact.with_delay(fact.delay - ticks) {
                    self.step.push((world.facts.number(m, later)?, count));
                }
            }
        }
        Ok(())
    }

    #[cold]
    fn read_all(&mut self, m: &mut Machine, world: &mut World, start: Addr) -> Result<()> {
        self.step = world.whole(&world.state.changes).map(|(id, count)| (id, -count)).collect();
        let added = resources::newest_unlimited(m).filter(|entry| entry.0 > start);
        for entry in resources::state(m).into_iter().chain(added) {
            self.step.extend(world.facts.number_of_entry(m, entry)?.map(|id| (id, 1)));
        }
        Ok(())
    }
}

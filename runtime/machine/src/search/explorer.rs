//! One search: the states that it has found, the paths to them, and which it visits next.

use super::cost::Cost;
use super::difference::Difference;
use super::frontier::Frontier;
use super::progress::Progress;
use super::reader::Reader;
use super::states::{Place, States};
use super::world::World;
use crate::memory::Addr;
use crate::pool::{Code, Decoder, Hash};
use crate::{AtomMarks, Error, Machine, Result, Word, resources};
use tllp_syntax::Atom;

/// A breadth-first search looks its successors up once it has this many.
const BATCH: usize = 32;

/// What a search minimises.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Measure {
    /// It wants no plan.
    Nothing,
    Steps,
    Ticks,
    Cost,
}

/// The last step of the best path to a state.
#[derive(Clone, Copy)]
struct Arrival {
    from: u32,
    place: Place,
    action: Code,
}

/// A successor that has not been looked up yet.
struct Successor {
    hash: Hash,
    /// Where its difference ends among those of all.
    end: usize,
    from: u32,
    action: Code,
    tick: i64,
    cost: Cost,
}

pub struct Explorer {
    /// What the program's code knows it by.
    pub name: i64,
    pub measure: Measure,
    is_estimated: bool,
    /// That of its clean-up handler, where the machine has the caller's resources.
    pub level: Addr,
    world: World,
    reader: Reader,
    states: States,
    /// Without one, the states are visited in their order, and this is the place of the next.
    frontier: Option<Frontier>,
    next: Place,
    /// The number of the state that is being visited.
    current: usize,
    arrivals: Vec<Arrival>,
    /// For each state, how long after the start it is reached. Those past the end have 0.
    ticks: Vec<i64>,
    successors: Vec<Successor>,
    differences: Vec<u64>,
    /// How many of the successors have been given their cost.
    priced: usize,
    progress: Progress,
    pub charged: usize,
}

impl Explorer {
    pub fn new(name: i64, measure: Measure, is_estimated: bool, level: Addr) -> Explorer {
        let has_frontier = is_estimated || matches!(measure, Measure::Ticks | Measure::Cost);
        Explorer {
            name,
            measure,
            is_estimated,
            level,
            world: World::default(),
            reader: Reader::default(),
            states: States::default(),
            frontier: has_frontier.then(Frontier::new),
            next: 0,
            current: 0,
            arrivals: Vec::new(),
            ticks: Vec::new(),
            successors: Vec::new(),
            differences: Vec::new(),
            priced: 0,
            progress: Progress::new(),
            charged: 0,
        }
    }

    pub fn mark_atoms(&self, marks: &mut AtomMarks) {
        self.world.facts.pool.nodes.arena.mark_atoms(marks);
        self.arrivals.iter().for_each(|arrival| marks.words(&[arrival.action]));
        self.successors.iter().for_each(|successor| marks.words(&[successor.action]));
    }

    /// Starts from the machine's state. Gives the term that [`Explorer::visit`] takes.
    pub fn begin(&mut self, m: &mut Machine, is_alone: bool) -> Result<Word> {
        let entries = self.world.begin(m, is_alone)?;
        self.differences.extend(Difference::NONE);
        let (hash, end, tick) = (Hash::of(&self.differences), self.differences.len(), self.world.first_tick);
        self.successors.push(Successor { hash, end, from: 0, action: 0, tick, cost: Cost::ZERO });
        Ok(entries)
    }

    #[inline(always)]
    fn charge(&mut self, m: &mut Machine) -> Result<()> {
        let waiting = size_of_val(&self.successors[..]) + 2 * size_of_val(&self.differences[..]);
        let paths = size_of_val(&self.arrivals[..]) + size_of_val(&self.ticks[..]);
        let states = self.states.bytes_with(self.successors.len()) + self.frontier.as_ref().map_or(0, Frontier::bytes);
        if m.charge_store(&mut self.charged, waiting + paths + states + self.world.facts.bytes())
            && !self.states.is_full()
        {
            return Ok(());
        }
        let count = self.states.count;
        Err(Error::memory().with_message(format!(
            "the search held {count} states, and needs more memory than TLLP_MEMORY_LIMIT allows"
        )))
    }

    /// Takes note of the machine's state as a successor. False if it comes from none of this search's.
    #[inline(always)]
    pub fn add_successor(&mut self, m: &mut Machine, action: Word) -> Result<bool> {
        let (world, start) = (&mut self.world, self.differences.len());
        if !self.reader.read(m, world, Word::int(self.name), &mut self.differences)? {
            return Ok(false);
        }
        let (hash, end, tick) = (Hash::of(&self.differences[start..]), self.differences.len(), resources::now(m));
        self.states.index.announce(hash);
        let cost = Cost::Whole(if self.measure == Measure::Ticks { tick - world.tick } else { 1 });
        let mut successor = Successor { hash, end, from: self.current as u32, action: 0, tick, cost };
        if self.measure != Measure::Nothing {
            successor.action = world.facts.pool.code_of(m, action).inspect_err(|_| self.differences.truncate(start))?;
        }
        self.successors.push(successor);
        if self.successors.len() > 2 * BATCH { self.bound_successors(m).map(|()| true) } else { Ok(true) }
    }

    /// A step that tries every choice among equal tokens gives one successor over and over.
    #[cold]
    fn bound_successors(&mut self, m: &mut Machine) -> Result<()> {
        if let [.., first, second, last] = &self.successors[..]
            && (second.from, second.action, second.tick) == (last.from, last.action, last.tick)
            && self.differences[first.end..second.end] == self.differences[second.end..]
        {
            self.differences.truncate(second.end);
            self.successors.pop();
        }
        self.charge(m)
    }

    /// Gives each successor to the set of states, and keeps the path to it if that is the best.
    fn look_up_successors(&mut self, m: &mut Machine) -> Result<()> {
        self.charge(m)?;
        for successor in &self.successors {
            self.states.announce_record(successor.hash);
        }
        let mut start = 0;
        for &Successor { hash, end, from, action, tick, cost } in &self.successors {
            let (place, is_new) = self.states.insert(hash, &self.differences[start..end]);
            start = end;
            if !is_new && self.frontier.is_none() {
                continue;
            }
            let state = self.states.at(place).0;
            if let Some(frontier) = &mut self.frontier {
                let before = if self.arrivals.is_empty() { Cost::ZERO } else { frontier.cost(from as usize) };
                if !frontier.offer(state, before.plus(cost)?)? {
                    continue;
                }
            }
            match self.arrivals.get_mut(state) {
                Some(arrival) => *arrival = Arrival { from, place, action },
                None if self.measure != Measure::Nothing => self.arrivals.push(Arrival { from, place, action }),
                None => {}
            }
            if tick > self.world.first_tick || state < self.ticks.len() {
                self.ticks.resize(self.states.count, 0);
                self.ticks[state] = tick - self.world.first_tick;
            }
        }
        self.successors.clear();
        self.differences.clear();
        self.priced = 0;
        Ok(())
    }

    fn tick_of(&self, state: usize) -> i64 {
        self.world.first_tick + self.ticks.get(state).unwrap_or(&0)
    }

    /// Chooses the state to visit. False if none is left.
    #[inline(always)]
    pub fn choose(&mut self, m: &mut Machine) -> Result<bool> {
        let has_visited_all = |this: &Explorer| this.progress.visits == this.states.count as u64;
        if self.frontier.is_some() || self.successors.len() >= BATCH || has_visited_all(self) {
            self.look_up_successors(m)?;
        }
        let place = match &mut self.frontier {
            Some(frontier) => frontier.next().map(|state| self.arrivals[state].place),
            None => Some(self.next).filter(|_| !has_visited_all(self)),
        };
        let Some((state, difference, next)) = place.map(|place| self.states.at(place)) else { return Ok(false) };
        self.world.state.read(difference);
        (self.current, self.next, self.world.tick) = (state, next, self.tick_of(state));
        self.progress.visit(|| {
            let bound = self.frontier.as_ref().map(|frontier| format!(", no plan under {}", frontier.bound));
            format!("{} states, {} MB{}", self.states.count, self.charged >> 20, bound.unwrap_or_default())
        });
        Ok(true)
    }

    /// Takes the machine from the first state to the one that has been chosen.
    #[inline(always)]
    pub fn visit(&mut self, m: &mut Machine, entries: Word) -> Result<()> {
        self.world.enter(m, entries, Word::int(self.name))
    }

    pub fn needs_estimate(&self) -> bool {
        self.is_estimated && self.frontier.as_ref().is_some_and(|frontier| !frontier.has_estimate(self.current))
    }

    /// False if the visit is put off.
    pub fn estimate(&mut self, rest: Cost) -> Result<bool> {
        self.frontier.as_mut().map_or(Ok(true), |frontier| frontier.estimate(self.current, rest))
    }

    /// The action of the first successor that has no cost yet.
    pub fn unpriced_action(&mut self, m: &mut Machine) -> Result<Option<Word>> {
        self.successors
            .get(self.priced)
            .map(|successor| successor.action)
            .map(|code| Decoder::copy_out(m, code))
            .transpose()
    }

    pub fn price(&mut self, cost: Cost) {
        self.successors.get_mut(self.priced).into_iter().for_each(|successor| successor.cost = cost);
        self.priced += 1;
    }

    /// The way to the state that is being visited.
    pub fn plan(&mut self, m: &mut Machine) -> Result<Word> {
        let before = |state: &usize| (*state > 0).then(|| self.arrivals[*state].from as usize);
        let (path, mut plan) = (Vec::from_iter(std::iter::successors(Some(self.current), before)), Word::NIL);
        for pair in path.windows(2) {
            let action = Decoder::copy_out(m, self.arrivals[pair[0]].action)?;
            let step = m.compound_of(Atom::MINUS, [Word::int(self.tick_of(pair[1])), action].into_iter())?;
            plan = m.cons(step, plan);
        }
        if let Some(watcher) = m.hooks.watcher {
            let (mut states, mut difference) = (Vec::new(), Difference::default());
            difference.first_facts = self.world.facts.first_count;
            for state in path.into_iter().rev() {
                difference.read(self.states.at(self.arrivals[state].place).1);
                states.push((self.tick_of(state), self.world.formulas(m, &difference.changes)?));
            }
            (watcher.plan_found)(m, plan, &states);
        }
        Ok(plan)
    }
}

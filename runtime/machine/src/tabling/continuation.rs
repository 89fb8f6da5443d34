//! Copying what is left to do between a call and the generator that it belongs to, and putting it back.
//!
//! A continuation is resumed by its leader, whose choice point is then the top of the stack, as it lay below all of the
//! continuation when that was copied. So every frame goes back to its own address. The choice points go back too, without
//! their alternatives, and so the levels of cuts and of `catch/3` that the frames hold are still good.

use crate::memory::Addr;
use crate::pool::{Code, Decoder, Pool};
use crate::{Args, AtomMarks, Error, Machine, Result, Site, Word, bags};
use smallvec::SmallVec;
use std::ops::Range;
use tllp_abi::site::code;
use tllp_abi::{choice, environment, global};
use tllp_syntax::Atom;

/// What stands in the way of copying a continuation.
pub enum Obstacle {
    Negation,
    Aggregation,
    CleanUp,
    Resources,
    Term(Error),
}

/// What a choice point is put back as, in the low bits of its address.
const CATCHES: usize = 1;
const KEEPS_ALTERNATIVE: usize = 2;

pub struct Continuation {
    /// The level of its generator.
    pub base: Addr,
    e: Addr,
    cp: Site,
    /// The frame that would return to the generator's caller.
    last_frame: Addr,
    choices: Range<usize>,
    cells: Range<usize>,
    /// Of the term that takes an answer.
    receiver: Code,
    /// Whether it may cut away alternatives from before the call.
    pub may_cut: bool,
}

/// The parts of the continuations of a stack of consumers.
#[derive(Default)]
pub struct Copies {
    /// Oldest first.
    choices: Vec<usize>,
    cells: Vec<(Addr, Code)>,
    pass_on: Option<Site>,
}

fn field(b: Addr, field: usize) -> Addr {
    (b - field).get().as_raw()
}

/// The catcher that was in force before the one at `b`.
fn outer_catcher(m: &Machine, b: Addr) -> Addr {
    let entries = (0..m.tr.words_above(field(b, choice::TRAIL)) / 2).map(|at| field(b, choice::TRAIL) + 2 * at);
    let mut changes = entries.filter(|entry| entry.get().as_raw() == m.global(global::CATCHER));
    changes.next().map_or(Addr::NULL, |entry| (entry + 1).get().as_raw())
}

fn obstacle_outside_frames(m: &Machine, base: Addr) -> Option<Obstacle> {
    let is_newer = |which: &usize| m.global(*which).get().addr() >= field(base, choice::HEAP);
    if m.bags.all[..m.bags.open].last().is_some_and(|bag| bag.level >= base) {
        Some(Obstacle::Aggregation)
    } else if m.cleanup_level > base || m.control.query_level > base {
        Some(Obstacle::CleanUp)
    } else {
        let brackets = [global::FLOOR, global::LOGGER, global::RESTRICTION, global::SCOPES];
        brackets.iter().any(is_newer).then_some(Obstacle::Resources)
    }
}

fn obstacle_in(term: Word) -> Option<Obstacle> {
    // A scope may keep its entries in a list.
    match term.as_cons().map_or(term, |(first, _)| first).as_compound()? {
        (Atom::RESOURCE_ENTRY, args) if args.len() >= tllp_abi::resource::entry::ARGS - 1 => Some(Obstacle::Resources),
        (name, _) => (name == bags::counter_name()).then_some(Obstacle::Aggregation),
    }
}

impl Copies {
    pub fn bytes(&self) -> usize {
        size_of_val(&self.choices[..]) + size_of_val(&self.cells[..])
    }

    pub fn mark_atoms(&self, marks: &mut AtomMarks) {
        self.cells.iter().for_each(|(_, code)| marks.words(&[*code]));
    }

    pub fn shrink(&mut self) {
        self.choices.shrink_to_fit();
        self.cells.shrink_to_fit();
    }

    /// Drops this continuation's parts, and those of all later ones.
    pub fn drop_from(&mut self, first: &Continuation) {
        self.choices.truncate(first.choices.start);
        self.cells.truncate(first.cells.start);
    }

    /// Copies the machine's continuation down to the generator at `base`.
    pub fn take(
        &mut self,
        m: &Machine,
        pool: &mut Pool,
        base: Addr,
        receiver: Word,
    ) -> std::result::Result<Continuation, Obstacle> {
        let (choices, cells) = (self.choices.len(), self.cells.len());
        let mut taken = Continuation {
            base,
            e: m.e,
            cp: m.cp,
            last_frame: m.e,
            choices: choices..choices,
            cells: cells..cells,
            receiver: 0,
            may_cut: false,
        };
        let outcome = self.fill(m, pool, &mut taken, receiver);
        if outcome.is_err() {
            self.drop_from(&taken);
        }
        outcome.map(|()| taken)
    }

    fn fill(
        &mut self,
        m: &Machine,
        pool: &mut Pool,
        taken: &mut Continuation,
        receiver: Word,
    ) -> std::result::Result<(), Obstacle> {
        obstacle_outside_frames(m, taken.base).map_or(Ok(()), Err)?;
        let (mut e, mut site) = (m.e, m.cp);
        loop {
            if site.is_in_condition() {
                return Err(Obstacle::Negation);
            }
            let noted = self.cells.len();
            self.note_slots(e, site);
            let is_last = field(e, environment::PREVIOUS) <= taken.base;
            let levels =
                self.cells[noted..].iter().filter(|(cell, _)| (taken.base..m.b).contains(&cell.get().as_raw()));
            // The generator has one, for when its table is settled.
            taken.may_cut |= levels.count() > usize::from(is_last);
            if is_last {
                break;
            }
            self.cells.extend([environment::PREVIOUS, environment::CONTINUATION].map(|link| (e - link, 0)));
            (e, site) = (field(e, environment::PREVIOUS), Site::stored_at(e - environment::CONTINUATION));
        }
        self.note_choices(m, taken.base);
        (taken.last_frame, taken.choices.end, taken.cells.end) = (e, self.choices.len(), self.cells.len());
        let cells = &mut self.cells[taken.cells.clone()];
        cells.iter().find_map(|(cell, _)| obstacle_in(cell.get().deref())).map_or(Ok(()), Err)?;
        pool.begin();
        let terms: SmallVec<[Word; 16]> = cells.iter().map(|(cell, _)| cell.get()).chain([receiver]).collect();
        pool.encode(m, Args::of(&terms)).map_err(Obstacle::Term)?;
        cells.iter_mut().zip(&pool.codes).for_each(|((_, own), code)| *own = *code);
        taken.receiver = pool.codes[cells.len()];
        Ok(())
    }

    fn note_slots(&mut self, e: Addr, site: Site) {
        let slots = site.live_slots().unwrap_or_default();
        self.cells.extend(slots.iter().map(|slot| (e - environment::FIRST_SLOT - *slot as usize, 0)));
    }

    /// A `catch/3` that is running keeps its alternative. The catcher that it will go back to may be gone by then, and is
    /// put back as one that passes the exception on.
    fn note_choices(&mut self, m: &Machine, base: Addr) {
        let (start, innermost) = (self.choices.len(), m.global(global::CATCHER).get().as_raw());
        let mut catcher = innermost;
        for b in m.choice_points().take_while(|b| *b > base) {
            if b != catcher {
                self.choices.push(b.0);
                continue;
            }
            self.choices.push(b.0 | CATCHES | KEEPS_ALTERNATIVE);
            let saved = choice::FIRST_SAVED..choice::FIRST_SAVED + Machine::saved_count(b);
            let fields = [choice::ALTERNATIVE, choice::ENVIRONMENT, choice::CONTINUATION].into_iter().chain(saved);
            self.cells.extend(fields.map(|field| (b - field, 0)));
            self.note_slots(field(b, choice::ENVIRONMENT), Site::stored_at(b - choice::ALTERNATIVE));
            catcher = outer_catcher(m, b);
        }
        self.choices.push(base.0);
        self.choices.extend((catcher != innermost).then_some(catcher.0 | CATCHES));
        self.choices[start..].reverse();
    }

    /// Makes it the machine's continuation, and gives the term that takes an answer.
    pub fn put_back(&mut self, m: &mut Machine, taken: &Continuation) -> Result<Word> {
        let mut decoder = Decoder::default();
        for (cell, code) in &self.cells[taken.cells.clone()] {
            cell.set(decoder.decode(m, *code)?);
        }
        let receiver = decoder.decode(m, taken.receiver)?;
        (taken.last_frame - environment::PREVIOUS).set(Word::raw(m.e));
        (taken.last_frame - environment::CONTINUATION).set(m.cp.word());
        let pass_on =
            *self.pass_on.get_or_insert_with(|| Site::new(m.control.stubs.alternative, code::PASS_ON, 0, None));
        let leader = m.b;
        for &marked in &self.choices[taken.choices.clone()] {
            let b = Addr(marked & !(CATCHES | KEEPS_ALTERNATIVE));
            if b <= leader {
                continue;
            }
            let fields = [(choice::PREVIOUS, m.b), (choice::HEAP, m.h), (choice::TRAIL, m.tr)];
            fields.into_iter().for_each(|(field, value)| (b - field).set(Word::raw(value)));
            if marked & KEEPS_ALTERNATIVE == 0 {
                let fields =
                    [(choice::ALTERNATIVE, pass_on.0), (choice::ENVIRONMENT, m.e), (choice::CONTINUATION, m.cp.0)];
                fields.into_iter().for_each(|(field, value)| (b - field).set(Word::raw(value)));
            }
            m.discard_choices(b);
            if marked & CATCHES != 0 {
                m.assign_cell(m.global(global::CATCHER), Word::raw(b));
            }
        }
        (m.e, m.cp) = (taken.e, taken.cp);
        Ok(receiver)
    }
}

impl Obstacle {
    /// `call` is the indicator of the predicate whose table is incomplete.
    pub fn into_error(self, call: Word) -> Error {
        let (action, message) = match self {
            Obstacle::Term(error) => return error,
            Obstacle::Negation => ("negate", "it depends on its own negation; well-founded negation is not supported"),
            Obstacle::Aggregation => {
                ("aggregate", "it collects or counts its own answers; an argument with a mode can combine them")
            }
            Obstacle::CleanUp => ("suspend", "a clean-up handler, a search or a built-in is waiting for its answers"),
            Obstacle::Resources => ("suspend", "a recursive call inside `!`, `&` or an implication is not supported"),
        };
        Error::permission(action, "incomplete_table", call).with_message(message)
    }
}

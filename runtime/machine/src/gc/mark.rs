//! Finds the live cells of the heap, and drops the trail entries that backtracking does not need.

use crate::memory::{Addr, PREFETCH_DISTANCE};
use crate::state::slots::SLOT_WORDS;
use crate::{Machine, Site, Word};
use tllp_abi::{choice, environment, global, tag};

/// A wider structure is marked piece by piece, so that its arguments do not all wait at once.
const WIDEST: usize = 1 << 12;

/// A bit for each word of an area.
pub struct Bits {
    pub base: Addr,
    pub size: usize,
    pub blocks: Vec<u64>,
}

impl Bits {
    /// There is a bit for `top` too, which stays clear.
    fn new(base: Addr, top: Addr) -> Bits {
        let size = top.words_above(base);
        Bits { base, size, blocks: vec![0; size / 64 + 1] }
    }

    #[inline(always)]
    pub fn index(&self, cell: Addr) -> Option<usize> {
        Some(cell.0.wrapping_sub(self.base.0) / 8).filter(|index| *index < self.size)
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> bool {
        self.blocks[index / 64] >> (index % 64) & 1 == 1
    }

    /// True if the cell is in the area and its bit was clear.
    #[inline(always)]
    fn claim(&mut self, cell: Addr) -> bool {
        let Some(index) = self.index(cell) else { return false };
        let (block, bit) = (&mut self.blocks[index / 64], 1 << (index % 64));
        let was_clear = *block & bit == 0;
        *block |= bit;
        was_clear
    }

    /// Clears the cell's bit and those of its neighbours.
    fn clear_around(&mut self, cell: Addr) {
        self.index(cell).into_iter().for_each(|index| self.blocks[index / 64] = 0);
    }

    /// Visits the cells whose bit is set, in order.
    #[inline(always)]
    pub fn for_each(&self, mut visit: impl FnMut(Addr)) {
        for (position, mut block) in self.blocks.iter().copied().enumerate() {
            while block != 0 {
                visit(self.base + (64 * position + block.trailing_zeros() as usize));
                block &= block - 1;
            }
        }
    }
}

pub struct Marks {
    pub heap: Bits,
    pub slots: Bits,
    /// The stack's live slots. The bit of an environment's link says that those beyond it have been seen.
    pub stack: Bits,
    /// Oldest first.
    pub choice_points: Vec<Addr>,
    pending: Vec<Word>,
    /// The arguments of wide structures that are still to be looked at.
    wide: Vec<(Addr, usize)>,
}

impl Marks {
    /// Gives the first of these arguments.
    #[cold]
    fn put_off_rest(&mut self, first: Addr, count: usize) -> (Addr, usize) {
        self.wide.extend((count > WIDEST).then(|| (first + WIDEST, count - WIDEST)));
        (first, count.min(WIDEST))
    }

    #[cold]
    fn reach_slot(&mut self, slot: Addr) {
        if self.slots.claim(slot) {
            (1..SLOT_WORDS).for_each(|field| _ = self.slots.claim(slot + field));
            self.pending.extend((0..SLOT_WORDS).map(|field| (slot + field).get()).filter(|word| word.is_pointer()));
        }
    }

    fn term(&mut self, word: Word) {
        self.follow(word);
        while let Some((first, count)) = self.wide.pop() {
            let (first, count) = self.put_off_rest(first, count);
            for cell in (0..count).rev().map(|index| first + index) {
                if self.heap.claim(cell) && cell.get().is_pointer() {
                    self.pending.push(cell.get());
                }
            }
            self.follow(Word::ZERO);
        }
    }

    /// Marks the term and all that are pending. A reference keeps only its own cell alive, even one inside a structure.
    fn follow(&mut self, mut word: Word) {
        loop {
            let cell = word.addr();
            let (first, count) = match word.tag() {
                // A variable needs no loop.
                tag::REF if self.heap.claim(cell) => {
                    word = cell.get();
                    continue;
                }
                tag::REF if cell < self.heap.base => {
                    self.reach_slot(cell);
                    (cell, 0)
                }
                tag::LIST => (cell, 2),
                tag::STRUCT if self.heap.claim(cell) => match cell.get().header_size() {
                    count @ ..=WIDEST => (cell + 1, count),
                    count => self.put_off_rest(cell + 1, count),
                },
                tag::BOX if self.heap.claim(cell) => {
                    (1..=cell.get().header_size()).for_each(|index| _ = self.heap.claim(cell + index));
                    (cell, 0)
                }
                _ => (cell, 0),
            };
            // The first argument is followed first, so that a list's tail waits alone.
            word = Word::ZERO;
            for cell in (0..count).rev().map(|index| first + index) {
                if self.heap.claim(cell) && cell.get().is_pointer() {
                    if word != Word::ZERO {
                        self.pending.push(word);
                    }
                    word = cell.get();
                }
            }
            if word == Word::ZERO {
                let Some(next) = self.pending.pop() else { return };
                word = next;
                if let Some(later) = self.pending.len().checked_sub(PREFETCH_DISTANCE).map(|at| self.pending[at]) {
                    later.addr().prefetch();
                    (later.addr() + 8).prefetch();
                }
            }
        }
    }

    fn stack_cell(&mut self, cell: Addr) {
        if self.stack.claim(cell) && cell.get().is_pointer() {
            self.term(cell.get());
        }
    }

    /// One environment may be reached from several sites, each with its own live slots.
    fn environments(&mut self, mut e: Addr, mut site: Site) {
        while let Some(slots) = site.live_slots() {
            slots.iter().for_each(|slot| self.stack_cell(e - environment::FIRST_SLOT - *slot as usize));
            if !self.stack.claim(e - environment::PREVIOUS) {
                return;
            }
            site = Site::stored_at(e - environment::CONTINUATION);
            e = (e - environment::PREVIOUS).get().as_raw();
        }
    }
}

/// The cells that have been assigned since one choice point.
struct Changed {
    since: Addr,
    /// The heap and the globals.
    areas: [Bits; 2],
    cells: Vec<Addr>,
}

impl Changed {
    fn new(m: &Machine) -> Changed {
        let areas = [Bits::new(m.areas.heap, m.h), Bits::new(m.global(0), m.global(m.globals_used))];
        Changed { since: Addr::NULL, areas, cells: Vec::new() }
    }

    #[inline(always)]
    fn is_first(&mut self, cell: Addr, since: Addr) -> bool {
        if std::mem::replace(&mut self.since, since) != since {
            for cell in self.cells.drain(..) {
                self.areas.iter_mut().for_each(|area| area.clear_around(cell));
            }
        }
        let [heap, globals] = &mut self.areas;
        let area = if heap.index(cell).is_some() { heap } else { globals };
        let is_first = area.claim(cell) || area.index(cell).is_none();
        if is_first {
            self.cells.push(cell);
        }
        is_first
    }
}

/// The argument registers and the globals.
pub fn fixed_roots(m: &Machine, registers: usize) -> impl Iterator<Item = Addr> {
    (0..registers).map(|index| m.x(index)).chain((0..m.globals_used).map(|index| m.global(index)))
}

pub fn mark(m: &mut Machine, registers: usize) -> Marks {
    let mut choice_points: Vec<Addr> = m.choice_points().collect();
    choice_points.reverse();
    let (heap, stack) = (Bits::new(m.areas.heap, m.h), Bits::new(m.areas.stack, m.e.max(m.b)));
    let slots = Bits::new(m.areas.slots, m.areas.slots + m.slot_words());
    let mut marks = Marks { heap, slots, stack, choice_points: Vec::new(), pending: Vec::new(), wide: Vec::new() };
    fixed_roots(m, registers).for_each(|cell| marks.term(cell.get()));
    marks.environments(m.e, m.cp);
    for b in choice_points.iter().copied() {
        (0..Machine::saved_count(b)).for_each(|index| marks.stack_cell(b - choice::FIRST_SAVED - index));
        let alternative = Site::stored_at(b - choice::ALTERNATIVE);
        let site = alternative.live_slots().map_or(Site::stored_at(b - choice::CONTINUATION), |_| alternative);
        marks.environments((b - choice::ENVIRONMENT).get().as_raw(), site);
    }
    // Only the first change of a cell since a choice point matters, and only if the cell is older than it.
    let mut changed = Changed::new(m);
    let (slot_words, frozen, mut new_slots) = (m.global(global::SLOT_WORDS), m.slots.frozen, (Addr::NULL, 0));
    filter_trail(m, &choice_points, |b, cell, old| {
        if cell == slot_words && new_slots.0 != b {
            new_slots = (b, frozen.max(old.int_value() as usize));
        }
        let is_older = cell < (b - choice::HEAP).get().as_raw()
            && (new_slots.0 != b || marks.slots.index(cell).is_none_or(|index| index < new_slots.1));
        let is_binding = old == Word::reference(cell);
        let is_needed = is_older && (is_binding || changed.is_first(cell, b));
        if is_needed && !is_binding {
            marks.term(old);
        }
        is_needed.then_some((cell, old))
    });
    marks.choice_points = choice_points;
    marks
}

/// Replaces or drops each trail entry, given the choice point that it belongs to.
pub fn filter_trail(
    m: &mut Machine,
    choice_points: &[Addr],
    mut replace: impl FnMut(Addr, Addr, Word) -> Option<(Addr, Word)>,
) {
    let (mut from, mut to) = (m.areas.trail, m.areas.trail);
    for (position, b) in choice_points.iter().enumerate() {
        let end = choice_points.get(position + 1).map_or(m.tr, |next| (*next - choice::TRAIL).get().as_raw());
        (*b - choice::TRAIL).set(Word::raw(to));
        while from < end {
            if let Some((cell, old)) = replace(*b, from.get().as_raw(), (from + 1).get()) {
                to.set(Word::raw(cell));
                (to + 1).set(old);
                to += 2;
            }
            from += 2;
        }
    }
    m.tr = to;
}

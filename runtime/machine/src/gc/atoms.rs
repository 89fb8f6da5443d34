//! Freeing the atoms that the program has made and no longer reaches. It is the last step of some collections.

#![allow(unsafe_code, reason = "it vouches that those atoms are out of use")]

use super::mark::{Bits, fixed_roots};
use crate::memory::{WORD_BYTES, allocator};
use crate::state::atoms::least_atom_step;
use crate::{AtomMarks, Machine, database};

/// Atoms that take less than this fraction of the memory are not worth a collection for the sake of other things.
const NOTABLE_SHARE: usize = 64;
/// A stressed run lets one collection pass for each so many words that it has had to look at.
const STRESSED_WORDS: usize = 1 << 10;

/// The heap must have just been compacted. `stack` has the live slots, and `room` gives the words that are free.
pub fn collect_if_due(m: &mut Machine, registers: usize, stack: &Bits, room: fn(&Machine) -> usize) {
    let (bytes, is_requested) = (m.atoms.holder.bytes(), std::mem::take(&mut m.atoms.are_due));
    m.atoms.most_room = m.atoms.most_room.max(room(m));
    // Atoms can die without any new one being made.
    let are_in_the_way = bytes / WORD_BYTES > m.limit() / NOTABLE_SHARE && room(m) < m.atoms.most_room / 4 * 3;
    if bytes == 0 || !(is_requested || are_in_the_way || m.stresses_atoms()) {
        return;
    }
    let marks = mark(m, registers, stack);
    // SAFETY: the crate's rule for atoms, and no built-in is under way.
    unsafe { m.atoms.holder.release(&marks.unreached) };
    let (live, room) = (m.atoms.holder.bytes(), room(m));
    allocator::note_freed(bytes - live);
    // The next collection is paid for by as much new memory as it has to look at.
    let work = live + marks.work * WORD_BYTES;
    m.atoms.threshold = live + work.max(least_atom_step(m.limit() * WORD_BYTES)).min(room / 3 * WORD_BYTES);
    m.atoms.stressed_from = m.collector.collections + work / WORD_BYTES / STRESSED_WORDS;
    (m.atoms.granted, m.atoms.most_room) = (0, room);
}

fn mark(m: &mut Machine, registers: usize, stack: &Bits) -> AtomMarks {
    let unreached = m.atoms.holder.held();
    let mut marks = AtomMarks { work: unreached.len() + m.globals_used + stack.size, unreached };
    fixed_roots(m, registers).for_each(|cell| marks.word(cell.get()));
    stack.for_each(|cell| marks.word(cell.get()));
    for (start, end) in [(m.areas.heap, m.h), (m.areas.trail, m.tr), (m.areas.slots, m.areas.slots + m.slot_words())] {
        marks.words(start.words(end.words_above(start)));
    }
    m.bags.all[..m.bags.open].iter().for_each(|bag| marks.words(&bag.words));
    m.atoms.records.retain(|record| record.upgrade().map(|words| marks.words(&words)).is_some());
    database::mark_atoms(m, &mut marks);
    m.extensions.mark_atoms(&mut marks);
    marks
}

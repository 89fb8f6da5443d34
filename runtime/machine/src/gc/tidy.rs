//! Shortens the newest part of the trail without a collection.
//!
//! A loop that leaves no choice point still trails its assignments, and the bindings of its guards. Backtracking needs
//! none of a cell that is newer than the choice point, and of a global only the first.

use crate::{Machine, Word};
use tllp_abi::choice;

/// It may run only where a collection may. Gives how many words of that part are left.
pub fn tidy_trail(m: &mut Machine) -> usize {
    let (start, young) = ((m.b - choice::TRAIL).get().as_raw(), (m.b - choice::HEAP).get().as_raw());
    let (globals, mut is_assigned) = (m.global(0), vec![false; m.globals_used]);
    let (mut from, mut to) = (start, start);
    while from < m.tr {
        let cell = from.get().as_raw();
        let global = is_assigned.get_mut(cell.0.wrapping_sub(globals.0) / size_of::<Word>());
        if cell < young && !global.is_some_and(|is_assigned| std::mem::replace(is_assigned, true)) {
            to.set(Word::raw(cell));
            (to + 1).set((from + 1).get());
            to += 2;
        }
        from += 2;
    }
    m.tr = to;
    m.discard_choices(m.b);
    to.words_above(start)
}

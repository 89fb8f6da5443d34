//! Shortens the newest part of the trail without a collection.
//!
//! A loop that leaves no choice point still trails its assignments, and the bindings of its guards. Backtracking needs
//! none of a cell that is newer than the choice point, and of any other only the first.

use crate::memory::Addr;
use crate::{Machine, Word};
use tllp_abi::choice;

const KEPT_CELLS: usize = 1 << 10;

/// It may run only where a collection may. Gives how many words of that part are left.
pub fn tidy_trail(m: &mut Machine) -> usize {
    let (start, young) = ((m.b - choice::TRAIL).get().as_raw(), (m.b - choice::HEAP).get().as_raw());
    // A cell that has lost its place here is only kept once more.
    let mut kept = [Addr::NULL; KEPT_CELLS];
    let (mut from, mut to) = (start, start);
    while from < m.tr {
        let cell = from.get().as_raw();
        let place = &mut kept[cell.0 / size_of::<Word>() % KEPT_CELLS];
        if cell < young && *place != cell {
            *place = cell;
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

//! The atoms that stored clauses keep.

use super::search::open_searches;
use crate::store::slot::{Slot, SlotId, Snapshot};
use crate::{AtomMarks, Machine};
use std::borrow::Cow;

pub(crate) fn mark_atoms(m: &Machine, marks: &mut AtomMarks) {
    // For each table, a view that has all that its open searches see.
    let mut views = vec![Snapshot { clauses: 0, generation: Slot::LIVE }; m.database.tables.len()];
    for (pred, Snapshot { clauses, generation }) in open_searches(m) {
        let view = &mut views[pred.0];
        *view = Snapshot { clauses: view.clauses.max(clauses), generation: view.generation.min(generation) };
    }
    marks.work += views.len();
    for (table, view) in m.database.tables.iter().zip(views).filter_map(|(table, view)| Some((table.as_ref()?, view))) {
        // The program's own clauses have only pinned atoms.
        let Cow::Owned(words) = &table.words else { continue };
        if table.live == table.slots.len() {
            marks.words(words);
            continue;
        }
        marks.work += table.slots.len();
        for (slot, id) in table.slots.iter().zip(0 as SlotId..) {
            if !slot.is_erased() || id < view.clauses && slot.erased_at > view.generation {
                marks.words(table.clause(id).words());
            }
        }
    }
    m.database.compact.iter().for_each(|(compact, _)| (m.tables().mark_atoms)(compact, marks));
}

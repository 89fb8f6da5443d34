//! Unifying goals with stored heads.

use crate::Result;
use crate::flags::OccursCheck;
use crate::memory::Addr;
use crate::store::clause::Clause;
use crate::store::cursor::Cursor;
use crate::store::index::Index;
use crate::store::slot::SlotId;
use crate::{Args, Machine, PredId, Word};

impl Clause {
    /// Unifies the head's arguments with the goal's, and returns the body on the heap.
    #[inline(always)]
    pub fn resolve(self, m: &mut Machine, goal: Addr, arity: usize) -> Result<Option<Word>> {
        let variables = self.header.shape().variables;
        if self.is_shared() || m.occurs_check() != OccursCheck::Off {
            return self.resolve_copy(m, goal, arity, variables);
        }
        m.begin_record(self.size(), variables)?;
        let unified = m.unify_with_record(self.origin, self.origin, goal, arity);
        Ok(unified.then(|| m.build_from_record(self.origin, (self.origin + arity).get())))
    }

    #[cold]
    fn resolve_copy(self, m: &mut Machine, goal: Addr, arity: usize, variables: usize) -> Result<Option<Word>> {
        let roots = m.restore_record(self.origin.words(self.size() - 1), variables)?;
        for index in 0..arity {
            if !m.unify_as_flagged((roots + index).get(), (goal + index).get())? {
                return Ok(None);
            }
        }
        Ok(Some((roots + arity).get()))
    }
}

/// Leaves no trace on the heap.
pub(super) fn head_unifies(m: &mut Machine, pred: PredId, slot: SlotId, goal: Addr) -> Result<bool> {
    let (heap_top, boundary, mark) = (m.h, m.hb, m.mark());
    let table = m.table(pred);
    let (clause, arity) = (table.clause(slot), table.arity);
    let outcome = clause.resolve(m, goal, arity);
    m.undo(mark);
    (m.h, m.hb) = (heap_top, boundary);
    Ok(outcome?.is_some())
}

/// Arguments on the heap that are new variables, but for those that are given with their positions.
pub(super) fn open_goal(m: &mut Machine, count: usize, given: &[(usize, Word)]) -> Args {
    let first = m.take(count);
    (0..count).for_each(|position| (first + position).set(Word::reference(first + position)));
    given.iter().for_each(|(position, arg)| (first + *position).set(*arg));
    Args { first, count }
}

/// The first clause whose head unifies with the given arguments. Binds nothing.
pub(super) fn first_match(m: &mut Machine, pred: PredId, given: &[(usize, Word)]) -> Result<Option<SlotId>> {
    let (heap_top, arity) = (m.h, m.table(pred).arity);
    let goal = open_goal(m, arity, given).first;
    let mut cursor = Cursor::open(m.table(pred), goal);
    // A comparison settles atomic arguments, and unifying would build the rest of the head for nothing.
    let is_atomic = given.iter().all(|(_, arg)| !arg.is_compound() && !arg.is_var());
    let found = loop {
        let Some(slot) = cursor.next(m.table(pred), goal) else { break None };
        let clause = m.table(pred).clause(slot);
        let is_simple = is_atomic && (given.len() <= 1 || clause.header.shape().variables == 0);
        if if is_simple { clause.may_match(goal, arity) } else { head_unifies(m, pred, slot, goal)? } {
            break Some(slot);
        }
    };
    if m.table(pred).wants_index() {
        consider_index(m, pred, goal);
    }
    m.h = heap_top;
    Ok(found)
}

#[cold]
pub(super) fn consider_index(m: &mut Machine, pred: PredId, goal: Addr) {
    let Some(parts) = m.table(pred).propose_index(goal) else { return };
    let bytes = m.table(pred).slots.len() * Index::BYTES_PER_CLAUSE;
    // Without the memory for an index, searches are only slower.
    if m.charge(bytes).is_ok() {
        let table = m.table(pred);
        table.charged += bytes;
        table.add_index(parts);
    }
}

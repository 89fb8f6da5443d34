//! References to clauses: `'$clause'(Predicate, Serial)`, which holds nothing alive and stays good while the table changes.

use super::search::{self, reclaim, reference, synchronise};
use super::{matching, rules};
use crate::store::slot::SlotId;
use crate::{Definition, Error, Machine, PredId, Result, Word};
use tllp_syntax::Atom;

/// That of the clause which has just been added.
pub fn newest_reference(m: &mut Machine, pred: PredId) -> Result<Word> {
    synchronise(m, pred)?;
    let slot = m.table(pred).snapshot().clauses - 1;
    Ok(reference(m, pred, slot))
}

/// In the order of the clauses.
pub fn references(m: &mut Machine, pred: PredId) -> Result<Vec<Word>> {
    synchronise(m, pred)?;
    let slots = m.table(pred).live_slots();
    m.ensure_room(5 * slots.len())?;
    Ok(slots.into_iter().map(|slot| reference(m, pred, slot)).collect())
}

/// How many of the clauses have a body.
pub fn rule_count(m: &mut Machine, pred: PredId) -> usize {
    let table = m.table(pred);
    let slots = table.live_slots();
    slots.into_iter().filter(|slot| table.clause(*slot).args().get(table.arity) != Word::atom(Atom::TRUE)).count()
}

/// Puts the source of a compiled predicate in its table, where searches find it. Calls go on running the code.
/// False if there is none to show.
pub fn keep_source(m: &mut Machine, pred: PredId) -> bool {
    let definition = m.predicates[pred].definition;
    match definition {
        Definition::Static if !m.table_as_it_is(pred).installed => {
            let Some(clauses) = m.hooks.library.and_then(|library| (library.source)(m, pred)) else { return false };
            let table = m.table_as_it_is(pred);
            (table.words, table.installed) = (clauses.into_words(table.arity as u32).into(), true);
            true
        }
        Definition::Static | Definition::Stored => true,
        Definition::Builtin(_) | Definition::Undefined => false,
    }
}

/// What a reference leads to. It is good until the table changes.
#[derive(Clone, Copy)]
pub struct Referred {
    pub pred: PredId,
    /// Nothing once the clause is erased.
    slot: Option<SlotId>,
}

impl Referred {
    pub fn find(m: &mut Machine, reference: Word) -> Result<Referred> {
        let number = |part: Word| usize::try_from(part.as_int()?).ok();
        let numbers = reference.matching(Atom::CLAUSE).and_then(|[pred, serial]| number(pred).zip(number(serial)));
        // The system's own tables are out of reach.
        let is_known = |(pred, _): &(usize, usize)| {
            *pred < m.predicates.count() && !m.predicates[PredId(*pred)].key.name.is_internal()
        };
        let (pred, serial) = numbers.filter(is_known).ok_or_else(|| Error::expected("db_reference", reference))?;
        let pred = PredId(pred);
        synchronise(m, pred)?;
        let table = m.table(pred);
        let slot = table.serials.slot_of(serial as u64, table.slots.len());
        Ok(Referred { pred, slot: slot.filter(|slot| !table.slots[*slot as usize].is_erased()) })
    }

    /// False if it has been erased before.
    pub fn erase(self, m: &mut Machine) -> bool {
        let Some(slot) = self.slot else { return false };
        search::erase(m, self.pred, slot);
        reclaim(m, self.pred);
        true
    }

    /// A new copy of the head, without its module, and of the body.
    pub fn copy(self, m: &mut Machine) -> Result<Option<[Word; 2]>> {
        let (Some(slot), key) = (self.slot, m.predicates[self.pred].key) else { return Ok(None) };
        m.ensure_room(2 * key.arity as usize + 1)?;
        let args = matching::open_goal(m, key.arity as usize, &[]);
        let Some(body) = m.table(self.pred).clause(slot).resolve(m, args.first, args.count)? else { return Ok(None) };
        let head = if args.is_empty() { key.name.into() } else { m.compound_of(key.name, args.iter())? };
        Ok(Some([head, rules::shown_body(search::unqualified(body, key.module))]))
    }
}

//! Giving a variable a slot, and the attributes that programs keep there.

use super::scopes;
use crate::encoding::Visited;
use crate::memory::Addr;
use crate::state::slots::{SLOT_WORDS, field};
use crate::{Error, Machine, Result, Word};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use tllp_abi::global;
use tllp_syntax::{Atom, atom};

/// Asks for a collection once there are many slots, and refuses more than there is room for.
#[inline]
pub fn check_room(m: &mut Machine) -> Result<()> {
    let used = m.slot_words();
    if used >= m.slots.threshold {
        if m.areas.slots + used + SLOT_WORDS > m.areas.heap {
            return Err(Error::memory());
        }
        m.note_many_slots();
    }
    Ok(())
}

/// Binds a plain variable to a new slot with this age.
pub fn new_slot(m: &mut Machine, variable: Word, birth: i64) -> Result<Addr> {
    check_room(m)?;
    let slot =
        m.push_slot([Word::ZERO, Word::NIL, Word::ZERO, Word::NIL, Word::int(birth)]).ok_or_else(Error::memory)?;
    slot.set(Word::reference(slot));
    m.assign_cell(variable.addr(), Word::reference(slot));
    if let Some(kept) = m.slots.kept.filter(|kept| kept.get() != Word::ZERO) {
        let list = m.cons(slot.get(), kept.get());
        m.assign_cell(kept, list);
    }
    Ok(slot)
}

/// Starts listing the new slots. Gives the list so far, or 0 if none was being made.
pub fn begin_keeping(m: &mut Machine) -> Result<Word> {
    let kept = m.slots.kept.map_or_else(|| m.new_global_cell(), Ok)?;
    let outer = m.slots.kept.insert(kept).get();
    if outer == Word::ZERO {
        m.assign_cell(kept, Word::NIL);
    }
    Ok(outer)
}

/// The attributed variables among the slots that have been made since then, oldest first.
pub fn end_keeping(m: &mut Machine, outer: Word) -> Result<Word> {
    let Some(kept) = m.slots.kept else { return Ok(Word::NIL) };
    let (mut rest, mut found) = (kept.get(), Word::NIL);
    while rest != outer && rest.is_compound() {
        let variable = rest.addr().get();
        if variable == variable.deref() && m.is_attributed(variable) {
            m.ensure_room(2)?;
            found = m.cons(variable, found);
        }
        rest = (rest.addr() + 1).get();
    }
    if outer == Word::ZERO {
        m.assign_cell(kept, outer);
    }
    Ok(found)
}

/// The slot of a dereferenced variable, which gets one if it has none.
#[inline]
pub fn slot_for(m: &mut Machine, variable: Word) -> Result<Addr> {
    m.slot_of(variable).map_or_else(|| new_slot(m, variable, scopes::birth(m, variable.addr())), Ok)
}

/// `att(Module, Value, Rest)` or `[]`.
pub fn attributes(m: &Machine, term: Word) -> Word {
    m.slot_of(term).map_or(Word::NIL, |slot| (slot + field::ATTRIBUTES).get())
}

/// Each module with its value, as far as the chain is well formed.
pub fn entries(mut chain: Word) -> impl Iterator<Item = (Word, Word)> {
    std::iter::from_fn(move || {
        let [module, value, rest] = chain.matching(atom!("att"))?;
        chain = rest;
        Some((module, value))
    })
}

pub fn get(m: &Machine, term: Word, module: Atom) -> Option<Word> {
    entries(attributes(m, term)).find(|(own, _)| *own == module.into()).map(|(_, value)| value)
}

/// The chain is made anew, since a program may hold the old one.
pub fn set_all(m: &mut Machine, variable: Word, entries: &[(Word, Word)]) -> Result<()> {
    m.ensure_room(4 * entries.len())?;
    let chain =
        entries.iter().rfold(Word::NIL, |rest, (module, value)| m.compound(atom!("att"), &[*module, *value, rest]));
    let slot = slot_for(m, variable)?;
    m.assign_cell(slot + field::ATTRIBUTES, chain);
    Ok(())
}

/// Without a value, it removes the attribute.
pub fn put(m: &mut Machine, variable: Word, module: Atom, value: Option<Word>) -> Result<()> {
    let mut all: SmallVec<[(Word, Word); 4]> = entries(attributes(m, variable)).collect();
    match (all.iter().position(|(own, _)| *own == module.into()), value) {
        (Some(position), Some(value)) => all[position].1 = value,
        (Some(position), None) => _ = all.remove(position),
        (None, Some(value)) => all.push((module.into(), value)),
        (None, None) => return Ok(()),
    }
    set_all(m, variable, &all)
}

/// Takes away the attributes and the constraints.
pub fn strip(m: &mut Machine, term: Word) {
    if let Some(slot) = m.slot_of(term) {
        for (field, nothing) in field::CONTENTS {
            m.assign_cell(slot + field, nothing);
        }
    }
}

/// Takes out the assignments to slots, and to the terms that the slots of unbound variables lead to.
pub fn spare(m: &Machine, assignments: &mut Vec<(Addr, Word)>) {
    let slots = (0..m.slot_words()).step_by(SLOT_WORDS).map(|offset| m.areas.slots + offset);
    let unbound = slots.filter(|slot| slot.get() == Word::reference(*slot));
    let mut pending: Vec<Word> = unbound.flat_map(field::contents).collect();
    let globals = [global::SLOT_WORDS, global::WATCHED].map(|number| Some(m.global(number)));
    let is_own = |cell: &Addr| {
        (m.areas.slots..m.areas.heap).contains(cell) || globals.contains(&Some(*cell)) || m.slots.kept == Some(*cell)
    };
    let mut others: FxHashSet<usize> =
        assignments.iter().filter(|(cell, _)| !is_own(cell)).map(|(cell, _)| cell.0).collect();
    let mut visited = Visited::default();
    while let Some(term) = pending.pop().map(Word::deref) {
        if let Some((_, args)) = term.as_compound().filter(|_| visited.insert(term)) {
            (0..args.count).for_each(|index| _ = others.remove(&(args.first + index).0));
            pending.extend(args.iter().filter(|arg| !arg.is_immediate()));
        }
    }
    assignments.retain(|(cell, _)| others.contains(&cell.0));
}

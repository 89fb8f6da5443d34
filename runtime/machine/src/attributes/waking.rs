//! Looking at the variables that have been bound, in the order of their bindings.

use super::scopes::{Scope, number_of_constant};
use super::{copying, differences, variables};
use crate::memory::Addr;
use crate::state::slots::{Attributes, field};
use crate::terms::CycleGuard;
use crate::{Error, Machine, Result, Word};
use smallvec::{SmallVec, smallvec};
use tllp_abi::{Waking, global};
use tllp_syntax::Atom;

static HOOKS: Attributes = Attributes {
    wake,
    wrap: copying::wrap,
    unwrap: copying::unwrap,
    has_difference: differences::has_undecided,
    spare: variables::spare,
};

/// Must come before anything that makes a binding wake this kind of work.
#[inline]
pub fn prepare(m: &mut Machine, needed: Waking) -> Result<()> {
    if m.assumptions().waking < needed {
        return Err(Error::permission("create", "attributed_variable", m.new_var())
            .with_message("the program was compiled without waking, as its source never names this kind of goal"));
    }
    m.slots.hooks = Some(&HOOKS);
    m.slots.delays += i64::from(needed == Waking::Goals);
    Ok(())
}

fn wake(m: &mut Machine) -> Result<Option<Word>> {
    let (woken, mut hooks) = (m.global(global::WOKEN), SmallVec::<[Word; 4]>::new());
    while m.has_woken() {
        variables::check_room(m)?;
        let links = std::iter::successors(Some(woken.get()), |link| link.is_var().then(|| (link.addr() + 1).get()));
        let cells: SmallVec<[Addr; 8]> =
            links.filter(|link| link.is_var()).map(|link| link.addr().get().addr()).collect();
        m.assign_cell(woken, Word::ZERO);
        for cell in cells.into_iter().rev() {
            if !keep_constants_out(m, cell)? || cell < m.areas.heap && !wake_slot(m, cell, &mut hooks)? {
                return Ok(None);
            }
        }
    }
    m.list(&hooks).map(Some)
}

fn wake_slot(m: &mut Machine, slot: Addr, hooks: &mut SmallVec<[Word; 4]>) -> Result<bool> {
    let (value, [attributes, domain, pairs]) = (slot.get().deref(), field::contents(slot));
    if value.is_var() && !m.is_attributed(value) {
        let heir = variables::slot_for(m, value)?;
        field::CONTENTS.iter().for_each(|(field, _)| m.assign_cell(heir + *field, (slot + *field).get()));
        return Ok(true);
    }
    if let Some(solver) = m.slots.solver.filter(|_| domain != Word::ZERO)
        && !solver(m, domain, value)?
    {
        return Ok(false);
    }
    if attributes != Word::NIL {
        m.ensure_room(3)?;
        hooks.push(m.compound(Atom::MINUS, &[attributes, value]));
    }
    differences::wake(m, pairs)
}

/// False if the cell's value holds a constant that is newer than its variable. The value's own variables become as old.
fn keep_constants_out(m: &mut Machine, cell: Addr) -> Result<bool> {
    let Some(scope) = Scope::first_after(m, cell) else { return Ok(true) };
    // Only the answers of tables can bring constants outside the heap.
    let (first, has_tables) = (scope.first_constant(), m.control.abandon_tables.is_some());
    let (mut pending, mut guard): (SmallVec<[Word; 16]>, _) = (smallvec![cell.get()], CycleGuard::default());
    while let Some(term) = pending.pop().map(Word::deref) {
        if let Some(name) = term.as_atom() {
            if number_of_constant(name).is_some_and(|number| number >= first) {
                return Ok(false);
            }
        } else if let Some(slot) = m.slot_of(term) {
            if (slot + field::BIRTH).get().int_value() > first {
                m.assign_cell(slot + field::BIRTH, Word::int(first));
            }
        } else if !term.is_pointer()
            || term == scope.last_checked().get()
            || if m.is_on_heap(term.addr()) { scope.is_newer_than(term.addr()) } else { !has_tables }
        {
            // The variables of an older term have been checked on their own.
        } else if term.is_var() {
            variables::new_slot(m, term, first)?;
        } else if let Some((name, args)) = term.as_compound().filter(|_| !guard.has_seen(term, term)) {
            pending.extend(args.iter().rev().chain([name.into()]));
        }
    }
    if cell.get().deref().is_compound() {
        m.assign_cell(scope.last_checked(), cell.get().deref());
    }
    Ok(true)
}

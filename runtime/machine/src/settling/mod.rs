//! Terms that outlast backtracking while they stay on the heap, where the collector can free them.
//!
//! A term is *settled* if backtracking can neither reclaim it nor undo a binding in it. Settling copies a term only
//! if it has to, and remembers what it has settled, so adding to a long settled list takes constant time.

mod freeze;
mod trailed;

pub(crate) use freeze::freeze_heap;

use crate::memory::Addr;
use crate::state::bookkeeping::Settled;
use crate::{Machine, Result, Word};
use freeze::take_back_headroom;
use rustc_hash::FxHashMap;
use tllp_abi::tag;
use tllp_syntax::Atom;
use trailed::TrailScan;

/// Whether compound terms of this name are mutables: their arguments are always settled, and change in place.
pub fn names_mutable(name: Atom) -> bool {
    name.name().starts_with("$mutable")
}

fn argument_cells(term: Word) -> impl Iterator<Item = Addr> {
    let (first, count) = term.as_compound().map_or((Addr::NULL, 0), |(_, args)| (args.first, args.count));
    (0..count).map(move |index| first + index)
}

/// The term as it is now, settled. Unbound variables are replaced by fresh ones, and mutables are never copied.
#[inline]
pub(crate) fn settle(m: &mut Machine, term: Word) -> Result<Word> {
    let term = term.deref();
    if term.is_immediate() || !term.is_var() && !m.is_on_heap(term.addr()) { Ok(term) } else { settle_pointer(m, term) }
}

fn settle_pointer(m: &mut Machine, term: Word) -> Result<Word> {
    let term = if term.is_var() {
        m.new_var()
    } else if is_settled(m, term) || settle_in_place(m, term)? {
        term
    } else {
        copy_unsettled(m, term)?
    };
    freeze_heap(m);
    Ok(term)
}

#[inline]
/// Settles a compound term if that takes no copy, so that it is known to be ground.
pub(crate) fn settle_if_lasting(m: &mut Machine, term: Word) -> Result<()> {
    if !is_settled(m, term) && settle_in_place(m, term)? {
        freeze_heap(m);
    }
    Ok(())
}

fn heap_offset(m: &Machine, cell: Addr) -> usize {
    cell.words_above(m.areas.heap)
}

/// For a dereferenced term that is no variable. The heap is still to be frozen.
#[inline]
pub(crate) fn is_settled(m: &Machine, term: Word) -> bool {
    !term.is_compound()
        || !m.is_on_heap(term.addr())
        || m.settled.terms.contains(heap_offset(m, term.addr()))
        || term.tag() == tag::STRUCT && names_mutable(term.addr().get().header_name())
}

/// False if the term has a variable, or a binding that backtracking would undo.
fn settle_in_place(m: &mut Machine, term: Word) -> Result<bool> {
    let mut scan = TrailScan::start(m)?;
    let mut reached = std::mem::take(&mut m.settled.reached);
    note_settled(m, term);
    reached.push(term);
    let (mut next, mut is_lasting) = (0, true);
    'walk: while let Some(&compound) = reached.get(next) {
        next += 1;
        for cell in argument_cells(compound) {
            let Some(argument) = lasting_content(m, cell, &mut scan) else {
                is_lasting = false;
                break 'walk;
            };
            if !is_settled(m, argument) {
                note_settled(m, argument);
                reached.push(argument);
            }
        }
    }
    if !is_lasting {
        reached.iter().for_each(|compound| m.settled.terms.remove(compound.addr().words_above(m.areas.heap)));
    }
    crate::encoding::recycle(&mut reached);
    m.settled.reached = reached;
    scan.finish(m);
    Ok(is_lasting)
}

fn note_settled(m: &mut Machine, compound: Word) {
    m.settled.terms.insert(heap_offset(m, compound.addr()));
}

/// The cell's dereferenced content, unless that may yet change.
#[inline]
fn lasting_content(m: &mut Machine, mut cell: Addr, scan: &mut TrailScan) -> Option<Word> {
    loop {
        let content = cell.get();
        if content == Word::reference(cell) || cell < m.areas.heap || scan.finds(m, cell) {
            return None;
        }
        if !content.is_var() {
            return Some(content);
        }
        cell = content.addr();
    }
}

/// Keeps sharing and cycles.
fn copy_unsettled(m: &mut Machine, term: Word) -> Result<Word> {
    let mut copies: FxHashMap<Word, Word> = FxHashMap::default();
    let root = m.take(1);
    root.set(term);
    let mut pending = vec![root];
    while let Some(cell) = pending.pop() {
        let original = cell.get().deref();
        let copy = match (copies.get(&original), original.as_compound()) {
            (Some(copy), _) => *copy,
            (None, Some((name, args))) if !is_settled(m, original) => {
                let (copy, first) = m.allocate_compound(name, args.count)?;
                first.copy_from(args.first, args.count);
                pending.extend(argument_cells(copy));
                *copies.entry(original).or_insert(copy)
            }
            _ if original.is_var() => *copies.entry(original).or_insert(m.new_var()),
            _ => original,
        };
        cell.set(copy);
    }
    copies.into_values().filter(|copy| copy.is_compound()).for_each(|copy| note_settled(m, copy));
    Ok(root.get())
}

/// Must come before a collection: it moves cells, and wants no choice point's heap top above the machine's.
pub(crate) fn forget_settled(m: &mut Machine) {
    take_back_headroom(m);
    m.frozen_at = Addr::NULL;
    *m.settled = Settled { bookmark: m.settled.bookmark, ..Settled::default() };
}

//! Terms that outlast backtracking while they stay on the heap, where the collector can free them.
//!
//! A term is *settled* if backtracking can neither reclaim it nor undo a binding in it. Settling copies a term only
//! if it has to, and remembers what it has settled, so adding to a long settled list takes constant time.

mod freeze;
mod trailed;

use crate::abi::tag;
use crate::memory::Addr;
use crate::{Machine, Result, Word};
use rustc_hash::FxHashMap;
use tllp_frontend::Atom;
use trailed::TrailScan;

/// Whether compound terms of this name are mutables: their arguments are always settled, and change in place.
pub fn names_mutable(name: Atom) -> bool {
    name.name().starts_with("$mutable")
}

/// Both sets hold heap offsets, so they last until the next collection.
#[derive(Default)]
pub(crate) struct Lasting {
    /// The compound terms that are settled.
    settled: CellSet,
    /// The cells that have been seen on the trail.
    trailed: CellSet,
    /// A global whose trail entries tell how much of the trail has been looked at.
    bookmark: Option<Addr>,
    has_read_trail: bool,
    frozen_at: Addr,
    /// The compound terms that the current walk has reached.
    reached: Vec<Word>,
    pub mutables_made: i64,
}

#[derive(Default)]
struct CellSet(Vec<u64>);

impl CellSet {
    #[inline]
    fn contains(&self, offset: usize) -> bool {
        self.0.get(offset / 64).is_some_and(|block| block >> (offset % 64) & 1 == 1)
    }

    #[inline]
    fn insert(&mut self, offset: usize) {
        if offset / 64 >= self.0.len() {
            self.0.resize(offset / 64 + 64, 0);
        }
        self.0[offset / 64] |= 1 << (offset % 64);
    }

    fn remove(&mut self, offset: usize) {
        self.0[offset / 64] &= !(1 << (offset % 64));
    }
}

fn argument_cells(term: Word) -> impl Iterator<Item = Addr> {
    let (first, count) = term.as_compound().map_or((Addr::NULL, 0), |(_, args)| (args.first, args.count));
    (0..count).map(move |index| first + index)
}

impl Machine {
    /// The term as it is now, settled. Unbound variables are replaced by fresh ones, and mutables are never copied.
    #[inline]
    pub fn settle(&mut self, term: Word) -> Result<Word> {
        let term = term.deref();
        if term.is_immediate() || !self.is_on_heap(term.addr()) { Ok(term) } else { self.settle_pointer(term) }
    }

    fn settle_pointer(&mut self, term: Word) -> Result<Word> {
        let term = if term.is_var() {
            self.new_var()
        } else if self.is_settled(term) || self.settle_in_place(term)? {
            term
        } else {
            self.copy_unsettled(term)?
        };
        self.freeze_heap();
        Ok(term)
    }

    #[inline]
    fn heap_offset(&self, cell: Addr) -> usize {
        cell.words_above(self.areas.heap)
    }

    /// For a dereferenced term that is no variable. The heap is still to be frozen.
    #[inline]
    fn is_settled(&self, term: Word) -> bool {
        !term.is_compound()
            || !self.is_on_heap(term.addr())
            || self.lasting.settled.contains(self.heap_offset(term.addr()))
            || term.tag() == tag::STRUCT && names_mutable(term.addr().get().header_name())
    }

    /// False if the term has a variable, or a binding that backtracking would undo.
    fn settle_in_place(&mut self, term: Word) -> Result<bool> {
        let mut scan = TrailScan::start(self)?;
        let mut reached = std::mem::take(&mut self.lasting.reached);
        self.note_settled(term);
        reached.push(term);
        let (mut next, mut is_lasting) = (0, true);
        'walk: while let Some(&compound) = reached.get(next) {
            next += 1;
            for cell in argument_cells(compound) {
                let Some(argument) = self.lasting_content(cell, &mut scan) else {
                    is_lasting = false;
                    break 'walk;
                };
                if !self.is_settled(argument) {
                    self.note_settled(argument);
                    reached.push(argument);
                }
            }
        }
        if !is_lasting {
            reached
                .iter()
                .for_each(|compound| self.lasting.settled.remove(compound.addr().words_above(self.areas.heap)));
        }
        crate::record::recycle(&mut reached);
        self.lasting.reached = reached;
        scan.finish(self);
        Ok(is_lasting)
    }

    fn note_settled(&mut self, compound: Word) {
        self.lasting.settled.insert(self.heap_offset(compound.addr()));
    }

    /// The cell's dereferenced content, unless that may yet change.
    #[inline]
    fn lasting_content(&mut self, mut cell: Addr, scan: &mut TrailScan) -> Option<Word> {
        loop {
            let content = cell.get();
            if content == Word::reference(cell) || scan.finds(self, cell) {
                return None;
            }
            if !content.is_var() {
                return Some(content);
            }
            cell = content.addr();
        }
    }

    /// Keeps sharing and cycles.
    fn copy_unsettled(&mut self, term: Word) -> Result<Word> {
        let mut copies: FxHashMap<Word, Word> = FxHashMap::default();
        let root = self.take(1);
        root.set(term);
        let mut pending = vec![root];
        while let Some(cell) = pending.pop() {
            let original = cell.get().deref();
            let copy = match (copies.get(&original), original.as_compound()) {
                (Some(copy), _) => *copy,
                (None, Some((name, args))) if !self.is_settled(original) => {
                    let (copy, first) = self.allocate_compound(name, args.count)?;
                    first.copy_from(args.first, args.count);
                    pending.extend(argument_cells(copy));
                    *copies.entry(original).or_insert(copy)
                }
                _ if original.is_var() => *copies.entry(original).or_insert(self.new_var()),
                _ => original,
            };
            cell.set(copy);
        }
        copies.into_values().filter(|copy| copy.is_compound()).for_each(|copy| self.note_settled(copy));
        Ok(root.get())
    }

    /// Must come before a collection: it moves cells, and wants no choice point's heap top above the machine's.
    pub(crate) fn forget_settled(&mut self) {
        self.take_back_headroom();
        let Lasting { bookmark, mutables_made, .. } = *self.lasting;
        *self.lasting = Lasting { bookmark, mutables_made, ..Lasting::default() };
    }
}

//! Keeps look-ups right when `setarg/3` changes a term that an index has hashed.
//!
//! A program that may change terms remembers the symbols of the structures in its keys. Once it changes a term with one of
//! them, it no longer looks resources up by compound arguments.

use super::keys::symbol;
use crate::memory::Addr;
use crate::state::bookkeeping::ResourceSet;
use crate::{Machine, Word};
use smallvec::SmallVec;
use tllp_abi::resource::{HASHED_NODES, positions};

/// Remembers what the indexes hash of an entry with these arguments.
#[inline(never)]
pub(super) fn note_keys(m: &mut Machine, set: &ResourceSet, args: Addr) {
    for position in positions(set.indexes.iter().fold(0, |all, index| all | index.mask)) {
        let (mut nodes, mut next) = (SmallVec::<[Word; 16]>::from_slice(&[(args + position).get().deref()]), 0);
        while let Some(&node) = nodes.get(next) {
            if let Some((_, parts)) = node.as_compound() {
                m.program.hashed_symbols.insert(symbol(node));
                nodes.extend(parts.iter().take(HASHED_NODES - nodes.len()));
            }
            next += 1;
        }
    }
}

/// Whether changing the compound term may change a key.
#[inline(always)]
pub(super) fn may_be_in_key(m: &Machine, term: Word) -> bool {
    !m.program.hashed_symbols.is_empty() && m.program.hashed_symbols.contains(&symbol(term))
}

/// Whether an index with this mask could miss an entry for the arguments.
#[inline(always)]
pub(super) fn may_miss(m: &Machine, mask: u32, args: Addr) -> bool {
    m.program.has_changed_keys && positions(mask).any(|position| (args + position).get().deref().is_compound())
}

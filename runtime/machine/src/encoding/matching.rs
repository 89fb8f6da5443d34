//! Ruling out that a term unifies with a record, at a cost that does not depend on the parts which the term leaves open.

use super::Record;
use crate::Word;
use crate::memory::Addr;
use rustc_hash::FxHashMap;
use tllp_abi::tag;

/// A word, and the origin that its pointer counts from: null for one on the heap.
type Part = (Word, Addr);

/// Whether the term is a variable, or the record's functor with only variables for arguments, as most catchers are.
fn is_open_form_of(term: Word, origin: Addr) -> bool {
    let root = origin.get();
    term.is_var()
        || (term.tag(), root.tag()) == (tag::STRUCT, tag::STRUCT)
            && term.addr().get() == root.addr_in(origin).get()
            && term.as_compound().is_some_and(|(_, args)| args.iter().all(Word::is_var))
}

impl Record {
    /// False only if the term does not unify with a copy.
    pub(crate) fn may_unify(&self, term: Word) -> bool {
        let origin = Addr::of(&self.words);
        if self.is_wrapped || is_open_form_of(term.deref(), origin) {
            return true;
        }
        let mut pending: Vec<(Part, Word)> = vec![((term, Addr::NULL), origin.get())];
        // What each of the term's variables has met.
        let mut met: FxHashMap<Word, Word> = FxHashMap::default();
        // Both may be cyclic.
        for _ in 0..2 * self.words.len() {
            let Some(((word, base), stored)) = pending.pop() else { break };
            let word = if base == Addr::NULL { word.deref() } else { word };
            if word.is_var() && base == Addr::NULL {
                pending.extend(met.insert(word, stored).map(|earlier| ((earlier, origin), stored)));
            } else if word.is_var() || stored.is_var() || word == stored && base == origin {
                continue;
            } else if word.tag() != stored.tag() || word.is_immediate() && word != stored {
                return false;
            } else if word.is_pointer() {
                let (own, other) = (word.addr_in(base), stored.addr_in(origin));
                let cells = match word.tag() {
                    tag::LIST => 0..2,
                    _ if own.get() != other.get() => return false,
                    tag::STRUCT => 1..1 + own.get().header_size(),
                    _ if (own + 1).get() != (other + 1).get() => return false,
                    _ => 0..0,
                };
                pending.extend(cells.rev().map(|at| (((own + at).get(), base), (other + at).get())));
            }
        }
        true
    }
}

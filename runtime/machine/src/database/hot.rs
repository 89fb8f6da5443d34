//! Has a stored predicate compiled for the emulator once it has been called often without a change.
//!
//! The code holds the clauses as they were, which is the logical update view of every call that enters it. Each call
//! in it is looked up when it is made, so a change only has to take the predicate's entry away.

use super::matching::open_goal;
use crate::convert::from_heap;
use crate::store::slot::SlotId;
use crate::{Machine, PredId, Site, Word};
use tllp_syntax::{Atom, Term};

/// Compiling a word of a clause takes as long as this many calls save.
const CALLS_PER_WORD: u64 = 64;

/// The database's indexes serve a larger table better.
const MOST_CLAUSES: usize = 100;
const MOST_WORDS: usize = 8192;

/// About what the code takes for each word of the clauses.
const CODE_BYTES_PER_WORD: usize = 96;
/// Code is never freed, since a frame may still lead to it. All of it gets this fraction of the memory.
const MEMORY_SHARE: usize = 32;

pub struct StoredClause {
    pub head: Term,
    pub body: Term,
    pub var_count: u32,
    /// Its size in the table.
    pub words: usize,
}

/// The predicate's new entry, if it gets one. A call's arguments are in the registers.
#[cold]
#[inline(never)]
pub(super) fn compile_if_hot(m: &mut Machine, pred: PredId) -> Option<Site> {
    let compile = m.hooks.compile_stored?;
    // A stressed run compiles at once, so that every test reaches this code.
    let calls_per_word = if m.collector.stressed { 0 } else { CALLS_PER_WORD };
    let table = m.table(pred);
    let words = table.live_words();
    if table.heat.is_compiled
        || table.live > MOST_CLAUSES
        || words > MOST_WORDS
        || table.heat.calls >> table.heat.attempts <= calls_per_word * words as u64
    {
        return None;
    }
    table.heat.attempts += 1;
    let compact = table.compact;
    let (key, bytes) = (m.predicates[pred].key, words * CODE_BYTES_PER_WORD);
    if compact.is_some_and(|compact| !compact.may_freeze(m))
        || key.module != Atom::USER
        || m.predicates[pred].resources.is_some()
        || m.is_watched()
        || m.database.code_bytes + bytes > m.areas.limit * size_of::<Word>() / MEMORY_SHARE
    {
        return None;
    }
    let bound: Vec<usize> = (0..key.arity as usize).filter(|at| !m.x(*at).get().deref().is_var()).collect();
    m.charge(bytes).ok()?;
    let Some(entry) = compile(m, pred, &bound) else {
        m.refund(bytes);
        return None;
    };
    m.database.code_bytes += bytes;
    m.table(pred).heat.is_compiled = true;
    if let Some(compact) = compact {
        compact.freeze();
    }
    m.predicates[pred].entry = Some(entry);
    Some(entry)
}

/// Lets each stored predicate run the code of a compiled one with the same clauses, until one of them changes.
pub fn use_copies(m: &mut Machine, pairs: &[(PredId, PredId)]) {
    pairs.iter().for_each(|(stored, _)| m.drop_code(*stored));
    for &(stored, copy) in pairs {
        assert_eq!(m.predicates[stored].key.arity, m.predicates[copy].key.arity);
        m.table(stored).heat.is_compiled = true;
        m.predicates[stored].entry = m.predicates[copy].entry;
    }
    m.database.copied.push(pairs.iter().map(|(stored, _)| *stored).collect());
}

pub fn uses_copy(m: &Machine, pred: PredId) -> bool {
    m.database.copied.iter().any(|group| group.contains(&pred))
}

/// Has the predicate and its group run their stored clauses again.
pub fn drop_copies(m: &mut Machine, pred: PredId) {
    m.drop_code(pred);
}

/// The clauses as terms, unless one shares subterms or there is no memory.
pub fn stored_clauses(m: &mut Machine, pred: PredId) -> Option<Vec<StoredClause>> {
    let (heap_top, slots) = (m.h, m.table(pred).live_slots());
    let clauses = slots.into_iter().map(|slot| stored_clause(m, pred, slot)).collect();
    m.h = heap_top;
    clauses
}

fn stored_clause(m: &mut Machine, pred: PredId, slot: SlotId) -> Option<StoredClause> {
    let (clause, key) = (m.table(pred).clause(slot), m.predicates[pred].key);
    let arity = key.arity as usize;
    m.ensure_room(arity).ok().filter(|()| !clause.is_shared())?;
    let args = open_goal(m, arity, &[]);
    let body = clause.resolve(m, args.first, arity).ok()??;
    let mut vars = Vec::new();
    let args = args.iter().map(|arg| from_heap(m, arg, &mut vars).ok()).collect::<Option<_>>()?;
    let (head, body) = (Term::compound(key.name, args), from_heap(m, body, &mut vars).ok()?);
    Some(StoredClause { head, body, var_count: vars.len() as u32, words: clause.size() })
}

//! Compiles a stored predicate for the emulator once it has been called often without a change.
//!
//! The code holds the clauses as they were, which is the logical update view of every call that enters it. Each call
//! in it is looked up when it is made, so a change only has to take the predicate's entry away.

use super::search::open_goal;
use crate::convert::from_heap;
use crate::lasting::names_mutable;
use crate::predicates::PredId;
use crate::site::Site;
use crate::{Machine, Word, emulator, library};
use tllp_frontend::core::{Language, Predicate, SourceClause, is_connective};
use tllp_frontend::{Atom, Span, Term, atom};

/// A predicate is considered once in this many calls.
const CALLS_BETWEEN_LOOKS: u64 = 1024;
/// Compiling a word of a clause takes as long as this many calls save.
const CALLS_PER_WORD: u64 = 64;

/// The database's indexes serve a larger table better.
const MOST_CLAUSES: usize = 100;
const MOST_WORDS: usize = 8192;
/// These bound the compiler's recursion, which may be on the small stack of a host's thread.
const MOST_RULE_WORDS: usize = 512;
const MOST_OPEN_DEPTH: u32 = 64;

/// About what the code takes for each word of the clauses.
const CODE_BYTES_PER_WORD: usize = 96;
/// Code is never freed, since a frame may still lead to it. All of it gets this fraction of the memory.
const MEMORY_SHARE: usize = 32;

#[derive(Default)]
pub struct Heat {
    /// Since the last change.
    calls: u64,
    /// Each one doubles the wait for the next, so a predicate that keeps changing costs little.
    attempts: u32,
    is_compiled: bool,
}

impl Heat {
    /// Whether it is time to consider compiling.
    #[inline(always)]
    pub fn count_call(&mut self) -> bool {
        self.calls += 1;
        self.calls.is_multiple_of(CALLS_BETWEEN_LOOKS)
    }
}

impl Machine {
    #[inline(always)]
    pub(super) fn note_change(&mut self, pred: PredId) {
        let heat = &mut self.table_as_it_is(pred).heat;
        heat.calls = 0;
        if std::mem::take(&mut heat.is_compiled) {
            self.predicates[pred].entry = None;
        }
    }

    /// The predicate's new entry, if it gets one. A call's arguments are in the registers.
    #[cold]
    #[inline(never)]
    pub(super) fn compile_if_hot(&mut self, pred: PredId) -> Option<Site> {
        // A stressed run compiles at once, so that every test reaches this code.
        let calls_per_word = if self.collector.stressed { 0 } else { CALLS_PER_WORD };
        let table = self.table(pred);
        let words = table.live_words();
        if table.heat.is_compiled
            || table.live > MOST_CLAUSES
            || words > MOST_WORDS
            || table.heat.calls >> table.heat.attempts <= calls_per_word * words as u64
        {
            return None;
        }
        table.heat.attempts += 1;
        let is_plain = table.declared.is_none() && table.compact.is_none();
        let (key, bytes) = (self.predicates[pred].key, words * CODE_BYTES_PER_WORD);
        if !is_plain
            || key.module != Atom::USER
            || self.predicates[pred].resources.is_some()
            || self.is_watched()
            || self.database.code_bytes + bytes > self.areas.limit * size_of::<Word>() / MEMORY_SHARE
        {
            return None;
        }
        let heap_top = self.h;
        let clauses = self.clauses_to_compile(pred);
        self.h = heap_top;
        let predicate = Predicate { clauses: clauses?, ..Predicate::new(key, Span::default()) };
        let bound: Vec<usize> = (0..key.arity as usize).filter(|at| !self.x(*at).get().deref().is_var()).collect();
        let assumptions = tllp_abi::Assumptions { mutable_terms: self.terms_are_mutable, ..Default::default() };
        let module = tllp_wamir::compile_stored(library::open_source(), &predicate, &bound, assumptions)?;
        self.charge(bytes).ok()?;
        self.database.code_bytes += bytes;
        self.table(pred).heat.is_compiled = true;
        self.predicates[pred].entry = emulator::load_entry(self, &module);
        self.predicates[pred].entry
    }

    /// Nothing if a clause has to stay data. It leaves garbage on the heap.
    fn clauses_to_compile(&mut self, pred: PredId) -> Option<Vec<SourceClause>> {
        let key = self.predicates[pred].key;
        let mut clauses = Vec::new();
        for slot in self.table(pred).live_slots() {
            let (clause, arity) = (self.table(pred).clause(slot), key.arity as usize);
            self.ensure_room(arity).ok().filter(|()| !clause.is_shared())?;
            let args = open_goal(self, arity, &[]);
            let body = clause.resolve(self, args.first, arity).ok()??;
            let mut vars = Vec::new();
            let args = args.iter().map(|arg| from_heap(self, arg, &mut vars).ok()).collect::<Option<_>>()?;
            let (head, body) = (Term::compound(key.name, args), from_heap(self, body, &mut vars).ok()?);
            let (var_count, span) = (vars.len() as u32, Span::default());
            let source =
                SourceClause { head, body, var_count, module: key.module, language: Language::Prolog, span, line: 0 };
            if source.has_body() && clause.size() > MOST_RULE_WORDS || !self.can_compile(&source) {
                return None;
            }
            clauses.push(source);
        }
        Some(clauses)
    }

    fn can_compile(&self, clause: &SourceClause) -> bool {
        let has = |term: &Term, test: fn(Atom, usize) -> bool| {
            term.subterms().filter_map(Term::callable).any(|(name, args)| test(name, args.len()))
        };
        // Every use of a mutable needs a copy of its own, and resources need the whole program's plans.
        let is_plain = |term: &Term| term.open_depth() <= MOST_OPEN_DEPTH && !has(term, |name, _| names_mutable(name));
        let may_connect = |name, arity| is_connective(name, arity as u32) || name == atom!("top");
        is_plain(&clause.head) && is_plain(&clause.body) && !(self.image.has_tllp && has(&clause.body, may_connect))
    }
}

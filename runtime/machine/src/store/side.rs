//! What a table may have beside its clauses: a property declaration, a second representation, and a count of calls.

use super::clause::Clause;
use crate::memory::Addr;
use crate::{Args, PredId, Word};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::cell::Cell;
use tllp_abi::table::TableShape;
use tllp_syntax::Atom;

/// The known clauses of a predicate that has a property declaration, which count from 1. There may be none.
pub struct Declared {
    known: Vec<&'static [u64]>,
    numbers: FxHashMap<&'static [u64], usize>,
}

impl Declared {
    pub fn new(known: Vec<&'static [u64]>) -> Declared {
        Declared { numbers: known.iter().copied().zip(1..).collect(), known }
    }

    pub fn known_clause(&self, number: usize) -> &'static [u64] {
        self.known[number - 1]
    }

    pub fn number_of(&self, clause: Clause) -> Option<usize> {
        self.number_of_words(clause.words())
    }

    pub fn number_of_words(&self, words: &[u64]) -> Option<usize> {
        self.numbers.get(words).copied()
    }

    /// The number of the known fact with these arguments, if they are small integers and atoms.
    pub fn number_of_fact(&self, args: Args) -> Option<usize> {
        let words = args.iter().all(Word::is_immediate).then(|| encode_fact(args.iter()))?;
        self.numbers.get(&words[..]).copied()
    }
}

/// The stored form of a fact of small integers and atoms.
pub fn encode_fact(args: impl Iterator<Item = Word>) -> SmallVec<[u64; 10]> {
    let mut words: SmallVec<_> =
        [0].into_iter().chain(args.chain([Word::atom(Atom::TRUE)]).map(|word| word.0)).collect();
    // With no variables and nothing shared, the header is the length alone.
    words[0] = words.len() as u64 - 1;
    words
}

/// A representation that the compiler has chosen. Its cells are as `tllp_abi::table` lays them out.
pub struct Compact {
    pub pred: PredId,
    pub plan: TableShape,
    pub cells: Addr,
    /// False if its array is too large for the memory limit, which leaves every clause to the general table.
    pub has_cells: bool,
    pub declared: Option<&'static Declared>,
    /// Its place among the database's compact tables.
    pub number: usize,
    /// How many clauses it has had to leave to the general table.
    pub misfits: Cell<u32>,
}

/// The memory that a table's cells point into.
#[derive(Default)]
pub struct Buffers(pub [Vec<u64>; 2]);

/// A predicate is considered once in this many calls.
const CALLS_BETWEEN_LOOKS: u64 = 1024;

#[derive(Default)]
pub struct Heat {
    /// Since the last change.
    pub calls: u64,
    /// Each one doubles the wait for the next, so a predicate that keeps changing costs little.
    pub attempts: u32,
    pub is_compiled: bool,
}

impl Heat {
    /// Whether it is time to consider compiling.
    #[inline(always)]
    pub fn count_call(&mut self) -> bool {
        self.calls += 1;
        self.calls.is_multiple_of(CALLS_BETWEEN_LOOKS)
    }
}

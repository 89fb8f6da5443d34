//! What a table may have beside its clauses: a property declaration, a second representation, and a count of calls.

use super::clause::Clause;
use crate::memory::Addr;
use crate::{Args, PredId, Word};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::cell::Cell;
use tllp_abi::table::{Layout, TableShape, WIDEST_ROW, cell, state};
use tllp_syntax::Atom;

/// What the machine knows of a predicate's property declaration.
pub struct Declared {
    /// The positions of the `in` arguments.
    pub inputs: Vec<usize>,
    /// Whether a clause may be refused because of the others, or for being unknown.
    pub limits_clauses: bool,
    /// The known clauses, which count from 1. There may be none.
    known: Vec<&'static [u64]>,
    numbers: FxHashMap<&'static [u64], usize>,
}

impl Declared {
    pub fn new(inputs: Vec<usize>, limits_clauses: bool, known: Vec<&'static [u64]>) -> Declared {
        Declared { inputs, limits_clauses, numbers: known.iter().copied().zip(1..).collect(), known }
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
fn encode_fact(args: impl Iterator<Item = Word>) -> SmallVec<[u64; 10]> {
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
    /// The argument that each word of a row is, and how many of them are the key.
    pub columns: [u8; WIDEST_ROW],
    pub keys: usize,
    /// The columns of a hash table's second key.
    pub other_key: Vec<usize>,
    /// A bit set's or an array's words with a bit for each key.
    pub bit_words: usize,
    /// A row that is about to be added or looked for.
    pub staged: Addr,
    pub records: Records,
    /// A hash table's rows before this one are all removed or copied.
    pub first_row: Cell<usize>,
    /// The additions that have left the rows or the journal, and the rows that calls have gone through.
    pub dropped: Cell<usize>,
    pub scanned: Cell<usize>,
    /// What `ROOM` stands for while the predicate has compiled code, which an addition has to take away.
    pub frozen_room: Cell<Option<u64>>,
}

/// Where a table keeps the terms that do not fit in a word. The sizes are in words.
#[derive(Default)]
pub struct Records {
    pub start: Cell<Addr>,
    pub used: Cell<usize>,
    /// With those of the staged row.
    pub staged: Cell<usize>,
    pub size: Cell<usize>,
}

impl Compact {
    /// Whether the general table, which has this many clauses, is known to lack none.
    #[inline(always)]
    pub fn is_in_step(&self, live: usize) -> bool {
        let cell = |cell: usize| (self.cells + cell).read();
        match self.plan.layout {
            Layout::Stack | Layout::Queue => cell(cell::HEAD) == cell(cell::TAIL),
            _ if cell(cell::STATE) as i64 == state::GENERAL => true,
            Layout::Bits | Layout::Array | Layout::Hash => self.plan.limit() - self.room() == live as u64,
            Layout::Cell | Layout::Status | Layout::Links(_) => false,
        }
    }

    /// False if the goal with these arguments surely gives no key.
    #[inline(always)]
    pub fn may_have_key(&self, args: Addr) -> bool {
        let is_given = |column: usize| !(args + self.columns[column].into()).get().deref().is_var();
        self.keys > 0 && is_given(0) && is_given(self.keys - 1)
            || self.other_key.first().is_some_and(|at| is_given(*at))
    }

    /// How many more clauses it may be given.
    #[inline(always)]
    pub fn room(&self) -> u64 {
        self.frozen_room.get().unwrap_or((self.cells + cell::ROOM).read())
    }

    #[inline(always)]
    pub fn set_room(&self, room: u64) {
        match self.frozen_room.get() {
            Some(_) => self.frozen_room.set(Some(room)),
            None => (self.cells + cell::ROOM).write(room),
        }
    }

    /// Leaves the next addition to the general table.
    pub fn freeze(&self) {
        self.frozen_room.set(Some(self.room()));
        (self.cells + cell::ROOM).write(0);
    }

    pub fn thaw(&self) {
        if let Some(room) = self.frozen_room.take() {
            self.set_room(room);
        }
    }
}

/// The memory that a table's cells point into.
#[derive(Default)]
pub struct Buffers {
    pub words: [Vec<u64>; 3],
    /// How many words of each may be used, and count against the memory limit.
    pub sizes: [usize; 3],
}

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

//! Predicates whose clauses are data: dynamic ones, consulted ones, and large tables of facts.
//!
//! Calls have the logical update view. Hash indexes are made when searches have wasted enough time to pay for one,
//! on whichever arguments or subterms tell the clauses apart.

mod body;
mod clause;
mod compact;
mod cursor;
mod declared;
mod hot;
mod index;
mod key;
mod search;
mod table;

pub(crate) use body::convert_body;
pub(crate) use declared::check_argument;
pub use search::call;
use search::erase_all;
pub(crate) use search::{inspect, retract, retract_all};

use crate::convert::cyclic_term;
use crate::memory::lasting::keep;
use crate::predicates::{Definition, PredId};

use crate::word::Args;
use crate::{Error, Machine, Result, Word};
use compact::{Buffers, Compact};
use declared::Declared;
use smallvec::SmallVec;
use std::borrow::Cow;
use table::Table;
use tllp_abi::table::TableShape;
use tllp_frontend::Atom;
use tllp_frontend::core::{PredKey, SourceClause};

/// Clauses leave this fraction of the memory free: they outlast the resource error, and removing them takes some.
/// It must exceed the fraction at which the collector gives up.
const RESERVED_SHARE: usize = 12;

#[derive(Default)]
pub(crate) struct Database {
    /// By predicate.
    tables: Vec<Option<Box<Table>>>,
    /// In the order of the compiler's plans.
    compact: Vec<(&'static Compact, Buffers)>,
    /// What the code of hot predicates has taken.
    code_bytes: usize,
}

pub fn encode_clauses(clauses: &[SourceClause]) -> Vec<u64> {
    let mut words = tllp_abi::stored::Clauses::default();
    clauses.iter().for_each(|clause| words.push(&clause.head, &clause.body, clause.module));
    words.into_words()
}

/// The stored form of a fact of small integers and atoms.
fn encode_fact(args: impl Iterator<Item = Word>) -> SmallVec<[u64; 10]> {
    let mut words: SmallVec<_> =
        [0].into_iter().chain(args.chain([Word::atom(Atom::TRUE)]).map(|word| word.0)).collect();
    // With no variables and nothing shared, the header is the length alone.
    words[0] = words.len() as u64 - 1;
    words
}

impl Machine {
    /// Holds the stored predicates to their declarations, and gives them the planned representations.
    pub(crate) fn install_properties(&mut self, plans: Vec<TableShape>) {
        let predicates = self.image.sources.declarations().predicates.iter();
        let declared = predicates.filter_map(|predicate| Some((predicate.key, predicate.declaration.clone()?)));
        for (key, declaration) in declared.collect::<Vec<_>>() {
            let pred = self.predicates.declare(key);
            self.table_as_it_is(pred).declared = Some(keep(Declared::new(pred, key, declaration)));
        }
        self.install_tables(plans);
    }

    /// Removes a stored predicate. One with a property declaration is only emptied, since that still holds.
    pub(crate) fn undefine(&mut self, pred: PredId) {
        if self.table(pred).declared.is_none() {
            let predicate = &mut self.predicates[pred];
            (predicate.definition, predicate.dynamic) = (Definition::Undefined, false);
        }
        erase_all(self, pred);
    }

    /// Gives a predicate its initial clauses. They are not looked at before its first use.
    pub fn install_clauses(&mut self, pred: PredId, words: &'static [u64]) {
        self.predicates[pred].definition = Definition::Stored;
        self.table(pred).installed = true;
        self.note_change(pred);
        match &mut self.table(pred).words {
            existing if existing.is_empty() => *existing = Cow::Borrowed(words),
            existing => existing.to_mut().extend_from_slice(words),
        }
    }

    /// Adds a clause at the end of a dynamic predicate, which is made if need be.
    pub fn add_source_clause(&mut self, key: PredKey, clause: &SourceClause) -> Result<()> {
        let pred = self.predicates.declare(key);
        self.make_stored(pred, true);
        let words = encode_clauses(std::slice::from_ref(clause));
        let table = self.table(pred);
        let start = table.words.len();
        table.words.to_mut().extend(words);
        self.admit_clause(pred, start, false)
    }

    pub(crate) fn make_stored(&mut self, pred: PredId, dynamic: bool) {
        let predicate = &mut self.predicates[pred];
        (predicate.definition, predicate.dynamic) = (Definition::Stored, dynamic);
    }

    /// Whether the predicate is stored and has none of the program's own clauses.
    pub(crate) fn is_consulted(&mut self, pred: PredId) -> bool {
        matches!(self.predicates[pred].definition, Definition::Stored) && !self.table_as_it_is(pred).installed
    }

    pub(crate) fn clause_count(&mut self, pred: PredId) -> usize {
        self.table(pred).compact.map_or(self.table(pred).live, |compact| compact.count(self))
    }

    /// Stores a clause whose body has been through [`convert_body`].
    #[inline]
    pub(crate) fn add_clause(&mut self, pred: PredId, args: Args, body: Word, at_front: bool) -> Result<()> {
        match self.table(pred) {
            Table { declared: None, compact: None, .. } => self.store_clause(pred, args, body, at_front),
            _ => self.add_checked_clause(pred, args, body, at_front),
        }
    }

    fn add_checked_clause(&mut self, pred: PredId, args: Args, body: Word, at_front: bool) -> Result<()> {
        search::synchronise(self, pred)?;
        let &mut Table { declared, compact, .. } = self.table(pred);
        compact.into_iter().for_each(|compact| compact.settle(self));
        let slot = self.table(pred).snapshot().clauses;
        match declared.map_or(Ok(None), |declared| declared.admit(self, args, body, at_front))? {
            Some(known) => {
                let words = self.table(pred).words.to_mut();
                let start = words.len();
                words.extend_from_slice(known);
                self.admit_clause(pred, start, at_front)?;
            }
            None => self.store_clause(pred, args, body, at_front)?,
        }
        if let Some(compact) = compact {
            compact.note_added(self, slot, at_front);
            compact.settle(self);
        }
        Ok(())
    }

    /// Adds a clause that the program has already, in another representation.
    fn append_clause(&mut self, pred: PredId, words: &[u64], at_front: bool) {
        let table = self.table(pred);
        let bytes = table.bytes_for(words.len(), 1);
        table.words.to_mut().extend_from_slice(words);
        table.read_clause(at_front);
        table.charged += bytes;
        self.charge_regardless(bytes);
    }

    #[inline(always)]
    fn store_clause(&mut self, pred: PredId, args: Args, body: Word, at_front: bool) -> Result<()> {
        let room = self.image_room();
        let mut words = std::mem::take(self.table(pred).words.to_mut());
        let start = words.len();
        words.push(0);
        let push_roots = |words: &mut Vec<u64>| {
            words.extend(args.iter().map(|arg| arg.0));
            words.push(body.0);
        };
        let header = self.scratch.encoder.encode(&mut words, start + 1, 0, room, push_roots).and_then(|shape| {
            if shape.shared && !args.iter().chain([body]).all(|root| self.is_acyclic(root)) {
                return Err(cyclic_term());
            }
            clause::header(words.len() - start - 1, shape)
        });
        match header {
            Ok(header) => words[start] = header,
            Err(_) => words.truncate(start),
        }
        self.table_as_it_is(pred).words = Cow::Owned(words);
        header?;
        self.admit_clause(pred, start, at_front)
    }

    /// Makes the words from `start` on a clause, or drops them if there is no memory for it.
    #[inline(always)]
    fn admit_clause(&mut self, pred: PredId, start: usize, at_front: bool) -> Result<()> {
        let table = self.table_as_it_is(pred);
        let bytes = table.bytes_for(table.words.len() - start, 1);
        let fits = start < u32::MAX as usize && self.words_left() > self.areas.limit / RESERVED_SHARE;
        let charged = if fits { self.charge(bytes) } else { Err(Error::memory()) };
        let table = self.table_as_it_is(pred);
        if charged.is_ok() {
            table.charged += bytes;
            table.read_clause(at_front);
            self.note_change(pred);
        } else {
            table.words.to_mut().truncate(start);
        }
        charged
    }

    /// The predicate's table, ready to be searched.
    #[inline(always)]
    fn table(&mut self, pred: PredId) -> &mut Table {
        let table = self.table_as_it_is(pred);
        if table.has_unread_words() {
            table.read_all();
        }
        table
    }

    #[inline(always)]
    fn table_as_it_is(&mut self, pred: PredId) -> &mut Table {
        if !matches!(self.database.tables.get(pred.0), Some(Some(_))) {
            self.make_table(pred);
        }
        match self.database.tables.get_mut(pred.0) {
            Some(Some(table)) => table,
            _ => unreachable!("it has just been made"),
        }
    }

    #[cold]
    #[inline(never)]
    fn make_table(&mut self, pred: PredId) {
        let tables = &mut self.database.tables;
        tables.resize_with(tables.len().max(pred.0 + 1), || None);
        tables[pred.0] = Some(Box::new(Table::new(self.predicates[pred].key.arity as usize)));
    }
}

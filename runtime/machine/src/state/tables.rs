//! Finding the table of a stored predicate.

use super::Machine;
use crate::PredId;
use crate::store::table::Table;

impl Machine {
    /// The predicate's table, ready to be searched.
    #[inline(always)]
    pub(crate) fn table(&mut self, pred: PredId) -> &mut Table {
        let table = self.table_as_it_is(pred);
        if table.has_unread_words() {
            table.read_all();
        }
        table
    }

    #[inline(always)]
    pub(crate) fn table_as_it_is(&mut self, pred: PredId) -> &mut Table {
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

    /// Takes away the code that was compiled from the clauses as they were.
    #[inline(always)]
    pub(crate) fn note_change(&mut self, pred: PredId) {
        let heat = &mut self.table_as_it_is(pred).heat;
        heat.calls = 0;
        if std::mem::take(&mut heat.is_compiled) {
            self.drop_code(pred);
        }
    }

    /// Compiled copies call each other, so the predicate's whole group loses them.
    #[cold]
    #[inline(never)]
    pub(crate) fn drop_code(&mut self, pred: PredId) {
        let group = self.database.copied.iter().position(|group| group.contains(&pred));
        for member in group.map_or_else(|| vec![pred], |group| self.database.copied.swap_remove(group)) {
            let table = self.table_as_it_is(member);
            table.heat.is_compiled = false;
            if let Some(compact) = table.compact {
                compact.thaw();
            }
            self.predicates[member].entry = None;
        }
    }
}

//! Which file a consulted predicate belongs to, so that loading the file again replaces it.

use super::copies::embedded;
use super::state::Consulting;
use tllp_builtins::predicates::clauses::{
    add_loaded_clause, declare_dynamic, declare_stored, own_predicate, split_clause,
};
use tllp_frontend::core::{Language, PredKey, is_connective};
use tllp_frontend::load::{SourceTerm, definition_fact, replaced_import, resource_heads};
use tllp_frontend::{Atom, Diagnostic, Span, Term, atom};
use tllp_machine::convert::to_heap;
use tllp_machine::tabling::forget_tables;
use tllp_machine::{Definition, PredId, Result, Word, database};

/// A running program may have a small stack.
const DEEPEST_FORMULA: u32 = 500;

impl Consulting<'_> {
    /// The predicate with this very key, if it is static and all its clauses were consulted.
    fn consulted_static(&mut self, key: PredKey) -> Option<PredId> {
        let pred = self.m.predicates().defined(key)?;
        (!self.m.predicates()[pred].dynamic && database::is_consulted(self.m, pred)).then_some(pred)
    }

    /// Adds `Module:Clause` for the unit with this number.
    pub fn store(&mut self, clause: Word, span: Span, unit: usize, language: Language) -> Result<()> {
        let key = split_clause(clause)?.0.key;
        self.release_connective(key, language);
        self.files.has_new_clauses = true;
        if self.files.loaded[unit].predicates.contains(&key) {
            return add_loaded_clause(self.m, clause);
        }
        let is_swi = self.m.dialect().is_swi();
        if self.files.multifile.contains(&key) || is_swi && embedded(self.m).multifile.contains(&key) {
            // The predicate is shared, so the file is remembered for each clause.
            add_loaded_clause(self.m, clause)?;
            self.m.ensure_room(3)?;
            self.notes.push(self.m.compound(atom!("added"), &[Word::int(unit as i64), clause]));
            return Ok(());
        }
        if let Some(pred) = self.consulted_static(key)
            && self.files.loaded.iter_mut().any(|other| other.predicates.remove(&key))
        {
            if self.m.dialect().is_swi() {
                self.show(&Diagnostic::warning(span, format!("these clauses replace those that `{key}` had")), span);
            }
            database::undefine(self.m, pred);
        }
        if is_swi && !self.files.loaded[unit].declared.contains(&key) {
            self.take_over_dynamic(key);
        }
        add_loaded_clause(self.m, clause)?;
        if let Some(fact) = self.files.units.last().map(|unit| definition_fact(key, &unit.file)) {
            self.keep_fact(&fact);
        }
        self.files.loaded[unit].predicates.insert(key);
        self.check_import(key, span);
        Ok(())
    }

    /// Empties a dynamic predicate that another file has given clauses.
    fn take_over_dynamic(&mut self, key: PredKey) {
        let Some(pred) = self.m.predicates().defined(key).filter(|pred| self.m.predicates()[*pred].dynamic) else {
            return;
        };
        let was_consulted = self.files.loaded.iter_mut().any(|other| other.predicates.remove(&key));
        if was_consulted || embedded(self.m).replaceable.contains(&key) {
            database::erase_all(self.m, pred);
        }
    }

    /// Without memory it is lost, and the next clause ends the loading.
    pub fn keep_fact(&mut self, fact: &Term) {
        let note = Term::compound(atom!("fact"), vec![fact.clone()]);
        self.notes.extend(to_heap(self.m, &note, &mut Vec::new()));
    }

    pub fn note_import(&mut self, importer: Atom, source: PredKey, span: Span) {
        let key = PredKey { module: importer, ..source };
        self.files.imported.insert(key, source);
        if self.files.units.last().is_some_and(|unit| self.files.loaded[unit.number].predicates.contains(&key)) {
            self.check_import(key, span);
        }
    }

    /// Warns if the clauses that a file has for this name have taken the place of an import.
    fn check_import(&mut self, key: PredKey, span: Span) {
        if let Some(source) = self.m.predicates().defined(key).and_then(|_| self.files.imported.remove(&key)) {
            self.show(&replaced_import(source, span), span);
        }
    }

    /// A Prolog file may define a name that TLLP keeps for a connective, which the database would refuse.
    pub fn release_connective(&mut self, key: PredKey, language: Language) {
        if language != Language::Tllp && is_connective(key.name, key.arity) && own_predicate(self.m, key).is_none() {
            let pred = self.m.declare(key);
            self.m.make_stored(pred, false);
        }
    }

    /// As in a compiled file, the declaration may come after the file's own clauses.
    pub fn make_dynamic(&mut self, key: PredKey) -> Result<()> {
        self.files.current().declared.insert(key);
        match self.consulted_static(key).filter(|_| self.files.current().predicates.contains(&key)) {
            Some(pred) => self.m.make_stored(pred, true),
            None => declare_dynamic(self.m, key)?,
        }
        Ok(())
    }

    /// Lets the heads of a TLLP goal's formulas take resources, which only a dynamic predicate can begin to do.
    pub fn declare_resource_heads(&mut self, goal: &SourceTerm) {
        if goal.language != Language::Tllp {
            return;
        }
        let has_delays = |module| self.m.resolve_own(module, Atom::DELAY, 2).is_none();
        for (key, _) in resource_heads(goal.term.clone(), goal.module, goal.var_count, DEEPEST_FORMULA, &has_delays) {
            match self.m.resolve_own(key.module, key.name, key.arity as usize) {
                Some(pred) if database::is_consulted(self.m, pred) => self.m.make_stored(pred, true),
                Some(_) => {}
                // If it cannot be defined, adding the resource says so.
                None => _ = declare_dynamic(self.m, key),
            }
        }
    }

    pub fn make_multifile(&mut self, key: PredKey) -> Result<()> {
        declare_stored(self.m, key).map(|()| _ = self.files.multifile.insert(key))
    }

    /// Removes what the unit has defined. A dynamic predicate stays, without clauses.
    pub fn forget(&mut self, unit: usize) {
        self.files.tabled.retain(|_, declarer| *declarer != unit);
        forget_tables(self.m);
        for key in std::mem::take(&mut self.files.loaded[unit]).predicates {
            match own_predicate(self.m, key).map(|pred| (pred, &self.m.predicates()[pred])) {
                Some((pred, found)) if found.dynamic => database::erase_all(self.m, pred),
                Some((pred, found)) if found.key == key && matches!(found.definition, Definition::Stored) => {
                    database::undefine(self.m, pred);
                }
                _ => {}
            }
        }
        self.notes.push(self.m.compound(atom!("forgotten"), &[Word::int(unit as i64)]));
    }
}

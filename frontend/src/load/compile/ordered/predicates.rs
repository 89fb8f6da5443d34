//! Which file a predicate belongs to, and keeping the engine's predicates the same as the program's.

use super::super::collector::Collector;
use super::super::engine::Change;
use super::super::introspection::fact_key;
use crate::core::{Language, PredKey, SourceClause};
use crate::goals::{in_module, most_general};
use crate::tabling::{self, Context, MadeClause};
use crate::{Atom, Diagnostic, Span, Term, Var, atom, tabled};

/// Whether SWI-Prolog declares the predicate both dynamic and multifile before it loads a program.
pub fn is_open_to_all(key: PredKey) -> bool {
    match (key.name.name(), key.arity) {
        ("term_expansion" | "goal_expansion", 2 | 4) => key.module == Atom::USER || key.module.is_internal(),
        ("file_search_path" | "prolog_file_type" | "message_property" | "prolog_load_file", 2)
        | ("library_directory" | "portray", 1)
        | ("message_hook" | "exception", 3) => key.module == Atom::USER,
        ("has_type", 2) => key.module == Atom::ERROR,
        _ => key.module == atom!("prolog"),
    }
}

fn made(head: Term, body: Term, var_count: u32, module: Atom) -> SourceClause {
    let span = Span::default();
    SourceClause { head, body, var_count, module, language: Language::Prolog, span, body_span: span }
}

impl Collector<'_> {
    pub(in super::super) fn mirror(&mut self, change: impl FnOnce() -> Change) {
        if self.is_ordered() {
            self.building.changes.push(change());
        }
    }

    pub(in super::super) fn keep_fact(&mut self, fact: Term) {
        self.mirror_fact(fact.clone());
        self.introspection.facts.push(fact);
    }

    pub(in super::super) fn mirror_fact(&mut self, fact: Term) {
        let head = || Term::compound(fact_key().name, vec![fact]);
        self.mirror(|| Change::Clause(fact_key(), made(head(), Term::Atom(Atom::TRUE), 0, Atom::SYSTEM)));
    }

    fn mirror_clause(&mut self, key: PredKey, clause: SourceClause) {
        self.building.changes.push(match self.tables.iter().any(|table| table.key == key) {
            true => Change::Clause(
                tabled::clauses(key),
                SourceClause { head: tabling::moved_head(key, &clause.head), ..clause },
            ),
            false => Change::Clause(key, clause),
        });
    }

    /// Gives the engine a predicate anew.
    pub(in super::super) fn mirror_predicate(&mut self, key: PredKey) {
        if !self.is_ordered() {
            return;
        }
        self.building.changes.push(Change::Emptied(key));
        if let Some(table) = self.tables.iter().find(|table| table.key == key) {
            let parts = table.clauses(Context::default());
            self.building.changes.extend([tabled::clauses(key), parts[1].key].map(Change::Emptied));
            let add = |MadeClause { key: own, head, body, var_count }| {
                Change::Clause(own, made(head, body, var_count, key.module))
            };
            self.building.changes.extend(parts.map(add));
        }
        for clause in self.program.get(key).map_or(Vec::new(), |own| own.clauses.clone()) {
            self.mirror_clause(key, clause);
        }
    }

    /// Takes `dynamic`, `multifile` or `discontiguous`, after which the file's clauses replace none.
    pub(in super::super) fn declare_in_order(&mut self, key: PredKey, is_dynamic: bool) {
        self.building.changes.push(if is_dynamic { Change::Dynamic(key) } else { Change::Defined(key) });
        self.building.made_static.retain(|other| !is_dynamic || *other != key);
        let load = self.open_unit().load;
        self.layouts.entry(key).or_default().owners.push(load);
    }

    /// Lets the file that is being read give clauses to the predicate. False if an earlier load of it has done that.
    pub(in super::super) fn take_over(&mut self, key: PredKey, span: Span) -> bool {
        let load = self.open_unit().load;
        let (loads, layout) = (&self.loads, self.layouts.entry(key).or_default());
        layout.multifile |= is_open_to_all(key);
        layout.scattered |= key.name == atom!("term_expansion") || key.name == atom!("goal_expansion");
        if layout.owners.iter().any(|owner| *owner != load && loads[*owner].0 == loads[load].0) && layout.unit.is_some()
        {
            return false;
        }
        let is_shared = layout.multifile || layout.owners.contains(&load);
        layout.owners.extend((layout.owners.last() != Some(&load)).then_some(load));
        if self.building.asserted.contains(&key) {
            self.program.define(key, span).dynamic = true;
        }
        self.hide_later_clauses(key, span);
        if !is_shared {
            self.replace(key, load, span);
        }
        true
    }

    /// A dynamic predicate gets them only when the start-up goals so far have run.
    fn hide_later_clauses(&mut self, key: PredKey, span: Span) {
        if self.building.observed.contains(&key) && self.tables.iter().all(|table| table.key != key) {
            self.program.define(key, span).dynamic = true;
        }
    }

    fn replace(&mut self, key: PredKey, load: usize, span: Span) {
        let (own, head) = (self.program.define(key, span), in_module(key.module, most_general(key.name, key.arity)));
        let (is_dynamic, earlier) = (own.dynamic, own.clauses.first().map(|clause| clause.span));
        let any_clause = Term::compound(atom!("clause"), vec![head.clone(), Term::Var(Var(key.arity))]);
        if if is_dynamic { self.query(&any_clause).is_none() } else { earlier.is_none() } {
            return;
        }
        let warning = Diagnostic::warning(span, format!("these clauses replace those that `{key}` had"));
        let hint = format!("to keep both, declare `:- multifile {key}.` before the first");
        self.diagnostics.push(warning.label(earlier.unwrap_or_default(), "an earlier clause").hint(hint));
        let layout = self.layouts.entry(key).or_default();
        (layout.unit, layout.owners) = (None, vec![load]);
        if is_dynamic && self.building.is_settled {
            self.add_own_startup(Term::compound(atom!("retractall"), vec![head]), span);
            self.building.changes.push(Change::Emptied(key));
        } else {
            self.program.define(key, span).clauses.clear();
            self.mirror_predicate(key);
        }
    }

    pub(in super::super) fn add_in_order(&mut self, key: PredKey, clause: SourceClause) {
        if is_open_to_all(key) && self.program.get(key).is_none_or(|own| own.clauses.is_empty()) {
            self.building.changes.push(Change::Dynamic(key));
        }
        self.mirror_clause(key, clause.clone());
        self.hide_later_clauses(key, clause.span);
        if self.building.is_settled && self.program.get(key).is_some_and(|own| own.dynamic) {
            self.assert_at_startup(key, clause);
        } else {
            self.push_clause(key, clause);
        }
    }
}

//! Adding clauses to their predicates.

use super::collector::{Body, Collector};
use crate::core::clause::{self, SplitClause};
use crate::core::single_sided::is_rule;
use crate::core::{Language, PredKey, Predicate, SourceClause, is_connective, is_protected, max_depth};
use crate::load::context::definition_fact;
use crate::load::target::Unit;
use crate::{Atom, Construct, Diagnostic, Dialect, Span, Term};

impl Collector<'_> {
    pub(super) fn collect_clause(
        &mut self,
        clause: SplitClause,
        var_count: u32,
        span: Span,
        unit: &Unit,
    ) -> Result<(), Diagnostic> {
        // The neck is a level too.
        let neck = u32::from(!clause.body.is(Atom::TRUE, 0));
        if clause.head.term.open_depth().max(clause.body.term.open_depth()) > max_depth() - neck {
            return Err(clause::too_deep(span));
        }
        if self.take_test(&clause, var_count, unit.language) {
            return Ok(());
        }
        let SplitClause { key, head, body, module } = clause;
        if self.open_unit().previous_predicate != Some(key) {
            self.define(key, head.span, unit.language)?;
            if self.is_ordered() && !self.take_over(key, head.span) {
                return Ok(());
            }
            self.check_layout(key, head.span, unit);
            self.open_unit().previous_predicate = Some(key);
        }
        let (language, body_span) = (unit.language, body.span);
        let clause = SourceClause { head: head.term, body: body.term, var_count, module, language, span, body_span };
        let first = self.program.get(key).and_then(|own| own.clauses.first());
        if let Some(first) = first.filter(|first| is_rule(first) != is_rule(&clause)) {
            let error = Diagnostic::error(span, format!("`{key}` cannot have both clauses and `=>` rules"));
            return Err(error.label(first.span, "its first clause").hint("write a fact as `Head => true`"));
        }
        if self.is_ordered() {
            self.add_in_order(key, clause)
        } else {
            self.push_clause(key, clause)
        }
        Ok(())
    }

    pub(super) fn push_clause(&mut self, key: PredKey, clause: SourceClause) {
        let clauses = &mut self.program.define(key, clause.span).clauses;
        if !matches!(clause.body, Term::Atom(Atom::TRUE)) {
            self.bodies.push(Body { key, clause: clauses.len() });
        }
        clauses.push(clause);
    }

    /// The predicate that a clause or declaration at `span` names, unless programs may not have it.
    pub(super) fn define(
        &mut self,
        key: PredKey,
        span: Span,
        language: Language,
    ) -> Result<&mut Predicate, Diagnostic> {
        let is_redefined = self.building.asserted.contains(&key) && key.module != Atom::SYSTEM;
        if let Some((what, hint)) = objection(key, language, self.program.dialect).filter(|_| !is_redefined) {
            let key = PredKey { module: Atom::USER, ..key };
            return Err(Diagnostic::error(span, format!("cannot define `{key}`: it is {what}")).hint(hint));
        }
        let predicate = self.program.define(key, span);
        if let Some(meta) = self.metas.remove(&key) {
            predicate.meta = Some(meta);
        }
        Ok(predicate)
    }

    /// Warns, once for each predicate, if a clause that starts a run stands apart from the earlier ones.
    fn check_layout(&mut self, key: PredKey, span: Span, unit: &Unit) {
        let (load, is_ordered) = (self.open_unit().load, self.is_ordered());
        if self.layouts.get(&key).is_none_or(|layout| layout.unit != Some(unit.number)) {
            self.keep_fact(definition_fact(key, &self.loads[load].1));
        }
        let layout = self.layouts.entry(key).or_default();
        let first_unit = *layout.unit.get_or_insert(unit.number);
        let Some(predicate) = self.program.get(key).filter(|predicate| !predicate.dynamic) else { return };
        let Some(earlier) = predicate.clauses.last() else { return };
        let (message, declaration) = if layout.multifile || crate::properties::holds_declarations(key) {
            return;
        } else if first_unit != unit.number {
            if is_ordered {
                return;
            }
            layout.multifile = true;
            (format!("`{key}` also has clauses in another file"), "multifile")
        } else if !layout.scattered && unit.warns_of_scattered_clauses {
            layout.scattered = true;
            (format!("the clauses of `{key}` are not together"), "discontiguous")
        } else {
            return;
        };
        self.diagnostics.push(
            Diagnostic::warning(span, message)
                .label(earlier.span, "an earlier clause")
                .hint(format!("all of them are kept; if that is meant, declare `:- {declaration} {key}.`")),
        );
    }
}

/// What the predicate is, if that forbids defining it, and what to do.
fn objection(key: PredKey, language: Language, dialect: Dialect) -> Option<(&'static str, &'static str)> {
    let PredKey { module, name, arity } = key;
    let construct = Construct::in_language(name, arity as usize, language == Language::Tllp);
    Some(match (name, arity) {
        _ if construct.is_some_and(Construct::joins_goals) => {
            ("a control construct", "a full stop may stand where a comma or `:-` was meant")
        }
        (Atom::DOT, 2) => ("a list", "to load files, write a directive: `:- [file].`"),
        _ if is_protected(name, arity) => ("an ISO built-in", "give your predicate another name"),
        _ if dialect.is_swi()
            && matches!((name.name(), arity), ("length", 2) | ("numbervars", 3) | ("phrase", 2 | 3)) =>
        {
            ("one of SWI-Prolog's core built-ins", "give your predicate another name")
        }
        _ if construct.is_some_and(Construct::adds_resources) => {
            ("a connective of TLLP", "a program's clause is written `Head :- Body`")
        }
        _ if language == Language::Tllp && is_connective(name, arity) => {
            ("a connective of TLLP", "give your predicate another name, or define and use it in a Prolog file")
        }
        _ if language == Language::Tokio && crate::tokio::is_reserved(name, arity as usize) => {
            ("an operator of Tokio", "give your predicate another name")
        }
        _ if module == Atom::SYSTEM => {
            ("in the module `system`", "leave out the module; the program's definition wins")
        }
        _ => return None,
    })
}

//! Keeping the names of variables, which `listing/1` prints in the `swi` dialect, in a program that calls it.

use super::collector::Collector;
use crate::core::{PredKey, SourceClause};
use crate::syntax::parse_term;
use crate::{Atom, Span, Term, atom};
use rustc_hash::FxHashSet;

impl Collector<'_> {
    /// Adds `'$source_names'(Name, Arity, Module, Position, Names)` for each clause that has variables. The predicate's
    /// name is a string, since an atom would look like a goal that may be built.
    pub(super) fn keep_variable_names(&mut self) {
        if !self.program.dialect.is_swi() || self.first_asking(&["listing"], 0).is_none() {
            return;
        }
        let table = PredKey { module: Atom::USER, ..PredKey::system("$source_names", 5) };
        let mut facts = Vec::new();
        for predicate in self.program.predicates.iter().filter(|predicate| !predicate.key.name.is_internal()) {
            let PredKey { module, name, arity } = predicate.key;
            for (clause, position) in predicate.clauses.iter().zip(1..).filter(|(clause, _)| clause.var_count > 0) {
                let Some(names) = self.variable_names(clause) else { continue };
                let (name, arity) = (Term::string(name.name()), Term::Int(arity.into()));
                let head =
                    Term::compound(table.name, vec![name, arity, Term::Atom(module), Term::Int(position), names]);
                let (body, span) = (Term::Atom(Atom::TRUE), Span::default());
                let (module, language) = (Atom::USER, clause.language);
                facts.push(SourceClause { head, body, var_count: 0, module, language, span, body_span: span });
            }
        }
        let predicate = self.program.define(table, Span::default());
        (predicate.dynamic, predicate.clauses) = (true, facts);
    }

    /// In the order in which the variables occur, with `_` for one that the text does not name.
    fn variable_names(&self, clause: &SourceClause) -> Option<Term> {
        let read = parse_term(self.sources.text(clause.span)?, &self.syntax.options(clause.language, 0)).ok()?;
        let mut seen = FxHashSet::default();
        let variables = clause.head.variables().chain(clause.body.variables()).filter(|var| seen.insert(*var));
        let names =
            variables.map(|var| read.variables.get(var.0 as usize).map_or(atom!("_"), |own| Atom::new(&own.name)));
        Some(Term::list(Vec::from_iter(names.map(Term::Atom)).into_iter(), Term::NIL))
    }
}

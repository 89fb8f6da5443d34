//! Names of TLLP that yield to a program's own use of them, which is known only when all its text has been read.

use super::collector::{Collector, GrammarRule};
use super::implicit::asserted_head;
use crate::core::{PredKey, clause};
use crate::load::agenda::Loader;
use crate::load::target::SourceTerm;
use crate::located::Located;
use crate::{Atom, GrammarPart, Span, Term};

impl Collector<'_> {
    /// A program that asserts `(@+)/2`, or makes it another operator, means a predicate of its own by it.
    pub(super) fn declare_own_delay(&mut self) {
        if !self.program.has_tllp || !self.program.has_delays(Atom::USER) {
            return;
        }
        let asserts_delay = |goal: &Term| match goal.callable() {
            Some((name, [clause])) if matches!(name.name(), "assert" | "asserta" | "assertz") => {
                asserted_head(Located::new(clause.clone(), Span::default())).1.is(Atom::DELAY, 2)
            }
            _ => false,
        };
        let mut clauses = self.bodies.iter().filter_map(|body| self.program.get(body.key)?.clauses.get(body.clause));
        let asserting = clauses.find(|clause| clause.body.subterms().any(asserts_delay));
        let user = self.has_own_delay_operator.then_some((Atom::USER, Span::default()));
        if let Some((module, span)) = user.or(asserting.map(|clause| (clause.module, clause.span)))
            && self.program.has_delays(module)
        {
            self.program.define(PredKey { module, name: Atom::DELAY, arity: 2 }, span).dynamic = true;
        }
    }

    /// Translates again each rule that has a name which has turned out to be, or not to be, a non-terminal.
    pub(super) fn reread_grammar_rules(&mut self, loader: &mut Loader) {
        for GrammarRule { key, clause: index, mut rule, connectives } in std::mem::take(&mut self.grammar_rules) {
            let settled = self.program.connectives(rule.module);
            let has_changed = |(name, args): (Atom, &[Term])| {
                GrammarPart::of(name, args.len(), connectives) != GrammarPart::of(name, args.len(), settled)
            };
            if settled == connectives || !rule.term.term.subterms().filter_map(Term::callable).any(has_changed) {
                continue;
            }
            let split = clause::split_with(rule.term.clone(), rule.module, &mut rule.var_count, settled);
            let Some(split) = self.check(split) else { continue };
            let job = loader.begin_expansion(SourceTerm { term: split.body, ..rule }, self);
            let Some(body) = self.drive(loader, job) else { continue };
            // A clause that had an error is not there.
            let span = rule.term.span;
            if self.program.get(key).and_then(|own| own.clauses.get(index)).is_some_and(|clause| clause.span == span) {
                let clause = &mut self.program.define(key, span).clauses[index];
                (clause.head, clause.body, clause.var_count) = (split.head.term, body.term.term, body.var_count);
            }
        }
    }
}

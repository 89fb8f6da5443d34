//! The checks of imports, exports and clause bodies, which need the whole program.

use super::collector::Collector;
use super::implicit::{DatabaseUse, asserted_head};
use super::signs::signs_of_strings;
use crate::core::lower::Problem;
use crate::core::{Goal, PredKey, clause, declarations, needs_sockets, unsupported_feature};
use crate::load::modules::replaced_import;
use crate::located::Located;
use crate::spelling::nearest;
use crate::test_units::runs_tests;
use crate::{Atom, Diagnostic, Severity, Span, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

/// Finding a similar name takes a pass over all predicates, so warnings get one until this many have been compared.
const MAX_COMPARISONS: usize = 200_000;

type Functor = (Atom, usize);

/// What the bodies have shown that later stages need.
pub struct Findings {
    undefined: Vec<(PredKey, Span)>,
    builds_formulas: bool,
    /// The goals that are lists of files.
    pub listed_files: Vec<Located>,
}

impl Collector<'_> {
    pub(super) fn check_bodies(&mut self) -> Findings {
        let (mut undefined, mut listed_files) = (Vec::new(), Vec::new());
        let is_swi = self.program.dialect.is_swi();
        // In a library they lead to none.
        let reachable = is_swi.then(|| self.reachable()).filter(|all| all.iter().any(|key| !key.name.is_internal()));
        let mut seen = FxHashSet::default();
        let (mut clock_calls, mut optional_calls) = (FxHashSet::default(), FxHashSet::default());
        let (mut builds_formulas, mut database_use) = (false, DatabaseUse::default());
        for body in &self.bodies {
            let Some(clause) = self.program.get(body.key).map(|predicate| &predicate.clauses[body.clause]) else {
                continue;
            };
            let (goal, problems) = self.program.check_clause(self.library, clause);
            goal.visit(&mut |goal| builds_formulas |= matches!(goal, Goal::AssumeBuilt { .. }));
            goal.visit(&mut |goal| match goal {
                Goal::Call { pred: PredKey { module: Atom::SYSTEM, name: Atom::DOT, .. }, args, span, .. } => {
                    listed_files.push(Located::new(Term::compound(Atom::DOT, args.clone()), *span));
                }
                Goal::Call { pred, .. } if pred.reads_clock() => _ = clock_calls.insert((pred.name, 1)),
                Goal::Call { pred, .. } if self.library.is_optional(*pred) => _ = optional_calls.insert(*pred),
                _ => {}
            });
            goal.visit(&mut |goal| database_use.note(goal));
            database_use.note_caches(body.key, &goal);
            if !is_swi {
                self.diagnostics.extend(signs_of_strings(&goal, &self.sources));
            }
            for problem in problems {
                let diagnostic = match problem {
                    Problem::Undefined { .. } if reachable.as_ref().is_some_and(|all| !all.contains(&body.key)) => {
                        continue;
                    }
                    Problem::Undefined { key, span, .. } => {
                        undefined.extend(seen.insert(key).then_some((key, span)));
                        continue;
                    }
                    Problem::NotCallable(span) => Diagnostic {
                        severity: if is_swi { Severity::Warning } else { Severity::Error },
                        ..Diagnostic::error(span, "a number cannot be a goal")
                            .hint("a goal is an atom, a compound term or a variable")
                    },
                    Problem::IllFormed(error) => error.diagnostic(),
                    Problem::TooDeep => clause::too_deep(clause.span),
                };
                self.diagnostics.push(diagnostic);
            }
        }
        if !clock_calls.is_empty()
            && (database_use.adds_unknown || builds_formulas && !self.made_at_run_time(true).is_disjoint(&clock_calls))
        {
            self.program.replaceable.extend(self.library.builtins().filter(|key| key.reads_clock()));
        }
        if !optional_calls.is_empty() {
            let made = self.made_at_run_time(builds_formulas);
            let may_be_own = |key: &PredKey| {
                made.contains(&(key.name, key.arity as usize))
                    || database_use.adds_unknown && self.program.lacks_import(*key)
            };
            optional_calls.retain(may_be_own);
            self.program.replaceable.extend(optional_calls);
        }
        self.declare_implied_dynamic(database_use);
        if self.program.replaceable.iter().any(|key| self.library.meta(*key).is_some()) {
            // What was taken for a goal may be an argument of the program's own predicate.
            let called = self.undefined_calls();
            undefined.retain(|(key, _)| called.contains(key));
        }
        Findings { undefined, builds_formulas, listed_files }
    }

    /// The predicates whose names the start-up goals lead to.
    fn reachable(&self) -> FxHashSet<PredKey> {
        let mut unreached: FxHashMap<Atom, Vec<PredKey>> = FxHashMap::default();
        self.program.predicates.iter().for_each(|own| unreached.entry(own.key.name).or_default().push(own.key));
        let mut pending: Vec<PredKey> = self.program.startup.iter().map(|goal| goal.pred).collect();
        let mut reached = FxHashSet::default();
        while let Some(key) = pending.pop() {
            reached.insert(key);
            for clause in self.program.get(key).into_iter().flat_map(|own| &own.clauses) {
                let names =
                    clause.head_args().iter().chain([&clause.body]).flat_map(Term::subterms).filter_map(Term::callable);
                pending.extend(names.filter_map(|(name, _)| unreached.remove(&name)).flatten());
            }
        }
        reached
    }

    fn may_run_tests(&self) -> bool {
        let reached = self.reachable();
        let clauses = reached.iter().filter_map(|key| self.program.get(*key)).flat_map(|own| &own.clauses);
        let mut terms = clauses.flat_map(|clause| clause.body.subterms()).filter_map(Term::callable);
        terms.any(|(name, args)| runs_tests(name, args.len()))
    }

    fn undefined_calls(&self) -> FxHashSet<PredKey> {
        let clauses = self.bodies.iter().filter_map(|body| self.program.get(body.key)?.clauses.get(body.clause));
        let problems = clauses.flat_map(|clause| self.program.check_clause(self.library, clause).1);
        problems
            .filter_map(|problem| if let Problem::Undefined { key, .. } = problem { Some(key) } else { None })
            .collect()
    }

    pub(super) fn check_exports(&mut self, exported: impl Iterator<Item = (PredKey, Span)>) {
        let missing = |key: &PredKey| self.program.get(*key).is_none() && !self.program.imports.contains_key(key);
        for (key, span) in exported.filter(|(key, _)| missing(key) && !self.text_was_lost) {
            let warning = Diagnostic::warning(span, format!("`{key}` is exported but not defined"));
            self.diagnostics.push(warning.hint("define it, declare it dynamic, or take it off the list"));
        }
    }

    pub(super) fn check_imports(&mut self) {
        for (key, &(source, imported_at)) in &self.imported {
            if let Some(first) = self.program.get(*key).and_then(|own| own.clauses.first()) {
                self.diagnostics.push(replaced_import(source, first.span).label(imported_at, "the import"));
            }
        }
    }

    pub(super) fn warn_of_undefined(&mut self, Findings { undefined: mut calls, builds_formulas, .. }: Findings) {
        if calls.is_empty() || self.text_was_lost {
            return;
        }
        let mut made_later = self.made_at_run_time(builds_formulas);
        made_later.extend(&self.defined_later);
        calls.retain(|(key, _)| !made_later.contains(&(key.name, key.arity as usize)));
        if calls.extract_if(.., |(key, _)| runs_tests(key.name, key.arity as usize)).count() > 0 {
            self.tests.are_missed = !self.tests.are_loaded && self.may_run_tests();
        }
        for (index, (key, span)) in calls.into_iter().enumerate() {
            let hint =
                if index * self.program.predicates.len() < MAX_COMPARISONS { self.suggestion(key) } else { None };
            let hint =
                hint.unwrap_or_else(|| format!("define it, or declare `:- dynamic {key}.` to let the call fail"));
            let is_refused = self.unknown_libraries.iter().any(|name| name == "socket")
                && needs_sockets(key.name.name(), key.arity as usize);
            let report = if is_refused { Diagnostic::error } else { Diagnostic::warning };
            self.diagnostics.push(report(span, format!("`{key}` is not defined")).hint(hint));
        }
    }

    /// The predicates that the running program may create.
    fn made_at_run_time(&self, builds_formulas: bool) -> FxHashSet<Functor> {
        let clauses = || self.program.predicates.iter().flat_map(|predicate| &predicate.clauses);
        let mut made = FxHashSet::default();
        let mut builds_heads = builds_formulas;
        for term in clauses().flat_map(|clause| clause.body.subterms()) {
            let Some((name, [argument, ..])) = term.callable() else { continue };
            let argument = || Located::new(argument.clone(), Span::default()).unqualified(Atom::USER).1;
            match name.name() {
                "assert" | "asserta" | "assertz" | "retractall" => {
                    let (_, head) = asserted_head(argument());
                    builds_heads |= head.is_variable();
                    made.extend(head.functor());
                }
                "dynamic" => {
                    let declared = declarations::indicators(argument(), Atom::USER).into_iter().flatten();
                    made.extend(declared.map(|(key, _)| (key.name, key.arity as usize)));
                }
                _ => {}
            }
        }
        // Where a head comes from a variable, any term that the program handles as data may become one.
        if builds_heads {
            let mut note = |data: &Term| {
                made.extend(data.subterms().filter_map(Term::callable).map(|(name, args)| (name, args.len())));
            };
            for clause in clauses() {
                let lowered = self.program.core_clause(self.library, clause);
                lowered.args.iter().for_each(&mut note);
                lowered.body.visit_terms(&mut note);
            }
        }
        made
    }

    fn suggestion(&self, missing: PredKey) -> Option<String> {
        let is_written = |key: &PredKey| !key.module.is_internal();
        let own = || self.program.predicates.iter().map(|predicate| predicate.key).filter(is_written);
        let is_visible = |key: &PredKey| {
            let resolved = self.program.resolve(self.library, missing.module, key.name, key.arity);
            resolved == Some(*key) && !key.name.is_internal()
        };
        let visible = || own().chain(self.library.common_keys(missing.name)).filter(is_visible);
        if let Some(hint) = foreign_notation(missing) {
            return Some(hint.to_owned());
        }
        if let Some(hint) = unsupported_feature(missing.name.name(), missing.arity as usize) {
            return Some(hint);
        }
        if let Some(library) = tllp_syntax::library_with(missing) {
            return Some(format!("define it, or import it with `:- use_module(library({library})).`"));
        }
        if let Some(hidden) = own().find(|key| (key.name, key.arity) == (missing.name, missing.arity)) {
            return Some(format!("`{hidden}` exists; export and import it, or call it with its module"));
        }
        if !self.unknown_libraries.is_empty() {
            let names = Vec::from_iter(BTreeSet::from_iter(
                self.unknown_libraries.iter().map(|name| format!("`library({name})`")),
            ));
            return Some(format!("it may come from {}, which this system lacks", names.join(" or ")));
        }
        let namesakes = visible().filter(|key| key.name == missing.name);
        if let Some(other) = namesakes.min_by_key(|key| (key.arity.abs_diff(missing.arity), key.arity)) {
            return Some(format!("`{other}` exists; check the number of arguments"));
        }
        let same_arity = visible().filter(|key| key.arity == missing.arity).map(|key| (key.name.name(), key));
        nearest(missing.name.name(), same_arity).map(|similar| format!("did you mean `{similar}`?"))
    }
}

/// Explains a call that is notation out of its place rather than a misspelling.
fn foreign_notation(missing: PredKey) -> Option<&'static str> {
    Some(match (missing.name.name(), missing.arity) {
        ("#", 1) | ("forall", 1) => "this can only be part of a resource, on the left of `-<>` or `=>`",
        ("erase", 0) | ("resource", 1) => "it is built in only in TLLP files, whose names end in `.tllp`",
        ("+" | "-" | "*" | "/", 2) => "arithmetic is evaluated by `is`, as in `X is A + B`",
        (":-", 1 | 2) => "the clause before this one may lack its full stop",
        _ => return None,
    })
}

//! Finds the property declarations, gives them to their predicates, and reports those that the source shows false.

use super::collector::Collector;
use crate::core::{Language, PredKey, SourceClause, clause};
use crate::load::target::SourceTerm;
use crate::located::Located;
use crate::properties::grammar::{Statement, named_predicate, not_a_predicate, one_or_many};
use crate::properties::{Access, Declaration, Use, Violation, canonical, holds_declarations};
use crate::{Atom, Diagnostic, Severity, Span, Term, Var, atom};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::sync::Arc;

/// What the source says of one predicate.
#[derive(Default)]
struct Written {
    statements: Vec<Statement>,
    preasserted: Vec<SourceClause>,
    span: Span,
}

/// The predicates that goals name, each with whether one adds to it.
type Mentions = FxHashMap<PredKey, bool>;

impl Collector<'_> {
    /// Keeps `:- property(...)` or `:- preassert(...)` until the whole program is there.
    pub(super) fn property_directive(&mut self, SourceTerm { term: goal, var_count, module, language }: SourceTerm) {
        let (head, body, span) = (goal.term, Term::Atom(Atom::TRUE), goal.span);
        self.property_directives.push(SourceClause { head, body, var_count, module, language, span, body_span: span });
    }

    pub(super) fn declare_properties(&mut self) {
        let holders = self.program.predicates.iter().filter(|predicate| holds_declarations(predicate.key));
        let facts = holders.flat_map(|predicate| &predicate.clauses).filter(|clause| !clause.has_body());
        let directives = std::mem::take(&mut self.property_directives).into_iter().map(|clause| (clause, true));
        let mut candidates: Vec<_> = facts.map(|clause| (clause.clone(), false)).chain(directives).collect();
        if candidates.is_empty() {
            return;
        }
        candidates.sort_by_key(|(clause, _)| clause.span);
        let mut mentions = Mentions::default();
        self.for_each_use(&mut |found, _, _| {
            *mentions.entry(found.key).or_default() |= matches!(found.access, Access::Assert { .. });
        });
        let (mut found, is_looked_at) = (BTreeMap::new(), OnceCell::new());
        for (candidate, is_directive) in &candidates {
            let recognised = self.recognise(candidate, *is_directive, &mentions, &is_looked_at, &mut found);
            self.diagnostics
                .extend(recognised.unwrap_or_else(|error| vec![if *is_directive { error } else { near_miss(error) }]));
        }
        let mut places = FxHashMap::default();
        for (key, written) in found {
            places.insert(key, written.span);
            let attached = self.attach(key, written, mentions.get(&key) == Some(&true));
            self.check(attached);
        }
        self.check_uses(&places);
    }

    fn for_each_use(&self, visit: &mut impl FnMut(Use, Span, &FxHashSet<Var>)) {
        for body in &self.bodies {
            let Some(predicate) = self.program.get(body.key) else { continue };
            let clause = &predicate.clauses[body.clause];
            let (goal, _) = self.program.check_clause(self.library, clause);
            self.program.for_each_use(clause.head_args(), &goal, visit);
        }
    }

    /// Gives the reports of predicates that do not exist, or else the error for a term that does not fit the grammar. A fact
    /// that neither fits nor names one of the program's predicates is only data.
    fn recognise(
        &self,
        candidate: &SourceClause,
        is_directive: bool,
        mentions: &Mentions,
        is_looked_at: &OnceCell<bool>,
        found: &mut BTreeMap<PredKey, Written>,
    ) -> Result<Vec<Diagnostic>, Diagnostic> {
        let term = Located::new(candidate.head.clone(), candidate.span);
        let counts = |key: &PredKey| is_directive || self.program.get(*key).is_some() || mentions.contains_key(key);
        if term.is(atom!("preassert"), 1) {
            let mut var_count = candidate.var_count;
            let split = match clause::split(term.arg(0), candidate.module, &mut var_count) {
                Err(_) if !is_directive => return Ok(Vec::new()),
                split => split?,
            };
            let (head, body, module, span) = (split.head.term, split.body.term, split.module, term.arg(0).span);
            if let Some(key) = Some(self.program.changed_predicate(split.key)).filter(counts) {
                let written = found.entry(key).or_insert_with(|| Written { span, ..Written::default() });
                written.preasserted.push(SourceClause { head, body, var_count, module, span, ..candidate.clone() });
            }
            return Ok(Vec::new());
        }
        let list = term.args().nth(1).unwrap_or(Located::new(Term::NIL, term.span));
        let subjects = one_or_many(&term.arg(0));
        let key_of =
            |subject| named_predicate(subject, candidate.module).map(|key| self.program.changed_predicate(key));
        let is_meant = is_directive || subjects.iter().filter_map(key_of).any(|key| counts(&key));
        let parse = |subject| {
            let key = key_of(subject).ok_or_else(|| not_a_predicate(subject.span))?;
            Ok((key, subject, Statement::parse(subject, &list)?))
        };
        let parsed = match subjects.iter().map(parse).collect::<Result<Vec<_>, Diagnostic>>() {
            Err(_) if !is_meant => return Ok(Vec::new()),
            parsed => parsed?,
        };
        let is_named =
            |arity| self.is_named_in_data(PredKey { module: Atom::USER, name: atom!("property"), arity }, true);
        let mut reports = Vec::new();
        for (key, subject, statement) in parsed {
            let (span, is_bare) = (subject.span, subject.atom().is_some());
            if !(self.program.get(key).is_some() || mentions.contains_key(&key)) {
                // `property(apple)` is data, however many of its kind there are.
                if !is_directive && is_bare && (term.args().count() == 1 || is_meant) {
                    continue;
                }
                let namesake = self.namesake(key, mentions);
                let may_exist = || statement.implies_dynamic() || self.is_named_in_data(key, namesake.is_none());
                // So may `property(apple, static)` be, and any fact that the program looks at.
                let is_evident = !is_bare && !*is_looked_at.get_or_init(|| is_named(1) || is_named(2));
                let report = no_such_predicate(key, span, namesake);
                if (is_directive || is_evident) && !may_exist() {
                    reports.push(report);
                    continue;
                } else if !is_directive {
                    reports.extend((is_evident || namesake.is_some() && !is_meant).then(|| near_miss(report)));
                    continue;
                }
            }
            found.entry(key).or_insert_with(|| Written { span, ..Written::default() }).statements.push(statement);
        }
        Ok(reports)
    }

    /// Whether a goal that is built at run time may name the predicate. With `by_name`, its name alone will do.
    fn is_named_in_data(&self, key: PredKey, by_name: bool) -> bool {
        let others = self.program.predicates.iter().filter(|predicate| !holds_declarations(predicate.key));
        let terms =
            others.flat_map(|predicate| &predicate.clauses).flat_map(|own| own.head_args().iter().chain([&own.body]));
        let is_named = |(name, args): (Atom, &[Term])| {
            name == key.name && (args.len() == key.arity as usize || by_name && args.is_empty())
        };
        terms.flat_map(Term::subterms).filter_map(Term::callable).any(is_named)
    }

    fn namesake(&self, key: PredKey, mentions: &Mentions) -> Option<PredKey> {
        let all = self.program.predicates.iter().map(|predicate| predicate.key).chain(mentions.keys().copied());
        all.filter(|other| (other.module, other.name) == (key.module, key.name)).min()
    }

    fn attach(&mut self, key: PredKey, written: Written, is_asserted: bool) -> Result<(), Diagnostic> {
        let mut declaration = Declaration::of(key.arity, &written.statements)?;
        let existing = self.program.get(key);
        let is_about_changes = declaration.max.is_some() || declaration.order.is_some() || declaration.known;
        let dynamic = declaration.dynamic == Some(true)
            || !written.preasserted.is_empty()
            || existing.map_or(declaration.dynamic.is_none() && (is_asserted || is_about_changes), |own| own.dynamic);
        if dynamic && declaration.dynamic == Some(false) {
            return Err(Diagnostic::error(written.span, format!("{key} is declared both static and dynamic"))
                .hint("`:- dynamic` and `preassert` make a predicate dynamic"));
        }
        if existing.is_none() && !dynamic {
            return Ok(());
        }
        let predicate = self.define(key, written.span, Language::Prolog)?;
        predicate.dynamic = dynamic;
        declaration.dynamic = if dynamic { Some(true) } else { declaration.dynamic };
        if declaration.known && dynamic {
            // The running program tells the known clauses apart by their stored form.
            predicate.clauses.iter_mut().for_each(|clause| *clause = canonical(clause));
            declaration.set_known_clauses(predicate.clauses.iter().chain(&written.preasserted));
        }
        let refuse = |violation, span| false_declaration(violation, key, &declaration, span, written.span);
        let alone = predicate.clauses.iter().chain(&written.preasserted).filter_map(|clause| {
            let violation = declaration.admit_clause(clause.head_args().iter(), !clause.has_body()).err()?;
            Some(refuse(violation, clause.span))
        });
        let together = declaration.check_together(&predicate.clauses).map(|(violation, culprit, other)| {
            let other = other.map_or(Span::default(), |other| predicate.clauses[other].span);
            refuse(violation, predicate.clauses[culprit].span).label(other, "the other clause")
        });
        let errors: Vec<Diagnostic> = alone.chain(together).collect();
        predicate.declaration = Some(Arc::new(declaration));
        self.diagnostics.extend(errors);
        Ok(())
    }

    fn check_uses(&mut self, places: &FxHashMap<PredKey, Span>) {
        let (mut errors, mut typed) = (Vec::new(), FxHashMap::default());
        self.for_each_use(&mut |found, span, seen| {
            let Some(predicate) = self.program.get(found.key) else { return };
            let Some(declaration) = &predicate.declaration else { return };
            let typed = *typed.entry(found.key).or_insert_with(|| predicate.checks_input_types());
            if let Err(violation) = admit_use(&found, declaration, typed, seen) {
                errors.push(false_declaration(violation, found.key, declaration, span, places[&found.key]));
            }
        });
        self.diagnostics.extend(errors);
    }
}

/// Checks what the goal's text shows. Variables other than those `seen` are unbound.
fn admit_use(found: &Use, declaration: &Declaration, typed: bool, seen: &FxHashSet<Var>) -> Result<(), Violation> {
    let is_shown = |(_, arg): &(usize, &Term)| !matches!(arg, Term::Var(var) if seen.contains(var));
    let mut shown = found.args().iter().enumerate().filter(is_shown);
    match found.access {
        Access::Call => shown.try_for_each(|(position, arg)| {
            let fits = !typed || declaration.args.get(position).is_none_or(|declared| declared.admits(arg, false));
            declaration.admit_input(position, arg, !fits)
        }),
        _ if declaration.dynamic == Some(false) => Err(Violation::Static),
        Access::Assert { at_front } => {
            declaration.admit_end(at_front)?;
            if declaration.unit_clause && found.has_body() && !matches!(found.body, Term::Var(_)) {
                return Err(Violation::Rule);
            }
            for (position, arg) in shown {
                declaration.admit_stored(position, arg)?;
            }
            if declaration.known && !declaration.may_be_known(&found.head) { Err(Violation::Unlisted) } else { Ok(()) }
        }
        Access::Retract | Access::RetractAll => Ok(()),
    }
}

fn false_declaration(violation: Violation, key: PredKey, declaration: &Declaration, at: Span, of: Span) -> Diagnostic {
    Diagnostic::error(at, violation.message(key, declaration)).label(of, "declared here")
}

fn no_such_predicate(key: PredKey, span: Span, namesake: Option<PredKey>) -> Diagnostic {
    Diagnostic::error(span, format!("the program has no `{key}`")).hint(match namesake {
        Some(namesake) => format!("`{namesake}` exists; check the number of arguments"),
        None => "check the name, or declare it dynamic if only a goal that is built at run time uses it".to_owned(),
    })
}

fn near_miss(error: Diagnostic) -> Diagnostic {
    let message = format!("this fact is not taken as a declaration: {}", error.message);
    Diagnostic { severity: Severity::Warning, message, ..error }
}

//! Making the tabled predicates, once it is known which resources each can reach.

use super::collector::Collector;
use crate::core::{Goal, Language, Library, MetaArg, PredKey, Predicate, Program, SourceClause, When};
use crate::located::Located;
use crate::tabling::{self, Context, MadeClause, Table};
use crate::{Atom, Diagnostic, Span, Term, Var, tabled};
use rustc_hash::{FxHashMap, FxHashSet};

/// What a predicate's own clauses do.
#[derive(Default)]
struct Summary {
    callees: Vec<(PredKey, Span)>,
    context: Context,
    /// Where they add a bounded resource, erase or search.
    bounded: Option<Span>,
}

struct Reach<'a> {
    program: &'a Program,
    library: &'a Library,
    summaries: FxHashMap<PredKey, Summary>,
    /// The predicates that are given bounded resources.
    bounded: FxHashSet<PredKey>,
    /// Those that are given rules, which may read the clock.
    with_rules: FxHashSet<PredKey>,
}

impl Reach<'_> {
    fn summarise(&mut self, key: PredKey, clauses: &[SourceClause]) {
        let mut summary = Summary::default();
        for clause in clauses.iter().filter(|clause| clause.has_body()) {
            let mut pending = vec![clause.clone()];
            while let Some(clause) = pending.pop() {
                let body = self.program.core_clause(self.library, &clause).body;
                body.visit(&mut |goal| self.note(goal, &clause, &mut summary, &mut pending));
            }
        }
        self.summaries.insert(key, summary);
    }

    /// `pending` gets a clause for each closure that the goal gives to the library.
    fn note(&mut self, goal: &Goal, clause: &SourceClause, summary: &mut Summary, pending: &mut Vec<SourceClause>) {
        const ANYTHING: Context = Context { resources: true, clock: true };
        match goal {
            Goal::Erase => _ = summary.bounded.get_or_insert(clause.span),
            Goal::AssumeBuilt { .. } => summary.context = ANYTHING,
            Goal::Assume { resources, span, .. } => {
                for resource in resources.iter().filter(|resource| resource.when != When::Always) {
                    self.bounded.extend(resource.rules.iter().map(|rule| rule.pred));
                    summary.bounded.get_or_insert(*span);
                }
                let rules = resources.iter().flat_map(|resource| &resource.rules);
                self.with_rules.extend(rules.filter(|rule| !rule.body.is_true()).map(|rule| rule.pred));
            }
            Goal::Call { pred, span, .. } if pred.module != Atom::SYSTEM => summary.callees.push((*pred, *span)),
            Goal::Call { pred, args, span, .. } => match (pred.name.name(), pred.arity) {
                ("call", _) => summary.context = ANYTHING,
                ("now", 1) => summary.context.clock = true,
                ("next_delay" | "current_resources", 1)
                | ("$search" | "best_plan", 3)
                | ("reachable", 2)
                | ("best_plan", 4) => {
                    summary.bounded.get_or_insert(*span);
                }
                _ => {
                    for (arg, kind) in args.iter().zip(self.library.meta(*pred).unwrap_or_default()) {
                        let any = Located::new(Term::Var(Var(clause.var_count)), *span);
                        let goal = Located::new(arg.clone(), *span).extended(vec![any; kind.extra_arguments()]);
                        match goal.filter(|_| !matches!(arg.callable(), Some((Atom::COLON, [_, _])))) {
                            _ if matches!(kind, MetaArg::Plain | MetaArg::Qualified) => {}
                            Some(goal) if matches!(kind, MetaArg::Goal(_)) => {
                                pending.push(SourceClause {
                                    body: goal.term,
                                    var_count: clause.var_count + 1,
                                    ..clause.clone()
                                });
                            }
                            _ => summary.context = ANYTHING,
                        }
                    }
                }
            },
            _ => {}
        }
    }

    /// What the predicate's answers depend on, or else where it reaches a bounded resource.
    fn context_of(&self, start: PredKey) -> Result<Context, (Span, Option<PredKey>)> {
        let (mut context, mut pending, mut seen) = (Context::default(), vec![start], FxHashSet::from_iter([start]));
        while let Some(key) = pending.pop() {
            let Some(summary) = self.summaries.get(&key) else { continue };
            summary.bounded.map_or(Ok(()), |span| Err((span, None)))?;
            context.resources |= summary.context.resources;
            context.clock |= summary.context.clock;
            for &(callee, span) in &summary.callees {
                if self.bounded.contains(&callee) {
                    return Err((span, Some(callee)));
                }
                context.resources |= self.program.get(callee).is_none_or(|callee| callee.takes_resources);
                context.clock |= self.with_rules.contains(&callee);
                pending.extend(seen.insert(callee).then_some(callee));
            }
        }
        Ok(context)
    }
}

fn objection(predicate: &Predicate) -> Option<(&'static str, &'static str)> {
    if predicate.dynamic {
        Some(("is dynamic, and incremental tabling is not supported", "table a static predicate that calls it"))
    } else {
        predicate.takes_resources.then_some(("takes resources", "table another predicate that calls it"))
    }
}

impl Collector<'_> {
    pub(super) fn make_tables(&mut self) {
        let tables = std::mem::take(&mut self.tables);
        let (program, library) = (&self.program, self.library);
        let mut reach = Reach {
            program,
            library,
            summaries: FxHashMap::default(),
            bounded: FxHashSet::default(),
            with_rules: FxHashSet::default(),
        };
        if program.has_tllp && !tables.is_empty() {
            program.predicates.iter().for_each(|predicate| reach.summarise(predicate.key, &predicate.clauses));
        }
        let check = |table: &Table| {
            if let Some((what, hint)) = program.get(table.key).and_then(objection) {
                return Err(
                    Diagnostic::error(table.span, format!("cannot table `{}`: it {what}", table.key)).hint(hint)
                );
            }
            reach.context_of(table.key).map_err(|(span, resource)| {
                let label = resource.map_or("here".to_owned(), |key| format!("`{key}` is one"));
                Diagnostic::error(table.span, format!("cannot table `{}`: it reaches bounded resources", table.key))
                    .label(span, label)
                    .hint("a table would not consume them again; search with reachable/2 or best_plan/3, or use `=>`")
            })
        };
        let contexts: Vec<_> = tables.iter().map(check).collect();
        for (table, context) in tables.iter().zip(contexts) {
            if let Some(context) = self.check(context) {
                self.make_table(table, context);
            }
        }
    }

    fn make_table(&mut self, table: &Table, context: Context) {
        let (whole, span) = (table.key, table.span);
        let mut clauses = std::mem::take(&mut self.program.define(whole, span).clauses);
        if clauses.is_empty() && !self.text_was_lost {
            let warning = Diagnostic::warning(span, format!("`{whole}` is tabled but has no clauses"));
            self.diagnostics.push(warning.hint("check its name and its arity"));
        }
        clauses.iter_mut().for_each(|clause| clause.head = tabling::moved_head(whole, &clause.head));
        self.program.define(tabled::clauses(whole), span).clauses = clauses;
        for MadeClause { key, head, body, var_count } in table.clauses(context) {
            // An error in a call belongs to the line of that call.
            let span = if key == whole { Span::default() } else { span };
            let (module, language) = (whole.module, Language::Prolog);
            let clause = SourceClause { head, body, var_count, module, language, span, body_span: span };
            self.program.define(key, span).clauses.push(clause);
        }
    }
}

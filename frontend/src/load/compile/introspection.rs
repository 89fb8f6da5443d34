//! Giving `prolog_load_context/2`, `source_file/1` and their kin their answers, in a program that names them.

use super::collector::Collector;
use crate::core::{Language, PredKey, SourceClause, StartupKind};
use crate::goals::for_each;
use crate::load::agenda::Loader;
use crate::load::target::SourceTerm;
use crate::{Atom, Span, Term, Var, atom};

const ASK_FOR_CONTEXT: &[&str] = &["prolog_load_context", "source_location", "absolute_file_name", "exists_source"];
const ASK_FOR_FACTS: &[&str] = &["source_file", "current_module", "module_property"];

pub fn fact_key() -> PredKey {
    PredKey::system("$load_fact", 1)
}

fn set_context(context: Term) -> Term {
    Term::compound(atom!(system "$set_load_context"), vec![context])
}

impl Collector<'_> {
    /// Whether the goal may call one of these predicates of the library that are written in Prolog.
    fn asks_for(&self, names: &[&str], goal: &Term) -> bool {
        goal.subterms().filter_map(Term::callable).any(|(name, args)| {
            let key = PredKey { module: Atom::SYSTEM, name, arity: args.len() as u32 };
            names.contains(&name.name())
                && self.program.resolve_own(Atom::USER, name, key.arity).is_none()
                && self.library.predicate(key).is_some()
        })
    }

    /// The number of the first body from `start` on that may.
    pub(super) fn first_asking(&self, names: &[&str], start: usize) -> Option<usize> {
        (start..self.bodies.len()).find(|at| {
            let body = self.bodies[*at];
            let clause = self.program.get(body.key).and_then(|own| own.clauses.get(body.clause));
            clause.is_some_and(|clause| self.asks_for(names, &clause.body))
        })
    }

    fn asks_for_file_property(&self) -> bool {
        let asks = |goal: &Term| match goal.callable() {
            Some((name, [_, property])) if name == atom!("predicate_property") => {
                matches!(property.callable(), Some((wanted, [_])) if wanted == atom!("file"))
            }
            _ => false,
        };
        let mut clauses = self.program.predicates.iter().flat_map(|predicate| &predicate.clauses);
        self.program.dialect.is_swi() && clauses.any(|clause| clause.body.subterms().any(asks))
    }

    pub(super) fn context(&self, loader: &Loader) -> Term {
        loader.context(|span| self.sources.line(span))
    }

    /// Has the host run a hook or a condition.
    pub(super) fn solve_in_context(&mut self, loader: &Loader, goal: &SourceTerm) -> Result<Option<Term>, String> {
        let asking = self.first_asking(ASK_FOR_CONTEXT, self.introspection.bodies_without_context);
        self.introspection.bodies_without_context = asking.unwrap_or(self.bodies.len());
        if asking.is_some() || self.asks_for(ASK_FOR_CONTEXT, &goal.term.term) {
            let setting = set_context(self.context(loader));
            self.host.solve(&self.program, self.library, &setting)?;
        }
        self.host.solve(&self.program, self.library, &goal.qualified())
    }

    pub(super) fn leave_for_startup(&mut self, loader: &Loader, goal: SourceTerm, kind: StartupKind) {
        let number = self.program.startup.len();
        self.add_written_startup(goal, kind);
        if let Some(startup) = self.program.startup.get(number) {
            self.introspection.contexts.insert(startup.pred, self.context(loader));
        }
    }

    pub(super) fn add_introspection(&mut self) {
        let (written, mut arranged) = (self.program.startup.clone(), Vec::new());
        if self.first_asking(ASK_FOR_FACTS, 0).is_some() || self.asks_for_file_property() {
            let (table, span) = (PredKey { module: Atom::USER, ..PredKey::system("$load_facts", 1) }, Span::default());
            let (module, language) = (Atom::USER, Language::Prolog);
            for fact in std::mem::take(&mut self.introspection.facts) {
                let (head, body) = (Term::compound(table.name, vec![fact]), Term::Atom(Atom::TRUE));
                self.push_clause(
                    table,
                    SourceClause { head, body, var_count: 0, module, language, span, body_span: span },
                );
            }
            self.program.define(table, span);
            let [each, note] =
                [table.name, atom!(system "$note_fact")].map(|name| Term::compound(name, vec![Term::Var(Var(0))]));
            self.add_own_startup(for_each(each, note), span);
            arranged.extend(self.program.startup.last().cloned());
        }
        let (asks, mut current) = (self.first_asking(ASK_FOR_CONTEXT, 0).is_some(), Term::NIL);
        for startup in written {
            let context = self.introspection.contexts.remove(&startup.pred).unwrap_or(Term::NIL);
            if asks && context != current {
                self.add_own_startup(set_context(context.clone()), Span::default());
                arranged.extend(self.program.startup.last().cloned());
                current = context;
            }
            arranged.push(startup);
        }
        self.program.startup = arranged;
    }
}

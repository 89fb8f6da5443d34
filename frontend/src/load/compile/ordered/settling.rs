//! Making what goals have changed on the engine part of the program.

use super::super::answers::terms_of;
use super::super::collector::Collector;
use crate::core::{Language, PredKey, SourceClause};
use crate::goals::{for_each, in_module, most_general};
use crate::load::target::SourceTerm;
use crate::located::Located;
use crate::{Atom, Diagnostic, Span, Term, Var, atom};

/// More goals than this that follow each other are kept as data, which is quicker to compile.
const MOST_COMPILED_GOALS: usize = 32;

/// As many as a closure usually gets.
const MOST_ADDED_ARGUMENTS: usize = 3;

fn fact(head: Term, span: Span) -> SourceClause {
    let var_count = head.variables().map(|var| var.0 + 1).max().unwrap_or(0);
    let (body, module, language) = (Term::Atom(Atom::TRUE), Atom::USER, Language::Prolog);
    SourceClause { head, body, var_count, module, language, span, body_span: span }
}

impl Collector<'_> {
    pub(super) fn note_changed(&mut self, predicates: Vec<PredKey>, globals: Vec<Term>, span: Span) {
        for key in predicates {
            if self.building.asserted.insert(key) && !self.building.is_settled {
                self.building.unread.push(key);
                if key.module != Atom::SYSTEM {
                    self.program.define(key, span).dynamic = true;
                }
            }
        }
        if !self.building.is_settled {
            self.building.globals.extend(globals);
        }
    }

    /// Follows the names in a goal that is left for start-up.
    pub(super) fn note_observed(&mut self, goal: &SourceTerm) {
        let mut pending = vec![(goal.module, &goal.term.term)];
        while let Some((module, term)) = pending.pop() {
            for (name, args) in term.subterms().filter_map(Term::callable) {
                let (module, (name, args)) = match (name, args) {
                    (Atom::COLON, [Term::Atom(inner), goal]) => (*inner, goal.callable().unwrap_or((name, args))),
                    plain => (module, plain),
                };
                let arities = (args.len() as u32..).take(MOST_ADDED_ARGUMENTS + 1);
                let named =
                    arities.filter_map(|arity| self.program.get(self.program.resolve_own(module, name, arity)?));
                for own in named.filter(|own| !own.clauses.is_empty() && self.building.observed.insert(own.key)) {
                    pending.extend(own.clauses.iter().map(|clause| (clause.module, &clause.body)));
                }
            }
        }
    }

    /// Fixes the state that the program starts in.
    pub(super) fn settle(&mut self) {
        if !self.building.is_settled {
            self.read_state();
            self.building.is_settled = true;
        }
    }

    pub(super) fn read_state(&mut self) {
        let mut goals = Vec::new();
        for key in std::mem::take(&mut self.building.unread) {
            let span = self.program.get(key).map_or(Span::default(), |own| own.span);
            let head = in_module(key.module, most_general(key.name, key.arity));
            let clauses = self.all(atom!(system "$clauses_left"), head, key.arity, span);
            if key.module == Atom::SYSTEM {
                let assert = |(clause, _)| Term::compound(atom!("assertz"), vec![in_module(Atom::SYSTEM, clause)]);
                goals.extend(clauses.into_iter().map(assert));
                continue;
            }
            let source = |(clause, var_count): (Term, u32)| {
                let clause = Located::new(clause, span);
                SourceClause {
                    body: clause.arg(1).term,
                    var_count,
                    module: key.module,
                    ..fact(clause.arg(0).term, span)
                }
            };
            self.program.define(key, span).clauses = clauses.into_iter().map(source).collect();
        }
        let globals = std::mem::take(&mut self.building.globals);
        if !globals.is_empty() {
            let settings =
                self.all(atom!(system "$globals_left"), Term::list(globals.into_iter(), Term::NIL), 0, Span::default());
            goals.extend(settings.into_iter().map(|(goal, _)| goal));
        }
        self.repeat_at_startup(goals, Span::default());
        for key in std::mem::take(&mut self.building.made_static) {
            if let Some(span) = self.program.get(key).map(|own| own.span) {
                self.program.define(key, span).dynamic = false;
            }
        }
    }

    /// The list that the engine's predicate of this name gives for the subject, which has so many variables.
    fn all(&mut self, name: Atom, subject: Term, var_count: u32, span: Span) -> Vec<(Term, u32)> {
        let found = self.query(&Term::compound(name, vec![subject, Term::Var(Var(var_count))])).ok_or_else(|| {
            Diagnostic::error(span, "what the directives have stored cannot be compiled")
                .hint("it is too large or cyclic; store it from `main/0` or with `initialization/1`")
        });
        let items = found.and_then(|instance| terms_of(Located::new(instance.arg(1).term, span)));
        items.map_err(|error| self.building.fatal.push(error)).unwrap_or_default()
    }

    /// Each of the goals has variables of its own.
    pub(super) fn repeat_at_startup(&mut self, goals: Vec<Term>, span: Span) {
        if goals.len() <= MOST_COMPILED_GOALS {
            return goals.into_iter().for_each(|goal| self.add_own_startup(goal, span));
        }
        let (table, goal) = (self.new_table(1), Term::Var(Var(0)));
        self.program
            .define(table, span)
            .clauses
            .extend(goals.into_iter().map(|goal| fact(Term::compound(table.name, vec![goal]), span)));
        self.add_own_startup(for_each(most_general(table.name, 1), Term::compound(Atom::CALL, vec![goal])), span);
    }

    fn new_table(&self, arity: u32) -> PredKey {
        PredKey { module: Atom::USER, name: Atom::system(&format!("$loaded_{}", self.program.startup.len())), arity }
    }

    /// Adds a clause to a dynamic predicate when the start-up goals so far have run. Clauses in a row share one goal.
    pub(super) fn assert_at_startup(&mut self, key: PredKey, clause: SourceClause) {
        let mut row = clause.head_args().to_vec();
        if clause.has_body() {
            row.push(if clause.module == key.module { clause.body } else { in_module(clause.module, clause.body) });
        }
        let arity = row.len() as u32;
        let table = match self.building.last_table {
            Some((goals, last, table)) if (goals, last, table.arity) == (self.program.startup.len(), key, arity) => {
                table
            }
            _ => {
                let (table, mut added) = (self.new_table(arity), most_general(key.name, key.arity));
                if arity > key.arity {
                    added = Term::compound(Atom::NECK, vec![added, Term::Var(Var(key.arity))]);
                }
                let assert = Term::compound(atom!("assertz"), vec![in_module(key.module, added)]);
                self.add_own_startup(for_each(most_general(table.name, arity), assert), clause.span);
                self.building.last_table = Some((self.program.startup.len(), key, table));
                table
            }
        };
        self.program.define(table, clause.span).clauses.push(fact(Term::compound(table.name, row), clause.span));
    }
}

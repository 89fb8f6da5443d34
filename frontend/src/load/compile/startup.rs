//! The goals that run when the program starts.

use super::collector::Collector;
use super::engine::Change;
use crate::core::{Language, PredKey, SourceClause, Startup, StartupKind, clause};
use crate::load::library_exports::constraint_notation;
use crate::load::target::SourceTerm;
use crate::located::Located;
use crate::syntax::parse_term;
use crate::{Atom, Diagnostic, Span, Term, atom};

/// How much of a goal's text the message about its failure shows.
const DESCRIBED_CHARACTERS: usize = 60;

impl Collector<'_> {
    pub(super) fn read_requested_goal(&mut self, text: &str, first_language: Option<Language>) -> Option<SourceTerm> {
        let file = self.sources.add("-g".into(), text.into());
        let language = match first_language {
            Some(Language::Tokio) => Language::Tokio,
            _ if self.program.has_tllp => Language::Tllp,
            _ => Language::Prolog,
        };
        let read = parse_term(text, &self.syntax.options(language, file));
        let read = self.check(read.map_err(Diagnostic::from))?;
        if read.has_gnu_constraint {
            self.meet_gnu_constraint();
        }
        let (term, var_count) = (Located::new(read.term, read.span), read.variables.len() as u32);
        Some(SourceTerm { term, var_count, module: Atom::USER, language })
    }

    /// The text has used an operator of GNU Prolog's with no definition. It may merely go beyond `library(clpfd)`.
    pub(super) fn meet_gnu_constraint(&mut self) {
        if !self.program.has_gnu_constraints && !self.program.imports_clpfd() {
            self.program.has_gnu_constraints = true;
            self.mirror(|| Change::Setting(constraint_notation(true)));
            self.add_own_startup(constraint_notation(true), Span::default());
        }
    }

    /// Puts the initialization goals and the main goal behind the directives. A goal that was requested may have been
    /// lost to an error.
    pub(super) fn finish_startup(&mut self, requested_goal: Option<Option<SourceTerm>>) {
        let runs_main = self.initializations.is_empty() && !self.building.starts_itself;
        for goal in std::mem::take(&mut self.initializations) {
            self.add_written_startup(goal, StartupKind::Initialization);
        }
        let unwritten = match (requested_goal, self.main_goal.take()) {
            (Some(requested), _) => requested,
            (None, Some(written)) => return self.add_written_startup(written, StartupKind::Main),
            (None, None) => self.main_predicate().filter(|_| runs_main),
        };
        if let Some(goal) = unwritten {
            let description = format!("goal{}", self.quotation(goal.term.span));
            self.add_startup(goal, StartupKind::Main, description);
        }
    }

    fn main_predicate(&self) -> Option<SourceTerm> {
        self.program.resolve_own(Atom::USER, atom!("main"), 0)?;
        let term = Located::new(Term::Atom(atom!("main")), Span::default());
        Some(SourceTerm { term, var_count: 0, module: Atom::USER, language: Language::Prolog })
    }

    /// Adds a goal that stands in a file.
    pub(super) fn add_written_startup(&mut self, goal: SourceTerm, kind: StartupKind) {
        let span = goal.term.span;
        let role = if kind == StartupKind::Directive { "directive" } else { "initialization goal" };
        let name = self.sources.file_name(span).unwrap_or_default().display();
        let description = format!("{name}:{}: {role}{}", self.sources.line(span), self.quotation(span));
        self.add_startup(goal, kind, description);
    }

    /// Adds a goal of `user` that the compiler has made.
    pub(super) fn add_own_startup(&mut self, goal: Term, span: Span) {
        let var_count = goal.variables().map(|var| var.0 + 1).max().unwrap_or(0);
        let goal =
            SourceTerm { term: Located::new(goal, span), var_count, module: Atom::USER, language: Language::Prolog };
        self.add_startup(goal, StartupKind::Directive, "the effects of loading".into());
    }

    fn add_startup(&mut self, goal: SourceTerm, kind: StartupKind, description: String) {
        if self.check(clause::check_depth(&goal.term)).is_none() {
            return;
        }
        let SourceTerm { term: Located { term: body, span }, var_count, module, language } =
            goal.passing_arguments(|call| self.program.resolve_own(call.module, call.name, call.arity).is_some());
        let name = Atom::system(&format!("$directive_{}", self.program.startup.len() + 1));
        let pred = PredKey { module: Atom::USER, name, arity: 0 };
        self.push_clause(
            pred,
            SourceClause { head: Term::Atom(name), body, var_count, module, language, span, body_span: span },
        );
        self.program.startup.push(Startup { pred, kind, description });
    }

    /// The start of a goal's text, with a space before each word.
    fn quotation(&self, span: Span) -> String {
        let words = self.sources.text(span).unwrap_or("main").split_whitespace();
        let mut characters = words.flat_map(|word| std::iter::once(' ').chain(word.chars()));
        let mut goal: String = characters.by_ref().take(DESCRIBED_CHARACTERS).collect();
        if characters.next().is_some() {
            goal.push_str("...");
        }
        goal
    }

    pub(super) fn check_something_runs(&mut self) {
        let has_main = self.program.startup.last().is_some_and(|goal| goal.kind == StartupKind::Main);
        if self.is_ordered() && !has_main {
            // Only the last goal decides the exit status.
            let term = Located::new(Term::Atom(Atom::TRUE), Span::default());
            let goal = SourceTerm { term, var_count: 0, module: Atom::USER, language: Language::Prolog };
            self.add_startup(goal, StartupKind::Main, String::new());
        }
        // Directives such as op/3 only prepare for a run.
        let prepares = |startup: &Startup| {
            let clauses = self.program.get(startup.pred).into_iter().flat_map(|predicate| &predicate.clauses);
            let mut goals = clauses.flat_map(|clause| Located::new(clause.body.clone(), clause.span).conjuncts());
            startup.kind == StartupKind::Directive
                && goals.all(|goal| goal.is(atom!("op"), 3) || goal.is(atom!("set_prolog_flag"), 2))
        };
        let runs = match self.is_ordered() {
            true => has_main || self.building.is_settled,
            false => !self.program.startup.iter().all(prepares),
        };
        if runs || self.text_was_lost || self.sources.files().is_empty() {
            return;
        }
        let other_main =
            self.program.predicates.iter().map(|predicate| predicate.key).find(|key| key.name == atom!("main"));
        let hint = match other_main {
            Some(key) if key.arity == 0 => {
                format!("`{key}` is not exported; export it, or add `:- initialization(main).`")
            }
            Some(key) if key.arity == 1 => {
                "to pass the arguments to `main/1`, add `:- initialization(main, main).`".into()
            }
            _ => "define `main/0`, add `:- initialization(Goal).`, or give a goal with `-g`".into(),
        };
        self.diagnostics.push(Diagnostic::warning(Span::default(), "the program has nothing to run").hint(hint));
    }
}

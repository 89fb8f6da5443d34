//! The goals that run when the program starts.

use super::Loader;
use crate::core::{Language, PredKey, SourceClause, Startup, StartupKind, clause};
use crate::located::Located;
use crate::syntax::parse_term;
use crate::{Atom, Diagnostic, Span, Term, Var, atom};

/// How much of a goal's text the message about its failure shows.
const DESCRIBED_CHARACTERS: usize = 60;

/// A goal that has no place in the start-up order yet.
pub struct PendingGoal {
    goal: Located,
    var_count: u32,
    module: Atom,
    language: Language,
    /// The command line gave the goal, or nothing did, so there is no file to name.
    implicit: bool,
}

impl Loader<'_> {
    pub(super) fn pending_goal(
        &mut self,
        goal: Located,
        mut var_count: u32,
        module: Atom,
        language: Language,
    ) -> PendingGoal {
        let expanded = self.expand_goals(goal.clone(), module, &mut var_count);
        PendingGoal { goal: self.report(expanded).unwrap_or(goal), var_count, module, language, implicit: false }
    }

    pub(super) fn initialization(
        &mut self,
        directive: &Located,
        var_count: u32,
        module: Atom,
        language: Language,
    ) -> Result<(), Diagnostic> {
        let goal = self.pending_goal(directive.arg(0), var_count, module, language);
        match directive.args().nth(1).map(|when| (when.atom().map_or("", Atom::name), when.span)) {
            None | Some(("after_load" | "program" | "restore" | "restore_state", _)) => self.initializations.push(goal),
            Some(("now", _)) => self.add_startup(goal, StartupKind::Directive),
            Some(("main", _)) => self.main_goal = Some(goal),
            Some((_, span)) => {
                return Err(Diagnostic::error(span, "unknown time for an initialization goal")
                    .hint("it may be `main`, `after_load` or `now`"));
            }
        }
        Ok(())
    }

    /// Puts the initialization goals and the main goal behind the directives.
    pub(super) fn finish_startup(&mut self, requested_goal: Option<&str>) {
        let runs_main = self.initializations.is_empty();
        for goal in std::mem::take(&mut self.initializations) {
            self.add_startup(goal, StartupKind::Initialization);
        }
        let main = match requested_goal {
            Some(text) => {
                let goal = self.requested_goal(text);
                self.report(goal)
            }
            None => self.main_goal.take().or_else(|| self.main_predicate().filter(|_| runs_main)),
        };
        if let Some(goal) = main {
            self.add_startup(goal, StartupKind::Main);
        }
    }

    fn requested_goal(&mut self, text: &str) -> Result<PendingGoal, Diagnostic> {
        let file = self.sources.add("-g".into(), text.into());
        let language = match self.first_language {
            Some(Language::Tokio) => Language::Tokio,
            _ if self.program.has_tllp => Language::Tllp,
            _ => Language::Prolog,
        };
        let read = parse_term(text, &self.syntax.options(language, file))?;
        let goal = Located::new(read.term, read.span);
        clause::check_depth(&goal)?;
        Ok(PendingGoal { implicit: true, ..self.pending_goal(goal, read.variables.len() as u32, Atom::USER, language) })
    }

    fn main_predicate(&self) -> Option<PendingGoal> {
        self.program.resolve_own(Atom::USER, atom!("main"), 0)?;
        let goal = Located::new(Term::Atom(atom!("main")), Span::default());
        Some(PendingGoal { goal, var_count: 0, module: Atom::USER, language: Language::Prolog, implicit: true })
    }

    pub(super) fn add_startup(&mut self, pending: PendingGoal, kind: StartupKind) {
        let description = self.describe(&pending, kind);
        let PendingGoal { goal, mut var_count, module, language, .. } = pending;
        let Located { term: body, span } = self.passing_arguments(goal, module, &mut var_count);
        let name = Atom::new(&format!("$directive_{}", self.program.startup.len() + 1));
        let pred = PredKey { module: Atom::USER, name, arity: 0 };
        let line = self.sources.line(span);
        self.push_clause(
            pred,
            SourceClause { head: Term::Atom(name), body, var_count, module, language, span, line },
            span,
        );
        self.program.startup.push(Startup { pred, kind, description });
    }

    /// In a program that has only `main/1`, the start-up goal `main` calls it with the command-line arguments.
    fn passing_arguments(&self, goal: Located, module: Atom, var_count: &mut u32) -> Located {
        let defines = |arity| self.program.resolve_own(module, atom!("main"), arity).is_some();
        if defines(0) || !defines(1) {
            return goal;
        }
        let arguments = Term::Var(Var(*var_count));
        *var_count += 1;
        let [get, call] =
            [atom!("argument_list"), atom!("main")].map(|name| Term::compound(name, vec![arguments.clone()]));
        let get = Term::compound(Atom::COLON, vec![Term::Atom(Atom::SYSTEM), get]);
        let main = Term::compound(Atom::COMMA, vec![get, call]);
        let replace =
            |part: Located| if part.is(atom!("main"), 0) { Located::new(main.clone(), part.span) } else { part };
        Located::conjunction(goal.conjuncts().into_iter().map(replace).collect(), goal.span)
    }

    fn describe(&self, pending: &PendingGoal, kind: StartupKind) -> String {
        let span = pending.goal.span;
        let words = self.sources.text(span).unwrap_or("main").split_whitespace();
        let mut characters = words.flat_map(|word| std::iter::once(' ').chain(word.chars()));
        let mut goal: String = characters.by_ref().take(DESCRIBED_CHARACTERS).collect();
        if characters.next().is_some() {
            goal.push_str("...");
        }
        let role = if kind == StartupKind::Directive { "directive" } else { "initialization goal" };
        match self.sources.file(span).filter(|_| !pending.implicit) {
            // Only the name, so that an executable does not depend on where it was built.
            Some(file) => {
                let name = file.path.file_name().unwrap_or_default().display();
                format!("{name}:{}: {role}{goal}", self.sources.line(span))
            }
            None => format!("goal{goal}"),
        }
    }

    pub(super) fn check_something_runs(&mut self) {
        // Directives such as op/3 only prepare for a run.
        let prepares = |startup: &Startup| {
            let clauses = self.program.get(startup.pred).into_iter().flat_map(|predicate| &predicate.clauses);
            let mut goals = clauses.flat_map(|clause| Located::new(clause.body.clone(), clause.span).conjuncts());
            startup.kind == StartupKind::Directive
                && goals.all(|goal| goal.is(atom!("op"), 3) || goal.is(atom!("set_prolog_flag"), 2))
        };
        if !self.program.startup.iter().all(prepares) || self.text_was_lost || self.sources.files().is_empty() {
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

//! Loading units of tests.
//!
//! A unit is a module, so its helpers are its own. Every other name in it means what it means around the unit.

use super::calls::Calls;
use super::collector::Collector;
use super::engine::Change;
use super::testing::TestUnit;
use crate::core::clause::{self, SplitClause};
use crate::core::{Language, PredKey, SourceClause};
use crate::goals::{in_module, most_general};
use crate::load::agenda::Loader;
use crate::load::target::{File, Unit};
use crate::located::Located;
use crate::test_units::{self, Options, is_test_file, title_of};
use crate::{Atom, Diagnostic, Span, Term, atom, support_text};

impl Collector<'_> {
    /// Carries out a directive of plunit's, and says whether the term is one.
    pub(super) fn follow_test_directive(&mut self, term: &Located, var_count: u32, unit: &mut Unit) -> bool {
        let Some(goal) = clause::directive_goal(term).filter(|_| self.tests.are_loaded) else { return false };
        let Some((name, arity)) = goal.functor() else { return false };
        let is_free = self.program.resolve_own(unit.module, name, arity as u32).is_none();
        let outcome = match (name.name(), arity) {
            ("begin_tests", 1 | 2) if is_free => self.begin_tests(&goal, var_count, unit),
            ("end_tests", 1) if is_free => self.end_tests(&goal, unit),
            ("load_test_files" | "set_test_options", 1) if is_free => Ok(()),
            _ => {
                self.open_to_directives(unit.module);
                return false;
            }
        };
        self.tests.errors.extend(outcome.err());
        true
    }

    fn begin_tests(&mut self, goal: &Located, var_count: u32, unit: &mut Unit) -> Result<(), Diagnostic> {
        let (name, list) = (goal.arg(0), goal.args().nth(1));
        let (title, home, span) = (title_of(&name), unit.module, name.span);
        let mut module = Atom::new(&format!("plunit_{title}"));
        let earlier = self.tests.unit(module).map(|earlier| earlier.span);
        if self.program.modules.contains(&module) {
            module = Atom::new(&format!("plunit_{title}_{}", self.tests.units.len()));
        }
        let options = Options::of_unit(list.clone()).map_err(|error| self.tests.errors.push(error)).unwrap_or_default();
        let writer = self.tests.tables.writer(&self.sources, (module, unit.language, var_count), list.as_ref());
        let number = writer.unit(&name, &options);
        self.tests.units.push(TestUnit { title, module, home, number, span, is_open: true, has_directives: false });
        self.program.modules.push(module);
        unit.module = module;
        for (name, arity) in
            [atom!("term_expansion"), atom!("goal_expansion")].into_iter().flat_map(|name| [(name, 2), (name, 4)])
        {
            if let Some(hook) = self.program.resolve_own(home, name, arity).filter(|hook| hook.module != Atom::USER) {
                self.mirror(|| Change::Import(module, hook));
                self.program.imports.insert(PredKey { module, ..hook }, hook);
            }
        }
        match earlier {
            _ if name.atom().is_none() => Err(Diagnostic::error(span, "a unit's name must be an atom")),
            Some(earlier) => Err(Diagnostic::error(span, "another unit has this name").label(earlier, "the other")),
            None => Ok(()),
        }
    }

    fn end_tests(&mut self, goal: &Located, unit: &mut Unit) -> Result<(), Diagnostic> {
        let Some(open) = self.tests.units.iter_mut().rev().find(|open| open.module == unit.module) else {
            return Err(Diagnostic::error(goal.span, "`:- end_tests` without `:- begin_tests`"));
        };
        (unit.module, open.is_open) = (open.home, false);
        if title_of(&goal.arg(0)) == open.title {
            return Ok(());
        }
        Err(Diagnostic::error(goal.arg(0).span, "this is not the name of the open unit")
            .label(open.span, "it begins here"))
    }

    /// Takes a clause of `test/1,2` in a unit, and says whether it is one.
    pub(super) fn take_test(&mut self, clause: &SplitClause, var_count: u32, language: Language) -> bool {
        let SplitClause { key, head, body, module } = clause;
        let is_test = key.name == atom!("test") && matches!(key.arity, 1 | 2);
        let Some(unit) = is_test.then(|| self.tests.unit(key.module)).flatten() else { return false };
        let (number, title, list) = (unit.number, unit.title.clone(), head.args().nth(1));
        if let Ok(options) = Options::of_test(list.clone()).map_err(|error| self.tests.errors.push(error)) {
            let writer = self.tests.tables.writer(&self.sources, (*module, language, var_count), list.as_ref());
            writer.test((number, &title), &head.arg(0), &options, body.clone());
        }
        true
    }

    /// A `.plt` file is read as the end of its subject was. The `swi` dialect has each module's syntax anyway.
    pub(super) fn keep_syntax_for_tests(&mut self) {
        if let Some(unit) = self.units.last().filter(|_| self.tests.are_loaded && !self.is_ordered()) {
            self.tests.syntaxes.insert(self.loads[unit.load].0, self.syntax.clone());
        }
    }

    /// The file that a `.plt` file tests, if there is one.
    pub(super) fn subject_of(&mut self, tests: &File) -> Option<File> {
        let mut choices = Language::ALL.into_iter().flat_map(|own| own.extensions().iter().map(move |end| (own, end)));
        choices.find_map(|(language, extension)| {
            let path = tests.path.with_extension(extension);
            Some(File { canonical: Some(self.host.canonical(&path)?), path, language })
        })
    }

    /// Loads the `.plt` file beside each file of the program into that file's module, and then the `named` ones.
    pub(super) fn load_test_files(&mut self, loader: &mut Loader, named: Vec<File>) {
        let mut files = Vec::new();
        for (number, subject) in self.loads.iter().filter(|(_, file)| !is_test_file(&file.path)) {
            let path = subject.path.with_extension(test_units::EXTENSION);
            let Some(canonical) = self.host.canonical(&path) else { continue };
            let language = if subject.language == Language::Tllp { Language::Tllp } else { Language::Prolog };
            let module = loader.modules[*number].as_ref().map_or(Atom::USER, |module| module.name);
            files.push((File { path, canonical: Some(canonical), language }, module, Some(*number)));
        }
        let in_user = |file: File| {
            (
                File { language: if self.program.has_tllp { Language::Tllp } else { file.language }, ..file },
                Atom::USER,
                None,
            )
        };
        files.extend(named.into_iter().map(in_user));
        for (file, module, subject) in files {
            let own = subject.and_then(|number| self.tests.syntaxes.remove(&number));
            let outer = own.map(|own| std::mem::replace(&mut self.syntax, own));
            let job = loader.begin_file(file, module);
            self.drive(loader, job);
            outer.into_iter().for_each(|outer| self.syntax = outer);
        }
    }

    /// Adds the tests and their runner to the program.
    pub(super) fn finish_tests(&mut self) {
        for unit in self.tests.units.iter().filter(|unit| unit.is_open) {
            let error = Diagnostic::error(unit.span, "this unit is never closed");
            self.diagnostics.push(error.hint(format!("add `:- end_tests({}).` in the same file", unit.title)));
        }
        self.diagnostics.append(&mut self.tests.errors);
        for (key, clause) in std::mem::take(&mut self.tests.tables.clauses) {
            self.push_clause(key, clause);
        }
        self.open_units_to_their_homes();
        self.add_runner();
    }

    /// Its clauses look up names in the system, so that no predicate of the program's can stand in for one that they call.
    fn add_runner(&mut self) {
        let (module, span) = (test_units::module(), Span::default());
        let clauses = [test_units::RUNNER, test_units::REPORTS].map(|text| support_text::clauses(text, module, true));
        let tables = [(atom!("unit"), 3), (atom!("test"), 4), (atom!("case"), 4), (atom!("goal"), 2)];
        let tables = tables.map(|(name, arity)| PredKey { module, name, arity });
        let own = clauses.iter().flatten().map(|(clause, _)| clause.key).chain(tables);
        own.for_each(|key| _ = self.program.define(key, span));
        let made = |head, body, var_count| SourceClause {
            head,
            body,
            var_count,
            module: Atom::SYSTEM,
            language: Language::Prolog,
            span,
            body_span: span,
        };
        for (SplitClause { key, head, body, .. }, var_count) in clauses.into_iter().flatten() {
            let change = |goal: Located, _, extra: usize| {
                let key = goal.functor().map(|(name, arity)| PredKey { module, name, arity: (arity + extra) as u32 });
                let is_own = key.is_some_and(|key| self.program.get(key).is_some());
                if is_own { Located::new(in_module(module, goal.term), span) } else { goal }
            };
            let body = Calls { program: &self.program, library: self.library, change }.rewrite(body, Atom::SYSTEM);
            self.push_clause(key, made(head.term, body.term, var_count));
        }
        let entries =
            [("run_tests", 0, Some("run_all")), ("run_tests", 1, Some("run_named")), ("load_test_files", 1, None)];
        for (name, arity, runner) in entries.map(|(name, arity, runner)| (Atom::new(name), arity, runner)) {
            let call = |runner| in_module(module, most_general(Atom::new(runner), arity));
            if self.program.resolve_own(Atom::USER, name, arity).is_none() {
                let clause = made(most_general(name, arity), runner.map_or(Term::Atom(Atom::TRUE), call), arity);
                self.push_clause(PredKey { module: Atom::USER, name, arity }, clause);
            }
        }
    }
}

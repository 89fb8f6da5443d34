//! Loading units of tests.
//!
//! A unit is a module, so its helpers are its own. Every other name in it means what it means around the unit.

use super::calls::Calls;
use super::collector::Collector;
use super::engine::Change;
use super::implicit::asserted_head;
use super::testing::TestUnit;
use crate::core::clause::{self, SplitClause};
use crate::core::{Language, PredKey, SourceClause, max_depth};
use crate::goals::{in_module, most_general};
use crate::load::agenda::Loader;
use crate::load::resources::resource_heads;
use crate::load::target::{File, Unit};
use crate::located::Located;
use crate::test_units::{self, Options, is_test_file, title_of};
use crate::{Atom, Diagnostic, Span, Term, atom, support_text};
use rustc_hash::{FxHashMap, FxHashSet};

/// The heads that a module's goals assert or retract, and those that they add as resources.
#[derive(Default)]
struct Changed {
    stored: FxHashSet<(Atom, u32)>,
    added: FxHashSet<(Atom, u32)>,
}

impl Collector<'_> {
    /// Carries out a directive of plunit's, and says whether the term is one.
    pub(super) fn follow_test_directive(&mut self, term: &Located, var_count: u32, unit: &mut Unit) -> bool {
        let Some(goal) = clause::directive_goal(term).filter(|_| self.tests.are_loaded) else { return false };
        let Some((name, arity)) = goal.functor() else { return false };
        let outcome = match (name.name(), arity) {
            _ if self.program.resolve_own(unit.module, name, arity as u32).is_some() => return false,
            ("begin_tests", 1 | 2) => self.begin_tests(&goal, var_count, unit),
            ("end_tests", 1) => self.end_tests(&goal, unit),
            ("load_test_files" | "set_test_options", 1) => Ok(()),
            _ => return false,
        };
        self.check(outcome);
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
        let options = self.check(Options::of_unit(list.clone())).unwrap_or_default();
        let writer = self.tests.tables.writer(&self.sources, (module, unit.language, var_count), list.as_ref());
        let number = writer.unit(&name, &options);
        self.tests.units.push(TestUnit { title, module, home, number, span, is_open: true });
        self.program.modules.push(module);
        unit.module = module;
        // Directives and hooks run before the unit is complete.
        for source in self.names_in(home) {
            self.mirror(|| Change::Import(module, source));
            if matches!(source.name.name(), "term_expansion" | "goal_expansion") && home != Atom::USER {
                self.program.imports.insert(PredKey { module, ..source }, source);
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
        if let Some(options) = self.check(Options::of_test(list.clone())) {
            let writer = self.tests.tables.writer(&self.sources, (*module, language, var_count), list.as_ref());
            writer.test((number, &title), &head.arg(0), &options, body.clone());
        }
        true
    }

    /// The file that a `.plt` file tests, if there is one.
    pub(super) fn subject_of(&mut self, tests: &File) -> Option<File> {
        let languages = [Language::Prolog, Language::Tllp, Language::Tokio, Language::Tao];
        let mut choices = languages.into_iter().flat_map(|own| own.extensions().iter().map(move |end| (own, end)));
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
            files.push((File { path, canonical: Some(canonical), language }, module));
        }
        let in_user = |file: File| {
            (File { language: if self.program.has_tllp { Language::Tllp } else { file.language }, ..file }, Atom::USER)
        };
        files.extend(named.into_iter().map(in_user));
        for (file, module) in files {
            let job = loader.begin_file(file, module);
            self.drive(loader, job);
        }
    }

    /// Adds the tests and their runner to the program.
    pub(super) fn finish_tests(&mut self) {
        for unit in self.tests.units.iter().filter(|unit| unit.is_open) {
            let error = Diagnostic::error(unit.span, "this unit is never closed");
            self.diagnostics.push(error.hint(format!("add `:- end_tests({}).` in the same file", unit.title)));
        }
        for (key, clause) in std::mem::take(&mut self.tests.tables.clauses) {
            self.push_clause(key, clause);
        }
        self.open_units_to_their_homes();
        self.add_runner();
    }

    /// The predicates that the module defines or imports.
    fn names_in(&self, module: Atom) -> Vec<PredKey> {
        let defined = self.program.predicates.iter().map(|own| own.key);
        let imported = self.program.imports.keys().copied();
        let names = defined.chain(imported).filter(|key| key.module == module && !key.name.is_internal());
        names.filter_map(|key| self.program.resolve_own(module, key.name, key.arity)).collect()
    }

    fn changed_names(&self) -> FxHashMap<Atom, Changed> {
        let mut changed: FxHashMap<Atom, Changed> = FxHashMap::default();
        for clause in self.program.predicates.iter().flat_map(|own| &own.clauses).filter(|clause| clause.has_body()) {
            let names = changed.entry(clause.module).or_default();
            for (name, args) in clause.body.subterms().filter_map(Term::callable) {
                if let ("assert" | "asserta" | "assertz" | "retract" | "retractall", [first, ..]) = (name.name(), args)
                {
                    let head = asserted_head(Located::new(first.clone(), Span::default())).1;
                    names.stored.extend(head.functor().map(|(name, arity)| (name, arity as u32)));
                }
            }
            if clause.language == Language::Tllp {
                let has_delays = |module| self.program.has_delays(module);
                let heads =
                    resource_heads(clause.located_body(), clause.module, clause.var_count, max_depth(), &has_delays);
                names.added.extend(heads.iter().map(|(key, _)| (key.name, key.arity)));
            }
        }
        changed
    }

    /// A module sees `user` anyway, but what it asserts or adds would be its own.
    fn open_units_to_their_homes(&mut self) {
        let changed = self.changed_names();
        for (module, home, span) in
            Vec::from_iter(self.tests.units.iter().map(|unit| (unit.module, unit.home, unit.span)))
        {
            for &(name, arity) in changed.get(&module).into_iter().flat_map(|own| &own.stored) {
                if [module, home].iter().all(|&seen| self.program.resolve(self.library, seen, name, arity).is_none()) {
                    self.program.define(PredKey { module: home, name, arity }, span).dynamic = true;
                }
            }
            let mut sources = self.names_in(home);
            sources.retain(|key| home != Atom::USER || self.program.get(*key).is_some_and(|own| own.dynamic));
            let changes =
                [module, home].into_iter().filter(|own| *own != Atom::USER).filter_map(|own| changed.get(&own));
            let is_unknown =
                |&&(name, arity): &&(Atom, u32)| self.program.resolve(self.library, home, name, arity).is_none();
            let names = changes.flat_map(|own| own.added.iter().chain(own.stored.iter().filter(is_unknown)));
            sources.extend(names.map(|&(name, arity)| self.program.resource_key(home, name, arity)));
            for source in sources {
                let name = PredKey { module, ..source };
                if self.program.get(name).is_none() {
                    self.program.imports.entry(name).or_insert(source);
                }
            }
        }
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

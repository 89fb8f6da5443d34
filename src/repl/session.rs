//! The program that queries run against, and loading it again when its files change.

use super::watch::Watch;
use crate::arguments::Repl;
use crate::observe::Live;
use crate::{Failure, load, roots, sources};
use rustc_hash::FxHashSet;
use std::path::PathBuf;
use tllp_frontend::core::{Language, PredKey, Program, StartupKind};
use tllp_frontend::load::{Stage, find_file, named_files};
use tllp_frontend::{Atom, Diagnostic, Dialect, Located, Request, SourceMap, Span, Term, Var};
use tllp_runtime::io::{self, StreamId, streams, system_error};
use tllp_runtime::run::{self, Settings};
use tllp_runtime::{Definition, Driver, Place, Result, consult, convert, library};

pub struct Session {
    pub machine: Driver,
    /// A cell of the machine that keeps a query's variables, wherever the collector moves them.
    pub held: Place,
    pub tokio: super::tokio::Compiler,
    /// What watches this machine, once a query has been traced or explained.
    pub live: Option<Live>,
    has_tests: bool,
    files: Vec<(PathBuf, Language)>,
    named_language: Option<Language>,
    dialect: Dialect,
    argv: Vec<String>,
    /// Every file that the latest attempt to load has read.
    watched: Watch,
    /// The files have errors, so the machine holds an older version.
    is_stale: bool,
    has_just_loaded: bool,
    /// The predicates that the files and their directives gave clauses to store.
    stored_by_files: FxHashSet<PredKey>,
}

fn term<const N: usize>(name: &str, args: [Term; N]) -> Term {
    Term::compound(Atom::new(name), args.into())
}

fn start(mut program: Program, argv: &[String]) -> std::result::Result<(Driver, Place), String> {
    let settings = Settings::from_environment(argv.to_vec())?;
    // A query may call any predicate, change terms in place, and make bindings wake goals.
    let foreseen = [PredKey::system("setarg", 3), PredKey::system("put_attr", 3)];
    let roots = program.predicates.iter().map(|predicate| predicate.key).chain(foreseen).collect();
    let module = roots::with_roots(&mut program, roots, |all| {
        tllp_wamir::compile_program(library::source(all), tllp_wamir::Level::Optimised)
    });
    let mut m = tllp_runtime::program::start(settings, program, &module)?;
    let held = m.new_global().map(|global| m.place_of(global)).map_err(|_| "too many predicates take resources")?;
    Ok((m, held))
}

impl Session {
    pub fn empty(options: &Repl) -> std::result::Result<Session, Failure> {
        let files = options.sources();
        let name = files.first().map_or("tllp".as_ref(), |file| file.as_os_str());
        let argv = crate::argv(name, &options.arguments);
        let (dialect, mut empty) = (options.dialect.into(), Program::default());
        empty.dialect = dialect;
        let (machine, held) = start(empty, &argv).map_err(Failure::Usage)?;
        let (named_language, stored_by_files) = (options.lang.map(Into::into), FxHashSet::default());
        let (files, watched, tokio) = Default::default();
        Ok(Session {
            machine,
            held,
            tokio,
            live: None,
            has_tests: false,
            files,
            named_language,
            dialect,
            argv,
            watched,
            is_stale: false,
            has_just_loaded: false,
            stored_by_files,
        })
    }

    /// The language of queries.
    pub fn language(&self) -> Language {
        self.named_language.or(self.files.first().map(|(_, language)| *language)).unwrap_or(Language::Tllp)
    }

    /// Tries again if the files had errors: one that was missing may be there now.
    pub fn make(&mut self) -> Result<bool> {
        if self.is_stale && !self.has_just_loaded { self.load(self.files.clone()) } else { Ok(!self.is_stale) }
    }

    /// From now on the program is loaded with its tests.
    pub fn load_tests(&mut self) -> Result<()> {
        self.has_tests = true;
        io::report(&mut self.machine, "% loading the program again, with its tests");
        self.load(self.files.clone()).map(drop)
    }

    pub fn complain(&mut self, text: &str, problem: Diagnostic) {
        let mut sources = SourceMap::default();
        sources.add("query".into(), text.into());
        io::report(&mut self.machine, load::rendered(&[problem], &sources).trim_end());
    }

    /// Starts the program of these files, unless they have errors.
    pub fn load(&mut self, files: Vec<(PathBuf, Language)>) -> Result<bool> {
        self.files = files;
        // With a goal, a program that has no `main/0` draws no warning.
        let loaded = load::read(Request {
            files: self.files.clone(),
            dialect: self.dialect,
            goal: Some("true".into()),
            has_tests: self.has_tests,
            has_tao_top_level: self.language() == Language::Tao,
            ..Default::default()
        });
        crate::complain(&load::rendered(&loaded.diagnostics, &loaded.sources));
        self.watched = Watch::of(&loaded.sources, self.files.iter().map(|(path, _)| path.as_path()));
        self.is_stale = loaded.has_errors();
        if !self.is_stale {
            self.tokio = super::tokio::Compiler::new(loaded.tokio);
            self.restart(loaded.program)?;
        }
        Ok(!self.is_stale)
    }

    fn restart(&mut self, mut program: Program) -> Result<()> {
        program.has_tllp |= self.language() == Language::Tllp;
        // The goal that stood in for `main` has no place that a trace should name.
        program.sources.truncate(if self.files.is_empty() { 0 } else { usize::MAX });
        let mut startup = program.startup.clone();
        startup.retain(|goal| goal.kind != StartupKind::Main);
        let asserted = self.asserted_clauses();
        let (mut machine, held) = start(program, &self.argv).map_err(system_error)?;
        // Standard input may have been read ahead.
        let (old, new) = (streams(&mut self.machine).get(StreamId::INPUT), streams(&mut machine).get(StreamId::INPUT));
        std::mem::swap(&mut old.channel, &mut new.channel);
        run::finish(&mut self.machine, 0);
        (self.machine, self.held, self.live) = (machine, held, None);

        let mut stop = None;
        for goal in &startup {
            match self.machine.interruptible(|m| m.solve(goal.pred)) {
                Ok(true) => {}
                Ok(false) => io::report(&mut self.machine, &format!("error: {} failed", goal.description)),
                Err(error) if error.halt_status().is_none() => {
                    _ = run::report_uncaught(&mut self.machine, error, &goal.description)
                }
                Err(halt) => {
                    stop = Some(halt);
                    break;
                }
            }
        }
        self.stored_by_files = self.stored().collect();
        for (key, clauses) in asserted {
            if self.machine.predicates().defined(key).is_none() {
                // The variables of the list are numbered together, so it goes to the heap in one piece.
                let clause = Term::Var(Var(clauses.variables().map(|Var(number)| number + 1).max().unwrap_or(0)));
                let each = term(":", [Term::Atom(Atom::SYSTEM), term("member", [clause.clone(), clauses])]);
                let add = term("assertz", [term(":", [Term::Atom(key.module), clause])]);
                self.first_solution(&term("\\+", [term(",", [each, term("\\+", [add])])]))?;
            }
        }
        stop.map_or(Ok(()), Err)
    }

    fn stored(&self) -> impl Iterator<Item = PredKey> {
        let all = self.machine.predicates().ids().map(|pred| &self.machine.predicates()[pred]);
        let stored = all.filter(|predicate| matches!(predicate.definition, Definition::Stored));
        stored.map(|predicate| predicate.key).filter(|key| key.module != Atom::SYSTEM)
    }

    /// The list of clauses of each predicate that a query made.
    fn asserted_clauses(&mut self) -> Vec<(PredKey, Term)> {
        let keys: Vec<PredKey> = self.stored().filter(|key| !self.stored_by_files.contains(key)).collect();
        let clauses_of = |key: PredKey| {
            let variable = |number| Term::Var(Var(number));
            let (head, body) = (Term::compound(key.name, (2..key.arity + 2).map(variable).collect()), variable(1));
            let search = term("clause", [term(":", [Term::Atom(key.module), head.clone()]), body.clone()]);
            let found = self.first_solution(&term("findall", [term(":-", [head, body]), search, variable(0)]));
            Some((key, found.ok()??))
        };
        keys.into_iter().filter_map(clauses_of).collect()
    }

    /// The value of the goal's variable 0.
    fn first_solution(&mut self, goal: &Term) -> Result<Option<Term>> {
        let m = &mut self.machine;
        let mut variables = vec![m.new_var()];
        let goal = convert::to_heap(m, goal, &mut variables)?;
        m.assign(self.held, variables[0]);
        let mut query = m.open_query(goal);
        let found = m.next_answer(&mut query);
        let value =
            found.and_then(|found| found.then(|| convert::from_heap(m, self.held.get(), &mut Vec::new())).transpose());
        m.close_query(query).and(value)
    }

    /// Loads the program again if one of its files has changed.
    pub fn refresh(&mut self) -> Result<()> {
        let names = self.watched.changed().map(|path| path.display().to_string()).collect::<Vec<_>>().join(", ");
        self.has_just_loaded = !names.is_empty();
        if self.has_just_loaded {
            io::report(&mut self.machine, &format!("% reloading {names}"));
            if !self.load(self.files.clone())? {
                io::report(&mut self.machine, "% the program stays as it was");
            }
        }
        Ok(())
    }

    /// Adds the file or list of files to the program. If that gives errors, the program stays as it was.
    pub fn add(&mut self, names: &Term) -> Result<bool> {
        let mut files = self.files.clone();
        for (_, name) in named_files(Located::new(names.clone(), Span::default()), Atom::USER) {
            let found = find_file(&name, None, Stage::Running, consult::canonical_source);
            let found = &*found.map_err(|fault| consult::fault_to_error(&mut self.machine, fault))?.path;
            if files.iter().all(|(known, _)| sources::canonical(known).as_deref() != Some(found)) {
                let nearby = std::env::current_dir().ok().and_then(|here| found.strip_prefix(here).ok());
                files.push((nearby.unwrap_or(found).into(), sources::language_of(found).unwrap_or(self.language())));
            }
        }
        let before = (self.files.clone(), self.watched.clone(), self.is_stale);
        let loaded = self.load(files)?;
        if !loaded {
            (self.files, self.watched, self.is_stale) = before;
        }
        Ok(loaded)
    }
}

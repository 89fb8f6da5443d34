//! What the loader finds, as it goes into the machine.

use super::copies::{compiled_file, embedded_text};
use super::errors::Problem;
use super::reading::canonical_source;
use super::state::{Consulting, OpenUnit};
use crate::sources::{request_generic, source_clauses};
use std::path::{Path, PathBuf};
use tllp_builtins::predicates::clauses::{declare_stored, own_predicate};
use tllp_frontend::core::{Language, MetaArg, PredKey, define_operators};
use tllp_frontend::load::{Declared, Fault, File, Fit, Moment, Pattern, Property, Read, SourceTerm, SplitClause};
use tllp_frontend::load::{Shape, Stage, Target, Unit, made_dynamic, plain_path};
use tllp_frontend::syntax::DoubleQuotes;
use tllp_frontend::tabling::{self, Context, MadeClause, Table};
use tllp_frontend::{Atom, Diagnostic, Dialect, Located, Span, Term, Var, atom, tabled};
use tllp_machine::convert::{from_heap, to_heap};
use tllp_machine::{Definition, Error, Result, Word, database};

type Outcome<T> = std::result::Result<T, Problem>;

fn rule(module: Atom, head: Term, body: Term) -> Term {
    Term::compound(Atom::NECK, vec![Term::compound(Atom::COLON, vec![Term::Atom(module), head]), body])
}

impl Target for Consulting<'_> {
    type Error = Problem;

    const STAGE: Stage = Stage::Running;

    fn dialect(&self) -> Dialect {
        self.m.dialect()
    }

    fn canonical(&mut self, path: &Path) -> Option<PathBuf> {
        canonical_source(path)
    }

    fn embedded(&mut self, path: &Path) -> Option<PathBuf> {
        Some(plain_path(path)).filter(|path| embedded_text(self.m, path).is_some())
    }

    fn compiled_exports(&mut self, path: &Path) -> Option<Vec<PredKey>> {
        self.m.dialect().is_swi().then(|| compiled_file(self.m, path)).flatten().map(|file| file.exports.clone())
    }

    fn note_fact(&mut self, fact: Term) {
        self.keep_fact(&fact);
    }

    fn begin_unit(&mut self, unit: &Unit, file: &File) {
        if unit.number == self.files.loaded.len() {
            self.files.loaded.push(Default::default());
        } else if file.canonical.is_some() {
            self.forget(unit.number);
        }
        let outer_quotes = self.m.flags.double_quotes;
        self.files.units.push(OpenUnit {
            number: unit.number,
            outer_quotes,
            outer_operators: None,
            file: file.clone(),
        });
    }

    /// In the default dialect operators stay, since one table serves all modules. In `swi` only a module's syntax ends.
    fn end_unit(&mut self) {
        let is_swi = self.m.dialect().is_swi();
        if let Some(unit) = self.files.units.pop().filter(|unit| !is_swi || unit.outer_operators.is_some()) {
            self.m.flags.double_quotes = unit.outer_quotes;
            if let Some(operators) = unit.outer_operators {
                self.m.operators = operators;
            }
        }
    }

    fn open(&mut self, file: &File, asked_at: Span) -> Outcome<()> {
        if matches!(file.language, Language::Tokio | Language::Tao) {
            let message = format!("`{}` is read as Prolog", file.path.display());
            self.report(Diagnostic::warning(asked_at, message).hint("Tokio and TAO can only be compiled"));
        }
        Ok(self.open_text(file)?)
    }

    fn read(&mut self, unit: &Unit, is_skipped: bool) -> Outcome<Read> {
        let Some((term, span)) = self.read_term(!is_skipped)? else { return Ok(Read::Handled) };
        match term.as_callable() {
            Some((Atom::END_OF_FILE, args)) if args.is_empty() => Ok(Read::End(span)),
            // Most of a large file comes this way, which needs no copy in the compiler's form.
            Some((name, args))
                if !is_skipped && self.files.tabled.is_empty() && Shape::is_final(name, args.len(), unit, self) =>
            {
                if let Err(error) = self.store_in(unit.module, term, span, unit.number, unit.language) {
                    let ball = self.survivable(error)?;
                    self.show_ball(ball, span);
                }
                Ok(Read::Handled)
            }
            _ => {
                let (term, var_count) = self.take_in_hand(term)?;
                Ok(Read::Term(Located::new(term, span), var_count))
            }
        }
    }

    fn run_library_operators(&mut self, library: &str, goals: &[Located], _: Span) {
        goals.iter().for_each(|goal| _ = define_operators(goal, &mut self.m.operators));
        if library == "clpfd" {
            tllp_machine::fd::set_gnu(self.m, false);
        }
    }

    fn close(&mut self) {
        self.close_text();
    }

    fn add_clause(&mut self, clause: SplitClause, var_count: u32, span: Span, unit: &Unit) -> Outcome<()> {
        let body = SourceTerm { module: clause.module, ..unit.source_term(clause.body.clone(), var_count) };
        self.declare_resource_heads(&body);
        let (module, head) = match self.files.tabled.contains_key(&clause.key) {
            true => (tabled::module(), tabling::moved_head(clause.key, &clause.head.term)),
            false => (clause.key.module, clause.head.term),
        };
        let rule = to_heap(self.m, &rule(module, head, clause.body.term), &mut self.variables)?;
        Ok(self.store_in(clause.module, rule, span, unit.number, unit.language)?)
    }

    fn declare(&mut self, declared: Declared, span: Span) -> Outcome<()> {
        if let Declared::Property(Property::Dynamic | Property::Discontiguous | Property::Multifile, key, language) =
            declared
        {
            self.release_connective(key, language);
        }
        match declared {
            Declared::Property(_, key, _) if key.arity as usize > Word::MAX_ARITY => {
                return Err(Error::representation("max_arity").into());
            }
            Declared::Property(Property::Dynamic | Property::Resource, key, _)
                if self.files.tabled.contains_key(&key) =>
            {
                let error =
                    Diagnostic::error(span, format!("`{key}` is tabled, and incremental tabling is not supported"));
                return Err(Fault::from(error).into());
            }
            Declared::Property(Property::Dynamic | Property::Resource, key, _) => self.make_dynamic(key)?,
            Declared::Property(Property::Discontiguous, key, _) => declare_stored(self.m, key)?,
            Declared::Property(Property::Multifile, key, _) => self.make_multifile(key)?,
            Declared::Table(table, language) => self.make_table(&table, language)?,
            Declared::Meta(key, kinds) => self.m.set_meta_spec(key, kinds),
            Declared::Contract(goal) => {
                for key in made_dynamic(&goal.term, goal.module, goal.var_count).map_err(Fault::from)? {
                    self.make_dynamic(key)?;
                }
            }
            Declared::Initialization(goal, moment) => {
                let goal = self.detached(goal)?;
                self.files.current().initializations.push_back((goal, moment));
            }
            Declared::Encoding(name) => self.set_encoding(name)?,
            Declared::Import { importer, source } => {
                self.m.add_import(importer, source);
                self.note_import(importer, source, span);
            }
            Declared::LibraryImport { source, .. } if request_generic(self.m, source) => {}
            Declared::LibraryImport { importer, source } => self.note_import(importer, source, span),
            Declared::Module(_) if self.m.dialect().is_swi() => {
                let unit = self.files.units.last_mut().expect("a file is being loaded");
                unit.outer_operators.get_or_insert_with(|| self.m.operators.clone());
                self.m.flags.double_quotes = DoubleQuotes::String;
            }
            Declared::Operators { goals, .. } if self.m.dialect().is_swi() => {
                // The module itself has had their errors.
                goals.iter().for_each(|goal| _ = define_operators(goal, &mut self.m.operators));
            }
            Declared::Property(Property::Transparent, key, _) if key.module != Atom::USER => {
                let warning = Diagnostic::warning(span, "module_transparent/1 works only in compiled files");
                self.report(warning.hint("declare the arguments with meta_predicate/1"));
            }
            // A module needs no making, and its operators are everyone's.
            Declared::Module(_) | Declared::Operators { .. } => {}
            Declared::Property(Property::Public | Property::Transparent, ..) => {}
        }
        Ok(())
    }

    fn next_initialization(&mut self, unit: usize) -> Option<SourceTerm> {
        let (goal, moment) = self.files.loaded[unit].initializations.pop_front()?;
        let mut goal = goal.passing_arguments(|call| self.resolve_own(call).is_some());
        if moment == Moment::Main {
            let halt = |status| Term::compound(atom!("halt"), vec![Term::Int(status)]);
            let success = Term::compound(Atom::ARROW, vec![goal.term.term, halt(0)]);
            goal.term.term = Term::compound(Atom::SEMICOLON, vec![success, halt(1)]);
        }
        Some(goal)
    }

    fn is_rule(&mut self, term: &Located) -> bool {
        let makes_rules = |(neck, _)| self.files.has_read_operation && database::makes_rules(self.m, neck);
        self.m.dialect().is_swi() || term.functor().is_some_and(makes_rules)
    }

    fn resolve_own(&mut self, call: PredKey) -> Option<PredKey> {
        let pred = self.m.resolve_own(call.module, call.name, call.arity as usize)?;
        Some(self.m.predicates()[pred].key)
    }

    fn argument_kinds(&mut self, call: PredKey) -> Option<Vec<MetaArg>> {
        let pred = self.m.resolve(call.module, call.name, call.arity as usize)?;
        Some(self.m.meta_spec(pred).unwrap_or_default())
    }

    fn fit(&mut self, hook: PredKey, functor: Pattern) -> Fit {
        let Some(pred) = self.m.predicates().defined(hook) else { return Fit::None };
        if matches!(self.m.predicates()[pred].definition, Definition::Stored) {
            return database::first_functors(self.m, pred).map_or(Fit::Any, |all| Fit::of(all.into_iter(), functor));
        }
        let read = || source_clauses(self.m, pred).iter().map(Fit::pattern).collect();
        let patterns = self.files.compiled_patterns.entry(hook).or_insert_with(read);
        // One without clauses takes resources.
        if patterns.is_empty() { Fit::Any } else { Fit::of(patterns.iter().copied(), functor) }
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        self.show(&diagnostic, Span::default());
    }
}

impl Consulting<'_> {
    /// The term as the loader sees it, with its number of variables. A fact's arguments stay on the heap, where they
    /// are the values of variables.
    pub fn take_in_hand(&mut self, term: Word) -> Result<(Term, u32)> {
        self.variables.clear();
        let term = match term.as_compound() {
            Some((name, args)) if Shape::of(name, args.len()) == Shape::Fact => {
                self.variables.extend(args.iter());
                Term::compound(name.pin(), (0..args.len() as u32).map(|number| Term::Var(Var(number))).collect())
            }
            _ => from_heap(self.m, term, &mut self.variables)?,
        };
        Ok((term, self.variables.len() as u32))
    }

    fn store_in(&mut self, module: Atom, clause: Word, span: Span, unit: usize, language: Language) -> Result<()> {
        self.m.ensure_room(3)?;
        let clause = self.m.compound(Atom::COLON, &[module.into(), clause]);
        self.store(clause, span, unit, language)
    }

    /// Nothing is known of what its clauses will call.
    fn make_table(&mut self, table: &Table, language: Language) -> Outcome<()> {
        let (whole, unit) = (table.key, self.files.units.last().map_or(0, |unit| unit.number));
        if self.files.tabled.get(&whole) == Some(&unit) {
            return Ok(());
        }
        let is_dynamic = own_predicate(self.m, whole).is_some_and(|pred| self.m.predicates()[pred].dynamic);
        if is_dynamic || self.files.current().predicates.contains(&whole) {
            let error =
                Diagnostic::error(table.span, format!("cannot table `{whole}`: it is dynamic or has clauses already"));
            return Err(Fault::from(error.hint("declare it first; incremental tabling is not supported")).into());
        }
        let context = Context { resources: self.m.has_tllp, clock: self.m.has_tllp };
        for MadeClause { key, head, body, .. } in table.clauses(context) {
            let rule = to_heap(self.m, &rule(key.module, head, body), &mut Vec::new())?;
            self.store_in(whole.module, rule, table.span, unit, language)?;
        }
        declare_stored(self.m, tabled::clauses(whole))?;
        self.files.tabled.insert(whole, unit);
        Ok(())
    }

    /// The goal with what hooks have bound in it, and with variables of its own.
    fn detached(&mut self, mut goal: SourceTerm) -> Result<SourceTerm> {
        let (built, mut own) = (to_heap(self.m, &goal.term.term, &mut self.variables)?, Vec::new());
        goal.term.term = from_heap(self.m, built, &mut own)?;
        Ok(SourceTerm { var_count: own.len() as u32, ..goal })
    }
}

//! What the loader finds, as it goes into the program.

use super::collector::{Collector, GrammarRule, OpenUnit};
use super::engine::Change;
use crate::core::clause::{self, SplitClause};
use crate::core::{Language, MetaArg, PredKey};
use crate::load::fault::Fault;
use crate::load::library_exports::constraint_notation;
use crate::load::target::{Declared, File, Fit, Moment, Pattern, Property, Read, SourceTerm, Stage, Target, Unit};
use crate::located::Located;
use crate::syntax::DoubleQuotes;
use crate::{Atom, Connectives, Diagnostic, Dialect, Span, Term};
use std::path::{Path, PathBuf};

impl Target for Collector<'_> {
    type Error = Fault;

    const STAGE: Stage = Stage::Compiling;

    fn dialect(&self) -> Dialect {
        self.program.dialect
    }

    fn runs_directives(&self) -> bool {
        self.is_ordered()
    }

    fn canonical(&mut self, path: &Path) -> Option<PathBuf> {
        self.host.canonical(path).filter(|_| !self.is_survey || self.can_embed(path))
    }

    fn note_fact(&mut self, fact: Term) {
        self.keep_fact(fact);
    }

    fn begin_unit(&mut self, unit: &Unit, file: &File) {
        let (outer_syntax, module, load) = (self.syntax.clone(), unit.module, self.loads.len());
        self.units.push(OpenUnit { outer_syntax, previous_predicate: None, is_module: false, module, load });
        self.loads.push((unit.number, file.clone()));
        self.enter_scope();
    }

    /// A module keeps its operators to itself. In the default dialect, flags end with any file.
    fn end_unit(&mut self) {
        self.keep_syntax_for_tests();
        match self.units.pop() {
            Some(unit) if unit.is_module && !self.is_ordered() => self.syntax = unit.outer_syntax,
            Some(unit) if !self.program.dialect.is_swi() => self.syntax.double_quotes = unit.outer_syntax.double_quotes,
            _ => {}
        }
        self.enter_scope();
    }

    fn open(&mut self, file: &File, asked_at: Span) -> Result<(), Fault> {
        let opened = self.open_text(file, asked_at).inspect_err(|error| self.building.fatal.push(error.clone()));
        let mut cursor = opened.map_err(Fault::lost_text)?;
        self.program.has_tllp |= file.language == Language::Tllp;
        self.program.has_tokio |= file.language == Language::Tokio;
        if file.language == Language::Tao {
            self.read_tao(&cursor.text, cursor.file);
            cursor.offset = cursor.text.len() as u32;
        }
        self.texts.push(cursor);
        Ok(())
    }

    fn read(&mut self, unit: &Unit, is_skipped: bool) -> Result<Read, Fault> {
        let cursor = self.texts.last_mut().expect("a file is open");
        let read = self.syntax.read(cursor, unit, is_skipped, &mut self.diagnostics);
        self.text_was_lost |= matches!(read, Read::Handled) && !is_skipped;
        if self.syntax.has_read_gnu_constraint {
            self.meet_gnu_constraint();
        }
        Ok(read)
    }

    /// Only those of constraints are needed to write terms. In the `swi` dialect they have been declared to it already.
    fn run_library_operators(&mut self, library: &str, goals: &[Located], span: Span) {
        if library != "clpfd" {
            return;
        }
        let mut startup = Vec::from_iter(self.program.has_gnu_constraints.then(|| constraint_notation(false)));
        startup.extend(goals.iter().filter(|_| !self.is_ordered()).map(|goal| goal.term.clone()));
        if let Some(all) = startup.into_iter().reduce(|all, goal| Term::compound(Atom::COMMA, vec![all, goal])) {
            self.add_own_startup(all, span);
        }
    }

    fn close(&mut self) {
        self.texts.pop();
    }

    fn takes_test_directive(&mut self, term: &Located, var_count: u32, unit: &mut Unit) -> bool {
        self.follow_test_directive(term, var_count, unit)
    }

    fn add_clause(&mut self, clause: SplitClause, var_count: u32, span: Span, unit: &Unit) -> Result<(), Fault> {
        self.collect_clause(clause, var_count, span, unit).map_err(Fault::lost_text)
    }

    fn note_grammar_rule(&mut self, key: PredKey, rule: SourceTerm, connectives: Connectives) {
        let clause = self.program.get(key).map_or(0, |predicate| predicate.clauses.len());
        self.grammar_rules.push(GrammarRule { key, clause, rule, connectives });
    }

    fn declare(&mut self, declared: Declared, span: Span) -> Result<(), Fault> {
        if let Declared::Meta(key, kinds) = &declared {
            self.mirror(|| Change::Meta(*key, kinds.clone()));
        }
        match declared {
            Declared::Property(property, key, language) => {
                let declared = self.declare_property(property, key, span, language);
                self.check(declared);
            }
            Declared::Meta(key, kinds) if self.program.get(key).is_some() => {
                self.program.define(key, span).meta = Some(kinds);
            }
            Declared::Meta(key, kinds) => _ = self.metas.insert(key, kinds),
            Declared::Contract(goal) => {
                clause::check_depth(&goal.term)?;
                self.property_directive(goal);
            }
            Declared::Table(table, language) => {
                self.define(table.key, table.span, language)?;
                self.tables.retain(|earlier| earlier.key != table.key);
                let key = table.key;
                self.tables.push(table);
                self.mirror_predicate(key);
            }
            Declared::Initialization(goal, Moment::AfterLoad) if self.is_ordered() => {
                let load = self.open_unit().load;
                self.building.initializations.entry(self.loads[load].0).or_default().push_back(goal);
            }
            Declared::Initialization(goal, Moment::AfterLoad) => self.initializations.push(goal),
            Declared::Initialization(goal, Moment::Main) => self.main_goal = Some(goal),
            // The decoder has acted on it already.
            Declared::Encoding(_) => {}
            Declared::Module(name) => self.declare_module(name, span)?,
            Declared::Import { importer, source } => self.import(source, importer, span),
            Declared::LibraryImport { source, .. } if self.program.request(source) => {}
            Declared::LibraryImport { importer, source } => self.note_import(source, importer, span),
            Declared::Operators { goals, importer, language } if self.is_ordered() => {
                // The module itself has had their errors.
                goals.iter().for_each(|goal| _ = self.define_in_scope(goal, importer, language));
            }
            Declared::Operators { goals, language, .. } => {
                let errors = goals.iter().filter_map(|goal| self.syntax.define_operators(goal, language).err());
                // The module itself has had most of them.
                let new: Vec<_> = errors.filter(|error| !self.diagnostics.contains(error)).collect();
                self.diagnostics.extend(new);
            }
        }
        Ok(())
    }

    fn declare_foreign(&mut self, goal: &Located, unit: &Unit) -> Result<(), Fault> {
        self.collect_foreign(goal, unit).map_err(Fault::lost_text)
    }

    fn anticipate(&mut self, goals: &mut Vec<Located>, unit: &Unit) {
        if self.is_ordered() {
            return self.take_leading_syntax(goals, unit);
        }
        let mut is_first = true;
        goals.retain(|conjunct| {
            let (_, goal) = conjunct.clone().unqualified(unit.module);
            // The goals before it may compute its arguments.
            let is_computed = !std::mem::take(&mut is_first) && !goal.term.is_ground();
            let anticipated = if is_computed { Ok(false) } else { self.syntax.anticipate(&goal, unit.language) };
            self.has_own_delay_operator |= !self.syntax.has_delay_operator();
            self.check(anticipated).is_some()
        });
    }

    fn is_rule(&mut self, term: &Located) -> bool {
        let operators = self.syntax.options(Language::Prolog, 0).operators;
        let is_declared = term.functor().is_some_and(|(name, _)| operators.infix(name).is_some());
        let is_infix = self.sources.text(term.span).is_none_or(|text| !is_canonical_rule(text));
        self.program.dialect.is_swi() || is_infix && !is_declared
    }

    fn next_initialization(&mut self, unit: usize) -> Option<SourceTerm> {
        self.building.initializations.get_mut(&unit)?.pop_front()
    }

    fn resolve_own(&mut self, call: PredKey) -> Option<PredKey> {
        let asserted = self.building.asserted.get(&call).copied();
        asserted.or_else(|| self.program.resolve_own(call.module, call.name, call.arity))
    }

    fn argument_kinds(&mut self, call: PredKey) -> Option<Vec<MetaArg>> {
        let key = self.program.resolve(self.library, call.module, call.name, call.arity)?;
        Some(self.program.meta(self.library, key).unwrap_or_default().to_vec())
    }

    fn fit(&mut self, hook: PredKey, functor: Pattern) -> Fit {
        if self.building.asserted.contains(&hook)
            || self.is_ordered() && self.program.get(hook).is_some_and(|own| own.dynamic)
        {
            return Fit::Any;
        }
        let clauses = self.program.get(hook).into_iter().flat_map(|predicate| &predicate.clauses);
        Fit::of(clauses.map(Fit::pattern), functor)
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }
}

impl Collector<'_> {
    fn declare_property(
        &mut self,
        property: Property,
        key: PredKey,
        span: Span,
        language: Language,
    ) -> Result<(), Diagnostic> {
        match property {
            Property::Public => self.public.push(key),
            Property::Transparent => self.transparent.push(key),
            Property::Dynamic => self.define(key, span, language)?.dynamic = true,
            Property::Resource => {
                let key = self.program.resource_key(key.module, key.name, key.arity);
                self.define(key, span, language)?.takes_resources = true;
            }
            Property::Multifile | Property::Discontiguous => {
                self.define(key, span, language)?;
                let layout = self.layouts.entry(key).or_default();
                *if property == Property::Multifile { &mut layout.multifile } else { &mut layout.scattered } = true;
            }
        }
        if self.is_ordered() && matches!(property, Property::Dynamic | Property::Multifile | Property::Discontiguous) {
            self.declare_in_order(key, property == Property::Dynamic);
        }
        Ok(())
    }

    fn declare_module(&mut self, name: Atom, span: Span) -> Result<(), Diagnostic> {
        let refused = |message: &str, hint| Err(Diagnostic::error(span, message).hint(hint));
        let load = self.open_unit().load;
        let is_again = self.loads[..load].iter().any(|(number, _)| *number == self.loads[load].0);
        if self.program.modules.contains(&name) && !is_again {
            return refused("another file already declares this module", "give each module a name of its own");
        }
        let unit = self.open_unit();
        if unit.previous_predicate.is_some() || unit.is_module {
            return refused("a module declaration must come first in its file", "move it up, or to a file of its own");
        }
        (unit.is_module, unit.module) = (true, name);
        self.program.modules.extend((!self.program.modules.contains(&name)).then_some(name));
        if self.program.dialect.is_swi() && !self.is_ordered() {
            self.syntax.double_quotes = DoubleQuotes::String;
        }
        self.enter_scope();
        Ok(())
    }

    fn note_import(&mut self, source: PredKey, importer: Atom, span: Span) {
        self.imported.entry(PredKey { module: importer, ..source }).or_insert((source, span));
    }

    fn import(&mut self, source: PredKey, importer: Atom, span: Span) {
        self.note_import(source, importer, span);
        let earlier = *self.program.imports.entry(PredKey { module: importer, ..source }).or_insert(source);
        self.mirror(|| Change::Import(importer, earlier));
        if self.resolve_own(earlier) != self.resolve_own(source) {
            let message = format!("cannot import `{source}`: `{earlier}` is imported already");
            let hint = "choose what to import with use_module/2, and call the other as `module:goal`";
            self.diagnostics.push(Diagnostic::error(span, message).hint(hint));
        }
    }
}

fn is_canonical_rule(text: &str) -> bool {
    text.split_once('(').is_some_and(|(name, _)| matches!(name.trim_matches('\''), "=>" | "?=>"))
}

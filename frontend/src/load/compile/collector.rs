//! The program as it is being collected.

use super::building::Building;
use super::host::Host;
use super::testing::Tests;
use crate::core::{Library, MetaArg, PredKey, Program, SourceClause};
use crate::load::syntax::{Cursor, Syntax};
use crate::load::target::{File, SourceTerm};
use crate::located::Located;
use crate::tabling::Table;
use crate::{Atom, Connectives, Diagnostic, Dialect, SourceMap, Span, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

pub struct Collector<'a> {
    pub library: &'a Library,
    pub host: &'a mut dyn Host,
    pub program: Program,
    pub sources: SourceMap,
    pub diagnostics: Vec<Diagnostic>,
    pub syntax: Syntax,
    /// Outermost first.
    pub units: Vec<OpenUnit>,
    pub texts: Vec<Cursor<Arc<str>>>,
    pub layouts: FxHashMap<PredKey, Layout>,
    /// A `meta_predicate` declaration does not define its predicate, so it waits here.
    pub metas: FxHashMap<PredKey, Vec<MetaArg>>,
    pub public: Vec<PredKey>,
    /// What each name in a module is imported as, from the library too, and where.
    pub imported: FxHashMap<PredKey, (PredKey, Span)>,
    /// Every clause that is not a fact.
    pub bodies: Vec<Body>,
    pub grammar_rules: Vec<GrammarRule>,
    pub has_own_delay_operator: bool,
    pub property_directives: Vec<SourceClause>,
    pub tables: Vec<Table>,
    pub initializations: Vec<SourceTerm>,
    pub main_goal: Option<SourceTerm>,
    /// The forms of each TAO file.
    pub tao_files: Vec<Vec<Located>>,
    /// Some text could not be read, so a predicate that seems to be missing may be defined there.
    pub text_was_lost: bool,
    pub building: Building,
    /// The files are only looked through, for a program that loads them while it runs. Nothing runs.
    pub is_survey: bool,
    /// Every file that has begun to load, with the number of its unit.
    pub loads: Vec<(usize, File)>,
    pub introspection: Introspection,
    pub transparent: Vec<PredKey>,
    pub tests: Tests,
    pub unknown_libraries: Vec<String>,
    /// Names of files that the program will load while it runs, beside those that it spells out.
    pub loaded_later: Vec<Located>,
    /// The names and arities that such files define.
    pub defined_later: FxHashSet<(Atom, usize)>,
}

/// What the program may ask about its own loading.
#[derive(Default)]
pub struct Introspection {
    pub facts: Vec<Term>,
    /// The load context of each start-up goal that has one.
    pub contexts: FxHashMap<PredKey, Term>,
    /// How many bodies are known not to ask for the context.
    pub bodies_without_context: usize,
}

pub struct OpenUnit {
    pub outer_syntax: Syntax,
    pub previous_predicate: Option<PredKey>,
    pub is_module: bool,
    pub module: Atom,
    /// Its place among the loads.
    pub load: usize,
}

#[derive(Clone, Copy)]
pub struct Body {
    pub key: PredKey,
    pub clause: usize,
}

/// A grammar rule of TLLP, the clause that it has become, and the connectives that it was read with.
pub struct GrammarRule {
    pub key: PredKey,
    pub clause: usize,
    pub rule: SourceTerm,
    pub connectives: Connectives,
}

/// Where a predicate's clauses may stand without a warning.
#[derive(Default)]
pub struct Layout {
    /// The unit that has its first clause.
    pub unit: Option<usize>,
    pub scattered: bool,
    pub multifile: bool,
    /// In the `swi` dialect, the loads that have declared it or given it clauses.
    pub owners: Vec<usize>,
}

impl<'a> Collector<'a> {
    /// It must come before the first clause.
    pub fn set_dialect(&mut self, dialect: Dialect) {
        (self.program.dialect, self.syntax) = (dialect, Syntax::new(dialect));
        let quotes = Some(self.syntax.double_quotes);
        (self.building.engine_quotes, self.building.startup_quotes) = (quotes, quotes);
    }

    /// Whether directives run where they stand.
    pub fn is_ordered(&self) -> bool {
        self.program.dialect.is_swi() && !self.is_survey
    }

    pub fn new(library: &'a Library, host: &'a mut dyn Host) -> Self {
        Collector {
            library,
            host,
            program: Program::default(),
            sources: SourceMap::default(),
            diagnostics: Vec::new(),
            syntax: Syntax::new(Dialect::Default),
            units: Vec::new(),
            texts: Vec::new(),
            layouts: FxHashMap::default(),
            metas: FxHashMap::default(),
            public: Vec::new(),
            imported: FxHashMap::default(),
            bodies: Vec::new(),
            grammar_rules: Vec::new(),
            has_own_delay_operator: false,
            property_directives: Vec::new(),
            tables: Vec::new(),
            initializations: Vec::new(),
            main_goal: None,
            tao_files: Vec::new(),
            text_was_lost: false,
            building: Building::default(),
            is_survey: false,
            loads: Vec::new(),
            introspection: Introspection::default(),
            transparent: Vec::new(),
            tests: Tests::default(),
            unknown_libraries: Vec::new(),
            loaded_later: Vec::new(),
            defined_later: FxHashSet::default(),
        }
    }

    /// Keeps the error, if there is one, so that loading can go on.
    pub fn check<T>(&mut self, result: Result<T, Diagnostic>) -> Option<T> {
        result.map_err(|diagnostic| self.diagnostics.push(diagnostic)).ok()
    }

    /// The innermost.
    pub fn open_unit(&mut self) -> &mut OpenUnit {
        self.units.last_mut().expect("a file is being loaded")
    }
}

//! The program as it is being collected.

use super::host::Host;
use crate::core::{Library, MetaArg, PredKey, Program, SourceClause};
use crate::load::syntax::{Cursor, Syntax};
use crate::load::target::SourceTerm;
use crate::located::Located;
use crate::tabling::Table;
use crate::{Connectives, Diagnostic, Dialect, SourceMap, Span};
use rustc_hash::FxHashMap;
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
}

pub struct OpenUnit {
    pub outer_syntax: Syntax,
    pub previous_predicate: Option<PredKey>,
    pub is_module: bool,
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
}

impl<'a> Collector<'a> {
    /// It must come before the first clause.
    pub fn set_dialect(&mut self, dialect: Dialect) {
        (self.program.dialect, self.syntax) = (dialect, Syntax::new(dialect));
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

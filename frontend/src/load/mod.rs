//! Source files to a [`Program`], with every error and warning that can be found before it runs.

mod checks;
mod clauses;
mod conditional;
mod directives;
mod expansion;
mod files;
mod implicit;
mod lambdas;
mod modules;
mod properties;
mod reading;
mod resources;
mod startup;
mod tao;
#[cfg(test)]
mod tests;
mod tokio;

pub use files::MAX_FILE_BYTES;

use crate::core::{Language, Library, MetaArg, PredKey, Program};
use crate::{Atom, Diagnostic, SourceMap, Span, Term};
use rustc_hash::FxHashMap;
use std::path::{Path, PathBuf};

/// What the loader needs from the outside world.
pub trait Host {
    fn read(&mut self, path: &Path) -> std::io::Result<Vec<u8>>;

    /// One name for all the paths that lead to a file, or `None` if there is no such file.
    fn canonical(&mut self, path: &Path) -> Option<PathBuf>;

    /// Runs `goal` in the module `user` against the clauses loaded so far, and gives its instance on the first
    /// success. The instance's variables may be numbered afresh. An error is the text of an uncaught exception.
    ///
    /// Between calls, `so_far` only gains predicates and clauses, each at the end of its list.
    fn solve(&mut self, so_far: &Program, library: &Library, goal: &Term) -> Result<Option<Term>, String>;
}

#[derive(Clone, Debug, Default)]
pub struct Request {
    pub files: Vec<(PathBuf, Language)>,
    /// The text of a goal to run in place of `main/0`.
    pub goal: Option<String>,
    /// Whether a tool will watch the run, for which Tokio goals must be marked.
    pub observed: bool,
    /// A top level will evaluate TAO forms, which may define any name anew.
    pub has_tao_top_level: bool,
}

#[derive(Debug)]
pub struct Loaded {
    /// Incomplete if there are errors.
    pub program: Program,
    pub sources: SourceMap,
    /// By file, then by position.
    pub diagnostics: Vec<Diagnostic>,
    /// What Tokio queries are compiled against, if there is Tokio in the program.
    pub tokio: Option<crate::tokio::Untranslated>,
}

impl Loaded {
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }
}

/// Recurses up to [`MAX_DEPTH`](crate::core::MAX_DEPTH) levels on a deeply nested clause, so it wants a large stack.
pub fn load(request: &Request, library: &Library, host: &mut dyn Host) -> Loaded {
    let mut loader = Loader::new(library, host);
    loader.first_language = request.files.first().map(|(_, language)| *language);
    for (path, language) in &request.files {
        loader.load_requested(path, *language);
    }
    loader.finish_startup(request.goal.as_deref());
    loader.declare_resource_heads();
    loader.translate_tao(request.has_tao_top_level);
    let tokio = loader.program.has_tokio.then(|| loader.translate_tokio(request.observed));
    loader.declare_properties();
    loader.compile_lambdas();
    loader.check_exports();
    loader.check_bodies();
    loader.check_something_runs();
    let Loader { mut program, sources, mut diagnostics, .. } = loader;
    program.sources = sources.clone();
    diagnostics.sort_by_key(|diagnostic| diagnostic.span().map_or((u32::MAX, 0), |span| (span.file, span.start)));
    Loaded { program, sources, diagnostics, tokio }
}

struct Loader<'a> {
    library: &'a Library,
    host: &'a mut dyn Host,
    program: Program,
    sources: SourceMap,
    diagnostics: Vec<Diagnostic>,
    syntax: reading::Syntax,
    /// Of the first file that was asked for.
    first_language: Option<Language>,
    /// By canonical path, each with the module that it declares.
    loaded_files: FxHashMap<PathBuf, Option<Atom>>,
    /// The canonical paths of the files being read, outermost first.
    open_files: Vec<PathBuf>,
    exports: FxHashMap<Atom, modules::Exports>,
    layouts: FxHashMap<PredKey, clauses::Layout>,
    /// A `meta_predicate` declaration does not define its predicate, so it waits here.
    metas: FxHashMap<PredKey, Vec<MetaArg>>,
    public: Vec<PredKey>,
    /// Every clause that is not a fact.
    bodies: Vec<Body>,
    property_directives: Vec<crate::core::SourceClause>,
    initializations: Vec<startup::PendingGoal>,
    main_goal: Option<startup::PendingGoal>,
    /// The forms of each TAO file.
    tao_files: Vec<Vec<crate::located::Located>>,
    /// Some text could not be read, so a predicate that seems to be missing may be defined there.
    text_was_lost: bool,
}

#[derive(Clone, Copy)]
struct Body {
    key: PredKey,
    clause: usize,
    span: Span,
}

impl<'a> Loader<'a> {
    fn new(library: &'a Library, host: &'a mut dyn Host) -> Self {
        Loader {
            library,
            host,
            program: Program::default(),
            sources: SourceMap::default(),
            diagnostics: Vec::new(),
            syntax: reading::Syntax::new(),
            first_language: None,
            loaded_files: FxHashMap::default(),
            open_files: Vec::new(),
            exports: FxHashMap::default(),
            layouts: FxHashMap::default(),
            metas: FxHashMap::default(),
            public: Vec::new(),
            bodies: Vec::new(),
            property_directives: Vec::new(),
            initializations: Vec::new(),
            main_goal: None,
            tao_files: Vec::new(),
            text_was_lost: false,
        }
    }

    /// Keeps the error, if there is one, so that loading can go on.
    fn report<T>(&mut self, result: Result<T, Diagnostic>) -> Option<T> {
        result.map_err(|diagnostic| self.diagnostics.push(diagnostic)).ok()
    }
}

/// The state of loading one file together with those that it includes.
struct Unit {
    /// Tells units apart.
    number: usize,
    canonical_path: PathBuf,
    /// Of the file being read, which may be an included one.
    path: PathBuf,
    language: Language,
    module: Atom,
    previous_predicate: Option<PredKey>,
    warns_of_singletons: bool,
    warns_of_scattered_clauses: bool,
}

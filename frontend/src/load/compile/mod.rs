//! The compiler's back end of the loader: source files to a [`Program`], with every error and warning that can be found
//! before it runs.

mod answers;
mod building;
mod calls;
mod checks;
mod clauses;
mod collector;
mod copies;
mod embedding;
pub mod engine;
mod foreign;
mod host;
mod implicit;
mod introspection;
mod lambdas;
mod ordered;
mod own_names;
mod properties;
mod resources;
mod signs;
mod startup;
mod tables;
mod tao;
mod target;
mod test_scopes;
mod test_units;
mod testing;
mod texts;
mod tokio;
mod transparent;
mod variable_names;

pub use host::{Host, MAX_FILE_BYTES};

use super::agenda::Loader;
use super::target::File;
use crate::core::{Language, Library, Program};
use crate::test_units::{Test, is_test_file};
use crate::{Atom, Diagnostic, Dialect, SourceMap};
use building::Lessons;
use collector::Collector;
use rustc_hash::FxHashSet;
use std::path::PathBuf;

#[derive(Clone, Debug, Default)]
pub struct Request {
    pub files: Vec<(PathBuf, Language)>,
    pub dialect: Dialect,
    /// The text of a goal to run in place of `main/0`.
    pub goal: Option<String>,
    /// Whether a tool will watch the run, for which Tokio goals must be marked.
    pub observed: bool,
    /// It is not to be optimised, so Tokio simulations stay on their queues.
    pub is_plain: bool,
    /// A top level will evaluate TAO forms, which may define any name anew.
    pub has_tao_top_level: bool,
    /// It is only checked, or runs at a top level, so it need not carry the files that it loads.
    pub stays_with_sources: bool,
    /// Its units of tests and `.plt` files are loaded. They also are if it calls `run_tests/0,1`, or names a `.plt` file.
    pub has_tests: bool,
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
    pub tests: Vec<Test>,
    /// The `swi` dialect has only warned of an error, so a part of the text may be missing.
    pub has_forgiven_errors: bool,
}

impl Loaded {
    /// Adds those that say something new. A text may be read twice, and an expansion may give one place many clauses.
    pub fn report(&mut self, diagnostics: Vec<Diagnostic>) {
        self.diagnostics.extend(diagnostics);
        self.diagnostics.sort_by_key(|found| found.span().map_or((u32::MAX, 0), |span| (span.file, span.start)));
        let mut seen = FxHashSet::default();
        self.diagnostics.retain(|found| {
            let place = found.span().and_then(|span| Some((&self.sources.file(span)?.path, span.start)));
            seen.insert((place, found.message.clone()))
        });
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }
}

/// Loads the files, unless a directive has to be undone.
fn attempt<'a>(
    request: &Request,
    library: &'a Library,
    host: &'a mut dyn Host,
    lessons: Lessons,
) -> (Loader, Collector<'a>) {
    let (mut loader, mut collector) = (Loader::default(), Collector::new(library, host));
    collector.set_dialect(request.dialect);
    (collector.program.is_watched, collector.building.lessons) = (request.observed, lessons);
    collector.tests.are_loaded = request.has_tests;
    let mut test_files = Vec::new();
    for (path, language) in request.files.iter().cloned() {
        // A missing file is reported when it is read, in the words of the operating system.
        let canonical = collector.host.canonical(&path).or_else(|| Some(path.clone()));
        let mut file = File { path, canonical, language };
        if is_test_file(&file.path) {
            test_files.push(file.clone());
            let Some(subject) = collector.subject_of(&file) else { continue };
            file = subject;
        }
        let job = loader.begin_file(file, Atom::USER);
        collector.drive(&mut loader, job);
    }
    if request.has_tests {
        collector.load_test_files(&mut loader, test_files);
    }
    (loader, collector)
}

/// Recurses up to [`max_depth`](crate::core::max_depth) levels on a deeply nested clause, so it wants a large stack.
pub fn load(request: &Request, library: &Library, host: &mut dyn Host) -> Loaded {
    let has_tests = request.has_tests || request.files.iter().any(|(path, _)| is_test_file(path));
    let (mut request, mut lessons) = (Request { has_tests, ..request.clone() }, Lessons::default());
    loop {
        let (loader, mut collector) = attempt(&request, library, host, lessons);
        lessons = std::mem::take(&mut collector.building.lessons);
        if !collector.building.is_void {
            collector.building.lessons.texts = lessons.texts.clone();
            if let Some(loaded) = finish(&request, loader, collector) {
                return loaded;
            }
            // With the tests, the directives have other numbers.
            lessons.undone.clear();
            request.has_tests = true;
        }
        if let Some(engine) = host.engine() {
            engine.restart();
        }
    }
}

/// Nothing if the program turns out to need its tests.
fn finish(request: &Request, mut loader: Loader, mut collector: Collector) -> Option<Loaded> {
    if collector.is_ordered() {
        collector.finish_loading();
    }
    if request.has_tests {
        collector.finish_tests();
    }
    let first_language = request.files.first().map(|(_, language)| *language);
    let requested_goal = request.goal.as_deref().map(|text| {
        let goal = collector.read_requested_goal(text, first_language)?;
        let job = loader.begin_expansion(goal, &mut collector);
        collector.drive(&mut loader, job)
    });
    collector.finish_startup(requested_goal);
    collector.add_introspection();
    collector.check_imports();
    collector.check_foreign();
    collector.copy_transparent_predicates();
    collector.declare_own_delay();
    collector.reread_grammar_rules(&mut loader);
    collector.declare_resource_heads();
    collector.translate_tao(request.has_tao_top_level);
    let tokio = collector.program.has_tokio.then(|| collector.translate_tokio(request.observed, request.is_plain));
    collector.declare_properties();
    collector.compile_lambdas();
    collector.check_exports(loader.exports());
    let findings = collector.check_bodies();
    collector.embed_files(&loader, &findings.listed_files, request.stays_with_sources);
    collector.warn_of_undefined(findings);
    if collector.tests.are_missed {
        return None;
    }
    collector.keep_variable_names();
    collector.make_tables();
    crate::core::metering::add_foreseen_twins(&mut collector.program, collector.library);
    collector.check_something_runs();
    let Collector { mut program, sources, diagnostics, tests, building, .. } = collector;
    program.sources = sources.clone();
    let mut loaded = Loaded {
        program,
        sources,
        diagnostics: Vec::new(),
        tokio,
        tests: tests.tables.tests,
        has_forgiven_errors: building.has_forgiven,
    };
    loaded.report(diagnostics);
    Some(loaded)
}

//! The compiler's back end of the loader: source files to a [`Program`], with every error and warning that can be found
//! before it runs.

mod answers;
mod checks;
mod clauses;
mod collector;
mod host;
mod implicit;
mod lambdas;
mod own_names;
mod properties;
mod resources;
mod startup;
mod tables;
mod tao;
mod target;
mod tokio;

pub use host::{Host, MAX_FILE_BYTES};

use super::agenda::Loader;
use super::target::File;
use crate::core::{Language, Library, Program};
use crate::{Atom, Diagnostic, Dialect, SourceMap};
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

/// Recurses up to [`max_depth`](crate::core::max_depth) levels on a deeply nested clause, so it wants a large stack.
pub fn load(request: &Request, library: &Library, host: &mut dyn Host) -> Loaded {
    let (mut loader, mut collector) = (Loader::default(), Collector::new(library, host));
    collector.set_dialect(request.dialect);
    collector.program.is_watched = request.observed;
    for (path, language) in request.files.iter().cloned() {
        // A missing file is reported when it is read, in the words of the operating system.
        let canonical = collector.host.canonical(&path).or_else(|| Some(path.clone()));
        let job = loader.begin_file(File { path, canonical, language }, Atom::USER);
        collector.drive(&mut loader, job);
    }
    let first_language = request.files.first().map(|(_, language)| *language);
    let requested_goal = request.goal.as_deref().map(|text| {
        let goal = collector.read_requested_goal(text, first_language)?;
        let job = loader.begin_expansion(goal, &mut collector);
        collector.drive(&mut loader, job)
    });
    collector.finish_startup(requested_goal);
    collector.check_imports();
    collector.declare_own_delay();
    collector.reread_grammar_rules(&mut loader);
    collector.declare_resource_heads();
    collector.translate_tao(request.has_tao_top_level);
    let tokio = collector.program.has_tokio.then(|| collector.translate_tokio(request.observed));
    collector.declare_properties();
    collector.compile_lambdas();
    collector.check_exports(loader.exports());
    collector.check_bodies();
    collector.make_tables();
    crate::core::metering::add_foreseen_twins(&mut collector.program, library);
    collector.check_something_runs();
    let Collector { mut program, sources, diagnostics, .. } = collector;
    program.sources = sources.clone();
    let mut loaded = Loaded { program, sources, diagnostics: Vec::new(), tokio };
    loaded.report(diagnostics);
    loaded
}

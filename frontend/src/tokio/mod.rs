//! Tokio, which is Prolog over intervals of clock ticks, to core clauses.
//!
//! The loader reads Tokio clauses like any others. Once it has them all, `parse` expands their operators, `analysis`
//! finds what each goal needs, `fusion` joins goals, and `emit` writes Prolog clauses that call those of `support`.
//! That is the *general* code, which keeps chains and queues. `unfold` adds loops that need neither.
//! A Tokio predicate's own name is left to a clause that runs it over a fresh interval.

mod analysis;
mod clauses;
mod emit;
mod fusion;
mod parse;
mod places;
mod query;
mod responses;
mod selection;
mod statics;
mod support;
mod syntax;
mod tree;
mod unfold;

pub use query::{Query, Untranslated};
pub(crate) use syntax::is_operator;
pub use syntax::{is_reserved, with_operators};

use crate::core::{Language, Library, PredKey, Predicate, Program, SourceClause, Startup, StartupKind};
use crate::{Atom, Diagnostic, SourceMap, Span, Term, Var, atom};

/// The module of generated code, or the start of its name.
const MODULE: &str = "$tokio";

/// Whether the compiler wrote this predicate, to run Tokio code.
pub fn is_generated(key: PredKey) -> bool {
    key.module.is_internal() && key.module.name().starts_with(MODULE)
}

/// What a translation reads.
struct Source<'a> {
    program: &'a Program,
    library: &'a Library,
    sources: &'a SourceMap,
    /// Where generated code goes.
    module: Atom,
    /// The predicate whose entry gives the history of its arguments.
    query: Option<PredKey>,
    /// Whether goals are marked for a tool that watches the run.
    observed: bool,
    /// Whether simulations become loops where they can.
    unfolds: bool,
}

struct Generated {
    /// They include all the clauses that Tokio predicates are left with.
    clauses: Vec<(PredKey, SourceClause)>,
    /// The new body of each clause of another language that holds a Tokio goal.
    rewritten: Vec<(PredKey, usize, Term)>,
    has_statics: bool,
    report: Vec<String>,
    diagnostics: Vec<Diagnostic>,
}

fn analyse(source: &Source) -> (parse::Parse, analysis::Effects) {
    let is_translated = |predicate: &&Predicate| {
        parse::is_written_in_tokio(predicate) && !parse::is_table(predicate) || source.query == Some(predicate.key)
    };
    let written: Vec<&Predicate> = source.program.predicates.iter().filter(is_translated).collect();
    let mut parse = parse::parse(source, &written);
    responses::find(&mut parse.design);
    let effects = analysis::Effects::of(&parse.design);
    fusion::fuse(&mut parse.design, &effects);
    (parse, effects)
}

fn generate(source: &Source) -> Generated {
    let (parse::Parse { design, rewritten, diagnostics }, effects) = analyse(source);
    let mut emitted = emit::emit(source, &design, &effects);
    let report = match source.unfolds && !diagnostics.iter().any(Diagnostic::is_error) {
        true => unfold::unfold(source, &design, &effects, &rewritten, &mut emitted),
        false => Vec::new(),
    };
    let in_prolog = |clauses::Emitted { key, head, body, var_count, span }| {
        let (module, language) = (source.module, Language::Prolog);
        (key, SourceClause { head, body, var_count, module, language, span, body_span: span })
    };
    let emitted = emitted.into_iter().chain(support::clauses(source, &design));
    let has_statics = !design.globals().is_empty();
    Generated { clauses: emitted.map(in_prolog).collect(), rewritten, has_statics, report, diagnostics }
}

pub(crate) struct Translation {
    /// The predicates whose clauses are new.
    pub replaced: Vec<PredKey>,
    pub diagnostics: Vec<Diagnostic>,
    pub original: Untranslated,
}

/// Replaces the program's Tokio clauses.
pub(crate) fn translate(
    program: &mut Program,
    library: &Library,
    sources: &SourceMap,
    observed: bool,
    is_plain: bool,
) -> Translation {
    provide_tokio_predicate(program);
    let module = Atom::system(MODULE);
    let unfolds = !observed && !is_plain;
    let source = Source { program, library, sources, module, query: None, observed, unfolds };
    let Generated { clauses, rewritten, has_statics, report, diagnostics } = generate(&source);
    let original = Untranslated { program: program.clone(), sources: sources.clone(), report };

    for (key, index, body) in rewritten {
        program.define(key, Span::default()).clauses[index].body = body;
    }
    clauses.iter().for_each(|(key, clause)| program.define(*key, clause.span).clauses.clear());
    // Those that are left are facts, or belong to dynamic predicates.
    let left = program.predicates.iter_mut().flat_map(|predicate| &mut predicate.clauses);
    left.filter(|clause| clause.language == Language::Tokio).for_each(|clause| clause.language = Language::Prolog);
    let mut replaced = Vec::new();
    for (key, clause) in clauses {
        let predicate = program.define(key, clause.span);
        replaced.extend(predicate.clauses.is_empty().then_some(key));
        predicate.is_unfolded = unfold::is_procedure(key);
        predicate.clauses.push(clause);
    }
    if has_statics {
        let pred = PredKey { module, name: atom!("declare_statics"), arity: 0 };
        program.startup.insert(0, Startup { pred, kind: StartupKind::Directive, description: "start-up".into() });
    }
    Translation { replaced, diagnostics, original }
}

/// Adds `tokio(Goal) :- Goal.` for the goals that are not written out.
fn provide_tokio_predicate(program: &mut Program) {
    let key = PredKey { module: Atom::USER, name: atom!("tokio"), arity: 1 };
    if program.resolve_own(key.module, key.name, key.arity).is_none() {
        let (goal, span) = (Term::Var(Var(0)), Span::default());
        let (head, language) = (Term::compound(key.name, vec![goal.clone()]), Language::Tokio);
        let clause =
            SourceClause { head, body: goal, var_count: 1, module: Atom::USER, language, span, body_span: span };
        program.define(key, span).clauses.push(clause);
    }
}

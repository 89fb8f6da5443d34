//! Tokio, which is Prolog over intervals of clock ticks, to core clauses.
//!
//! The loader reads Tokio clauses like any others. Once it has them all, `parse` expands their operators, `analysis`
//! finds what each goal needs, and `emit` writes Prolog clauses that call those of `support`. A Tokio predicate's own
//! name is left to a clause that runs it over a fresh interval.

mod analysis;
mod emit;
mod parse;
mod support;
mod syntax;
mod tree;

pub use syntax::operators;
pub(crate) use syntax::{is_operator, is_reserved};

use crate::core::{Language, Library, PredKey, Predicate, Program, SourceClause, Startup, StartupKind};
use crate::{Atom, Diagnostic, SourceMap, Span, Term, Var, atom};
use rustc_hash::FxHashMap;

/// The module of generated code, or the start of its name.
pub const MODULE: &str = "$tokio";

/// What a translation reads.
struct Source<'a> {
    program: &'a Program,
    library: &'a Library,
    sources: &'a SourceMap,
    /// By the span of the clause.
    body_spans: &'a FxHashMap<Span, Span>,
    /// Where generated code goes.
    module: Atom,
}

impl Source<'_> {
    fn body_span(&self, clause: &SourceClause) -> Span {
        self.body_spans.get(&clause.span).copied().unwrap_or(clause.span)
    }
}

pub(crate) struct Translation {
    /// The predicates whose clauses are new.
    pub generated: Vec<PredKey>,
    pub diagnostics: Vec<Diagnostic>,
}

/// Replaces the program's Tokio clauses. `body_spans` leads from a clause's span to that of its body.
pub(crate) fn translate(
    program: &mut Program,
    library: &Library,
    sources: &SourceMap,
    body_spans: &FxHashMap<Span, Span>,
) -> Translation {
    provide_tokio_predicate(program);
    let is_translated = |predicate: &&Predicate| parse::is_written_in_tokio(predicate) && !parse::is_table(predicate);
    let written: Vec<Predicate> = program.predicates.iter().filter(is_translated).cloned().collect();
    let module = Atom::new(MODULE);
    let source = Source { program, library, sources, body_spans, module };
    let parse::Parse { design, rewritten, diagnostics } = parse::parse(&source, &written);
    let mut clauses = emit::emit(&source, &design);
    clauses.extend(support::clauses(&design, module));

    for (key, index, body) in rewritten {
        program.define(key, Span::default()).clauses[index].body = body;
    }
    for predicate in &written {
        program.define(predicate.key, predicate.span).clauses.clear();
    }
    for clause in program.predicates.iter_mut().flat_map(|predicate| &mut predicate.clauses) {
        if clause.language == Language::Tokio {
            clause.language = Language::Prolog;
        }
    }
    let mut generated = Vec::new();
    for emit::Emitted { key, head, body, var_count, span } in clauses {
        let (language, line, predicate) = (Language::Prolog, sources.line(span), program.define(key, span));
        generated.extend(predicate.clauses.is_empty().then_some(key));
        predicate.clauses.push(SourceClause { head, body, var_count, module, language, span, line });
    }
    if !design.statics.is_empty() || design.computes_static_names {
        let pred = PredKey { module, name: atom!("declare_statics"), arity: 0 };
        program.startup.insert(0, Startup { pred, kind: StartupKind::Directive, description: "start-up".into() });
    }
    Translation { generated, diagnostics }
}

/// Adds `tokio(Goal) :- Goal.` for the goals that are not written out, if the program may have any.
fn provide_tokio_predicate(program: &mut Program) {
    let key = PredKey { module: Atom::USER, name: atom!("tokio"), arity: 1 };
    let mut bodies = program.predicates.iter().flat_map(|predicate| &predicate.clauses).map(|clause| &clause.body);
    if program.get(key).is_none() && bodies.any(parse::mentions_tokio) {
        let (goal, span) = (Term::Var(Var(0)), Span::default());
        let (head, language) = (Term::compound(key.name, vec![goal.clone()]), Language::Tokio);
        let clause = SourceClause { head, body: goal, var_count: 1, module: Atom::USER, language, span, line: 0 };
        program.define(key, span).clauses.push(clause);
    }
}

//! Compiling a query of the top level against a program that is already running.

use super::{MODULE, Source, analyse, generate, unfold};
use crate::core::{Language, Library, PredKey, Predicate, Program, SourceClause};
use crate::syntax::{ReadOptions, parse_term};
use crate::{Atom, Diagnostic, SourceMap, Term, Var, atom};

/// A program as it was before its Tokio clauses were translated.
#[derive(Clone, Debug, Default)]
pub struct Untranslated {
    pub(crate) program: Program,
    pub(crate) sources: SourceMap,
    /// A line for each simulation, which says whether it has become a loop.
    pub report: Vec<String>,
}

pub struct Query {
    /// Code in a module of its own, so that the running program's stays as it is. It has no use if there are errors.
    pub predicates: Vec<Predicate>,
    /// Binds its one variable to a list of `Tick-Values`, where `Values` lists the values of the query's variables.
    /// The list has the first ticks and the last.
    pub goal: Term,
    pub diagnostics: Vec<Diagnostic>,
    pub sources: SourceMap,
}

impl Untranslated {
    /// About the order of the goals within a tick.
    pub fn warnings(&self, library: &Library) -> Vec<Diagnostic> {
        let (program, sources, module) = (&self.program, &self.sources, Atom::system(MODULE));
        let source = Source { program, library, sources, module, query: None, observed: false, unfolds: true };
        let (parse, effects) = analyse(&source);
        unfold::order_warnings(&source, &parse.design, &effects)
    }

    /// `number` must differ from that of every earlier query. If it is `observed`, its goals are marked for the tools.
    pub fn query(
        &self,
        library: &Library,
        text: &str,
        options: ReadOptions,
        number: usize,
        observed: bool,
    ) -> Result<Query, Diagnostic> {
        let Untranslated { mut program, mut sources, .. } = self.clone();
        let file = sources.add("query".into(), text.into());
        let read = parse_term(text, &ReadOptions { file, ..options })?;
        let (var_count, span) = (read.variables.len() as u32, read.span);
        let body = match read.term.callable() {
            Some((name, [goal])) if matches!(name.name(), "?-" | ":-") => goal.clone(),
            _ => read.term,
        };
        let module = Atom::system(&format!("{MODULE} {number}"));
        let key = PredKey { module, name: atom!("$query"), arity: var_count };
        let head = Term::compound(key.name, (0..var_count).map(|number| Term::Var(Var(number))).collect());
        let clause = SourceClause {
            head,
            body,
            var_count,
            module: Atom::USER,
            language: Language::Tokio,
            span,
            body_span: span,
        };
        program.define(key, span).clauses.push(clause);

        let source = Source {
            program: &program,
            library,
            sources: &sources,
            module,
            query: Some(key),
            observed,
            unfolds: false,
        };
        let (mut generated, mut own) = (generate(&source), Program::default());
        generated.diagnostics.retain(|found| found.span().is_some_and(|span| span.file == file));
        for (key, clause) in generated.clauses.into_iter().filter(|(key, _)| key.module == module) {
            own.define(key, clause.span).clauses.push(clause);
        }
        let steps = vec![Term::Atom(atom!("declare_statics")), Term::compound(key.name, vec![Term::Var(Var(0))])];
        let goal = Term::compound(Atom::COLON, vec![Term::Atom(module), Term::compound(Atom::COMMA, steps)]);
        Ok(Query { predicates: own.predicates, goal, diagnostics: generated.diagnostics, sources })
    }
}

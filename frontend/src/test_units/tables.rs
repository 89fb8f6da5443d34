//! The clauses that units and tests become. `runner.pl` describes the facts.

use super::options::{Expectation, Options, SPARE_VARIABLE};
use super::{Test, module, title_of};
use crate::core::{Language, PredKey, SourceClause};
use crate::goals::in_module;
use crate::located::Located;
use crate::{Atom, SourceMap, Span, Term, Var, atom};
use std::collections::BTreeSet;

/// How much of a source line a report shows.
const SHOWN_CHARACTERS: usize = 160;

#[derive(Default)]
pub struct Tables {
    pub clauses: Vec<(PredKey, SourceClause)>,
    pub tests: Vec<Test>,
    units: i64,
    goals: i64,
}

/// Writes the clauses of one unit or test.
pub struct Writer<'a> {
    tables: &'a mut Tables,
    sources: &'a SourceMap,
    module: Atom,
    language: Language,
    var_count: u32,
    /// The list of the variables in the options. They are all that its goals can share.
    shared: Term,
}

fn term<const N: usize>(name: &str, args: [Term; N]) -> Term {
    Term::compound(Atom::new(name), args.into())
}

fn text(text: &str) -> Term {
    Term::Atom(Atom::new(text))
}

fn list(items: impl IntoIterator<Item = Term>) -> Term {
    Term::list(Vec::from_iter(items).into_iter(), Term::NIL)
}

fn variable(number: u32) -> Term {
    Term::Var(Var(number))
}

impl Tables {
    /// `options` is the term that they were parsed from.
    pub fn writer<'a>(
        &'a mut self,
        sources: &'a SourceMap,
        (module, language, var_count): (Atom, Language, u32),
        options: Option<&Located>,
    ) -> Writer<'a> {
        let shared = BTreeSet::from_iter(options.iter().flat_map(|options| options.term.variables()).map(|var| var.0));
        Writer { tables: self, sources, module, language, var_count, shared: list(shared.into_iter().map(variable)) }
    }
}

impl Writer<'_> {
    /// Gives the unit's number.
    pub fn unit(mut self, name: &Located, options: &Options) -> i64 {
        self.tables.units += 1;
        let (number, frame) = (self.tables.units, self.frame(options, name.span));
        self.fact(term("unit", [Term::Int(number), name.term.clone(), frame]));
        number
    }

    pub fn test(mut self, (unit, unit_title): (i64, &str), name: &Located, options: &Options, body: Located) {
        let number = Term::Int(self.tables.tests.len() as i64);
        let title = format!("{unit_title}:{}", title_of(name));
        let frame = self.frame(options, options.expectation.as_ref().map_or(name.span, |(_, span)| *span));
        let instances = term("each", [self.goal(options.generators.clone()), self.names(&options.generators)]);
        let expectation = self.expectation(options);
        let (body, seconds) = (self.goal(vec![body]), optional(&options.seconds));
        self.fact(term("test", [number.clone(), Term::Int(unit), name.term.clone(), text(&title)]));
        self.fact(term("case", [number, frame, instances, term("body", [body, expectation, seconds])]));
        self.tables.tests.push(Test { title, span: name.span });
    }

    fn frame(&mut self, options: &Options, span: Span) -> Term {
        let mark = match (&options.blocked, &options.fixme) {
            (Some(reason), _) => term("blocked", [reason.clone()]),
            (_, Some(reason)) => term("fixme", [reason.clone()]),
            _ => text("none"),
        };
        let [condition, setup, cleanup] =
            [&options.conditions, &options.setups, &options.cleanups].map(|goals| self.goal(goals.clone()));
        term("frame", [text(&self.excerpt(span)), mark, condition, setup, cleanup])
    }

    fn expectation(&mut self, options: &Options) -> Term {
        let succeeds = |checks| term("succeeds", [checks, text(if options.is_nondet { "nondet" } else { "det" })]);
        match options.expectation.as_ref().map(|(expectation, _)| expectation) {
            None => succeeds(Term::NIL),
            Some(Expectation::Succeeds(checks)) => succeeds(list(checks.iter().map(|check| self.check(check)))),
            Some(Expectation::Fails) => text("fails"),
            Some(Expectation::Throws(ball)) => {
                let mut own = |var| if var == SPARE_VARIABLE { variable(self.var_count) } else { Term::Var(var) };
                term("throws", [ball.substitute(&mut own)])
            }
            Some(Expectation::All(comparison)) => self.answers("all", comparison),
            Some(Expectation::Set(comparison)) => self.answers("set", comparison),
        }
    }

    fn check(&mut self, check: &Located) -> Term {
        let shown = match check.term.callable() {
            Some((name, [left, right])) if matches!(name.name(), "=" | "==" | "=:=" | "=@=") => {
                let [got, wanted] = if left.is_ground() { [right, left] } else { [left, right] };
                term("equal", [got.clone(), wanted.clone()])
            }
            _ => term("goal", [check.term.clone()]),
        };
        term("check", [self.goal(vec![check.clone()]), shown])
    }

    fn answers(&mut self, kind: &str, comparison: &Located) -> Term {
        let (operator, pair) = (comparison.functor().map_or(Atom::EQUAL, |(name, _)| name), [0, 1].map(variable));
        let compare = Located::new(Term::compound(operator, pair.to_vec()), comparison.span);
        let number = self.define(list(pair), compare);
        term("answers", [text(kind), comparison.arg(0).term, number, comparison.arg(1).term])
    }

    /// `Name = Variable` for each variable that the goals name.
    fn names(&self, goals: &[Located]) -> Term {
        let leaves = goals.iter().flat_map(|goal| goal.leaves(|part| part.functor().is_some()));
        let mut seen = BTreeSet::new();
        list(leaves.filter_map(|leaf| {
            let (Term::Var(Var(number)), name) = (&leaf.term, self.sources.text(leaf.span)?) else { return None };
            let is_name = name.starts_with(char::is_uppercase) && name.chars().all(|c| c.is_alphanumeric() || c == '_');
            (is_name && seen.insert(*number)).then(|| Term::compound(Atom::EQUAL, vec![text(name), leaf.term.clone()]))
        }))
    }

    /// What the runner passes to `run/1` for the conjunction of the goals.
    fn goal(&mut self, goals: Vec<Located>) -> Term {
        let Some(span) = goals.first().map(|goal| goal.span) else { return text("none") };
        let number = self.define(self.shared.clone(), Located::conjunction(goals, span));
        term("goal", [number, self.shared.clone()])
    }

    /// Gives the number by which `goal/2` calls it.
    fn define(&mut self, variables: Term, body: Located) -> Term {
        self.tables.goals += 1;
        let (number, name) = (Term::Int(self.tables.goals), Atom::system(&format!("$goal_{}", self.tables.goals)));
        let call = in_module(module(), Term::compound(name, vec![variable(0)]));
        let choice = Term::compound(Atom::COMMA, vec![Term::Atom(Atom::CUT), call]);
        self.clause(
            term("goal", [number.clone(), variable(0)]),
            Located::new(choice, Span::default()),
            Language::Prolog,
        );
        self.clause(Term::compound(name, vec![variables]), body, self.language);
        number
    }

    fn fact(&mut self, head: Term) {
        self.clause(head, Located::new(Term::Atom(Atom::TRUE), Span::default()), Language::Prolog);
    }

    fn clause(&mut self, head: Term, Located { term: body, span }: Located, language: Language) {
        let (name, arity) = head.callable().map_or((atom!("goal"), 0), |(name, args)| (name, args.len() as u32));
        // Two more serve for a spare variable, or for the sides of a comparison.
        let var_count = self.var_count + 2;
        let clause = SourceClause { head, body, var_count, module: self.module, language, span, body_span: span };
        self.tables.clauses.push((PredKey { module: module(), name, arity }, clause));
    }

    /// The place, and the line of the source that it is in.
    fn excerpt(&self, span: Span) -> String {
        let Some((file, place)) = self.sources.file(span).zip(self.sources.location(span)) else {
            return String::new();
        };
        let line = file.text[file.line_range(place.line)].trim();
        let shown = |text: &str| text.replace(char::is_control, " ");
        let mut start: String = line.chars().take(SHOWN_CHARACTERS).collect();
        start.push_str(if start.len() < line.len() { "..." } else { "" });
        format!("{}\n  | {}", shown(&format!("{}:{}", place.path.display(), place.line)), shown(&start))
    }
}

fn optional(value: &Option<Term>) -> Term {
    value.clone().map_or(text("none"), |value| term("some", [value]))
}

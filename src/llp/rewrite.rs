//! Adds the clock to heads, calls and resources.

use super::goal::{Addition, Argument, Body, Delay, Formula, Goal, Resource};
use super::names::Names;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use tllp_frontend::core::{MetaArg, PredKey, Predicate, Program, SourceClause, StartupKind, When};
use tllp_frontend::{Atom, Term, Var, atom};
use tllp_syntax::library_with;

/// A clause or a directive of the translation.
pub struct Sentence<'a> {
    /// A directive has none.
    pub head: Option<Term>,
    pub body: Term,
    /// The variables that it does not have are ticks.
    pub origin: Option<&'a SourceClause>,
}

/// The sentences, in paragraphs.
pub fn program<'a>(program: &'a Program, bodies: &[Body], names: &Names) -> Vec<Vec<Sentence<'a>>> {
    let changed = bodies.iter().filter(|body| names.clocked.contains_key(&body.key));
    let goals: FxHashMap<_, _> = changed.map(|body| ((body.key, body.clause), &body.goal)).collect();
    let starters: FxHashSet<_> = program.startup.iter().map(|startup| startup.pred).collect();
    let mut paragraphs = vec![imports(program)];
    for predicate in program.predicates.iter().filter(|predicate| !starters.contains(&predicate.key)) {
        let key = predicate.key;
        paragraphs[0].extend(declarations(predicate, names));
        let translate = |(index, clause): (usize, &'a SourceClause)| {
            let (mut head, mut body) = (clause.head.clone(), clause.body.clone());
            if let Some(goal) = goals.get(&(key, index)) {
                let mut rewriter = Rewriter::new(names, clause.var_count);
                let now = rewriter.fresh();
                (head, body) = (call(names, key, &head, &now), rewriter.goal(goal, &now));
            }
            Sentence { head: Some(head), body, origin: Some(clause) }
        };
        paragraphs.push(predicate.clauses.iter().enumerate().map(translate).collect());
        paragraphs.push(entries(key, names));
    }
    paragraphs.extend(names.later.map(|name| vec![later(name)]));
    let mut directives = Vec::new();
    for startup in &program.startup {
        let Some(clause) = program.get(startup.pred).and_then(|predicate| predicate.clauses.first()) else { continue };
        let goal = match goals.get(&(startup.pred, 0)).filter(|_| clause.body != Term::Atom(atom!("main"))) {
            Some(goal) => Rewriter::new(names, clause.var_count).goal(goal, &Term::Int(0)),
            None => clause.body.clone(),
        };
        let body = match startup.kind {
            // Through `call/1`, an `op/3` or a flag does not change how the rest of this file is read.
            StartupKind::Directive => term(Atom::CALL, [goal]),
            StartupKind::Initialization => term(atom!("initialization"), [goal]),
            StartupKind::Main => term(atom!("initialization"), [goal, Term::Atom(atom!("main"))]),
        };
        directives.push(Sentence { head: None, body, origin: Some(clause) });
    }
    paragraphs.push(directives);
    paragraphs.retain(|paragraph| !paragraph.is_empty());
    paragraphs
}

/// The libraries without which the program would not see some name.
fn imports(program: &Program) -> Vec<Sentence<'static>> {
    let libraries: BTreeSet<&str> = program.requests().filter_map(library_with).collect();
    let import = |name| term(atom!("use_module"), [term(atom!("library"), [Term::Atom(Atom::new(name))])]);
    libraries.into_iter().map(|name| Sentence { head: None, body: import(name), origin: None }).collect()
}

fn declarations(predicate: &Predicate, names: &Names) -> Vec<Sentence<'static>> {
    let key = predicate.key;
    let (name, arity) = names.clocked.get(&key).map_or((key.name, key.arity), |name| (*name, key.arity + 1));
    let indicator = term(Atom::SLASH, [Term::Atom(name), Term::Int(arity.into())]);
    let is_only_declared = predicate.clauses.is_empty() && !predicate.dynamic && !predicate.takes_resources;
    let kinds =
        [("dynamic", predicate.dynamic), ("resource", predicate.takes_resources), ("discontiguous", is_only_declared)];
    let kinds = kinds.into_iter().filter(|(_, holds)| *holds);
    let mut goals: Vec<_> = kinds.map(|(kind, _)| term(Atom::new(kind), [indicator.clone()])).collect();
    if let Some(meta) = predicate.meta.as_ref().filter(|_| arity == key.arity) {
        let spelling = |kind: &MetaArg| match *kind {
            MetaArg::Goal(extra) => Term::Int(extra.into()),
            MetaArg::Plain => Term::Atom(atom!("?")),
            MetaArg::Qualified => Term::Atom(Atom::COLON),
            MetaArg::Existential => Term::Atom(Atom::CARET),
            MetaArg::Grammar => Term::Atom(atom!("//")),
        };
        goals.push(term(atom!("meta_predicate"), [term(name, meta.iter().map(spelling))]));
    }
    goals.into_iter().map(|body| Sentence { head: None, body, origin: None }).collect()
}

/// The other ways into a predicate that has the clock: as a closure, and as `main/0`.
fn entries(key: PredKey, names: &Names) -> Vec<Sentence<'static>> {
    let mut entries = Vec::new();
    if let Some(name) = names.closures.get(&key) {
        let variables = |range: std::ops::RangeInclusive<u32>| range.map(|number| Term::Var(Var(number)));
        let body = call(names, key, &term(key.name, variables(1..=key.arity)), &Term::Var(Var(0)));
        entries.push(Sentence { head: Some(term(*name, variables(0..=key.arity))), body, origin: None });
    }
    if key.name == atom!("main") && key.arity == 0 && names.clocked.contains_key(&key) {
        let head = Term::Atom(key.name);
        entries.push(Sentence { body: call(names, key, &head, &Term::Int(0)), head: Some(head), origin: None });
    }
    entries
}

/// `later(Tick, Delay, Later)`, which raises the errors of `@+`.
fn later(name: Atom) -> Sentence<'static> {
    let [now, expression, then, delay, context] = [0, 1, 2, 3, 4].map(|number| Term::Var(Var(number)));
    let checked = |test, error, expected: Atom, otherwise| {
        let formal = term(error, [Term::Atom(expected), delay.clone()]);
        let throw = term(atom!("throw"), [term(atom!("error"), [formal, context.clone()])]);
        term(Atom::SEMICOLON, [term(Atom::ARROW, [test, throw]), otherwise])
    };
    let sum = term(atom!("is"), [then.clone(), term(Atom::PLUS, [now.clone(), delay.clone()])]);
    let is_negative = term(atom!("<"), [delay.clone(), Term::Int(0)]);
    let natural = checked(is_negative, atom!("domain_error"), atom!("not_less_than_zero"), sum);
    let is_no_integer = term(Atom::NOT, [term(atom!("integer"), [delay.clone()])]);
    let tests = checked(is_no_integer, atom!("type_error"), atom!("integer"), natural);
    let body = before(vec![term(atom!("is"), [delay, expression.clone()])], tests);
    Sentence { head: Some(term(name, [now, expression, then])), body, origin: None }
}

fn term(name: Atom, args: impl IntoIterator<Item = Term>) -> Term {
    Term::compound(name, args.into_iter().collect())
}

fn arguments(goal: &Term) -> impl Iterator<Item = Term> {
    goal.callable().into_iter().flat_map(|(_, args)| args).cloned()
}

fn call(names: &Names, key: PredKey, goal: &Term, now: &Term) -> Term {
    names.clocked.get(&key).map_or_else(|| goal.clone(), |name| term(*name, arguments(goal).chain([now.clone()])))
}

/// `goals`, then `last`, as a conjunction that nests to the right.
fn before(goals: Vec<Term>, last: Term) -> Term {
    let mut flat = Vec::new();
    for mut goal in &goals {
        while let Some((Atom::COMMA, [first, rest])) = goal.callable() {
            flat.push(first.clone());
            goal = rest;
        }
        flat.push(goal.clone());
    }
    flat.into_iter().rfold(last, |rest, goal| term(Atom::COMMA, [goal, rest]))
}

struct Rewriter<'a> {
    names: &'a Names,
    var_count: u32,
    /// The ticks that the innermost clause or rule computes.
    ticks: Vec<Term>,
}

impl<'a> Rewriter<'a> {
    fn new(names: &'a Names, var_count: u32) -> Self {
        Rewriter { names, var_count, ticks: Vec::new() }
    }

    fn fresh(&mut self) -> Term {
        self.var_count += 1;
        Term::Var(Var(self.var_count - 1))
    }

    /// A variable for a later tick, and the goal that computes it.
    fn later(&mut self, now: &Term, delay: &Delay) -> (Term, Term) {
        let then = self.fresh();
        self.ticks.push(then.clone());
        let sum = |ticks| term(atom!("is"), [then.clone(), term(Atom::PLUS, [now.clone(), ticks])]);
        let step = match (delay, self.names.later) {
            (Delay::Ticks(ticks), _) => sum(Term::Int((*ticks).into())),
            (Delay::Computed(ticks @ Term::Int(0..)), _) | (Delay::Computed(ticks), None) => sum(ticks.clone()),
            (Delay::Computed(ticks), Some(name)) => term(name, [now.clone(), ticks.clone(), then.clone()]),
        };
        (then, step)
    }

    fn goal(&mut self, goal: &Goal, now: &Term) -> Term {
        match goal {
            Goal::Call(key, goal) => call(self.names, *key, goal, now),
            Goal::Builtin(goal) => goal.clone(),
            Goal::Erase(_) => Term::Atom(atom!("erase")),
            Goal::Now(tick) => term(Atom::EQUAL, [tick.clone(), now.clone()]),
            Goal::Next(Delay::Ticks(_), inner) if matches!(**inner, Goal::Builtin(_) | Goal::Erase(_)) => {
                self.goal(inner, now)
            }
            Goal::Next(delay, inner) => {
                let (then, step) = self.later(now, delay);
                before(vec![step], self.goal(inner, &then))
            }
            Goal::Assume(addition, inner) => self.assume(addition, inner, now),
            Goal::Control { name, args, .. } => {
                let mut args: Vec<_> = args.iter().map(|arg| self.argument(arg, now)).collect();
                match args.pop_if(|_| *name == Atom::COMMA) {
                    Some(last) => before(args, last),
                    None => term(*name, args),
                }
            }
        }
    }

    fn argument(&mut self, argument: &Argument, now: &Term) -> Term {
        match argument {
            Argument::Data(data) => data.clone(),
            Argument::Goal(goal) => self.goal(goal, now),
            Argument::Grouping(goal) => {
                let first_new = self.var_count;
                let goal = self.goal(goal, now);
                (first_new..self.var_count).rfold(goal, |goal, new| term(Atom::CARET, [Term::Var(Var(new)), goal]))
            }
            Argument::Closure(key, closure) => match self.names.closures.get(key) {
                Some(name) => term(*name, [now.clone()].into_iter().chain(arguments(closure))),
                None => closure.clone(),
            },
        }
    }

    fn assume(&mut self, addition: &Addition, goal: &Goal, now: &Term) -> Term {
        let (mut steps, mut parts) = (Vec::new(), Vec::new());
        let mut known_ticks = FxHashMap::from_iter([((None, 0), now.clone())]);
        for (index, (expression, outer)) in addition.delays.iter().enumerate() {
            let (then, step) = self.later(&known_ticks[&(*outer, 0)], &Delay::Computed(expression.clone()));
            steps.push(step);
            known_ticks.insert((Some(index), 0), then);
        }
        for resource @ Resource { when, delay, .. } in &addition.resources {
            let ticks = if let When::At(ticks) | When::From(ticks) = *when { ticks } else { 0 };
            let start = known_ticks[&(*delay, 0)].clone();
            let tick = known_ticks.entry((*delay, ticks)).or_insert_with(|| {
                let (then, step) = self.later(&start, &Delay::Ticks(ticks));
                steps.push(step);
                then
            });
            let arrow = if *when == When::Always { Atom::IMPLIES } else { Atom::LOLLI };
            parts.push((arrow, self.resource(resource, tick)));
        }
        let inner = self.goal(goal, now);
        before(steps, parts.into_iter().rfold(inner, |inner, (arrow, part)| term(arrow, [part, inner])))
    }

    /// A resource for an exact tick has that tick in its head. Any other takes the tick of its use.
    fn resource(&mut self, Resource { when, delay, formula, .. }: &Resource, tick: &Term) -> Term {
        let outer = std::mem::take(&mut self.ticks);
        let mut resource;
        if let When::At(_) = when {
            resource = self.formula(formula, tick);
        } else {
            let used_at = self.fresh();
            self.ticks.push(used_at.clone());
            resource = self.formula(formula, &used_at);
            // Without a delay there is nothing to test, since the clock never runs backwards inside the goal.
            if let (When::From(1..), _) | (When::From(_), Some(_)) = (when, delay) {
                resource = term(Atom::LOLLI, [term(atom!(">="), [used_at, tick.clone()]), resource]);
            }
        }
        let mut locals = std::mem::replace(&mut self.ticks, outer);
        match locals.len() {
            0 => resource,
            1 => forall(locals.swap_remove(0), resource),
            _ => forall(Term::list(locals.into_iter(), Term::NIL), resource),
        }
    }

    fn formula(&mut self, formula: &Formula, now: &Term) -> Term {
        match formula {
            Formula::Head(key, head) => call(self.names, *key, head, now),
            Formula::Choice(parts) => term(Atom::WITH, parts.iter().map(|part| self.formula(part, now))),
            Formula::Rule(body, head) => term(Atom::LOLLI, [self.goal(body, now), self.formula(head, now)]),
            Formula::Forall(variables, inner) => forall(variables.clone(), self.formula(inner, now)),
        }
    }
}

fn forall(variables: Term, formula: Term) -> Term {
    term(atom!("forall"), [term(atom!("\\"), [variables, formula])])
}

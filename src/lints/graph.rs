//! What each goal may go on to call, and how many ticks later. Where that is in doubt, it may call anything.

use super::origins::Occurrence;
use super::ticks::{Delay, Ticks};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;
use tllp_frontend::core::{Goal, Library, MetaArg, PredKey, Program, Resource, SourceClause, is_connective};
use tllp_frontend::formula::names_rule;
use tllp_frontend::{Atom, Span, Term};

/// The system's predicates that run goals although no argument is declared to be one.
const RUN_OTHER_GOALS: &[&str] = &["apply", ">>", "consult", "ensure_loaded", "use_module", "."];
/// These bring in clauses that the source does not show.
const LOAD_CLAUSES: &[&str] = &["consult", "ensure_loaded", "use_module", "."];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Node {
    /// Its clauses, and the rules that are added for it.
    Predicate(PredKey),
    /// The goal of `R -<> G`, by its position among the scopes.
    Scope(usize),
    /// The goal of a `!G`, which nothing outside reaches with its bounded resources.
    Hidden,
}

/// Where a goal stands: in which node, and how many ticks after its start.
#[derive(Clone, Copy)]
pub struct Position {
    pub node: Node,
    pub delay: Delay,
}

/// For each node, the ticks after its start at which it may come to some position.
pub type Reach = FxHashMap<Node, Ticks>;

pub struct Call {
    pub from: Position,
    /// A closure has only the first few.
    pub args: Vec<Term>,
    pub span: Span,
}

pub struct Graph<'a> {
    pub program: &'a Program,
    pub library: &'a Library,
    pub scopes: Vec<Vec<Resource>>,
    scope_positions: Vec<Position>,
    pub calls: FxHashMap<PredKey, Vec<Call>>,
    pub erasures: Vec<Position>,
    pub unknown_calls: Vec<Position>,
    /// The names in terms that are data, each with its number of arguments.
    pub data: FxHashSet<(Atom, usize)>,
    pub system_calls: FxHashSet<(Atom, usize)>,
    /// What the unknown calls call.
    pub unknown_goals: Vec<Occurrence<'a>>,
    /// Some unknown call is not among those.
    pub has_hidden_goals: bool,
    pub adds_unseen_rules: bool,
    pub loads_clauses: bool,
}

impl<'a> Graph<'a> {
    pub fn of(program: &'a Program, library: &'a Library) -> Graph<'a> {
        let (scopes, scope_positions, calls, erasures, unknown_calls, data) = Default::default();
        let mut graph = Graph {
            program,
            library,
            scopes,
            scope_positions,
            calls,
            erasures,
            unknown_calls,
            data,
            system_calls: FxHashSet::default(),
            unknown_goals: Vec::new(),
            has_hidden_goals: false,
            adds_unseen_rules: false,
            loads_clauses: false,
        };
        for predicate in &program.predicates {
            for source in &predicate.clauses {
                let clause = program.core_clause(library, source);
                clause.args.iter().for_each(|arg| graph.note_data(arg));
                clause.body.visit_terms(&mut |term| graph.note_data(term));
                graph.goal(source, &clause.body, Position { node: Node::Predicate(predicate.key), delay: Delay::NONE });
            }
        }
        // The bare name counts too, since a term can be made of it.
        if graph.adds_unseen_rules || graph.data.iter().any(|(name, _)| names_rule(*name)) {
            let is_open = |key: &&PredKey| {
                program.get(**key).is_none_or(|own| own.dynamic || own.takes_resources || own.clauses.is_empty())
            };
            let open = graph.calls.keys().filter(is_open);
            graph.unknown_calls.extend(open.map(|key| Position { node: Node::Predicate(*key), delay: Delay::NONE }));
        }
        graph
    }

    fn note_data(&mut self, term: &Term) {
        self.data.extend(term.subterms().filter_map(Term::callable).map(|(name, args)| (name, args.len())));
    }

    fn goal(&mut self, source: &'a SourceClause, goal: &Goal, at: Position) {
        let inner = match goal {
            Goal::Call { pred, args, span, .. } => return self.call(source, *pred, args, *span, at),
            Goal::Erase => return self.erasures.push(at),
            Goal::Next { ticks, .. } => Position { delay: at.delay.plus(ticks), ..at },
            Goal::Bang(_) => Position { node: Node::Hidden, delay: Delay::NONE },
            Goal::Assume { resources, .. } => {
                for rule in resources.iter().flat_map(|resource| &resource.rules) {
                    self.goal(source, &rule.body, Position { node: Node::Predicate(rule.pred), delay: Delay::NONE });
                }
                self.scopes.push(resources.clone());
                self.scope_positions.push(at);
                Position { node: Node::Scope(self.scopes.len() - 1), delay: Delay::NONE }
            }
            Goal::AssumeBuilt { .. } => {
                self.adds_unseen_rules = true;
                at
            }
            _ => at,
        };
        goal.parts().into_iter().for_each(|part| self.goal(source, part, inner));
    }

    fn call(&mut self, source: &'a SourceClause, pred: PredKey, args: &[Term], span: Span, from: Position) {
        if pred.module != Atom::SYSTEM {
            return self.calls.entry(pred).or_default().push(Call { from, args: args.to_vec(), span });
        }
        let name = pred.name.name();
        let asserts_unknown =
            name.starts_with("assert") && args.first().is_some_and(|clause| clause.callable().is_none());
        self.system_calls.insert((pred.name, args.len()));
        self.loads_clauses |= LOAD_CLAUSES.contains(&name);
        self.adds_unseen_rules |= asserts_unknown || self.loads_clauses;
        if pred.name == Atom::CALL {
            self.unknown_goals.push((source, args[0].clone()));
            return self.unknown_calls.push(from);
        }
        if RUN_OTHER_GOALS.contains(&name) {
            self.has_hidden_goals = true;
            return self.unknown_calls.push(from);
        }
        for (arg, kind) in args.iter().zip(self.library.meta(pred).unwrap_or_default()) {
            match kind {
                MetaArg::Plain | MetaArg::Qualified => {}
                MetaArg::Goal(extra) => self.closure(source, arg, (*extra).into(), span, from),
                MetaArg::Grammar => self.closure(source, arg, 2, span, from),
                MetaArg::Existential => self.closure(source, arg, 0, span, from),
            }
        }
    }

    fn closure(&mut self, source: &'a SourceClause, closure: &Term, extra: u32, span: Span, from: Position) {
        let own = closure.callable().and_then(|(name, args)| {
            let arity = args.len() as u32 + extra;
            Some((self.program.resolve_own(Atom::USER, name, arity).filter(|_| !is_connective(name, arity))?, args))
        });
        match own {
            Some((pred, args)) => self.call(source, pred, args, span, from),
            None => {
                self.unknown_goals.push((source, closure.clone()));
                self.unknown_calls.push(from);
            }
        }
    }

    pub fn reaching(&self, targets: impl Iterator<Item = Position>, ticks: &Ticks) -> Reach {
        self.reaching_until(targets, ticks, u64::MAX, |_, _| false)
    }

    /// Does not tell apart the ticks after the `horizon`, and stops once what is known of some node `is_enough`.
    pub fn reaching_until(
        &self,
        targets: impl Iterator<Item = Position>,
        ticks: &Ticks,
        horizon: u64,
        mut is_enough: impl FnMut(Node, &Ticks) -> bool,
    ) -> Reach {
        let mut reached = Reach::default();
        let mut pending: VecDeque<(Position, Ticks)> = targets.map(|target| (target, ticks.clone())).collect();
        while let Some((Position { node, delay }, ticks)) = pending.pop_front() {
            let known = reached.entry(node).or_default();
            let new = ticks.delayed(delay).blurred_after(horizon);
            let all = known.union(&new);
            if all == *known {
                continue;
            }
            // What was known has gone to the callers already.
            let news = if all.is_open() { all.clone() } else { new };
            *known = all;
            if is_enough(node, known) {
                break;
            }
            match node {
                Node::Predicate(key) => pending.extend(self.calls_of(key).iter().map(|call| (call.from, news.clone()))),
                Node::Scope(index) => pending.push_back((self.scope_positions[index], news)),
                Node::Hidden => {}
            }
        }
        reached
    }

    /// Whether a term that is data is a call of the predicate, or may be made one.
    pub fn names_as_data(&self, key: PredKey) -> bool {
        (0..=key.arity as usize).any(|arity| self.data.contains(&(key.name, arity)))
    }

    pub fn calls_of(&self, key: PredKey) -> &[Call] {
        self.calls.get(&key).map_or(&[], Vec::as_slice)
    }
}

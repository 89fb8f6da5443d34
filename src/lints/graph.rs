//! What each goal may go on to call, and how many ticks later. Where that is in doubt, it may call anything.

use super::ticks::Ticks;
use rustc_hash::{FxHashMap, FxHashSet};
use tllp_frontend::core::{Goal, Library, MetaArg, PredKey, Program, Resource, is_connective};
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

/// Where a goal stands: in which node, and behind how many `@`.
#[derive(Clone, Copy)]
pub struct Position {
    pub node: Node,
    pub delay: u32,
}

pub struct Call {
    pub from: Position,
    /// A closure has only the first few.
    pub args: Vec<Term>,
    pub span: Span,
}

pub struct Graph<'a> {
    program: &'a Program,
    library: &'a Library,
    pub scopes: Vec<Vec<Resource>>,
    scope_positions: Vec<Position>,
    pub calls: FxHashMap<PredKey, Vec<Call>>,
    pub erasures: Vec<Position>,
    pub unknown_calls: Vec<Position>,
    /// The names in terms that are data, each with its number of arguments.
    pub data: FxHashSet<(Atom, usize)>,
    adds_unseen_rules: bool,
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
            adds_unseen_rules: false,
        };
        for predicate in &program.predicates {
            for clause in predicate.clauses.iter().map(|clause| program.core_clause(library, clause)) {
                clause.args.iter().for_each(|arg| graph.note_data(arg));
                clause.body.visit_terms(&mut |term| graph.note_data(term));
                graph.goal(&clause.body, Position { node: Node::Predicate(predicate.key), delay: 0 });
            }
        }
        // The bare name counts too, since a term can be made of it.
        if graph.adds_unseen_rules || graph.data.iter().any(|(name, _)| names_rule(*name)) {
            let is_open = |key: &&PredKey| {
                program.get(**key).is_none_or(|own| own.dynamic || own.takes_resources || own.clauses.is_empty())
            };
            let open = graph.calls.keys().filter(is_open);
            graph.unknown_calls.extend(open.map(|key| Position { node: Node::Predicate(*key), delay: 0 }));
        }
        graph
    }

    fn note_data(&mut self, term: &Term) {
        self.data.extend(term.subterms().filter_map(Term::callable).map(|(name, args)| (name, args.len())));
    }

    fn goal(&mut self, goal: &Goal, at: Position) {
        let inner = match goal {
            Goal::Call { pred, args, span } => return self.call(*pred, args, *span, at),
            Goal::Erase => return self.erasures.push(at),
            Goal::Next { .. } => Position { delay: at.delay + 1, ..at },
            Goal::Bang(_) => Position { node: Node::Hidden, delay: 0 },
            Goal::Assume { resources, .. } => {
                for rule in resources.iter().flat_map(|resource| &resource.rules) {
                    self.goal(&rule.body, Position { node: Node::Predicate(rule.pred), delay: 0 });
                }
                self.scopes.push(resources.clone());
                self.scope_positions.push(at);
                Position { node: Node::Scope(self.scopes.len() - 1), delay: 0 }
            }
            Goal::AssumeBuilt { .. } => {
                self.adds_unseen_rules = true;
                at
            }
            _ => at,
        };
        goal.parts().into_iter().for_each(|part| self.goal(part, inner));
    }

    fn call(&mut self, pred: PredKey, args: &[Term], span: Span, from: Position) {
        if pred.module != Atom::SYSTEM {
            return self.calls.entry(pred).or_default().push(Call { from, args: args.to_vec(), span });
        }
        let name = pred.name.name();
        let asserts_unknown =
            name.starts_with("assert") && args.first().is_some_and(|clause| clause.callable().is_none());
        self.adds_unseen_rules |= asserts_unknown || LOAD_CLAUSES.contains(&name);
        if pred.name == Atom::CALL || RUN_OTHER_GOALS.contains(&name) {
            return self.unknown_calls.push(from);
        }
        for (arg, kind) in args.iter().zip(self.library.meta(pred).unwrap_or_default()) {
            match kind {
                MetaArg::Plain | MetaArg::Qualified => {}
                MetaArg::Goal(extra) => self.closure(arg, (*extra).into(), span, from),
                MetaArg::Grammar => self.closure(arg, 2, span, from),
                MetaArg::Existential => self.closure(arg, 0, span, from),
            }
        }
    }

    fn closure(&mut self, closure: &Term, extra: u32, span: Span, from: Position) {
        let own = closure.callable().and_then(|(name, args)| {
            let arity = args.len() as u32 + extra;
            Some((self.program.resolve_own(Atom::USER, name, arity).filter(|_| !is_connective(name, arity))?, args))
        });
        match own {
            Some((pred, args)) => self.call(pred, args, span, from),
            None => self.unknown_calls.push(from),
        }
    }

    /// For each node, the ticks after its start at which it may come to one of the positions.
    pub fn reaching(&self, targets: impl Iterator<Item = Position>, ticks: Ticks) -> FxHashMap<Node, Ticks> {
        let mut reached: FxHashMap<Node, Ticks> = FxHashMap::default();
        let mut pending: Vec<(Position, Ticks)> = targets.map(|target| (target, ticks)).collect();
        while let Some((Position { node, delay }, ticks)) = pending.pop() {
            let known = reached.entry(node).or_default();
            let all = known.union(ticks.delayed(delay));
            if std::mem::replace(known, all) == all {
                continue;
            }
            match node {
                Node::Predicate(key) => pending.extend(self.calls_of(key).iter().map(|call| (call.from, all))),
                Node::Scope(index) => pending.push((self.scope_positions[index], all)),
                Node::Hidden => {}
            }
        }
        reached
    }

    pub fn calls_of(&self, key: PredKey) -> &[Call] {
        self.calls.get(&key).map_or(&[], Vec::as_slice)
    }
}

//! Warnings about resources that cannot be used. Each holds on every run: what is in doubt draws none.

mod continuations;
mod graph;
mod origins;
mod ticks;

use continuations::Continuations;
use graph::{Graph, Node, Reach};
use rustc_hash::FxHashMap;
use std::cell::LazyCell;
use ticks::{Delay, Ticks};
use tllp_frontend::core::{Library, PredKey, Program, Resource, Rule, When};
use tllp_frontend::{Diagnostic, Span, Term};

/// A set of calls, each by its predicate and its position among that predicate's calls.
type Calls = Vec<(PredKey, usize)>;

pub fn resource_warnings(program: &Program, library: &Library) -> Vec<Diagnostic> {
    if !program.predicates.iter().any(|predicate| predicate.takes_resources) {
        return Vec::new();
    }
    let graph = Graph::of(program, library);
    let unknown = graph.reaching(graph.unknown_calls.iter().copied(), &Ticks::ANY);
    let erased = graph.reaching(graph.erasures.iter().copied(), &Ticks::now());
    let continuations = LazyCell::new(|| Continuations::of(&graph, &erased));
    let mut warnings = Vec::new();
    // Resources that the same calls may use share one search of the graph.
    let mut by_calls: FxHashMap<Calls, Vec<(Node, &Resource)>> = FxHashMap::default();
    for (scope, resources) in graph.scopes.iter().enumerate().map(|(index, all)| (Node::Scope(index), all)) {
        for resource in resources {
            let known = warnings.len();
            warnings.extend(resource.rules.iter().filter_map(|rule| wrong_arity(&graph, rule)));
            if warnings.len() > known || resource.when == When::Always {
                continue;
            }
            let calls = matching_calls(&graph, resource);
            if !unknown.contains_key(&scope) {
                by_calls.entry(calls).or_default().push((scope, resource));
            } else if calls.is_empty() && !erased.contains_key(&scope) {
                warnings.extend(continuations.warning(resource));
            }
        }
    }
    for (calls, resources) in by_calls {
        let asked = asking_ticks(&graph, &calls, &resources);
        let ticks = |reach: &Reach, scope| reach.get(&scope).cloned().unwrap_or_default();
        let judge =
            |(scope, resource)| unusable(resource, &ticks(&asked, scope), &ticks(&erased, scope), &calls, &graph);
        warnings.extend(resources.into_iter().filter_map(judge));
    }
    warnings.retain(|warning| warning.span().is_some());
    warnings.sort_by_key(Diagnostic::span);
    warnings
}

/// When each node may come to one of the calls. A program may have a search for each resource, so it goes only as far as it
/// takes to find that they all are asked for in time.
fn asking_ticks(graph: &Graph, calls: &Calls, resources: &[(Node, &Resource)]) -> Reach {
    let mut in_doubt = FxHashMap::<Node, Vec<Due>>::default();
    resources.iter().for_each(|(scope, resource)| in_doubt.entry(*scope).or_default().extend(Due::of(resource)));
    let horizon = in_doubt.values().flatten().map(|due| due.tick).max().unwrap_or(0);
    let positions = calls.iter().map(|(pred, index)| graph.calls_of(*pred)[*index].from);
    graph.reaching_until(positions, &Ticks::now(), horizon, |node, asked| {
        if in_doubt.get(&node).is_some_and(|all| all.iter().all(|due| due.is_met_by(asked))) {
            in_doubt.remove(&node);
        }
        in_doubt.is_empty()
    })
}

/// When a bounded resource is usable, counted from its addition.
struct Due {
    tick: u64,
    /// Only then is there one tick at which it has to be used.
    is_exact: bool,
}

impl Due {
    fn of(resource: &Resource) -> Option<Due> {
        let (When::At(ticks) | When::From(ticks)) = resource.when else { return None };
        let Delay { least: tick, is_computed } =
            resource.delay.iter().fold(Delay { least: ticks.into(), ..Delay::NONE }, Delay::plus);
        Some(Due { tick, is_exact: matches!(resource.when, When::At(_)) && !is_computed })
    }

    fn is_met_by(&self, asked: &Ticks) -> bool {
        if self.is_exact { asked.may_contain(self.tick) } else { !asked.are_all_before(self.tick) }
    }
}

fn matching_calls(graph: &Graph, resource: &Resource) -> Calls {
    let mut calls = Vec::new();
    for rule in &resource.rules {
        let all = graph.calls_of(rule.pred).iter().enumerate();
        calls.extend(all.filter(|(_, call)| may_unify(&call.args, &rule.args)).map(|(index, _)| (rule.pred, index)));
    }
    calls
}

fn may_unify(left: &[Term], right: &[Term]) -> bool {
    let mut pending: Vec<(&Term, &Term)> = left.iter().zip(right).collect();
    while let Some(pair) = pending.pop() {
        match pair {
            (Term::Var(_), _) | (_, Term::Var(_)) => {}
            (Term::Compound(a), Term::Compound(b)) if a.name == b.name && a.args.len() == b.args.len() => {
                pending.extend(a.args.iter().zip(&b.args));
            }
            (a, b) if a == b => {}
            _ => return false,
        }
    }
    true
}

fn wrong_arity(graph: &Graph, rule: &Rule) -> Option<Diagnostic> {
    let pred = rule.pred;
    if graph.calls.contains_key(&pred) || graph.names_as_data(pred) && !graph.unknown_calls.is_empty() {
        return None;
    }
    let namesakes = graph.calls.iter().filter(|(key, _)| (key.module, key.name) == (pred.module, pred.name));
    let (other, calls) = namesakes.min_by_key(|(key, _)| (key.arity.abs_diff(pred.arity), key.arity))?;
    let warning = Diagnostic::warning(rule.span, format!("no call has the arity of the resource `{pred}`"));
    Some(warning.label(calls[0].span, format!("this calls `{other}`")).hint("check the number of arguments"))
}

fn unconsumed(pred: PredKey, span: Span) -> Diagnostic {
    Diagnostic::warning(span, format!("nothing can consume the resource `{pred}`"))
}

/// `asked` and `erased` count from the resource's addition.
fn unusable(resource: &Resource, asked: &Ticks, erased: &Ticks, calls: &Calls, graph: &Graph) -> Option<Diagnostic> {
    let Rule { pred, span, .. } = resource.rules.first()?;
    let due @ Due { tick, is_exact } = Due::of(resource)?;
    let usable = match tick {
        0 => "at the tick of its addition".to_owned(),
        1 => "1 tick after its addition".to_owned(),
        _ => format!("{tick} ticks after its addition"),
    };
    let with_call = |warning: Diagnostic| match calls[..] {
        [(pred, index)] => warning.label(graph.calls_of(pred)[index].span, "it is asked for here"),
        _ => warning,
    };
    if !asked.is_empty() && asked.are_all_before(tick) {
        let warning = Diagnostic::warning(*span, format!("the resource `{pred}` is only asked for at an earlier tick"));
        let from = if is_exact { "" } else { "from " };
        let hint = format!("it is usable {from}{usable}; delay the call with `@` or `@+`, or the resource less");
        return Some(with_call(warning).hint(hint));
    }
    if due.is_met_by(asked) || erased.earliest().is_some_and(|earliest| !is_exact || earliest <= tick) {
        return None;
    }
    let warning = unconsumed(*pred, *span);
    Some(if !asked.is_empty() {
        with_call(warning)
            .hint(format!("it is usable only {usable}, and is asked for at other ticks; `#` makes it keep"))
    } else if !erased.is_empty() {
        warning.hint(format!("it is usable only {usable}, and `erase` runs later; `#` makes it keep"))
    } else {
        warning.hint("its goal reaches no call that matches it and no `erase`, so the goal cannot succeed")
    })
}

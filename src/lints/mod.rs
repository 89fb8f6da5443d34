//! Warnings about resources that cannot be used. Each holds on every run: what is in doubt draws none.

mod graph;
mod ticks;

use graph::{Graph, Node};
use rustc_hash::FxHashMap;
use ticks::Ticks;
use tllp_frontend::core::{Library, PredKey, Program, Resource, Rule, When};
use tllp_frontend::{Diagnostic, Term};

type Reach = FxHashMap<Node, Ticks>;

/// A set of calls, each by its predicate and its position among that predicate's calls.
type Calls = Vec<(PredKey, usize)>;

pub fn resource_warnings(program: &Program, library: &Library) -> Vec<Diagnostic> {
    if !program.predicates.iter().any(|predicate| predicate.takes_resources) {
        return Vec::new();
    }
    let graph = Graph::of(program, library);
    let unknown = graph.reaching(graph.unknown_calls.iter().copied(), Ticks::ANY);
    let erased = graph.reaching(graph.erasures.iter().copied(), Ticks::NOW);
    let mut warnings = Vec::new();
    // Resources that the same calls may use share one search of the graph.
    let mut by_calls: FxHashMap<Calls, Vec<(Node, &Resource)>> = FxHashMap::default();
    for (scope, resources) in graph.scopes.iter().enumerate().map(|(index, all)| (Node::Scope(index), all)) {
        for resource in resources {
            let known = warnings.len();
            warnings.extend(resource.rules.iter().filter_map(|rule| wrong_arity(&graph, rule)));
            if warnings.len() == known && resource.when != When::Always && !unknown.contains_key(&scope) {
                by_calls.entry(matching_calls(&graph, resource)).or_default().push((scope, resource));
            }
        }
    }
    for (calls, resources) in by_calls {
        let asked = graph.reaching(calls.iter().map(|(pred, index)| graph.calls_of(*pred)[*index].from), Ticks::NOW);
        let ticks = |reach: &Reach, scope| reach.get(&scope).copied().unwrap_or_default();
        let judge = |(scope, resource)| unusable(resource, ticks(&asked, scope), ticks(&erased, scope), &calls, &graph);
        warnings.extend(resources.into_iter().filter_map(judge));
    }
    // Formulas that come from one expansion share a place.
    warnings.retain(|warning| warning.span().is_some());
    warnings.sort_by_key(Diagnostic::span);
    warnings.dedup();
    warnings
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
    let may_be_called_as_data = (0..=rule.args.len()).any(|arity| graph.data.contains(&(pred.name, arity)));
    if graph.calls.contains_key(&pred) || may_be_called_as_data && !graph.unknown_calls.is_empty() {
        return None;
    }
    let namesakes = graph.calls.iter().filter(|(key, _)| (key.module, key.name) == (pred.module, pred.name));
    let (other, calls) = namesakes.min_by_key(|(key, _)| (key.arity.abs_diff(pred.arity), key.arity))?;
    let warning = Diagnostic::warning(rule.span, format!("no call has the arity of the resource `{pred}`"));
    Some(warning.label(calls[0].span, format!("this calls `{other}`")).hint("check the number of arguments"))
}

/// `asked` and `erased` count from the resource's addition.
fn unusable(resource: &Resource, asked: Ticks, erased: Ticks, calls: &Calls, graph: &Graph) -> Option<Diagnostic> {
    let Rule { pred, span, .. } = resource.rules.first()?;
    let (tick, is_exact) = match resource.when {
        When::At(tick) => (tick, true),
        When::From(tick) => (tick, false),
        When::Always => return None,
    };
    let usable = match tick {
        0 => "at the tick of its addition".to_owned(),
        1 => "1 tick after its addition".to_owned(),
        _ => format!("{tick} ticks after its addition"),
    };
    let with_call = |warning: Diagnostic| match calls[..] {
        [(pred, index)] => warning.label(graph.calls_of(pred)[index].span, "it is asked for here"),
        _ => warning,
    };
    if asked != Ticks::NONE && asked.are_all_before(tick) {
        let warning = Diagnostic::warning(*span, format!("the resource `{pred}` is only asked for at an earlier tick"));
        let from = if is_exact { "" } else { "from " };
        return Some(
            with_call(warning)
                .hint(format!("it is usable {from}{usable}; put the call behind `@`, or give the resource fewer")),
        );
    }
    let is_asked = if is_exact { asked.may_contain(tick) } else { asked != Ticks::NONE };
    if is_asked || erased.earliest().is_some_and(|earliest| !is_exact || earliest <= tick) {
        return None;
    }
    let warning = Diagnostic::warning(*span, format!("nothing can consume the resource `{pred}`"));
    Some(if asked != Ticks::NONE {
        with_call(warning)
            .hint(format!("it is usable only {usable}, and is asked for at other ticks; `#` makes it keep"))
    } else if erased != Ticks::NONE {
        warning.hint(format!("it is usable only {usable}, and `erase` runs later; `#` makes it keep"))
    } else {
        warning.hint("its goal reaches no call that matches it and no `erase`, so the goal cannot succeed")
    })
}

//! The predicates that look at the resources and consume none.

use super::resources::{Resource, Status, When};
use super::{State, Term};

/// What `current_resources/1` comes to.
pub enum Listing {
    Facts(Term),
    /// One of the resources is a rule or a choice.
    Error,
    /// The language leaves it open.
    Unspecified,
}

/// The unconsumed, visible and bounded resources that are usable now or later, each with the ticks until it is.
fn live(state: &State, now: i64) -> impl Iterator<Item = (&Resource, i64)> {
    let free = state.resources.iter().filter(|resource| resource.status == Status::Free);
    free.filter_map(move |resource| match resource.when {
        When::At(tick) => (tick >= now).then_some((resource, tick - now)),
        When::From(tick) => Some((resource, (tick - now).max(0))),
        When::Always => None,
    })
}

pub fn next_delay(state: &State, now: i64) -> Option<i64> {
    live(state, now).map(|(_, delay)| delay).filter(|delay| *delay > 0).min()
}

pub fn listing(state: &State, now: i64) -> Listing {
    let mut facts: Vec<Term> = Vec::new();
    for (resource, delay) in live(state, now) {
        let [rule] = &resource.rules[..] else { return Listing::Error };
        let (_, [head, body]) = rule.clause.parts() else { panic!("{} is not a clause", rule.clause) };
        if !rule.locals.is_empty() || !does_nothing(body) {
            return Listing::Error;
        }
        // A rule that does nothing may count as a fact.
        if body.parts().0 != "true" {
            return Listing::Unspecified;
        }
        let mut fact = state.bindings.resolve(head);
        if let When::From(_) = resource.when {
            fact = Term::new("#", [fact]);
        }
        if delay > 0 {
            fact = Term::new("@+", [fact, Term::Int(delay)]);
        }
        let orders: Option<Vec<_>> = facts.iter().map(|other| other.order(&fact)).collect();
        let Some(orders) = orders else { return Listing::Unspecified };
        facts.insert(orders.partition_point(|order| order.is_lt()), fact);
    }
    Listing::Facts(Term::list(facts))
}

fn does_nothing(goal: &Term) -> bool {
    matches!(goal.parts(), ("true" | "," | "call", parts) if parts.iter().all(does_nothing))
}

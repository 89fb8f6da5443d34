//! Whether `erase` means the same without a clock.
//!
//! In TLLP it absorbs a resource for an exact tick only if it runs at that tick or earlier. In LLP it absorbs any. The
//! two agree on `R -<> G` if every run of G that erases at all does so by R's tick. This module finds, for each goal,
//! the latest tick that its earliest `erase` can have.

use super::goal::{Argument, Body, Delay, Flow, Goal};
use super::refusal;
use rustc_hash::{FxHashMap, FxHashSet};
use tllp_frontend::core::{PredKey, Program, When};
use tllp_frontend::{Diagnostic, Span};

/// A tick past this one counts as unbounded, which ends the analysis of a recursion through `@`.
const HORIZON: u32 = 256;
const UNBOUNDED: u32 = u32::MAX;

/// An `erase`, with its tick counted from the start of the goal around it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Erasure {
    tick: u32,
    span: Span,
}

/// How a goal can succeed. The default is a goal that cannot.
#[derive(Clone, Copy, Default, PartialEq)]
struct Outcomes {
    without_slack: bool,
    latest_slack: Option<Erasure>,
}

impl Outcomes {
    const NO_SLACK: Outcomes = Outcomes { without_slack: true, latest_slack: None };

    fn or(self, other: Outcomes) -> Outcomes {
        let latest_slack = self.latest_slack.max(other.latest_slack);
        Outcomes { without_slack: self.without_slack || other.without_slack, latest_slack }
    }

    fn and(self, other: Outcomes) -> Outcomes {
        let both = self.latest_slack.min(other.latest_slack);
        let [left, right] = [(self, other), (other, self)].map(|(a, b)| a.latest_slack.filter(|_| b.without_slack));
        Outcomes { without_slack: self.without_slack && other.without_slack, latest_slack: both.max(left).max(right) }
    }

    fn with(self, other: Outcomes) -> Outcomes {
        let latest_slack = self.latest_slack.zip(other.latest_slack).map(|(left, right)| left.max(right));
        Outcomes { without_slack: self.without_slack || other.without_slack, latest_slack }
    }

    fn delayed(mut self, ticks: u32) -> Outcomes {
        if let Some(Erasure { tick, .. }) = &mut self.latest_slack {
            *tick = tick.checked_add(ticks).filter(|tick| *tick <= HORIZON).unwrap_or(UNBOUNDED);
        }
        self
    }
}

/// Of each static predicate.
pub struct Slacks(FxHashMap<PredKey, Outcomes>);

/// Receives each goal's outcomes where a bounded resource depends on them.
type Check<'a> = &'a mut dyn FnMut(&Goal, Outcomes);

impl Slacks {
    pub fn of(program: &Program, bodies: &[Body]) -> Slacks {
        let definitions = definitions(bodies);
        let mut users: FxHashMap<PredKey, FxHashSet<usize>> = FxHashMap::default();
        for (index, (_, goals)) in definitions.iter().enumerate() {
            for callee in goals.iter().flat_map(|goal| goal.callees()) {
                users.entry(callee).or_default().insert(index);
            }
        }
        let statics = program.predicates.iter().filter(|predicate| !predicate.dynamic);
        let mut slacks = Slacks(statics.map(|predicate| (predicate.key, Outcomes::default())).collect());
        let mut pending = std::collections::BTreeSet::from_iter(0..definitions.len());
        while let Some(index) = pending.pop_last() {
            let (key, goals) = &definitions[index];
            let found = goals.iter().fold(Outcomes::NO_SLACK, |all, goal| all.and(slacks.goal(goal, &mut |_, _| ())));
            let known = slacks.call(*key);
            if known.or(found) != known {
                slacks.0.insert(*key, known.or(found));
                pending.extend(users.get(key).into_iter().flatten());
            }
        }
        slacks
    }

    pub fn may_erase(&self, goal: &Goal) -> bool {
        self.goal(goal, &mut |_, _| ()).latest_slack.is_some()
    }

    pub fn refusals(&self, bodies: &[Body]) -> Vec<Diagnostic> {
        let mut has_exact_resources = false;
        for body in bodies {
            body.goal.visit(&mut |goal| {
                if let Goal::Assume(addition, _) = goal {
                    has_exact_resources |=
                        addition.resources.iter().any(|resource| matches!(resource.when, When::At(_)));
                }
            });
        }
        let mut refusals = Vec::new();
        let mut check = |goal: &Goal, inner: Outcomes| {
            let Some(erasure) = inner.latest_slack else { return };
            let is_missed = |when| matches!(when, When::At(tick) if tick < erasure.tick);
            let (span, reason) = match goal {
                // A computed delay may be 0.
                Goal::Assume(addition, _) => {
                    match addition.resources.iter().find(|resource| is_missed(resource.when)) {
                        Some(resource) => (resource.span, "`erase` may run after this resource's tick"),
                        None => return,
                    }
                }
                // Either side can consume only resources of the current tick or later ones.
                Goal::Control { span, .. } if has_exact_resources && is_missed(When::At(0)) => {
                    (*span, "`erase` may run at a later tick on one side of this `&`")
                }
                _ => return,
            };
            let hint =
                "LLP's `erase` would absorb resources whose tick has passed; erase at their tick, or add them with `#`";
            refusals.push(refusal(span, reason, hint).label(erasure.span, "this `erase`"));
        };
        definitions(bodies).into_iter().flat_map(|(_, goals)| goals).for_each(|goal| _ = self.goal(goal, &mut check));
        refusals
    }

    /// A predicate that is not static gets only clauses that do not erase.
    fn call(&self, key: PredKey) -> Outcomes {
        self.0.get(&key).copied().unwrap_or(Outcomes::NO_SLACK)
    }

    fn goal(&self, goal: &Goal, check: Check) -> Outcomes {
        match goal {
            Goal::Call(key, _) => self.call(*key),
            Goal::Builtin(term) => match term.callable().map(|(name, _)| name.name()) {
                Some("fail" | "false" | "throw" | "halt") => Outcomes::default(),
                _ => Outcomes::NO_SLACK,
            },
            Goal::Erase(span) => {
                Outcomes { without_slack: false, latest_slack: Some(Erasure { tick: 0, span: *span }) }
            }
            Goal::Now(_) => Outcomes::NO_SLACK,
            Goal::Next(Delay::Ticks(ticks), inner) => self.goal(inner, check).delayed(*ticks),
            Goal::Next(Delay::Computed(_), inner) => self.goal(inner, check).delayed(UNBOUNDED),
            Goal::Assume(_, inner) => {
                let outcomes = self.goal(inner, check);
                check(goal, outcomes);
                outcomes
            }
            Goal::Control { flow, args, .. } => {
                let mut parts = Vec::new();
                for arg in args {
                    match arg {
                        Argument::Data(_) => {}
                        Argument::Goal(inner) | Argument::Grouping(inner) => parts.push(self.goal(inner, check)),
                        Argument::Closure(key, _) => parts.push(self.call(*key)),
                    }
                }
                if *flow == Flow::With {
                    parts.iter().for_each(|side| check(goal, *side));
                }
                let parts = parts.into_iter();
                match flow {
                    Flow::All => parts.fold(Outcomes::NO_SLACK, Outcomes::and),
                    Flow::OneOf => parts.fold(Outcomes::default(), Outcomes::or),
                    Flow::With => parts.reduce(Outcomes::with).unwrap_or_default(),
                    Flow::Undone => Outcomes::NO_SLACK,
                    Flow::Any => parts.fold(Outcomes::NO_SLACK, Outcomes::or),
                }
            }
        }
    }
}

/// Every clause and every rule of a resource, as its predicate and the goals that it runs.
fn definitions(bodies: &[Body]) -> Vec<(PredKey, Vec<&Goal>)> {
    let mut definitions = Vec::new();
    for body in bodies {
        definitions.push((body.key, vec![&body.goal]));
        body.goal.visit(&mut |goal| {
            if let Goal::Assume(addition, _) = goal {
                definitions.extend(addition.resources.iter().flat_map(|resource| resource.formula.rules()));
            }
        });
    }
    definitions
}

//! Finds each `<>` that `#` or `keep` repeats and that only waits for a test to hold.
//!
//! Trying such a test again at a later tick could bind nothing new, so it leaves no choice point, and a property such
//! as `#(if Req = 1 then <>(Ack = 1))` needs no memory for the requests that have been met.

use super::analysis::Uses;
use super::selection::is_type_test;
use super::tree::{DefinitionId, Design, Goal, Queue, Value};
use crate::{Atom, Span, Term, Var, atom};
use rustc_hash::FxHashSet;

pub fn find(design: &mut Design) {
    let (tests, repeated) = (tests(design), repeated(design));
    let codes =
        design.definitions.iter().zip(&tests).filter(|(definition, is_test)| **is_test && definition.entry.is_none());
    design.test_codes = codes.filter_map(|(definition, _)| definition.called_as).collect();
    for (id, definition) in design.definitions.iter_mut().enumerate() {
        for rule in &mut definition.rules {
            let mut uses = Uses::of(&rule.body);
            rule.args.iter().flat_map(Term::variables).for_each(|var| uses.note(var, true));
            Finder { tests: &tests, uses }.visit(&mut rule.body, repeated.contains(&id));
        }
    }
}

/// Whether the goal has no effect but on this tick's values, if that is so of the definitions that are marked.
fn is_test(goal: &Goal, tests: &[bool]) -> bool {
    goal.walk().all(|part| match part {
        Goal::And(_) | Goal::Or(_) | Goal::If(..) | Goal::Not(_) | Goal::Opaque(_) | Goal::Local(..) => true,
        Goal::Cut | Goal::Observed { .. } => true,
        Goal::Equal(..) | Goal::Arithmetic(..) => {
            !part.values().iter().any(|value| matches!(value, Value::Variable { ahead: 1.., .. }))
        }
        Goal::Prolog { name, .. } => is_type_test(*name) || matches!(name.name(), "fail" | "memberchk"),
        Goal::Call { definition, .. } => tests[*definition],
        _ => false,
    })
}

fn tests(design: &Design) -> Vec<bool> {
    // Any other head constrains later ticks.
    let has_open_head = |args: &[Term]| {
        let mut seen = FxHashSet::default();
        args.iter().all(|arg| matches!(arg, Term::Var(var) if seen.insert(*var)))
    };
    let mut tests = vec![true; design.definitions.len()];
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (id, definition) in design.definitions.iter().enumerate() {
            if tests[id]
                && !definition.rules.iter().all(|rule| has_open_head(&rule.args) && is_test(&rule.body, &tests))
            {
                (tests[id], changed) = (false, true);
            }
        }
    }
    tests
}

/// The definitions that a goal of `#` or `keep` may call.
fn repeated(design: &Design) -> FxHashSet<DefinitionId> {
    let mut pending: Vec<&Goal> = Vec::new();
    for goal in design.definitions.iter().flat_map(|definition| definition.goals()) {
        if let Goal::Repeat(waits, goals) = goal {
            pending
                .extend(waits.iter().zip(goals).filter(|(wait, _)| **wait != Some(Queue::Fin)).map(|(_, goal)| goal));
        }
    }
    let is_goal_argument =
        |id: &usize| design.definitions[*id].entry.is_none() && design.definitions[*id].called_as.is_some();
    let mut passed: Vec<DefinitionId> = (0..design.definitions.len()).filter(is_goal_argument).collect();
    let mut found = FxHashSet::default();
    while let Some(body) = pending.pop() {
        for goal in body.walk() {
            let callees = match goal {
                Goal::Call { definition, .. } => vec![*definition],
                Goal::Variable { .. } => std::mem::take(&mut passed),
                _ => continue,
            };
            for id in callees.into_iter().filter(|id| found.insert(*id)) {
                pending.extend(design.definitions[id].rules.iter().map(|rule| &rule.body));
            }
        }
    }
    found
}

struct Finder<'a> {
    tests: &'a [bool],
    /// Of the whole clause.
    uses: Uses,
}

impl Finder<'_> {
    fn visit(&self, goal: &mut Goal, is_repeated: bool) {
        if let Goal::Sometime(body) = goal
            && let Some(is_ready) = self.readiness(body).filter(|_| is_repeated)
        {
            *goal = Goal::Await(Box::new([is_ready, std::mem::replace(body, Goal::TRUE)]));
            return;
        }
        let repeats = matches!(goal, Goal::Repeat(waits, _) if waits.iter().any(|wait| *wait != Some(Queue::Fin)));
        goal.parts_mut().iter_mut().for_each(|part| self.visit(part, is_repeated || repeats));
    }

    /// The goal that tells whether this one can only test, unless it never does.
    fn readiness(&self, body: &Goal) -> Option<Goal> {
        if let [Goal::Variable { goal, extra, .. }] = body.conjuncts() {
            return extra.is_empty().then(|| Goal::IsReadyTest(goal.clone()));
        }
        let span = Span::default();
        let has_value = |var: Var| {
            let args = vec![Value::Variable { var, ahead: 0, span }];
            Goal::Prolog { module: Atom::SYSTEM, name: atom!("ground"), args, span }
        };
        // Nothing else can see what it binds in a variable of its own.
        let is_shared = |var: &Var, count| self.uses.0.get(var).is_some_and(|total| total.count > count);
        let shared = Uses::of(body).0.into_iter().filter(|(var, usage)| is_shared(var, usage.count));
        is_test(body, self.tests).then(|| Goal::And(shared.map(|(var, _)| has_value(var)).collect()))
    }
}

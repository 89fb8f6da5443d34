//! Which failure `--explain` reports: that of the attempt that got furthest.
//!
//! An attempt is further if it has consumed more resources, or else if it has called more goals. The failures inside a
//! goal that went on to succeed do not count, unless they had consumed more than the success did.

use super::{Observer, number};
use crate::terms::{argument, argument_place};
use std::collections::VecDeque;
use tllp_frontend::atom;
use tllp_runtime::{Machine, Word};

/// How many beaten failures are kept, in case those that beat them turn out not to count.
const MOST_KEPT: usize = 1000;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Progress {
    consumed: i64,
    steps: i64,
    /// Of two failures at one point, the one about a resource says more.
    is_about_resources: bool,
}

#[derive(Clone)]
pub struct Finding {
    pub place: i64,
    pub lines: Vec<String>,
    /// The resources that matched a call and could not be used, by moment, each with the tick of the call.
    pub wanted: Vec<(i64, i64)>,
    /// It names a resource that was left over or could not be used.
    pub has_culprit: bool,
}

/// Findings with their moments, each further than the one before.
#[derive(Default)]
struct Ranking(VecDeque<(i64, Progress, Finding)>);

impl Ranking {
    fn is_beaten_by(&self, progress: Progress) -> bool {
        self.0.back().is_none_or(|(_, best, _)| progress > *best)
    }

    fn add(&mut self, moment: i64, progress: Progress, finding: Finding) {
        if self.0.len() == MOST_KEPT {
            self.0.pop_front();
        }
        self.0.push_back((moment, progress, finding));
    }

    fn forget(&mut self, since: i64, most_consumed: i64) {
        while self
            .0
            .pop_back_if(|(moment, progress, _)| *moment >= since && progress.consumed <= most_consumed)
            .is_some()
        {}
    }
}

#[derive(Default)]
pub struct Explainer {
    all: Ranking,
    /// The findings with a culprit. They outlast the goal that they were in, since a test that fails for want of a
    /// resource often leads to a plain failure later.
    culprits: Ranking,
}

/// What has become of the tests that have run.
#[derive(Default)]
pub struct WatchedTests {
    /// For each body that had no answer, the number of its test.
    pub explanations: Vec<(usize, String)>,
    /// The last to begin.
    pub latest: Option<usize>,
}

/// The start of a goal, as the term `mark(Moment, IsPassed)`.
#[derive(Clone, Copy)]
pub struct Mark(pub Word);

impl Mark {
    fn moment(self) -> i64 {
        argument(self.0, 0).int_value()
    }

    pub fn is_passed(self) -> bool {
        argument(self.0, 1) != Word::ZERO
    }

    /// True the first time, even after backtracking. Until then, every failure since the mark was inside its goal.
    fn pass(self, m: &Machine) -> bool {
        let is_first = !self.is_passed();
        if let Some(is_passed) = argument_place(m, self.0, 1) {
            is_passed.store_integer(1);
        }
        is_first
    }
}

impl Observer {
    pub(super) fn mark(&mut self, m: &mut Machine) -> Mark {
        Mark(m.compound(atom!("mark"), &[Word::int(self.next_moment()), Word::ZERO]))
    }

    pub(super) fn begin_branches(&mut self, m: &mut Machine, result: Word) -> bool {
        let mark = self.mark(m);
        m.unify(result, mark.0)
    }

    pub(super) fn succeeded(&mut self, m: &Machine, mark: Mark, expects_failures: bool) {
        if let Some(explainer) = self.explainer.as_mut().filter(|_| mark.pass(m)) {
            explainer.all.forget(mark.moment(), if expects_failures { i64::MAX } else { number(self.cells.consumed) });
        }
    }

    pub(super) fn passed(&mut self, m: &Machine, mark: Word) -> bool {
        self.succeeded(m, Mark(mark), false);
        true
    }

    pub(super) fn handled(&mut self, m: &Machine, mark: Word) -> bool {
        self.succeeded(m, Mark(mark), true);
        true
    }

    pub(super) fn scope_succeeded(&mut self, m: &Machine, mark: Mark) {
        if let Some(explainer) = self.explainer.as_mut().filter(|_| mark.pass(m)) {
            explainer.all.forget(mark.moment(), i64::MAX);
            explainer.culprits.forget(mark.moment(), i64::MAX);
        }
    }

    /// Records a failure, `further` steps on from the last call. It is put into words only if it may be reported.
    /// A search expects its failures.
    pub(super) fn note_failure(
        &mut self,
        is_searching: bool,
        further: i64,
        is_about_resources: bool,
        describe: impl FnOnce(&Observer) -> Finding,
    ) {
        let (consumed, steps) = (number(self.cells.consumed), number(self.cells.steps) + further);
        let progress = Progress { consumed, steps, is_about_resources };
        let Some(explainer) = self.explainer.as_ref().filter(|_| !is_searching) else { return };
        let is_furthest = explainer.all.is_beaten_by(progress);
        let may_be_furthest_culprit = is_about_resources && explainer.culprits.is_beaten_by(progress);
        if !is_furthest && !may_be_furthest_culprit {
            return;
        }
        let finding = describe(self);
        let Some(explainer) = &mut self.explainer else { return };
        if may_be_furthest_culprit && finding.has_culprit {
            explainer.culprits.add(self.now, progress, finding.clone());
        }
        if is_furthest {
            explainer.all.add(self.now, progress, finding);
        }
    }

    /// A start-up goal has succeeded.
    pub(super) fn goal_succeeded(&mut self) {
        self.explainer.iter_mut().for_each(|explainer| *explainer = Explainer::default());
        self.timeline.iter_mut().for_each(|timeline| timeline.catch_up());
    }

    pub(super) fn begin_test(&mut self, test: Word) -> bool {
        self.tests.latest = Some(test.int_value() as usize);
        self.explainer = Some(Explainer::default());
        true
    }

    pub(super) fn test_failed(&mut self, test: Word) -> bool {
        let explanation = self.goal_failed();
        self.tests.explanations.push((test.int_value() as usize, explanation));
        true
    }

    /// A start-up goal has failed. Gives the explanation.
    pub(super) fn goal_failed(&mut self) -> String {
        let Explainer { mut all, mut culprits } = self.explainer.take().unwrap_or_default();
        let [furthest, culprit] =
            [&mut all, &mut culprits].map(|ranking| ranking.0.pop_back().map(|(.., found)| found));
        let culprit = culprit.filter(|_| furthest.as_ref().is_none_or(|furthest| !furthest.has_culprit));
        let mut lines = Vec::new();
        for (title, finding) in
            [("The attempt that got furthest stopped", &furthest), ("Another attempt stopped", &culprit)]
        {
            let Some(Finding { place, lines: reasons, .. }) = finding else { continue };
            lines.push(format!("{title}{}{}:", self.places.at(*place), self.places.within(*place)));
            lines.extend(reasons.iter().map(|reason| format!("  {reason}")));
        }
        let wanted = [furthest, culprit].into_iter().flatten();
        let wanted =
            wanted.flat_map(|found| found.wanted.into_iter().map(move |(moment, tick)| (moment, tick, found.place)));
        if let Some(timeline) = &mut self.timeline {
            timeline.end_in_failure(wanted);
        }
        if lines.is_empty() { "It failed before it called any goal.".into() } else { lines.join("\n") }
    }
}

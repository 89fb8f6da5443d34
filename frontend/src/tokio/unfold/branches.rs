//! Goals that may or may not run, and what is known once their paths have met again.

use super::agenda::{Agenda, Case, Entry};
use super::facts::{Changes, Fact, Key};
use super::guards::disjunction;
use super::joining::{Joined, View, joined};
use super::run::{Run, Scope, Step, Stop};
use super::temporal::Temporal;
use crate::located::Located;
use crate::tokio::clauses::{all, construct, goal, if_then_else};
use crate::{Atom, Term};
use rustc_hash::FxHashSet;

pub struct Branch<'a> {
    pub goals: Vec<Located>,
    /// Whether control can reach its end.
    pub is_live: bool,
    /// Whether it does, or else fails, without a doubt.
    pub is_certain: bool,
    leaves: bool,
    /// The number of the first signal that it has made.
    first_signal: usize,
    changes: Changes,
    agenda: Agenda<'a>,
}

impl Branch<'_> {
    pub fn is_impossible(&self) -> bool {
        self.is_certain && !self.is_live
    }

    pub fn code(self) -> Located {
        all(self.goals)
    }
}

impl<'a> Run<'a> {
    /// Unfolds goals apart from those so far, and leaves the facts and the queues as they were.
    pub fn branch(&mut self, unfold: impl FnOnce(&mut Self) -> Step) -> Step<Branch<'a>> {
        let (goals, agenda) = (std::mem::take(&mut self.goals), std::mem::take(&mut self.agenda));
        let (setting, mark, doubts) = (self.setting.clone(), self.facts.mark(), self.doubts);
        let (first_signal, outcome) = (self.signals.len(), unfold(self));
        match outcome {
            Err(Stop::GivesUp(obstacle)) => return Err(Stop::GivesUp(obstacle)),
            Err(Stop::Fails) => self.goals.push(goal("fail", [])),
            Err(Stop::Leaves) | Ok(()) => {}
        }
        self.setting = setting;
        let changes = self.facts.undo(mark);
        self.spend(changes.len() / 8)?;
        let (goals, agenda) = (std::mem::replace(&mut self.goals, goals), std::mem::replace(&mut self.agenda, agenda));
        Ok(Branch {
            goals,
            is_live: outcome.is_ok(),
            leaves: matches!(outcome, Err(Stop::Leaves)),
            is_certain: doubts == self.doubts,
            first_signal,
            changes,
            agenda,
        })
    }

    /// Goes on from the end of the only branch.
    fn adopt(&mut self, mut branch: Branch<'a>) -> Step {
        self.goals.append(&mut branch.goals);
        self.join(std::slice::from_mut(&mut branch))
    }

    /// Goes on after any of the branches. They get the goals which tell later code what they have done.
    pub fn join(&mut self, branches: &mut [Branch<'a>]) -> Step {
        let stop = if branches.iter().any(|branch| branch.leaves) { Stop::Leaves } else { Stop::Fails };
        let mut live: Vec<&mut Branch<'a>> = branches.iter_mut().filter(|branch| branch.is_live).collect();
        if let [only] = &mut live[..] {
            only.changes.iter().for_each(|(key, fact)| self.facts.set(*key, fact.clone()));
            self.agenda.iter_mut().zip(&mut only.agenda).for_each(|(queue, added)| queue.append(added));
            return Ok(());
        }
        if live.is_empty() {
            return Err(stop);
        }
        live.iter_mut().try_for_each(|branch| self.keep_present_values(branch))?;
        self.join_facts(&mut live)?;
        if live.iter().all(|branch| branch.agenda.iter().all(Vec::is_empty)) {
            return Ok(());
        }
        let selector = self.given(Fact::Bound);
        for (branch, number) in live.iter_mut().zip(0..) {
            branch.goals.push(goal("=", [selector.clone(), Term::Int(number)]));
        }
        for (index, queue) in self.agenda.iter_mut().enumerate() {
            if live.iter().any(|branch| !branch.agenda[index].is_empty()) {
                let cases = live.iter_mut().zip(0..).map(|(branch, number)| Case {
                    number,
                    changes: branch.changes.clone(),
                    entries: std::mem::take(&mut branch.agenda[index]),
                });
                queue.push(Entry::Choice(selector.clone(), cases.collect()));
            }
        }
        Ok(())
    }

    /// Gives a cell to each older signal that the branch has linked without one, since the link may be lost.
    fn keep_present_values(&mut self, branch: &mut Branch<'a>) -> Step {
        let linked = branch.changes.iter().filter_map(|change| match change {
            (Key::Signal(signal), Fact::Linked(0, target)) if *signal < branch.first_signal => Some((*signal, target)),
            _ => None,
        });
        let linked: Vec<_> = linked.collect();
        if linked.is_empty() {
            return Ok(());
        }
        let mut longer = self.branch(|run| {
            branch.changes.iter().for_each(|(key, fact)| run.facts.set(*key, fact.clone()));
            linked.into_iter().try_for_each(|(signal, target)| {
                let (cell, value) = (run.raw_cell(signal, 0), run.term_at(target, 0)?);
                run.facts.set(Key::Signal(signal), Fact::Linked(1, target.clone()));
                run.unify(&cell, &value)
            })
        })?;
        branch.goals.append(&mut longer.goals);
        branch.changes = longer.changes;
        Ok(())
    }

    fn join_facts(&mut self, live: &mut [&mut Branch<'a>]) -> Step {
        let mut seen = FxHashSet::default();
        let changed = live.iter().flat_map(|branch| branch.changes.iter().map(|(key, _)| *key));
        let keys: Vec<Key> = changed.filter(|key| seen.insert(*key)).collect();
        self.spend(keys.len() * live.len() / 32)?;
        let views: Vec<View> = live.iter().map(|branch| View::new(&branch.changes, &self.facts)).collect();
        let joined: Vec<_> = keys.into_iter().filter_map(|key| Some((key, joined(key, &views)?))).collect();
        for (key, joined) in joined {
            let fact = match joined {
                Joined::Fact(fact) => fact,
                Joined::Values(values, status) => {
                    let merged = self.given(status);
                    for (branch, value) in live.iter_mut().zip(values) {
                        self.facts.mention(&value);
                        branch.goals.push(goal("=", [merged.clone(), value]));
                    }
                    if let Key::Signal(_) = key {
                        Fact::Linked(0, Temporal::Constant(merged))
                    } else {
                        Fact::Is(merged)
                    }
                }
            };
            self.facts.set(key, fact);
        }
        Ok(())
    }

    /// Unfolds goals that a cut does not get out of. Gives the scope as they have left it.
    pub fn scoped(&mut self, unfold: impl FnOnce(&mut Self) -> Step) -> (Step, Scope) {
        let outer = std::mem::replace(&mut self.scope, Scope { start: Some(self.doubts), ..Scope::default() });
        let outcome = unfold(self);
        (outcome, std::mem::replace(&mut self.scope, outer))
    }

    pub fn opaque(&mut self, unfold: impl FnOnce(&mut Self) -> Step) -> Step {
        let first = self.goals.len();
        let (outcome, scope) = self.scoped(unfold);
        if scope.has_cut && !matches!(outcome, Err(Stop::GivesUp(_))) {
            let inner = all(self.goals.split_off(first));
            self.goals.push(construct(Atom::CALL, [inner]));
        }
        outcome
    }

    pub fn cut(&mut self) {
        if self.scope.start == Some(self.doubts) {
            self.scope.is_committed = true;
        } else {
            self.scope.has_cut = true;
            self.emit_test(goal("!", []));
        }
    }

    /// If-then-else, with either arrow.
    pub fn choose(
        &mut self,
        arrow: Atom,
        condition: impl FnOnce(&mut Self) -> Step,
        then: impl FnOnce(&mut Self) -> Step,
        otherwise: impl FnOnce(&mut Self) -> Step,
    ) -> Step {
        let (doubts, mut tested) = (self.doubts, None);
        let first = self.branch(|run| {
            run.scoped(condition).0?;
            tested = Some((run.doubts > doubts).then(|| std::mem::take(&mut run.goals)));
            then(run)
        })?;
        match tested {
            None => {
                self.goals.extend((!first.is_certain).then(|| construct(Atom::NOT, [first.code()])));
                otherwise(self)
            }
            Some(None) => self.adopt(first),
            Some(Some(test)) => {
                let mut both = [first, self.branch(otherwise)?];
                let outcome = self.join(&mut both);
                let [then, otherwise] = both.map(Branch::code);
                self.goals.push(construct(Atom::SEMICOLON, [construct(arrow, [all(test), then]), otherwise]));
                outcome
            }
        }
    }

    /// The same for a test that binds nothing.
    pub fn choose_by(
        &mut self,
        test: Located,
        then: impl FnOnce(&mut Self) -> Step,
        otherwise: impl FnOnce(&mut Self) -> Step,
    ) -> Step {
        let condition = |run: &mut Self| {
            run.emit_test(test);
            Ok(())
        };
        self.choose(Atom::ARROW, condition, then, otherwise)
    }

    /// A disjunction of branches that have been unfolded in order.
    pub fn any_of(&mut self, mut branches: Vec<Branch<'a>>) -> Step {
        branches.retain(|branch| !branch.is_impossible());
        if branches.len() <= 1 {
            return branches.pop().map_or(Err(Stop::Fails), |only| self.adopt(only));
        }
        // The guards are read with the facts from before the branches.
        let mark = self.facts.mark();
        let outcome = self.join(&mut branches);
        let joined = self.facts.undo(mark);
        self.goals.push(disjunction(branches.into_iter().map(|branch| branch.goals).collect(), &self.facts));
        joined.iter().for_each(|(key, fact)| self.facts.set(*key, fact.clone()));
        self.doubts += 1;
        outcome
    }

    /// Unfolds the case that the selector has chosen.
    pub fn switch(
        &mut self,
        selector: &Term,
        cases: &[Case<'a>],
        mut unfold: impl FnMut(&mut Self, &Case<'a>) -> Step,
    ) -> Step {
        let known = self.facts.resolve(selector);
        if let Some(case) = cases.iter().find(|case| known == Term::Int(case.number)) {
            self.facts.recall(&case.changes);
            return unfold(self, case);
        }
        self.doubts += 1;
        let mut branches = Vec::new();
        for case in cases {
            branches.push(self.branch(|run| {
                run.facts.recall(&case.changes);
                if let Term::Var(var) = known {
                    run.facts.set(Key::Var(var), Fact::Is(Term::Int(case.number)));
                }
                unfold(run, case)
            })?);
        }
        let outcome = self.join(&mut branches);
        let codes = cases.iter().map(|case| case.number).zip(branches.into_iter().map(Branch::code));
        self.goals.extend(by_number(&known, codes.collect()));
        outcome
    }
}

/// The last case needs no test.
pub fn by_number(selector: &Term, cases: Vec<(i64, Located)>) -> Option<Located> {
    cases.into_iter().rev().fold(None, |rest, (number, code)| {
        let is_case = goal("==", [selector.clone(), Term::Int(number)]);
        Some(match rest {
            Some(rest) => if_then_else(is_case, code, rest),
            None => code,
        })
    })
}

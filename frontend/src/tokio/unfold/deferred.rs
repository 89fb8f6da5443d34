//! The goals that queue others, and the running of queues.

use super::agenda::{Agenda, Case, Entry, Presence, Task, presence, tasks};
use super::facts::Fact;
use super::intervals::emptiness;
use super::run::{Interval, Run, Step};
use super::temporal::{Frame, Temporal};
use crate::tokio::clauses::{all, goal, if_then_else};
use crate::tokio::tree::{Goal, Queue};
use crate::{Atom, Term};
use std::rc::Rc;

/// A phase's start is copied to each phase from which it may be reached in one tick, so the code grows with the square.
const MOST_STARTS: usize = 24;

impl<'a> Run<'a> {
    /// It keeps the variables that `needs` has.
    fn task(&self, goal: &'a Goal, needs: &'a Goal, frame: &Frame) -> Task<'a> {
        let uses = self.knowledge.uses(needs);
        let frame = uses.0.keys().map(|var| (*var, self.followed(&frame[var]))).collect();
        Task { goal, span: self.setting.span, frame, piece: None, is_waiter: false }
    }

    fn enqueue(&mut self, queue: Queue, task: Task<'a>) {
        self.agenda[queue as usize].push(Entry::Task(Rc::new(task)));
    }

    pub fn next(&mut self, strong: bool, goal: &'a Goal, frame: &Frame) -> Step {
        if strong {
            self.not_empty()?;
        }
        self.enqueue(Queue::Next, self.task(goal, goal, frame));
        Ok(())
    }

    pub fn repeat(&mut self, whole: &'a Goal, waits: &[Option<Queue>], goals: &'a [Goal], frame: &Frame) -> Step {
        for (_, goal) in waits.iter().zip(goals).filter(|(wait, _)| wait.is_none()) {
            self.opaque(|run| run.goal(goal, frame))?;
        }
        for (queue, goal) in waits.iter().zip(goals).filter_map(|(wait, goal)| Some(((*wait)?, goal))) {
            self.enqueue(queue, self.task(goal, goal, frame));
        }
        self.next(false, whole, frame)
    }

    pub fn sometime(&mut self, whole: &'a Goal, body: &'a Goal, frame: &Frame) -> Step {
        self.now_or(body, frame, |run| run.next(true, whole, frame))
    }

    fn now_or(&mut self, body: &'a Goal, frame: &Frame, later: impl FnOnce(&mut Self) -> Step) -> Step {
        let both = vec![self.branch(|run| run.opaque(|run| run.goal(body, frame)))?, self.branch(later)?];
        self.any_of(both)
    }

    pub fn wait_for(&mut self, whole: &'a Goal, [is_ready, body]: &'a [Goal; 2], frame: &Frame) -> Step {
        let is_waiter = match is_ready {
            Goal::IsReadyTest(passed) => {
                self.temporal(passed, frame).map(|passed| self.test_code(&passed).is_some())?
            }
            _ => true,
        };
        let later = |run: &mut Self| {
            run.not_empty()?;
            run.enqueue(Queue::Next, Task { is_waiter, ..run.task(whole, is_ready, frame) });
            Ok(())
        };
        self.choose(
            Atom::ARROW,
            |run| run.goal(is_ready, frame),
            |run| run.choose(Atom::ARROW, |run| run.goal(body, frame), |_| Ok(()), later),
            |run| run.now_or(body, frame, later),
        )
    }

    pub fn chop(&mut self, [first, second]: &'a [Goal; 2], frame: &Frame) -> Step {
        self.piece(None, |run| run.goal(first, frame), second, frame)
    }

    /// One tick of a first piece, which has no end yet if it starts now.
    fn piece(
        &mut self,
        end: Option<Term>,
        pending: impl FnOnce(&mut Self) -> Step,
        second: &'a Goal,
        frame: &Frame,
    ) -> Step {
        let (is_new, piece) = (end.is_none(), self.new_interval(end));
        let is_last_tick = goal("==", [self.setting.interval.end.clone(), self.tick.clone()]);
        let own = self.within(&piece, Agenda::default(), |run| {
            pending(run)?;
            let is_idle = emptiness(&run.agenda[Queue::Keep as usize]);
            if is_new {
                run.settle_new_piece()
            } else {
                run.settle(is_idle.map(|is_idle| all(vec![is_idle, is_last_tick])))
            }
        })?;
        self.by_ending(
            &piece,
            |run| {
                run.drain(&piece, own.clone(), Queue::Fin)?;
                run.start(second, frame)
            },
            |run| {
                let next = run.drain(&piece, own.clone(), Queue::Keep)?;
                run.not_empty()?;
                run.enqueue(
                    Queue::Next,
                    Task { piece: Some((piece.end.clone(), next)), ..run.task(second, second, frame) },
                );
                Ok(())
            },
        )
    }

    fn start(&mut self, second: &'a Goal, frame: &Frame) -> Step {
        let signal = frame
            .values()
            .filter_map(|own| if let Temporal::Signal(signal) = own { Some(*signal) } else { None })
            .max();
        let starts = self.starts.entry((second, signal)).or_default();
        *starts += 1;
        if *starts > MOST_STARTS {
            return self.give_up("it has too many phases in a row that may all be empty");
        }
        self.opaque(|run| run.goal(second, frame))
    }

    /// Unfolds goals of an interval that has these queues, and gives them as they are afterwards.
    fn within(
        &mut self,
        interval: &Interval,
        agenda: Agenda<'a>,
        unfold: impl FnOnce(&mut Self) -> Step,
    ) -> Step<Agenda<'a>> {
        let enclosing = std::mem::replace(&mut self.setting.interval, interval.clone());
        let outer = std::mem::replace(&mut self.agenda, agenda);
        let outcome = unfold(self);
        self.setting.interval = enclosing;
        let own = std::mem::replace(&mut self.agenda, outer);
        outcome.map(|()| own)
    }

    /// Runs a queue and whatever is added to it meanwhile. Gives the next queue.
    pub fn drain(&mut self, interval: &Interval, agenda: Agenda<'a>, queue: Queue) -> Step<Vec<Entry<'a>>> {
        let [next, ..] = self.within(interval, agenda, |run| {
            while !run.agenda[queue as usize].is_empty() {
                let entries = std::mem::take(&mut run.agenda[queue as usize]);
                run.run_entries(&entries)?;
            }
            Ok(())
        })?;
        Ok(if queue == Queue::Keep { self.merge_waiters(&next) } else { next })
    }

    pub fn run_entries(&mut self, entries: &[Entry<'a>]) -> Step {
        entries.iter().try_for_each(|entry| match entry {
            Entry::Choice(selector, cases) => self.switch(selector, cases, |run, case| run.run_entries(&case.entries)),
            Entry::Task(task) => self.run_task(task),
        })
    }

    fn run_task(&mut self, task: &Task<'a>) -> Step {
        let (span, mut frame) = (std::mem::replace(&mut self.setting.span, task.span), task.frame.clone());
        self.complete(&mut frame, task.goal);
        match &task.piece {
            Some((end, pending)) => self.piece(Some(end.clone()), |run| run.run_entries(pending), task.goal, &frame)?,
            None => self.opaque(|run| run.goal(task.goal, &frame))?,
        }
        self.setting.span = span;
        Ok(())
    }

    /// Leaves one of each waiter in a row of them, so that the queue does not grow.
    fn merge_waiters(&mut self, entries: &[Entry<'a>]) -> Vec<Entry<'a>> {
        let only_waits = |entry: &Entry| tasks(std::slice::from_ref(entry)).iter().all(|task| task.is_waiter);
        let is_same = |one: &Task, other: &Task| std::ptr::addr_eq(one.goal, other.goal) && one.frame == other.frame;
        let mut merged = Vec::new();
        for row in entries.chunk_by(|one, next| only_waits(one) && only_waits(next)) {
            if !only_waits(&row[0]) {
                merged.push(self.merge_waiters_in(&row[0]));
                continue;
            }
            let waiters = tasks(row);
            for (index, waiter) in waiters.iter().enumerate() {
                if waiters[..index].iter().all(|earlier| !is_same(earlier, waiter)) {
                    merged.push(self.entry_when(presence(row, &|task| is_same(task, waiter)), waiter));
                }
            }
        }
        merged
    }

    fn merge_waiters_in(&mut self, entry: &Entry<'a>) -> Entry<'a> {
        let Entry::Choice(selector, cases) = entry else { return entry.clone() };
        let merged = |case: &Case<'a>| Case {
            changes: case.changes.clone(),
            entries: self.merge_waiters(&case.entries),
            ..*case
        };
        Entry::Choice(selector.clone(), cases.iter().map(merged).collect())
    }

    fn entry_when(&mut self, presence: Presence, task: &Rc<Task<'a>>) -> Entry<'a> {
        let entry = Entry::Task(task.clone());
        let Presence::When(condition) = presence else { return entry };
        let selector = self.given(Fact::Bound);
        let [absent, present] = [0, 1].map(|number| goal("=", [selector.clone(), Term::Int(number)]));
        self.goals.push(if_then_else(condition, present, absent));
        let case = |(entries, number)| Case { number, changes: Rc::default(), entries };
        Entry::Choice(selector, [Vec::new(), vec![entry]].into_iter().zip(0..).map(case).collect())
    }
}

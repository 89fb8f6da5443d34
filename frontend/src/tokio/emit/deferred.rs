//! Code for the goals that leave closures on the queues.

use super::writer::{Flow, Writer};
use super::{Procedure, construct, goal, if_then_else, or_else, term};
use crate::tokio::analysis::{Queues, Uses};
use crate::tokio::clauses::interval;
use crate::tokio::tree::{Goal, Queue};
use crate::{Atom, Term, Var};

/// The code of a goal, and the variables that it needs from the clause around it.
#[derive(Clone)]
struct Closure {
    procedure: Procedure,
    /// With whether each is a saved value, which stays the same from tick to tick.
    captured: Vec<(Var, bool)>,
}

impl Closure {
    fn variables(&self) -> Vec<Term> {
        self.captured.iter().map(|(var, _)| Term::Var(*var)).collect()
    }
}

/// How often a goal runs for one run of the operator around it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Runs {
    Once,
    EveryTick,
}

impl<'a> Writer<'_, 'a> {
    fn closure_for(&mut self, body: &Goal, runs: Runs, queues: Queues) -> Closure {
        self.closure_over(self.captured_by(body, runs), queues)
    }

    fn captured_by(&self, body: &Goal, runs: Runs) -> Vec<(Var, bool)> {
        let mut uses = Uses::of(body).0;
        // A variable that nothing else can see is left for the goal to create.
        uses.retain(|var, usage| {
            let is_own = self.origin.uses.0.get(var).is_some_and(|total| total.count == usage.count);
            self.repeats || !is_own || runs == Runs::EveryTick && usage.lasts
        });
        uses.into_iter().map(|(var, usage)| (var, usage.saved)).collect()
    }

    fn closure_over(&mut self, captured: Vec<(Var, bool)>, queues: Queues) -> Closure {
        let name = self.emitter.new_name(self.origin.label);
        Closure { procedure: Procedure { name, arity: captured.len(), queues }, captured }
    }

    /// Writes a closure's code, whose `body` is run by `write`. Any arguments before its variables are given to that.
    fn define(
        &mut self,
        closure: &Closure,
        body: &Goal,
        runs: Runs,
        write: impl FnOnce(&mut Writer<'_, 'a>, &[Term], &Flow),
    ) {
        let mut writer = Writer::new(self.emitter, self.origin);
        writer.repeats = self.repeats || runs == Runs::EveryTick;
        writer.find_momentary(body, &closure.captured.iter().map(|(var, _)| *var).collect::<Vec<_>>());
        let leading = writer.fresh_terms(closure.procedure.arity - closure.captured.len());
        let flow = writer.new_flow(closure.procedure.queues);
        write(&mut writer, &leading, &flow);
        writer.finish(closure.procedure, leading.into_iter().chain(closure.variables()).collect(), &flow);
    }

    /// The captured variables as they will be at the next tick.
    fn advanced(&mut self, closure: &Closure) -> Vec<Term> {
        closure.captured.iter().map(|&(var, saved)| self.later(var, usize::from(!saved))).collect()
    }

    /// One of the paper's pseudo calls. The functor names the instruction, which is how a listing shows it.
    fn enqueue(&mut self, instruction: &str, queue: Queue, procedure: Procedure, args: Vec<Term>, flow: &Flow) {
        let functor = Atom::new(&format!("${instruction} {}", procedure.name.name()));
        self.emitter.closures.push((functor, procedure));
        self.pass_other_queues(Queues::NONE.with(queue), flow);
        let (before, after) = flow.0[queue as usize].clone();
        // The test always holds. It spares the code that would match a tail that is already bound.
        self.push("var", [before.clone()]);
        self.unify(before, Term::compound(functor, args.into_iter().chain([after]).collect()));
    }

    fn enqueue_next(&mut self, strong: bool, closure: &Closure, flow: &Flow) {
        if strong {
            self.push("not_empty", [self.interval.clone()]);
        }
        let args = self.advanced(closure);
        self.enqueue(if strong { "next" } else { "wnext" }, Queue::Next, closure.procedure, args, flow);
    }

    pub fn next(&mut self, strong: bool, body: &Goal, flow: &Flow) {
        let closure = self.closure_for(body, Runs::Once, self.queues_of(body));
        self.define(&closure, body, Runs::Once, |writer, _, flow| writer.goal(body, flow));
        self.enqueue_next(strong, &closure, flow);
    }

    /// `#P :- P, next(#P).` The goal of `keep` or `fin` goes on its queue instead, which runs or is dropped once it is
    /// settled whether the interval ends.
    pub fn repeat(&mut self, waits: &[Option<Queue>], goals: &[Goal], flow: &Flow) {
        let (mut at_once, mut actions) = (&Goal::TRUE, Vec::new());
        let (mut captured, mut queues) = (Vec::new(), Queues::NEXT);
        for (wait, body) in waits.iter().zip(goals) {
            let Some(queue) = *wait else {
                (at_once, queues) = (body, queues | self.queues_of(body));
                captured.extend(self.captured_by(body, Runs::EveryTick));
                continue;
            };
            let runs = if queue == Queue::Keep { Runs::EveryTick } else { Runs::Once };
            let action = self.closure_for(body, runs, self.queues_of(body));
            self.define(&action, body, runs, |writer, _, flow| writer.goal(body, flow));
            captured.extend(&action.captured);
            queues = queues.with(queue);
            actions.push((queue, action));
        }
        captured.sort();
        captured.dedup();
        let again = self.closure_over(captured, queues);
        self.define(&again, at_once, Runs::EveryTick, |writer, _, flow| {
            // Splitting first lets all the branches of the body share the work.
            writer.advanced(&again);
            let mut rest = writer.goal_before(at_once, flow.clone());
            for (queue, action) in actions {
                let own;
                (own, rest) = writer.divide(Queues::NONE.with(queue), rest);
                let instruction = if queue == Queue::Keep { "keep" } else { "fin" };
                writer.enqueue(instruction, queue, action.procedure, action.variables(), &own);
            }
            writer.enqueue_next(false, &again, &rest);
        });
        self.call(again.procedure, again.variables(), flow);
    }

    /// `<>P :- P ; @ <>P.`
    pub fn sometime(&mut self, body: &Goal, flow: &Flow) {
        let closure = self.closure_for(body, Runs::Once, Queues::NEXT | self.queues_of(body));
        self.define(&closure, body, Runs::Once, |writer, _, flow| {
            let now = writer.branch(|writer| writer.opaque(body, flow));
            let later = writer.branch(|writer| writer.enqueue_next(true, &closure, flow));
            writer.goals.push(construct(Atom::SEMICOLON, [now, later]));
        });
        self.call(closure.procedure, closure.variables(), flow);
    }

    /// As [`Writer::sometime`]. A test of values that are there is met once, and waits in the queue only once.
    pub fn wait_for(&mut self, whole: &Goal, [is_ready, body]: &[Goal; 2], flow: &Flow) {
        let closure = self.closure_for(body, Runs::Once, self.queues_of(whole));
        self.define(&closure, body, Runs::Once, |writer, _, flow| {
            let advanced = writer.advanced(&closure);
            let waiter = Term::compound(closure.procedure.name, advanced);
            let is_ready = writer.branch(|writer| writer.undone(is_ready));
            let now = writer.branch(|writer| writer.opaque(body, flow));
            let later = writer.branch(|writer| writer.enqueue_next(true, &closure, flow));
            let is_new = goal("add_waiter", [writer.interval.clone(), waiter]);
            let nothing = writer.branch(|writer| writer.pass_other_queues(Queues::NONE, flow));
            let tested = or_else(now.clone(), if_then_else(is_new, later.clone(), nothing));
            writer.goals.push(if_then_else(is_ready, tested, construct(Atom::SEMICOLON, [now, later])));
        });
        self.call(closure.procedure, closure.variables(), flow);
    }

    /// The first piece's first tick runs in line, so a cut in it reaches the clause.
    pub fn chop(&mut self, first: &Goal, second: &Goal, flow: &Flow) {
        let queues = Queues::NEXT | self.queues_of(second);
        // Both also take the piece's end and its pending goals, and the first whether the piece has ended.
        let mut decide = self.closure_for(second, Runs::Once, queues);
        let mut resume = self.closure_over(decide.captured.clone(), queues);
        decide.procedure.arity += 3;
        resume.procedure.arity += 2;
        self.define(&decide, second, Runs::Once, |writer, leading, flow| {
            let ended = writer.branch(|writer| writer.goal(second, flow));
            let goes_on = writer.branch(|writer| {
                writer.push("not_empty", [writer.interval.clone()]);
                let args = leading[1..].iter().cloned().chain(writer.advanced(&resume)).collect();
                writer.enqueue("chop", Queue::Next, resume.procedure, args, flow);
            });
            writer.goals.push(if_then_else(goal("==", [leading[0].clone(), term("true", [])]), ended, goes_on));
        });
        self.define(&resume, &Goal::TRUE, Runs::Once, |writer, leading, flow| {
            let run_pending = |writer: &mut Writer, own: &Flow| writer.run_queue(leading[1].clone(), own);
            writer.piece("earlier", leading[0].clone(), Queues::ALL, run_pending, &decide, flow);
        });
        let end = self.fresh();
        self.piece("now", end, self.queues_of(first), |writer, own| writer.goal(first, own), &decide, flow);
    }

    /// One tick of a first piece, which has its own interval and queues, between `sub_begin` and `sub_end`.
    fn piece(
        &mut self,
        started: &str,
        end: Term,
        queues: Queues,
        pending: impl FnOnce(&mut Self, &Flow),
        decide: &Closure,
        flow: &Flow,
    ) {
        let [tick, probes, piece, enclosing_end, enclosing_goes_on, goes_on, ends] = [(); 7].map(|()| self.fresh());
        let [enclosing_waiters, waiters] = [(); 2].map(|()| self.fresh());
        let enclosing = std::mem::replace(&mut self.interval, piece.clone());
        self.unify(
            enclosing.clone(),
            interval([tick.clone(), enclosing_end, enclosing_goes_on, probes.clone(), enclosing_waiters]),
        );
        self.unify(piece.clone(), interval([tick, end.clone(), goes_on, probes, waiters]));
        let own = self.new_flow(queues);
        pending(self, &own);
        self.interval = enclosing.clone();
        let leading = [piece, term(started, []), enclosing].into_iter();
        self.push("sub_end", leading.chain(own.tails(Queues::ALL).skip(1)).chain([ends.clone()]));
        let next = own.0[Queue::Next as usize].0.clone();
        self.call(decide.procedure, [ends, end, next].into_iter().chain(decide.variables()).collect(), flow);
    }
}

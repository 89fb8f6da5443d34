//! The procedures of one simulation: its first tick, and one for each layout of the queue that later ticks can have.

use super::agenda::{Entry, Presence, presence};
use super::bulk;
use super::entries::{Call, Mode};
use super::facts::{Fact, Key};
use super::fitting::{fit, lay_out};
use super::intervals::emptiness;
use super::knowledge::Knowledge;
use super::layout::Layout;
use super::leftovers::Leftovers;
use super::order::{EarlyTest, Order};
use super::run::{Obstacle, Run, Step, Stop};
use super::temporal::Temporal;
use super::transfer;
use super::work::Work;
use crate::located::Located;
use crate::tokio::clauses::{Emitted, all, builtin, goal, if_then_else};
use crate::tokio::tree::{Goal, Queue};
use crate::{Atom, Span, Term};
use std::cell::RefCell;

/// Of these two, there may be one more for each `@` and `&&` that is written.
const MOST_LAYOUTS: usize = 32;
const MOST_COPIES_OF_A_TASK: usize = 12;
/// What is known of a long shift register would take a round for each stage to settle.
const CAREFUL_ROUNDS: usize = 24;
const MOST_CARRIED_STATICS: usize = 256;

pub struct Clock<'a> {
    knowledge: &'a Knowledge<'a>,
    call: &'a Call,
    /// The start of the procedures' names.
    label: String,
    span: Span,
    layouts: Vec<Layout<'a>>,
    carries_statics: bool,
    has_changed: bool,
    /// The layouts that the procedure at hand may go on to.
    successors: Vec<usize>,
    work: Work,
    steps: usize,
    /// If the design is being checked.
    pub early_tests: Option<Vec<EarlyTest>>,
}

/// An argument that gets a signal's last value.
#[derive(Clone)]
struct Output {
    signal: Temporal,
    variable: Term,
    latest: Term,
}

impl<'a> Clock<'a> {
    pub fn new(knowledge: &'a Knowledge<'a>, call: &'a Call, label: String) -> Self {
        let goals = knowledge.reached_goals(call.definition);
        Clock {
            knowledge,
            call,
            label,
            span: knowledge.design.definitions[call.definition].span(),
            layouts: Vec::new(),
            carries_statics: knowledge.globals.len() <= MOST_CARRIED_STATICS,
            has_changed: false,
            successors: Vec::new(),
            work: Work::default(),
            steps: goals.iter().filter(|goal| matches!(goal, Goal::Next { .. } | Goal::Chop(_))).count(),
            early_tests: None,
        }
    }

    /// That of the first tick, or of a layout.
    pub fn name(&self, layout: Option<usize>) -> Atom {
        Atom::new(&format!("{}.{}", self.label, layout.map_or("first".into(), |number| format!("tick{number}"))))
    }

    /// Of the latest layout, with the clock.
    pub fn registers(&self) -> usize {
        self.layouts.last().map_or(0, |layout| 1 + layout.arguments().count())
    }

    /// Follows the ticks until they come round, and starts again until that teaches nothing new.
    pub fn procedures(&mut self) -> Result<Vec<Emitted>, Obstacle> {
        let mut rounds = 0;
        loop {
            rounds += 1;
            if rounds > CAREFUL_ROUNDS || self.work.is_half_spent() {
                self.layouts
                    .iter_mut()
                    .flat_map(|layout| layout.wires.iter_mut().flatten().flatten())
                    .for_each(|cell| *cell = Fact::Unknown);
            }
            let (mut procedures, mut reached) = (Vec::new(), vec![None]);
            while let Some(&layout) = reached.get(procedures.len()) {
                procedures.push(self.procedure(layout)?);
                for successor in std::mem::take(&mut self.successors).into_iter().map(Some) {
                    reached.extend((!reached.contains(&successor)).then_some(successor));
                }
            }
            if !std::mem::take(&mut self.has_changed) {
                return Ok(procedures);
            }
        }
    }

    fn procedure(&mut self, layout: Option<usize>) -> Result<Emitted, Obstacle> {
        let mut run = Run::new(self.knowledge, self.span, self.work.allowed());
        run.order = self.early_tests.is_some().then(Order::default);
        let mut head = Vec::new();
        let started = match layout {
            None => self.first_tick(&mut run, &mut head),
            Some(layout) => self.later_tick(&mut run, layout, &mut head),
        };
        let outcome = started.and_then(|outputs| self.end_tick(&mut run, &outputs));
        self.work.add(self.work.allowed() - run.fuel);
        if let Some((found, order)) = self.early_tests.as_mut().zip(run.order) {
            found.extend(order.early_tests);
        }
        match outcome {
            Err(Stop::GivesUp(obstacle)) => return Err(obstacle),
            Err(Stop::Fails) => run.goals.push(goal("fail", [])),
            Ok(()) | Err(Stop::Leaves) => {}
        }
        if let Some(layout) = layout.filter(|_| run.needs_globals) {
            (self.layouts[layout].needs_globals, self.has_changed) = (true, true);
        }
        Ok(Emitted::new(self.knowledge.source.module, self.name(layout), head, run.goals, Span::default()))
    }

    fn first_tick(&self, run: &mut Run<'a>, head: &mut Vec<Term>) -> Step<Vec<Output>> {
        run.setting.interval = run.new_interval(None);
        let (mut args, mut outputs) = (Vec::new(), Vec::new());
        for mode in &self.call.modes {
            let variable = run.given(if *mode == Mode::Constant { Fact::Bound } else { Fact::Unknown });
            head.push(variable.clone());
            args.push(if *mode == Mode::Constant { Temporal::Constant(variable.clone()) } else { run.new_signal() });
            if *mode == Mode::Output {
                outputs.push(Output { signal: args[args.len() - 1].clone(), variable, latest: run.fresh() });
            }
        }
        run.call(self.call.definition, args).map(|()| outputs)
    }

    fn later_tick(&self, run: &mut Run<'a>, layout: usize, head: &mut Vec<Term>) -> Step<Vec<Output>> {
        let resumed = self.layouts[layout].resume(run);
        run.tick = run.given(Fact::Bound);
        *head = [run.tick.clone()].into_iter().chain(resumed.arguments).collect();
        run.goals.push(builtin("$note_tick", [run.tick.clone()]));
        let mut registers = resumed.registers.into_iter();
        run.setting.interval = run.new_interval(registers.next());
        let output = |signal| Some(Output { signal, variable: registers.next()?, latest: registers.next()? });
        let outputs = resumed.watched.into_iter().filter_map(output).collect();
        run.setting.carries_statics = self.carries_statics;
        for (global, value) in self.knowledge.globals.iter().zip(registers) {
            run.facts.set(Key::Global(*global), Fact::Is(value));
        }
        if self.layouts[layout].needs_globals {
            run.stop_carrying();
        }
        run.run_entries(&resumed.queue).map(|()| outputs)
    }

    /// `ticks/8` of the general code.
    fn end_tick(&mut self, run: &mut Run<'a>, outputs: &[Output]) -> Step {
        run.settle(emptiness(&run.agenda[Queue::Next as usize]))?;
        let (interval, agenda) = (run.setting.interval.clone(), std::mem::take(&mut run.agenda));
        run.by_ending(
            &interval,
            |run| {
                run.stop_carrying();
                run.drain(&interval, agenda.clone(), Queue::Fin)?;
                observe(run, outputs)?.iter().try_for_each(|output| run.unify(&output.variable, &output.latest))
            },
            |run| {
                let queue = run.drain(&interval, agenda.clone(), Queue::Keep)?;
                let outputs = observe(run, outputs)?;
                self.go_on(run, &outputs, &queue)
            },
        )
    }

    fn go_on(&mut self, run: &mut Run<'a>, outputs: &[Output], queue: &[Entry<'a>]) -> Step {
        let Some(index) = bulk::find(queue) else { return self.call_next_tick(run, outputs, queue) };
        let replaced = |entries: &[Entry<'a>]| [&queue[..index], entries, &queue[index + 1..]].concat();
        let started = |clock: &mut Self, run: &mut Run<'a>| {
            let Entry::Choice(selector, cases) = bulk::given(&queue[index], true) else { return Err(Stop::Fails) };
            run.switch(&selector, &cases, |run, case| clock.go_on(run, outputs, &replaced(&case.entries)))
        };
        let Presence::When(has_started) = presence(&queue[index..=index], &bulk::lasts) else {
            return started(self, run);
        };
        let (clock, waiting) = (RefCell::new(self), replaced(&[bulk::given(&queue[index], false)]));
        run.choose_by(
            has_started,
            |run| started(&mut clock.borrow_mut(), run),
            |run| clock.borrow_mut().go_on(run, outputs, &waiting),
        )
    }

    fn call_next_tick(&mut self, run: &mut Run<'a>, outputs: &[Output], queue: &[Entry<'a>]) -> Step {
        let mut registers = vec![run.setting.interval.end.clone()];
        registers.extend(outputs.iter().flat_map(|output| [output.variable.clone(), output.latest.clone()]));
        let carried = self.knowledge.globals.iter().filter(|_| self.carries_statics);
        registers.extend(carried.map(|global| run.global(*global)));
        let watched: Vec<Temporal> = outputs.iter().map(|output| output.signal.clone()).collect();
        let left = Leftovers::take(run, &registers, &watched, queue)?;
        // The latest is the nearest to the steady state, so the fewest are needed.
        let fitted =
            self.layouts.iter_mut().enumerate().rev().find_map(|(number, layout)| Some((number, fit(&left, layout)?)));
        let (number, moves) = fitted.unwrap_or_else(|| {
            let (layout, moves) = lay_out(&left);
            self.layouts.push(layout);
            (self.layouts.len() - 1, moves)
        });
        self.has_changed |= transfer::allow_for(&mut self.layouts[number], &moves);
        if self.layouts.len() > MOST_LAYOUTS + self.steps
            || self.layouts[number].most_copies() > MOST_COPIES_OF_A_TASK + self.steps
        {
            return run.give_up("its pending goals may grow in number from tick to tick");
        }
        let tick = run.compute(Term::compound(Atom::PLUS, vec![run.tick.clone(), Term::Int(1)]), Span::default());
        let arguments = [tick].into_iter().chain(transfer::arguments(run, &self.layouts[number], &moves)?);
        run.goals.push(Located::new(Term::compound(self.name(Some(number)), arguments.collect()), Span::default()));
        self.successors.push(number);
        Err(Stop::Leaves)
    }
}

/// Records the tick's waveforms, and gives the outputs as they are after it.
fn observe(run: &mut Run, outputs: &[Output]) -> Step<Vec<Output>> {
    if !run.facts.is_fresh(&run.probes) {
        run.emit(goal("record", [run.probes.clone()]));
    }
    let observed = |output: &Output| {
        let mut latest = run.term_at(&output.signal, 0)?;
        if !run.facts.is_bound(&latest) && !run.facts.is_fresh(&output.latest) {
            let (now, earlier) = (std::mem::replace(&mut latest, run.fresh()), output.latest.clone());
            let is_missing = all(vec![goal("var", [now.clone()]), goal("nonvar", [earlier.clone()])]);
            let [earlier, now] = [earlier, now].map(|value| goal("=", [latest.clone(), value]));
            run.emit(if_then_else(is_missing, earlier, now));
        }
        Ok(Output { latest, ..output.clone() })
    };
    outputs.iter().map(observed).collect()
}

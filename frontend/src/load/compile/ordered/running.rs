//! Seeing one goal through on the engine, and carrying out what it asks of the loader.

use super::super::collector::Collector;
use super::super::engine::{Event, Journal, Leeway, Orders, Progress, Reply};
use crate::core::{Language, declarations};
use crate::load::agenda::Loader;
use crate::load::fault::Cause;
use crate::load::search::named_files;
use crate::located::Located;
use crate::{Atom, Span, Term, Var, atom};

/// How many goals may wait for the loader, which takes some of the stack for each.
const DEEPEST_NESTING: usize = 200;

pub struct Run {
    leeway: Leeway,
    span: Span,
    /// Whether its effects are the program's. A rehearsal's are from its first load on.
    pub counts: bool,
    may_load: bool,
    pub wants_instance: bool,
    pub has_changes: bool,
    pub has_reached_out: bool,
    /// The changes of a rehearsal that does not count yet.
    held: Vec<Term>,
}

impl Run {
    pub fn counting(leeway: Leeway, span: Span) -> Run {
        Run {
            leeway,
            span,
            counts: true,
            may_load: true,
            wants_instance: false,
            has_changes: false,
            has_reached_out: false,
            held: Vec::new(),
        }
    }

    pub fn rehearsal(may_load: bool, span: Span) -> Run {
        Run { counts: false, may_load, ..Run::counting(Leeway::Looking, span) }
    }
}

/// Whether it does no harm to carry the request out both now and at start-up.
fn can_be_repeated(request: &Located) -> bool {
    const HARMLESS: &[&str] = &["dynamic", "discontiguous", "multifile", "meta_predicate", "style_check", "import"];
    match request.functor().map(|(name, _)| name.name()) {
        Some("declare") => {
            request.arg(0).unqualified(Atom::USER).1.functor().is_some_and(|(name, _)| HARMLESS.contains(&name.name()))
        }
        other => matches!(other, Some("op" | "static")),
    }
}

impl Collector<'_> {
    /// Never gives [`Event::Asks`].
    pub(super) fn run_goal(&mut self, loader: &mut Loader, goal: &Term, run: &mut Run) -> Event {
        let mut reply = None;
        loop {
            let orders = Orders {
                leeway: run.leeway,
                wants_instance: run.wants_instance,
                logs_changes: self.building.is_settled,
                context: self.context(loader),
            };
            let Some(Progress { event, journal, has_reached_out, output }) = self.advance(goal, reply, &orders) else {
                return Event::Stopped;
            };
            run.has_reached_out |= has_reached_out;
            self.take_journal(journal, run);
            for (stream, text) in [atom!("user_output"), atom!("user_error")].into_iter().zip(output) {
                if run.leeway == Leeway::Any && !text.is_empty() {
                    self.add_own_startup(
                        Term::compound(atom!("write"), vec![Term::Atom(stream), Term::string(&text)]),
                        run.span,
                    );
                }
            }
            let Event::Asks(request, var_count) = event else { return event };
            let previous = self.units.last().map(|unit| unit.previous_predicate);
            self.building.depth += 1;
            reply = Some(self.serve(loader, &Located::new(request, run.span), var_count, run));
            self.building.depth -= 1;
            // Auxiliary clauses do not part those of the predicate that is being read.
            if let Some((unit, previous)) = self.units.last_mut().zip(previous) {
                unit.previous_predicate = previous;
            }
        }
    }

    fn advance(&mut self, goal: &Term, reply: Option<Reply>, orders: &Orders) -> Option<Progress> {
        self.align_engine_quotes();
        let engine = self.host.engine()?;
        engine.apply(std::mem::take(&mut self.building.changes));
        Some(match reply {
            Some(reply) => engine.resume(reply, orders),
            None => engine.begin(goal, orders),
        })
    }

    /// The instance of a goal that only looks at the engine's state.
    pub(in super::super) fn query(&mut self, goal: &Term) -> Option<Located> {
        match self
            .advance(
                goal,
                None,
                &Orders { leeway: Leeway::Any, wants_instance: true, logs_changes: false, context: Term::NIL },
            )?
            .event
        {
            Event::Solved(instance) => Some(Located::new(instance, Span::default())),
            _ => None,
        }
    }

    fn take_journal(&mut self, journal: Journal, run: &mut Run) {
        run.has_changes |= journal.has_changes;
        self.note_changed(journal.predicates, journal.globals, run.span);
        for goal in journal.goals {
            let goal = Located::new(goal, run.span);
            if self.take_flag(&goal) {
                self.building.startup_quotes = self.building.startup_quotes.filter(|_| run.counts);
            } else {
                run.held.push(goal.term);
            }
        }
        if run.counts {
            self.repeat_at_startup(std::mem::take(&mut run.held), run.span);
        }
    }

    fn serve(&mut self, loader: &mut Loader, request: &Located, var_count: u32, run: &mut Run) -> Reply {
        if self.building.depth > DEEPEST_NESTING || self.building.is_void {
            return Reply::Stop;
        }
        if !can_be_repeated(request) && !run.counts {
            if !run.may_load || run.has_reached_out {
                let names =
                    if request.is(atom!("load"), 3) { named_files(request.arg(0), Atom::USER) } else { Vec::new() };
                names.into_iter().for_each(|(module, name)| self.load_later(name, module));
                return Reply::Done;
            }
            run.counts = true;
            self.repeat_at_startup(std::mem::take(&mut run.held), run.span);
        }
        run.has_changes = true;
        if request.is(atom!("op"), 3) {
            let module = self.units.last().map_or(Atom::USER, |unit| unit.module);
            let defined = self.define_in_scope(request, module, Language::Prolog);
            self.check(defined);
            return Reply::Done;
        }
        if request.is(atom!("static"), 1) {
            let named = declarations::indicators(request.arg(0), Atom::USER).into_iter().flatten();
            self.building.made_static.extend(named.map(|(key, _)| key));
            return Reply::Done;
        }
        let Some(job) = loader.begin_request(request, var_count) else { return Reply::Refused };
        while let Err(fault) = self.drive_to_fault(loader, job) {
            match &fault.cause {
                Cause::NoSuchFile(name) | Cause::NoSuchLibrary(name, _) if !loader.is_within_term(job) => {
                    loader.abandon(job, self);
                    let formal =
                        Term::compound(atom!("existence_error"), vec![Term::Atom(atom!("source_sink")), name.clone()]);
                    return Reply::Throw(Term::compound(Atom::ERROR, vec![formal, Term::Var(Var(var_count))]));
                }
                _ => self.keep_fault(fault),
            }
        }
        if self.building.is_void { Reply::Stop } else { Reply::Done }
    }
}

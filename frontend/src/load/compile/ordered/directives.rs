//! Whether a directive runs now or at start-up.

use super::super::building::Undone;
use super::super::calls::Calls;
use super::super::collector::Collector;
use super::super::engine::{Event, Leeway};
use super::running::Run;
use crate::core::StartupKind;
use crate::load::agenda::Loader;
use crate::load::expansion::{Answer, Purpose};
use crate::load::target::SourceTerm;
use crate::located::Located;
use crate::test_units::runs_tests;
use crate::{Diagnostic, Term, atom};

impl Collector<'_> {
    pub(in super::super) fn run_directive(
        &mut self,
        loader: &mut Loader,
        goal: SourceTerm,
        purpose: Purpose,
    ) -> Result<Answer, Diagnostic> {
        let number = self.building.directives;
        self.building.directives += 1;
        let undone = self.building.lessons.undone.get(&number).copied();
        let calls_main = self.calls_main(&goal);
        let is_main_job = calls_main || purpose == Purpose::Initialization && self.units.is_empty();
        // The engine has no resources, and Tokio and TAO are translated only when all their text has been read.
        let is_prolog = !self.program.has_tllp && !self.program.has_tokio && self.tao_files.is_empty();
        if !(self.building.is_settled || undone.is_some() || is_main_job) && is_prolog {
            let mut run = Run::counting(Leeway::None, goal.term.span);
            match self.run_goal(loader, &goal.qualified(), &mut run) {
                Event::Stopped if run.has_changes => return self.undo(number, Undone::AsRun),
                Event::Stopped => {}
                event => return answer_of(event, &goal, purpose),
            }
        }
        self.settle();
        self.align_startup_quotes();
        if !is_main_job {
            let mut run = Run::rehearsal(undone != Some(Undone::AsRehearsal), goal.term.span);
            match self.run_goal(loader, &goal.qualified(), &mut run) {
                _ if !run.counts => {}
                Event::Stopped => return self.undo(number, Undone::AsRehearsal),
                _ if run.has_reached_out => return self.undo(number, Undone::AsRehearsal),
                event => return answer_of(event, &goal, purpose),
            }
        }
        self.building.starts_itself |= calls_main || purpose == Purpose::Initialization;
        let kind = if purpose == Purpose::Directive { StartupKind::Directive } else { StartupKind::Initialization };
        self.note_observed(&goal);
        self.leave_for_startup(loader, goal, kind);
        Ok(Answer::Succeeded)
    }

    /// Running the tests counts too.
    fn calls_main(&self, goal: &SourceTerm) -> bool {
        let mut is_found = false;
        let change = |call: Located, module, extra| {
            let tests = |(name, arity)| {
                runs_tests(name, arity) && self.program.resolve_own(module, name, arity as u32).is_none()
            };
            is_found |= extra == 0 && (call.is(atom!("main"), 0) || call.functor().is_some_and(tests));
            call
        };
        Calls { program: &self.program, library: self.library, change }.rewrite(goal.term.clone(), goal.module);
        is_found
    }

    /// Has the loading start again. Those after this directive will then have other numbers.
    fn undo(&mut self, number: usize, how: Undone) -> Result<Answer, Diagnostic> {
        if !std::mem::replace(&mut self.building.is_void, true) {
            self.building.lessons.undone.retain(|earlier, _| *earlier < number);
            self.building.lessons.undone.insert(number, how);
        }
        Ok(Answer::Succeeded)
    }

    /// Runs a hook or a condition, which cannot wait. What it writes is written at start-up.
    pub(in super::super) fn run_hook(
        &mut self,
        loader: &mut Loader,
        goal: &SourceTerm,
        purpose: Purpose,
    ) -> Result<Option<Term>, String> {
        let mut run = Run::counting(Leeway::Any, goal.term.span);
        run.wants_instance = purpose.has_result();
        match self.run_goal(loader, &goal.qualified(), &mut run) {
            Event::Solved(instance) => Ok(Some(instance)),
            Event::Threw(error) => Err(error),
            Event::Stopped | Event::Asks(..) => Err("it halted, or did what a build cannot do".into()),
            Event::Failed => Ok(None),
        }
    }
}

fn answer_of(event: Event, goal: &SourceTerm, purpose: Purpose) -> Result<Answer, Diagnostic> {
    let what = if purpose == Purpose::Directive { "directive" } else { "initialization goal" };
    match event {
        Event::Threw(error) => Err(Diagnostic::warning(goal.term.span, format!("the {what} raised an error: {error}"))),
        Event::Solved(_) => Ok(Answer::Succeeded),
        _ => Ok(Answer::Failed),
    }
}

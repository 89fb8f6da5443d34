//! Running a whole program under the observer.

use super::explain::{Explainer, WatchedTests};
use super::instrument::Instrumenter;
use super::places::Places;
use super::timeline::{Ending, PageFile, Timeline};
use super::trace::Filter;
use super::{Observer, builtins, goals, hooks, new_place, no_thread, too_many_cells};
use crate::Failure;
use crate::arguments::Run;
use std::sync::Arc;
use tllp_frontend::core::{Program, Startup, StartupKind};
use tllp_runtime::run::{self, FAILED, Settings};
use tllp_runtime::{Driver, ending, io, library};
use tllp_wamir::{Level, Source};

/// A machine with the instrumented program, and an observer that is yet to be installed.
fn start(program: &mut Program, explains: bool, argv: Vec<String>) -> Result<(Driver, Observer), Failure> {
    let settings = Settings::from_environment(argv).map_err(Failure::Usage)?;
    let instrumenter = Instrumenter { places: Places::new(program.sources.clone()).into(), explains };
    let module = goals::with_every_root(program, |program| {
        let instrument = |key, clause| instrumenter.clause(key, clause);
        tllp_wamir::compile_program(Source { instrument: Some(&instrument), ..library::source(program) }, Level::Plain)
    });
    ending::watch();
    let mut m = tllp_runtime::program::start(settings, program.clone(), &module).map_err(Failure::Usage)?;
    let mut observer = Observer::new(&mut m, program, instrumenter.places).map_err(too_many_cells)?;
    observer.explainer = explains.then(Explainer::default);
    Ok((m, observer))
}

/// Runs a program whose main goal runs tests again.
pub fn explain_tests(mut program: Program, argv: Vec<String>) -> Result<WatchedTests, Failure> {
    let (mut m, observer) = start(&mut program, true, argv)?;
    builtins::install(&mut m, observer);
    _ = program.startup.iter().try_for_each(|goal| m.solve(goal.pred).map(drop));
    run::finish(&mut m, 0);
    Ok(hooks::with(|observer| std::mem::take(&mut observer.tests)))
}

/// The file of `--timeline`, which a signal then writes too.
fn create_page(options: &Run, observer: &Observer) -> Result<Option<Arc<PageFile>>, Failure> {
    let (Some(path), Some(timeline)) = (&options.timeline, &observer.timeline) else { return Ok(None) };
    let title = options.program.input.files[0].display().to_string();
    let page = Arc::new(PageFile::create(path, timeline, observer.places.clone(), title)?);
    let shared = page.clone();
    let write = move || {
        if let Err(Failure::Error(message)) = shared.write(Ending::Signal) {
            crate::complain(&format!("error: {message}\n"));
        }
    };
    ending::set_last_task(write).map_err(no_thread)?;
    Ok(Some(page))
}

/// Gives the exit status.
pub fn run(options: &Run, mut program: Program, argv: Vec<String>) -> Result<i32, Failure> {
    let trace = options
        .trace
        .as_deref()
        .map(|names| Filter::parse(names, &program, &[]))
        .transpose()
        .map_err(Failure::Usage)?;
    let (mut m, mut observer) = start(&mut program, options.explain || options.timeline.is_some(), argv)?;
    let timeline = options.timeline.as_ref().map(|_| new_place(&mut m).map(Timeline::new));
    (observer.trace, observer.timeline) = (trace, timeline.transpose().map_err(too_many_cells)?);
    let page = create_page(options, &observer)?;
    builtins::install(&mut m, observer);

    let mut explanation = None;
    let mut stop = |m: &mut Driver, goal: &Startup| match m.solve(goal.pred) {
        Ok(true) => {
            hooks::with(Observer::goal_succeeded);
            None
        }
        Ok(false) => {
            io::report(m, &format!("error: {} failed", goal.description));
            explanation = Some(hooks::with(Observer::goal_failed));
            explanation.iter().filter(|_| options.explain).for_each(|text| io::report(m, text));
            Some(FAILED)
        }
        Err(error) => Some(run::report_uncaught(m, error, &goal.description)),
    };
    let run = |goal: &Startup| match program.dialect.is_swi() && goal.kind != StartupKind::Main {
        true => run::run_leniently(&mut m, goal.pred, &goal.description).err(),
        false => stop(&mut m, goal),
    };
    let status = program.startup.iter().find_map(run).unwrap_or(0);
    let status = run::finish(&mut m, status);
    if let Some(page) = page {
        page.write(explanation.as_deref().map_or(Ending::Plain, Ending::Failure))?;
    }
    Ok(status)
}

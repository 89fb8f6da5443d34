//! `tllp run` with `--trace`, `--explain` or `--timeline`.
//!
//! The program is compiled with calls of hooks around its goals. The hooks are built-ins that only this command has,
//! so other runs and built executables know nothing of them.

mod boxes;
mod builtins;
mod explain;
mod formula;
mod hooks;
mod instrument;
mod places;
mod reasons;
mod scopes;
mod timeline;
mod token;
mod tokio;
mod trace;

use crate::arguments::Run;
use crate::{Failure, roots};
use explain::Explainer;
use instrument::Instrumenter;
use places::Places;
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::sync::Arc;
use timeline::{Ending, PageFile, Timeline};
use tllp_frontend::core::{PredKey, Program, Startup, StartupKind};
use tllp_frontend::{Atom, Loaded};
use tllp_runtime::run;
use tllp_runtime::run::{FAILED, Settings};
use tllp_runtime::{Driver, Machine, Place, Result, Word, ending, io, library};
use tllp_wamir::Source;
use tllp_wamir::ir::Module;
use trace::Filter;

/// What the tools know of the run.
struct Observer {
    places: Arc<Places>,
    trace: Option<Filter>,
    explainer: Option<Explainer>,
    timeline: Option<Timeline>,
    cells: Cells,
    /// For each name and arity, a cell with the list of `[Head|Token]` in scope, newest first.
    in_scope: FxHashMap<(Atom, usize), Place>,
    /// Counts events. Backtracking does not take it back.
    now: i64,
}

/// Cells of the machine, for what backtracking has to take back.
#[derive(Clone, Copy)]
struct Cells {
    /// The number of the place of the goal that is running.
    place: Place,
    /// How many traced goals are running.
    depth: Place,
    /// How many goals have been called, and how many resources consumed, on the way here.
    steps: Place,
    consumed: Place,
    /// The open scopes, and the running `!` and `&`, as lists with the innermost first.
    scopes: Place,
    restrictions: Place,
    /// The tokens consumed inside the innermost `&`, or 0 outside any.
    uses: Place,
    /// How many ticks the innermost run of a Tokio goal has begun, or 0 outside any.
    tokio_ticks: Place,
}

impl Observer {
    fn new(m: &mut Machine, program: &Program, places: Places, trace: Option<Filter>, run: &Run) -> Result<Observer> {
        let cells = Cells {
            place: new_place(m)?,
            depth: new_place(m)?,
            steps: new_place(m)?,
            consumed: new_place(m)?,
            scopes: new_place(m)?,
            restrictions: new_place(m)?,
            uses: new_place(m)?,
            tokio_ticks: new_place(m)?,
        };
        let timeline = run.timeline.as_ref().map(|_| new_place(m).map(Timeline::new)).transpose()?;
        let explainer = (run.explain || timeline.is_some()).then(Explainer::default);
        let mut in_scope = FxHashMap::default();
        for key in program.predicates.iter().filter(|own| own.takes_resources).map(|own| own.key) {
            in_scope.insert((key.name, key.arity as usize), new_place(m)?);
        }
        Ok(Observer { places: places.into(), trace, explainer, timeline, cells, in_scope, now: 0 })
    }

    fn next_moment(&mut self) -> i64 {
        self.now += 1;
        self.now
    }
}

fn new_place(m: &mut Machine) -> Result<Place> {
    m.new_global().map(|global| m.place_of(global))
}

/// The tick that the tools show.
fn clock(m: &Machine) -> i64 {
    tllp_runtime::resources::now(m)
}

fn number(cell: Place) -> i64 {
    cell.get().int_value()
}

fn add(m: &mut Machine, cell: Place, amount: i64) {
    m.assign(cell, Word::int(number(cell) + amount));
}

fn push(m: &mut Machine, list: Place, item: Word) {
    let longer = m.cons(item, list.get());
    m.assign(list, longer);
}

fn pop(m: &mut Machine, list: Place) -> Option<Word> {
    let (item, rest) = list.get().as_cons()?;
    m.assign(list, rest);
    Some(item)
}

fn compile(program: &mut Program, instrumenter: Instrumenter) -> (Module, Instrumenter) {
    instrument::define_goal_caller(program);
    // What is compiled later, on demand, has no hooks.
    let roots =
        program.predicates.iter().map(|predicate| predicate.key).chain([PredKey::system("$solve", 3)]).collect();
    let instrumenter = RefCell::new(instrumenter);
    let module = roots::with_roots(program, roots, |program| {
        let instrument = |key, clause| instrumenter.borrow_mut().clause(key, clause);
        tllp_wamir::compile_program(
            Source { instrument: Some(&instrument), ..library::source(program) },
            tllp_wamir::Level::Plain,
        )
    });
    (module, instrumenter.into_inner())
}

/// The file of `--timeline`, which a signal then writes too.
fn create_page(options: &Run, observer: &Observer) -> std::result::Result<Option<Arc<PageFile>>, Failure> {
    let (Some(path), Some(timeline)) = (&options.timeline, &observer.timeline) else { return Ok(None) };
    let title = options.program.input.files[0].display().to_string();
    let page = Arc::new(PageFile::create(path, timeline, observer.places.clone(), title)?);
    let shared = page.clone();
    let write = move || {
        if let Err(Failure::Error(message)) = shared.write(Ending::Signal) {
            crate::complain(&format!("error: {message}\n"));
        }
    };
    ending::set_last_task(write).map_err(|error| Failure::Error(format!("cannot start a thread: {error}")))?;
    Ok(Some(page))
}

/// Gives the exit status.
pub fn run(options: &Run, loaded: Loaded, argv: Vec<String>) -> std::result::Result<i32, Failure> {
    let Loaded { mut program, sources, .. } = loaded;
    let trace = options.trace.as_deref().map(|names| Filter::parse(names, &program)).transpose()?;
    let settings = Settings::from_environment(argv).map_err(Failure::Usage)?;
    let instrumenter = Instrumenter::new(Places::new(sources), options.explain || options.timeline.is_some());
    let (module, instrumenter) = compile(&mut program, instrumenter);
    ending::watch();
    let mut m = tllp_runtime::program::start(settings, program.clone(), &module).map_err(Failure::Usage)?;
    let observer = Observer::new(&mut m, &program, instrumenter.places, trace, options);
    let observer = observer.map_err(|_| Failure::Error("too many predicates take resources".into()))?;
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

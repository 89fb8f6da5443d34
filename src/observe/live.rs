//! Watching single queries of a machine that goes on afterwards.
//!
//! For as long as such a query runs, each predicate has other code, with hooks, which is compiled when it is first called.
//! So the database, the flags and the streams stay as they are, and other queries keep their speed.

use super::explain::Explainer;
use super::instrument::Instrumenter;
use super::places::Places;
use super::stepping::{ReadKey, Stepper};
use super::trace::Filter;
use super::{Observer, builtins, goals, hooks};
use tllp_frontend::Atom;
use tllp_frontend::core::PredKey;
use tllp_runtime::program::{add_predicates, compile_instrumented, source_of};
use tllp_runtime::watching::OtherCode;
use tllp_runtime::{Driver, Machine, PredId, Result, Site, Word, library};

pub struct Live {
    other: OtherCode,
}

fn compile(m: &mut Machine, pred: PredId) -> Option<Site> {
    let instrumenter = Instrumenter { places: hooks::with(|observer| observer.places.clone()), explains: true };
    compile_instrumented(m, pred, &|key, clause| instrumenter.clause(key, clause))
}

fn has_other_code(m: &Machine, key: PredKey) -> bool {
    key == goals::system_caller() || source_of(m).predicate(library::parsed(), key).is_some()
}

impl Live {
    /// There can be one at a time, and it serves only this machine.
    pub fn attach(m: &mut Driver) -> Result<Live> {
        let program = source_of(m).clone();
        let observer = Observer::new(m, &program, Places::new(program.sources.clone()).into())?;
        builtins::define(m, observer);
        add_predicates(m, vec![goals::goal_caller()]);
        let mut live = Live { other: OtherCode::new(compile, builtins::WATCHER) };
        m.swap_code(&mut live.other, has_other_code);
        m.compile_now(hooks::goal_caller());
        m.redirect(goals::system_caller(), hooks::goal_caller());
        live.end(m);
        Ok(live)
    }

    /// No query may be open, here and at the end. With `keys`, the trace waits at each port.
    pub fn begin(&mut self, m: &mut Driver, trace: Option<Filter>, keys: Option<ReadKey>, explains: bool) {
        hooks::with(|observer| {
            (observer.trace, observer.stepper) = (trace, keys.map(Stepper::new));
            (observer.explainer, observer.tests) = (explains.then(Explainer::default), Default::default());
        });
        m.swap_code(&mut self.other, has_other_code);
    }

    /// The query that runs a goal of `user` with its own ports.
    pub fn query_of(m: &mut Machine, goal: Word) -> Word {
        let PredKey { module, name, .. } = hooks::goal_caller();
        let call = m.compound(name, &[goal, Atom::USER.into()]);
        m.compound(Atom::COLON, &[module.into(), call])
    }

    /// Why the query has failed.
    pub fn explanation(&self) -> String {
        hooks::with(|observer| {
            let of_tests = Vec::from_iter(observer.tests.explanations.iter().map(|(_, text)| text.as_str())).join("\n");
            if of_tests.is_empty() { observer.goal_failed() } else { of_tests }
        })
    }

    pub fn end(&mut self, m: &mut Driver) {
        m.swap_code(&mut self.other, has_other_code);
    }
}

//! What the tools that watch a run need of a machine. No executable refers to any of it.
//!
//! A sampler reads one global's cell from its own thread. The cell is an aligned word that never moves, the machine
//! outlives the thread, and what is read is used only as a number.

#![allow(unsafe_code, reason = "a sampler reads a cell while the machine runs")]

use crate::{Definition, Driver, Global, Machine, PredId, Site, Watcher, Word};
use rustc_hash::FxHashMap;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};
use tllp_syntax::PredKey;

type Compile = fn(&mut Machine, PredId) -> Option<Site>;

/// Another way to compile a program's predicates, and the code that it has made so far.
pub struct OtherCode {
    compile: Compile,
    watcher: Option<Watcher>,
    entries: FxHashMap<PredId, Site>,
}

impl OtherCode {
    pub fn new(compile: Compile, watcher: Watcher) -> OtherCode {
        OtherCode { compile, watcher: Some(watcher), entries: FxHashMap::default() }
    }
}

impl Driver {
    /// Exchanges the code of the predicates that `is_chosen` takes with the other code, which must be this machine's. Each
    /// that has none is compiled at its next call.
    pub fn swap_code(&mut self, other: &mut OtherCode, is_chosen: impl Fn(&Machine, PredKey) -> bool) {
        let m = &mut **self;
        let Some(library) = &mut m.hooks.library else { return };
        std::mem::swap(&mut library.compile, &mut other.compile);
        std::mem::swap(&mut m.hooks.watcher, &mut other.watcher);
        for pred in m.predicates.ids() {
            if matches!(m.predicates[pred].definition, Definition::Stored) {
                if m.predicates[pred].entry.is_some() && !m.predicates[pred].takes_resources() {
                    m.drop_code(pred);
                }
            } else if is_chosen(m, m.predicates[pred].key) {
                let own = std::mem::replace(&mut m.predicates[pred].entry, other.entries.remove(&pred));
                other.entries.extend(own.map(|entry| (pred, entry)));
            }
        }
    }

    /// Compiles a static predicate ahead of its first call.
    pub fn compile_now(&mut self, key: PredKey) {
        if let Some((pred, library)) = self.predicates.defined(key).zip(self.hooks.library) {
            self.predicates[pred].entry = (library.compile)(self, pred);
        }
    }

    /// While `run` runs, another thread gives `note` the global's small integer at intervals, with the time since the last.
    pub fn sampled<T>(
        &mut self,
        global: Global,
        interval: Duration,
        mut note: impl FnMut(i64, Duration) + Send,
        run: impl FnOnce(&mut Driver) -> T,
    ) -> std::io::Result<T> {
        self.place_of(global);
        let (cell, (is_running, end)) = (self.global(global.0).0, mpsc::channel::<()>());
        let sample = move || {
            crate::os::ending::leave_to_other_threads();
            let mut last = Instant::now();
            while end.recv_timeout(interval) == Err(RecvTimeoutError::Timeout) {
                // SAFETY: the module's invariant.
                let word = Word::from_bits(unsafe { (cell as *const u64).read_volatile() });
                let elapsed = std::mem::replace(&mut last, Instant::now());
                word.as_int().into_iter().for_each(|value| note(value, last - elapsed));
            }
        };
        std::thread::scope(|scope| {
            let _is_running = is_running;
            std::thread::Builder::new().spawn_scoped(scope, sample)?;
            Ok(run(self))
        })
    }
}

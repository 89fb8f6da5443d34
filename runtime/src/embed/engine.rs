//! Whose turn it is at a machine: the host's, the machine's, or a callback's.
//!
//! An engine's ledger frees what its machine has kept, so the machine runs only inside [`Engine::visit`] and is dropped
//! first. `RUNNING` is null, or points to the engine that this thread is visiting.
#![allow(unsafe_code, reason = "the ledger frees what the machine holds as static, and a built-in is given no engine")]

use super::fault::{Fault, Outcome, Status};
use super::session::Session;
use std::cell::{Cell, Ref, RefCell};
use std::rc::Rc;
use tllp_machine::native::{Compiled, Ledger};
use tllp_machine::{Allocated, Args};
use tllp_syntax::{Atom, PredKey};

thread_local! {
    static RUNNING: Cell<*const Engine> = const { Cell::new(std::ptr::null()) };
}

/// Whether the goal with these arguments succeeds.
pub type Callback = Rc<dyn Fn(&Engine, Args) -> Outcome<bool>>;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Life {
    #[default]
    Unstarted,
    Loaded,
    Stopped,
}

#[derive(Default)]
pub struct Engine {
    /// The session that the host may use now. There is none while the machine runs.
    session: Cell<Option<Box<Session>>>,
    life: Cell<Life>,
    /// How many visits are under way, one inside the other.
    visits: Cell<usize>,
    pub(super) callbacks: RefCell<Vec<((String, usize), Callback)>>,
    /// The latest error.
    fault: RefCell<Option<Fault>>,
    errors: Cell<u64>,
    /// Atoms are shared, but count against the limit of each engine that holds them.
    atom_bytes: Cell<usize>,
    allocated: Cell<Allocated>,
    ledger: Ledger,
}

impl Engine {
    pub(super) fn with_running<T>(work: impl FnOnce(&Engine) -> T) -> Option<T> {
        // SAFETY: the module's invariant.
        unsafe { RUNNING.get().as_ref() }.map(work)
    }

    /// Changes from the host's counts of memory to the engine's, or back.
    fn swap_accounts(&self) {
        self.atom_bytes.set(Atom::replace_bytes_used(self.atom_bytes.get()));
        self.allocated.set(Allocated::replace(self.allocated.get()));
    }

    fn inside<T>(&self, work: impl FnOnce() -> T) -> T {
        let outer = RUNNING.replace(self);
        self.swap_accounts();
        self.visits.update(|visits| visits + 1);
        // SAFETY: the only machine that an engine runs is its session's, which `stop` drops before the ledger goes.
        let result = unsafe { self.ledger.record(work) };
        self.visits.update(|visits| visits - 1);
        self.swap_accounts();
        RUNNING.set(outer);
        result
    }

    /// Loads the program of an image, and gives its directives. A limit of 0 stands for the usual one.
    pub fn load(&self, read: impl FnOnce() -> Compiled, memory_limit: usize) -> Outcome<Vec<(PredKey, String)>> {
        assert!(self.life.get() == Life::Unstarted);
        self.inside(|| {
            let compiled = read();
            let directives = compiled.startup();
            self.session.set(Some(Box::new(Session::start(compiled, memory_limit)?)));
            self.life.set(Life::Loaded);
            Ok(directives)
        })
    }

    /// Loads the program, and runs its directives.
    pub(super) fn start(&self, read: impl FnOnce() -> Compiled, memory_limit: usize) -> Status {
        let started = self.load(read, memory_limit).and_then(|goals| self.visit(|it| it.run_directives(&goals)));
        if started.is_err() {
            self.stop();
            self.life.set(Life::Unstarted);
        }
        self.report(started.map(|()| true))
    }

    /// Clean-up handlers run, and files are written out. No visit may be under way.
    pub fn stop(&self) {
        _ = self.visit(Session::close_all);
        self.inside(|| drop(self.session.take()));
        self.life.set(Life::Stopped);
    }

    pub fn visit<T>(&self, work: impl FnOnce(&mut Session) -> Outcome<T>) -> Outcome<T> {
        let Some(mut session) = self.session.take() else {
            return Err(Fault::misuse(match self.life.get() {
                Life::Unstarted => "the engine did not start",
                Life::Loaded => "the engine is in the middle of another call",
                Life::Stopped => "the engine is closed",
            }));
        };
        let outcome = self.inside(|| work(&mut session));
        self.session.set(Some(session));
        outcome
    }

    /// From inside a visit, gives the host a turn with another session.
    pub(super) fn lend<T>(&self, session: Session, turn: impl FnOnce() -> T) -> (Option<Box<Session>>, T) {
        self.session.set(Some(Box::new(session)));
        self.swap_accounts();
        let result = turn();
        self.swap_accounts();
        (self.session.take(), result)
    }

    /// Keeps an error for the host to look at. False is a plain failure.
    pub(super) fn report(&self, outcome: Outcome<bool>) -> Status {
        match outcome {
            Ok(true) => Status::Ok,
            Ok(false) => Status::Failed,
            Err(fault) => {
                self.errors.update(|errors| errors + 1);
                self.fault.borrow_mut().insert(fault).status
            }
        }
    }

    pub(super) fn fault(&self) -> Ref<'_, Option<Fault>> {
        self.fault.borrow()
    }

    /// How many have been reported.
    pub(super) fn errors(&self) -> u64 {
        self.errors.get()
    }

    pub fn is_loaded(&self) -> bool {
        self.life.get() == Life::Loaded
    }

    pub fn is_idle(&self) -> bool {
        self.visits.get() == 0
    }
}

impl Drop for Engine {
    fn drop(&mut self) {
        self.stop();
    }
}

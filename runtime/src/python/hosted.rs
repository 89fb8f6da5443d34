//! An engine whose host is Python: how the machine runs, and how it gets back to Python while it does.
//!
//! The package lets one thread at a time use an engine. `CURRENT` is null, or points to the engine that this thread runs.
#![allow(unsafe_code, reason = "the machine's hooks are given no engine")]

use super::ctrl_c;
use super::lock::{locked, unlocked};
use super::object::{Done, Object, Raised, check_signals, thread_id};
use super::package::{Package, Stop};
use super::to_python::ToPython;
use crate::embed::{Engine, Fault, Outcome, Session};
use std::cell::{Cell, OnceCell, RefCell};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use tllp_machine::Error;
use tllp_machine::os::host::{self, Host};
use tllp_machine::os::interrupt::{Bell, INTERRUPTED};

/// The thread that Python runs its signal handlers in.
pub static MAIN_THREAD: AtomicU64 = AtomicU64::new(0);

pub static PYTHON: Host = Host { write, flush, poll: Some(poll) };

thread_local! {
    static CURRENT: Cell<*const Hosted> = const { Cell::new(std::ptr::null()) };
}

pub struct Hosted {
    pub package: Package,
    pub bell: OnceCell<Bell>,
    /// Another thread wants the query to stop.
    is_unwanted: AtomicBool,
    /// What Python has raised while the machine ran. It stops the query, and takes the place of its outcome.
    raised: RefCell<Option<Raised>>,
    pub engine: Engine,
}

pub fn with_current<T>(work: impl FnOnce(&Hosted) -> T) -> Option<T> {
    // SAFETY: the module's invariant.
    unsafe { CURRENT.get().as_ref() }.map(work)
}

fn poll() -> tllp_machine::Result<()> {
    let heed = |hosted: &Hosted| {
        if !hosted.bell.get().is_some_and(Bell::has_rung) {
            return Ok(());
        }
        locked(|| check_signals().unwrap_or_else(|raised| hosted.keep(raised)));
        let must_stop = hosted.is_unwanted.swap(false, Relaxed) || hosted.raised.borrow().is_some();
        if must_stop { Err(Error::halt(INTERRUPTED)) } else { Ok(()) }
    };
    with_current(heed).unwrap_or(Ok(()))
}

/// To `sys.stdout` or `sys.stderr`. No bytes only flush it.
fn write(descriptor: i32, bytes: &[u8]) -> std::io::Result<()> {
    host::flush_streams_of_c();
    with_current(|hosted| {
        locked(|| {
            let call = || hosted.package.write.call([Object::int(descriptor.into())?, Object::bytes(bytes)?]);
            if let Err(raised) = call() {
                hosted.keep(raised);
                hosted.bell.get().map(Bell::ring);
            }
        })
    });
    Ok(())
}

fn flush() {
    _ = [libc::STDOUT_FILENO, libc::STDERR_FILENO].map(|descriptor| write(descriptor, &[]));
}

impl Hosted {
    pub fn new(package: Package) -> Hosted {
        let (bell, is_unwanted, raised, engine) = Default::default();
        Hosted { package, bell, is_unwanted, raised, engine }
    }

    pub fn keep(&self, raised: Raised) {
        if self.raised.borrow().is_none() {
            self.raised.replace(Some(raised));
        }
    }

    /// Any thread may call it, while the machine is there.
    pub fn interrupt(&self) {
        self.is_unwanted.store(true, Relaxed);
        self.bell.get().map(Bell::ring);
    }

    /// An interrupt is for the queries that are open, even between their steps, and not for later ones.
    pub fn forget_interrupt(&self, session: &Session) {
        if session.is_at_rest() {
            self.is_unwanted.store(false, Relaxed);
        }
    }

    /// Gives `work` the session. Its error must have been made by [`Hosted::exception`].
    pub fn with_session<T>(&self, work: impl FnOnce(&mut Session) -> Done<T>) -> Done<T> {
        // A clean-up handler may get here while an exception is on its way out of the outer query.
        let (outer, on_its_way) = (CURRENT.replace(self), self.raised.take());
        let done = self.engine.visit(|session| Ok(work(session)));
        CURRENT.set(outer);
        match self.raised.replace(on_its_way) {
            Some(raised) => Err(raised),
            None => done.unwrap_or_else(|fault| Err(self.package.raise_fault(&fault, None))),
        }
    }

    /// Runs the machine, while other threads run Python.
    pub fn run<T>(&self, session: &mut Session, work: impl FnOnce(&mut Session) -> Outcome<T>) -> Done<T> {
        // A signal may have come just before.
        let go = || check_signals().map(|()| unlocked(|| work(session)));
        let outcome = match self.bell.get().filter(|_| thread_id() == MAIN_THREAD.load(Relaxed)) {
            Some(bell) => ctrl_c::ringing(bell, go),
            None => go(),
        };
        outcome?.map_err(|fault| self.exception(session, &fault))
    }

    pub fn exception(&self, session: &mut Session, fault: &Fault) -> Raised {
        let m = session.machine();
        let ball = fault.ball(m).and_then(Result::ok);
        let ball = ball.and_then(|ball| ToPython::new(&self.package, m.dialect()).convert(ball).ok());
        self.package.raise_fault(fault, ball)
    }

    pub fn exception_for(&self, session: &mut Session, stop: Stop) -> Raised {
        match stop {
            Stop::Python(raised) => raised,
            Stop::Prolog(error) => {
                let fault = Fault::of(session.machine(), error);
                self.exception(session, &fault)
            }
        }
    }
}

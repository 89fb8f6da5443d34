//! A machine that a host program drives: what stands behind the header of `tllp build --lib`.
//!
//! An engine's ledger frees what its machine has kept, so the machine runs only inside [`Engine::visit`] and is dropped
//! first. The words that it holds for the host are given up whenever a query is stepped or closed.

mod fault;
mod handles;
mod header;
mod queries;
mod terms;

pub use fault::{Fault, Outcome, Status};
pub use handles::Handle;
pub use terms::Kind;

use handles::Handles;
use queries::Frame;
use tllp_builtins::io;
use tllp_builtins::run::{MEMORY_LIMITS, Settings};
use tllp_machine::native::{Compiled, Ledger};
use tllp_machine::os::space::has_space_for;
use tllp_machine::{Allocated, Driver, Place};
use tllp_syntax::{Atom, PredKey};

/// A program that has started.
pub struct Session {
    m: Driver,
    /// The open queries, oldest first.
    frames: Vec<Frame>,
    /// A global cell for each depth of query that has been reached.
    cells: Vec<Place>,
    handles: Handles,
}

#[derive(Default)]
pub struct Engine {
    session: Option<Session>,
    /// The latest error.
    fault: Option<Fault>,
    /// Atoms are shared, but count against the limit of each engine that holds them.
    atom_bytes: usize,
    allocated: Allocated,
    /// Last, so that it outlives the machine.
    ledger: Ledger,
}

impl Session {
    fn start(compiled: Compiled, memory_limit: usize) -> Outcome<Session> {
        let directives = compiled.startup();
        let settings = match memory_limit {
            0 => Settings::from_environment(vec!["tllp".into()]).map_err(Fault::misuse)?,
            _ if MEMORY_LIMITS.contains(&memory_limit) => Settings::with_limit(memory_limit, vec!["tllp".into()]),
            _ => return Err(Fault::misuse(format!("the memory limit is {memory_limit} bytes, not from 1M to 4T"))),
        };
        // Where address space is capped, this is the time to find out: a failure of `malloc` could not be reported.
        let m = compiled.start(|needs| {
            let has_space = has_space_for(needs.space(settings.memory_limit));
            has_space.then(|| settings.start_as_set(needs)).flatten().ok_or_else(|| {
                Fault::new(Status::NoMemory, "cannot reserve address space; give the engine a smaller limit")
            })
        })?;
        let mut session = Session { m, frames: Vec::new(), cells: Vec::new(), handles: Handles::default() };
        let started = session.run_directives(&directives);
        started.and(session.flush()).map(|()| session)
    }

    fn run_directives(&mut self, directives: &[(PredKey, String)]) -> Outcome<()> {
        for (goal, description) in directives {
            let outcome = match self.m.dialect().is_swi() {
                true => tllp_builtins::run::run_leniently(&mut self.m, *goal, description)
                    .map(|()| true)
                    .map_err(tllp_machine::Error::halt),
                false => self.m.solve(*goal),
            };
            match outcome {
                Ok(true) => {}
                Ok(false) => return Err(Fault::new(Status::Failed, format!("{description} failed"))),
                Err(error) => return Err(Fault::of(&mut self.m, error).within(description)),
            }
        }
        Ok(())
    }

    /// Readies the streams for the host's turn.
    fn flush(&mut self) -> Outcome<()> {
        io::give_back_input(&mut self.m);
        io::flush_all(&mut self.m)
            .map_err(|error| Fault::of(&mut self.m, tllp_builtins::io::system_error(error.to_string())))
    }
}

impl Engine {
    /// Loads the program of an image, and runs its directives. A limit of 0 stands for the usual one.
    pub fn start(&mut self, read: impl FnOnce() -> Compiled, memory_limit: usize) -> Status {
        self.visit(|session, _| {
            *session = Some(Session::start(read(), memory_limit)?);
            Ok(true)
        })
    }

    /// `work` gives false for a plain failure.
    pub fn call(&mut self, work: impl FnOnce(&mut Session, Option<&Fault>) -> Outcome<bool>) -> Status {
        self.visit(|session, fault| match session {
            Some(session) => work(session, fault),
            None => Err(Fault::misuse("the engine did not start")),
        })
    }

    fn visit(&mut self, work: impl FnOnce(&mut Option<Session>, Option<&Fault>) -> Outcome<bool>) -> Status {
        let outside = (Atom::replace_bytes_used(self.atom_bytes), Allocated::replace(self.allocated));
        // SAFETY: the only machine that an engine runs is its session's, which is dropped before the ledger.
        #[allow(unsafe_code, reason = "the ledger frees what the machine holds as static")]
        let outcome = unsafe { self.ledger.record(|| work(&mut self.session, self.fault.as_ref())) };
        (self.atom_bytes, self.allocated) = (Atom::replace_bytes_used(outside.0), Allocated::replace(outside.1));
        match outcome {
            Ok(true) => Status::Ok,
            Ok(false) => Status::Failed,
            Err(fault) => self.fault.insert(fault).status,
        }
    }

    pub fn fault(&self) -> Option<&Fault> {
        self.fault.as_ref()
    }
}

impl Drop for Engine {
    fn drop(&mut self) {
        // Clean-up handlers run, and files are written out.
        self.call(|session, _| session.close_from(0).map(|()| true));
    }
}

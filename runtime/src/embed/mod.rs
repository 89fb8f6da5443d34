//! A machine that a host program drives: what stands behind the header of `tllp build --lib`.

mod fault;
mod handles;
mod queries;
mod terms;

pub use fault::{Fault, Outcome, Status};
pub use handles::Handle;
pub use terms::Kind;

use crate::Machine;
use crate::memory::lasting::Ledger;
use crate::memory::{Addr, Mapped};
use crate::program::{MEMORY_LIMITS, Settings};
use handles::Handles;
use queries::Frame;
use tllp_frontend::Atom;

/// Clauses, answers and texts come from `malloc`, and take at most this many times the limit while they are copied.
const ALLOCATOR_SHARE: usize = 4;
const LEAST_ALLOCATOR_BYTES: usize = 64 << 20;

/// A program that has started.
pub struct Session {
    m: Mapped<Machine>,
    /// The open queries, oldest first.
    frames: Vec<Frame>,
    /// A global cell for each depth of query that has been reached.
    cells: Vec<Addr>,
    handles: Handles,
}

#[derive(Default)]
pub struct Engine {
    session: Option<Session>,
    /// The latest error.
    fault: Option<Fault>,
    /// Atoms are shared, but count only against the limit of the engine that made them.
    atom_bytes: usize,
    /// Last, so that it outlives the machine.
    ledger: Ledger,
}

impl Session {
    fn start(data: Addr, links: Addr, memory_limit: usize) -> Outcome<Session> {
        let (stubs, sources, linkage) = crate::abi::image::decode(data, links);
        let settings = match memory_limit {
            0 => Settings::from_environment(vec!["tllp".into()]).map_err(Fault::misuse)?,
            _ if MEMORY_LIMITS.contains(&memory_limit) => Settings::with_limit(memory_limit, vec!["tllp".into()]),
            _ => return Err(Fault::misuse(format!("the memory limit is {memory_limit} bytes, not from 1M to 4T"))),
        };
        // Where address space is capped, this is the time to find out: a failure of `malloc` could not be reported.
        let spare = Mapped::new(ALLOCATOR_SHARE * settings.memory_limit + LEAST_ALLOCATOR_BYTES, |_| ());
        let Some(mut m) = spare.ok().and_then(|_spare| settings.start(stubs).ok()) else {
            return Err(Fault::new(Status::NoMemory, "cannot reserve address space; give the engine a smaller limit"));
        };
        m.link(sources, linkage);
        let mut session = Session { m, frames: Vec::new(), cells: Vec::new(), handles: Handles::default() };
        let started = session.run_directives();
        started.and(session.flush()).map(|()| session)
    }

    fn run_directives(&mut self) -> Outcome<()> {
        for goal in self.m.image.sources.declarations().startup.clone() {
            match self.m.solve_startup_goal(&goal) {
                Ok(true) => {}
                Ok(false) => return Err(Fault::new(Status::Failed, format!("{} failed", goal.description))),
                Err(error) => return Err(Fault::of(&mut self.m, error).within(&goal.description)),
            }
        }
        Ok(())
    }

    fn flush(&mut self) -> Outcome<()> {
        self.m.flush_all().map_err(|error| Fault::of(&mut self.m, crate::io::system_error(error.to_string())))
    }
}

impl Engine {
    /// Loads the program of an image, and runs its directives. A limit of 0 stands for the usual one.
    pub fn start(&mut self, data: Addr, links: Addr, memory_limit: usize) -> Status {
        self.visit(|session, _| {
            *session = Some(Session::start(data, links, memory_limit)?);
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
        let outside = Atom::replace_bytes_used(self.atom_bytes);
        let outcome = self.ledger.record(|| work(&mut self.session, self.fault.as_ref()));
        self.atom_bytes = Atom::replace_bytes_used(outside);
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

//! What the database needs from the emulator. An inherent method of the same name takes over from each of these.

use crate::builtins::Next;
use crate::memory::Addr;
use crate::predicates::PredId;
use crate::{Error, Machine, Result, Word};
use tllp_frontend::Atom;
use tllp_frontend::core::{MetaArg, SourceClause};

pub(crate) trait Awaited {
    fn run_body(&mut self, body: Word, _module: Atom, _cut_level: Addr) -> Result<Next> {
        Err(Error::existence("procedure", body))
    }

    fn solve_once(&mut self, goal: Word) -> Result<bool> {
        Err(Error::existence("procedure", goal))
    }

    fn strip_module(&mut self, term: Word, default: Atom) -> Result<(Atom, Word)> {
        Ok((default, term))
    }

    fn source_clauses(&mut self, _: PredId) -> Vec<SourceClause> {
        Vec::new()
    }

    fn add_import(&mut self, _: Atom, _: tllp_frontend::core::PredKey) {}

    fn meta_spec(&mut self, _: PredId) -> Option<Vec<MetaArg>> {
        None
    }
}

impl Awaited for Machine {}

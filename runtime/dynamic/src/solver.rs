//! The part of the system that solves constraints on integers. An executable holds it only if it may make attributed variables.

use crate::packed::sources;
use std::sync::OnceLock;
use tllp_frontend::core::LibraryFile;
use tllp_machine::{Group, fd};

pub struct Solver {
    pub builtins: &'static Group,
    pub files: &'static [LibraryFile],
}

static SOLVER: Solver =
    Solver { builtins: &fd::GROUP, files: sources!["optional/clpfd.pl", "optional/fdsets.pl", "optional/gnu_fd.pl",] };

static LINKED: OnceLock<&Solver> = OnceLock::new();

/// Must come before anything asks for the built-ins or the library.
pub fn link() {
    LINKED.get_or_init(|| &SOLVER);
}

pub(crate) fn linked() -> Option<&'static Solver> {
    if cfg!(feature = "archive") { LINKED.get().copied() } else { Some(&SOLVER) }
}

//! What the compiler needs from the outside world.

use super::engine::Engine;
use crate::Term;
use crate::core::{Library, Program};
use crate::tao::Interpreter;
use std::path::{Path, PathBuf};

/// Decoding can triple a file's length, and spans hold 32 bits.
pub const MAX_FILE_BYTES: usize = 1 << 30;

pub trait Host {
    fn read(&mut self, path: &Path) -> std::io::Result<Vec<u8>>;

    /// One name for all the paths that lead to a file, or `None` if there is no such file.
    fn canonical(&mut self, path: &Path) -> Option<PathBuf>;

    /// Runs `goal` in the module `user` against the clauses loaded so far, and gives its instance on the first
    /// success. The instance's variables may be numbered afresh. An error is the text of an uncaught exception.
    ///
    /// Between calls, `so_far` only gains predicates and clauses, each at the end of its list.
    fn solve(&mut self, so_far: &Program, library: &Library, goal: &Term) -> Result<Option<Term>, String>;

    /// Without one, every directive is left for start-up.
    fn engine(&mut self) -> Option<&mut dyn Engine> {
        None
    }

    /// Without one, TAO's macros are errors.
    fn interpreter(&mut self) -> Option<&mut dyn Interpreter> {
        None
    }

    /// The size of a regular file. No other is compiled into a program that loads it while it runs.
    fn size(&mut self, _path: &Path) -> Option<u64> {
        None
    }
}

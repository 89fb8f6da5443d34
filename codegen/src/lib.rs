//! WAM-level IR to an object file, through Cranelift. All that it knows of the runtime comes from `tllp_abi`.
//!
//! Each region of a procedure becomes one function: the blocks that one site leads to, or that several share. The
//! functions are joined by tail calls. A procedure that leaves no choice point may have a second form; see `direct`.
//! The API is internal to `tllp` and unstable.

mod alarms;
mod builder;
mod c_functions;
mod cold_edges;
mod convention;
mod direct;
mod emit;
mod glue;
mod helpers;
mod layout;
mod matcher;
mod object;
mod regions;
mod stubs;
mod target;
mod tree;
mod unboxed;

pub use target::Target;

use tllp_wamir::Linking;
use tllp_wamir::ir::Module;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Clif,
    Assembly,
    Object,
}

/// What the object file will be part of, which decides the one symbol that it exports.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Product {
    Executable,
    Library,
    /// An extension module, whose every loop can be interrupted.
    Python,
}

pub struct Options<'a> {
    pub target: &'a Target,
    pub form: Form,
    pub product: Product,
    /// Whether there is to be direct code.
    pub optimise: bool,
    /// Told how many functions are done, and of how many.
    pub progress: &'a (dyn Fn(usize, usize) + Sync),
}

/// The object file, or the text of a listing.
pub fn generate(module: &Module, linking: &Linking, options: &Options) -> Result<Vec<u8>, String> {
    object::generate(module, linking, options)
}

//! What needs the C library: signals, descriptors and address space.

mod descriptors;
pub mod ending;
pub mod host;
mod host_input;
pub mod interrupt;
mod outlet;
pub mod shell;
pub mod space;
pub mod status;
pub(crate) mod timer;

pub use descriptors::prepare_process;
pub use host_input::HostInput;
pub use outlet::{Outlet, Sink};

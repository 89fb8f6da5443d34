//! What needs the C library: signals, descriptors, address space and time zones.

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
pub mod zone;

pub use descriptors::prepare_process;
pub use host_input::HostInput;
pub use outlet::{Outlet, Sink};

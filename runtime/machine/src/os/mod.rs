//! What needs the C library: signals, descriptors and address space.

mod descriptors;
pub mod ending;
pub mod host;
mod host_input;
pub mod interrupt;
mod outlet;
pub mod shell;
pub mod status;

pub use descriptors::prepare_process;
pub use host_input::HostInput;
pub use outlet::{Outlet, Sink};

/// Whether this much address space could be reserved on top of what `reserve` reserves.
pub fn with_spare_space<T>(bytes: usize, reserve: impl FnOnce() -> Option<T>) -> Option<T> {
    crate::memory::Mapped::new(bytes, |_| ()).ok().and_then(|_spare| reserve())
}

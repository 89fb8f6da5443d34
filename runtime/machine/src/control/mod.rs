//! Passing control between native code, the emulator and the built-ins.

mod blame;
mod dispatch;
mod exceptions;
mod queries;
mod rebuild;
mod services;
mod sites;
mod waking;

pub(crate) use queries::Caller;
pub use queries::Query;
pub use services::{argument_at, most_general_term};

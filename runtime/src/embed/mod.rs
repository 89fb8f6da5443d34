//! A machine that a host program drives: what stands behind the header of `tllp build --lib`, and behind `--python`.

mod callbacks;
mod engine;
mod fault;
mod goals;
mod handles;
mod header;
mod queries;
mod session;
mod terms;

pub use engine::Engine;
pub use fault::{Fault, Outcome, Status};
pub use goals::Variables;
pub use handles::Handle;
pub use queries::values_in;
pub use session::Session;

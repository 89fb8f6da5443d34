//! Calling the C functions that a program has declared.

mod convention;
mod function;
mod inputs;
mod linked;
mod loading;
mod rebinding;
mod values;

pub use inputs::{CInputs, WHERE_TO_NAME_FUNCTIONS, command_words};
pub use linked::install;
pub use loading::{Found, offer};
pub use rebinding::{C_NAMES_FILE, rebind};

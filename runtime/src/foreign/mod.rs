//! Calling the C functions that a program has declared.

mod convention;
mod function;
mod inputs;
mod linked;
mod loading;
mod values;

pub use inputs::{CInputs, WHERE_TO_NAME_FUNCTIONS, command_words};
pub use linked::install;
pub use loading::{Found, offer};

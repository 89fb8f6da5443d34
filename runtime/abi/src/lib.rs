//! What compiled code and the runtime agree on: tags, layouts, and the descriptors of built-ins and functions.
//!
//! It is all numbers and tables: nothing here reads a machine's memory. The API is internal to `tllp` and unstable.

pub mod expression;
mod function;
mod kinds;
pub mod layout;
mod line;
mod operations;
pub mod resource;
pub mod site;
pub mod small;
pub mod stored;
pub mod table;
pub mod word;

pub use function::{Function, Shortcut, Yields};
pub use kinds::{Kinds, Outcomes};
pub use layout::*;
pub use line::Line;
pub use operations::{Assumptions, PredRef, Service};
pub use resource::{Class, ResourcePlan};
pub use word::*;

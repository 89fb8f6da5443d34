//! What compiled code and the runtime agree on: tags, layouts, and the descriptors of built-ins and functions.
//!
//! It is all numbers and tables: nothing here reads a machine's memory. The API is internal to `tllp` and unstable.

mod builtin;
pub mod direct;
pub mod expression;
mod function;
pub mod image;
mod in_line;
mod kinds;
pub mod layout;
mod line;
mod operations;
mod promise;
pub mod resource;
pub mod site;
pub mod small;
pub mod stored;
pub mod string;
pub mod table;
pub mod word;

pub use builtin::{Descriptor, Reach, ToolText, Waking};
pub use function::{Function, Shortcut, Yields};
pub use in_line::{Direction, Division, OnFloats, OnIntegers};
pub use kinds::{Kinds, Outcomes};
pub use layout::*;
pub use line::{Line, LineEntry};
pub use operations::{Assumptions, PredRef, Service};
pub use promise::Promise;
pub use resource::{Class, Classes, Expected, Opening, ResourcePlan};
pub use word::*;

//! The machine that compiled programs run on: terms, memory and its collector, control, resources and stored clauses.
//!
//! Addresses are private to this crate. Other crates see a term as a [`Word`] that only the machine can make, read it
//! through checked accessors, and change it through a [`Place`].
//!
//! ```compile_fail
//! let forged = tllp_machine::Word(0x1003, std::marker::PhantomData);
//! ```
//!
//! A word is good until the next collection. A built-in has only a [`Machine`], which cannot start one: that takes the
//! [`Driver`]. What a built-in keeps between calls is an [`Extension`] or a static, and neither can hold a word:
//!
//! ```compile_fail,E0277
//! #[derive(Default)]
//! struct Memo(Vec<tllp_machine::Word>);
//! tllp_machine::extension!(Memo);
//! ```
//!
//! It keeps a [`Global`], which the collector updates, or a [`Record`], which is a copy:
//!
//! ```
//! #[derive(Default)]
//! struct Memo(Vec<tllp_machine::Record>, Option<tllp_machine::Global>);
//! tllp_machine::extension!(Memo);
//! ```
//!
//! Four rules are left to the caller: a [`Driver`]'s owner drops its words when it steps a query; no word goes into a
//! thread-local or to another machine; a built-in does what its descriptor says; and an atom that came from a word, or its
//! text, is kept past a collection only in the ways that [`AtomMarks`] lists.
//!
//! Each module uses only those that are listed before it. The API is internal to `tllp` and unstable.

// Raw memory, and data that knows no machine.
mod memory;

mod word;

mod atom_marks;
mod error;

pub mod c_math;
pub mod convolution;
pub mod os;

pub mod expect;
pub mod flags;
mod ids;
mod site;

mod encoding;
mod store;

// The state, and terms on its heap.
mod state;

pub mod convert;
mod terms;

pub mod bags;
mod definitions;
pub mod names;
mod settling;

mod place;
mod pool;

// Predicates, and passing control between them.
pub mod database;

mod gc;
pub mod resources;

pub mod lazy;

mod control;

pub mod attributes;
pub mod emulator;
pub mod fd;
pub mod search;
pub mod steps;
pub mod tabling;

// The ways in.
mod driver;

pub mod native;
pub mod watching;

pub use atom_marks::AtomMarks;
pub use control::{Query, argument_at, most_general_term};
pub use driver::{Driver, Lent};
pub use encoding::Record;
pub use error::{Error, Result};
pub use ids::{Global, PredId};
pub use memory::allocator::Allocated;
pub use place::Place;
pub use settling::names_mutable;
pub use site::{Site, Stubs};
pub use state::{
    Arithmetic, Builtin, Declarations, Definition, Extension, Group, Hooks, Library, Machine, Needs, Next, Predicate,
    Predicates, Resume, Slot, Tables, Usage, VariableNumbers, Watcher, control, det,
};
pub use terms::{are_variants, compare_with};
pub use word::{Args, Str, View, Word};

//! Everything that native code knows about the machine: tags, layouts, offsets and entry points.

mod descriptors;
pub mod expression;
pub(crate) mod host;
pub mod image;
pub mod interrupt;
mod library;
pub mod native;

pub use tllp_abi::{
    layout::*,
    resource, table,
    word::{ARITY_SHIFT, BOX_FLAG, NAME_SHIFT, TAG_BITS, TAG_MASK, tag},
};

pub const NO_SLACK: crate::Word = crate::Word(tllp_abi::NO_SLACK.0);

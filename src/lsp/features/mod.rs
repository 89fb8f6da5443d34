//! The answers to an editor's questions, from outlines alone.

mod comments;
mod completion;
mod cursor;
mod hover;
mod markup;
mod navigation;
mod symbols;
mod system;

pub use completion::complete;
pub use cursor::Cursor;
pub use hover::{describe, wants_modes};
pub use navigation::{definition, highlights, references};
pub use symbols::{document_symbols, workspace_symbols};

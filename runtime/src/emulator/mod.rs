//! The emulator: the IR, translated to compact operations and interpreted on the same machine as native code.

mod arithmetic;
mod execute;
mod load;
mod op;

pub(crate) use execute::run;
pub(crate) use load::{load, load_entry};

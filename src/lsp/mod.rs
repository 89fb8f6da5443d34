//! `tllp lsp`.
//!
//! The server only reads text: an `outline` of each file serves navigation, whatever errors the file has. Whatever may run
//! a program's own code, or take long, is done by a worker process (`checks`), which is ended when its result is not wanted.

mod checks;
mod features;
mod outline;
mod server;
mod settings;
mod text;
mod transport;
mod uri;
mod workspace;

use crate::Failure;
use crate::arguments::Lsp;

/// Gives the exit status.
pub fn serve(options: &Lsp) -> Result<i32, Failure> {
    let outcome = if options.worker { checks::work().map(|()| 0) } else { server::run(options.dialect.into()) };
    outcome.map_err(|error| Failure::Error(tllp_runtime::io::reason(&error).to_string()))
}

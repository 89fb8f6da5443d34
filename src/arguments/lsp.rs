//! The options of `tllp lsp`.

use super::program::DialectName;
use clap::Args;

pub const EXAMPLES: &str = "\
Examples:
  tllp lsp                  What an editor is set up to run
  tllp lsp --dialect swi    The same, for programs that follow SWI-Prolog";

#[derive(Args)]
pub struct Lsp {
    /// Whose conventions the programs follow
    #[arg(long, value_name = "DIALECT", default_value = "default")]
    pub dialect: DialectName,
    /// Some editors add this. There is no other transport.
    #[arg(long, hide = true)]
    stdio: bool,
    /// Does one job of a server's.
    #[arg(long, hide = true)]
    pub worker: bool,
}

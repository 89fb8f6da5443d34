//! The options of `tllp test`.

use super::program::{Input, ProgramOptions};
use clap::Args;

pub const EXAMPLES: &str = "\
Examples:
  tllp test stock.pl                    Run the units in stock.pl and stock.plt
  tllp test stock.pl --native           Run them as native code
  tllp test stock.pl --filter stock:    Run one unit
  tllp test stock.pl --explain          Say why each test that has no answer fails";

#[derive(Args)]
pub struct Test {
    #[command(flatten)]
    pub input: Input,
    /// Run only the tests that have this text in `unit:name`. It may be given several times
    #[arg(short, long, value_name = "TEXT")]
    pub filter: Vec<String>,
    /// Build an executable and run that, in place of the emulator
    #[arg(long)]
    pub native: bool,
    /// Run each test that has no answer again, to say what stopped it. A program with TLLP in it always does
    #[arg(long)]
    pub explain: bool,
    /// 0 turns the optimisation passes off
    #[arg(short = 'O', value_name = "LEVEL", default_value_t = 1, value_parser = clap::value_parser!(u8).range(0..=3))]
    pub level: u8,
}

impl Test {
    pub fn program(&self) -> ProgramOptions {
        ProgramOptions { input: self.input.clone(), goal: None, level: self.level }
    }
}

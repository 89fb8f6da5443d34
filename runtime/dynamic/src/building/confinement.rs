//! The guard, for a machine that runs hooks in the default dialect on behalf of an editor.

use super::guard::{Allowance, Refusal, guard};
use super::system;
use tllp_builtins::io;
use tllp_frontend::load::engine::Leeway;
use tllp_machine::{Machine, Result};

/// The machine must not have run.
pub fn confine(m: &mut Machine) -> Result<()> {
    guard(m).is_confined = true;
    system::install_alone(m)
}

/// Comes before each goal.
pub fn renew(m: &mut Machine) {
    io::divert_output(m);
    guard(m).take_journal();
    guard(m).allowance = Allowance::new(m, Leeway::Any);
}

pub fn take_refusal(m: &mut Machine) -> Option<Refusal> {
    guard(m).refusal.take()
}

//! Removes instructions whose results nothing uses.

use super::{Liveness, RegSet};
use crate::ir::{Instr, Proc};

pub fn remove(proc: &mut Proc) {
    let liveness = Liveness::across_sites(proc);
    for block in &mut proc.blocks {
        let mut live = RegSet::default();
        block.instrs.reverse();
        block.instrs.retain_mut(|instr| {
            if let Instr::Resume { loads, .. } = instr {
                loads.retain(|(_, reg)| live.contains(*reg));
            }
            liveness.step_back(instr, &mut live)
        });
        block.instrs.reverse();
    }
}

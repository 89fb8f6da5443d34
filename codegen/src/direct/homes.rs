//! Where general code keeps the registers that each of a procedure's sites needs.

use rustc_hash::FxHashMap;
use tllp_wamir::ir::{Instr, Label, Operand, Proc, Reg};

#[derive(Clone)]
pub struct Environment {
    pub size: u32,
    pub slots: Vec<(u32, Reg)>,
}

#[derive(Default)]
pub struct Homes {
    pub environment: Option<Environment>,
    /// In an alternative's choice point.
    pub saved: Vec<Operand>,
}

impl Homes {
    pub fn hold(&self, reg: Reg) -> bool {
        self.saved.iter().any(|saved| matches!(saved, Operand::Reg(own, _) if *own == reg))
            || self.environment.iter().flat_map(|own| &own.slots).any(|(_, own)| *own == reg)
    }
}

/// By continuation and alternative. All paths to a block agree on its live slots, so the first will do.
pub fn at_sites(proc: &Proc) -> FxHashMap<Label, Homes> {
    let mut at_start: Vec<Option<Option<Environment>>> = vec![None; proc.blocks.len()];
    let mut sites = FxHashMap::<Label, Homes>::default();
    for label in proc.labels() {
        let mut environment = at_start[label.index()].take().flatten();
        for instr in &proc[label].instrs {
            match (instr, &mut environment) {
                (Instr::Allocate { size }, _) => environment = Some(Environment { size: *size, slots: Vec::new() }),
                (Instr::Deallocate, _) => environment = None,
                (Instr::Save { slot, src: Operand::Reg(reg, _) }, Some(own)) => {
                    own.slots.retain(|(other, _)| other != slot);
                    own.slots.push((*slot, *reg));
                }
                (Instr::Receive { slots, .. } | Instr::Resume { slots: Some(slots), .. }, Some(own)) => {
                    own.slots.retain(|(slot, _)| slots.contains(slot));
                    sites.entry(label).or_default().environment = Some(own.clone());
                }
                (Instr::Try { alts, saved, .. }, _) => {
                    alts.iter().for_each(|alt| sites.entry(*alt).or_default().saved = saved.clone());
                }
                _ => {}
            }
            instr.for_each_target(|target| _ = at_start[target.index()].get_or_insert_with(|| environment.clone()));
        }
    }
    sites
}

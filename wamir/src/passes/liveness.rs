//! Which registers are live at the start of each block.

use crate::ir::{Effect, Instr, Label, Operand, Part, Proc, Reg};
use smallvec::SmallVec;

/// A set of registers. Few are live at once, however many a procedure has, so it is a sorted list.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct RegSet(SmallVec<[Reg; 12]>);

impl RegSet {
    pub fn contains(&self, reg: Reg) -> bool {
        self.0.binary_search(&reg).is_ok()
    }

    pub fn insert(&mut self, reg: Reg) {
        if let Err(position) = self.0.binary_search(&reg) {
            self.0.insert(position, reg);
        }
    }

    fn add_all(&mut self, other: &RegSet) {
        if self.0.is_empty() {
            self.0.extend_from_slice(&other.0);
            return;
        }
        // Most are there already, and are passed without a search.
        let mut position = 0;
        for reg in other.iter() {
            position += self.0[position..].iter().take_while(|own| **own < reg).count();
            if self.0.get(position) != Some(&reg) {
                self.0.insert(position, reg);
            }
        }
    }

    pub fn remove(&mut self, reg: Reg) {
        if let Ok(position) = self.0.binary_search(&reg) {
            self.0.remove(position);
        }
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = Reg> {
        self.0.iter().copied()
    }
}

impl FromIterator<Reg> for RegSet {
    fn from_iter<I: IntoIterator<Item = Reg>>(regs: I) -> RegSet {
        let mut set = RegSet::default();
        regs.into_iter().for_each(|reg| set.insert(reg));
        set
    }
}

pub struct Liveness {
    at_start: Vec<RegSet>,
    /// Before frames are inserted, a call or a choice point passes on the registers that its target needs.
    across_sites: bool,
}

impl Liveness {
    /// For finished code. What only a dead instruction uses counts as dead.
    pub fn of(proc: &Proc) -> Liveness {
        Liveness::compute(proc, false)
    }

    pub(super) fn across_sites(proc: &Proc) -> Liveness {
        Liveness::compute(proc, true)
    }

    fn compute(proc: &Proc, across_sites: bool) -> Liveness {
        let mut liveness = Liveness { at_start: vec![RegSet::default(); proc.blocks.len()], across_sites };
        let mut has_loop = false;
        for label in proc.labels() {
            proc[label].instrs.iter().for_each(|instr| instr.for_each_target(|target| has_loop |= target <= label));
        }
        loop {
            let mut changed = false;
            for label in proc.labels().rev() {
                let mut live = RegSet::default();
                proc[label].instrs.iter().rev().for_each(|instr| _ = liveness.step_back(instr, &mut live));
                changed |= live != liveness.at_start[label.index()];
                liveness.at_start[label.index()] = live;
            }
            if !(changed && has_loop) {
                return liveness;
            }
        }
    }

    pub fn at_start(&self, label: Label) -> &RegSet {
        &self.at_start[label.index()]
    }

    /// Turns the registers live after an instruction into those live before it. False if the instruction is dead.
    pub(super) fn step_back(&self, instr: &Instr, live: &mut RegSet) -> bool {
        let mut parts = SmallVec::<[_; 16]>::new();
        instr.visit(|part| parts.push(part));
        if instr.has(Effect::Removable)
            && !parts.iter().any(|part| matches!(part, Part::Def(reg) if live.contains(**reg)))
        {
            return false;
        }
        let follows_targets = self.across_sites || !matches!(instr, Instr::Call { .. } | Instr::Try { .. });
        for part in parts.into_iter().rev() {
            match part {
                Part::Def(reg) => live.remove(*reg),
                Part::Use(Operand::Reg(reg, _)) => live.insert(*reg),
                Part::Target(label) if *label != Label::FAIL && follows_targets => {
                    live.add_all(self.at_start(*label));
                }
                _ => {}
            }
        }
        true
    }
}

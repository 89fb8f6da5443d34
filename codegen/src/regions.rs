//! Splits a procedure into the regions that become functions.
//!
//! Every site starts a region. A block that several regions lead to is copied into each if little follows it, and
//! otherwise starts a region of its own, which takes the live registers as arguments.

use rustc_hash::FxHashSet;
use tllp_wamir::ir::{Effect, Instr, Label, Proc};

/// How many instructions the extra copies of a shared block, and of all that follows it, may have.
const COPIED_INSTRS: usize = 48;
/// So few take no more code than a transfer to them, however many copies there are.
const FREE_INSTRS: usize = 3;

/// The blocks that an instruction jumps to. Those that it only names for later are sites.
fn for_each_jump(instr: &Instr, visit: impl FnMut(Label)) {
    if !matches!(instr, Instr::Call { .. } | Instr::Try { .. }) {
        instr.for_each_target(visit);
    }
}

fn jumps(proc: &Proc, label: Label) -> Vec<Label> {
    let mut targets = Vec::new();
    proc[label].instrs.iter().for_each(|instr| for_each_jump(instr, |target| targets.push(target)));
    targets
}

/// Whether at most `budget` instructions can be reached from the block without going back to one of the sorted `roots`.
fn is_short(proc: &Proc, start: Label, roots: &[Label], mut budget: usize) -> bool {
    let (mut pending, mut seen) = (vec![start], FxHashSet::from_iter([start]));
    while let Some(label) = pending.pop() {
        let with_code = proc[label].instrs.iter().filter(|instr| !matches!(instr, Instr::At { .. }));
        let Some(left) = budget.checked_sub(with_code.count()) else { return false };
        budget = left;
        let is_new = |target: &Label| roots.binary_search(target).is_err() && seen.insert(*target);
        pending.extend(jumps(proc, label).into_iter().filter(is_new));
    }
    true
}

/// The first block of each region.
pub fn roots(proc: &Proc) -> Vec<Label> {
    let mut owners: Vec<Vec<Label>> = vec![Vec::new(); proc.blocks.len()];
    // A jump back to the head of a loop counts as one more region, since it may come from an alternative.
    for label in proc.labels() {
        let heads = jumps(proc, label).into_iter().filter(|target| *target < label);
        heads.for_each(|head| owners[head.index()].push(head));
    }
    let mut roots = Vec::new();
    for label in proc.labels() {
        let mut own = std::mem::take(&mut owners[label.index()]);
        own.sort_unstable();
        own.dedup();
        let budget = if proc[label].cold { COPIED_INSTRS / 8 } else { COPIED_INSTRS };
        if proc[label].instrs[0].starts_site()
            || own.len() > 1 && !is_short(proc, label, &roots, FREE_INSTRS.max(budget / (own.len() - 1)))
        {
            roots.push(label);
            own = vec![label];
        }
        jumps(proc, label).into_iter().for_each(|target| owners[target.index()].extend(&own));
    }
    roots
}

pub struct Region {
    /// Each block comes after those that jump to it, loops aside.
    pub blocks: Vec<Label>,
    pub loop_heads: FxHashSet<Label>,
}

impl Region {
    pub fn of(proc: &Proc, root: Label, is_root: impl Fn(Label) -> bool) -> Region {
        let mut region = Region { blocks: Vec::new(), loop_heads: FxHashSet::default() };
        let (mut started, mut finished) = (FxHashSet::default(), FxHashSet::default());
        let mut pending = vec![(root, false)];
        while let Some((label, is_finished)) = pending.pop() {
            if is_finished {
                finished.insert(label);
                region.blocks.push(label);
            } else if started.insert(label) {
                pending.push((label, true));
                let targets =
                    jumps(proc, label).into_iter().rev().filter(|target| *target == root || !is_root(*target));
                pending.extend(targets.map(|target| (target, false)));
            } else if !finished.contains(&label) {
                region.loop_heads.insert(label);
            }
        }
        region.blocks.reverse();
        region
    }
}

/// The areas that code may grow before it reaches the next entry or continuation.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Growth {
    pub heap: bool,
    pub environments: bool,
    pub choice_points: bool,
    pub trail: bool,
    pub atoms: bool,
}

impl Growth {
    /// From the start of each block. An alternative checks no area, so it counts for the code that pushes it.
    pub fn of_blocks(proc: &Proc) -> Vec<Growth> {
        let mut all = vec![Growth::default(); proc.blocks.len()];
        loop {
            let mut changed = false;
            for label in proc.labels().rev() {
                let mut growth = Growth::default();
                for instr in &proc[label].instrs {
                    growth = growth.with(Growth::of(instr));
                    if !matches!(instr, Instr::Call { .. }) {
                        instr.for_each_target(|target| growth = growth.with(all[target.index()]));
                    }
                }
                changed |= std::mem::replace(&mut all[label.index()], growth) != growth;
            }
            if !changed {
                return all;
            }
        }
    }

    pub fn of(instr: &Instr) -> Growth {
        Growth {
            heap: instr.has(Effect::TakesHeap),
            environments: matches!(instr, Instr::Allocate { .. }),
            choice_points: matches!(instr, Instr::Try { .. }),
            trail: instr.has(Effect::Assigns),
            atoms: matches!(instr, Instr::Builtin { .. }),
        }
    }

    fn with(self, other: Growth) -> Growth {
        Growth {
            heap: self.heap | other.heap,
            environments: self.environments | other.environments,
            choice_points: self.choice_points | other.choice_points,
            trail: self.trail | other.trail,
            atoms: self.atoms | other.atoms,
        }
    }
}

//! Gives a home to every register that must outlast a call or a choice point.
//!
//! An environment is allocated at the first call on a path, and a register is saved in it at the first call that it
//! outlasts. A path never writes a slot twice, since an older choice point may still need the first value.

use super::{Liveness, RegSet};
use crate::ir::{Block, Instr, Label, Operand, Part, Proc, Reg, Service};
use rustc_hash::FxHashMap;

/// Where the live registers are at some point.
#[derive(Clone, Default)]
struct Homes {
    /// The environment, as an index into `Frames::sizes`.
    frame: Option<usize>,
    /// In order of the registers.
    slots: Vec<(Reg, u32)>,
    slots_used: u32,
    loaded: RegSet,
}

impl Homes {
    fn slot(&self, reg: Reg) -> Option<u32> {
        self.slots.binary_search_by_key(&reg, |(saved, _)| *saved).ok().map(|position| self.slots[position].1)
    }

    fn load(&mut self, reg: Reg, code: &mut Vec<Instr>) {
        if let Some(slot) = self.slot(reg).filter(|_| !self.loaded.contains(reg)) {
            code.push(Instr::Load { dst: reg, slot });
            self.loaded.insert(reg);
        }
    }

    /// What is left at a site that needs the `live` registers.
    fn after_site(&self, live: &RegSet) -> Homes {
        let slots = self.slots.iter().copied().filter(|(reg, _)| live.contains(*reg)).collect();
        Homes { slots, loaded: RegSet::default(), ..*self }
    }

    fn live_slots(&self) -> Vec<u32> {
        self.slots.iter().map(|(_, slot)| *slot).collect()
    }
}

/// A jump whose target has yet to settle its homes. It goes through a block of its own, for any code that needs.
struct Edge {
    via: Label,
    homes: Homes,
}

struct Frames {
    liveness: Liveness,
    blocks: Vec<Block>,
    incoming: Vec<Vec<Edge>>,
    /// The homes at the start of each block, once settled.
    settled: Vec<Option<Homes>>,
    /// The registers that the choice point of each alternative holds.
    choice_layouts: FxHashMap<Label, Vec<Reg>>,
    /// Each environment's size, and the one that it was merged into where paths joined.
    sizes: Vec<(u32, usize)>,
}

pub fn insert(proc: &mut Proc) {
    let count = proc.blocks.len();
    let mut frames = Frames {
        liveness: Liveness::across_sites(proc),
        blocks: std::mem::take(&mut proc.blocks),
        incoming: (0..count).map(|_| Vec::new()).collect(),
        settled: vec![None; count],
        choice_layouts: FxHashMap::default(),
        sizes: Vec::new(),
    };
    (0..count as u32).for_each(|index| frames.rewrite(Label(index)));
    let mut blocks = std::mem::take(&mut frames.blocks);
    for instr in blocks.iter_mut().flat_map(|block| &mut block.instrs) {
        if let Instr::Allocate { size } = instr {
            *size = frames.sizes[frames.root(*size as usize)].0;
        }
    }
    proc.blocks = blocks;
}

impl Frames {
    fn root(&self, mut frame: usize) -> usize {
        while self.sizes[frame].1 != frame {
            frame = self.sizes[frame].1;
        }
        frame
    }

    fn rewrite(&mut self, label: Label) {
        let mut homes = self.settle(label);
        let mut code = Vec::new();
        for mut instr in std::mem::take(&mut self.blocks[label.index()].instrs) {
            match &mut instr {
                Instr::Receive { slots, .. } => *slots = homes.live_slots(),
                Instr::Resume { saved, loads, slots } => {
                    let layout = &self.choice_layouts[&label];
                    *saved = layout.len() as u32;
                    *loads = (0..).zip(layout.iter().copied()).collect();
                    *slots = homes.frame.map(|_| homes.live_slots());
                }
                Instr::Resave { alt, reg, index, .. } => {
                    *index = self.choice_layouts[alt].iter().take_while(|saved| *saved != reg).count() as u32;
                }
                Instr::Try { alts, saved, .. } => *saved = self.prepare_choice(alts, &homes),
                Instr::Call { next, .. } => self.prepare_call(*next, &mut homes, &mut code),
                _ => {}
            }
            instr.for_each_use(|reg| homes.load(reg, &mut code));
            instr.for_each_def(|reg| {
                homes.slots.retain(|(saved, _)| *saved != reg);
                homes.loaded.insert(reg);
            });
            match instr {
                Instr::Try { .. } | Instr::Call { .. } => {}
                Instr::Execute { .. } | Instr::Proceed { .. } => code.extend(homes.frame.map(|_| Instr::Deallocate)),
                _ => instr.visit_mut(|part| match part {
                    Part::Target(target) if *target != Label::FAIL => *target = self.edge(label, *target, &homes),
                    _ => {}
                }),
            }
            code.push(instr);
        }
        self.blocks[label.index()].instrs = code;
    }

    fn prepare_call(&mut self, next: Label, homes: &mut Homes, code: &mut Vec<Instr>) {
        let frame = *homes.frame.get_or_insert_with(|| {
            // The size stands for the environment until all its paths are known.
            code.push(Instr::Allocate { size: self.sizes.len() as u32 });
            self.sizes.push((0, self.sizes.len()));
            self.sizes.len() - 1
        });
        let live = self.liveness.at_start(next);
        for reg in live.iter() {
            if homes.slot(reg).is_none() {
                code.push(Instr::Save { slot: homes.slots_used, src: Operand::raw(reg) });
                homes.slots.insert(homes.slots.partition_point(|(saved, _)| *saved < reg), (reg, homes.slots_used));
                homes.slots_used += 1;
            }
        }
        self.settled[next.index()] = Some(homes.after_site(live));
        let root = self.root(frame);
        self.sizes[root].0 = self.sizes[root].0.max(homes.slots_used);
    }

    fn prepare_choice(&mut self, alts: &[Label], homes: &Homes) -> Vec<Operand> {
        // While one alternative is current, the collector must keep what the later ones need.
        let live: RegSet = alts.iter().flat_map(|alt| self.liveness.at_start(*alt).iter()).collect();
        let layout: Vec<Reg> = live.iter().filter(|reg| homes.slot(*reg).is_none()).collect();
        for alt in alts {
            self.settled[alt.index()] = Some(homes.after_site(&live));
            self.choice_layouts.insert(*alt, layout.clone());
        }
        layout.into_iter().map(Operand::raw).collect()
    }

    fn edge(&mut self, from: Label, target: Label, homes: &Homes) -> Label {
        let via = Label(self.blocks.len() as u32);
        let cold = self.blocks[from.index()].cold || self.blocks[target.index()].cold;
        self.blocks.push(Block { instrs: Vec::new(), cold });
        let edge = Edge { via, homes: homes.clone() };
        match self.settled[target.index()].clone() {
            Some(wanted) => self.conform(edge, target, &wanted),
            None => self.incoming[target.index()].push(edge),
        }
        via
    }

    /// Chooses homes that every jump to the block can provide without writing to the environment.
    fn settle(&mut self, label: Label) -> Homes {
        let edges = std::mem::take(&mut self.incoming[label.index()]);
        let Some(first) = edges.first() else {
            return self.settled[label.index()].clone().unwrap_or_default();
        };
        let live = self.liveness.at_start(label).clone();
        let mut homes = Homes::default();
        // Joining scopes looks at the frame that a last call would return to.
        let ends_frame =
            matches!(self.blocks[label.index()].instrs[0], Instr::Service { service: Service::JoinScopes, .. });
        let frames = edges.iter().map(|edge| edge.homes.frame).collect::<Option<Vec<usize>>>();
        if let Some(frames) = frames.filter(|_| !ends_frame) {
            homes = first.homes.after_site(&live);
            homes.slots.retain(|(reg, slot)| edges.iter().all(|edge| edge.homes.slot(*reg) == Some(*slot)));
            homes.slots_used = edges.iter().map(|edge| edge.homes.slots_used).max().unwrap_or(0);
            let root = self.root(frames[0]);
            for frame in frames {
                let other = self.root(frame);
                self.sizes[root].0 = self.sizes[root].0.max(self.sizes[other].0);
                self.sizes[other].1 = root;
            }
        }
        let is_hot = |edge: &&Edge| !self.blocks[edge.via.index()].cold;
        let mostly_loaded = |reg| {
            let mut hot = edges.iter().filter(is_hot).peekable();
            hot.peek().is_some() && hot.all(|edge| edge.homes.loaded.contains(reg))
        };
        homes.loaded = live.iter().filter(|reg| homes.slot(*reg).is_none() || mostly_loaded(*reg)).collect();
        edges.into_iter().for_each(|edge| self.conform(edge, label, &homes));
        self.settled[label.index()] = Some(homes.clone());
        homes
    }

    fn conform(&mut self, mut edge: Edge, target: Label, wanted: &Homes) {
        let code = &mut self.blocks[edge.via.index()].instrs;
        wanted.loaded.iter().for_each(|reg| edge.homes.load(reg, code));
        if edge.homes.frame.is_some() && wanted.frame.is_none() {
            code.push(Instr::Deallocate);
        }
        code.push(Instr::Jump { target });
    }
}

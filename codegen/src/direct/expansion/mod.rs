//! One procedure as direct code.
//!
//! A block is copied for each stack of choice points and each checkpoint that it is reached with, so both are known
//! wherever the code stands. A failure is then a jump, and a cut is next to nothing.

mod calls;
mod plain;

use super::context::Context;
use super::ops::{Block, Body, Op, Passing};
use super::path::{Frames, Obstacle, Path, Recipe};
use crate::unboxed::{Unboxed, likely_floats};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use tllp_wamir::ir::{Callee, Effect, Instr, Kinds, Label, Line, Operand, Proc, ProcId, Reg};

/// The copies may have this many times as many blocks as the procedure.
const MOST_GROWTH: usize = 3;

struct Expansion<'a> {
    frames: Frames<'a>,
    proc: &'a Proc,
    is_direct: &'a [bool],
    /// Whether a switch expects its term to be bound.
    expects_input: bool,
    level_regs: FxHashSet<Reg>,
    labels: FxHashMap<(Label, Vec<Label>, Option<Label>), Label>,
    /// What is known at the start of each block.
    starts: Vec<Path>,
    blocks: Vec<Block>,
    /// By their originals, which are in the order of the flow.
    pending: BTreeSet<(Label, Label)>,
    ops: Vec<Op>,
    line: Line,
}

/// None if it could leave a choice point, or needs more than the procedures that are taken to be direct.
pub fn expand(context: &Context, id: ProcId, is_direct: &[bool]) -> Option<Body> {
    let proc = &context.module.procs[id.index()];
    let (likely, none) = (likely_floats(context.module, proc), Unboxed::default());
    let inputs = [false, true].into_iter().take(1 + usize::from(proc.instrs().any(|own| unbound_input(own).is_some())));
    let floats = [&likely, &none].into_iter().take(1 + usize::from(!likely.is_empty()));
    let mut attempts = floats.flat_map(|floats| inputs.clone().map(move |expects_input| (floats, expects_input)));
    attempts
        .find_map(|(floats, expects_input)| Expansion::run(Frames::of(context, id, floats), is_direct, expects_input))
}

/// Where a switch among several cases goes if its term is unbound.
fn unbound_input(instr: &Instr) -> Option<Label> {
    if let Instr::Switch { var, cases, .. } = instr { var.filter(|_| cases.len() > 1) } else { None }
}

impl<'a> Expansion<'a> {
    fn run(frames: Frames<'a>, is_direct: &'a [bool], expects_input: bool) -> Option<Body> {
        let proc = &frames.context.module.procs[frames.id.index()];
        let level = |instr: &Instr| if let Instr::GetLevel { dst } = instr { Some(*dst) } else { None };
        let mut expansion = Expansion {
            frames,
            proc,
            is_direct,
            expects_input,
            level_regs: proc.instrs().filter_map(level).collect(),
            labels: FxHashMap::default(),
            starts: Vec::new(),
            blocks: Vec::new(),
            pending: BTreeSet::new(),
            ops: Vec::new(),
            line: Line::NONE,
        };
        expansion.reach(Label::ENTRY, &Path::default()).ok()?;
        while let Some((original, own)) = expansion.pending.pop_first() {
            expansion.block(original, own).ok()?;
        }
        Some(Body { blocks: expansion.blocks, unboxed: expansion.frames.unboxed })
    }

    fn add_block(&mut self, block: Block, start: Path) -> Label {
        self.blocks.push(block);
        self.starts.push(start);
        Label(self.blocks.len() as u32 - 1)
    }

    /// The copy of a block that suits the path.
    fn reach(&mut self, original: Label, path: &Path) -> Result<Label, Obstacle> {
        let is_root = self.frames.context.roots.contains_key(&(self.frames.id, original));
        let checkpoint = path.checkpoint.filter(|_| !is_root);
        let new = Label(self.blocks.len() as u32);
        let own = *self.labels.entry((original, path.choices.clone(), checkpoint)).or_insert(new);
        if own == new {
            self.add_block(
                Block { cold: self.proc[original].cold, ..Block::default() },
                Path { checkpoint, ..path.clone() },
            );
        }
        if own == new || self.starts[own.index()].join(path)? {
            self.pending.insert((original, own));
        }
        if self.labels.len() > MOST_GROWTH * self.proc.blocks.len() + 8 { Err(Obstacle) } else { Ok(own) }
    }

    /// The same for a target that may be a failure. An alternative knows only what its `Try` knew.
    fn target(&mut self, original: Label, path: &Path) -> Result<Label, Obstacle> {
        match (original, path.choices.last()) {
            (Label::FAIL, None) => Ok(Label::FAIL),
            (Label::FAIL, Some(alternative)) => Ok(self.labels[&(*alternative, path.choices.clone(), None)]),
            _ => self.reach(original, path),
        }
    }

    fn start_over(&mut self, checkpoint: Label) -> Label {
        let new = Label(self.blocks.len() as u32);
        let own = *self.labels.entry((Label::FAIL, Vec::new(), Some(checkpoint))).or_insert(new);
        if own == new {
            self.add_block(
                Block { ops: vec![Op::StartOver(checkpoint)], cold: true, checks_heap: false },
                Path::default(),
            );
        }
        own
    }

    fn block(&mut self, original: Label, own: Label) -> Result<(), Obstacle> {
        let (mut path, block) = (self.starts[own.index()].clone(), &self.proc[original]);
        if block.instrs[0].starts_site() {
            path.checkpoint = Some(own);
        }
        for instr in &block.instrs {
            let checkpoint = path.checkpoint.filter(|_| block.cold && !instr.starts_site());
            if self.instr(instr, original, &mut path).is_err() {
                self.ops.push(Op::StartOver(checkpoint.ok_or(Obstacle)?));
                break;
            }
            if instr.has(Effect::Raises) {
                self.line = Line::NONE;
            }
        }
        (self.blocks[own.index()].ops, self.line) = (std::mem::take(&mut self.ops), Line::NONE);
        Ok(())
    }

    fn instr(&mut self, instr: &Instr, block: Label, path: &mut Path) -> Result<(), Obstacle> {
        if !matches!(instr, Instr::Resume { .. } | Instr::Load { .. }) {
            self.keep_choices_intact(instr, path)?;
        }
        match *instr {
            Instr::Enter { ref params } => {
                let passing = &self.frames.context.conventions[self.frames.id.index()].params;
                path.small =
                    params.iter().zip(passing).filter(|own| *own.1 == Passing::Small).map(|own| *own.0).collect();
                self.checkpoint(self.frames.recipe(path), params, block).map(|op| self.ops.push(op))?;
            }
            Instr::Receive { ref results, .. } => {
                self.checkpoint(self.frames.recipe(path).returning_to(block), results, block)
                    .map(|op| self.ops.push(op))?;
            }
            Instr::Resume { .. } => {
                let checkpoint = self.checkpoint(self.frames.recipe(path), &[], block)?;
                self.ops.extend([Op::Backtrack(self.frames.choice(path.choices.len() - 1)), checkpoint]);
            }
            Instr::Allocate { .. } | Instr::Deallocate | Instr::Save { .. } | Instr::Load { .. } => {}
            Instr::GetLevel { dst } => {
                path.levels.retain(|(reg, _)| *reg != dst);
                path.levels.push((dst, path.choices.len()));
            }
            Instr::Cut { level: Operand::Reg(level, _) } => self.cut(path.level(level).ok_or(Obstacle)?, path),
            Instr::Trust => self.cut(path.choices.len() - 1, path),
            Instr::Retry { alt } => _ = path.choices.last_mut().map(|newest| *newest = alt),
            Instr::Try { ref alts, mark, .. } => {
                let depth = path.choices.len();
                for alt in alts.iter().rev() {
                    path.choices.truncate(depth);
                    path.choices.push(*alt);
                    self.reach(*alt, path)?;
                }
                self.ops.push(Op::Try(self.frames.choice(depth), mark));
            }
            Instr::Call { callee: Callee::Proc(callee), ref args, next } => {
                self.call(callee, args, Some(next), self.proc[block].cold, path)?
            }
            Instr::Execute { callee: Callee::Proc(callee), ref args } => {
                self.call(callee, args, None, self.proc[block].cold, path)?
            }
            Instr::Call { callee: Callee::Late(pred), ref args, next } => {
                self.call_by_name(pred, args, Some(next), self.proc[block].cold, path)?
            }
            Instr::Execute { callee: Callee::Late(pred), ref args } => {
                self.call_by_name(pred, args, None, self.proc[block].cold, path)?
            }
            Instr::Proceed { ref results } if path.choices.is_empty() => {
                self.proceed(results, path).map(|op| self.ops.push(op))?
            }
            _ if self.is_plain(instr) => self.plain(instr, path)?,
            _ => return Err(Obstacle),
        }
        Ok(())
    }

    /// An alternative takes its registers as they are, so none of them may change meanwhile.
    fn keep_choices_intact(&self, instr: &Instr, path: &Path) -> Result<(), Obstacle> {
        let mut is_intact = true;
        instr.for_each_def(|reg| is_intact &= !path.choices.iter().any(|alt| self.frames.homes[alt].hold(reg)));
        is_intact.then_some(()).ok_or(Obstacle)
    }

    fn checkpoint(&self, recipe: Recipe, args: &[Reg], site: Label) -> Result<Op, Obstacle> {
        recipe
            .passing(args.iter().copied().map(Operand::raw))
            .going_to(self.frames.id, site)
            .finish()
            .map(Op::Checkpoint)
    }

    fn cut(&mut self, depth: usize, path: &mut Path) {
        self.ops.extend((depth < path.choices.len()).then(|| Op::Drop(self.frames.choice(depth))));
        path.cut(depth);
    }

    /// With what direct code knows of it. A level has no address there.
    fn operand(&self, operand: Operand, path: &Path) -> Result<Operand, Obstacle> {
        Ok(match operand {
            Operand::Reg(reg, _) if self.level_regs.contains(&reg) => return Err(Obstacle),
            Operand::Reg(reg, _) if self.frames.unboxed.contains(&reg) => Operand::Reg(reg, Kinds::FLOAT),
            Operand::Reg(reg, kinds) if kinds.overlaps(Kinds::INT) && path.small.contains(reg) => {
                Operand::Reg(reg, Kinds::INT)
            }
            _ => operand,
        })
    }

    fn operands(&self, operands: &[Operand], path: &Path) -> Result<Vec<Operand>, Obstacle> {
        operands.iter().map(|operand| self.operand(*operand, path)).collect()
    }
}

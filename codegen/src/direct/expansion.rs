//! One procedure as direct code.
//!
//! A block is copied for each stack of choice points and each checkpoint that it is reached with, so both are known
//! wherever the code stands. A failure is then a jump, and a cut is next to nothing.

use super::context::Context;
use super::ops::{Block, Body, Call, Op, Passing, Then};
use super::path::{Frames, Obstacle, Path, Recipe};
use crate::tree::{Attempts, Tree, kinds_of, result_kinds};
use crate::unboxed::{Unboxed, likely_floats};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use tllp_abi::direct::Step;
use tllp_wamir::ir::{Callee, Effect, ExprItem, Instr, Kinds, Label, Line, Operand, Part, Proc, ProcId, Reg, Service};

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

/// Whether doing it twice could be told from doing it once.
fn has_lasting_effect(instr: &Instr) -> bool {
    match instr {
        Instr::GetConstant { src, .. } => src.kinds().overlaps(Kinds::VAR),
        Instr::Unify { left, right, .. } => {
            (left.kinds() | right.kinds()).overlaps(Kinds::VAR)
                || (left.kinds() & right.kinds()).overlaps(Kinds::COMPOUND)
        }
        // An operand that is a term could ask for a random number too.
        Instr::Eval { expr, .. } | Instr::Compare { exprs: expr, .. } => expr.iter().any(|item| match item {
            ExprItem::Operand(Operand::Reg(_, kinds)) => !kinds.within(Kinds::NUMBER),
            ExprItem::Operand(_) => false,
            ExprItem::Apply(function) => !function.is_pure(),
        }),
        Instr::Bind { .. } | Instr::Builtin { .. } | Instr::Service { .. } | Instr::Table { .. } => true,
        _ => false,
    }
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

    fn is_plain(&self, instr: &Instr) -> bool {
        use Instr::*;
        match instr {
            Builtin { index, .. } => !self.frames.context.see_choices.contains(index),
            Service { service, .. } => !self::Service::is_for_resources(*service),
            At { .. } | Move { .. } | Deref { .. } | PutVariable { .. } | PutStructure { .. } | GetArgument { .. } => {
                true
            }
            GetCell { .. } | Bind { .. } | GetConstant { .. } | Unify { .. } | Identical { .. } | SameWord { .. } => {
                true
            }
            Order { .. } | Test { .. } | GetFunctor { .. } | Arg { .. } | Eval { .. } | Compare { .. } => true,
            Table { .. } | TestWoken { .. } | Mark { .. } | Undo { .. } | GetHeapTop { .. } | Reclaim { .. } => true,
            Jump { .. } | Switch { .. } => true,
            _ => false,
        }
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

    fn plain(&mut self, original: &Instr, path: &mut Path) -> Result<(), Obstacle> {
        let (mut instr, mut outcome) = (original.clone(), Ok(()));
        instr.visit_mut(|part| {
            if let Part::Use(operand) = part {
                outcome =
                    std::mem::replace(&mut outcome, Ok(())).and(self.operand(*operand, path).map(|own| *operand = own));
            }
        });
        outcome?;
        if let Instr::At { line } = instr {
            self.line = line;
        }
        let (before, (guard, is_small)) = (path.checkpoint, self.learn(&instr, path)?);
        if guard.is_none() && has_lasting_effect(&instr) {
            path.checkpoint = None;
        }
        instr.for_each_def(|reg| if is_small { path.small.insert(reg) } else { path.small.remove(reg) });
        // Nothing has been bound if a constant does not match.
        let taken = Path {
            checkpoint: if matches!(instr, Instr::GetConstant { .. }) { before } else { path.checkpoint },
            ..path.clone()
        };
        let unexpected = unbound_input(&instr).filter(|_| self.expects_input);
        let mut targets = Vec::new();
        instr.visit_mut(|part| targets.extend(if let Part::Target(label) = part { Some(label) } else { None }));
        for label in targets {
            *label = match path.checkpoint.filter(|_| Some(*label) == unexpected) {
                Some(checkpoint) => self.start_over(checkpoint),
                None => self.target(*label, &taken)?,
            };
        }
        self.ops.push(match guard {
            Some(checkpoint) => Op::Guarded(instr, checkpoint),
            None => Op::Plain(instr),
        });
        Ok(())
    }

    /// Gives the checkpoint that serves in place of the runtime's arithmetic, and whether the result is a small integer.
    fn learn(&self, instr: &Instr, path: &mut Path) -> Result<(Option<Label>, bool), Obstacle> {
        let Context { module, has_floats, .. } = *self.frames.context;
        let items = match instr {
            Instr::Eval { expr, .. } | Instr::Compare { exprs: expr, .. } => expr,
            Instr::Move { src, .. } | Instr::Deref { src, .. } | Instr::Switch { src, .. } => {
                return Ok((None, src.kinds() == Kinds::INT));
            }
            _ => return Ok((None, false)),
        };
        let (Attempts { trees, on_integers, on_floats }, result) =
            (Attempts::of(items, has_floats), result_kinds(module, items));
        if result != Kinds::FLOAT && matches!(instr, Instr::Eval { dst, .. } if self.frames.unboxed.contains(dst)) {
            // It is only likely to be a float.
            return Ok((Some(path.checkpoint.filter(|_| on_floats).ok_or(Obstacle)?), false));
        }
        let is_float =
            |item: &ExprItem| matches!(item, ExprItem::Operand(own) if kinds_of(module, *own) == Kinds::FLOAT);
        let is_enough = match on_integers {
            _ if on_floats && (result == Kinds::FLOAT || items.iter().any(is_float)) => true,
            true if trees.iter().any(Tree::often_leaves_small_integers) => false,
            true => on_floats || !has_floats || trees.iter().all(Tree::needs_integers),
            false => false,
        };
        let guard = path.checkpoint.filter(|_| is_enough);
        let is_small = guard.is_some() && !on_floats;
        for tree in trees.iter().filter(|_| is_small) {
            tree.all_leaves(&mut |operand| {
                if let Operand::Reg(reg, _) = operand {
                    path.small.insert(reg);
                }
                true
            });
        }
        Ok((guard, is_small || result == Kinds::INT))
    }

    fn proceed(&self, results: &[Operand], path: &Path) -> Result<Op, Obstacle> {
        let results = self.operands(results, path)?;
        let passing = &self.frames.context.conventions[self.frames.id.index()].results;
        let exit = || self.frames.recipe(path).passing(results.clone()).step(Step::Proceed).finish();
        let refused = may_be_refused(&results, passing).then(exit).transpose()?;
        Ok(Op::Return { results, refused })
    }

    /// A block that returns the results of a last call.
    fn returning(&mut self, results: &[Reg], path: &Path) -> Result<Label, Obstacle> {
        let op = self.proceed(&Vec::from_iter(results.iter().copied().map(Operand::raw)), path)?;
        Ok(self.add_block(Block { ops: vec![op], ..Block::default() }, Path::default()))
    }

    /// Without a `next`, it is the procedure's last.
    fn call(
        &mut self,
        callee: ProcId,
        args: &[Operand],
        next: Option<Label>,
        is_cold: bool,
        path: &mut Path,
    ) -> Result<(), Obstacle> {
        let (context, args) = (self.frames.context, self.operands(args, path)?);
        let is_noted = next.is_none() && context.module.notes_call(self.line, Callee::Proc(callee), true);
        let waiting = || match next {
            Some(next) => self.frames.recipe(path).returning_to(next),
            None if is_noted => self.frames.recipe(path).step(Step::Note(self.line)),
            None => self.frames.recipe(path),
        };
        let in_general = || waiting().passing(args.clone()).going_to(callee, Label::ENTRY).finish();
        if !self.is_direct[callee.index()] {
            let throws =
                || context.module.procs[callee.index()].instrs().all(|instr| !matches!(instr, Instr::Try { .. }));
            let is_rare = is_cold || context.module.procs[callee.index()].signature.summary.is_none() && throws();
            let exit = is_rare.then(in_general).ok_or(Obstacle)??;
            self.ops.push(Op::Leave(exit));
            return Ok(());
        }
        let (theirs, ours) = (&context.conventions[callee.index()], &context.conventions[self.frames.id.index()]);
        let refused = may_be_refused(&args, &theirs.params).then(in_general).transpose()?;
        let never_returns = context.module.procs[callee.index()].signature.summary.is_none();
        if next.is_none() && !path.choices.is_empty() && !never_returns {
            return Err(Obstacle);
        }
        if next.is_none() && path.choices.is_empty() && !is_noted && theirs.results == ours.results {
            self.ops.push(Op::Call(Call { callee, args, refused, then: Then::Nothing }));
            return Ok(());
        }
        let (waiting, fail) = (waiting().finish()?, self.target(Label::FAIL, path)?);
        let results = match next.map(|next| &self.proc[next].instrs[0]) {
            Some(Instr::Receive { results, .. }) => results.clone(),
            _ => theirs.results.iter().zip(0..).map(|(passing, index)| self.frames.spare(index, *passing)).collect(),
        };
        for (reg, passing) in results.iter().zip(&theirs.results) {
            if *passing == Passing::Small { path.small.insert(*reg) } else { path.small.remove(*reg) }
        }
        let then = match next {
            Some(next) => self.reach(next, path)?,
            None if never_returns => Label::FAIL,
            None => self.returning(&results, path)?,
        };
        self.ops.push(Op::Call(Call {
            callee,
            args,
            refused,
            then: Then::Return { results, next: then, fail, waiting },
        }));
        Ok(())
    }
}

fn may_be_refused(operands: &[Operand], passing: &[Passing]) -> bool {
    operands.iter().zip(passing).any(|(operand, passing)| *passing == Passing::Small && operand.kinds() != Kinds::INT)
}

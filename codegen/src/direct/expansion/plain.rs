//! The instructions that are the same as in general code, but for what is known of their operands.

use super::{Expansion, unbound_input};
use crate::direct::context::Context;
use crate::direct::ops::Op;
use crate::direct::path::{Obstacle, Path};
use crate::tree::{Attempts, Tree, kinds_of, result_kinds};
use tllp_wamir::ir::{ExprItem, Instr, Kinds, Label, Module, Operand, Part, Service, Setting};

/// Whether doing it twice could be told from doing it once.
fn has_lasting_effect(module: &Module, instr: &Instr) -> bool {
    match instr {
        Instr::GetConstant { src, .. } => src.kinds().overlaps(Kinds::VAR),
        Instr::Unify { left, right, .. } => {
            (left.kinds() | right.kinds()).overlaps(Kinds::VAR)
                || (left.kinds() & right.kinds()).overlaps(Kinds::COMPOUND)
        }
        // An operand that is a term could ask for a random number too.
        Instr::Eval { expr, .. } | Instr::Compare { exprs: expr, .. } => expr.iter().any(|item| match item {
            ExprItem::Operand(operand) => !kinds_of(module, *operand).within(Kinds::NUMBER),
            ExprItem::Apply(function) => !function.is_pure(),
        }),
        Instr::SetItem { .. } => true,
        Instr::Bind { .. } | Instr::Builtin { .. } | Instr::Service { .. } | Instr::Table { .. } => true,
        _ => false,
    }
}

impl Expansion<'_> {
    pub(super) fn is_plain(&self, instr: &Instr) -> bool {
        use Instr::*;
        match instr {
            Builtin { index, .. } => !self.frames.context.sees_choices(*index),
            Service { service, .. } => !self::Service::is_for_resources(*service),
            At { .. } | Move { .. } | Deref { .. } | PutVariable { .. } | PutStructure { .. } => true,
            GetArgument { .. } | GetCell { .. } | Bind { .. } | GetConstant { .. } | Unify { .. } => true,
            Order { .. } | Test { .. } | GetFunctor { .. } | Arg { .. } | Eval { .. } | Compare { .. } => true,
            Table { .. } | TestWoken { .. } | Mark { .. } | Undo { .. } | GetHeapTop { .. } | Reclaim { .. } => true,
            GetLength { .. } | GetAscii { .. } => true,
            GetItem { .. } | SetItem { .. } | Get { setting: Setting::Variables, .. } => true,
            Identical { .. } | SameWord { .. } | Jump { .. } | Switch { .. } => true,
            _ => false,
        }
    }

    pub(super) fn plain(&mut self, original: &Instr, path: &mut Path) -> Result<(), Obstacle> {
        let (mut instr, mut operands) = (original.clone(), Vec::new());
        instr.visit_mut(|part| operands.extend(if let Part::Use(operand) = part { Some(operand) } else { None }));
        for operand in operands {
            *operand = self.operand(*operand, path)?;
        }
        if let Instr::At { line } = instr {
            self.line = line;
        }
        let (before, (guard, is_small)) = (path.checkpoint, self.learn(&instr, path)?);
        if guard.is_none() && has_lasting_effect(self.frames.context.module, &instr) {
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
}

//! Calls and returns.

use super::Expansion;
use crate::direct::ops::{Block, Call, Op, Passing, Then};
use crate::direct::path::{Obstacle, Path, Recipe};
use tllp_abi::direct::Step;
use tllp_wamir::ir::{Callee, Instr, Kinds, Label, Operand, PredRef, ProcId, Reg};

fn may_be_refused(operands: &[Operand], passing: &[Passing]) -> bool {
    operands.iter().zip(passing).any(|(operand, passing)| *passing == Passing::Small && operand.kinds() != Kinds::INT)
}

impl Expansion<'_> {
    pub(super) fn proceed(&self, results: &[Operand], path: &Path) -> Result<Op, Obstacle> {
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

    pub(super) fn call_by_name(
        &mut self,
        pred: PredRef,
        args: &[Operand],
        next: Option<Label>,
        is_cold: bool,
        path: &Path,
    ) -> Result<(), Obstacle> {
        let (context, args) = (self.frames.context, self.operands(args, path)?);
        let in_general = self.waiting(Callee::Late(pred), next, path).passing(args.clone());
        let exit = in_general.step(Step::Call(tllp_abi::callee(pred.index(), false) as u32)).finish()?;
        let op = match context.repeatable(pred).filter(|_| next.is_some() || path.choices.is_empty()) {
            Some(builtin) => {
                let next = if let Some(next) = next { self.reach(next, path)? } else { self.returning(&[], path)? };
                Op::Attempt { builtin, args, next, fail: self.target(Label::FAIL, path)?, undecided: exit }
            }
            None if is_cold => Op::Leave(exit),
            None => return Err(Obstacle),
        };
        self.ops.push(op);
        Ok(())
    }

    /// The frame as it is during a call.
    fn waiting<'p>(&'p self, callee: Callee, next: Option<Label>, path: &'p Path) -> Recipe<'p> {
        let recipe = next.into_iter().fold(self.frames.recipe(path), Recipe::returning_to);
        let is_noted = self.frames.context.module.notes_call(self.line, callee, next.is_none());
        is_noted.then_some(Step::Note(self.line)).into_iter().fold(recipe, Recipe::step)
    }

    /// Without a `next`, it is the procedure's last.
    pub(super) fn call(
        &mut self,
        callee: ProcId,
        args: &[Operand],
        next: Option<Label>,
        is_cold: bool,
        path: &mut Path,
    ) -> Result<(), Obstacle> {
        let (context, args) = (self.frames.context, self.operands(args, path)?);
        let called = &context.module.procs[callee.index()];
        let never_returns = called.signature.summary.is_none();
        let is_noted = next.is_none() && context.module.notes_call(self.line, Callee::Proc(callee), true);
        let waiting = || self.waiting(Callee::Proc(callee), next, path);
        let in_general = || waiting().passing(args.clone()).going_to(callee, Label::ENTRY).finish();
        if !self.is_direct[callee.index()] {
            // One that neither succeeds nor searches is likely to throw.
            let is_rare = is_cold || never_returns && !called.instrs().any(|instr| matches!(instr, Instr::Try { .. }));
            let exit = is_rare.then(in_general).ok_or(Obstacle)??;
            self.ops.push(Op::Leave(exit));
            return Ok(());
        }
        let (theirs, ours) = (&context.conventions[callee.index()], &context.conventions[self.frames.id.index()]);
        let refused = may_be_refused(&args, &theirs.params).then(in_general).transpose()?;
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

//! Two ways to do with fewer rounds and calls: two cells of a list at once, and a callee's base cases in line.

use super::Function;
use crate::direct::{BaseCase, Op, Passing, Run};
use crate::emit::Emitter;
use crate::emit::arithmetic::conditions;
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use cranelift_frontend::Variable;
use tllp_abi::tag;
use tllp_wamir::ir::{Instr, Label, Operand, ProcId, Reg};

impl Function<'_> {
    /// The `stride` becomes 0 at the first cell that is elsewhere, so a scattered list costs one wrong guess.
    pub(super) fn take_two_cells(&mut self, run: &Run, stride: Variable) {
        let (direct, id) = (&self.own.direct, self.e.routine.proc);
        let Some((Op::Call(call), ops)) = direct.body.blocks[run.block.index()].ops.split_last() else { return };
        ops.iter().for_each(|op| self.op(op, run.block));
        let mut args = self.e.passed(&call.args, &self.e.layout.conventions[id.index()].params).split_off(1);
        let (cell, b) = (self.e.held(run.cell), &mut self.e.b);
        let (distance, beside, elsewhere) = (b.use_var(stride), b.block(), b.block());
        let guess = b.ins().iadd(cell, distance);
        let is_right = b.equal(guess, args[run.position]);
        b.branch(is_right, beside, elsewhere);

        b.enter(elsewhere);
        let zero = b.int(0);
        b.def_var(stride, zero);
        self.start_round(&args);

        self.e.b.enter(beside);
        args[run.position] = guess;
        self.define(&self.e.routine.params, &args);
        self.e.hold(run.cell, guess);
        let first_round = self.checkpoints.remove(&Label::ENTRY);
        if let Op::Checkpoint(exit) = &direct.body.blocks[Label::ENTRY.index()].ops[0] {
            self.depart_at_checkpoint(exit, Label::ENTRY);
        }
        let is_new = |(param, arg): (&Reg, &Operand), var: Reg| {
            *param == var && matches!(arg, Operand::Reg(made, _) if direct.open_ends.unwritten.contains(made))
        };
        for op in ops {
            match *op {
                // The first round has made it, so it needs no trail.
                Op::Plain(Instr::Bind { var: Operand::Reg(var, _), value })
                    if self.e.routine.params.iter().zip(&call.args).any(|pair| is_new(pair, var)) =>
                {
                    let (variable, value) = (self.e.held(var), self.e.value(value));
                    self.e.b.store_bytes(variable, -(tag::REF as i64), value);
                }
                _ => self.op(op, run.block),
            }
        }
        self.call(call);
        self.checkpoints.extend(first_round.map(|block| (Label::ENTRY, block)));
    }

    /// Goes to `next` with the results if the arguments are of this case. False if that would take boxing, and so was left out.
    pub(super) fn settle(
        &mut self,
        case: &BaseCase,
        callee: ProcId,
        args: &[Value],
        results: &[Reg],
        next: Block,
    ) -> bool {
        let (layout, e) = (self.e.layout, &mut self.e);
        let (params, convention) = (&layout.site(callee, Label::ENTRY).params, &layout.conventions[callee.index()]);
        let value = |e: &mut Emitter, operand: Operand, wanted: Passing| match operand {
            Operand::Reg(reg, _) => {
                let position = params.iter().position(|param| *param == reg)?;
                let is_alike = (convention.params[position] == Passing::Float) == (wanted == Passing::Float);
                is_alike.then_some(args[position])
            }
            _ => Some(e.passed(&[operand], &[wanted])[1]),
        };
        let given = case.results.iter().zip(&convention.results).map(|(result, passing)| value(e, *result, *passing));
        let given: Option<Vec<Value>> = given.collect();
        let (Some(given), [Some(left), Some(right)]) = (given, case.sides.map(|side| value(e, side, Passing::Word)))
        else {
            return false;
        };
        let (holds, call) = (e.b.ins().icmp(conditions(case.outcomes).0, left, right), e.b.block());
        self.define(results, &given);
        self.e.b.ins().brif(holds, next, &[], call, &[]);
        self.e.b.enter(call);
        true
    }
}

//! The loop of `between/3`, which keeps one choice point and counts in it.

use super::Lowerer;
use super::state::{State, Value};
use super::types::Ty;
use crate::ir::{ExprItem, Instr, Kinds, Operand, Outcomes};
use tllp_frontend::{Atom, Term};

impl Lowerer<'_, '_> {
    /// The arguments are two small integers, of which the first is not the greater, and what takes each number.
    pub fn count(&mut self, s: &mut State, args: &[Term], base: usize) -> bool {
        let [low, high] = [&args[0], &args[1]].map(|arg| {
            let value = self.build(s, arg, base);
            s.narrow(value, Ty::of(Kinds::INT));
            let direct = self.dereferenced(s, value);
            s.operand(direct)
        });
        self.push_choices(s);
        let (current, next) = (self.define(s, Ty::direct(Kinds::INT)), self.new_reg());
        let number = ExprItem::Operand(Operand::Reg(current, Kinds::INT));
        let unless_last =
            |fail| Instr::Compare { outcomes: Outcomes::LESS, exprs: vec![number, ExprItem::Operand(high)], fail };
        let (found, alt, last) = (self.new_block(s.cold), self.alternative_block(s.cold), self.new_block(s.cold));
        self.blocks[s.block.index()].instrs.extend([
            Instr::Move { dst: current, src: low },
            unless_last(found),
            Instr::Try { alts: vec![alt], mark: None, saved: Vec::new() },
            Instr::Jump { target: found },
        ]);
        self.blocks[alt.index()].instrs.extend([
            Instr::Eval {
                dst: next,
                expr: vec![number, ExprItem::Operand(Operand::Int(1)), ExprItem::Apply(Atom::PLUS, 2)],
            },
            Instr::Resave { alt, reg: current, index: 0, src: Operand::raw(next) },
            Instr::Move { dst: current, src: Operand::raw(next) },
            unless_last(last),
            Instr::Jump { target: found },
        ]);
        self.blocks[last.index()].instrs.extend([Instr::Trust, Instr::Jump { target: found }]);
        s.block = found;
        s.note_call();
        s.note_choice_point();
        self.unify(s, Value::Reg(current), &args[2], base)
    }
}

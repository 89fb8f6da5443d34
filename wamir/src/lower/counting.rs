//! The loop of `between/3`, which keeps one choice point and counts in it.

use super::Lowerer;
use super::state::{State, Value};
use crate::ir::{ExprItem, Function, Instr, Kinds, Operand, Outcomes, Ty};
use tllp_frontend::Term;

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
        let advance = |alt, last| {
            let sum = vec![number, ExprItem::Operand(Operand::Int(1)), ExprItem::Apply(Function::Add)];
            [
                Instr::Eval { dst: next, expr: sum },
                Instr::Resave { alt, reg: current, index: 0, src: Operand::raw(next) },
                Instr::Move { dst: current, src: Operand::raw(next) },
                unless_last(last),
            ]
        };
        self.emit(s, Instr::Move { dst: current, src: low });
        self.for_each_answer(s, unless_last, advance);
        s.forget_shortcuts();
        self.unify(s, Value::Reg(current), &args[2], base)
    }
}

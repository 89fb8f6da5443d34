//! Resources that are only counted. `survey::counters` says when that is enough.

use super::Lowerer;
use super::control::ON_FAILURE;
use super::state::State;
use crate::ir::{ExprItem, Function, Instr, Kinds, Operand, Outcomes, Reg, Setting};
use tllp_abi::RawWord;

fn count(reg: Reg) -> ExprItem {
    ExprItem::Operand(Operand::Reg(reg, Kinds::INT))
}

impl Lowerer<'_, '_> {
    fn change_count(&mut self, s: &mut State, counter: u8, before: Reg, by: i64) {
        let expr = vec![count(before), ExprItem::Operand(Operand::Int(by)), ExprItem::Apply(Function::Add)];
        let dst = self.new_reg();
        self.emit(s, Instr::Eval { dst, expr });
        self.emit(s, Instr::Set { setting: Setting::Counter(counter), src: Operand::raw(dst) });
    }

    /// Gives the count before.
    pub fn add_to_count(&mut self, s: &mut State, counter: u8, copies: usize) -> Reg {
        let before = self.get(s, Setting::Counter(counter));
        self.change_count(s, counter, before, copies as i64);
        before
    }

    pub fn take_from_count(&mut self, s: &mut State, counter: u8) {
        let before = self.get(s, Setting::Counter(counter));
        let exprs = vec![count(before), ExprItem::Operand(Operand::Int(1))];
        self.emit(s, Instr::Compare { outcomes: Outcomes::AT_LEAST, exprs, fail: ON_FAILURE });
        self.change_count(s, counter, before, -1);
    }

    /// Ends the scope of the copies above this count.
    pub fn end_count(&mut self, s: &mut State, counter: u8, before: Reg) {
        let (setting, [left, absorbed, done]) = (Setting::Counter(counter), [(); 3].map(|()| self.new_block(s.cold)));
        // Both ways must go on with the same work put off.
        self.consume_put_off(s);
        self.mark_trail(s);
        let exprs = vec![count(self.get(s, setting)), count(before)];
        self.emit(s, Instr::Compare { outcomes: Outcomes::AT_MOST, exprs, fail: left });
        self.emit(s, Instr::Jump { target: done });
        s.block = left;
        let slack = Operand::raw(self.get(s, Setting::Slack));
        self.emit(s, Instr::SameWord { left: slack, right: Operand::Int(RawWord::MAX_INT), fail: absorbed });
        self.fail(s);
        s.block = absorbed;
        self.emit(s, Instr::Set { setting, src: Operand::raw(before) });
        self.go_on_at(s, done);
    }
}

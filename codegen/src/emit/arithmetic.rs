//! Expressions. Each is tried on small integers, then on floats, and last by the runtime, which starts afresh and
//! so decides every error. Nothing that is done in line has an effect before it is known to be right.

use super::Emitter;
use crate::helpers::Helper;
use crate::tree::Attempts;
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{InstBuilder, Value};
use tllp_abi::RawWord;
use tllp_abi::tag;
use tllp_wamir::ir::{ExprItem, Label, Outcomes, Reg};

pub fn conditions(outcomes: Outcomes) -> (IntCC, FloatCC) {
    match outcomes {
        Outcomes::LESS => (IntCC::SignedLessThan, FloatCC::LessThan),
        Outcomes::EQUAL => (IntCC::Equal, FloatCC::Equal),
        Outcomes::AT_MOST => (IntCC::SignedLessThanOrEqual, FloatCC::LessThanOrEqual),
        Outcomes::GREATER => (IntCC::SignedGreaterThan, FloatCC::GreaterThan),
        Outcomes::AT_LEAST => (IntCC::SignedGreaterThanOrEqual, FloatCC::GreaterThanOrEqual),
        _ => (IntCC::NotEqual, FloatCC::NotEqual),
    }
}

impl Emitter<'_> {
    /// Runs the ways that apply, and each ends its block. True if there is then a block for what they gave up on.
    fn try_in_line(
        &mut self,
        Attempts { trees, on_integers, on_floats }: Attempts,
        with_integers: impl FnOnce(&mut Self, Vec<Value>),
        with_floats: impl FnOnce(&mut Self, Vec<Value>),
    ) -> bool {
        if on_integers {
            let otherwise = self.b.cold_block();
            let values = self.small_integers(&trees, otherwise);
            with_integers(self, values);
            self.b.enter(otherwise);
        }
        if on_floats {
            let otherwise = self.b.cold_block();
            let values = self.floats(&trees, otherwise);
            with_floats(self, values);
            self.b.enter(otherwise);
        }
        self.guard.inspect(|guard| self.b.go(*guard, &[])).is_none()
    }

    /// Puts the operands where the runtime expects them, and gives the expression's code.
    fn for_runtime(&mut self, items: &[ExprItem]) -> Value {
        self.put_in_scratch(items.iter().filter_map(|item| match item {
            ExprItem::Operand(operand) => Some(*operand),
            ExprItem::Apply(..) => None,
        }));
        self.b.data_address(self.layout.expression(items))
    }

    pub(super) fn evaluate(&mut self, dst: Reg, items: &[ExprItem]) {
        let (done, is_unboxed) = (self.b.block(), self.unboxed.contains(&dst));
        let result = self.b.append_block_param(done, if is_unboxed { F64 } else { I64 });
        let on_floats = |this: &mut Self, values: Vec<Value>| {
            let value = if is_unboxed { values[0] } else { this.box_float(values[0]) };
            this.b.go(done, &[value]);
        };
        let mut attempts = Attempts::of(items, self.layout.has_floats);
        attempts.on_integers &= !is_unboxed;
        if self.try_in_line(attempts, |this, values| this.b.go(done, &values), on_floats) {
            let code = self.for_runtime(items);
            let (word, thrown) = (self.call_at_line(Helper::Evaluate, &[code]), self.thrown());
            let threw = self.b.is(word, RawWord(tag::HEADER));
            self.b.leave_if(threw, thrown);
            let value = if is_unboxed { self.unbox_float(word) } else { word };
            self.b.go(done, &[value]);
        }
        self.b.enter(done);
        self.hold(dst, result);
    }

    pub(super) fn compare(&mut self, outcomes: Outcomes, items: &[ExprItem], fail: Label) {
        let ((of_integers, of_floats), done, failed) = (conditions(outcomes), self.b.block(), self.target(fail));
        let is_left = self.try_in_line(
            Attempts::of(items, self.layout.has_floats),
            |this, values| {
                let holds = this.b.ins().icmp(of_integers, values[0], values[1]);
                this.b.branch(holds, done, failed);
            },
            |this, values| {
                let holds = this.b.ins().fcmp(of_floats, values[0], values[1]);
                this.b.branch(holds, done, failed);
            },
        );
        if is_left {
            let (code, outcomes) = (self.for_runtime(items), self.b.int(outcomes.0.into()));
            let answer = self.call_at_line(Helper::Compare, &[code, outcomes]);
            self.obey(answer, fail);
            self.b.go(done, &[]);
        }
        self.b.enter(done);
    }
}

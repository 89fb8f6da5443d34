//! Expressions. Each is tried on small integers, then on floats, and last by the runtime, which starts afresh and
//! so decides every error. Nothing that is done in line has an effect before it is known to be right.

use super::Emitter;
use crate::helpers::Helper;
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{InstBuilder, Value};
use tllp_abi::RawWord;
use tllp_abi::tag;
use tllp_wamir::ir::{ExprItem, Function, Label, Operand, Outcomes};

/// A longer expression is left to the runtime, which bounds the recursion here.
const LONGEST_IN_LINE: usize = 200;

pub enum Tree {
    Leaf(Operand),
    Apply(Function, Vec<Tree>),
}

impl Tree {
    /// The values that the items leave, or none if there are too many items.
    fn all_of(items: &[ExprItem]) -> Vec<Tree> {
        let mut stack = Vec::new();
        for item in items.iter().filter(|_| items.len() <= LONGEST_IN_LINE) {
            let tree = match *item {
                ExprItem::Operand(operand) => Tree::Leaf(operand),
                ExprItem::Apply(function) => Tree::Apply(function, stack.split_off(stack.len() - function.arity())),
            };
            stack.push(tree);
        }
        stack
    }

    /// Leaves out those that are rounded, since they do not decide the result's type.
    pub fn all_leaves(&self, holds: &mut impl FnMut(Operand) -> bool) -> bool {
        match self {
            Tree::Leaf(operand) => holds(*operand),
            Tree::Apply(..) if self.rounded().is_some() => true,
            Tree::Apply(_, args) => args.iter().all(|arg| arg.all_leaves(holds)),
        }
    }
}

fn conditions(outcomes: Outcomes) -> (IntCC, FloatCC) {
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
    /// Runs the ways that apply. Each ends its block; the current block is then the one for what they gave up on.
    fn try_in_line(
        &mut self,
        items: &[ExprItem],
        on_integers: impl FnOnce(&mut Self, Vec<Value>),
        on_floats: impl FnOnce(&mut Self, Vec<Value>),
    ) {
        let trees = Tree::all_of(items);
        if !trees.is_empty() && trees.iter().all(Tree::suits_integers) {
            let otherwise = self.b.cold_block();
            let values = self.small_integers(&trees, otherwise);
            on_integers(self, values);
            self.b.enter(otherwise);
        }
        if self.layout.has_floats && trees.iter().all(Tree::suits_floats) && trees.iter().any(Tree::may_be_float) {
            let otherwise = self.b.cold_block();
            let values = self.floats(&trees, otherwise);
            on_floats(self, values);
            self.b.enter(otherwise);
        }
    }

    /// Puts the operands where the runtime expects them, and gives the expression's code.
    fn for_runtime(&mut self, items: &[ExprItem]) -> Value {
        self.put_in_scratch(items.iter().filter_map(|item| match item {
            ExprItem::Operand(operand) => Some(*operand),
            ExprItem::Apply(..) => None,
        }));
        self.b.data_address(self.layout.expression(items))
    }

    pub(super) fn evaluate(&mut self, items: &[ExprItem]) -> Value {
        let (done, result) = self.b.block_with_word();
        self.try_in_line(
            items,
            |this, values| this.b.go(done, &values),
            |this, values| {
                let boxed = this.box_float(values[0]);
                this.b.go(done, &[boxed]);
            },
        );
        let code = self.for_runtime(items);
        let (value, backtrack) = (self.call_at_line(Helper::Evaluate, &[code]), self.target(Label::FAIL));
        let threw = self.b.is(value, RawWord(tag::HEADER));
        self.b.ins().brif(threw, backtrack, &[], done, &[value.into()]);
        self.b.enter(done);
        result
    }

    pub(super) fn compare(&mut self, outcomes: Outcomes, items: &[ExprItem], fail: Label) {
        let ((of_integers, of_floats), done, failed) = (conditions(outcomes), self.b.block(), self.target(fail));
        self.try_in_line(
            items,
            |this, values| {
                let holds = this.b.ins().icmp(of_integers, values[0], values[1]);
                this.b.branch(holds, done, failed);
            },
            |this, values| {
                let holds = this.b.ins().fcmp(of_floats, values[0], values[1]);
                this.b.branch(holds, done, failed);
            },
        );
        let (code, outcomes) = (self.for_runtime(items), self.b.int(outcomes.0.into()));
        let answer = self.call_at_line(Helper::Compare, &[code, outcomes]);
        self.obey(answer, fail);
        self.b.join(done, &[]);
    }
}

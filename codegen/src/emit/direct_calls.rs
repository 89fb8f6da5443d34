//! Calls of direct functions, from direct code and from doors.

use super::Emitter;
use crate::convention::direct_signature;
use crate::direct::Passing;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, FuncRef, InstBuilder, Value};
use tllp_abi::direct::outcome;
use tllp_abi::{register, tag};
use tllp_wamir::ir::{Kinds, Operand, ProcId};

impl Emitter<'_> {
    pub(super) fn require_heap_room(&mut self, otherwise: Block) {
        let (top, limit) = (self.heap_top(), self.b.register(register::HEAP_LIMIT));
        let has_room = self.b.ins().icmp(IntCC::UnsignedLessThanOrEqual, top, limit);
        self.b.require(has_room, otherwise);
    }

    pub(super) fn require_small(&mut self, operands: &[Operand], passing: &[Passing], otherwise: Block) {
        let unknown =
            operands.iter().zip(passing).filter(|own| *own.1 == Passing::Small && own.0.kinds() != Kinds::INT);
        let words: Vec<Value> = unknown.map(|(operand, _)| self.value(*operand)).collect();
        if let Some(all) = words.into_iter().reduce(|all, word| self.b.ins().bor(all, word)) {
            self.b.require_tag(all, tag::INT, otherwise);
        }
    }

    pub(super) fn passed(&mut self, operands: &[Operand], passing: &[Passing]) -> Vec<Value> {
        let pass = |(operand, passing): (&Operand, &Passing)| match passing {
            Passing::Float => self.float_value(*operand),
            _ => self.value(*operand),
        };
        let values: Vec<Value> = operands.iter().zip(passing).map(pass).collect();
        [vec![self.heap_top()], values].concat()
    }

    pub(super) fn direct_function(&mut self, id: ProcId) -> FuncRef {
        self.b.function_ref(self.layout.directs[&id].id, direct_signature(&self.layout.conventions[id.index()]))
    }

    /// Goes on with the results, if there are any.
    pub(super) fn call_direct(&mut self, callee: ProcId, args: &[Value], fail: Block, leaving: Block) -> Vec<Value> {
        let function = self.direct_function(callee);
        let call = self.b.ins().call(function, args);
        self.b.forget_machine();
        let (mut results, other, done) = (self.b.inst_results(call).to_vec(), self.b.block(), self.b.block());
        let top = results.remove(0);
        let has_succeeded = self.b.ins().icmp_imm_u(IntCC::UnsignedGreaterThan, top, outcome::LEAVING);
        self.b.branch(has_succeeded, done, other);
        self.b.enter(other);
        const { assert!(outcome::FAILED == 0) };
        self.b.ins().brif(top, leaving, &[], fail, &[]);
        self.b.enter(done);
        self.b.def_var(self.heap, top);
        results
    }
}

//! The instructions on dynamic predicates that have a representation of their own.
//!
//! Each does the usual case in line. Before it has changed anything, it may leave the whole of its work to the runtime.

mod array;
mod hash;
mod held;
mod links;

use super::Emitter;
use crate::builder::Builder;
use crate::helpers::Helper;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use tllp_abi::RawWord;
use tllp_abi::WORD_BYTES;
use tllp_abi::table::{self, cell, state};
use tllp_abi::{SCRATCH, X_AT};
use tllp_wamir::ir::{Kinds, Label, Layout, Operand, Overflow, Reg, Service, TableId, TableOp, TablePlan};

/// Up to this many known facts are compared in line.
const COMPARED_FACTS: usize = 24;

/// One instruction's code. A method that gives `None` has ended the block, and the others give the results.
struct Access<'e, 'a> {
    b: &'e mut Builder<'a>,
    plan: &'e TablePlan,
    /// The argument register that is the table's first cell.
    first: usize,
    /// What each operand may be.
    kinds: Vec<Kinds>,
    fail: Block,
    /// Where the runtime is called, once something leads there.
    slow: Option<Block>,
}

impl Emitter<'_> {
    pub(super) fn table(&mut self, op: TableOp, id: TableId, args: &[Operand], results: &[Reg], fail: Label) {
        let plans = &self.layout.module.tables;
        let (plan, first) = (
            &plans[id.0 as usize],
            table::first_cells(plans.iter().map(|plan| plan.shape)).nth(id.0 as usize).unwrap_or(0),
        );
        let (operands, fail_block, done) = (self.values(args), self.target(fail), self.b.block());
        let kinds = args.iter().map(|arg| arg.kinds()).collect();
        let mut access = Access { b: &mut self.b, plan, first, kinds, fail: fail_block, slow: None };
        let (values, mut slow) = (access.run(op, &operands), access.slow);
        let is_in_line = values.is_some();
        if let Some(mut values) = values {
            if op == TableOp::Get {
                for (value, position) in values.iter_mut().zip(plan.results()) {
                    *value = self.term_of_held(*value, plan.kinds[position], &mut slow);
                }
            }
            results.iter().zip(values).for_each(|(dst, value)| self.set(*dst, value));
            self.b.go(done, &[]);
        }
        if let Some(slow) = slow {
            self.b.enter(slow);
            let packed = self.b.int(table::pack_op(op, id.0 as usize) as i64);
            if is_in_line {
                self.run_rarely(Helper::Table, packed, args, fail);
            } else {
                self.run_in_runtime(Helper::Table, packed, args, fail);
            }
            for (dst, index) in results.iter().zip(SCRATCH..) {
                let result = self.b.x(index);
                self.set(*dst, result);
            }
            self.b.go(done, &[]);
        }
        self.b.enter(done);
    }

    pub(super) fn run_rare_service(&mut self, service: Service, args: &[Operand], fail: Label) {
        let number = self.b.int(service as i64);
        self.run_rarely(Helper::Service, number, args, fail);
    }

    /// It goes through the wrapper, so that the usual case keeps its registers.
    fn run_rarely(&mut self, helper: Helper, which: Value, args: &[Operand], fail: Label) {
        self.put_in_scratch(args.iter().copied());
        let answer = self.call_at_line(helper, &[which]);
        self.forget_stack();
        self.obey(answer, fail);
    }
}

impl Access<'_, '_> {
    fn slow(&mut self) -> Block {
        *self.slow.get_or_insert_with(|| self.b.cold_block())
    }

    /// For an instruction that has no code yet.
    fn leave_to_runtime(&mut self) -> Option<Vec<Value>> {
        let slow = self.b.block();
        self.slow = Some(slow);
        self.b.go(slow, &[]);
        None
    }

    fn get(&mut self, cell: usize) -> Value {
        self.b.x(self.first + cell)
    }

    fn set(&mut self, cell: usize, value: Value) {
        self.b.set_x(self.first + cell, value);
    }

    fn set_to(&mut self, cell: usize, value: i64) {
        let value = self.b.int(value);
        self.set(cell, value);
    }

    fn change(&mut self, cell: usize, amount: i64) {
        let old = self.get(cell);
        let new = self.b.add(old, amount);
        self.set(cell, new);
    }

    /// A base for [`Access::data`] that lies this many bytes into the table's data.
    fn data_base(&mut self, bytes: Value) -> Value {
        let machine = self.b.machine();
        self.b.ins().iadd(machine, bytes)
    }

    /// Where the table's data starts, in words from the machine.
    fn data(&self) -> usize {
        X_AT + self.first + cell::DATA
    }

    fn leave_if_general(&mut self, target: Block) {
        let state = self.get(cell::STATE);
        let is_general = self.b.ins().icmp_imm_s(IntCC::Equal, state, state::GENERAL);
        self.b.leave_if(is_general, target);
    }

    /// Ends the block where the table has no clause to give, though the general database may.
    fn miss(&mut self) {
        if self.plan.overflow == Overflow::Handled {
            let slow = self.slow();
            self.leave_if_general(slow);
        }
        self.b.go(self.fail, &[]);
    }

    /// Runs `search`, which is given the block for a miss.
    fn or_miss(&mut self, search: impl FnOnce(&mut Self, Block) -> Vec<Value>) -> Vec<Value> {
        let (missed, found) = (self.b.block(), self.b.block());
        let values = search(self, missed);
        self.b.go(found, &[]);
        self.b.enter(missed);
        self.miss();
        self.b.enter(found);
        values
    }

    fn require_room(&mut self) {
        let room = self.get(cell::ROOM);
        self.b.require(room, self.fail);
    }

    fn run(&mut self, op: TableOp, operands: &[Value]) -> Option<Vec<Value>> {
        match (op, self.plan.layout) {
            (TableOp::IfRegular, _) => self.leave_if_general(self.fail),
            (TableOp::LookupId, _) => return self.look_up_id(operands),
            (_, Layout::Links(known)) => return self.on_links(op, known, operands),
            (TableOp::AddFirst | TableOp::AddLast, _) => {
                let row = self.held_row(operands)?;
                return self.on_rows(op, &row);
            }
            _ => return self.on_rows(op, operands),
        }
        Some(Vec::new())
    }

    fn on_rows(&mut self, op: TableOp, operands: &[Value]) -> Option<Vec<Value>> {
        match (op, self.plan.layout) {
            (_, Layout::Cell | Layout::Status) => Some(self.on_cell(op, operands)),
            (TableOp::Clear | TableOp::FirstKey, _) => self.leave_to_runtime(),
            (_, Layout::Hash) => self.on_hash(op, operands),
            (_, Layout::Bits | Layout::Array) => Some(self.on_array(op, operands)),
            _ => Some(self.on_ring(op, operands)),
        }
    }

    fn look_up_id(&mut self, args: &[Value]) -> Option<Vec<Value>> {
        if !(1..=COMPARED_FACTS).contains(&self.plan.facts.len()) {
            return self.leave_to_runtime();
        }
        let (found, result) = self.b.block_with_word();
        for (number, fact) in &self.plan.facts {
            let next = self.b.block();
            for (arg, wanted) in args.iter().zip(fact) {
                let matches = self.b.is(*arg, immediate(*wanted));
                self.b.require(matches, next);
            }
            let number = self.b.word(RawWord::int(*number));
            self.b.go(found, &[number]);
            self.b.enter(next);
        }
        self.b.go(self.fail, &[]);
        self.b.enter(found);
        Some(vec![result])
    }

    fn on_cell(&mut self, op: TableOp, row: &[Value]) -> Vec<Value> {
        match op {
            TableOp::Get => {
                return self.or_miss(|access, missed| {
                    let state = access.get(cell::STATE);
                    let is_present = access.b.ins().icmp_imm_s(IntCC::SignedGreaterThan, state, state::PLAIN);
                    access.b.require(is_present, missed);
                    (0..access.plan.width).map(|position| access.get(cell::DATA + position)).collect()
                });
            }
            TableOp::AddFirst | TableOp::AddLast => {
                let state = self.get(cell::STATE);
                self.b.leave_if(state, self.fail);
                row.iter().zip(cell::DATA..).for_each(|(value, cell)| self.set(cell, *value));
                self.set_to(cell::STATE, state::CHANGED);
            }
            _ => {
                if self.plan.overflow == Overflow::Handled {
                    let slow = self.slow();
                    self.leave_if_general(slow);
                }
                self.set_to(cell::STATE, state::PLAIN);
            }
        }
        Vec::new()
    }

    fn ring_row(&mut self, count: Value) -> Value {
        let (rows, mask, bytes) = (self.get(cell::ROWS), self.get(cell::MASK), (self.plan.width * WORD_BYTES) as i64);
        let number = self.b.ins().band(count, mask);
        let offset = self.b.ins().imul_imm_s(number, bytes);
        self.b.ins().iadd(rows, offset)
    }

    fn on_ring(&mut self, op: TableOp, row: &[Value]) -> Vec<Value> {
        let (head, tail) = (self.get(cell::HEAD), self.get(cell::TAIL));
        let length = self.b.ins().isub(tail, head);
        match op {
            TableOp::IfOccupied => {
                let state = self.get(cell::STATE);
                let either = self.b.ins().bor(length, state);
                self.b.require(either, self.fail);
            }
            TableOp::Get => {
                self.b.require(length, self.fail);
                if self.plan.layout == Layout::Queue {
                    self.leave_if_general(self.fail);
                }
                let first = self.ring_row(head);
                return (0..self.plan.width).map(|position| self.b.load(first, position)).collect();
            }
            TableOp::AddFirst | TableOp::AddLast => {
                self.require_room();
                let (mask, slow) = (self.get(cell::MASK), self.slow());
                let is_full = self.b.ins().icmp(IntCC::UnsignedGreaterThan, length, mask);
                self.b.leave_if(is_full, slow);
                let is_stack = self.plan.layout == Layout::Stack;
                let (end, moved) =
                    if is_stack { (cell::HEAD, self.b.add(head, -1)) } else { (cell::TAIL, self.b.add(tail, 1)) };
                self.set(end, moved);
                let start = self.ring_row(if is_stack { moved } else { tail });
                row.iter().enumerate().for_each(|(position, value)| self.b.store(start, position, *value));
                self.change(cell::ROOM, -1);
            }
            _ => {
                self.change(cell::HEAD, 1);
                self.change(cell::ROOM, 1);
            }
        }
        Vec::new()
    }
}

/// The word of a small integer or an atom.
fn immediate(operand: Operand) -> RawWord {
    match operand {
        Operand::Int(value) => RawWord::int(value),
        Operand::Atom(name) => RawWord::atom(name),
        _ => unreachable!("a plan's facts hold only small integers and atoms"),
    }
}

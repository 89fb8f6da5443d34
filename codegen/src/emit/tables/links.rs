//! Linking known clauses in and out, and walking along them.

use super::Access;
use cranelift_codegen::ir::{InstBuilder, Value};
use tllp_abi::RawWord;
use tllp_abi::table::{self, cell, link, mark, state};
use tllp_abi::{TAG_MASK, tag};
use tllp_wamir::ir::TableOp;

/// Up to this many known clauses are unlinked in line.
const CLEARED_LINKS: usize = 16;

impl Access<'_, '_> {
    /// A small integer's word is its size in bytes as a number of words, so this needs no untagging.
    fn link_base(&mut self, number: Value) -> Value {
        let bytes = self.b.ins().imul_imm_s(number, link::SIZE as i64);
        self.data_base(bytes)
    }

    fn field(&mut self, number: Value, field: usize) -> Value {
        let (base, position) = (self.link_base(number), self.data() + field);
        self.b.load(base, position)
    }

    fn set_field(&mut self, number: Value, field: usize, value: Value) {
        let (base, position) = (self.link_base(number), self.data() + field);
        self.b.store(base, position, value);
    }

    fn note_change(&mut self, room: i64) {
        self.set_to(cell::CHAIN, link::STALE as i64);
        self.set_to(cell::STATE, state::CHANGED);
        self.change(cell::ROOM, room);
    }

    pub(super) fn on_links(&mut self, op: TableOp, known: usize, operands: &[Value]) -> Option<Vec<Value>> {
        match op {
            TableOp::Get => {
                let is_linked = self.field(operands[0], link::MARK);
                self.b.require(is_linked, self.fail);
            }
            TableOp::AddFirst => self.link(operands[0], link::NEXT, link::PREVIOUS),
            TableOp::AddLast => self.link(operands[0], link::PREVIOUS, link::NEXT),
            TableOp::Del => {
                let [next, previous] = [link::NEXT, link::PREVIOUS].map(|field| self.field(operands[0], field));
                let unmarked = self.b.int(0);
                self.set_field(previous, link::NEXT, next);
                self.set_field(next, link::PREVIOUS, previous);
                self.set_field(operands[0], link::MARK, unmarked);
                self.note_change(1);
            }
            TableOp::Clear if known > CLEARED_LINKS => return self.leave_to_runtime(),
            TableOp::Clear => {
                let marks = (1..=known).map(|number| number * link::SIZE + link::MARK);
                marks.chain([link::NEXT, link::PREVIOUS]).for_each(|field| self.set_to(cell::DATA + field, 0));
                self.set_to(cell::CHAIN, 0);
                self.set_to(cell::STATE, state::CHANGED);
                self.set_to(cell::ROOM, self.plan.limit() as i64);
            }
            TableOp::TryLink => {
                let (chain, slow) = (self.get(cell::CHAIN), self.slow());
                self.b.require_tag(chain, tag::INT, slow);
                self.b.require(chain, self.fail);
                return Some(self.advance(chain, known));
            }
            TableOp::RetryLink if known > table::cursor_capacity(known) => {
                return Some(self.advance_long(operands[0], known));
            }
            TableOp::RetryLink => return Some(self.advance(operands[0], known)),
            _ => self.b.require(operands[0], self.fail),
        }
        Some(Vec::new())
    }

    fn link(&mut self, number: Value, inward: usize, outward: usize) {
        self.require_room();
        let is_linked = self.field(number, link::MARK);
        self.b.leave_if(is_linked, self.fail);
        let (neighbour, ends, present) =
            (self.get(cell::DATA + inward), self.b.int(0), self.b.int(mark::PRESENT as i64));
        self.set_field(number, inward, neighbour);
        self.set_field(number, outward, ends);
        self.set_field(number, link::MARK, present);
        self.set_field(neighbour, outward, number);
        self.set(cell::DATA + inward, number);
        self.note_change(-1);
    }

    /// The first number of a cursor that is an integer, and the rest.
    fn advance(&mut self, cursor: Value, known: usize) -> Vec<Value> {
        let bits = table::cursor_bits(known);
        let number = self.b.ins().band_imm_s(cursor, RawWord::int((1 << bits) - 1).0 as i64);
        let shifted = self.b.ins().ushr_imm_u(cursor, i64::from(bits));
        vec![number, self.b.ins().band_imm_s(shifted, !TAG_MASK as i64)]
    }

    fn advance_long(&mut self, cursor: Value, known: usize) -> Vec<Value> {
        let (listed, (done, number)) = (self.b.block(), self.b.block_with_word());
        let rest = self.b.append_block_param(done, cranelift_codegen::ir::types::I64);
        self.b.require_tag(cursor, tag::INT, listed);
        let packed = self.advance(cursor, known);
        self.b.go(done, &packed);
        self.b.enter(listed);
        let cell = [0, 1].map(|position| self.b.field(cursor, tag::LIST, position));
        self.b.join(done, &cell);
        vec![number, rest]
    }
}

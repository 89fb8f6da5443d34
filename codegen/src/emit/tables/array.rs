//! Bit sets and arrays.

use super::Access;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use tllp_abi::table::{AT_FRONT, cell};
use tllp_abi::{RawWord, TAG_BITS, WORD_BYTES};
use tllp_wamir::ir::{KeyRange, Overflow, TableOp};

/// Where a key is kept.
struct Place {
    /// Among all that the ranges allow.
    number: Value,
    /// The base for the word with the key's bit, that word, and the bit.
    base: Value,
    word: Value,
    bit: Value,
}

impl Access<'_, '_> {
    fn position_in(&mut self, range: KeyRange, key: Value, outside: Block) -> Value {
        let offset = self.b.add(key, (RawWord::int(range.low).0 as i64).wrapping_neg());
        // A word with another tag gets its low bits on top, and so falls outside.
        let position = self.b.ins().rotr_imm_u(offset, i64::from(TAG_BITS));
        let is_inside = self.b.ins().icmp_imm_u(IntCC::UnsignedLessThan, position, range.count as i64);
        self.b.require(is_inside, outside);
        position
    }

    fn place(&mut self, key: &[Value], outside: Block) -> Place {
        let mut number = self.position_in(self.plan.ranges[0], key[0], outside);
        for (range, part) in self.plan.ranges.into_iter().zip(key).take(self.plan.key.count()).skip(1) {
            let position = self.position_in(range, *part, outside);
            let before = self.b.ins().imul_imm_s(number, range.count as i64);
            number = self.b.ins().iadd(before, position);
        }
        let (word, one) = (self.b.ins().ushr_imm_u(number, i64::from(u64::BITS.ilog2())), self.b.int(1));
        let bytes = self.b.ins().ishl_imm_u(word, i64::from(WORD_BYTES.ilog2()));
        let (base, start) = (self.data_base(bytes), self.data());
        Place { number, base, word: self.b.load(base, start), bit: self.b.ins().ishl(one, number) }
    }

    /// A base, and the positions above it of the key's other arguments. A bit set has none.
    fn values_at(&mut self, number: Value) -> Vec<(Value, usize)> {
        let (count, start) = (self.plan.results().count(), self.data() + 2 * self.plan.bit_words());
        if count == 0 {
            return Vec::new();
        }
        let bytes = self.b.ins().imul_imm_s(number, (count * WORD_BYTES) as i64);
        let base = self.data_base(bytes);
        (start..start + count).map(|position| (base, position)).collect()
    }

    pub(super) fn on_array(&mut self, op: TableOp, operands: &[Value]) -> Vec<Value> {
        match op {
            TableOp::Get => {
                return self.or_miss(|access, missed| {
                    let Place { number, word, bit, .. } = access.place(operands, missed);
                    let is_present = access.b.ins().band(word, bit);
                    access.b.require(is_present, missed);
                    access.values_at(number).into_iter().map(|(base, position)| access.b.load(base, position)).collect()
                });
            }
            TableOp::AddFirst | TableOp::AddLast => self.insert_in_array(operands, op == TableOp::AddFirst),
            _ => self.vacate_place(operands),
        }
        Vec::new()
    }

    fn insert_in_array(&mut self, row: &[Value], at_front: bool) {
        let slow = self.slow();
        self.require_room();
        let (entry, end) = (self.get(cell::JOURNAL_NEXT), self.get(cell::JOURNAL_END));
        let has_entry = self.b.differ(entry, end);
        self.b.require(has_entry, slow);
        let Place { number, base, word, bit } = self.place(row, self.fail);
        let is_present = self.b.ins().band(word, bit);
        self.b.leave_if(is_present, self.fail);
        let (marked, start) = (self.b.ins().bor(word, bit), self.data());
        self.b.store(base, start, marked);
        for ((base, position), value) in self.values_at(number).into_iter().zip(&row[self.plan.key.count()..]) {
            self.b.store(base, position, *value);
        }
        let twice = self.b.ins().iadd(number, number);
        let noted = self.b.add(twice, if at_front { AT_FRONT as i64 } else { 0 });
        self.b.store(entry, 0, noted);
        let next = self.b.add(entry, WORD_BYTES as i64);
        self.set(cell::JOURNAL_NEXT, next);
        self.change(cell::ROOM, -1);
    }

    /// A clause of which the general database has a copy is removed there too.
    fn vacate_place(&mut self, key: &[Value]) {
        let (slow, start) = (self.slow(), self.data());
        if self.plan.overflow == Overflow::Handled {
            self.leave_if_general(slow);
        }
        let Place { base, word, bit, .. } = self.place(key, slow);
        let copied = self.b.load(base, start + self.plan.bit_words());
        let is_copied = self.b.ins().band(copied, bit);
        self.b.leave_if(is_copied, slow);
        let vacated = self.b.ins().bxor(word, bit);
        self.b.store(base, start, vacated);
        self.change(cell::ROOM, 1);
    }
}

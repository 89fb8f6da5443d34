//! Bit sets, arrays and hash tables.

use super::Access;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use tllp_abi::RawWord;
use tllp_abi::TAG_BITS;
use tllp_abi::WORD_BYTES;
use tllp_abi::table::HASH_MULTIPLIER;
use tllp_abi::table::{self, AT_FRONT, cell, mark};
use tllp_wamir::ir::{KeyRange, Layout, Overflow, TableOp};

/// Where a key is kept.
struct Place {
    /// The row, or the bit set's word, lies `start` words above this.
    base: Value,
    start: usize,
    /// The word that holds the key's bit or its mark, and the bit that says the key is present.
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

    /// The key's row, or else the unused one where it would go.
    fn probe(&mut self, key: Value) -> Value {
        let (shift, bytes) = (self.get(cell::SHIFT), self.row_bytes());
        let hash = self.b.ins().imul_imm_s(key, HASH_MULTIPLIER as i64);
        let first = self.b.ins().ushr(hash, shift);
        let ((head, number), done) = (self.b.block_with_word(), self.b.block());
        self.b.go(head, &[first]);
        self.b.enter_loop(head);
        let (rows, offset) = (self.get(cell::ROWS), self.b.ins().imul_imm_s(number, bytes));
        let row = self.b.ins().iadd(rows, offset);
        let word = self.b.load(row, self.plan.key);
        let found = self.b.ins().band_imm_s(word, !mark::BITS as i64);
        let is_same = self.b.equal(found, key);
        self.b.leave_if(is_same, done);
        self.b.require(word, done);
        let (next, mask) = (self.b.add(number, 1), self.get(cell::MASK));
        let next = self.b.ins().band(next, mask);
        self.b.go(head, &[next]);
        self.b.seal_block(head);
        self.b.enter(done);
        row
    }

    fn place(&mut self, key: Value, outside: Block) -> Place {
        let (base, start, bit) = match self.plan.layout {
            Layout::Bits(range) => {
                let position = self.position_in(range, key, outside);
                let (word, one) = (self.b.ins().ushr_imm_u(position, i64::from(u64::BITS.ilog2())), self.b.int(1));
                let bytes = self.b.ins().imul_imm_s(word, WORD_BYTES as i64);
                (self.data_base(bytes), self.data(), self.b.ins().ishl(one, position))
            }
            Layout::Array(range) => {
                let (position, row_bytes) = (self.position_in(range, key, outside), self.row_bytes());
                let bytes = self.b.ins().imul_imm_s(position, row_bytes);
                (self.data_base(bytes), self.data(), self.b.int(mark::PRESENT as i64))
            }
            _ => (self.probe(key), 0, self.b.int(mark::PRESENT as i64)),
        };
        Place { base, start, word: self.b.load(base, start + self.plan.key), bit }
    }

    pub(super) fn on_keyed(&mut self, op: TableOp, operands: &[Value]) -> Vec<Value> {
        match op {
            TableOp::Get => {
                return self.or_miss(|access, missed| {
                    let Place { base, start, word, bit } = access.place(operands[0], missed);
                    let is_present = access.b.ins().band(word, bit);
                    access.b.require(is_present, missed);
                    access.plan.results().map(|position| access.b.load(base, start + position)).collect()
                });
            }
            TableOp::AddFirst | TableOp::AddLast => self.insert(operands, op == TableOp::AddFirst),
            _ => self.remove(operands[0]),
        }
        Vec::new()
    }

    fn insert(&mut self, row: &[Value], at_front: bool) {
        let (key, slow) = (row[self.plan.key], self.slow());
        self.require_room();
        let (entry, end) = (self.get(cell::JOURNAL_NEXT), self.get(cell::JOURNAL_END));
        let has_entry = self.b.differ(entry, end);
        self.b.require(has_entry, slow);
        let Place { base, start, word, bit } = self.place(key, self.fail);
        let is_present = self.b.ins().band(word, bit);
        self.b.leave_if(is_present, self.fail);
        if self.plan.layout == Layout::Hash {
            let has_row = self.b.block();
            self.b.leave_if(word, has_row);
            let unused = self.get(cell::UNUSED);
            self.b.require(unused, slow);
            self.change(cell::UNUSED, -1);
            self.b.join(has_row, &[]);
        }
        let marked = if matches!(self.plan.layout, Layout::Bits(_)) { word } else { key };
        let marked = self.b.ins().bor(marked, bit);
        for (position, value) in row.iter().enumerate() {
            self.b.store(base, start + position, if position == self.plan.key { marked } else { *value });
        }
        let noted = self.b.add(key, if at_front { AT_FRONT as i64 } else { 0 });
        self.b.store(entry, 0, noted);
        let next = self.b.add(entry, WORD_BYTES as i64);
        self.set(cell::JOURNAL_NEXT, next);
        self.change(cell::ROOM, -1);
    }

    /// A clause of which the general database has a copy is removed there too.
    fn remove(&mut self, key: Value) {
        let slow = self.slow();
        if self.plan.overflow == Overflow::Handled {
            self.leave_if_general(slow);
        }
        let Place { base, start, word, bit } = self.place(key, slow);
        let (is_copied, vacated) = if let Layout::Bits(range) = self.plan.layout {
            let copied = self.b.load(base, start + table::bit_set_words(range));
            (self.b.ins().band(copied, bit), self.b.ins().bxor(word, bit))
        } else {
            (self.b.ins().band_imm_s(word, mark::COPIED as i64), self.b.add(key, mark::COPIED as i64))
        };
        self.b.leave_if(is_copied, slow);
        self.b.store(base, start + self.plan.key, vacated);
        self.change(cell::ROOM, 1);
    }
}

//! Hash tables. Only a key of small integers and atoms is looked for in line.

use super::Access;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, MemFlagsData, Value};
use tllp_abi::WORD_BYTES;
use tllp_abi::table::{HASH_MULTIPLIER, HASH_ROTATION, cell, mark};
use tllp_wamir::ir::{Kinds, Overflow, TableOp};

/// What a search has come to, when it has found the key's row or has left for another block.
struct Probe {
    hash: Value,
    /// The hash's share of a slot.
    print: Value,
    /// The address of the key's slot, or of the unused one where it would go.
    slot: Value,
    row: Value,
}

impl Access<'_, '_> {
    fn hashed_row(&mut self, number: Value) -> Value {
        let rows = self.get(cell::ROWS);
        let offset = self.b.ins().imul_imm_s(number, ((1 + self.plan.width) * WORD_BYTES) as i64);
        self.b.ins().iadd(rows, offset)
    }

    fn probe(&mut self, key: &[Value], absent: Block) -> Probe {
        let mut hash = self.b.ins().imul_imm_s(key[0], HASH_MULTIPLIER as i64);
        for part in &key[1..] {
            let rotated = self.b.ins().rotl_imm_u(hash, i64::from(HASH_ROTATION));
            let mixed = self.b.ins().bxor(rotated, *part);
            hash = self.b.ins().imul_imm_s(mixed, HASH_MULTIPLIER as i64);
        }
        let (shift, mask) = (self.get(cell::SHIFT), self.get(cell::MASK));
        let (first, low) = (self.b.ins().ushr(hash, shift), self.b.ins().band_imm_u(hash, i64::from(u32::MAX)));
        let print = self.b.ins().band_not(low, mask);
        let ((head, position), next, found) = (self.b.block_with_word(), self.b.block(), self.b.block());
        self.b.go(head, &[first]);
        self.b.enter_loop(head);
        let (slots, offset) =
            (self.get(cell::SLOTS), self.b.ins().ishl_imm_u(position, i64::from(size_of::<u32>().ilog2())));
        let slot = self.b.ins().iadd(slots, offset);
        let entry = self.b.ins().uload32(MemFlagsData::trusted(), slot, 0);
        self.b.require(entry, absent);
        let number = self.b.ins().bxor(entry, print);
        let is_alike = self.b.ins().icmp(IntCC::UnsignedLessThanOrEqual, number, mask);
        self.b.require(is_alike, next);
        let row = self.hashed_row(number);
        for (part, column) in key.iter().zip(1..) {
            let own = self.b.load(row, column);
            let is_same = self.b.equal(own, *part);
            self.b.require(is_same, next);
        }
        self.b.go(found, &[]);
        self.b.enter(next);
        let following = self.b.add(position, 1);
        let following = self.b.ins().band(following, mask);
        self.b.go(head, &[following]);
        self.b.seal_block(head);
        self.b.enter(found);
        Probe { hash, print, slot, row }
    }

    fn has_mark(&mut self, row: Value, mark: u64) -> Value {
        let head = self.b.load(row, 0);
        self.b.ins().band_imm_s(head, mark as i64)
    }

    fn key_kinds(&self) -> &[Kinds] {
        &self.kinds[..self.plan.key.count()]
    }

    fn may_have_plain_key(&self) -> bool {
        self.key_kinds().iter().all(|kinds| kinds.overlaps(Kinds::IMMEDIATE))
    }

    /// Not 0 unless the key is all small integers and atoms. Nothing if it is known to be.
    fn lacks_plain_key(&mut self, key: &[Value]) -> Option<Value> {
        let unknown = self.key_kinds().iter().zip(key).filter(|(kinds, _)| !kinds.within(Kinds::IMMEDIATE));
        let unknown: Vec<Value> = unknown.map(|(_, part)| *part).collect();
        let together = unknown.into_iter().reduce(|left, right| self.b.ins().bor(left, right))?;
        Some(self.b.is_pointer(together))
    }

    /// An addition's key has been tested with its row.
    pub(super) fn on_hash(&mut self, op: TableOp, operands: &[Value]) -> Option<Vec<Value>> {
        match op {
            TableOp::Del => self.vacate_found(),
            TableOp::AddFirst | TableOp::AddLast => self.insert_hashed(operands, op == TableOp::AddFirst),
            TableOp::Get if self.plan.seeks() => return Some(self.get_hashed(operands)),
            _ if !self.may_have_plain_key() => return self.leave_to_runtime(),
            _ => {
                if let Some(is_other) = self.lacks_plain_key(operands) {
                    let slow = self.slow();
                    self.b.leave_if(is_other, slow);
                }
                if op == TableOp::Get {
                    return Some(self.get_hashed(operands));
                }
            }
        }
        Some(Vec::new())
    }

    fn get_hashed(&mut self, key: &[Value]) -> Vec<Value> {
        self.or_miss(|access, missed| {
            let (found, row) = access.b.block_with_word();
            let is_sought =
                access.plan.seeks() && access.key_kinds().iter().any(|kinds| !kinds.within(Kinds::IMMEDIATE));
            let sought = is_sought.then(|| access.b.block());
            if access.may_have_plain_key() || !is_sought {
                if let Some(sought) = sought
                    && let Some(is_other) = access.lacks_plain_key(key)
                {
                    access.b.leave_if(is_other, sought);
                }
                let row = access.probe(key, missed).row;
                let is_present = access.has_mark(row, mark::PRESENT);
                access.b.require(is_present, missed);
                access.set(cell::FOUND, row);
                access.b.go(found, &[row]);
            } else if let Some(sought) = sought {
                access.b.go(sought, &[]);
            }
            if let Some(sought) = sought {
                access.b.enter(sought);
                let row = access.get(cell::FOUND);
                access.b.require(row, missed);
                access.b.go(found, &[row]);
            }
            access.b.enter(found);
            (1 + key.len()..1 + access.plan.width).map(|column| access.b.load(row, column)).collect()
        })
    }

    fn insert_hashed(&mut self, words: &[Value], at_front: bool) {
        let (slow, vacant) = (self.slow(), self.b.block());
        self.require_room();
        let (number, end) = (self.get(cell::NEXT_ROW), self.get(cell::END_ROW));
        let has_row = self.b.differ(number, end);
        self.b.require(has_row, slow);
        let Probe { hash, print, slot, row } = self.probe(&words[..self.plan.key.count()], vacant);
        let is_present = self.has_mark(row, mark::PRESENT);
        self.b.leave_if(is_present, self.fail);
        self.b.join(vacant, &[]);

        let (entry, row) = (self.b.ins().bor(print, number), self.hashed_row(number));
        self.b.ins().istore32(MemFlagsData::trusted(), entry, slot, 0);
        let unmarked = self.b.ins().band_imm_s(hash, !mark::BITS as i64);
        let head = self.b.add(unmarked, (mark::PRESENT | if at_front { mark::AT_FRONT } else { 0 }) as i64);
        [head].iter().chain(words).enumerate().for_each(|(column, word)| self.b.store(row, column, *word));
        let next = self.b.add(number, 1);
        self.set(cell::NEXT_ROW, next);
        self.change(cell::ROOM, -1);
        if at_front {
            self.set_to(cell::HAS_FRONT, 1);
        }
    }

    /// A clause of which the general database has a copy is removed there too.
    fn vacate_found(&mut self) {
        let slow = self.slow();
        if self.plan.overflow == Overflow::Handled {
            self.leave_if_general(slow);
        }
        let row = self.get(cell::FOUND);
        let is_copied = self.has_mark(row, mark::COPIED);
        self.b.leave_if(is_copied, slow);
        let unmarked = self.b.int(0);
        self.b.store(row, 0, unmarked);
        self.change(cell::ROOM, 1);
    }
}

//! The items of mutables, which follow the functor and the serial number.

use super::Emitter;
use crate::builder::WORD;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I32;
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value};
use tllp_abi::{ARITY_SHIFT, NAME_SHIFT, TAG_BITS, tag};
use tllp_syntax::Atom;
use tllp_wamir::ir::{Label, Operand};

/// From a mutable's word to its first item. A tagged index is also that many words in bytes.
const FIRST_ITEM: i64 = 2 * WORD - tag::STRUCT as i64;

impl Emitter<'_> {
    pub(super) fn get_item(&mut self, name: Atom, mutable: Operand, index: Operand, fail: Label) -> Value {
        let (mutable, index, fail) = (self.value(mutable), self.value(index), self.target(fail));
        let (b, flags, functor) = (&mut self.b, MemFlagsData::trusted(), -(tag::STRUCT as i32));
        let own_name = b.ins().load(I32, flags, mutable, functor + NAME_SHIFT as i32 / 8);
        let is_named = b.ins().icmp_imm_u(IntCC::Equal, own_name, i64::from(name.index()));
        b.require(is_named, fail);
        // The functor's tag leaves the arity a little above its tagged value, and the serial number takes one.
        let counted = b.ins().uload32(flags, mutable, functor);
        let arity = b.ins().ushr_imm_u(counted, i64::from(ARITY_SHIFT - TAG_BITS));
        let count = b.add(arity, -WORD - (tag::HEADER >> (ARITY_SHIFT - TAG_BITS)) as i64);
        // A structure without arguments has no serial number either.
        let has_serial = b.ins().icmp_imm_s(IntCC::SignedGreaterThanOrEqual, count, 0);
        b.require(has_serial, fail);
        let is_inside = b.ins().icmp(IntCC::UnsignedLessThan, index, count);
        b.require(is_inside, fail);
        let cell = b.ins().iadd(mutable, index);
        b.load_bytes(cell, FIRST_ITEM)
    }

    pub(super) fn set_item(&mut self, mutable: Operand, index: Operand, value: Operand) {
        let [mutable, index, value] = [mutable, index, value].map(|operand| self.value(operand));
        let cell = self.b.ins().iadd(mutable, index);
        self.b.store_bytes(cell, FIRST_ITEM, value);
    }
}

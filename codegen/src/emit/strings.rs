//! Reading a string's box: its length in bytes, its length in characters, and then its text.

use super::Emitter;
use crate::builder::WORD;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value};
use tllp_abi::tag;
use tllp_wamir::ir::{Label, Operand};

/// In bytes from the string's word.
const BYTE_COUNT: i32 = WORD as i32 - tag::BOX as i32;
const CHAR_COUNT: i32 = BYTE_COUNT + size_of::<u32>() as i32;
const TEXT: i32 = BYTE_COUNT + WORD as i32;

impl Emitter<'_> {
    pub(super) fn get_length(&mut self, string: Operand) -> Value {
        let string = self.value(string);
        let count = self.b.ins().uload32(MemFlagsData::trusted(), string, CHAR_COUNT);
        self.tagged(count)
    }

    pub(super) fn get_ascii(&mut self, string: Operand, index: Operand, fail: Label) -> Value {
        let (string, index, fail) = (self.value(string), self.value(index), self.target(fail));
        let [bytes, chars] =
            [BYTE_COUNT, CHAR_COUNT].map(|at| self.b.ins().uload32(MemFlagsData::trusted(), string, at));
        let (is_ascii, index) = (self.b.equal(bytes, chars), self.untagged(index));
        self.b.require(is_ascii, fail);
        let is_inside = self.b.ins().icmp(IntCC::UnsignedLessThan, index, bytes);
        self.b.require(is_inside, fail);
        let place = self.b.ins().iadd(string, index);
        let code = self.b.ins().uload8(I64, MemFlagsData::trusted(), place, TEXT);
        self.tagged(code)
    }
}

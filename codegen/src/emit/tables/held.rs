//! Terms as the words of a row, and back. Small integers, atoms and most floats are dealt with in line.

use super::Access;
use crate::emit::Emitter;
use cranelift_codegen::ir::types::F64;
use cranelift_codegen::ir::{Block, InstBuilder, MemFlagsData, Value};
use tllp_abi::table::held::{FLOAT, FLOAT_BIAS, FLOAT_ROTATION};
use tllp_abi::{RawWord, tag};
use tllp_wamir::ir::{Kinds, Positions};

impl Access<'_, '_> {
    /// The words for an addition's operands, which have their declared types. Nothing if the runtime always has to make them.
    pub(super) fn held_row(&mut self, terms: &[Value]) -> Option<Vec<Value>> {
        let column = |(kinds, position): (&Kinds, usize)| {
            let in_line = if self.plan.key.has(position) { Kinds::IMMEDIATE } else { Kinds::IMMEDIATE | Kinds::FLOAT };
            (*kinds & (self.plan.kinds[position] | Kinds::VAR), in_line)
        };
        let columns: Vec<(Kinds, Kinds)> = self.kinds.iter().zip(self.plan.columns()).map(column).collect();
        if self.plan.other_key != Positions::NONE || columns.iter().any(|(kinds, in_line)| !kinds.overlaps(*in_line)) {
            return self.leave_to_runtime();
        }
        Some(
            terms
                .iter()
                .zip(columns)
                .map(|(term, (kinds, in_line))| self.held(*term, kinds, kinds & in_line))
                .collect(),
        )
    }

    /// The term is of these `kinds`, and the runtime takes those that are not `in_line`.
    fn held(&mut self, term: Value, kinds: Kinds, in_line: Kinds) -> Value {
        if kinds.within(Kinds::IMMEDIATE) {
            return term;
        }
        let slow = self.slow();
        if !in_line.overlaps(Kinds::FLOAT) {
            let is_pointer = self.b.is_pointer(term);
            self.b.leave_if(is_pointer, slow);
            return term;
        }
        let (done, word) = self.b.block_with_word();
        if in_line.overlaps(Kinds::IMMEDIATE) {
            let (other, is_pointer) = (self.b.cold_block(), self.b.is_pointer(term));
            self.b.ins().brif(is_pointer, other, &[], done, &[term.into()]);
            self.b.enter(other);
        }
        if !kinds.within(Kinds::IMMEDIATE | Kinds::FLOAT) {
            self.b.require_tag(term, tag::BOX, slow);
            let header = self.b.field(term, tag::BOX, 0);
            let is_float = self.b.is(header, RawWord::FLOAT_HEADER);
            self.b.require(is_float, slow);
        }
        let bits = self.b.field(term, tag::BOX, 1);
        let biased = self.b.add(bits, FLOAT_BIAS as i64);
        let packed = self.b.ins().rotl_imm_u(biased, i64::from(FLOAT_ROTATION));
        let fits = self.b.ins().band_imm_s(packed, FLOAT as i64);
        self.b.require(fits, slow);
        self.b.join(done, &[packed]);
        word
    }
}

impl Emitter<'_> {
    /// The term, of these kinds, that a row's word stands for. `slow` is where the runtime is called, once something leads there.
    pub(super) fn term_of_held(&mut self, word: Value, kinds: Kinds, slow: &mut Option<Block>) -> Value {
        if kinds.within(Kinds::IMMEDIATE) {
            return word;
        }
        let slow = *slow.get_or_insert_with(|| self.b.cold_block());
        if !kinds.overlaps(Kinds::FLOAT) {
            let is_other = self.b.is_pointer(word);
            self.b.leave_if(is_other, slow);
            return word;
        }
        let (done, term) = self.b.block_with_word();
        if kinds.overlaps(Kinds::IMMEDIATE) {
            let (other, is_other) = (self.b.cold_block(), self.b.is_pointer(word));
            self.b.ins().brif(is_other, other, &[], done, &[word.into()]);
            self.b.enter(other);
        }
        let is_float = self.b.ins().band_imm_s(word, FLOAT as i64);
        self.b.require(is_float, slow);
        let biased = self.b.ins().rotr_imm_u(word, i64::from(FLOAT_ROTATION));
        let bits = self.b.add(biased, -(FLOAT_BIAS as i64));
        let float = self.b.ins().bitcast(F64, MemFlagsData::new(), bits);
        let boxed = self.box_float(float);
        self.b.join(done, &[boxed]);
        term
    }
}

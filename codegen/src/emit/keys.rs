//! From the keys of a resource to the chain that holds it. `abi::resource` gives the layout.

use super::Emitter;
use crate::builder::WORD;
use crate::helpers::Helper;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use tllp_abi::resource::{BUCKETS, MIXER, Window, index_cell};
use tllp_abi::{GLOBALS_AT, RawWord, TAG_BITS, TAG_MASK, global, tag};
use tllp_wamir::ir::{Kinds, Operand, PredRef};

/// A structure of up to this many small integers and atoms gets its key in line.
const WIDEST_FLAT_KEY: i64 = 8;

impl Emitter<'_> {
    fn index_cell(&self, pred: PredRef, index: usize, cell: usize) -> usize {
        let (plan, cells) = self.layout.plan(pred);
        cells + plan.cells_of(index) + cell
    }

    /// The hash of keys that are in no window. They end with the tick if the index goes by it.
    fn hash(&mut self, pred: PredRef, index: usize, keys: &[Value]) -> Value {
        let mut sum = None;
        for (number, key) in keys.iter().enumerate() {
            let multiplier = self.b.global(self.index_cell(pred, index, index_cell::MULTIPLIERS + number));
            let product = self.b.ins().imul(*key, multiplier);
            sum = Some(sum.map_or(product, |sum| self.b.ins().iadd(sum, product)));
        }
        let sum = sum.unwrap_or_else(|| self.b.int(0));
        if self.layout.plan(pred).0.window(index).is_some() {
            self.b.ins().bor_imm_s(sum, Window::BEYOND as i64)
        } else {
            sum
        }
    }

    /// Goes to `outside` unless the keys are in the window and the obstacles have no other bits than those.
    /// Gives their hash, and a reference to their chain.
    pub(super) fn in_window(
        &mut self,
        (pred, index): (PredRef, usize),
        window: Window,
        keys: &[Value],
        obstacles: Option<Value>,
        outside: Block,
    ) -> (Value, Value) {
        let parts: Vec<Value> =
            keys.iter().map(|key| self.b.add(*key, RawWord::int(window.below_zero).0 as i64)).collect();
        let all = parts[1..].iter().chain(&obstacles).fold(parts[0], |all, part| self.b.ins().bor(all, *part));
        let is_outside = self.b.ins().band_imm_s(all, !RawWord::int((1 << window.bits) - 1).0 as i64);
        self.b.leave_if(is_outside, outside);
        let offset = parts[1..].iter().fold(parts[0], |offset, part| {
            let rows = self.b.ins().ishl_imm_u(offset, i64::from(window.bits));
            self.b.ins().iadd(rows, *part)
        });
        let ((plan, cells), machine) = (self.layout.plan(pred), self.b.machine());
        let (first, moved) =
            (GLOBALS_AT + cells + plan.cells_of(index + 1) - window.cells, self.b.ins().iadd(machine, offset));
        (offset, self.b.add(moved, first as i64 * WORD + tag::REF as i64))
    }

    /// The hash of the keys at a tick or else now, and a reference to their chain.
    pub(super) fn locate(
        &mut self,
        pred: PredRef,
        index: usize,
        keys: &[Value],
        tick: Option<Value>,
    ) -> (Value, Value) {
        let Some(window) = self.layout.plan(pred).0.window(index) else {
            return self.in_table(pred, index, keys, tick);
        };
        let (outside, (done, hash)) = (self.b.cold_block(), self.b.block_with_word());
        let (bucket, inside) =
            (self.b.append_block_param(done, I64), self.in_window((pred, index), window, keys, None, outside));
        self.b.go(done, &[inside.0, inside.1]);
        self.b.enter(outside);
        let found = self.in_table(pred, index, keys, tick);
        self.b.join(done, &[found.0, found.1]);
        (hash, bucket)
    }

    pub(super) fn in_table(
        &mut self,
        pred: PredRef,
        index: usize,
        keys: &[Value],
        tick: Option<Value>,
    ) -> (Value, Value) {
        let tick = self.layout.plan(pred).0.by_tick.then(|| tick.unwrap_or_else(|| self.b.global(global::CLOCK)));
        let hash = self.hash(pred, index, &[keys, tick.as_slice()].concat());
        (hash, self.bucket(pred, index, hash))
    }

    /// A reference to the cell where the hash's chain starts.
    fn bucket(&mut self, pred: PredRef, index: usize, hash: Value) -> Value {
        let table = self.index_cell(pred, index, index_cell::TABLE);
        if self.layout.plan(pred).0.key_count(index) == 0 {
            let machine = self.b.machine();
            return self.b.add(machine, (GLOBALS_AT + table) as i64 * WORD + tag::REF as i64);
        }
        let shift = self.b.global(self.index_cell(pred, index, index_cell::SHIFT));
        let (number, table) = (self.b.ins().ushr(hash, shift), self.b.global(table));
        let offset = self.b.ins().ishl_imm_u(number, i64::from(TAG_BITS));
        let moved = self.b.ins().iadd(table, offset);
        self.reference_to(moved, BUCKETS)
    }

    /// As `abi::resource::mix`.
    fn mix(&mut self, hash: Option<Value>, node: Value) -> Value {
        let joined = hash.map_or(node, |hash| self.b.ins().bxor(hash, node));
        let product = self.b.ins().imul_imm_s(joined, MIXER as i64);
        self.b.ins().rotl_imm_u(product, 32)
    }

    /// The key of a dereferenced term. A compound one that `is_unlikely` is left to the runtime.
    pub(super) fn key_of(&mut self, term: Operand, fail: Block, is_unlikely: bool) -> Value {
        let (word, kinds) = (self.value(term), term.kinds());
        if kinds.within(Kinds::IMMEDIATE) {
            return word;
        }
        let (done, key) = self.b.block_with_word();
        let is_unlikely = is_unlikely && kinds.overlaps(Kinds::IMMEDIATE);
        if kinds.overlaps(Kinds::IMMEDIATE) {
            let (is_pointer, other) =
                (self.b.is_pointer(word), if is_unlikely { self.b.cold_block() } else { self.b.block() });
            self.b.ins().brif(is_pointer, other, &[], done, &[word.into()]);
            self.b.enter(other);
        }
        if kinds.overlaps(Kinds::STRUCT) && !is_unlikely {
            let nested = self.b.block();
            self.b.require_tag(word, tag::STRUCT, nested);
            let flat = self.key_of_flat_structure(word, nested);
            self.b.go(done, &[flat]);
            self.b.enter(nested);
        }
        let answer = self.call_helper(Helper::Key, &[word]);
        let has_none = self.b.is_pointer(answer);
        self.b.leave_if(has_none, fail);
        self.b.join(done, &[answer]);
        key
    }

    fn key_of_flat_structure(&mut self, term: Value, otherwise: Block) -> Value {
        let functor = self.b.field(term, tag::STRUCT, 0);
        let (bytes, first) = (self.b.arity_of(functor), self.mix(None, functor));
        let is_narrow = self.b.ins().icmp_imm_s(IntCC::UnsignedLessThanOrEqual, bytes, WIDEST_FLAT_KEY * WORD);
        self.b.require(is_narrow, otherwise);
        let ((head, hash), end, done) = (self.b.block_with_word(), self.b.ins().iadd(term, bytes), self.b.block());
        let place = self.b.append_block_param(head, I64);
        self.b.go(head, &[first, term]);
        self.b.enter_loop(head);
        let argument = self.b.field(place, tag::STRUCT, 1);
        let is_pointer = self.b.is_pointer(argument);
        self.b.leave_if(is_pointer, otherwise);
        let (hash, place) = (self.mix(Some(hash), argument), self.b.add(place, WORD));
        let has_more = self.b.differ(place, end);
        self.b.ins().brif(has_more, head, &[hash.into(), place.into()], done, &[]);
        self.b.seal_block(head);
        self.b.enter(done);
        self.b.ins().band_imm_s(hash, !TAG_MASK as i64)
    }
}

//! Selection on a term's principal functor.

use super::Emitter;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I32;
use cranelift_codegen::ir::{Block, InstBuilder, JumpTableData, Value};
use tllp_abi::RawWord;
use tllp_abi::table::HASH_MULTIPLIER;
use tllp_abi::{TAG_BITS, tag};
use tllp_wamir::ir::{Key, Kinds, Label, Operand, Reg};

/// Up to this many keys are compared one after another.
const COMPARED_IN_TURN: usize = 5;
/// A table that is indexed by the key may have this many places for each key.
const SPARSEST_TABLE: u64 = 8;
/// How many multipliers are tried in the search for one with few collisions.
const MULTIPLIERS: u64 = 32;

type Case = (RawWord, Block);

impl Emitter<'_> {
    pub(super) fn switch(
        &mut self,
        dst: Reg,
        src: Operand,
        var: Option<Label>,
        cases: &[(Key, Label)],
        default: Label,
    ) {
        let (mut list, mut structures, mut immediates) = (None, Vec::new(), Vec::new());
        for (key, label) in cases {
            let block = self.target(*label);
            match *key {
                Key::List => list = Some(block),
                Key::Struct(name, arity) => structures.push((RawWord::functor(name, arity as usize), block)),
                Key::Int(value) => immediates.push((RawWord::int(value), block)),
                Key::Atom(name) => immediates.push((RawWord::atom(name), block)),
            }
        }
        let (unbound, default) = (self.target(var.unwrap_or(default)), self.target(default));
        let (mut word, mut head) = (self.value(src), None);
        // The expected keys are tested first, and a reference goes round again.
        if src.kinds().overlaps(Kinds::VAR) {
            let (block, word_so_far) = self.b.block_with_word();
            self.b.go(block, &[word]);
            self.b.enter_loop(block);
            (word, head) = (word_so_far, Some(block));
        }
        self.set(dst, word);
        if let Some(list) = list {
            let (is_list, other) = (self.b.has_tag(word, tag::LIST), self.b.block());
            self.b.branch(is_list, list, other);
            self.b.enter(other);
        }
        if !structures.is_empty() {
            let other = self.b.block();
            self.b.require_tag(word, tag::STRUCT, other);
            let functor = self.b.field(word, tag::STRUCT, 0);
            self.search(functor, &structures, default);
            self.b.enter(other);
        }
        let Some(head) = head else { return self.search(word, &immediates, default) };
        let reference = self.b.block();
        if immediates.len() <= 2 {
            let other = self.b.block();
            self.search(word, &immediates, other);
            self.b.enter(other);
            immediates.clear();
        }
        let is_value = self.b.lacks_tag(word, tag::REF);
        self.b.require(is_value, reference);
        self.search(word, &immediates, default);
        self.b.enter(reference);
        let next = self.b.field(word, tag::REF, 0);
        let is_unbound = self.b.equal(next, word);
        self.b.ins().brif(is_unbound, unbound, &[], head, &[next.into()]);
        self.b.seal_block(head);
    }

    /// Ends the block with a jump to the case of this word.
    fn search(&mut self, word: Value, cases: &[Case], default: Block) {
        if cases.len() <= COMPARED_IN_TURN {
            return self.compare_in_turn(word, cases, default);
        }
        let least = cases.iter().map(|(key, _)| key.0 as i64).min().unwrap_or(0);
        // A word with another tag gets its low bits on top, and so falls outside the table.
        let place = |key: RawWord| key.0.wrapping_sub(least as u64).rotate_right(TAG_BITS);
        let last = cases.iter().map(|(key, _)| place(*key)).max().unwrap_or(0);
        if last / SPARSEST_TABLE >= cases.len() as u64 {
            return self.search_by_hash(word, cases, default);
        }
        let mut table = vec![default; last as usize + 1];
        cases.iter().for_each(|(key, block)| table[place(*key) as usize] = *block);
        let offset = self.b.add(word, least.wrapping_neg());
        let index = self.b.ins().rotr_imm_u(offset, i64::from(TAG_BITS));
        let is_inside = self.b.ins().icmp_imm_u(IntCC::UnsignedLessThanOrEqual, index, last as i64);
        self.b.require(is_inside, default);
        self.jump_through(index, &table, default);
    }

    fn compare_in_turn(&mut self, word: Value, cases: &[Case], default: Block) {
        for (key, block) in cases {
            let matches = self.b.is(word, *key);
            self.b.leave_if(matches, *block);
        }
        self.b.go(default, &[]);
    }

    fn search_by_hash(&mut self, word: Value, cases: &[Case], default: Block) {
        let size = (2 * cases.len()).next_power_of_two();
        let shift = u64::BITS - size.ilog2();
        let spread = |multiplier: u64| {
            let mut buckets = vec![Vec::new(); size];
            cases.iter().for_each(|case| buckets[(case.0.0.wrapping_mul(multiplier) >> shift) as usize].push(*case));
            buckets
        };
        let multipliers = (1..=MULTIPLIERS).map(|seed| HASH_MULTIPLIER.wrapping_pow(seed as u32));
        let empty_buckets = |multiplier: &u64| spread(*multiplier).iter().filter(|bucket| bucket.is_empty()).count();
        let multiplier = multipliers.min_by_key(empty_buckets).unwrap_or(HASH_MULTIPLIER);
        let buckets = spread(multiplier);
        let table: Vec<Block> =
            buckets.iter().map(|bucket| if bucket.is_empty() { default } else { self.b.block() }).collect();
        let hash = self.b.ins().imul_imm_s(word, multiplier as i64);
        let index = self.b.ins().ushr_imm_u(hash, i64::from(shift));
        self.jump_through(index, &table, default);
        for (bucket, block) in buckets.iter().zip(table).filter(|(bucket, _)| !bucket.is_empty()) {
            self.b.enter(block);
            self.compare_in_turn(word, bucket, default);
        }
    }

    fn jump_through(&mut self, index: Value, table: &[Block], default: Block) {
        let mut call = |block: &Block| self.b.func.dfg.block_call(*block, &[]);
        let (default, calls) = (call(&default), table.iter().map(&mut call).collect::<Vec<_>>());
        let table = self.b.create_jump_table(JumpTableData::new(default, &calls));
        let index = self.b.ins().ireduce(I32, index);
        self.b.ins().br_table(index, table);
    }
}

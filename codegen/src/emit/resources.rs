//! Adding entries to the tables of resources, and taking them away. `abi::resource` gives the layout.

use super::Emitter;
use crate::builder::WORD;
use crate::helpers::Helper;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use tllp_abi::resource::{cell, entry, entry_header, entry_size, kind, link, link_at, positions};
use tllp_abi::{NO_SLACK, RawWord, global, tag};
use tllp_wamir::ir::{Class, Kinds, Label, Operand, PredRef};

/// A function adds this many resources in line, and has the runtime add the others.
const MOST_ADDITIONS: usize = 16;

impl Emitter<'_> {
    /// `extras` are the closure and the sibling.
    pub(super) fn add_resource(
        &mut self,
        pred: PredRef,
        class: Class,
        delay: Operand,
        args: &[Operand],
        extras: [Option<Operand>; 2],
    ) -> Value {
        let ((plan, cells), (done, added)) = (self.layout.plan(pred), self.b.block_with_word());
        let may_wait = delay != Operand::Int(0) && (class == Class::From || self.layout.module.assumptions.agenda);
        if extras[1].is_none() && self.additions < MOST_ADDITIONS {
            self.additions += 1;
            let (general, mut keys) = (self.b.cold_block(), vec![None; args.len()]);
            for position in positions(plan.indexes.iter().fold(0, |all, mask| all | mask)) {
                if self.layout.module.assumptions.mutable_terms && args[position].kinds().overlaps(Kinds::COMPOUND) {
                    // The runtime remembers which structures are in keys.
                    let word = self.value(args[position]);
                    let is_pointer = self.b.is_pointer(word);
                    self.b.leave_if(is_pointer, general);
                }
                keys[position] = Some(self.key_of(args[position], general, plan.is_dense));
            }
            if (0..plan.indexes.len()).any(|index| plan.key_count(index) > 0) {
                let credit = self.b.global(cells + cell::CREDIT);
                let has_credit = self.b.ins().icmp_imm_s(IntCC::SignedGreaterThanOrEqual, credit, 0);
                self.b.require(has_credit, general);
            }
            let (entry, tick) = self.new_entry(pred, class, delay, args, extras[0]);
            for (index, mask) in plan.indexes.iter().enumerate() {
                let own: Vec<Value> = positions(*mask).filter_map(|at| keys[at]).collect();
                self.link_newest(pred, index, entry, &own, tick);
            }
            if may_wait {
                self.call_expected(Helper::Schedule, &[entry]);
            }
            self.note_change(entry);
            self.b.go(done, &[entry]);
            self.b.enter(general);
        }
        let args = &args[..plan.arity as usize];
        self.put_in_scratch(
            args.iter().copied().chain(extras.map(|extra| extra.unwrap_or(Operand::Int(0)))).chain([delay]),
        );
        let operands = [pred.0.into(), class as i64].map(|operand| self.b.int(operand));
        let entry = self.call_with_heap(Helper::AddResource, &operands);
        self.b.join(done, &[entry]);
        added
    }

    /// Gives the entry, whose links are still to be filled, and its tick.
    fn new_entry(
        &mut self,
        pred: PredRef,
        class: Class,
        delay: Operand,
        args: &[Operand],
        closure: Option<Operand>,
    ) -> (Value, Value) {
        let (indexes, args) = (self.layout.plan(pred).0.indexes.len(), self.values(args));
        let (start, zero) = (self.allocate(entry_size(args.len(), indexes)), self.b.int(0));
        let mut tick = if class == Class::Always { zero } else { self.b.global(global::CLOCK) };
        if delay != Operand::Int(0) {
            let delay = self.value(delay);
            tick = self.b.ins().iadd(tick, delay);
        }
        let [header, kind] =
            [entry_header(args.len(), indexes), kind::of(pred.index(), class, 0)].map(|word| self.b.word(word));
        let closure = closure.map_or(zero, |closure| self.value(closure));
        let fields = [(0, header), (entry::KIND, kind), (entry::TICK, tick), (entry::CLOSURE, closure)];
        let unset = [entry::SIBLING, entry::OFFERED].map(|field| (field, zero));
        for (field, word) in fields.into_iter().chain(unset).chain((entry::ARGS..).zip(args)) {
            self.b.store(start, field, word);
        }
        (self.b.add(start, tag::STRUCT as i64), tick)
    }

    fn link_newest(&mut self, pred: PredRef, index: usize, added: Value, keys: &[Value], tick: Value) {
        let (own, (hash, bucket)) = (link_at(self.width(pred), index), self.locate(pred, index, keys, Some(tick)));
        let next = self.b.field(bucket, tag::REF, 0);
        for (field, word) in [(link::HASH, hash), (link::NEXT, next), (link::BACK, bucket)] {
            self.b.store_bytes(added, (own + field) as i64 * WORD - tag::STRUCT as i64, word);
        }
        self.b.assign(bucket, next, added);
        let after = self.b.block();
        self.b.require(next, after);
        if self.layout.plan(pred).0.key_count(index) > 0 {
            self.charge_collision(pred, next, own, hash);
        }
        let place = self.reference_to(added, own + link::NEXT);
        self.point_back(next, own, bucket, place);
        self.b.join(after, &[]);
    }

    /// Takes credit if the entry that was first in the bucket has another hash.
    fn charge_collision(&mut self, pred: PredRef, first: Value, own: usize, hash: Value) {
        let (credit_at, other) =
            (self.layout.plan(pred).1 + cell::CREDIT, self.b.field(first, tag::STRUCT, own + link::HASH));
        let collides = self.b.differ(other, hash);
        self.b.only_if(collides, |b| {
            let credit = b.global(credit_at);
            let credit = b.add(credit, RawWord::int(-1).0 as i64);
            b.set_global(credit_at, credit);
        });
    }

    /// Records that `new` now points to the `next` entry in place of `old`.
    fn point_back(&mut self, next: Value, own: usize, old: Value, new: Value) {
        let back = self.reference_to(next, own + link::BACK);
        self.b.assign(back, old, new);
    }

    fn unlink(&mut self, pred: PredRef, entry: Value) {
        for index in 0..self.layout.plan(pred).0.indexes.len() {
            let own = link_at(self.width(pred), index);
            let [next, back] = [link::NEXT, link::BACK].map(|field| self.b.field(entry, tag::STRUCT, own + field));
            self.b.assign(back, entry, next);
            let place = self.reference_to(entry, own + link::NEXT);
            let after = self.b.block();
            self.b.require(next, after);
            self.point_back(next, own, place, back);
            self.b.join(after, &[]);
        }
    }

    fn note_change(&mut self, entry: Value) {
        if self.layout.module.assumptions.searches {
            let (changes, after) = (self.b.global(global::CHANGES), self.b.block());
            self.b.require(changes, after);
            let longer = self.cons(entry, changes);
            self.b.assign_global(global::CHANGES, changes, longer);
            self.b.join(after, &[]);
        }
        if self.layout.module.assumptions.guards_tables {
            let (guard, after) = (self.b.global(global::GUARD), self.b.block());
            self.b.require(guard, after);
            self.call_with_heap(Helper::CheckGuard, &[entry]);
            self.b.join(after, &[]);
        }
    }

    /// Has the runtime take the entry away if it is special, and then goes to `done`.
    fn leave_if_special(&mut self, entry: Value, done: Block) {
        let (is_special, special, plain) = (self.kind_bits(entry, kind::SPECIAL), self.b.cold_block(), self.b.block());
        self.b.ins().brif(is_special, special, &[], plain, &[]);
        self.b.enter(special);
        self.call_with_heap(Helper::Consume, &[entry]);
        self.b.go(done, &[]);
        self.b.enter(plain);
    }

    pub(super) fn consume(&mut self, pred: PredRef, entry: Operand) {
        let (entry, done, expected) = (self.value(entry), self.b.block(), self.layout.plan(pred).0.expected);
        if expected.classes.has(Class::Always) {
            let is_unlimited = self.kind_bits(entry, Class::Always as i64);
            self.b.leave_if(is_unlimited, done);
        }
        if expected.special {
            self.leave_if_special(entry, done);
        }
        self.unlink(pred, entry);
        self.note_change(entry);
        if self.layout.module.assumptions.restricts {
            let logger = self.b.global(global::LOGGER);
            let is_older = self.b.ins().icmp(IntCC::UnsignedLessThan, entry, logger);
            self.b.require(is_older, done);
            let log = self.b.global(global::LOG);
            let longer = self.cons(entry, log);
            self.b.assign_global(global::LOG, log, longer);
        }
        self.b.join(done, &[]);
    }

    pub(super) fn remove_resource(&mut self, pred: PredRef, entry: Operand, class: Class, fail: Label) {
        let (entry, done) = (self.value(entry), self.b.block());
        if class != Class::Always {
            let back = self.b.field(entry, tag::STRUCT, entry::FIRST_LINK + link::BACK);
            let pointed_to = self.b.field(back, tag::REF, 0);
            let is_consumed = self.b.differ(pointed_to, entry);
            self.b.leave_if(is_consumed, done);
            let latest = if class == Class::Exact {
                self.b.field(entry, tag::STRUCT, entry::TICK)
            } else {
                self.b.word(RawWord(NO_SLACK.0 - 1))
            };
            let (slack, fail) = (self.b.global(global::SLACK), self.target(fail));
            let is_absorbed = self.b.ins().icmp(IntCC::SignedLessThanOrEqual, slack, latest);
            self.b.require(is_absorbed, fail);
            self.leave_if_special(entry, done);
        }
        self.unlink(pred, entry);
        self.b.join(done, &[]);
    }
}

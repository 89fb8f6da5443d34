//! The clock, the slack, and plain facts in the resource tables. `abi::resource` gives the layout.

use super::Emitter;
use crate::builder::WORD;
use crate::helpers::Helper;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};
use tllp_abi::RawWord;
use tllp_abi::resource::{HASH_MULTIPLIER, RUN_MASK, cell, entry, entry_header, kind, link, link_at, table};
use tllp_abi::{NO_SLACK, TAG_BITS, TAG_MASK, global, tag};
use tllp_wamir::ir::{Class, Kinds, Label, Operand, PredRef};

fn positions(mask: u32) -> impl Iterator<Item = usize> {
    (0..32).filter(move |position| mask >> position & 1 == 1)
}

/// A hash in two parts, since finding its bucket needs no instructions to join them.
#[derive(Clone, Copy)]
struct Hash {
    high: Value,
    /// Has the bits of [`RUN_MASK`].
    low: Value,
}

impl Hash {
    fn of(whole: Value) -> Hash {
        Hash { high: whole, low: whole }
    }
}

impl Emitter<'_> {
    pub(super) fn advance_clock(&mut self, ticks: i64) {
        let now = self.b.global(global::CLOCK);
        let then = self.b.add(now, RawWord::int(ticks).0 as i64);
        self.b.assign_global(global::CLOCK, now, then);
    }

    pub(super) fn erase(&mut self) {
        let now = self.b.global(global::CLOCK);
        self.lower_slack(now);
    }

    pub(super) fn lower_slack(&mut self, tick: Value) {
        let slack = self.b.global(global::SLACK);
        let is_earlier = self.b.ins().icmp(IntCC::SignedLessThan, tick, slack);
        self.b.only_if(is_earlier, |b| b.assign_global(global::SLACK, slack, tick));
    }

    pub(super) fn begin_scope(&mut self) -> Value {
        let (slack, none) = (self.b.global(global::SLACK), self.b.word(NO_SLACK));
        let has_slack = self.b.differ(slack, none);
        self.b.only_if(has_slack, |b| b.assign_global(global::SLACK, slack, none));
        slack
    }

    fn arity(&self, pred: PredRef) -> usize {
        self.layout.module.predicates[pred.index()].arity as usize
    }

    /// A reference to a field of an entry.
    fn reference_to(&mut self, entry: Value, field: usize) -> Value {
        self.b.add(entry, field as i64 * WORD + tag::REF as i64 - tag::STRUCT as i64)
    }

    /// As `abi::resource::mix`.
    fn mix(&mut self, hash: Option<Value>, key: Value) -> Hash {
        let mixed = self.b.ins().band_imm_s(key, !RUN_MASK as i64);
        let sum = hash.map_or(mixed, |hash| self.b.ins().iadd(hash, mixed));
        Hash { high: self.b.ins().imul_imm_s(sum, HASH_MULTIPLIER as i64), low: key }
    }

    fn whole(&mut self, hash: Hash, cleared: u64) -> Value {
        let high = self.b.ins().band_imm_s(hash.high, !(RUN_MASK | cleared) as i64);
        let low = self.b.ins().band_imm_s(hash.low, RUN_MASK as i64);
        self.b.ins().bor(high, low)
    }

    fn hash(&mut self, class: Class, keys: &[Value], tick: impl FnOnce(&mut Self) -> Value) -> Hash {
        let hash = keys.iter().fold(None, |hash, key| {
            let hash = hash.map(|hash| self.whole(hash, 0));
            Some(self.mix(hash, *key))
        });
        let hash = hash.unwrap_or_else(|| Hash::of(self.b.int(0)));
        if class != Class::Exact || !self.layout.module.assumptions.timed {
            return hash;
        }
        let tick = tick(self);
        Hash { low: hash.low, ..self.mix(Some(tick), hash.high) }
    }

    /// A reference to the hash's bucket.
    fn bucket(&mut self, pred: PredRef, index: usize, hash: Hash) -> Value {
        let table = self.b.global(self.layout.plan(pred).1 + cell::TABLES + index);
        let shift = self.b.field(table, tag::STRUCT, table::SHIFT);
        let (shift, within) = (self.untagged(shift), self.b.ins().band_imm_s(hash.low, RUN_MASK as i64));
        let (run, base) = (self.b.ins().ushr(hash.high, shift), self.b.ins().iadd(table, within));
        let offset = self.b.ins().ishl_imm_u(run, i64::from(TAG_BITS));
        let moved = self.b.ins().iadd(base, offset);
        self.reference_to(moved, table::BUCKETS)
    }

    /// `extras` are the closure and the sibling.
    pub(super) fn add_resource(
        &mut self,
        pred: PredRef,
        class: Class,
        delay: u32,
        args: &[Operand],
        extras: [Option<Operand>; 2],
    ) -> Value {
        let ((plan, cells), (done, added)) = (self.layout.plan(pred), self.b.block_with_word());
        let keys: Vec<Operand> =
            positions(plan.indexes.iter().fold(0, |all, mask| all | mask)).map(|at| args[at]).collect();
        let is_plain =
            class == plan.class && extras == [None, None] && (self.layout.module.assumptions.timed || delay == 0);
        if is_plain && keys.iter().all(|key| key.kinds().overlaps(Kinds::IMMEDIATE)) {
            let general = self.b.cold_block();
            let unknown: Vec<Operand> = keys.into_iter().filter(|key| !key.kinds().within(Kinds::IMMEDIATE)).collect();
            if let Some(all) = self.values(&unknown).into_iter().reduce(|all, word| self.b.ins().bor(all, word)) {
                let has_pointer = self.b.is_pointer(all);
                self.b.leave_if(has_pointer, general);
            }
            let credit = self.b.global(cells + cell::CREDIT);
            let has_credit = self.b.ins().icmp_imm_s(IntCC::SignedGreaterThanOrEqual, credit, 0);
            self.b.require(has_credit, general);
            let entry = self.add_plain_fact(pred, delay, args);
            self.b.go(done, &[entry]);
            self.b.enter(general);
        }
        self.put_in_scratch(args.iter().copied().chain(extras.map(|extra| extra.unwrap_or(Operand::Int(0)))));
        let operands = [pred.0.into(), class as i64, delay.into()].map(|operand| self.b.int(operand));
        let entry = self.call_with_heap(Helper::AddResource, &operands);
        self.b.join(done, &[entry]);
        added
    }

    fn add_plain_fact(&mut self, pred: PredRef, delay: u32, args: &[Operand]) -> Value {
        let (plan, args) = (self.layout.plan(pred).0, self.values(args));
        let (start, zero) = (self.allocate(link_at(args.len(), plan.indexes.len())), self.b.int(0));
        let now = if plan.class == Class::Always { zero } else { self.b.global(global::CLOCK) };
        let tick = self.b.add(now, if plan.class == Class::Always { 0 } else { RawWord::int(delay.into()).0 as i64 });
        let [header, kind] = [entry_header(args.len(), plan.indexes.len()), kind(pred.index(), plan.class)]
            .map(|word| self.b.word(word));
        let fields = [(0, header), (entry::KIND, kind), (entry::TICK, tick)];
        let unset = [entry::CLOSURE, entry::SIBLING, entry::OFFERED].map(|field| (field, zero));
        for (field, word) in fields.into_iter().chain(unset).chain((entry::ARGS..).zip(args.iter().copied())) {
            self.b.store(start, field, word);
        }
        let added = self.b.add(start, tag::STRUCT as i64);
        for (index, mask) in plan.indexes.iter().enumerate() {
            let (own, keys) = (link_at(args.len(), index), positions(*mask).map(|at| args[at]).collect::<Vec<_>>());
            let hash = self.hash(plan.class, &keys, |_| tick);
            let (bucket, hash) = (self.bucket(pred, index, hash), self.whole(hash, TAG_MASK));
            let next = self.b.field(bucket, tag::REF, 0);
            for (field, word) in [(link::HASH, hash), (link::NEXT, next), (link::BACK, bucket)] {
                self.b.store(start, own + field, word);
            }
            self.b.assign(bucket, next, added);
            let place = self.reference_to(added, own + link::NEXT);
            let after = self.b.block();
            self.b.require(next, after);
            if *mask != 0 || plan.class == Class::Exact && self.layout.module.assumptions.timed {
                self.charge_collision(pred, next, own, hash);
            }
            self.point_back(next, own, bucket, place);
            self.b.join(after, &[]);
        }
        added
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

    pub(super) fn unlink(&mut self, pred: PredRef, entry: Value) {
        for index in 0..self.layout.plan(pred).0.indexes.len() {
            let own = link_at(self.arity(pred), index);
            let [next, back] = [link::NEXT, link::BACK].map(|field| self.b.field(entry, tag::STRUCT, own + field));
            self.b.assign(back, entry, next);
            let place = self.reference_to(entry, own + link::NEXT);
            let after = self.b.block();
            self.b.require(next, after);
            self.point_back(next, own, place, back);
            self.b.join(after, &[]);
        }
    }

    pub(super) fn remove_resource(&mut self, pred: PredRef, entry: Operand, class: Class, fail: Label) {
        let (entry, done) = (self.value(entry), self.b.block());
        let back = self.b.field(entry, tag::STRUCT, link_at(self.arity(pred), 0) + link::BACK);
        let pointed_to = self.b.field(back, tag::REF, 0);
        let is_consumed = self.b.differ(pointed_to, entry);
        self.b.leave_if(is_consumed, done);
        if class == Class::Always {
            self.unlink(pred, entry);
        } else {
            let (slack, fail) = (self.b.global(global::SLACK), self.target(fail));
            let lacks_slack = self.b.is(slack, NO_SLACK);
            self.b.leave_if(lacks_slack, fail);
            let is_absorbed = self.call_helper(Helper::RemoveResource, &[entry]);
            self.b.require(is_absorbed, fail);
        }
        self.b.join(done, &[]);
    }

    pub(super) fn check_plain(&mut self, pred: PredRef, otherwise: Label) {
        let ((plan, cells), otherwise) = (self.layout.plan(pred), self.target(otherwise));
        let mut obstacles = self.b.global(cells + cell::IRREGULAR);
        if plan.class != Class::Always && self.layout.module.assumptions.restricts {
            let restriction = self.b.global(global::RESTRICTION);
            obstacles = self.b.ins().bor(obstacles, restriction);
        }
        self.b.leave_if(obstacles, otherwise);
    }

    pub(super) fn pick_up(
        &mut self,
        pred: PredRef,
        (mask, by_hash): (u32, bool),
        keys: &[Operand],
        after: Option<Operand>,
        none: Label,
    ) -> Value {
        let (module, class) = (self.layout.module, self.layout.plan(pred).0.class);
        let (index, keys, none) = (module.index_of(pred, mask), self.values(keys), self.target(none));
        let own = link_at(self.arity(pred), index);
        let next = own + link::NEXT;
        let first = match after {
            Some(entry) => {
                let entry = self.value(entry);
                self.b.field(entry, tag::STRUCT, next)
            }
            None => {
                let hash = if by_hash {
                    Hash::of(keys[0])
                } else {
                    self.hash(class, &keys, |this| this.b.global(global::CLOCK))
                };
                let bucket = self.bucket(pred, index, hash);
                self.b.field(bucket, tag::REF, 0)
            }
        };
        let ((head, entry), other, found) = (self.b.block_with_word(), self.b.block(), self.b.block());
        self.b.branch_with(first, (head, &[first]), (none, &[]));
        self.b.enter_loop(head);
        for (key, position) in keys.into_iter().zip(positions(mask)) {
            let field = if by_hash { own + link::HASH } else { entry::ARGS + position };
            let found = self.b.field(entry, tag::STRUCT, field);
            let matches = self.b.equal(found, key);
            self.b.require(matches, other);
        }
        if module.assumptions.timed && class != Class::Always {
            let (tick, now) = (self.b.field(entry, tag::STRUCT, entry::TICK), self.b.global(global::CLOCK));
            let condition = if class == Class::Exact { IntCC::Equal } else { IntCC::SignedLessThanOrEqual };
            let is_usable = self.b.ins().icmp(condition, tick, now);
            self.b.require(is_usable, other);
        }
        self.b.go(found, &[]);
        self.b.enter(other);
        let following = self.b.field(entry, tag::STRUCT, next);
        self.b.ins().brif(following, head, &[following.into()], none, &[]);
        self.b.seal_block(head);
        self.b.enter(found);
        entry
    }
}

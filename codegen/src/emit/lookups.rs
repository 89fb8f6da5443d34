//! Finding an entry in an index of resources. `abi::resource` gives the layout.

use super::Emitter;
use crate::builder::WORD;
use crate::helpers::Helper;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use tllp_abi::resource::{NEAR_TICKS, PATIENCE, cell, entry, kind, link, link_at, positions};
use tllp_abi::{RawWord, global, tag};
use tllp_wamir::ir::{Class, Kinds, Label, Operand, PredRef, Sum};

/// The operands of a `Pickup` instruction.
pub struct Probe<'i> {
    pub pred: PredRef,
    pub mask: u32,
    pub terms: &'i [Operand],
    pub keys: &'i [Operand],
    pub is_marked: bool,
}

impl Emitter<'_> {
    pub(super) fn width(&self, pred: PredRef) -> usize {
        self.layout.plan(pred).0.width()
    }

    /// A reference to a field of an entry or a table.
    pub(super) fn reference_to(&mut self, entry: Value, field: usize) -> Value {
        self.b.add(entry, field as i64 * WORD + tag::REF as i64 - tag::STRUCT as i64)
    }

    /// Not 0 if the entry's kind has one of these bits.
    pub(super) fn kind_bits(&mut self, entry: Value, bits: i64) -> Value {
        let kind = self.b.field(entry, tag::STRUCT, entry::KIND);
        self.b.ins().band_imm_s(kind, RawWord::int(bits).0 as i64)
    }

    pub(super) fn pick_up_at_sums(
        &mut self,
        pred: PredRef,
        mask: u32,
        sums: &[Sum],
        checks_plain: bool,
        otherwise: Label,
        none: Label,
    ) -> Value {
        let (index, otherwise, none) =
            (self.layout.module.index_of(pred, mask), self.target(otherwise), self.target(none));
        let Some(window) = self.layout.plan(pred).0.window(index) else {
            unreachable!("only a dense array is probed so")
        };
        let (mut keys, obstacles) = (Vec::new(), checks_plain.then(|| self.obstacles(pred, Some(mask))));
        for sum in sums {
            let (left, right) = (self.value(sum.left), self.value(sum.right));
            keys.push(if sum.subtracts { self.b.ins().isub(left, right) } else { self.b.ins().iadd(left, right) });
        }
        let (_, bucket) = self.in_window((pred, index), window, &keys, obstacles, otherwise);
        let first = self.b.field(bucket, tag::REF, 0);
        self.require_occupied(first, none, true);
        self.require_usable(pred, first, otherwise, none);
        for (dst, key) in sums.iter().zip(keys).filter_map(|(sum, key)| sum.dst.zip(Some(key))) {
            self.set(dst, key);
        }
        first
    }

    pub(super) fn check_plain(&mut self, pred: PredRef, mask: Option<u32>, otherwise: Label) {
        let (obstacles, otherwise) = (self.obstacles(pred, mask), self.target(otherwise));
        self.b.leave_if(obstacles, otherwise);
    }

    /// Not 0 if a probe of the index may not find all that is usable.
    fn obstacles(&mut self, pred: PredRef, mask: Option<u32>) -> Value {
        let ((plan, cells), assumed) = (self.layout.plan(pred), self.layout.module.assumptions);
        let mut obstacles = self.b.global(cells + cell::IRREGULAR);
        if plan.indexes.len() > 1 || mask.is_none() {
            let bits = self.layout.module.irregularities(pred, mask);
            obstacles = self.b.ins().band_imm_s(obstacles, RawWord::int(bits).0 as i64);
        }
        if plan.expected.classes.has(Class::Exact) && assumed.restricts && assumed.timed {
            let restriction = self.b.global(global::RESTRICTION);
            obstacles = self.b.ins().bor(obstacles, restriction);
        }
        obstacles
    }

    pub(super) fn pick_up(&mut self, probe: &Probe, after: Option<Operand>, none: Label) -> Value {
        let (pred, assumed, plan) = (probe.pred, self.layout.module.assumptions, self.layout.plan(probe.pred).0);
        // A probe that has an alternative in the same code is mostly one of several that miss.
        let expects_none = none != Label::FAIL && !probe.keys.is_empty();
        let (index, none) = (self.layout.module.index_of(pred, probe.mask), self.target(none));
        let (own, classes) = (link_at(self.width(pred), index), plan.expected.classes);
        let (keys, window) = (self.values(probe.keys), plan.window(index));
        let passes_over_unusable =
            classes.has_bounded() && (assumed.timed || assumed.restricts && classes.has(Class::Always));
        // With all its keys given, a call seldom meets an entry that is not the one.
        let is_walk_rare = plan.is_whole(probe.mask) && probe.terms == probe.keys;
        let new_block = |this: &mut Self| if is_walk_rare { this.b.cold_block() } else { this.b.block() };
        let (found, walk) = (if after.is_some() { new_block(self) } else { self.b.block() }, new_block(self));
        let result = self.b.append_block_param(found, I64);
        let [passed, patience] = [(); 2].map(|()| self.b.append_block_param(walk, I64));
        let try_entry = |this: &mut Self, entry: Value, has_keys: bool, patience: Option<Value>| {
            let missed = new_block(this);
            if !has_keys {
                this.require_terms(probe, entry, missed);
            }
            this.require_usable(pred, entry, missed, none);
            this.b.go(found, &[entry]);
            this.b.enter(missed);
            if plan.by_tick && window.is_some() {
                this.require_recent(entry, none);
            }
            let left = patience.unwrap_or_else(|| this.b.int(PATIENCE as i64));
            this.b.go(walk, &[entry, left]);
        };
        if let (Some(window), None) = (window, after) {
            let outside = self.b.cold_block();
            let (_, bucket) = self.in_window((pred, index), window, &keys, None, outside);
            let first = self.b.field(bucket, tag::REF, 0);
            self.require_occupied(first, none, expects_none);
            try_entry(self, first, true, None);
            self.b.enter(outside);
        }
        let link = match after.map(|entry| self.value(entry)) {
            Some(entry) => self.reference_to(entry, own + link::NEXT),
            None => self.in_table(pred, index, &keys, None).1,
        };
        let first = self.b.field(link, tag::REF, 0);
        if keys.is_empty() && !passes_over_unusable {
            self.b.require(first, none);
            self.require_usable(pred, first, none, none);
            return first;
        }
        if after.is_some() {
            let is_occupied = new_block(self);
            self.b.branch(first, is_occupied, none);
            self.b.enter(is_occupied);
        } else {
            self.require_occupied(first, none, expects_none);
        }
        try_entry(self, first, false, None);

        self.b.enter_loop(walk);
        let (following, tired) = (self.b.field(passed, tag::STRUCT, own + link::NEXT), self.b.cold_block());
        self.b.require(following, none);
        let (left, (head, entry)) = (self.b.add(patience, -1), self.b.block_with_word());
        let kept = self.b.append_block_param(head, I64);
        self.b.ins().brif(left, head, &[following.into(), left.into()], tired, &[]);
        self.b.enter(tired);
        let ((hash, _), how) =
            (self.locate(pred, index, &keys, None), self.b.int(2 * index as i64 + i64::from(!probe.is_marked)));
        let (ahead, whole) =
            (self.call_with_heap(Helper::SkipAhead, &[passed, hash, how]), self.b.int(PATIENCE as i64));
        self.b.ins().brif(ahead, head, &[ahead.into(), whole.into()], none, &[]);
        self.b.enter(head);
        try_entry(self, entry, false, Some(kept));
        self.b.seal_block(walk);
        self.b.enter(found);
        result
    }

    fn require_occupied(&mut self, first: Value, none: Block, expects_none: bool) {
        if !expects_none {
            return self.b.require(first, none);
        }
        let occupied = self.b.block();
        self.b.ins().brif(first, occupied, &[], none, &[]);
        self.b.enter(occupied);
    }

    /// Goes to `none` if the entry is so long past that all older ones are past.
    fn require_recent(&mut self, entry: Value, none: Block) {
        let (tick, now) = (self.b.field(entry, tag::STRUCT, entry::TICK), self.b.global(global::CLOCK));
        let latest = self.b.add(tick, RawWord::int(NEAR_TICKS).0 as i64);
        let is_recent = self.b.ins().icmp(IntCC::SignedGreaterThanOrEqual, latest, now);
        self.b.require(is_recent, none);
    }

    fn require_terms(&mut self, probe: &Probe, entry: Value, other: Block) {
        for (term, position) in probe.terms.iter().zip(positions(probe.mask)) {
            let (word, own) = (self.value(*term), self.b.field(entry, tag::STRUCT, entry::ARGS + position));
            let is_same = self.b.equal(word, own);
            if term.kinds().within(Kinds::IMMEDIATE) {
                // Cranelift then places all that follows a hit after what follows a miss.
                let same = self.b.block();
                self.b.ins().brif(is_same, same, &[], other, &[]);
                self.b.enter(same);
                continue;
            }
            let same = self.b.block();
            self.b.leave_if(is_same, same);
            self.match_values(
                Helper::Identical,
                [(word, term.kinds() - Kinds::VAR), (own, Kinds::NONVAR)],
                same,
                other,
            );
            self.b.enter(same);
        }
    }

    /// Goes to `none` if the entry and all older ones are hidden, and to `other` if only it is not usable.
    fn require_usable(&mut self, pred: PredRef, entry: Value, other: Block, none: Block) {
        let (classes, assumed) = (self.layout.plan(pred).0.expected.classes, self.layout.module.assumptions);
        if !classes.has_bounded() || !assumed.restricts && !assumed.timed {
            return;
        }
        let usable = self.b.block();
        if classes.has(Class::Always) {
            let is_unlimited = self.kind_bits(entry, Class::Always as i64);
            self.b.leave_if(is_unlimited, usable);
        }
        if assumed.restricts {
            let floor = self.b.global(global::FLOOR);
            let mut age = entry;
            if classes.has(Class::Always) {
                let offered = self.b.field(entry, tag::STRUCT, entry::OFFERED);
                age = self.b.ins().umax(entry, offered);
            }
            let is_visible = self.b.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, age, floor);
            self.b.require(is_visible, if classes.has(Class::Always) { other } else { none });
        }
        if assumed.timed {
            let (tick, now) = (self.b.field(entry, tag::STRUCT, entry::TICK), self.b.global(global::CLOCK));
            let condition = if classes.has(Class::From) { IntCC::SignedLessThanOrEqual } else { IntCC::Equal };
            let is_due = self.b.ins().icmp(condition, tick, now);
            self.b.require(is_due, other);
            if classes.has(Class::From) && classes.has(Class::Exact) {
                let is_now = self.b.equal(tick, now);
                self.b.leave_if(is_now, usable);
                let waits = self.kind_bits(entry, kind::CLASS);
                self.b.require(waits, other);
            }
        }
        self.b.join(usable, &[]);
    }
}

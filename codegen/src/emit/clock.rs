//! The clock, the slack, and the other settings of the connectives.

use super::Emitter;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use tllp_abi::resource::record;
use tllp_abi::{NO_SLACK, RawWord, environment, global, register, tag};
use tllp_wamir::ir::{Kinds, Label, Operand, Service, Setting};

impl Emitter<'_> {
    pub(super) fn advance_clock(&mut self, ticks: Operand, forwards: bool) {
        let (now, ticks) = (self.b.global(global::CLOCK), self.value(ticks));
        let then = if forwards { self.b.ins().iadd(now, ticks) } else { self.b.ins().isub(now, ticks) };
        self.b.assign_global(global::CLOCK, now, then);
    }

    /// Assigns the global if the new value compares in this way with the old one.
    fn assign_if(&mut self, global: usize, condition: IntCC, new: Value) -> Value {
        let old = self.b.global(global);
        let holds = self.b.ins().icmp(condition, new, old);
        self.b.only_if(holds, |b| b.assign_global(global, old, new));
        old
    }

    pub(super) fn change_setting(&mut self, setting: Setting, src: Operand) {
        let new = self.value(src);
        if setting == Setting::Slack {
            self.assign_if(global::SLACK, IntCC::NotEqual, new);
        } else {
            let old = self.b.global(setting.global());
            self.b.assign_global(setting.global(), old, new);
        }
    }

    pub(super) fn erase(&mut self) {
        let now = self.b.global(global::CLOCK);
        self.lower_slack(now);
    }

    pub(super) fn lower_slack(&mut self, tick: Value) {
        self.assign_if(global::SLACK, IntCC::SignedLessThan, tick);
    }

    pub(super) fn raise_slack(&mut self, tick: Operand) {
        let tick = self.value(tick);
        self.assign_if(global::SLACK, IntCC::SignedGreaterThan, tick);
    }

    pub(super) fn begin_scope(&mut self) -> Value {
        let none = self.b.word(NO_SLACK);
        self.assign_if(global::SLACK, IntCC::NotEqual, none)
    }

    /// A record that is joined goes back to its own clock, so delays add nothing to it.
    pub(super) fn join_scopes(&mut self, args: &[Operand], fail: Label) {
        let [Operand::Int(delays), _, operands @ ..] = args else { unreachable!("the counts come first") };
        let (mut slacks, mut counts, mut entries) = (Vec::new(), Vec::new(), Vec::new());
        let mut operands = operands[*delays as usize..].iter().copied();
        while let Some(operand) = operands.next() {
            match operand {
                Operand::Int(complement) => counts.extend(operands.next().map(|before| (!complement as usize, before))),
                Operand::Reg(_, Kinds::INT) => slacks.push(operand),
                _ => entries.push(operand),
            }
        }
        let done = self.b.block();
        if entries.iter().all(|entry| entry.kinds() == Kinds::STRUCT) {
            let (e, general) = (self.environment(), self.b.cold_block());
            let (caller, joinable) = (self.b.load_below(e, environment::PREVIOUS), self.b.global(global::JOINABLE));
            let joins = self.b.equal(caller, joinable);
            self.b.require(joins, general);
            for slack in self.values(&slacks) {
                let is_none = self.b.is(slack, NO_SLACK);
                self.b.require(is_none, general);
            }
            for (counter, before) in counts {
                let (scopes, before) = (self.b.global(global::SCOPES), self.value(before));
                let least = self.b.field(scopes, tag::STRUCT, record::least_count(counter));
                let is_covered = self.b.ins().icmp(IntCC::SignedGreaterThanOrEqual, before, least);
                self.b.require(is_covered, general);
            }
            if !entries.is_empty() {
                self.owe(&entries, general);
            }
            self.b.go(done, &[]);
            self.b.enter(general);
        }
        self.run_service(Service::JoinScopes, args, fail);
        self.b.join(done, &[]);
    }

    /// Puts the entries in the innermost record, unless it is time to prune it.
    fn owe(&mut self, entries: &[Operand], otherwise: Block) {
        let left = self.b.global(global::UNTIL_PRUNING);
        let left = self.b.add(left, RawWord::int(-(entries.len() as i64)).0 as i64);
        let has_room = self.b.ins().icmp_imm_s(IntCC::SignedGreaterThanOrEqual, left, 0);
        self.b.require(has_room, otherwise);
        self.b.set_global(global::UNTIL_PRUNING, left);
        let scopes = self.b.global(global::SCOPES);
        let old = self.b.field(scopes, tag::STRUCT, record::OWED);
        let new = self.values(entries).into_iter().fold(old, |rest, entry| self.cons(entry, rest));
        let place = self.reference_to(scopes, record::OWED);
        self.b.assign(place, old, new);
    }

    pub(super) fn cons(&mut self, head: Value, tail: Value) -> Value {
        let cell = self.allocate(2);
        self.b.store(cell, 0, head);
        self.b.store(cell, 1, tail);
        self.b.add(cell, tag::LIST as i64)
    }

    pub(super) fn test_shallow(&mut self, otherwise: Label) {
        let (e, limit, otherwise) =
            (self.environment(), self.b.register(register::SHALLOW_LIMIT), self.target(otherwise));
        let newest = self.choice_point();
        let limit = self.b.ins().umax(limit, newest);
        let is_shallow = self.b.ins().icmp(IntCC::UnsignedLessThanOrEqual, e, limit);
        self.b.require(is_shallow, otherwise);
    }
}

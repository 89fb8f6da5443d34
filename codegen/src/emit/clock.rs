//! The clock, the slack, and the other settings of the connectives.

use super::Emitter;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};
use tllp_abi::{NO_SLACK, environment, global, register};
use tllp_wamir::ir::{Label, Operand, Service, Setting};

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
            let old = self.b.global(setting as usize);
            self.b.assign_global(setting as usize, old, new);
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

    /// A record that is joined goes back to its own clock, so delays alone add nothing to it.
    pub(super) fn join_scopes(&mut self, args: &[Operand], fail: Label) {
        let (done, has_only_delays) = (self.b.block(), args[0] == args[1]);
        if has_only_delays {
            let (e, first) = (self.environment(), self.b.cold_block());
            let (caller, joinable) = (self.b.load_below(e, environment::PREVIOUS), self.b.global(global::JOINABLE));
            let joins = self.b.equal(caller, joinable);
            self.b.branch(joins, done, first);
            self.b.enter(first);
        }
        self.run_service(Service::JoinScopes, args, fail);
        self.b.join(done, &[]);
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

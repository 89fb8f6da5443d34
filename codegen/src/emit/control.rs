//! Calls, environments and choice points.

use super::Emitter;
use crate::builder::WORD;
use crate::convention::{ARGUMENT_REGISTERS, signature};
use crate::glue::Glue;
use crate::helpers::Helper;
use crate::regions::Region;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use cranelift_module::FuncId;
use tllp_abi::site::Stub;
use tllp_abi::site::field;
use tllp_abi::{choice, environment, register, tag};
use tllp_wamir::ir::{Callee, Instr, Label, Operand, ProcId, Reg};

impl Emitter<'_> {
    pub(super) fn take_parameters(&mut self, params: &[Value]) {
        self.b.def_var(self.heap, params[0]);
        for (index, reg) in self.routine.params.iter().enumerate() {
            let value = params.get(1 + index).copied().unwrap_or_else(|| self.b.x(index));
            self.set(*reg, value);
        }
    }

    /// Takes the function's parameters, and starts its loop if it has one.
    pub(super) fn receive(&mut self, params: &[Value], region: &Region) {
        let routine = self.routine;
        self.take_parameters(params);
        let calls_itself = |label: &Label| {
            let own = Callee::Proc(routine.proc);
            matches!(self.proc[*label].instrs.last(), Some(Instr::Execute { callee, .. } | Instr::Call { callee, .. }) if *callee == own)
        };
        if routine.root == Label::ENTRY && region.blocks.iter().any(calls_itself) {
            self.loop_head = Some(self.begin_loop());
        }
    }

    pub(super) fn begin_loop(&mut self) -> Block {
        let head = self.b.block();
        self.b.go(head, &[]);
        self.b.enter_loop(head);
        head
    }

    /// Each area is checked only by code that may grow it.
    pub(super) fn check_memory(&mut self, is_entry: bool) {
        let (mut growth, mut full) = (self.routine.growth, None);
        // An alarm lowers the heap's limit, and every loop passes an entry.
        let awaits_alarm = is_entry && self.layout.awaits_alarm[self.routine.proc.index()];
        growth.heap |= awaits_alarm;
        // These are read once for all the blocks.
        let (machine, mut loaded) = (self.b.machine(), None);
        for (grows, top, limit) in [
            (growth.heap, register::H, register::HEAP_LIMIT),
            (growth.environments, register::E, register::STACK_LIMIT),
            (growth.choice_points, register::B, register::STACK_LIMIT),
            (growth.trail, register::TR, register::TRAIL_LIMIT),
        ] {
            if grows {
                let top = if top == register::H { self.heap_top() } else { self.b.load_bytes(machine, top as i64) };
                loaded = loaded.filter(|(which, _)| *which == limit);
                let (_, limit) = *loaded.get_or_insert_with(|| (limit, self.b.load_bytes(machine, limit as i64)));
                let has_room = self.b.ins().icmp(IntCC::UnsignedLessThanOrEqual, top, limit);
                let full = *full.get_or_insert_with(|| self.b.cold_block());
                self.b.require(has_room, full);
            }
        }
        let Some(full) = full else { return };
        self.leave_to_check_memory(full);
        if self.loop_head.is_some() && !awaits_alarm {
            self.checked_loop_head = Some(self.begin_loop());
        }
    }

    /// Backtracking takes no atoms away, so an alternative that comes again and again must let them be collected.
    /// Such a loop must also notice an alarm.
    pub(super) fn check_memory_if_repeated(&mut self) {
        let routine = self.routine;
        let instrs = &self.layout.module.procs[routine.proc.index()][routine.root].instrs;
        if (routine.growth.atoms || self.layout.awaits_alarm[self.routine.proc.index()])
            && instrs.iter().any(|instr| matches!(instr, Instr::Resave { .. }))
        {
            let (limit, due) = (self.b.register(register::HEAP_LIMIT), self.b.cold_block());
            let is_set = self.b.ins().icmp_imm_u(IntCC::NotEqual, limit, 0);
            self.b.require(is_set, due);
            self.leave_to_check_memory(due);
        }
    }

    /// Fills a cold block, after which the routine starts anew.
    fn leave_to_check_memory(&mut self, full: Block) {
        let rest = self.b.block();
        self.b.go(rest, &[]);
        self.b.enter(full);
        let routine = self.routine;
        let site = self.site(routine.proc, routine.root);
        self.b.set_register(register::ENTERING, site);
        let args: Vec<Value> = routine.params.iter().map(|reg| self.get(*reg)).collect();
        self.go_to_function(self.layout.glue[&Glue::CheckMemory], &args);
        self.b.enter(rest);
    }

    fn pass(&mut self, args: &[Value]) -> Vec<Value> {
        args.iter().enumerate().skip(ARGUMENT_REGISTERS).for_each(|(index, arg)| self.b.set_x(index, *arg));
        [self.heap_top()].into_iter().chain(args.iter().copied().take(ARGUMENT_REGISTERS)).collect()
    }

    pub(super) fn go_to_function(&mut self, function: FuncId, args: &[Value]) {
        let (callee, args) = (self.b.function_ref(function, signature(args.len())), self.pass(args));
        self.b.ins().return_call(callee, &args);
    }

    pub(super) fn proceed(&mut self, results: &[Value]) {
        let continuation = self.b.register(register::CP);
        self.go_to_site(continuation, results);
    }

    fn go_to_site(&mut self, site: Value, args: &[Value]) {
        let (callee, args) = (self.b.import_signature(signature(args.len())), self.pass(args));
        let function = self.b.load(site, field::NATIVE);
        self.b.ins().return_call_indirect(callee, function, &args);
    }

    pub(super) fn note_call(&mut self, callee: Callee, is_last: bool) {
        if self.layout.module.notes_call(self.line, callee, is_last) {
            let (line, continuation) = (self.b.int(self.line.0.into()), self.b.register(register::CP));
            self.b.set_register(register::NOTED_LINE, line);
            self.b.set_register(register::NOTED_CONTINUATION, continuation);
        }
    }

    fn go_to_proc(&mut self, id: ProcId, args: &[Value], is_last: bool) {
        let routine = self.routine;
        // The entry of a direct procedure runs when direct code has been left, perhaps for being deep. It then goes on down by itself.
        let descends = !is_last && routine.root == Label::ENTRY && self.layout.directs.contains_key(&routine.proc);
        let door = self.layout.door(id).filter(|_| !descends);
        let head = self.checked_loop_head.filter(|_| !self.has_grown).or(self.loop_head);
        let Some(head) = head.filter(|_| id == routine.proc) else {
            return self.go_to_function(door.unwrap_or(self.layout.site(id, Label::ENTRY).id), args);
        };
        if let Some(door) = door {
            let paused = self.b.block();
            self.require_no_pause(id, paused);
            self.go_to_function(door, args);
            self.b.enter(paused);
        }
        routine.params.iter().zip(args).for_each(|(reg, arg)| self.set(*reg, *arg));
        self.b.go(head, &[]);
    }

    pub(super) fn execute(&mut self, callee: Callee, args: &[Operand], is_last: bool) {
        let args = self.values(args);
        match callee {
            Callee::Proc(id) => self.go_to_proc(id, &args, is_last),
            Callee::Late(pred) | Callee::Stored(pred) => {
                let named = self.b.int(tllp_abi::callee(pred.index(), matches!(callee, Callee::Stored(_))) as i64);
                self.b.set_register(register::CALLEE, named);
                let site = self.b.register(register::CALL_PREDICATE);
                self.b.set_register(register::ENTERING, site);
                self.go_to_function(self.layout.glue[&Glue::Stub(Stub::Entry)], &args);
            }
            Callee::Closure => {
                let site = self.b.field(args[0], tag::STRUCT, 1);
                self.b.set_register(register::ENTERING, site);
                self.go_to_site(site, &args);
            }
        }
    }

    /// Fills the blocks that backtrack or go on in another function.
    pub(super) fn leave_region(&mut self) {
        for label in std::mem::take(&mut self.exits) {
            self.b.enter(self.blocks[&label]);
            if let Some(routine) = self.layout.routine(self.routine.proc, label) {
                let args: Vec<Value> = routine.params.iter().map(|reg| self.get(*reg)).collect();
                self.go_to_function(routine.id, &args);
                continue;
            }
            // An alternative takes the heap's top from its choice point, so nothing is passed.
            let newest = self.b.register(register::B);
            let site = self.b.load_below(newest, choice::ALTERNATIVE);
            let function = self.b.load(site, field::NATIVE);
            let callee =
                self.b.import_signature(cranelift_codegen::ir::Signature { params: Vec::new(), ..signature(0) });
            self.b.ins().return_call_indirect(callee, function, &[]);
        }
    }

    pub(super) fn forget_stack(&mut self) {
        (self.environment, self.choice_point) = (None, None);
    }

    pub(super) fn environment(&mut self) -> Value {
        *self.environment.get_or_insert_with(|| self.b.register(register::E))
    }

    pub(super) fn choice_point(&mut self) -> Value {
        *self.choice_point.get_or_insert_with(|| self.b.register(register::B))
    }

    /// The address of a new frame of this many words.
    fn new_frame(&mut self, words: usize) -> Value {
        let (e, b) = (self.environment(), self.choice_point());
        let top = self.b.ins().umax(e, b);
        self.b.add(top, words as i64 * WORD)
    }

    pub(super) fn allocate_environment(&mut self, size: u32) {
        let (previous, e) = (self.environment(), self.new_frame(environment::FIRST_SLOT - 1 + size as usize));
        self.b.store_below(e, environment::PREVIOUS, previous);
        let continuation = self.b.register(register::CP);
        self.b.store_below(e, environment::CONTINUATION, continuation);
        self.b.set_register(register::E, e);
        self.environment = Some(e);
    }

    pub(super) fn deallocate(&mut self) {
        let e = self.environment();
        let continuation = self.b.load_below(e, environment::CONTINUATION);
        self.b.set_register(register::CP, continuation);
        let previous = self.b.load_below(e, environment::PREVIOUS);
        self.b.set_register(register::E, previous);
        self.environment = Some(previous);
    }

    pub(super) fn push_choice(&mut self, alternative: Label, mark: Option<Operand>, saved: &[Operand]) {
        let (e, previous) = (self.environment(), self.choice_point());
        let b = self.new_frame(choice::FIRST_SAVED - 1 + saved.len());
        self.b.store_below(b, choice::ENVIRONMENT, e);
        self.b.store_below(b, choice::PREVIOUS, previous);
        self.b.set_register(register::B, b);
        self.choice_point = Some(b);
        self.environment = None;
        self.retry(alternative);
        let heap = self.heap_top();
        self.b.store_below(b, choice::HEAP, heap);
        self.b.set_register(register::HB, heap);
        let trail = mark.map(|mark| self.value(mark)).unwrap_or_else(|| self.b.register(register::TR));
        self.b.store_below(b, choice::TRAIL, trail);
        let continuation = self.b.register(register::CP);
        self.b.store_below(b, choice::CONTINUATION, continuation);
        saved.iter().zip(0..).for_each(|(operand, index)| self.resave(index, *operand));
        self.choice_point = None;
    }

    pub(super) fn retry(&mut self, alternative: Label) {
        let (b, site) = (self.choice_point(), self.site(self.routine.proc, alternative));
        self.b.store_below(b, choice::ALTERNATIVE, site);
    }

    pub(super) fn resave(&mut self, index: u32, operand: Operand) {
        let (b, value) = (self.choice_point(), self.value(operand));
        self.b.store_below(b, choice::FIRST_SAVED + index as usize, value);
    }

    pub(super) fn resume(&mut self, loads: &[(u32, Reg)]) {
        let b = self.choice_point();
        let mark = self.b.load_below(b, choice::TRAIL);
        self.undo(mark);
        let heap = self.b.load_below(b, choice::HEAP);
        self.b.def_var(self.heap, heap);
        // Removing the choice point sets it anyway.
        if !matches!(self.proc[self.routine.root].instrs[1], Instr::Trust) {
            self.b.set_register(register::HB, heap);
        }
        for (field, register) in [(choice::ENVIRONMENT, register::E), (choice::CONTINUATION, register::CP)] {
            let value = self.b.load_below(b, field);
            self.b.set_register(register, value);
        }
        for (index, reg) in loads {
            let value = self.b.load_below(b, choice::FIRST_SAVED + *index as usize);
            self.set(*reg, value);
        }
    }

    pub(super) fn trust(&mut self) {
        let b = self.choice_point();
        let previous = self.b.load_below(b, choice::PREVIOUS);
        self.discard_choices(previous);
    }

    fn discard_choices(&mut self, level: Value) {
        self.b.set_register(register::B, level);
        let boundary = self.b.load_below(level, choice::HEAP);
        self.b.set_register(register::HB, boundary);
        self.choice_point = None;
    }

    pub(super) fn cut(&mut self, level: Operand) {
        let level = self.value(level);
        let handler = self.b.register(register::CLEANUP_LEVEL);
        let passes_handler = self.b.ins().icmp(IntCC::UnsignedGreaterThan, handler, level);
        let (clean_up, rest) = (self.b.cold_block(), self.b.block());
        self.b.ins().brif(passes_handler, clean_up, &[], rest, &[]);
        self.b.enter(clean_up);
        let answer = self.call_with_heap(Helper::Cut, &[level]);
        self.obey(answer, Label::FAIL);
        self.b.join(rest, &[]);
        self.discard_choices(level);
    }

    pub(super) fn mark(&mut self) -> Value {
        let heap = self.heap_top();
        self.b.set_register(register::HB, heap);
        self.b.register(register::TR)
    }

    pub(super) fn undo(&mut self, mark: Value) {
        let b = &mut self.b;
        let ((head, top), done, first) = (b.block_with_word(), b.block(), b.register(register::TR));
        let has_entries = b.differ(first, mark);
        b.require(has_entries, done);
        b.set_register(register::TR, mark);
        b.go(head, &[first]);
        b.enter_loop(head);
        let (cell, old) = (b.load_below(top, 2), b.load_below(top, 1));
        b.store(cell, 0, old);
        let top = b.add(top, -2 * WORD);
        let has_more = b.differ(top, mark);
        b.ins().brif(has_more, head, &[top.into()], done, &[]);
        b.seal_block(head);
        b.enter(done);
    }
}

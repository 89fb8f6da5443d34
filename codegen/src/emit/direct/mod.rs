//! A procedure's direct code as one function.

mod shortcuts;

use super::{Emitter, Form};
use crate::builder::{Builder, WORD};
use crate::convention::direct_signature;
use crate::direct::{Call, Choice, Exit, Op, Passing, Then};
use crate::helpers::Helper;
use crate::layout::{DirectRoutine, Layout};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use rustc_hash::FxHashMap;
use tllp_abi::direct::outcome;
use tllp_abi::{register, status, tag};
use tllp_wamir::ir::{Instr, Label, Line, Operand, ProcId, Reg};

/// A block that pushes a frame, with the values as they were where it was asked for.
struct Departure {
    block: Block,
    /// The innermost frame also tells the machine the heap's top.
    heap: Option<Value>,
    values: Vec<Value>,
    /// Variables that may not have been written.
    open_ends: Vec<Value>,
    recipe: usize,
}

struct Function<'a> {
    e: Emitter<'a>,
    own: &'a DirectRoutine,
    departures: Vec<Departure>,
    checkpoints: FxHashMap<Label, Block>,
    /// Returns that it is leaving.
    left: Block,
}

pub fn direct<'a>(layout: &'a Layout<'a>, id: ProcId, own: &'a DirectRoutine, mut b: Builder<'a>) {
    let (body, convention) = (&own.direct.body, &layout.conventions[id.index()]);
    let (params, left) = (b.start(direct_signature(convention)), b.cold_block());
    let mut e = Emitter::new(layout, layout.site(id, Label::ENTRY), &body.unboxed, Form::Direct { left }, b);
    let labels = (0..).map(Label).zip(&body.blocks);
    e.blocks = labels.clone().map(|(label, block)| (label, e.b.block_that_is_cold(block.cold))).collect();
    e.b.def_var(e.heap, params[0]);
    e.unwritten = Some(&own.direct.open_ends.unwritten);
    let (stride, cell_bytes) = (e.b.declare_var(I64), e.b.int(2 * WORD));
    e.b.def_var(stride, cell_bytes);
    let mut function = Function { e, own, departures: Vec::new(), checkpoints: FxHashMap::default(), left };
    function.start_round(&params[1..]);
    for (label, block) in labels {
        function.e.b.enter_loop(function.e.blocks[&label]);
        function.e.line = Line::NONE;
        match own.direct.run.as_ref().filter(|run| run.block == label) {
            Some(run) => function.take_two_cells(run, stride),
            None => block.ops.iter().for_each(|op| function.op(op, label)),
        }
    }
    function.finish();
}

impl Function<'_> {
    fn define(&mut self, regs: &[Reg], values: &[Value]) {
        regs.iter().zip(values).for_each(|(reg, value)| self.e.hold(*reg, *value));
    }

    fn start_round(&mut self, args: &[Value]) {
        self.define(&self.e.routine.params, args);
        self.e.b.go(self.e.blocks[&Label::ENTRY], &[]);
    }

    fn op(&mut self, op: &Op, label: Label) {
        let e = &mut self.e;
        match op {
            Op::Checkpoint(exit) => self.checkpoint(exit, label),
            Op::Plain(instr) => e.instr(instr),
            Op::Guarded(instr, checkpoint) => {
                self.e.guard = Some(self.start_over(*checkpoint));
                self.e.instr(instr);
                self.e.guard = None;
            }
            Op::StartOver(checkpoint) => {
                let block = self.start_over(*checkpoint);
                self.e.b.go(block, &[]);
            }
            Op::Leave(exit) => {
                let block = self.depart(exit, true);
                self.e.b.go(block, &[]);
            }
            Op::Try(choice, mark) => self.push_choice(*choice, *mark),
            Op::Backtrack(choice) => {
                e.instr(&Instr::Undo { mark: Operand::raw(choice.mark) });
                let top = self.unless_frozen(choice.heap);
                self.e.b.def_var(self.e.heap, top);
                self.e.mark();
            }
            Op::Drop(choice) => {
                let boundary = self.unless_frozen(choice.boundary);
                self.e.b.set_register(register::HB, boundary);
            }
            Op::Call(call) => self.call(call),
            Op::Attempt { builtin, args, next, fail, undecided } => {
                let answer = e.call_builtin(Helper::TryBuiltin, *builtin, args);
                let is_decided = e.b.ins().icmp_imm_u(IntCC::NotEqual, answer, status::UNDECIDED as i64);
                let leaving = self.depart(undecided, true);
                self.e.b.require(is_decided, leaving);
                self.e.obey(answer, *fail);
                self.e.instr(&Instr::Jump { target: *next });
            }
            Op::Return { results, refused } => {
                let passing = &e.layout.conventions[e.routine.proc.index()].results;
                let values = self.pass(results, passing, refused.as_ref());
                self.e.b.ins().return_(&values);
            }
        }
    }

    fn start_over(&mut self, checkpoint: Label) -> Block {
        *self.checkpoints.entry(checkpoint).or_insert_with(|| self.e.b.cold_block())
    }

    fn depart_at_checkpoint(&mut self, exit: &Exit, label: Label) -> Block {
        let block = self.start_over(label);
        self.depart_from(block, exit, true);
        if let Some(departure) = self.departures.last_mut().filter(|_| label == Label::ENTRY) {
            departure.open_ends = self.own.direct.open_ends.params.iter().map(|param| self.e.held(*param)).collect();
        }
        block
    }

    fn checkpoint(&mut self, exit: &Exit, label: Label) {
        let (block, is_entry) = (self.depart_at_checkpoint(exit, label), label == Label::ENTRY);
        let (e, body) = (&mut self.e, &self.own.direct.body);
        if body.blocks[label.index()].checks_heap || is_entry && e.layout.awaits_alarm[e.routine.proc.index()] {
            e.require_heap_room(block);
        }
        if is_entry && body.waits_for_calls() {
            let (top, limit) = (e.b.ins().get_stack_pointer(I64), e.b.register(register::DIRECT_LIMIT));
            let has_room = e.b.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, top, limit);
            e.b.require(has_room, block);
        }
    }

    /// A place in the heap that a choice point holds, raised as freezing the heap raises that of a real one.
    fn unless_frozen(&mut self, place: Reg) -> Value {
        let place = self.e.get(place);
        if !self.own.direct.may_freeze {
            return place;
        }
        let frozen = self.e.b.register(register::FROZEN_AT);
        self.e.b.ins().umax(place, frozen)
    }

    fn push_choice(&mut self, choice: Choice, mark: Option<Operand>) {
        let e = &mut self.e;
        let boundary = e.b.register(register::HB);
        e.set(choice.boundary, boundary);
        e.instr(&Instr::GetHeapTop { dst: choice.heap });
        let top = e.mark();
        let mark = mark.map_or(top, |earlier| e.value(earlier));
        e.set(choice.mark, mark);
    }

    /// The heap's top and the operands, as a function takes or returns them.
    fn pass(&mut self, operands: &[Operand], passing: &[Passing], refused: Option<&Exit>) -> Vec<Value> {
        if let Some(exit) = refused {
            let block = self.depart(exit, true);
            self.e.require_small(operands, passing, block);
        }
        self.e.passed(operands, passing)
    }

    fn call(&mut self, Call { callee, args, refused, then }: &Call) {
        let args = self.pass(args, &self.e.layout.conventions[callee.index()].params, refused.as_ref());
        let Then::Return { results, next, fail, waiting } = then else {
            if *callee == self.e.routine.proc {
                self.e.b.def_var(self.e.heap, args[0]);
                return self.start_round(&args[1..]);
            }
            let function = self.e.direct_function(*callee);
            self.e.b.ins().return_call(function, &args);
            return;
        };
        let (leaving, fail, next) = (self.depart(waiting, false), self.e.target(*fail), self.e.target(*next));
        for case in &self.e.layout.directs[callee].direct.base_cases {
            if !self.settle(case, *callee, &args[1..], results, next) {
                break;
            }
        }
        let values = self.e.call_direct(*callee, &args, fail, leaving);
        self.define(results, &values);
        self.e.b.go(next, &[]);
    }

    fn depart(&mut self, exit: &Exit, is_innermost: bool) -> Block {
        let block = self.e.b.cold_block();
        self.depart_from(block, exit, is_innermost);
        block
    }

    fn depart_from(&mut self, block: Block, exit: &Exit, is_innermost: bool) {
        let e = &mut self.e;
        let held = |operand: &Operand| match *operand {
            Operand::Reg(reg, _) => e.held(reg),
            _ => e.value(*operand),
        };
        let values = exit.values.iter().map(held).collect();
        let (heap, recipe) = (is_innermost.then(|| e.heap_top()), e.layout.recipe(exit));
        self.departures.push(Departure { block, heap, values, open_ends: Vec::new(), recipe });
    }

    fn finish(mut self) {
        let b = &mut self.e.b;
        for Departure { block, heap, values, open_ends, recipe } in self.departures {
            b.enter(block);
            open_ends.into_iter().for_each(|variable| b.store_bytes(variable, -(tag::REF as i64), variable));
            heap.into_iter().for_each(|top| b.set_register(register::H, top));
            let (start, recipe, count) = (b.register(register::SPILLED), b.data_address(recipe), values.len());
            values.into_iter().chain([recipe]).enumerate().for_each(|(index, word)| b.store(start, index, word));
            let end = b.add(start, (count as i64 + 1) * WORD);
            b.set_register(register::SPILLED, end);
            b.go(self.left, &[]);
        }
        let failed = self.e.blocks.get(&Label::FAIL).map(|block| (*block, outcome::FAILED));
        for (block, outcome) in failed.into_iter().chain([(self.left, outcome::LEAVING)]) {
            b.enter(block);
            let types: Vec<_> = b.func.signature.returns.iter().map(|result| result.value_type).collect();
            let any = |ty| if ty == F64 { b.ins().f64const(0.0) } else { b.int(outcome) };
            let values: Vec<Value> = types.into_iter().map(any).collect();
            b.ins().return_(&values);
        }
        self.e.b.finish();
    }
}

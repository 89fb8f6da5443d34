//! One region of a procedure to one Cranelift function.

mod arithmetic;
mod clock;
mod control;
mod direct;
mod direct_calls;
mod doors;
mod floats;
mod integers;
mod keys;
mod lookups;
mod mutables;
mod resources;
mod strings;
mod switch;
mod tables;
mod terms;
mod unify;

pub use direct::direct;
pub use doors::door;

use crate::builder::Builder;
use crate::convention::signature;
use crate::glue::{self, Glue};
use crate::helpers::Helper;
use crate::layout::{Layout, Routine};
use crate::regions::{Growth, Region};
use crate::unboxed::Unboxed;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use cranelift_frontend::Variable;
use rustc_hash::{FxHashMap, FxHashSet};
use tllp_abi::RawWord;
use tllp_abi::WORD_BYTES;
use tllp_abi::direct::BLAME_LATER;
use tllp_abi::resource::entry;
use tllp_abi::{SCRATCH, environment, register, status, tag};
use tllp_wamir::ir::{Effect, Instr, Kinds, Label, Line, Operand, Proc, ProcId, Reg, Service};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    General,
    /// An exception goes to `left`.
    Direct {
        left: Block,
    },
}

struct Emitter<'a> {
    b: Builder<'a>,
    layout: &'a Layout<'a>,
    routine: &'a Routine,
    proc: &'a Proc,
    form: Form,
    unboxed: &'a Unboxed,
    /// Where the arithmetic at hand goes in place of the runtime.
    guard: Option<Block>,
    heap: Variable,
    /// New variables whose cells are left as they are.
    unwritten: Option<&'a FxHashSet<Reg>>,
    variables: FxHashMap<Reg, Variable>,
    blocks: FxHashMap<Label, Block>,
    /// The labels outside the region that it jumps to.
    exits: Vec<Label>,
    /// Where a procedure's last call of itself goes.
    loop_head: Option<Block>,
    /// Where it goes if no area has grown since the checks there.
    checked_loop_head: Option<Block>,
    /// Whether an area may have grown since the region's start: here, and on the way to each block.
    has_grown: bool,
    grown_at: FxHashSet<Label>,
    /// The machine's `e` and `b`, while this block of the IR knows them.
    environment: Option<Value>,
    choice_point: Option<Value>,
    /// Of the next instruction that takes one.
    line: Line,
    /// How many resources it has added in line.
    additions: usize,
}

pub fn routine<'a>(layout: &'a Layout<'a>, routine: &'a Routine, mut b: Builder<'a>) {
    let proc = &layout.module.procs[routine.proc.index()];
    let region = Region::of(proc, routine.root, |label| layout.routine(routine.proc, label).is_some());
    let params = b.start(signature(routine.params.len()));
    let blocks = region.blocks[1..].iter().map(|label| (*label, b.block_that_is_cold(proc[*label].cold))).collect();
    let unboxed = &layout.temporaries[routine.proc.index()];
    let mut emitter = Emitter { blocks, ..Emitter::new(layout, routine, unboxed, Form::General, b) };
    emitter.receive(&params, &region);
    if region.loop_heads.contains(&routine.root) {
        let head = emitter.begin_loop();
        emitter.blocks.insert(routine.root, head);
    }
    for label in region.blocks {
        if let Some(block) = emitter.blocks.get(&label).filter(|_| label != routine.root) {
            if region.loop_heads.contains(&label) {
                emitter.b.enter_loop(*block)
            } else {
                emitter.b.enter(*block)
            }
            emitter.forget_stack();
        }
        emitter.has_grown = emitter.grown_at.contains(&label) || region.loop_heads.contains(&label);
        proc[label].instrs.iter().for_each(|instr| emitter.instr(instr));
    }
    emitter.leave_region();
    emitter.b.finish();
}

impl<'a> Emitter<'a> {
    fn new(layout: &'a Layout<'a>, routine: &'a Routine, unboxed: &'a Unboxed, form: Form, mut b: Builder<'a>) -> Self {
        Emitter {
            heap: b.declare_var(I64),
            b,
            layout,
            routine,
            proc: &layout.module.procs[routine.proc.index()],
            form,
            unboxed,
            guard: None,
            unwritten: None,
            variables: FxHashMap::default(),
            blocks: FxHashMap::default(),
            exits: Vec::new(),
            loop_head: None,
            checked_loop_head: None,
            has_grown: false,
            grown_at: FxHashSet::default(),
            environment: None,
            choice_point: None,
            line: Line::NONE,
            additions: 0,
        }
    }

    fn variable(&mut self, reg: Reg) -> Variable {
        let ty = if self.unboxed.contains(&reg) { F64 } else { I64 };
        *self.variables.entry(reg).or_insert_with(|| self.b.declare_var(ty))
    }

    /// What the register holds, which is a word unless it is unboxed.
    fn held(&mut self, reg: Reg) -> Value {
        let variable = self.variable(reg);
        self.b.use_var(variable)
    }

    fn hold(&mut self, reg: Reg, value: Value) {
        let variable = self.variable(reg);
        self.b.def_var(variable, value);
    }

    fn get(&mut self, reg: Reg) -> Value {
        let value = self.held(reg);
        if self.unboxed.contains(&reg) { self.box_float(value) } else { value }
    }

    fn set(&mut self, reg: Reg, word: Value) {
        let value = if self.unboxed.contains(&reg) { self.unbox_float(word) } else { word };
        self.hold(reg, value);
    }

    fn value(&mut self, operand: Operand) -> Value {
        match operand {
            Operand::Reg(reg, _) => self.get(reg),
            Operand::Int(value) => self.b.word(RawWord::int(value)),
            Operand::Atom(name) => self.b.word(RawWord::atom(name)),
            Operand::Constant(id) => match self.layout.constant(id.index()) {
                word if word.is_pointer() => self.b.data_address(word.0 as usize),
                word => self.b.word(word),
            },
            Operand::Proc(id) => self.site(id, Label::ENTRY),
            // The machine numbers a program's predicates as the module does.
            Operand::Pred(pred) => self.b.word(RawWord::int(pred.0.into())),
        }
    }

    fn values(&mut self, operands: &[Operand]) -> Vec<Value> {
        operands.iter().map(|operand| self.value(*operand)).collect()
    }

    fn site(&mut self, proc: ProcId, label: Label) -> Value {
        self.b.data_address(self.layout.site(proc, label).site * WORD_BYTES)
    }

    fn target(&mut self, label: Label) -> Block {
        *self.blocks.entry(label).or_insert_with(|| {
            self.exits.push(label);
            self.b.block_that_is_cold(label != Label::FAIL && self.proc[label].cold)
        })
    }

    /// Where control goes once an exception has been thrown.
    fn thrown(&mut self) -> Block {
        if let Form::Direct { left } = self.form { left } else { self.target(Label::FAIL) }
    }

    fn line_operand(&mut self) -> Value {
        self.b.int((u64::from(self.line.0) | if self.form == Form::General { 0 } else { BLAME_LATER }) as i64)
    }

    fn heap_top(&mut self) -> Value {
        self.b.use_var(self.heap)
    }

    /// Takes this many words of the heap, and gives the first.
    fn allocate(&mut self, words: usize) -> Value {
        let start = self.heap_top();
        let top = self.b.add(start, (words * WORD_BYTES) as i64);
        self.b.def_var(self.heap, top);
        start
    }

    /// Calls a function of the runtime that leaves the heap's top alone, and gives its result.
    fn call_helper(&mut self, helper: Helper, args: &[Value]) -> Value {
        self.b.call_preserving(Glue::Wrapper(helper), args);
        self.b.register(register::ANSWER)
    }

    fn call_with_heap(&mut self, helper: Helper, args: &[Value]) -> Value {
        let top = self.heap_top();
        self.b.set_register(register::H, top);
        let answer = self.call_helper(helper, args);
        let top = self.b.register(register::H);
        self.b.def_var(self.heap, top);
        answer
    }

    /// For a function that may throw, which takes the source line last.
    fn call_at_line(&mut self, helper: Helper, args: &[Value]) -> Value {
        let line = self.line_operand();
        self.call_with_heap(helper, &[args, &[line]].concat())
    }

    fn put_in_scratch(&mut self, operands: impl IntoIterator<Item = Operand>) {
        for (operand, index) in operands.into_iter().zip(SCRATCH..) {
            let value = self.value(operand);
            self.b.set_x(index, value);
        }
    }

    /// Goes on only if the status is success.
    fn obey(&mut self, answer: Value, fail: Label) {
        let succeeded = self.b.ins().icmp_imm_s(IntCC::Equal, answer, status::SUCCEEDED as i64);
        let (backtrack, failed) = (self.thrown(), self.target(fail));
        if failed == backtrack {
            return self.b.require(succeeded, backtrack);
        }
        let (next, otherwise) = (self.b.block(), self.b.block());
        self.b.branch(succeeded, next, otherwise);
        self.b.enter(otherwise);
        const { assert!(status::FAILED == 0) };
        self.b.ins().brif(answer, backtrack, &[], failed, &[]);
        self.b.enter(next);
    }

    /// A call that is expected to run does better to save only the registers that are in use.
    fn call_expected(&mut self, helper: Helper, args: &[Value]) -> Value {
        let (top, machine) = (self.heap_top(), self.b.machine());
        self.b.set_register(register::H, top);
        let answer = self.b.call_glue(glue::import(helper), &[&[machine], args].concat())[0];
        self.b.forget_machine();
        let top = self.b.register(register::H);
        self.b.def_var(self.heap, top);
        self.forget_stack();
        answer
    }

    /// Gives the status.
    fn call_on_scratch(&mut self, helper: Helper, which: Value, args: &[Operand]) -> Value {
        self.put_in_scratch(args.iter().copied());
        let line = self.line_operand();
        self.call_expected(helper, &[which, line])
    }

    fn call_builtin(&mut self, helper: Helper, number: u32, args: &[Operand]) -> Value {
        let link = self.b.data_address(self.layout.builtin(number));
        let builtin = self.b.load(link, 0);
        self.call_on_scratch(helper, builtin, args)
    }

    fn run_in_runtime(&mut self, helper: Helper, which: Value, args: &[Operand], fail: Label) {
        let answer = self.call_on_scratch(helper, which, args);
        self.obey(answer, fail);
    }

    fn run_service(&mut self, service: Service, args: &[Operand], fail: Label) {
        let helper = if service.is_for_resources() { Helper::ResourceService } else { Helper::Service };
        let which = self.b.int(service as i64);
        self.run_in_runtime(helper, which, args, fail);
    }

    fn instr(&mut self, instr: &Instr) {
        self.has_grown |= Growth::of(instr) != Growth::default();
        if self.has_grown && self.checked_loop_head.is_some() {
            instr.for_each_target(|target| _ = self.grown_at.insert(target));
        }
        let mut results: Option<(Reg, Value)> = None;
        let mut define = |dst, value| results = Some((dst, value));
        match *instr {
            Instr::Enter { .. } => self.check_memory(true),
            Instr::Receive { .. } => self.check_memory(false),
            Instr::Resume { ref loads, .. } => {
                self.check_memory_if_repeated();
                self.resume(loads);
            }

            Instr::At { line } => self.line = line,

            Instr::Move { dst, src } if self.unboxed.contains(&dst) => {
                let value = self.float_value(src);
                self.hold(dst, value);
            }
            Instr::Move { dst, src } => define(dst, self.value(src)),
            Instr::Deref { dst, src } => define(dst, self.dereferenced(src)),
            Instr::PutVariable { dst } => define(dst, self.put_variable()),
            Instr::PutStructure { dst, key, ref cells } => define(dst, self.put_structure(key, cells)),
            Instr::GetCell { dst, column, number } => define(dst, self.get_cell(column, number)),
            Instr::GetArgument { dst, src, index } => {
                let (term, index) = (self.value(src), index as usize);
                let (tag, position) =
                    if src.kinds() == Kinds::LIST { (tag::LIST, index) } else { (tag::STRUCT, index + 1) };
                define(dst, self.b.field(term, tag, position));
            }
            Instr::Bind { var, value } => {
                let (var, value) = (self.value(var), self.value(value));
                if self.routine.growth.choice_points { self.b.bind(var, value) } else { self.b.bind_young(var, value) }
            }
            Instr::GetConstant { src, value, fail } => self.unify(src, value, fail),
            Instr::Order { dst, left, right } => define(dst, self.order(left, right)),
            Instr::Unify { left, right, fail } => self.unify(left, right, fail),
            Instr::Identical { left, right, expected, fail } => self.identical(left, right, expected, fail),
            Instr::SameWord { left, right, fail } => {
                let (left, right, fail) = (self.value(left), self.value(right), self.target(fail));
                let is_same = self.b.equal(left, right);
                self.b.require(is_same, fail);
            }
            Instr::Test { src, kinds, fail } => self.test(src, kinds, fail),
            Instr::GetFunctor { name, arity, src } => self.get_functor(name, arity, src),
            Instr::Arg { dst, index, term, fail } => define(dst, self.arg(index, term, fail)),
            Instr::GetItem { dst, name, mutable, index, fail } => {
                define(dst, self.get_item(name, mutable, index, fail))
            }
            Instr::GetLength { dst, string } => define(dst, self.get_length(string)),
            Instr::GetAscii { dst, string, index, fail } => define(dst, self.get_ascii(string, index, fail)),
            Instr::SetItem { mutable, index, value } => self.set_item(mutable, index, value),
            Instr::Eval { dst, ref expr } => self.evaluate(dst, expr),
            Instr::Compare { outcomes, ref exprs, fail } => self.compare(outcomes, exprs, fail),
            Instr::Builtin { index, ref args, fail, .. } => {
                let answer = self.call_builtin(Helper::Builtin, index, args);
                self.obey(answer, fail);
            }
            Instr::Service { service: Service::JoinScopes, ref args, fail, .. } => self.join_scopes(args, fail),
            Instr::Service { service: Service::MakeTerm, ref args, ref results, fail } => {
                define(results[0], self.make_term(args, fail))
            }
            Instr::Service { service, ref args, ref results, fail } => {
                self.run_service(service, args, fail);
                for (dst, index) in results.iter().zip(SCRATCH..) {
                    let result = self.b.x(index);
                    self.set(*dst, result);
                }
            }

            Instr::Table { op, table, ref args, ref results, fail } => self.table(op, table, args, results, fail),

            Instr::GetLevel { dst } => define(dst, self.choice_point()),
            Instr::Cut { level } => self.cut(level),
            Instr::Mark { dst } => define(dst, self.mark()),
            Instr::Undo { mark } => {
                let mark = self.value(mark);
                self.undo(mark);
            }
            Instr::GetHeapTop { dst } => define(dst, self.heap_top()),
            Instr::Reclaim { top } => {
                let top = self.value(top);
                self.b.def_var(self.heap, top);
            }
            Instr::Try { ref alts, mark, ref saved } => self.push_choice(alts[0], mark, saved),
            Instr::Retry { alt } => self.retry(alt),
            Instr::Trust => self.trust(),
            Instr::Resave { index, src, .. } => self.resave(index, src),

            Instr::Allocate { size } => self.allocate_environment(size),
            Instr::Deallocate => self.deallocate(),
            Instr::Save { slot, src } => {
                let (e, value) = (self.environment(), self.value(src));
                self.b.store_below(e, environment::FIRST_SLOT + slot as usize, value);
            }
            Instr::Load { dst, slot } => {
                let e = self.environment();
                define(dst, self.b.load_below(e, environment::FIRST_SLOT + slot as usize));
            }

            Instr::BeginNext { ticks } => self.advance_clock(ticks, true),
            Instr::EndNext { ticks } => self.advance_clock(ticks, false),
            Instr::Get { dst, setting } => define(dst, self.b.global(setting.global())),
            Instr::Set { setting, src } => self.change_setting(setting, src),
            Instr::RaiseSlack { slack } => self.raise_slack(slack),
            Instr::TestWoken { otherwise } => {
                let (woken, otherwise) = (self.b.global(tllp_abi::global::WOKEN), self.target(otherwise));
                self.b.leave_if(woken, otherwise);
            }
            Instr::TestShallow { otherwise } => self.test_shallow(otherwise),
            Instr::PickupAtSums { dst, pred, mask, ref keys, checks_plain, otherwise, none } => {
                define(dst, self.pick_up_at_sums(pred, mask, keys, checks_plain, otherwise, none))
            }
            Instr::KeyOf { dst, src, fail } => {
                let fail = self.target(fail);
                define(dst, self.key_of(src, fail, false));
            }
            Instr::GetClosure { dst, entry } => {
                let entry = self.value(entry);
                define(dst, self.b.field(entry, tag::STRUCT, entry::CLOSURE));
            }
            Instr::Top => self.erase(),
            Instr::BeginScope { dst } => define(dst, self.begin_scope()),
            Instr::EndScope { slack } => {
                let slack = self.value(slack);
                self.lower_slack(slack);
            }
            Instr::AddResource { dst, pred, class, delay, ref args, closure, sibling } => {
                define(dst, self.add_resource(pred, class, delay, args, [closure, sibling]))
            }
            Instr::RemoveResource { pred, entry, class, fail } => self.remove_resource(pred, entry, class, fail),
            Instr::CheckPlain { pred, mask, otherwise } => self.check_plain(pred, mask, otherwise),
            Instr::Pickup { dst, pred, mask, ref terms, ref keys, after, is_marked, none } => {
                define(dst, self.pick_up(&lookups::Probe { pred, mask, terms, keys, is_marked }, after, none))
            }
            Instr::Consume { pred, entry } => self.consume(pred, entry),
            Instr::GetResourceArgument { dst, entry, index } => {
                let entry = self.value(entry);
                define(dst, self.b.field(entry, tag::STRUCT, entry::ARGS + index as usize));
            }

            Instr::Jump { target } => {
                let target = self.target(target);
                self.b.go(target, &[]);
            }
            Instr::Switch { dst, src, var, ref cases, default } => self.switch(dst, src, var, cases, default),
            Instr::Call { callee, ref args, next } => {
                let continuation = self.site(self.routine.proc, next);
                self.b.set_register(register::CP, continuation);
                self.note_call(callee, false);
                self.execute(callee, args, false);
            }
            Instr::Execute { callee, ref args } => {
                self.note_call(callee, true);
                self.execute(callee, args, true);
            }
            Instr::Proceed { ref results } => {
                let results = self.values(results);
                self.proceed(&results);
            }
        }
        results.into_iter().for_each(|(dst, value)| self.set(dst, value));
        if instr.has(Effect::Raises) {
            self.line = Line::NONE;
        }
    }
}

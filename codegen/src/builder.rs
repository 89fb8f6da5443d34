//! Cranelift's builder, with the machine's registers, words and tags on top.

use crate::glue::Glue;
use crate::helpers::Helper;
use crate::layout::Layout;
use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{
    Block, BlockArg, ExtFuncData, ExternalName, FuncRef, Function, GlobalValueData, InstBuilder, InstructionData,
    MemFlagsData, Opcode, Signature, UserExternalName, Value,
};
use cranelift_codegen::isa::TargetIsa;
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_module::{DataId, FuncId};
use rustc_hash::FxHashMap;
use std::ops::{Deref, DerefMut};
use tllp_abi::RawWord;
use tllp_abi::WORD_BYTES;
use tllp_abi::{ARITY_SHIFT, GLOBALS_AT, OPERANDS_AT, TAG_BITS, TAG_MASK, Waking, X_AT, global, register, tag};

/// The namespaces in which `cranelift-module` expects its ids.
const FUNCTIONS: u32 = 0;
const DATA: u32 = 1;

pub const WORD: i64 = WORD_BYTES as i64;

pub struct Builder<'a> {
    function: FunctionBuilder<'a>,
    pub layout: &'a Layout<'a>,
    pub isa: &'a dyn TargetIsa,
    /// Read from the pinned register in each block, so that it ties up no other register.
    machine: Option<Value>,
    imported: FxHashMap<Glue, FuncRef>,
}

impl<'a> Deref for Builder<'a> {
    type Target = FunctionBuilder<'a>;
    fn deref(&self) -> &FunctionBuilder<'a> {
        &self.function
    }
}

impl<'a> DerefMut for Builder<'a> {
    fn deref_mut(&mut self) -> &mut FunctionBuilder<'a> {
        &mut self.function
    }
}

/// Blocks and calls.
impl<'a> Builder<'a> {
    pub fn new(
        layout: &'a Layout<'a>,
        isa: &'a dyn TargetIsa,
        function: &'a mut Function,
        scratch: &'a mut FunctionBuilderContext,
    ) -> Builder<'a> {
        Builder {
            function: FunctionBuilder::new(function, scratch),
            layout,
            isa,
            machine: None,
            imported: FxHashMap::default(),
        }
    }

    /// Starts the first block, and gives the parameters.
    pub fn start(&mut self, signature: Signature) -> Vec<Value> {
        self.func.signature = signature;
        let entry = self.create_block();
        self.append_block_params_for_function_params(entry);
        self.enter(entry);
        self.block_params(entry).to_vec()
    }

    pub fn finish(mut self) {
        self.seal_all_blocks();
        crate::cold_edges::split(self.function.func);
        self.function.finalize(self.isa.frontend_config());
    }

    /// A block that is as cold as the current one.
    pub fn block(&mut self) -> Block {
        let is_cold = self.current_block().is_some_and(|current| self.func.layout.is_cold(current));
        self.block_that_is_cold(is_cold)
    }

    pub fn cold_block(&mut self) -> Block {
        self.block_that_is_cold(true)
    }

    pub fn block_that_is_cold(&mut self, is_cold: bool) -> Block {
        let block = self.create_block();
        if is_cold {
            self.set_cold_block(block);
        }
        block
    }

    /// A block that takes one word, and that word.
    pub fn block_with_word(&mut self) -> (Block, Value) {
        let block = self.block();
        (block, self.append_block_param(block, I64))
    }

    /// Goes on in a block to which all jumps have been made.
    pub fn enter(&mut self, block: Block) {
        self.enter_loop(block);
        self.seal_block(block);
    }

    /// Goes on in a block to which more jumps will be made.
    pub fn enter_loop(&mut self, block: Block) {
        self.switch_to_block(block);
        self.forget_machine();
    }

    pub fn go(&mut self, block: Block, args: &[Value]) {
        let args: Vec<BlockArg> = args.iter().map(|arg| BlockArg::Value(*arg)).collect();
        self.ins().jump(block, &args);
    }

    /// Jumps to a block that nothing else jumps to later, and goes on there.
    pub fn join(&mut self, block: Block, args: &[Value]) {
        self.go(block, args);
        self.enter(block);
    }

    /// Goes on only if the value is not 0.
    pub fn require(&mut self, condition: Value, otherwise: Block) {
        self.require_with(condition, otherwise, &[]);
    }

    pub fn require_with(&mut self, condition: Value, otherwise: Block, args: &[Value]) {
        if self.constant(condition).is_none_or(|constant| constant == 0) {
            let next = self.block();
            self.branch_with(condition, (next, &[]), (otherwise, args));
            self.enter(next);
        }
    }

    /// Ends the block. The code is laid out for the value not to be 0.
    pub fn branch(&mut self, condition: Value, expected: Block, otherwise: Block) {
        self.branch_with(condition, (expected, &[]), (otherwise, &[]));
    }

    pub fn branch_with(&mut self, condition: Value, expected: (Block, &[Value]), otherwise: (Block, &[Value])) {
        // Cranelift places a branch's second target first.
        let opposite = match self.definition(condition) {
            Some(InstructionData::IntCompare { cond, args, .. }) => {
                self.ins().icmp(cond.complement(), args[0], args[1])
            }
            _ => self.ins().icmp_imm_u(IntCC::Equal, condition, 0),
        };
        let args = |values: &[Value]| values.iter().map(|value| BlockArg::Value(*value)).collect::<Vec<_>>();
        self.ins().brif(opposite, otherwise.0, &args(otherwise.1), expected.0, &args(expected.1));
    }

    fn definition(&self, value: Value) -> Option<InstructionData> {
        self.func.dfg.value_def(value).inst().map(|inst| self.func.dfg.insts[inst])
    }

    pub fn constant(&self, value: Value) -> Option<i64> {
        match self.definition(value)? {
            InstructionData::UnaryImm { imm, .. } => Some(imm.bits()),
            _ => None,
        }
    }

    pub fn float_constant(&self, value: Value) -> Option<f64> {
        match self.definition(value)? {
            InstructionData::UnaryIeee64 { imm, .. } => Some(f64::from_bits(imm.bits())),
            _ => None,
        }
    }

    /// Goes on only if the value is 0.
    pub fn leave_if(&mut self, condition: Value, target: Block) {
        let next = self.block();
        self.ins().brif(condition, target, &[], next, &[]);
        self.enter(next);
    }

    pub fn only_if(&mut self, condition: Value, body: impl FnOnce(&mut Builder<'a>)) {
        let after = self.block();
        self.require(condition, after);
        body(self);
        self.join(after, &[]);
    }

    pub fn function_ref(&mut self, id: FuncId, signature: Signature) -> FuncRef {
        let name = self.func.declare_imported_user_function(UserExternalName::new(FUNCTIONS, id.as_u32()));
        let signature = self.import_signature(signature);
        // The runtime is always linked statically, so everything is in reach of a direct call.
        let data = ExtFuncData { name: ExternalName::user(name), signature, colocated: true, patchable: false };
        self.import_function(data)
    }

    pub fn call_glue(&mut self, glue: Glue, args: &[Value]) -> Vec<Value> {
        let callee = self.imported.get(&glue).copied();
        let callee = callee.unwrap_or_else(|| self.function_ref(self.layout.glue[&glue], glue.signature(self.isa)));
        self.imported.insert(glue, callee);
        let call = self.ins().call(callee, args);
        self.inst_results(call).to_vec()
    }

    /// Calls glue that preserves every register. The operands go in memory, since moving values to a call's registers
    /// would disturb the code around even a call that never runs.
    pub fn call_preserving(&mut self, glue: Glue, args: &[Value]) {
        args.iter().zip(OPERANDS_AT..).for_each(|(arg, at)| self.set_register(at * WORD_BYTES, *arg));
        self.call_glue(glue, &[]);
    }

    /// What [`Builder::call_preserving`] has passed.
    pub fn operands(&mut self, count: usize) -> Vec<Value> {
        (OPERANDS_AT..).take(count).map(|at| self.register(at * WORD_BYTES)).collect()
    }

    fn address_in(&mut self, data: DataId, bytes: usize) -> Value {
        let name =
            ExternalName::user(self.func.declare_imported_user_function(UserExternalName::new(DATA, data.as_u32())));
        let symbol = GlobalValueData::Symbol { name, offset: (bytes as i64).into(), colocated: true, tls: false };
        let symbol = self.create_global_value(symbol);
        self.ins().symbol_value(I64, symbol)
    }

    pub fn data_address(&mut self, bytes: usize) -> Value {
        self.address_in(self.layout.data, bytes)
    }

    pub fn image_address(&mut self) -> Value {
        self.address_in(self.layout.image, 0)
    }
}

/// Memory. Positions count words, unless they are called bytes.
impl Builder<'_> {
    pub fn load_bytes(&mut self, base: Value, bytes: i64) -> Value {
        self.ins().load(I64, MemFlagsData::trusted(), base, bytes as i32)
    }

    pub fn store_bytes(&mut self, base: Value, bytes: i64, word: Value) {
        self.ins().store(MemFlagsData::trusted(), word, base, bytes as i32);
    }

    pub fn load(&mut self, base: Value, position: usize) -> Value {
        self.load_bytes(base, position as i64 * WORD)
    }

    pub fn store(&mut self, base: Value, position: usize, word: Value) {
        self.store_bytes(base, position as i64 * WORD, word);
    }

    pub fn load_below(&mut self, top: Value, position: usize) -> Value {
        self.load_bytes(top, position as i64 * -WORD)
    }

    pub fn store_below(&mut self, top: Value, position: usize, word: Value) {
        self.store_bytes(top, position as i64 * -WORD, word);
    }

    /// Loads through a pointer that has this tag.
    pub fn field(&mut self, pointer: Value, tag: u64, position: usize) -> Value {
        self.load_bytes(pointer, position as i64 * WORD - tag as i64)
    }

    pub fn machine(&mut self) -> Value {
        let machine = self.machine.unwrap_or_else(|| self.function.ins().get_pinned_reg(I64));
        *self.machine.insert(machine)
    }

    pub fn forget_machine(&mut self) {
        self.machine = None;
    }

    pub fn register(&mut self, bytes: usize) -> Value {
        let machine = self.machine();
        self.load_bytes(machine, bytes as i64)
    }

    pub fn set_register(&mut self, bytes: usize, word: Value) {
        let machine = self.machine();
        self.store_bytes(machine, bytes as i64, word);
    }

    pub fn x(&mut self, index: usize) -> Value {
        self.register((X_AT + index) * WORD_BYTES)
    }

    pub fn set_x(&mut self, index: usize, word: Value) {
        self.set_register((X_AT + index) * WORD_BYTES, word);
    }

    pub fn global(&mut self, index: usize) -> Value {
        self.register((GLOBALS_AT + index) * WORD_BYTES)
    }

    /// A change that backtracking does not undo.
    pub fn set_global(&mut self, index: usize, word: Value) {
        self.set_register((GLOBALS_AT + index) * WORD_BYTES, word);
    }

    pub fn assign_global(&mut self, index: usize, old: Value, new: Value) {
        let machine = self.machine();
        let cell = self.add(machine, (GLOBALS_AT + index) as i64 * WORD);
        self.trail(cell, old);
        self.set_global(index, new);
    }

    fn trail(&mut self, cell: Value, old: Value) {
        let top = self.register(register::TR);
        self.store(top, 0, cell);
        self.store(top, 1, old);
        let top = self.add(top, 2 * WORD);
        self.set_register(register::TR, top);
    }

    /// Whether a change of the cell that a reference points to must be trailed.
    fn is_old(&mut self, reference: Value) -> Value {
        let boundary = self.register(register::HB);
        self.ins().icmp(IntCC::UnsignedLessThan, reference, boundary)
    }

    /// Changes the cell that a reference points to, until backtracking puts `old` back.
    pub fn assign(&mut self, reference: Value, old: Value, new: Value) {
        let is_old = self.is_old(reference);
        self.only_if(is_old, |b| {
            let cell = b.add(reference, -(tag::REF as i64));
            b.trail(cell, old);
        });
        // It comes last, as a load may have to wait for the address of an earlier store.
        self.store_bytes(reference, -(tag::REF as i64), new);
    }

    pub fn bind(&mut self, variable: Value, value: Value) {
        let is_old = self.is_old(variable);
        self.only_if(is_old, |b| b.trail_binding(variable));
        self.store_bytes(variable, -(tag::REF as i64), value);
    }

    fn trail_binding(&mut self, variable: Value) {
        let cell = self.add(variable, -(tag::REF as i64));
        self.trail(cell, variable);
        if self.layout.module.assumptions.waking != Waking::Nothing {
            let (watched, woken, done) = (self.global(global::WATCHED), self.cold_block(), self.block());
            let is_watched = self.ins().icmp(IntCC::UnsignedLessThan, variable, watched);
            self.ins().brif(is_watched, woken, &[], done, &[]);
            self.enter(woken);
            self.call_preserving(Glue::Wrapper(Helper::NoteWoken), &[variable]);
            self.join(done, &[]);
        }
    }

    /// Binds a variable that is probably newer than the newest choice point.
    pub fn bind_young(&mut self, variable: Value, value: Value) {
        let (old, done, is_old) = (self.cold_block(), self.block(), self.is_old(variable));
        self.ins().brif(is_old, old, &[], done, &[]);
        self.enter(old);
        self.trail_binding(variable);
        self.join(done, &[]);
        self.store_bytes(variable, -(tag::REF as i64), value);
    }
}

/// Words.
impl Builder<'_> {
    pub fn int(&mut self, value: i64) -> Value {
        self.ins().iconst(I64, value)
    }

    pub fn word(&mut self, word: RawWord) -> Value {
        self.int(word.0 as i64)
    }

    pub fn add(&mut self, value: Value, amount: i64) -> Value {
        // Offsets add up here, so that a run of allocations leaves one addition.
        if let Some(InstructionData::Binary { opcode: Opcode::Iadd, args: [base, offset] }) = self.definition(value)
            && let Some(offset) = self.constant(offset)
        {
            return self.add(base, offset.wrapping_add(amount));
        }
        if amount == 0 { value } else { self.ins().iadd_imm_s(value, amount) }
    }

    pub fn equal(&mut self, left: Value, right: Value) -> Value {
        self.ins().icmp(IntCC::Equal, left, right)
    }

    pub fn differ(&mut self, left: Value, right: Value) -> Value {
        self.ins().icmp(IntCC::NotEqual, left, right)
    }

    pub fn is(&mut self, value: Value, word: RawWord) -> Value {
        self.ins().icmp_imm_s(IntCC::Equal, value, word.0 as i64)
    }

    /// Not 0 if the word has another tag.
    pub fn lacks_tag(&mut self, word: Value, tag: u64) -> Value {
        let untagged = self.add(word, -(tag as i64));
        self.ins().band_imm_s(untagged, TAG_MASK as i64)
    }

    pub fn has_tag(&mut self, word: Value, tag: u64) -> Value {
        let difference = self.lacks_tag(word, tag);
        self.ins().icmp_imm_s(IntCC::Equal, difference, 0)
    }

    pub fn require_tag(&mut self, word: Value, tag: u64, otherwise: Block) {
        let has_tag = self.has_tag(word, tag);
        self.require(has_tag, otherwise);
    }

    /// Not 0 unless the word is a small integer or an atom.
    pub fn is_pointer(&mut self, word: Value) -> Value {
        const { assert!(tag::INT == 0 && tag::ATOM == 4) };
        self.ins().band_imm_s(word, 3)
    }

    /// A functor's arity as a tagged integer, which is also the size of its arguments in bytes.
    pub fn arity_of(&mut self, functor: Value) -> Value {
        let shifted = self.ins().ushr_imm_u(functor, i64::from(ARITY_SHIFT - TAG_BITS));
        self.ins().band_imm_s(shifted, RawWord::int(RawWord::MAX_ARITY as i64).0 as i64)
    }

    /// Most words are no reference, and take no jump.
    pub fn dereference(&mut self, word: Value) -> Value {
        let ((done, result), follow) = (self.block_with_word(), self.cold_block());
        let (reference, is_value) = (self.append_block_param(follow, I64), self.lacks_tag(word, tag::REF));
        self.ins().brif(is_value, done, &[word.into()], follow, &[word.into()]);
        self.enter_loop(follow);
        let next = self.field(reference, tag::REF, 0);
        let is_bound = self.differ(next, reference);
        self.require_with(is_bound, done, &[next]);
        let is_value = self.lacks_tag(next, tag::REF);
        self.ins().brif(is_value, done, &[next.into()], follow, &[next.into()]);
        self.seal_block(follow);
        self.enter(done);
        result
    }
}

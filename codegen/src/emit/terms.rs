//! Building and inspecting terms.

use super::Emitter;
use crate::builder::WORD;
use crate::helpers::Helper;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use tllp_abi::RawWord;
use tllp_abi::{ARITY_SHIFT, BoxKind, NAME_SHIFT, SCRATCH, TAG_BITS, TAG_MASK, tag};
use tllp_syntax::Atom;
use tllp_wamir::ir::{Cell, Key, Kinds, Label, Operand, Reg, Service};

/// `functor/3` leaves a wider structure to the runtime, which checks that there is room.
const MOST_ARGUMENTS_IN_LINE: i64 = 32;

/// A bit for each tag that these kinds have.
pub fn tags_of(kinds: Kinds) -> u8 {
    // The kinds are in the order of the tags, and all boxes share the tag of floats.
    (kinds - Kinds::BOXED).0 | u8::from(kinds.overlaps(Kinds::BOXED)) << tag::BOX
}

impl Emitter<'_> {
    pub(super) fn dereferenced(&mut self, operand: Operand) -> Value {
        let word = self.value(operand);
        if operand.kinds().overlaps(Kinds::VAR) { self.b.dereference(word) } else { word }
    }

    pub(super) fn put_variable(&mut self) -> Value {
        let cell = self.allocate(1);
        let variable = self.b.add(cell, tag::REF as i64);
        self.b.store(cell, 0, variable);
        variable
    }

    pub(super) fn put_structure(&mut self, key: Key, cells: &[Cell]) -> Value {
        let first = usize::from(key != Key::List);
        let start = self.allocate(first + cells.len());
        if let Key::Struct(name, arity) = key {
            let functor = self.b.word(RawWord::functor(name, arity as usize));
            self.b.store(start, 0, functor);
        }
        for (cell, position) in cells.iter().zip(first..) {
            let word = match *cell {
                Cell::Value(operand) => self.value(operand),
                Cell::Fresh(reg) => {
                    let variable = self.b.add(start, position as i64 * WORD + tag::REF as i64);
                    self.set(reg, variable);
                    if self.unwritten.is_some_and(|all| all.contains(&reg)) {
                        continue;
                    }
                    variable
                }
            };
            self.b.store(start, position, word);
        }
        self.b.add(start, if key == Key::List { tag::LIST } else { tag::STRUCT } as i64)
    }

    /// Whether the tag of a word that has one of the `possible` tags is among the `wanted`.
    pub(super) fn has_any_tag(&mut self, word: Value, wanted: u8, possible: u8) -> Value {
        let (accepted, rejected) = (wanted & possible, !wanted & possible);
        if accepted.is_power_of_two() {
            self.b.has_tag(word, accepted.ilog2().into())
        } else if rejected.is_power_of_two() {
            self.b.lacks_tag(word, rejected.ilog2().into())
        } else if accepted == tags_of(Kinds::IMMEDIATE) {
            let is_pointer = self.b.is_pointer(word);
            self.b.is(is_pointer, RawWord::ZERO)
        } else if rejected == tags_of(Kinds::IMMEDIATE) {
            self.b.is_pointer(word)
        } else {
            let (mask, own) = (self.b.int(accepted.into()), self.b.ins().band_imm_s(word, TAG_MASK as i64));
            let shifted = self.b.ins().ushr(mask, own);
            self.b.ins().band_imm_s(shifted, 1)
        }
    }

    pub(super) fn test(&mut self, src: Operand, kinds: Kinds, fail: Label) {
        let (word, possible, fail) = (self.value(src), src.kinds(), self.target(fail));
        let boxes = kinds & possible & Kinds::BOXED;
        if boxes == Kinds::NONE || boxes == possible & Kinds::BOXED {
            let passes = self.has_any_tag(word, tags_of(kinds & possible), tags_of(possible));
            return self.b.require(passes, fail);
        }
        let done = self.b.block();
        if kinds != boxes {
            let passes = self.has_any_tag(word, tags_of(kinds - Kinds::BOXED), tags_of(possible));
            // Where the test is expected to pass, as before `#=`, a big integer is as rare as a failure.
            let is_rare = kinds == Kinds::INTEGER && self.b.func.layout.is_cold(fail);
            let other = if is_rare { self.b.cold_block() } else { self.b.block() };
            self.b.ins().brif(passes, done, &[], other, &[]);
            self.b.enter(other);
        }
        self.b.require_tag(word, tag::BOX, fail);
        let header = self.b.field(word, tag::BOX, 0);
        let wanted = BoxKind::ALL.into_iter().filter(|kind| boxes.overlaps(kind.kinds()));
        let mask = self.b.int(wanted.map(|kind| 1 << kind as i64).sum());
        let kind = self.b.ins().ushr_imm_u(header, i64::from(NAME_SHIFT));
        let shifted = self.b.ins().ushr(mask, kind);
        let passes = self.b.ins().band_imm_s(shifted, 1);
        self.b.branch(passes, done, fail);
        self.b.enter(done);
    }

    pub(super) fn get_functor(&mut self, name: Reg, arity: Reg, src: Operand) {
        let (term, done, other) = (self.value(src), self.b.block(), self.b.block());
        self.b.require_tag(term, tag::STRUCT, other);
        let functor = self.b.field(term, tag::STRUCT, 0);
        let index = self.b.ins().ushr_imm_u(functor, i64::from(NAME_SHIFT));
        let index = self.b.ins().ishl_imm_u(index, i64::from(TAG_BITS));
        let (atom, count) = (self.b.add(index, tag::ATOM as i64), self.b.arity_of(functor));
        self.set(name, atom);
        self.set(arity, count);
        self.b.go(done, &[]);

        self.b.enter(other);
        let is_list = self.b.has_tag(term, tag::LIST);
        let list_name = self.layout.module.assumptions.dialect.shown_name(Atom::DOT, 2);
        let [dot, two, zero] = [RawWord::atom(list_name), RawWord::int(2), RawWord::ZERO].map(|word| self.b.word(word));
        let (atom, count) = (self.b.ins().select(is_list, dot, term), self.b.ins().select(is_list, two, zero));
        self.set(name, atom);
        self.set(arity, count);
        self.b.join(done, &[]);
    }

    /// The most general term with a name and an arity, as `functor/3` makes it.
    pub(super) fn make_term(&mut self, args: &[Operand], fail: Label) -> Value {
        let (done, term) = self.b.block_with_word();
        if args[2] == Operand::Int(0) {
            let other = self.b.cold_block();
            let [name, arity] = [args[0], args[1]].map(|arg| self.dereferenced(arg));
            let made = self.small_structure(name, arity, other);
            self.b.go(done, &[made]);
            self.b.enter(other);
        }
        self.run_rare_service(Service::MakeTerm, args, fail);
        let made = self.b.x(SCRATCH);
        self.b.join(done, &[made]);
        term
    }

    fn small_structure(&mut self, name: Value, arity: Value, otherwise: Block) -> Value {
        let (start, b) = (self.heap_top(), &mut self.b);
        b.require_tag(name, tag::ATOM, otherwise);
        b.require_tag(arity, tag::INT, otherwise);
        // A tagged integer is also that many words in bytes.
        let last = b.add(arity, -WORD);
        let is_small = b.ins().icmp_imm_u(IntCC::UnsignedLessThan, last, MOST_ARGUMENTS_IN_LINE * WORD);
        b.require(is_small, otherwise);
        for list_name in [Atom::DOT, Atom::SWI_CONS] {
            let is_list = b.is(name, RawWord::atom(list_name));
            b.leave_if(is_list, otherwise);
        }
        let index = b.ins().ushr_imm_u(name, i64::from(TAG_BITS));
        let fields = [(index, NAME_SHIFT), (arity, ARITY_SHIFT - TAG_BITS)];
        let [named, counted] = fields.map(|(field, shift)| b.ins().ishl_imm_u(field, i64::from(shift)));
        let functor = b.ins().bor(named, counted);
        let functor = b.add(functor, tag::HEADER as i64);
        b.store(start, 0, functor);
        let ((head, cell), filled, end) = (b.block_with_word(), b.block(), b.ins().iadd(start, arity));
        b.go(head, &[end]);
        b.enter_loop(head);
        let (variable, before) = (b.add(cell, tag::REF as i64), b.add(cell, -WORD));
        b.store(cell, 0, variable);
        let has_more = b.differ(before, start);
        b.ins().brif(has_more, head, &[before.into()], filled, &[]);
        b.seal_block(head);
        b.enter(filled);
        let top = b.add(end, WORD);
        b.def_var(self.heap, top);
        b.add(start, tag::STRUCT as i64)
    }

    pub(super) fn get_cell(&mut self, column: Operand, number: Operand) -> Value {
        // A tagged integer is also that many words in bytes.
        let (column, offset) = (self.value(column), self.value(number));
        let shifted = self.b.ins().iadd(column, offset);
        self.b.field(shifted, tag::STRUCT, 0)
    }

    pub(super) fn arg(&mut self, index: Operand, term: Operand, fail: Label) -> Value {
        let (position, compound) = (self.value(index), self.value(term));
        let (done, argument) = self.b.block_with_word();
        let (not_structure, outside, unusual) = (self.b.block(), self.b.block(), self.b.cold_block());
        if index.kinds() != Kinds::INT {
            self.b.require_tag(position, tag::INT, unusual);
        }
        // A tagged integer is also that many words in bytes.
        let offset = self.b.add(position, -WORD);
        let pick = |this: &mut Self, count: Value, first: i64| {
            let is_inside = this.b.ins().icmp(IntCC::UnsignedLessThan, offset, count);
            this.b.require(is_inside, outside);
            let cell = this.b.ins().iadd(compound, offset);
            let word = this.b.load_bytes(cell, first);
            this.b.go(done, &[word]);
        };
        self.b.require_tag(compound, tag::STRUCT, not_structure);
        let functor = self.b.field(compound, tag::STRUCT, 0);
        let count = self.b.arity_of(functor);
        pick(self, count, WORD - tag::STRUCT as i64);

        self.b.enter(not_structure);
        self.b.require_tag(compound, tag::LIST, unusual);
        let count = self.b.word(RawWord::int(2));
        pick(self, count, -(tag::LIST as i64));

        self.b.enter(outside);
        let (is_negative, failed) = (self.b.ins().icmp_imm_s(IntCC::SignedLessThan, position, 0), self.target(fail));
        self.b.ins().brif(is_negative, unusual, &[], failed, &[]);

        self.b.enter(unusual);
        let (threw, backtrack) = (self.call_at_line(Helper::RejectArg, &[position, compound]), self.thrown());
        self.b.ins().brif(threw, backtrack, &[], failed, &[]);
        self.b.enter(done);
        argument
    }
}

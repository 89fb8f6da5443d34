//! Arithmetic on floats, and on integers that floats hold exactly.

use super::Emitter;
use crate::glue;
use crate::helpers::Helper;
use crate::tree::Tree;
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I8, I64};
use cranelift_codegen::ir::{Block, InstBuilder, MemFlagsData, Value};
use tllp_abi::RawWord;
use tllp_abi::tag;
use tllp_abi::{Direction, Function, OnFloats, Yields};
use tllp_wamir::ir::{Kinds, Operand};

/// Integers of no greater magnitude convert exactly.
const EXACT: i64 = 1 << f64::MANTISSA_DIGITS;

/// A number as a float, and whether it was one.
struct Converted {
    value: Value,
    is_float: Value,
}

impl Emitter<'_> {
    /// The trees' values, which are finite. A single tree's must be a float; two are for comparing.
    pub(super) fn floats(&mut self, trees: &[Tree], otherwise: Block) -> Vec<Value> {
        let converted = |tree| {
            let number = self.float(tree, otherwise);
            if trees.len() == 1 {
                self.b.require(number.is_float, otherwise);
            }
            self.require_finite(number.value, otherwise);
            number.value
        };
        trees.iter().map(converted).collect()
    }

    /// The tagged integer. An operand that is no float goes to `otherwise`, since a flag says whether that is an error.
    pub(super) fn round(&mut self, direction: Direction, operand: &Tree, otherwise: Block) -> Value {
        let number = self.float(operand, otherwise);
        self.b.require(number.is_float, otherwise);
        self.require_below(number.value, EXACT as f64, otherwise);
        let mut whole = self.b.ins().fcvt_to_sint_sat(I64, number.value);
        if direction != Direction::TowardZero {
            let side = if direction == Direction::Down { FloatCC::LessThan } else { FloatCC::GreaterThan };
            let truncated = self.b.ins().fcvt_from_sint(F64, whole);
            let is_beyond = self.b.ins().fcmp(side, number.value, truncated);
            let moved = self.b.add(whole, if direction == Direction::Down { -1 } else { 1 });
            whole = self.b.ins().select(is_beyond, moved, whole);
        }
        self.tagged(whole)
    }

    fn call_real(&mut self, function: Function, operand: Value, otherwise: Block) -> Value {
        self.require_finite(operand, otherwise);
        let (machine, index) = (self.b.machine(), self.b.int(function.index().into()));
        let bits = self.b.ins().bitcast(I64, MemFlagsData::new(), operand);
        let result = self.b.call_glue(glue::import(Helper::Real), &[machine, index, bits])[0];
        self.b.forget_machine();
        self.b.ins().bitcast(F64, MemFlagsData::new(), result)
    }

    pub(super) fn box_float(&mut self, value: Value) -> Value {
        let (start, header) = (self.allocate(2), self.b.word(RawWord::FLOAT_HEADER));
        self.b.store(start, 0, header);
        self.b.store(start, 1, value);
        self.b.add(start, tag::BOX as i64)
    }

    pub(super) fn unbox_float(&mut self, word: Value) -> Value {
        self.b.ins().load(F64, MemFlagsData::trusted(), word, 8 - tag::BOX as i32)
    }

    /// The value of an operand that is a float.
    pub(super) fn float_value(&mut self, operand: Operand) -> Value {
        self.unboxed_operand(operand).unwrap_or_else(|| {
            let word = self.value(operand);
            self.unbox_float(word)
        })
    }

    fn unboxed_operand(&mut self, operand: Operand) -> Option<Value> {
        match operand {
            Operand::Constant(id) => self.layout.float_constant(id.index()).map(|value| self.b.ins().f64const(value)),
            Operand::Reg(reg, _) if self.unboxed.contains(&reg) => Some(self.held(reg)),
            _ => None,
        }
    }

    fn require_finite(&mut self, value: Value, otherwise: Block) {
        if self.b.float_constant(value).is_some_and(f64::is_finite) {
            return;
        }
        // It takes no constant: only a finite float less itself is a number.
        let zero = self.b.ins().fsub(value, value);
        let is_other = self.b.ins().fcmp(FloatCC::Unordered, zero, zero);
        self.b.leave_if(is_other, otherwise);
    }

    fn require_below(&mut self, value: Value, limit: f64, otherwise: Block) {
        let (magnitude, limit) = (self.b.ins().fabs(value), self.b.ins().f64const(limit));
        let is_below = self.b.ins().fcmp(FloatCC::LessThan, magnitude, limit);
        self.b.require(is_below, otherwise);
    }

    fn known(&mut self, value: Value, is_float: bool) -> Converted {
        Converted { value, is_float: self.b.ins().iconst(I8, i64::from(is_float)) }
    }

    fn exactly(&mut self, word: Value, otherwise: Block) -> Converted {
        let integer = self.untagged(word);
        if let Some(constant) = self.b.constant(integer).filter(|constant| constant.abs() <= EXACT) {
            let value = self.b.ins().f64const(constant as f64);
            return self.known(value, false);
        }
        let shifted = self.b.add(integer, EXACT);
        let is_exact = self.b.ins().icmp_imm_u(IntCC::UnsignedLessThanOrEqual, shifted, 2 * EXACT);
        self.b.require(is_exact, otherwise);
        let value = self.b.ins().fcvt_from_sint(F64, integer);
        self.known(value, false)
    }

    fn boxed_float(&mut self, word: Value, kinds: Kinds, otherwise: Block) -> Converted {
        if kinds != Kinds::FLOAT {
            self.b.require_tag(word, tag::BOX, otherwise);
            let header = self.b.field(word, tag::BOX, 0);
            let is_float = self.b.is(header, RawWord::FLOAT_HEADER);
            self.b.require(is_float, otherwise);
        }
        let value = self.unbox_float(word);
        self.known(value, true)
    }

    fn float_operand(&mut self, operand: Operand, otherwise: Block) -> Converted {
        if let Some(value) = self.unboxed_operand(operand) {
            return self.known(value, true);
        }
        let word = self.value(operand);
        if !operand.kinds().overlaps(Kinds::INT) {
            return self.boxed_float(word, operand.kinds(), otherwise);
        }
        let (integer, done) = (self.b.cold_block(), self.b.block());
        let [value, is_float] = [F64, I8].map(|ty| self.b.append_block_param(done, ty));
        let is_other = self.b.lacks_tag(word, tag::INT);
        self.b.require(is_other, integer);
        let number = self.boxed_float(word, operand.kinds() - Kinds::INT, otherwise);
        self.b.go(done, &[number.value, number.is_float]);
        self.b.enter(integer);
        let number = self.exactly(word, otherwise);
        self.b.join(done, &[number.value, number.is_float]);
        Converted { value, is_float }
    }

    fn float_quotient(&mut self, dividend: Value, divisor: Value, otherwise: Block) -> Value {
        let is_power_of_two = |value: &f64| value.is_normal() && value.to_bits() << (65 - f64::MANTISSA_DIGITS) == 0;
        // Its reciprocal is exact, so the product is the quotient.
        if let Some(reciprocal) = self.b.float_constant(divisor).filter(is_power_of_two).map(f64::recip) {
            let factor = self.b.ins().f64const(reciprocal);
            return self.b.ins().fmul(dividend, factor);
        }
        self.require_finite(divisor, otherwise);
        self.b.ins().fdiv(dividend, divisor)
    }

    /// A whole quotient of two integers may have to be an integer.
    fn require_float_quotient(&mut self, quotient: Value, [first, last]: [&Converted; 2], otherwise: Block) {
        let whole = self.b.ins().fcvt_to_sint_sat(I64, quotient);
        let truncated = self.b.ins().fcvt_from_sint(F64, whole);
        let has_fraction = self.b.ins().fcmp(FloatCC::NotEqual, quotient, truncated);
        let any_is_float = self.b.ins().bor(first.is_float, last.is_float);
        let is_float = self.b.ins().bor(any_is_float, has_fraction);
        self.b.require(is_float, otherwise);
    }

    /// An infinity or a NaN on the way always shows in the result.
    fn float(&mut self, tree: &Tree, otherwise: Block) -> Converted {
        let (function, args) = match tree {
            _ if tree.is_integer() => {
                let word = self.small_integers(std::slice::from_ref(tree), otherwise)[0];
                return self.exactly(word, otherwise);
            }
            Tree::Leaf(operand) => return self.float_operand(*operand, otherwise),
            Tree::Apply(function, args) => (*function, args),
        };
        let numbers: Vec<Converted> = args.iter().map(|arg| self.float(arg, otherwise)).collect();
        let (first, last) = (&numbers[0], &numbers[numbers.len() - 1]);
        let makes_float = function.yields() == Yields::AlwaysFloat;
        let needs_float = !makes_float && numbers.iter().all(|number| self.b.constant(number.is_float) != Some(1));
        if needs_float && function.on_floats() != Some(OnFloats::ExactDivide) {
            let any_is_float = self.b.ins().bor(first.is_float, last.is_float);
            self.b.require(any_is_float, otherwise);
        }
        let value = match function.on_floats().expect("only a tree that suits floats gets here") {
            OnFloats::Negate => self.b.ins().fneg(first.value),
            OnFloats::Abs => self.b.ins().fabs(first.value),
            OnFloats::Sqrt => self.b.ins().sqrt(first.value),
            OnFloats::Add => self.b.ins().fadd(first.value, last.value),
            OnFloats::Subtract => self.b.ins().fsub(first.value, last.value),
            OnFloats::Multiply => self.b.ins().fmul(first.value, last.value),
            OnFloats::Divide => self.float_quotient(first.value, last.value, otherwise),
            OnFloats::ExactDivide => {
                let quotient = self.float_quotient(first.value, last.value, otherwise);
                if needs_float {
                    self.require_float_quotient(quotient, [first, last], otherwise);
                }
                quotient
            }
            OnFloats::Identity => first.value,
            OnFloats::Real => self.call_real(function, first.value, otherwise),
        };
        self.known(value, true)
    }
}

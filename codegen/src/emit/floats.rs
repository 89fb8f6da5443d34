//! Arithmetic on floats, and on integers that floats hold exactly.

use super::Emitter;
use super::arithmetic::Tree;
use crate::glue;
use crate::helpers::Helper;
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I8, I64};
use cranelift_codegen::ir::{Block, InstBuilder, MemFlagsData, Value};
use tllp_abi::RawWord;
use tllp_abi::tag;
use tllp_abi::{Direction, Function, OnFloats, OnIntegers, Yields};
use tllp_wamir::ir::{Kinds, Operand};

/// Integers of no greater magnitude convert exactly.
const EXACT: i64 = 1 << f64::MANTISSA_DIGITS;

impl Tree {
    /// How this rounds its operand to an integer, if it does. Only the innermost rounding is done in line, since
    /// each doubles the work of deciding what suits a tree.
    pub fn rounded(&self) -> Option<(Direction, &Tree)> {
        self.rounding().filter(|(_, operand)| !operand.has_rounding())
    }

    fn has_rounding(&self) -> bool {
        self.rounding().is_some() || matches!(self, Tree::Apply(_, args) if args.iter().any(Tree::has_rounding))
    }

    fn rounding(&self) -> Option<(Direction, &Tree)> {
        match self {
            Tree::Apply(function, args) if let Some(OnIntegers::Round(direction)) = function.on_integers() => {
                Some((direction, &args[0]))
            }
            _ => None,
        }
    }

    fn is_integer(&self) -> bool {
        self.suits_integers()
            && !self.may_leave_integers()
            && self.all_leaves(&mut |operand| operand.kinds().within(Kinds::INTEGER))
    }

    fn may_leave_integers(&self) -> bool {
        let Tree::Apply(function, args) = self else { return false };
        function.yields() == Yields::FloatIfAny || self.rounded().is_none() && args.iter().any(Tree::may_leave_integers)
    }

    pub fn suits_floats(&self) -> bool {
        match self {
            Tree::Leaf(operand) => operand.kinds().overlaps(Kinds::INT | Kinds::FLOAT),
            Tree::Apply(function, args) => {
                self.is_integer() || function.on_floats().is_some() && args.iter().all(Tree::suits_floats)
            }
        }
    }

    pub fn may_be_float(&self) -> bool {
        !self.is_integer()
    }
}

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

    fn require_finite(&mut self, value: Value, otherwise: Block) {
        self.require_below(value, f64::INFINITY, otherwise);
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
        let shifted = self.b.add(integer, EXACT);
        let is_exact = self.b.ins().icmp_imm_u(IntCC::UnsignedLessThanOrEqual, shifted, 2 * EXACT);
        self.b.require(is_exact, otherwise);
        let value = self.b.ins().fcvt_from_sint(F64, integer);
        self.known(value, false)
    }

    fn unboxed(&mut self, word: Value, kinds: Kinds, otherwise: Block) -> Converted {
        if kinds != Kinds::FLOAT {
            self.b.require_tag(word, tag::BOX, otherwise);
            let header = self.b.field(word, tag::BOX, 0);
            let is_float = self.b.is(header, RawWord::FLOAT_HEADER);
            self.b.require(is_float, otherwise);
        }
        let value = self.b.ins().load(F64, MemFlagsData::trusted(), word, 8 - tag::BOX as i32);
        self.known(value, true)
    }

    fn float_operand(&mut self, operand: Operand, otherwise: Block) -> Converted {
        if let Operand::Constant(id) = operand
            && let Some(value) = self.layout.float_constant(id.index())
        {
            let value = self.b.ins().f64const(value);
            return self.known(value, true);
        }
        let word = self.value(operand);
        if !operand.kinds().overlaps(Kinds::INT) {
            return self.unboxed(word, operand.kinds(), otherwise);
        }
        let (integer, done) = (self.b.block(), self.b.block());
        let [value, is_float] = [F64, I8].map(|ty| self.b.append_block_param(done, ty));
        let is_other = self.b.lacks_tag(word, tag::INT);
        self.b.require(is_other, integer);
        let number = self.unboxed(word, operand.kinds() - Kinds::INT, otherwise);
        self.b.go(done, &[number.value, number.is_float]);
        self.b.enter(integer);
        let number = self.exactly(word, otherwise);
        self.b.join(done, &[number.value, number.is_float]);
        Converted { value, is_float }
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
            OnFloats::Divide => {
                self.require_finite(last.value, otherwise);
                self.b.ins().fdiv(first.value, last.value)
            }
            OnFloats::ExactDivide => {
                self.require_finite(last.value, otherwise);
                let quotient = self.b.ins().fdiv(first.value, last.value);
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

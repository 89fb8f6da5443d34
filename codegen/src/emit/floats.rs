//! Arithmetic on floats, and on integers that floats hold exactly.

use super::Emitter;
use super::arithmetic::Tree;
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I8};
use cranelift_codegen::ir::{Block, InstBuilder, MemFlagsData, Value};
use tllp_runtime::Word;
use tllp_runtime::abi::tag;
use tllp_runtime::arith::{Function, Yields};
use tllp_wamir::ir::{Kinds, Operand};

const UNARY: &[&str] = &["-", "abs", "float", "sqrt"];
const BINARY: &[&str] = &["+", "-", "*", "/"];
/// Integers of no greater magnitude convert exactly.
const EXACT: i64 = 1 << f64::MANTISSA_DIGITS;

impl Tree {
    fn is_integer(&self) -> bool {
        self.suits_integers() && self.all_leaves(&mut |operand| operand.kinds().within(Kinds::INTEGER))
    }

    pub fn suits_floats(&self) -> bool {
        match self {
            Tree::Leaf(operand) => operand.kinds().overlaps(Kinds::INT | Kinds::FLOAT),
            Tree::Apply(name, args) => {
                let known = [&[][..], UNARY, BINARY].get(args.len()).is_some_and(|names| names.contains(&name.name()));
                self.is_integer() || known && args.iter().all(Tree::suits_floats)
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

    pub(super) fn box_float(&mut self, value: Value) -> Value {
        let (start, header) = (self.allocate(2), self.b.word(Word::FLOAT_HEADER));
        self.b.store(start, 0, header);
        self.b.store(start, 1, value);
        self.b.add(start, tag::BOX as i64)
    }

    fn require_finite(&mut self, value: Value, otherwise: Block) {
        let (magnitude, infinity) = (self.b.ins().fabs(value), self.b.ins().f64const(f64::INFINITY));
        let is_finite = self.b.ins().fcmp(FloatCC::LessThan, magnitude, infinity);
        self.b.require(is_finite, otherwise);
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
            let is_float = self.b.is(header, Word::FLOAT_HEADER);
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

    /// An infinity or a NaN on the way always shows in the result.
    fn float(&mut self, tree: &Tree, otherwise: Block) -> Converted {
        let (name, args) = match tree {
            _ if tree.is_integer() => {
                let word = self.small_integers(std::slice::from_ref(tree), otherwise)[0];
                return self.exactly(word, otherwise);
            }
            Tree::Leaf(operand) => return self.float_operand(*operand, otherwise),
            Tree::Apply(name, args) => (*name, args),
        };
        let numbers: Vec<Converted> = args.iter().map(|arg| self.float(arg, otherwise)).collect();
        let (first, last) = (&numbers[0], &numbers[numbers.len() - 1]);
        let makes_float =
            Function::find(name, args.len()).is_some_and(|function| function.yields() == Yields::AlwaysFloat);
        if !makes_float && numbers.iter().all(|number| self.b.constant(number.is_float) != Some(1)) {
            let any_is_float = self.b.ins().bor(first.is_float, last.is_float);
            self.b.require(any_is_float, otherwise);
        }
        let value = match (name.name(), args.len()) {
            ("-", 1) => self.b.ins().fneg(first.value),
            ("abs", _) => self.b.ins().fabs(first.value),
            ("sqrt", _) => self.b.ins().sqrt(first.value),
            ("+", _) => self.b.ins().fadd(first.value, last.value),
            ("-", _) => self.b.ins().fsub(first.value, last.value),
            ("*", _) => self.b.ins().fmul(first.value, last.value),
            ("/", _) => {
                self.require_finite(last.value, otherwise);
                self.b.ins().fdiv(first.value, last.value)
            }
            _ => first.value,
        };
        self.known(value, true)
    }
}

//! Arithmetic on small integers, which stay tagged throughout: the tag is 0.

use super::Emitter;
use crate::tree::Tree;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use tllp_abi::RawWord;
use tllp_abi::{Division, OnIntegers};
use tllp_abi::{TAG_BITS, TAG_MASK, tag};
use tllp_wamir::ir::{Kinds, Operand};

const ONE: i64 = RawWord::int(1).0 as i64;

impl Emitter<'_> {
    /// The trees' values. Any operand or result on the way that is no small integer leads to `otherwise`.
    pub(super) fn small_integers(&mut self, trees: &[Tree], otherwise: Block) -> Vec<Value> {
        let mut unknown: Vec<Operand> = Vec::new();
        for tree in trees {
            tree.all_leaves(&mut |operand| {
                unknown.extend((operand.kinds() != Kinds::INT && !unknown.contains(&operand)).then_some(operand));
                true
            });
        }
        let words = self.values(&unknown);
        if let Some(all) = words.into_iter().reduce(|all, word| self.b.ins().bor(all, word)) {
            self.b.require_tag(all, tag::INT, otherwise);
        }
        trees.iter().map(|tree| self.small_integer(tree, otherwise)).collect()
    }

    fn small_integer(&mut self, tree: &Tree, otherwise: Block) -> Value {
        let (operation, args) = match tree {
            Tree::Leaf(operand) => return self.value(*operand),
            Tree::Apply(function, args) => (function.on_integers().expect("the tree suits integers"), args),
        };
        let left = match operation {
            OnIntegers::Round(direction) => self.round(direction, &args[0], otherwise),
            _ => self.small_integer(&args[0], otherwise),
        };
        let right = args.get(1).map_or(left, |second| self.small_integer(second, otherwise));
        let literal = args.get(1).and_then(Tree::literal);
        match operation {
            OnIntegers::Identity | OnIntegers::Round(_) => left,
            OnIntegers::Negate => self.negation(left, otherwise),
            OnIntegers::Abs => {
                let negated = self.negation(left, otherwise);
                self.b.ins().smax(left, negated)
            }
            OnIntegers::Sign => {
                let [one, minus_one] = [ONE, -ONE].map(|value| self.b.int(value));
                let at_most_one = self.b.ins().smin(left, one);
                self.b.ins().smax(at_most_one, minus_one)
            }
            OnIntegers::Complement => {
                let minus_one = self.b.int(-ONE);
                self.b.ins().bxor(left, minus_one)
            }
            OnIntegers::Succ => {
                self.require_that(left, IntCC::SignedGreaterThanOrEqual, 0, otherwise);
                self.step(left, 1, otherwise)
            }
            OnIntegers::Popcount => {
                self.require_that(left, IntCC::SignedGreaterThanOrEqual, 0, otherwise);
                let count = self.b.ins().popcnt(left);
                self.tagged(count)
            }
            OnIntegers::Msb => {
                self.require_that(left, IntCC::SignedGreaterThan, 0, otherwise);
                let (highest, zeros) = (self.b.int(i64::from(63 - TAG_BITS)), self.b.ins().clz(left));
                let position = self.b.ins().isub(highest, zeros);
                self.tagged(position)
            }
            OnIntegers::Add if let Some(amount) = literal => self.step(left, amount, otherwise),
            OnIntegers::Subtract if let Some(amount) = literal.filter(|amount| *amount > RawWord::MIN_INT) => {
                self.step(left, -amount, otherwise)
            }
            OnIntegers::Add => self.sum(left, right, otherwise),
            OnIntegers::Subtract => self.difference(left, right, otherwise),
            OnIntegers::Multiply if literal.is_none() => self.product(right, left, otherwise),
            OnIntegers::Multiply => self.product(left, right, otherwise),
            OnIntegers::Power => self.product(left, left, otherwise),
            OnIntegers::Min => self.b.ins().smin(left, right),
            OnIntegers::Max => self.b.ins().smax(left, right),
            OnIntegers::And => self.b.ins().band(left, right),
            OnIntegers::Or => self.b.ins().bor(left, right),
            OnIntegers::Xor => self.b.ins().bxor(left, right),
            OnIntegers::ShiftLeft => self.shift(true, left, right, otherwise),
            OnIntegers::ShiftRight => self.shift(false, left, right, otherwise),
            OnIntegers::Divide(division) => self.divide(division, left, right, literal, otherwise),
        }
    }

    fn unless_overflow(&mut self, (value, overflowed): (Value, Value), otherwise: Block) -> Value {
        self.b.leave_if(overflowed, otherwise);
        value
    }

    /// A sum that wraps lands on the wrong side of the word it started from.
    fn step(&mut self, word: Value, amount: i64, otherwise: Block) -> Value {
        let sum = self.b.add(word, amount * ONE);
        let side = if amount < 0 { IntCC::SignedLessThan } else { IntCC::SignedGreaterThanOrEqual };
        let fits = self.b.ins().icmp(side, sum, word);
        self.b.require(fits, otherwise);
        sum
    }

    fn sum(&mut self, left: Value, right: Value, otherwise: Block) -> Value {
        let checked = self.b.ins().sadd_overflow(left, right);
        self.unless_overflow(checked, otherwise)
    }

    fn difference(&mut self, left: Value, right: Value, otherwise: Block) -> Value {
        let checked = self.b.ins().ssub_overflow(left, right);
        self.unless_overflow(checked, otherwise)
    }

    fn negation(&mut self, word: Value, otherwise: Block) -> Value {
        let zero = self.b.int(0);
        self.difference(zero, word, otherwise)
    }

    fn product(&mut self, left: Value, right: Value, otherwise: Block) -> Value {
        let factor = self.untagged(right);
        let checked = self.b.ins().smul_overflow(left, factor);
        self.unless_overflow(checked, otherwise)
    }

    pub(super) fn untagged(&mut self, word: Value) -> Value {
        match self.b.constant(word) {
            Some(constant) => self.b.int(constant >> TAG_BITS),
            None => self.b.ins().sshr_imm_u(word, i64::from(TAG_BITS)),
        }
    }

    pub(super) fn tagged(&mut self, value: Value) -> Value {
        self.b.ins().ishl_imm_u(value, i64::from(TAG_BITS))
    }

    fn require_that(&mut self, value: Value, condition: IntCC, bound: i64, otherwise: Block) {
        let holds = self.b.ins().icmp_imm_s(condition, value, bound);
        self.b.require(holds, otherwise);
    }

    fn shift(&mut self, leftward: bool, word: Value, distance: Value, otherwise: Block) -> Value {
        if self.b.constant(distance).is_none_or(|distance| !(0..64 * ONE).contains(&distance)) {
            self.require_that(distance, IntCC::UnsignedLessThan, 64 * ONE, otherwise);
        }
        let distance = self.untagged(distance);
        if !leftward {
            let shifted = self.b.ins().sshr(word, distance);
            return self.b.ins().band_imm_s(shifted, !TAG_MASK as i64);
        }
        let shifted = self.b.ins().ishl(word, distance);
        let back = self.b.ins().sshr(shifted, distance);
        let lost_nothing = self.b.equal(back, word);
        self.b.require(lost_nothing, otherwise);
        shifted
    }

    /// Only a positive divisor is handled here, so nothing overflows.
    fn divide(
        &mut self,
        division: Division,
        left: Value,
        right: Value,
        literal: Option<i64>,
        otherwise: Block,
    ) -> Value {
        match (division, literal) {
            (Division::Modulo, Some(divisor @ 1..)) if divisor.count_ones() == 1 => {
                return self.b.ins().band_imm_s(left, (divisor - 1) * ONE);
            }
            (_, Some(1..)) => {}
            _ => self.require_that(right, IntCC::SignedGreaterThan, 0, otherwise),
        }
        let quotient = match literal {
            Some(divisor @ 2..) => self.quotient_by(left, divisor),
            _ => self.b.ins().sdiv(left, right),
        };
        match division {
            Division::Quotient => self.tagged(quotient),
            Division::Exact => {
                let (remainder, _) = self.remainder(left, right, quotient);
                self.b.leave_if(remainder, otherwise);
                self.tagged(quotient)
            }
            Division::Remainder => self.remainder(left, right, quotient).0,
            Division::Modulo => {
                let (remainder, below_zero) = self.remainder(left, right, quotient);
                let correction = self.b.ins().band(below_zero, right);
                self.b.ins().iadd(remainder, correction)
            }
            Division::FlooredQuotient => {
                let (_, below_zero) = self.remainder(left, right, quotient);
                let floored = self.b.ins().iadd(quotient, below_zero);
                self.tagged(floored)
            }
        }
    }

    /// The remainder, and a word of all ones if it is negative.
    fn remainder(&mut self, left: Value, right: Value, quotient: Value) -> (Value, Value) {
        let product = self.b.ins().imul(quotient, right);
        let remainder = self.b.ins().isub(left, product);
        (remainder, self.b.ins().sshr_imm_u(remainder, 63))
    }

    /// The untagged quotient, toward zero, by Granlund and Montgomery's multiplication for 61-bit integers.
    fn quotient_by(&mut self, word: Value, divisor: i64) -> Value {
        let bits = divisor.cast_unsigned().next_power_of_two().ilog2();
        let multiplier = self.b.int(((1i128 << (63 - TAG_BITS + bits)) / i128::from(divisor) + 1) as i64);
        let high = self.b.ins().smulhi(word, multiplier);
        let (floored, is_negative) =
            (self.b.ins().sshr_imm_u(high, i64::from(bits - 1)), self.b.ins().ushr_imm_u(word, 63));
        self.b.ins().iadd(floored, is_negative)
    }
}

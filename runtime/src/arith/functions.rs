//! The table of evaluable functors. One row declares one to the evaluator, to the compiler and to the manual.

use super::Number::{self, Float, Int};
use super::Shortcut::{
    self, Absolute, Add, Divide, Greatest, Least, Multiply, Negate, OfIntegers, Power, Real, Rounding, Subtract,
};
use super::floats::{self, float_operand, logarithm, to_integer, unary};
use super::{integers, mixed};
use crate::{Machine, Result, Word};
use Yields::{AlwaysFloat, AlwaysInteger, AnyNumber, LikeOperands};
use rustix::time::{ClockId, clock_gettime};
use std::cmp::Ordering::{Greater, Less};
use std::f64::consts;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use tllp_frontend::Atom;

/// An evaluable functor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Function(u32);

/// What the optimiser may assume about a function's result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Yields {
    AlwaysInteger,
    AlwaysFloat,
    /// An integer if every operand is one, and a float if every operand is one.
    LikeOperands,
    AnyNumber,
}

type Apply = fn(&mut Machine, &mut [Number]) -> Result<Number>;

struct Row {
    name: &'static str,
    arity: u8,
    yields: Yields,
    is_pure: bool,
    apply: Apply,
    shortcut: Shortcut,
    summary: &'static str,
}

const fn row(name: &'static str, arity: u8, yields: Yields, apply: Apply, summary: &'static str) -> Row {
    Row { name, arity, yields, is_pure: true, apply, shortcut: Shortcut::None, summary }
}

impl Row {
    const fn quick(self, shortcut: Shortcut) -> Row {
        Row { shortcut, ..self }
    }

    const fn impure(self) -> Row {
        Row { is_pure: false, ..self }
    }
}

#[rustfmt::skip]
static ROWS: &[Row] = &[
    row("+", 2, LikeOperands, mixed::add, "The sum.").quick(Add),
    row("-", 2, LikeOperands, mixed::subtract, "The difference.").quick(Subtract),
    row("*", 2, LikeOperands, mixed::multiply, "The product.").quick(Multiply),
    row("/", 2, AlwaysFloat, floats::divide, "The quotient, always as a float.").quick(Divide),
    row("//", 2, AlwaysInteger, integers::quotient, "The quotient of integers, rounded toward zero.")
        .quick(OfIntegers(i64::checked_div)),
    row("rem", 2, AlwaysInteger, integers::remainder, "The remainder of `//`. It has the dividend's sign.")
        .quick(OfIntegers(i64::checked_rem)),
    row("div", 2, AlwaysInteger, integers::floored_quotient, "The quotient of integers, rounded down.")
        .quick(OfIntegers(integers::small_floored_quotient)),
    row("mod", 2, AlwaysInteger, integers::modulo, "The remainder of `div`. It has the divisor's sign.")
        .quick(OfIntegers(integers::small_modulo)),
    row("-", 1, LikeOperands, mixed::negate, "The negation.").quick(Negate),
    row("+", 1, LikeOperands, |_, x| Ok(x[0].take()), "The operand itself."),
    row("abs", 1, LikeOperands, mixed::absolute, "The absolute value.").quick(Absolute),
    row("sign", 1, LikeOperands, mixed::sign, "-1, 0 or 1, with the operand's type.")
        .quick(OfIntegers(|a, _| Some(a.signum()))),
    row("min", 2, LikeOperands, |_, x| mixed::extreme(x, Less), "The smaller operand, with its own type.").quick(Least),
    row("max", 2, LikeOperands, |_, x| mixed::extreme(x, Greater), "The larger operand, with its own type.")
        .quick(Greatest),
    row("succ", 1, AlwaysInteger, integers::successor, "The next integer."),
    row("plus", 2, LikeOperands, mixed::add, "The sum."),
    row("gcd", 2, AlwaysInteger, integers::gcd, "The greatest common divisor.").quick(OfIntegers(integers::small_gcd)),
    row("lcm", 2, AlwaysInteger, integers::lcm, "The least common multiple."),

    row("^", 2, LikeOperands, mixed::power, "The power. Integers give an integer, or a type error if there is none.")
        .quick(Power { keeps_integers: true }),
    row("**", 2, AnyNumber, mixed::general_power,
        "The power. Integers give an integer, unless the exponent is negative or the flag `iso` is true.")
        .quick(Power { keeps_integers: false }),
    row("powm", 3, AlwaysInteger, integers::modular_power, "The power of the first two operands, modulo the third."),
    row("sqrt", 1, AlwaysFloat, |_, x| unary(x, f64::sqrt), "The square root.").quick(Real(f64::sqrt)),
    row("exp", 1, AlwaysFloat, |_, x| unary(x, f64::exp), "The natural exponential.").quick(Real(f64::exp)),
    row("log", 1, AlwaysFloat, |_, x| logarithm(&x[0], f64::ln).map(Float), "The natural logarithm.")
        .quick(Real(f64::ln)),
    row("log", 2, AlwaysFloat, floats::logarithm_to_base, "The logarithm of the second operand to the base of the first."),
    row("log2", 1, AlwaysFloat, |_, x| logarithm(&x[0], f64::log2).map(Float), "The logarithm to base 2.")
        .quick(Real(f64::log2)),
    row("log10", 1, AlwaysFloat, |_, x| logarithm(&x[0], f64::log10).map(Float), "The logarithm to base 10.")
        .quick(Real(f64::log10)),

    row("<<", 2, AlwaysInteger, integers::shift_left, "Shifts left, or right by a negative distance.")
        .quick(OfIntegers(integers::small_shift_left)),
    row(">>", 2, AlwaysInteger, integers::shift_right, "Shifts right, keeping the sign, or left by a negative distance.")
        .quick(OfIntegers(integers::small_shift_right)),
    row("/\\", 2, AlwaysInteger, |m, x| integers::binary(m, x, |a, b| Some(a & b), |_, a, b| Ok(a & b)), "Bitwise and.")
        .quick(OfIntegers(|a, b| Some(a & b))),
    row("\\/", 2, AlwaysInteger, |m, x| integers::binary(m, x, |a, b| Some(a | b), |_, a, b| Ok(a | b)), "Bitwise or.")
        .quick(OfIntegers(|a, b| Some(a | b))),
    row("xor", 2, AlwaysInteger, |m, x| integers::binary(m, x, |a, b| Some(a ^ b), |_, a, b| Ok(a ^ b)),
        "Bitwise exclusive or.").quick(OfIntegers(|a, b| Some(a ^ b))),
    row("\\", 1, AlwaysInteger, integers::complement, "Bitwise complement.").quick(OfIntegers(|a, _| Some(!a))),
    row("msb", 1, AlwaysInteger, integers::highest_bit, "The position of the highest bit that is set."),
    row("lsb", 1, AlwaysInteger, integers::lowest_bit, "The position of the lowest bit that is set."),
    row("popcount", 1, AlwaysInteger, integers::count_bits, "The number of bits that are set."),
    row("getbit", 2, AlwaysInteger, integers::get_bit, "The first operand's bit at the position of the second."),

    row("float", 1, AlwaysFloat, |_, x| x[0].to_float().map(Float), "The nearest float.").quick(Real(|x| x)),
    row("integer", 1, AlwaysInteger, |_, x| to_integer(&mut x[0], f64::round),
        "The nearest integer. A half is rounded away from zero.").quick(Rounding(f64::round)),
    row("round", 1, AlwaysInteger, |m, x| to_integer(float_operand(m, x)?, floats::round_half_up),
        "The nearest integer. A half is rounded up.").quick(Rounding(floats::round_half_up)),
    row("truncate", 1, AlwaysInteger, |m, x| to_integer(float_operand(m, x)?, |x| x), "Rounds toward zero.")
        .quick(Rounding(|x| x)),
    row("trunc", 1, AlwaysInteger, |_, x| to_integer(&mut x[0], |x| x), "Rounds toward zero."),
    row("floor", 1, AlwaysInteger, |m, x| to_integer(float_operand(m, x)?, f64::floor), "Rounds down.")
        .quick(Rounding(f64::floor)),
    row("ceiling", 1, AlwaysInteger, |m, x| to_integer(float_operand(m, x)?, f64::ceil), "Rounds up.")
        .quick(Rounding(f64::ceil)),
    row("float_integer_part", 1, AlwaysFloat, floats::integer_part, "The part before the point, as a float."),
    row("float_fractional_part", 1, AlwaysFloat, floats::fractional_part, "The part after the point."),
    row("copysign", 2, AlwaysFloat, |_, x| floats::binary(x, f64::copysign), "The first operand with the second's sign."),
    row("nexttoward", 2, AlwaysFloat, |_, x| floats::binary(x, floats::next_toward),
        "The float next to the first operand, in the direction of the second."),

    row("sin", 1, AlwaysFloat, |_, x| unary(x, f64::sin), "The sine of an angle in radians.").quick(Real(f64::sin)),
    row("cos", 1, AlwaysFloat, |_, x| unary(x, f64::cos), "The cosine.").quick(Real(f64::cos)),
    row("tan", 1, AlwaysFloat, |_, x| unary(x, f64::tan), "The tangent.").quick(Real(f64::tan)),
    row("cot", 1, AlwaysFloat, |_, x| unary(x, floats::cotangent), "The cotangent."),
    row("asin", 1, AlwaysFloat, |_, x| unary(x, f64::asin), "The inverse sine.").quick(Real(f64::asin)),
    row("acos", 1, AlwaysFloat, |_, x| unary(x, f64::acos), "The inverse cosine.").quick(Real(f64::acos)),
    row("atan", 1, AlwaysFloat, |_, x| unary(x, f64::atan), "The inverse tangent.").quick(Real(f64::atan)),
    row("acot", 1, AlwaysFloat, |_, x| unary(x, |x| x.recip().atan()), "The inverse cotangent."),
    row("atan2", 2, AlwaysFloat, floats::angle, "The angle of the point whose Y and X are the operands."),
    row("atan", 2, AlwaysFloat, floats::angle, "The same as `atan2`."),
    row("sinh", 1, AlwaysFloat, |_, x| unary(x, f64::sinh), "The hyperbolic sine."),
    row("cosh", 1, AlwaysFloat, |_, x| unary(x, f64::cosh), "The hyperbolic cosine."),
    row("tanh", 1, AlwaysFloat, |_, x| unary(x, f64::tanh), "The hyperbolic tangent.").quick(Real(f64::tanh)),
    row("asinh", 1, AlwaysFloat, |_, x| unary(x, f64::asinh), "The inverse hyperbolic sine."),
    row("acosh", 1, AlwaysFloat, |_, x| unary(x, f64::acosh), "The inverse hyperbolic cosine."),
    row("atanh", 1, AlwaysFloat, |_, x| unary(x, floats::inverse_tanh), "The inverse hyperbolic tangent."),

    row("pi", 0, AlwaysFloat, |_, _| Ok(Float(consts::PI)), "The ratio of a circle's circumference to its diameter."),
    row("e", 0, AlwaysFloat, |_, _| Ok(Float(consts::E)), "The base of natural logarithms."),
    row("inf", 0, AlwaysFloat, |_, _| Ok(Float(f64::INFINITY)), "Positive infinity."),
    row("nan", 0, AlwaysFloat, |_, _| Ok(Float(f64::NAN)), "The float that is not a number."),
    row("epsilon", 0, AlwaysFloat, |_, _| Ok(Float(f64::EPSILON)), "The gap between 1.0 and the next float."),
    row("max_integer", 0, AlwaysInteger, |_, _| Ok(Int(i64::MAX)), "The largest 64-bit integer. Larger ones work too."),
    row("min_integer", 0, AlwaysInteger, |_, _| Ok(Int(i64::MIN)), "The smallest 64-bit integer. Smaller ones work too."),
    row("max_tagged_integer", 0, AlwaysInteger, |_, _| Ok(Int(Word::MAX_INT)), "The largest integer held in one cell."),
    row("min_tagged_integer", 0, AlwaysInteger, |_, _| Ok(Int(Word::MIN_INT)), "The smallest integer held in one cell."),

    row("random", 1, AlwaysInteger, integers::random, "A random integer from 0 to just below the operand.").impure(),
    row("random_float", 0, AlwaysFloat, |m, _| Ok(Float(m.random.fraction())),
        "A random float strictly between 0 and 1.").impure(),
    row("cputime", 0, AlwaysFloat, processor_seconds, "The processor time used so far, in seconds.").impure(),
    row("realtime", 0, AlwaysInteger, |_, _| Ok(Int(clock_gettime(ClockId::Realtime).tv_sec)),
        "The whole seconds since the start of 1970.").impure(),
];

fn processor_seconds(_: &mut Machine, _: &mut [Number]) -> Result<Number> {
    let time = clock_gettime(ClockId::ProcessCPUTime);
    Ok(Float(time.tv_sec as f64 + time.tv_nsec as f64 / 1e9))
}

/// The functions that have been looked up so far, hashed with linear probing. A slot is empty (0) or holds an atom,
/// an arity and a row's number plus one. Filling it on demand spares programs the interning of every name.
static FOUND: [AtomicU64; SLOTS] = [const { AtomicU64::new(0) }; SLOTS];
const SLOTS: usize = 512;
const INDEX_BITS: u32 = 8;
const ARITY_BITS: u32 = 2;
const _: () = assert!(ROWS.len() < (1 << INDEX_BITS) - 1);

impl Function {
    #[inline]
    pub fn find(name: Atom, arity: usize) -> Option<Function> {
        if arity >> ARITY_BITS != 0 {
            return None;
        }
        let key = u64::from(name.index()) << ARITY_BITS | arity as u64;
        let mut slot = key as usize;
        loop {
            slot %= SLOTS;
            match FOUND[slot].load(Relaxed) {
                0 => break,
                entry if entry >> INDEX_BITS == key => return Some(Function(u32::from(entry as u8) - 1)),
                _ => slot += 1,
            }
        }
        let function = Function::search(name.name(), arity)?;
        // If another thread has just taken the slot, its function is merely searched for again.
        FOUND[slot].store(key << INDEX_BITS | u64::from(function.0 + 1), Relaxed);
        Some(function)
    }

    #[cold]
    fn search(name: &str, arity: usize) -> Option<Function> {
        Function::all().find(|function| function.arity() == arity && function.name() == name)
    }

    pub fn all() -> impl Iterator<Item = Function> {
        (0..ROWS.len() as u32).map(Function)
    }

    /// The same in every process, so it can be written into native code.
    #[inline]
    pub const fn index(self) -> u32 {
        self.0
    }

    #[inline]
    pub const fn from_index(index: u32) -> Function {
        Function(index)
    }

    #[inline]
    fn row(self) -> &'static Row {
        &ROWS[self.0 as usize]
    }

    pub fn name(self) -> &'static str {
        self.row().name
    }

    /// At most 3.
    #[inline]
    pub fn arity(self) -> usize {
        self.row().arity.into()
    }

    pub fn summary(self) -> &'static str {
        self.row().summary
    }

    pub fn yields(self) -> Yields {
        self.row().yields
    }

    /// Whether equal operands give equal results, as long as the flag `iso` stays as it is.
    pub fn is_pure(self) -> bool {
        self.row().is_pure
    }

    #[inline]
    pub fn shortcut(self) -> Shortcut {
        self.row().shortcut
    }

    /// There must be as many operands as the arity. Their values may be taken.
    #[inline]
    pub fn apply(self, m: &mut Machine, args: &mut [Number]) -> Result<Number> {
        (self.row().apply)(m, args)
    }
}

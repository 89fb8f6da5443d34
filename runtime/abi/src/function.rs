//! The evaluable functors. One row describes one to the evaluator, to the compiler and to the manual.

use crate::ToolText;
use crate::in_line::Direction::{Down, TowardZero, Up};
use crate::in_line::{Division, OnFloats as F, OnIntegers as I};
use crate::{Kinds, small};
use Shortcut::{Absolute, Add, Divide, Greatest, Least, Multiply, Negate, OfIntegers, Power, Real, Rounding, Subtract};
use SmallWith::{AllOperands, Divisor};
use Yields::{AlwaysFloat, AlwaysInteger, AnyNumber, FloatIfAny, LikeOperands, LikeWidest};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use tllp_syntax::{Atom, Dialect};

/// What the optimiser may assume about a function's result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Yields {
    AlwaysInteger,
    AlwaysFloat,
    /// An integer if every operand is one, and a float if every operand is one.
    LikeOperands,
    /// An integer if every operand is one, and a float if any is one.
    LikeWidest,
    /// A float if any operand is one.
    FloatIfAny,
    AnyNumber,
}

/// The operands that, if they are small integers, make the result one too.
#[derive(Clone, Copy)]
enum SmallWith {
    Nothing,
    AllOperands,
    Divisor,
}

/// How a function is computed on small integers and finite floats.
#[derive(Clone, Copy)]
pub enum Shortcut {
    None,
    Add,
    Subtract,
    Multiply,
    Divide,
    /// Gives an integer for integers that divide.
    ExactDivide,
    Negate,
    Absolute,
    Least,
    Greatest,
    /// The flag `iso` makes `**` give a float for two integers, but not `^`.
    Power {
        keeps_integers: bool,
    },
    /// Leaves the powers that give an integer for a float to the general evaluator.
    MixedPower,
    OfIntegers(fn(i64, i64) -> Option<i64>),
    /// Any result that is not finite is an error.
    Real(fn(f64) -> f64),
    /// Takes a float to a whole one.
    Rounding(fn(f64) -> f64),
}

struct Row {
    name: &'static str,
    arity: u8,
    yields: Yields,
    small_with: SmallWith,
    is_pure: bool,
    shortcut: Shortcut,
    on_integers: Option<I>,
    on_floats: Option<F>,
    summary: ToolText,
}

const fn row(name: &'static str, arity: u8, yields: Yields, summary: &'static str) -> Row {
    let (small_with, shortcut) = (SmallWith::Nothing, Shortcut::None);
    let summary = ToolText::new(summary);
    Row { name, arity, yields, small_with, is_pure: true, shortcut, on_integers: None, on_floats: None, summary }
}

impl Row {
    const fn quick(self, shortcut: Shortcut) -> Row {
        Row { shortcut, on_floats: if let Real(_) = shortcut { Some(F::Real) } else { self.on_floats }, ..self }
    }

    const fn integers(self, operation: I) -> Row {
        Row { on_integers: Some(operation), ..self }
    }

    const fn floats(self, operation: F) -> Row {
        Row { on_floats: Some(operation), ..self }
    }

    const fn small(self, small_with: SmallWith) -> Row {
        Row { small_with, ..self }
    }

    const fn impure(self) -> Row {
        Row { is_pure: false, ..self }
    }
}

macro_rules! functions {
    ($($variant:ident $row:expr,)*) => {
        /// An evaluable functor.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Function { $($variant),* }
        const ALL: &[Function] = &[$(Function::$variant),*];
        static ROWS: [Row; ALL.len()] = [$($row),*];
    };
}

functions! {
    Add row("+", 2, LikeWidest, "The sum.").quick(Add).integers(I::Add).floats(F::Add),
    Subtract row("-", 2, LikeWidest, "The difference.").quick(Subtract).integers(I::Subtract).floats(F::Subtract),
    Multiply row("*", 2, LikeWidest, "The product.").quick(Multiply).integers(I::Multiply).floats(F::Multiply),
    Divide row("/", 2, AlwaysFloat, "The quotient, always as a float.").quick(Divide).floats(F::Divide),
    Quotient row("//", 2, AlwaysInteger, "The quotient of integers, rounded toward zero.")
        .quick(OfIntegers(i64::checked_div)).integers(I::Divide(Division::Quotient)),
    Rem row("rem", 2, AlwaysInteger, "The remainder of `//`. It has the dividend's sign.")
        .quick(OfIntegers(i64::checked_rem)).integers(I::Divide(Division::Remainder)).small(Divisor),
    Div row("div", 2, AlwaysInteger, "The quotient of integers, rounded down.")
        .quick(OfIntegers(small::floored_quotient)).integers(I::Divide(Division::FlooredQuotient)),
    Mod row("mod", 2, AlwaysInteger, "The remainder of `div`. It has the divisor's sign.")
        .quick(OfIntegers(small::modulo)).integers(I::Divide(Division::Modulo)).small(Divisor),
    Negate row("-", 1, LikeOperands, "The negation.").quick(Negate).integers(I::Negate).floats(F::Negate),
    Identity row("+", 1, LikeOperands, "The operand itself.").integers(I::Identity).small(AllOperands),
    Abs row("abs", 1, LikeOperands, "The absolute value.").quick(Absolute).integers(I::Abs).floats(F::Abs),
    Sign row("sign", 1, LikeOperands, "-1, 0 or 1, with the operand's type.")
        .quick(OfIntegers(|a, _| Some(a.signum()))).integers(I::Sign).small(AllOperands),
    Min row("min", 2, LikeOperands, "The smaller operand, with its own type.")
        .quick(Least).integers(I::Min).small(AllOperands),
    Max row("max", 2, LikeOperands, "The larger operand, with its own type.")
        .quick(Greatest).integers(I::Max).small(AllOperands),
    Succ row("succ", 1, AlwaysInteger, "The next integer.").integers(I::Succ),
    Plus row("plus", 2, LikeWidest, "The sum."),
    Gcd row("gcd", 2, AlwaysInteger, "The greatest common divisor.").quick(OfIntegers(small::gcd)),
    Lcm row("lcm", 2, AlwaysInteger, "The least common multiple."),
    Power row("^", 2, LikeWidest, "The power. Integers give an integer, or a type error if there is none.")
        .quick(Power { keeps_integers: true }).integers(I::Power),
    GeneralPower row("**", 2, AnyNumber,
        "The power. Integers give an integer, unless the exponent is negative or the flag `iso` is true.")
        .quick(Power { keeps_integers: false }),
    Powm row("powm", 3, AlwaysInteger, "The power of the first two operands, modulo the third."),
    Sqrt row("sqrt", 1, AlwaysFloat, "The square root.").quick(Real(f64::sqrt)).floats(F::Sqrt),
    Exp row("exp", 1, AlwaysFloat, "The natural exponential.").quick(Real(f64::exp)),
    Log row("log", 1, AlwaysFloat, "The natural logarithm.").quick(Real(f64::ln)),
    LogToBase row("log", 2, AlwaysFloat, "The logarithm of the second operand to the base of the first."),
    Log2 row("log2", 1, AlwaysFloat, "The logarithm to base 2.").quick(Real(f64::log2)),
    Log10 row("log10", 1, AlwaysFloat, "The logarithm to base 10.").quick(Real(f64::log10)),
    ShiftLeft row("<<", 2, AlwaysInteger, "Shifts left, or right by a negative distance.")
        .quick(OfIntegers(small::shift_left)).integers(I::ShiftLeft),
    ShiftRight row(">>", 2, AlwaysInteger, "Shifts right, keeping the sign, or left by a negative distance.")
        .quick(OfIntegers(small::shift_right)).integers(I::ShiftRight),
    And row("/\\", 2, AlwaysInteger, "Bitwise and.")
        .quick(OfIntegers(|a, b| Some(a & b))).integers(I::And).small(AllOperands),
    Or row("\\/", 2, AlwaysInteger, "Bitwise or.")
        .quick(OfIntegers(|a, b| Some(a | b))).integers(I::Or).small(AllOperands),
    Xor row("xor", 2, AlwaysInteger, "Bitwise exclusive or.")
        .quick(OfIntegers(|a, b| Some(a ^ b))).integers(I::Xor).small(AllOperands),
    Complement row("\\", 1, AlwaysInteger, "Bitwise complement.")
        .quick(OfIntegers(|a, _| Some(!a))).integers(I::Complement).small(AllOperands),
    Msb row("msb", 1, AlwaysInteger, "The position of the highest bit that is set.")
        .integers(I::Msb).small(AllOperands),
    Lsb row("lsb", 1, AlwaysInteger, "The position of the lowest bit that is set."),
    Popcount row("popcount", 1, AlwaysInteger, "The number of bits that are set.")
        .integers(I::Popcount).small(AllOperands),
    Getbit row("getbit", 2, AlwaysInteger, "The first operand's bit at the position of the second."),
    Float row("float", 1, AlwaysFloat, "The nearest float.").quick(Real(|x| x)).floats(F::Identity),
    Integer row("integer", 1, AlwaysInteger, "The nearest integer. A half is rounded away from zero.")
        .quick(Rounding(f64::round)),
    Round row("round", 1, AlwaysInteger, "The nearest integer. A half is rounded up.")
        .quick(Rounding(small::round_half_up)),
    Truncate row("truncate", 1, AlwaysInteger, "Rounds toward zero.")
        .quick(Rounding(|x| x)).integers(I::Round(TowardZero)),
    Trunc row("trunc", 1, AlwaysInteger, "Rounds toward zero."),
    Floor row("floor", 1, AlwaysInteger, "Rounds down.").quick(Rounding(f64::floor)).integers(I::Round(Down)),
    Ceiling row("ceiling", 1, AlwaysInteger, "Rounds up.").quick(Rounding(f64::ceil)).integers(I::Round(Up)),
    Ceil row("ceil", 1, AlwaysInteger, "Rounds up."),
    FloatIntegerPart row("float_integer_part", 1, AlwaysFloat, "The part before the point, as a float."),
    FloatFractionalPart row("float_fractional_part", 1, AlwaysFloat, "The part after the point."),
    Copysign row("copysign", 2, AlwaysFloat, "The first operand with the second's sign."),
    Nexttoward row("nexttoward", 2, AlwaysFloat,
        "The float next to the first operand, in the direction of the second."),
    Sin row("sin", 1, AlwaysFloat, "The sine of an angle in radians.").quick(Real(f64::sin)),
    Cos row("cos", 1, AlwaysFloat, "The cosine.").quick(Real(f64::cos)),
    Tan row("tan", 1, AlwaysFloat, "The tangent.").quick(Real(f64::tan)),
    Cot row("cot", 1, AlwaysFloat, "The cotangent."),
    Asin row("asin", 1, AlwaysFloat, "The inverse sine.").quick(Real(f64::asin)),
    Acos row("acos", 1, AlwaysFloat, "The inverse cosine.").quick(Real(f64::acos)),
    Atan row("atan", 1, AlwaysFloat, "The inverse tangent.").quick(Real(f64::atan)),
    Acot row("acot", 1, AlwaysFloat, "The inverse cotangent."),
    Atan2 row("atan2", 2, AlwaysFloat, "The angle of the point whose Y and X are the operands."),
    AtanOfPoint row("atan", 2, AlwaysFloat, "The same as `atan2`."),
    Sinh row("sinh", 1, AlwaysFloat, "The hyperbolic sine."),
    Cosh row("cosh", 1, AlwaysFloat, "The hyperbolic cosine."),
    Tanh row("tanh", 1, AlwaysFloat, "The hyperbolic tangent.").quick(Real(f64::tanh)),
    Asinh row("asinh", 1, AlwaysFloat, "The inverse hyperbolic sine."),
    Acosh row("acosh", 1, AlwaysFloat, "The inverse hyperbolic cosine."),
    Atanh row("atanh", 1, AlwaysFloat, "The inverse hyperbolic tangent."),
    Pi row("pi", 0, AlwaysFloat, "The ratio of a circle's circumference to its diameter."),
    E row("e", 0, AlwaysFloat, "The base of natural logarithms."),
    Inf row("inf", 0, AlwaysFloat, "Positive infinity."),
    Nan row("nan", 0, AlwaysFloat, "The float that is not a number."),
    Epsilon row("epsilon", 0, AlwaysFloat, "The gap between 1.0 and the next float."),
    MaxInteger row("max_integer", 0, AlwaysInteger, "The largest 64-bit integer. Larger ones work too."),
    MinInteger row("min_integer", 0, AlwaysInteger, "The smallest 64-bit integer. Smaller ones work too."),
    MaxTaggedInteger row("max_tagged_integer", 0, AlwaysInteger, "The largest integer held in one cell."),
    MinTaggedInteger row("min_tagged_integer", 0, AlwaysInteger, "The smallest integer held in one cell."),
    Random row("random", 1, AlwaysInteger, "A random integer from 0 to just below the operand.").impure(),
    RandomFloat row("random_float", 0, AlwaysFloat, "A random float strictly between 0 and 1.").impure(),
    Cputime row("cputime", 0, AlwaysFloat, "The processor time used so far, in seconds.").impure(),
    Realtime row("realtime", 0, AlwaysInteger, "The whole seconds since the start of 1970.").impure(),
    Erf row("erf", 1, AlwaysFloat, "The error function."),
    Erfc row("erfc", 1, AlwaysFloat, "One minus the error function."),
    Lgamma row("lgamma", 1, AlwaysFloat, "The logarithm of the gamma function's magnitude."),
    Numerator row("numerator", 1, AlwaysInteger, "An integer itself."),
    Denominator row("denominator", 1, AlwaysInteger, "1 for an integer."),
    Eval row("eval", 1, LikeOperands, "The operand itself.").integers(I::Identity).small(AllOperands),
    // These stand in for rows above; see `Function::in_dialect`.
    ExactDivide row("/", 2, FloatIfAny, "In the `swi` dialect: an integer if the operands are integers that divide.")
        .quick(Shortcut::ExactDivide).integers(I::Divide(Division::Exact)).floats(F::ExactDivide),
    MixedPower row("^", 2, AnyNumber, "In the `swi` dialect, as is `**`: integers give a float if the exponent is negative.")
        .quick(Shortcut::MixedPower),
    WithSign row("copysign", 2, AnyNumber, "In the `swi` dialect: an integer stays one."),
    IntegerPart row("float_integer_part", 1, LikeOperands, "In the `swi` dialect: an integer stays one."),
    FractionalPart row("float_fractional_part", 1, LikeOperands, "In the `swi` dialect: an integer gives 0."),
}

/// The functions that have been looked up so far, hashed with linear probing. A slot is empty (0) or holds an atom,
/// an arity and a row's number plus one. Filling it on demand spares programs the interning of every name.
static FOUND: [AtomicU64; SLOTS] = [const { AtomicU64::new(0) }; SLOTS];
const SLOTS: usize = 512;
const INDEX_BITS: u32 = 8;
const ARITY_BITS: u32 = 2;
const _: () = assert!(ALL.len() < (1 << INDEX_BITS) - 1);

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
                entry if entry >> INDEX_BITS == key => return Some(Function::from_index(u32::from(entry as u8) - 1)),
                _ => slot += 1,
            }
        }
        let function = Function::search(name.name(), arity)?;
        name.pin();
        // If another thread has just taken the slot, its function is merely searched for again.
        FOUND[slot].store(key << INDEX_BITS | u64::from(function.index() + 1), Relaxed);
        Some(function)
    }

    /// The function that this one's name stands for.
    #[inline(always)]
    pub fn in_dialect(self, dialect: Dialect) -> Function {
        match self {
            _ if !dialect.is_swi() => self,
            Function::Divide => Function::ExactDivide,
            Function::Power | Function::GeneralPower => Function::MixedPower,
            Function::Copysign => Function::WithSign,
            Function::Round => Function::Integer,
            Function::FloatIntegerPart => Function::IntegerPart,
            Function::FloatFractionalPart => Function::FractionalPart,
            _ => self,
        }
    }

    #[cold]
    fn search(name: &str, arity: usize) -> Option<Function> {
        Function::all().find(|function| function.arity() == arity && function.name() == name)
    }

    pub fn all() -> impl Iterator<Item = Function> {
        ALL.iter().copied()
    }

    /// The same in every process, so it can be written into native code.
    #[inline]
    pub const fn index(self) -> u32 {
        self as u32
    }

    #[inline]
    pub const fn from_index(index: u32) -> Function {
        ALL[index as usize]
    }

    #[inline]
    fn row(self) -> &'static Row {
        &ROWS[self as usize]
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
        self.row().summary.text()
    }

    pub fn yields(self) -> Yields {
        self.row().yields
    }

    /// What the result may be, for operands whose values are of these kinds.
    pub fn result(self, operands: &[Kinds]) -> Kinds {
        let all = |kinds: Kinds| operands.iter().all(|operand| operand.within(kinds));
        match (self.row().small_with, self.yields()) {
            (AllOperands, _) if all(Kinds::INT) => Kinds::INT,
            (Divisor, _) if operands.last() == Some(&Kinds::INT) => Kinds::INT,
            (_, AlwaysInteger) => Kinds::INTEGER,
            (_, AlwaysFloat) => Kinds::FLOAT,
            (_, LikeOperands | LikeWidest) if all(Kinds::INTEGER) => Kinds::INTEGER,
            (_, LikeOperands) if all(Kinds::FLOAT) => Kinds::FLOAT,
            (_, LikeWidest | FloatIfAny) if operands.contains(&Kinds::FLOAT) => Kinds::FLOAT,
            _ => Kinds::NUMBER,
        }
    }

    pub fn on_integers(self) -> Option<I> {
        self.row().on_integers
    }

    pub fn on_floats(self) -> Option<F> {
        self.row().on_floats
    }

    /// Whether equal operands give equal results, as long as the flag `iso` stays as it is.
    pub fn is_pure(self) -> bool {
        self.row().is_pure
    }

    #[inline]
    pub fn shortcut(self) -> Shortcut {
        self.row().shortcut
    }
}

//! The arithmetic that compiled code can do without the runtime. A function's row says which operation it is.

/// With a small integer as its result. Anything else, errors included, is left to the runtime.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OnIntegers {
    Identity,
    Negate,
    Abs,
    Sign,
    Complement,
    Succ,
    Popcount,
    Msb,
    Add,
    Subtract,
    Multiply,
    Min,
    Max,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    Divide(Division),
    /// Only to the exponent 2, written out.
    Power,
    /// Its operand is a float.
    Round(Direction),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Division {
    Quotient,
    Remainder,
    FlooredQuotient,
    Modulo,
    /// Only if nothing remains.
    Exact,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    TowardZero,
    Down,
    Up,
}

/// With a finite float as its result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OnFloats {
    Identity,
    Negate,
    Abs,
    Sqrt,
    Add,
    Subtract,
    Multiply,
    Divide,
    /// Two integers that divide are left to the runtime.
    ExactDivide,
    /// A direct call of the function's [`Shortcut::Real`](crate::Shortcut::Real).
    Real,
}

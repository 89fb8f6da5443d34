//! Arithmetic on unbounded integers and floats.

mod compiled;
mod evaluate;
mod floats;
mod functions;
mod integers;
mod linear;
mod mixed;
mod number;
mod quick;
mod random;
mod wide;

pub use compiled::ARITHMETIC;
pub use evaluate::evaluate;
pub use functions::apply;
pub use number::{Number, compare, compare_by_value, compare_in};
pub use quick::{Quick, Rules};
pub use random::Random;
pub use tllp_abi::Function;

use tllp_machine::{Error, Machine};

fn undefined() -> Error {
    Error::evaluation("undefined")
}

fn zero_divisor() -> Error {
    Error::evaluation("zero_divisor")
}

fn float_overflow() -> Error {
    Error::evaluation("float_overflow")
}

#[cold]
fn wrong_type(m: &mut Machine, expected: &str, culprit: &Number) -> Error {
    culprit.clone().to_term(m).map_or_else(|error| error, |culprit| Error::wrong_type(expected, culprit))
}

/// Whether the standard is followed even where everyday programs expect something else.
fn is_strict(m: &Machine) -> bool {
    m.flags.iso
}

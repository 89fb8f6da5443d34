//! Numbers as text that reads back as the same number.

use crate::long;
use tllp_machine::{View, Word};

/// Appends nothing for a term that is no number.
#[inline]
pub fn push_number(out: &mut String, number: Word) {
    match number.as_int() {
        Some(value) => push_integer(out, value),
        None => push_boxed(out, number),
    }
}

#[inline(never)]
fn push_boxed(out: &mut String, number: Word) {
    match number.view() {
        View::Int(value) => push_integer(out, value),
        View::Float(value) => push_float(out, value),
        _ => _ = number.as_big().map(|value| long::push_decimal(out, &value)),
    }
}

pub fn push_integer(out: &mut String, value: i64) {
    out.push_str(itoa::Buffer::new().format(value));
}

/// The fewest digits that identify the float, always with a fraction, as ISO's syntax demands.
pub fn push_float(out: &mut String, value: f64) {
    let (sign, mut buffer) = (if value.is_sign_negative() { "-" } else { "" }, ryu::Buffer::new());
    if !value.is_finite() {
        return out.extend([sign, if value.is_nan() { "1.5NaN" } else { "1.0Inf" }]);
    }
    let text = buffer.format_finite(value.abs());
    if value == 0.0 || (1e-4..1e15).contains(&value.abs()) {
        return out.extend([sign, text]);
    }
    // Its own exponents start a power of ten further out on either side.
    let (mantissa, exponent) = text.split_once('e').unwrap_or((text, if value.abs() < 1.0 { "-5" } else { "15" }));
    let mut digits = mantissa.trim_matches(['0', '.']).chars().filter(|digit| *digit != '.');
    let (first, second) = (digits.next(), digits.next().unwrap_or('0'));
    out.extend(sign.chars().chain(first).chain(['.', second]).chain(digits));
    out.extend(["e", if exponent.starts_with('-') { "" } else { "+" }, exponent]);
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_float_with_an_exponent_has_one_digit_before_its_point() {
        let cases =
            [(1e15, "1.0e+15"), (-1.05e15, "-1.05e+15"), (1e16, "1.0e+16"), (1.25e-5, "1.25e-5"), (1e-7, "1.0e-7")];
        // Halfway between two shortest forms, the last digit is even.
        for (value, expected) in cases.into_iter().chain([(0.5f64.powi(25), "2.9802322387695312e-8")]) {
            let mut text = String::new();
            super::push_float(&mut text, value);
            assert_eq!(text, expected);
        }
    }
}

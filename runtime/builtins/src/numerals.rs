//! Numbers as text that reads back as the same number.

use std::fmt::Write;
use tllp_machine::{View, Word};

/// Appends nothing for a term that is no number.
pub fn push_number(out: &mut String, number: Word) {
    match number.view() {
        View::Int(value) => push_integer(out, value),
        View::Float(value) => push_float(out, value),
        _ => _ = number.as_big().map(|value| write!(out, "{value}")),
    }
}

pub fn push_integer(out: &mut String, value: i64) {
    let (mut digits, mut start, mut rest) = ([0u8; 20], 20, value.unsigned_abs());
    loop {
        start -= 1;
        digits[start] = b'0' + (rest % 10) as u8;
        rest /= 10;
        if rest == 0 {
            break;
        }
    }
    if value < 0 {
        out.push('-');
    }
    out.extend(digits[start..].iter().map(|digit| char::from(digit & 0x7f)));
}

/// The fewest digits that identify the float, always with a fraction, as ISO's syntax demands.
pub fn push_float(out: &mut String, value: f64) {
    if value == 0.0 || (1e-4..1e15).contains(&value.abs()) {
        return out.push_str(ryu::Buffer::new().format_finite(value));
    }
    let text = format!("{value:e}");
    let Some((mantissa, exponent)) = text.split_once('e') else {
        let sign = if value.is_sign_negative() { "-" } else { "" };
        return out.extend([sign, if value.is_nan() { "1.5NaN" } else { "1.0Inf" }]);
    };
    let fraction = if mantissa.contains('.') { "" } else { ".0" };
    let sign = if exponent.starts_with('-') { "" } else { "+" };
    out.extend([mantissa, fraction, "e", sign, exponent]);
}

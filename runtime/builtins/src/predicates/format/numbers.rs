//! The numeric directives of `format/2`.

use dashu_int::IBig;
use std::fmt::Write;

/// No float has more digits than this that are not zero.
const EXACT_DIGITS: usize = 1100;

/// Appends an integer given in decimal, with a point before its last `decimals` digits and a mark between groups.
pub fn decimal(out: &mut String, integer: &str, decimals: usize, grouping: Option<(char, usize)>) {
    let digits = integer.trim_start_matches('-');
    out.push_str(&integer[..integer.len() - digits.len()]);
    let (whole, fraction) = digits.split_at(digits.len().saturating_sub(decimals));
    if whole.is_empty() {
        out.push('0');
    }
    for (index, digit) in whole.char_indices() {
        out.extend(grouping.filter(|(_, size)| index > 0 && (whole.len() - index) % size == 0).map(|(mark, _)| mark));
        out.push(digit);
    }
    if decimals > 0 {
        out.push('.');
        zeros(out, decimals - fraction.len());
        out.push_str(fraction);
    }
}

fn zeros(out: &mut String, count: usize) {
    out.extend(std::iter::repeat_n('0', count));
}

/// `~Nf` of an integer, which is exact at any size.
pub fn fixed_integer(out: &mut String, integer: &IBig, decimals: usize) {
    _ = write!(out, "{integer}{}", if decimals > 0 { "." } else { "" });
    zeros(out, decimals);
}

/// C's `%.Nf`.
pub fn fixed(out: &mut String, value: f64, decimals: usize) {
    _ = write!(out, "{value:.*}", decimals.min(EXACT_DIGITS));
    zeros(out, decimals.saturating_sub(EXACT_DIGITS));
}

fn mantissa_and_exponent(value: f64, decimals: usize) -> (String, i64) {
    let mut text = format!("{value:.*e}", decimals.min(EXACT_DIGITS));
    let exponent = text.split_off(text.find('e').unwrap_or(text.len()));
    (text, exponent.trim_start_matches('e').parse().unwrap_or(0))
}

/// C's `%.Ne`.
pub fn scientific(out: &mut String, value: f64, decimals: usize) {
    let (mantissa, exponent) = mantissa_and_exponent(value, decimals);
    out.push_str(&mantissa);
    zeros(out, decimals.saturating_sub(EXACT_DIGITS));
    _ = write!(out, "e{exponent:+03}");
}

/// C's `%.Ng`.
pub fn general(out: &mut String, value: f64, digits: usize) {
    let decimals = digits.clamp(1, EXACT_DIGITS) - 1;
    let (mut text, exponent) = mantissa_and_exponent(value, decimals);
    let is_fixed = (-4..=decimals as i64).contains(&exponent);
    if is_fixed {
        text.clear();
        fixed(&mut text, value, (decimals as i64 - exponent) as usize);
    }
    out.push_str(if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { &text });
    if !is_fixed {
        _ = write!(out, "e{exponent:+03}");
    }
}

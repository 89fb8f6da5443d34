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
    let Some((mark, size)) = grouping else {
        out.push_str(whole);
        return push_fraction(out, fraction, decimals);
    };
    for (index, digit) in whole.char_indices() {
        out.extend((index > 0 && (whole.len() - index) % size == 0).then_some(mark));
        out.push(digit);
    }
    push_fraction(out, fraction, decimals);
}

fn push_fraction(out: &mut String, fraction: &str, decimals: usize) {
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
    if let Some(scaled) = scaled(value, decimals) {
        out.push_str(if value.is_sign_negative() { "-" } else { "" });
        return decimal(out, itoa::Buffer::new().format(scaled), decimals, None);
    }
    _ = write!(out, "{value:.*}", decimals.min(EXACT_DIGITS));
    zeros(out, decimals.saturating_sub(EXACT_DIGITS));
}

/// The magnitude times a power of ten, rounded to the nearest integer or else the even one, if words can work that out.
fn scaled(value: f64, decimals: usize) -> Option<u64> {
    const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
    let bits = value.abs().to_bits();
    let shift = (f64::MAX_EXP as u32 - 1 + FRACTION_BITS).checked_sub((bits >> FRACTION_BITS) as u32)?;
    if !(1..u128::BITS).contains(&shift) {
        return None;
    }
    let mantissa = bits & ((1 << FRACTION_BITS) - 1) | 1 << FRACTION_BITS;
    let exact = u128::from(mantissa) * u128::from(10u64.checked_pow(decimals.try_into().ok()?)?);
    ((exact + (1 << (shift - 1)) - 1 + (exact >> shift & 1)) >> shift).try_into().ok()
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

#[cfg(test)]
mod tests {
    #[test]
    fn fixed_digits_are_the_standard_library_s() {
        let ties = (-40..40).map(|n| f64::from(n) / 16.0);
        let others = (-90..70).flat_map(|power| [1.0, -1.005, 1.999_999_999].map(|value| value * 2f64.powi(power)));
        for (value, decimals) in ties.chain(others).flat_map(|value| (0..22).map(move |decimals| (value, decimals))) {
            let mut text = String::new();
            super::fixed(&mut text, value, decimals);
            assert_eq!(text, format!("{value:.decimals$}"));
        }
    }
}

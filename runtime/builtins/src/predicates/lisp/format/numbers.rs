//! The numeric directives. Each gives the text without its padding.

use super::directive::Directive;
use crate::predicates::format::numbers::{decimal, fixed};
use dashu_int::IBig;

fn sign(is_negative: bool, directive: &Directive) -> &'static str {
    if is_negative {
        "-"
    } else if directive.at {
        "+"
    } else {
        ""
    }
}

/// `first` is the position of the parameter for the width.
pub fn integer(value: &IBig, radix: u8, directive: &Directive, first: usize) -> String {
    let digits = value.in_radix(radix).to_string().to_uppercase();
    let mut text = String::from(if digits.starts_with('-') { "" } else { sign(false, directive) });
    let group = (directive.char(first + 2).unwrap_or(','), directive.count(first + 3).unwrap_or(3).max(1));
    decimal(&mut text, &digits, 0, directive.colon.then_some(group));
    text
}

/// A tie is rounded away from zero, and the point is always there.
fn rounded(magnitude: f64, decimals: usize) -> String {
    let is_tie = decimals < 32 && (magnitude * f64::from(1u32 << decimals)).fract() == 0.5;
    let mut text = String::new();
    fixed(&mut text, if is_tie { magnitude.next_up() } else { magnitude }, decimals);
    text.extend((decimals == 0).then_some('.'));
    text
}

/// `~width,decimals,scaleF`.
pub fn float(value: f64, directive: &Directive) -> String {
    let magnitude = value.abs() * 10f64.powi(directive.number(2).unwrap_or(0) as i32);
    let (sign, width) = (sign(value.is_sign_negative(), directive), directive.count(0));
    let shortest = format!("{magnitude}{}", if magnitude.fract() == 0.0 { ".0" } else { "" });
    let whole = sign.len() + shortest.find('.').map_or(0, |point| point + 1);
    let fitting = width.filter(|width| sign.len() + shortest.len() > *width).map(|width| width.saturating_sub(whole));
    let text = directive.count(1).or(fitting).map_or(shortest, |decimals| rounded(magnitude, decimals));
    let is_wide = width.is_some_and(|width| sign.len() + text.len() > width);
    format!("{sign}{}", text.strip_prefix('0').filter(|rest| is_wide && rest.len() > 1).unwrap_or(&text))
}

/// `~width,decimals,digitsE`.
pub fn scientific(value: f64, directive: &Directive) -> String {
    let magnitude = value.abs();
    let text = directive.count(1).map_or(format!("{magnitude:e}"), |count| format!("{magnitude:.*e}", count.min(400)));
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    let point = if mantissa.contains('.') {
        ""
    } else if directive.count(1).is_some() {
        "."
    } else {
        ".0"
    };
    let (exponent_sign, digits) = exponent.strip_prefix('-').map_or(('+', exponent), |digits| ('-', digits));
    let width = directive.count(2).unwrap_or(0).min(400);
    format!("{}{mantissa}{point}e{exponent_sign}{digits:0>width$}", sign(value.is_sign_negative(), directive))
}

/// `~decimals,digits$`.
pub fn money(value: f64, directive: &Directive) -> String {
    let text = rounded(value.abs(), directive.count(0).unwrap_or(2));
    let zeros = directive.count(1).unwrap_or(1).saturating_sub(text.find('.').unwrap_or(0));
    format!("{}{}{text}", sign(value.is_sign_negative(), directive), "0".repeat(zeros))
}

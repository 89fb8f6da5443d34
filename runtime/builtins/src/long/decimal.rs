//! Decimal digits with no long division: the halves of a number are converted, and are then joined in base 10^19.

use dashu_int::{IBig, Sign};
use std::fmt::Write;
use tllp_machine::convolution;

const GROUP_DIGITS: usize = 19;
const BASE: u64 = 10u64.pow(GROUP_DIGITS as u32);
/// This many words make at most 64 groups, so each product just fits a transform.
const PIECE_WORDS: usize = 63;
const LEAST_WORDS: usize = 5 * PIECE_WORDS;

/// Digits in the base, the least significant first, with no zeros at the end.
type Groups = Vec<u64>;

pub fn push_decimal(out: &mut String, number: &IBig) {
    let (sign, words) = number.as_sign_words();
    if words.len() < LEAST_WORDS || !convolution::takes(words.len() + words.len() / PIECE_WORDS + 2) {
        _ = write!(out, "{number}");
        return;
    }
    let mut unit = [0; PIECE_WORDS + 1];
    unit[PIECE_WORDS] = 1;
    let mut powers = vec![divided(&unit)];
    while PIECE_WORDS << powers.len() < words.len() {
        let last = &powers[powers.len() - 1];
        powers.push(product_plus(last, last, &[]));
    }
    let groups = converted(words, &powers);
    drop(powers);
    out.reserve(1 + GROUP_DIGITS * groups.len());
    out.push_str(if sign == Sign::Negative { "-" } else { "" });
    let mut buffer = itoa::Buffer::new();
    for (index, group) in groups.iter().rev().enumerate() {
        let digits = buffer.format(*group);
        if index > 0 {
            (digits.len()..GROUP_DIGITS).for_each(|_| out.push('0'));
        }
        out.push_str(digits);
    }
}

/// The Nth power is the weight of the word that follows 2^N pieces.
fn converted(words: &[u64], powers: &[Groups]) -> Groups {
    let Some((power, lesser)) = powers.split_last() else { return divided(words) };
    let (low, high) = words.split_at(words.len().min(PIECE_WORDS << lesser.len()));
    let (low, high) = (converted(low, lesser), if high.is_empty() { Vec::new() } else { converted(high, lesser) });
    if high.is_empty() { low } else { product_plus(&high, power, &low) }
}

/// The addend is no longer than the second factor.
fn product_plus(a: &[u64], b: &[u64], addend: &[u64]) -> Groups {
    let (mut groups, mut carry) = (Vec::with_capacity(a.len() + b.len()), 0u128);
    convolution::convolve(a, b, &mut |high, low| {
        let sum = carry + u128::from(low) + u128::from(addend.get(groups.len()).copied().unwrap_or(0));
        let high = high + (sum >> u64::BITS);
        let (upper, rest) = over_base((high >> u64::BITS) as u64, high as u64);
        let (lower, group) = over_base(rest, sum as u64);
        groups.push(group);
        carry = u128::from(upper) << u64::BITS | u128::from(lower);
    });
    groups.extend((carry > 0).then_some(carry as u64));
    groups
}

/// A piece, by Horner's rule. Each word adds a pass over the groups, in which the divisions do not wait for each other.
fn divided(words: &[u64]) -> Groups {
    let mut groups: Groups = Vec::with_capacity(words.len() + 2);
    for word in words.iter().rev() {
        let mut carry = *word;
        for group in &mut groups {
            let (quotient, rest) = over_base(*group, 0);
            let sum = u128::from(rest) + u128::from(carry);
            let excess = u64::from(sum >= u128::from(BASE)) + u64::from(sum >= 2 * u128::from(BASE));
            (*group, carry) = ((sum as u64).wrapping_sub(excess.wrapping_mul(BASE)), quotient + excess);
        }
        while carry > 0 {
            groups.push(carry % BASE);
            carry /= BASE;
        }
    }
    groups
}

/// The quotient and remainder of two words, of which the high one is below the base. This is Möller and Granlund's
/// division by a reciprocal, for which the base's highest bit must be set.
#[inline(always)]
fn over_base(high: u64, low: u64) -> (u64, u64) {
    const RECIPROCAL: u64 = (u128::MAX / BASE as u128) as u64;
    let estimate = u128::from(high) * u128::from(RECIPROCAL) + (u128::from(high) << u64::BITS | u128::from(low));
    let quotient = ((estimate >> u64::BITS) as u64).wrapping_add(1);
    let rest = low.wrapping_sub(quotient.wrapping_mul(BASE));
    let is_over = rest > estimate as u64;
    let rest = std::hint::select_unpredictable(is_over, rest.wrapping_add(BASE), rest);
    let quotient = quotient.wrapping_sub(is_over.into());
    if rest >= BASE { (quotient + 1, rest - BASE) } else { (quotient, rest) }
}

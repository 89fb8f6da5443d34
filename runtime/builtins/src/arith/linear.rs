//! Sums of big integers, and their products and remainders with short ones, from heap to heap.
//!
//! These take linear time, so copying the operands out and the result back would cost more than the work.

use super::Function;
use dashu_int::Sign;
use tllp_machine::{Machine, Result, Word};

/// A result takes at most this fraction of the memory, since those in the middle of an expression stay as garbage.
const SHARE_OF_MEMORY: usize = 256;
/// The carry stays in the processor's flag for this many words.
const ROW: usize = 8;
/// Below this, two words times what is left of their weights still fit in two words.
const MOST_DIVISOR: u64 = 1 << 62;
/// A longer factor is left to the library's ways to multiply.
const MOST_FACTOR_WORDS: usize = 8;

#[inline(always)]
pub(super) fn is_modest(m: &Machine, words: usize) -> bool {
    words <= m.limit() / SHARE_OF_MEMORY
}

/// Nothing unless the terms are two integers, and this is one of the operations that are done here.
#[inline(always)]
pub(super) fn apply(m: &mut Machine, function: Function, terms: &[Word]) -> Option<Result<Word>> {
    let ([a, b], mut a_word, mut b_word) = (terms.as_array()?, [0], [0]);
    let ((a_sign, a), (b_sign, b)) = (digits(a, &mut a_word)?, digits(b, &mut b_word)?);
    if let (Function::Mod | Function::Rem, Sign::Positive, Sign::Positive, [divisor @ 1..MOST_DIVISOR]) =
        (function, a_sign, b_sign, b)
    {
        return Some(Ok(m.integer(remainder(a, *divisor) as i64)));
    }
    let b_sign = if function == Function::Subtract { -b_sign } else { b_sign };
    let is_ordered = if a.len() == b.len() { a.iter().rev().ge(b.iter().rev()) } else { a.len() > b.len() };
    let (sign, long, short) = if is_ordered { (a_sign, a, b) } else { (b_sign, b, a) };
    Some(match function {
        _ if !is_modest(m, long.len()) => return None,
        Function::Multiply if short.len() <= MOST_FACTOR_WORDS => {
            m.integer_with(a_sign * b_sign, long.len() + short.len(), |out| multiply(out, long, short))
        }
        Function::Add | Function::Subtract if a_sign == b_sign => {
            m.integer_with(sign, long.len() + 1, |out| combine(out, long, short, u64::carrying_add))
        }
        Function::Add | Function::Subtract => {
            m.integer_with(sign, long.len() + 1, |out| combine(out, long, short, u64::borrowing_sub))
        }
        _ => return None,
    })
}

#[inline(always)]
fn digits<'a>(term: &'a Word, spare: &'a mut [u64; 1]) -> Option<(Sign, &'a [u64])> {
    let (is_negative, digits) = match term.as_int() {
        Some(value) => {
            *spare = [value.unsigned_abs()];
            (value < 0, &spare[..])
        }
        None => term.big_digits()?,
    };
    Some((if is_negative { Sign::Negative } else { Sign::Positive }, digits))
}

/// `out` is one word longer than `long`, and gets the last carry there.
#[inline(never)]
fn combine(out: &mut [u64], long: &[u64], short: &[u64], step: impl Fn(u64, u64, bool) -> (u64, bool)) {
    let mut carry = false;
    let rows = short.as_chunks::<ROW>().0;
    for ((out, a), b) in out.as_chunks_mut::<ROW>().0.iter_mut().zip(long.as_chunks::<ROW>().0).zip(rows) {
        // Written out, since the runtime is built with no unrolling.
        macro_rules! steps {
            ($($at:literal)*) => { $((out[$at], carry) = step(a[$at], b[$at], carry);)* };
        }
        steps!(0 1 2 3 4 5 6 7);
    }
    let mut done = rows.len() * ROW;
    while done < short.len() || carry && done < long.len() {
        (out[done], carry) = step(long[done], short.get(done).copied().unwrap_or(0), carry);
        done += 1;
    }
    out[done..long.len()].copy_from_slice(&long[done..]);
    out[long.len()] = carry.into();
}

#[inline(never)]
fn multiply(out: &mut [u64], long: &[u64], short: &[u64]) {
    multiply_by_word(out, long, short[0]);
    for (place, factor) in short.iter().enumerate().skip(1) {
        let mut high = 0;
        for (out, digit) in out[place..].iter_mut().zip(long) {
            (*out, high) = digit.carrying_mul_add(*factor, *out, high);
        }
        out[place + long.len()] = high;
    }
}

#[inline(always)]
fn multiply_by_word(out: &mut [u64], long: &[u64], factor: u64) {
    let mut high = 0;
    let (rows, rest) = long.as_chunks::<4>();
    for (out, row) in out.as_chunks_mut::<4>().0.iter_mut().zip(rows) {
        // The products do not wait for the carries.
        let product = |at: usize| row[at].carrying_mul(factor, 0);
        let (first, second, third, fourth) = (product(0), product(1), product(2), product(3));
        let mut carry;
        (out[0], carry) = first.0.overflowing_add(high);
        (out[1], carry) = second.0.carrying_add(first.1, carry);
        (out[2], carry) = third.0.carrying_add(second.1, carry);
        (out[3], carry) = fourth.0.carrying_add(third.1, carry);
        high = fourth.1 + u64::from(carry);
    }
    for (out, digit) in out[long.len() - rest.len()..].iter_mut().zip(rest) {
        (*out, high) = digit.carrying_mul(factor, high);
    }
    out[long.len()] = high;
}

/// Folds the words into two that leave the same remainder, which takes products in place of divisions.
#[inline(never)]
fn remainder(digits: &[u64], divisor: u64) -> u64 {
    let divisor = u128::from(divisor);
    let weight = |below: u64| if digits.len() > 2 { ((u128::from(below) << u64::BITS) % divisor) as u64 } else { 0 };
    let once = weight(1);
    let twice = weight(once);
    let (rest, leading) = digits.split_at(digits.len().saturating_sub(2));
    let mut folded = leading.iter().rfold(0, |high, digit| high << u64::BITS | u128::from(*digit));
    for digit in rest.iter().rev() {
        let (high, low) = ((folded >> u64::BITS) as u64, folded as u64);
        folded = u128::from(high) * u128::from(twice) + u128::from(low) * u128::from(once) + u128::from(*digit);
    }
    (folded % divisor) as u64
}

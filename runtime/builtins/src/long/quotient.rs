//! Division by Newton's reciprocal. The quotient is only estimated so, and a short division then makes it exact.

use super::product::times;
use dashu_int::ops::{BitTest, DivRemEuclid};
use dashu_int::{IBig, UBig};
use tllp_machine::convolution;

/// Both the divisor and the quotient must have this many words.
const LEAST_WORDS: usize = 700;
/// A reciprocal of fewer bits comes from a division.
const LEAST_BITS: usize = 1 << 14;
/// Each estimate is worked out to this many bits more than are needed.
const GUARD_BITS: usize = 64;

/// The divisor is not zero, and the quotient is rounded toward zero.
pub fn quotient(a: IBig, b: IBig) -> IBig {
    if is_long(&a, &b) { quotient_and_remainder(a, b).0 } else { a / b }
}

pub fn remainder(a: IBig, b: &IBig) -> IBig {
    if is_long(&a, b) { quotient_and_remainder(a, b.clone()).1 } else { a % b }
}

#[inline(always)]
fn is_long(a: &IBig, b: &IBig) -> bool {
    let (a_words, b_words) = (a.as_sign_words().1.len(), b.as_sign_words().1.len());
    b_words >= LEAST_WORDS && a_words >= b_words + LEAST_WORDS && convolution::takes(a_words + 4)
}

#[inline(never)]
fn quotient_and_remainder(a: IBig, b: IBig) -> (IBig, IBig) {
    let ((a_sign, a), (b_sign, b)) = (a.into_parts(), b.into_parts());
    let (quotient, remainder) = divide(a, &b);
    (IBig::from_parts(a_sign * b_sign, quotient), IBig::from_parts(a_sign, remainder))
}

/// Finds the quotient in two halves, since a reciprocal of half the length costs less than the second step does.
fn divide(dividend: UBig, divisor: &UBig) -> (UBig, UBig) {
    let half = (dividend.bit_len() - divisor.bit_len()) / 2 + 1;
    let precision = half + GUARD_BITS;
    let reciprocal = reciprocal(divisor, precision);
    let step = |dividend: UBig| {
        let leading = &dividend >> (divisor.bit_len() - GUARD_BITS);
        let estimate = times(&leading, &reciprocal) >> (precision + GUARD_BITS);
        let rest = IBig::from(dividend) - IBig::from(times(&estimate, divisor));
        let (correction, remainder) = rest.div_rem_euclid(IBig::from(divisor.clone()));
        ((correction + estimate).into_parts().1, remainder)
    };
    let (low, high) = dividend.split_bits(half);
    let (upper, rest) = step(high);
    let (lower, remainder) = step((rest << half) + low);
    ((upper << half) + lower, remainder)
}

/// Within a few units of `2^(bits + precision) / divisor`, where the divisor has that many bits.
fn reciprocal(divisor: &UBig, precision: usize) -> UBig {
    let divisor = divisor >> divisor.bit_len().saturating_sub(precision + GUARD_BITS);
    let bits = divisor.bit_len();
    if precision < LEAST_BITS {
        return (UBig::ONE << (bits + precision)) / divisor;
    }
    let known = precision / 2 + GUARD_BITS;
    let rough = reciprocal(&divisor, known);
    let (sign, error) = ((IBig::ONE << (bits + known)) - IBig::from(times(&divisor, &rough))).into_parts();
    let dropped = (bits + known).saturating_sub(precision + GUARD_BITS);
    let correction = times(&rough, &(error >> dropped)) >> (bits + 2 * known - precision - dropped);
    (IBig::from_parts(sign, correction) + (rough << (precision - known))).into_parts().1
}

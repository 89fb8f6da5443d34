//! Products and powers.

use dashu_int::ops::BitTest;
use dashu_int::{IBig, Sign, UBig};
use tllp_machine::convolution;

/// The shorter factor must have this many words.
const LEAST_WORDS: usize = 150;

pub fn product(a: IBig, b: IBig) -> IBig {
    let ((a_sign, a_words), (b_sign, b_words)) = (a.as_sign_words(), b.as_sign_words());
    match convolved(a_words, if a_words.len() >= LEAST_WORDS && a_words == b_words { a_words } else { b_words }) {
        Some(magnitude) => IBig::from_parts(a_sign * b_sign, magnitude),
        None => a * b,
    }
}

pub(super) fn times(a: &UBig, b: &UBig) -> UBig {
    convolved(a.as_words(), b.as_words()).unwrap_or_else(|| a * b)
}

#[inline]
fn convolved(a: &[u64], b: &[u64]) -> Option<UBig> {
    if a.len().min(b.len()) < LEAST_WORDS || !convolution::takes(a.len() + b.len()) {
        return None;
    }
    let (mut words, mut carry) = (Vec::with_capacity(a.len() + b.len()), 0u128);
    convolution::convolve(a, b, &mut |high, low| {
        carry += u128::from(low);
        words.push(carry as u64);
        carry = (carry >> u64::BITS) + high;
    });
    words.push(carry as u64);
    Some(UBig::from_words(&words))
}

/// The base is not zero.
pub fn power(base: IBig, exponent: usize) -> IBig {
    let (sign, magnitude) = base.into_parts();
    let zeros = magnitude.trailing_zeros().unwrap_or(0);
    let sign = if exponent.is_multiple_of(2) { Sign::Positive } else { sign };
    IBig::from_parts(sign, odd_power(&(magnitude >> zeros), exponent) << (zeros * exponent))
}

fn odd_power(base: &UBig, exponent: usize) -> UBig {
    if exponent < 2 || (base.bit_len() - 1) * exponent < LEAST_WORDS * u64::BITS as usize {
        return base.pow(exponent);
    }
    let root = odd_power(base, exponent / 2);
    let square = convolved(root.as_words(), root.as_words()).unwrap_or_else(|| root.sqr());
    if exponent.is_multiple_of(2) { square } else { times(&square, base) }
}

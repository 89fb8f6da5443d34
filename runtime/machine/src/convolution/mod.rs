//! The exact convolution of long rows of words, which is what a product of long integers costs.
//!
//! It needs vector instructions that not every processor has, so the caller must have another way.

#![allow(unsafe_code, reason = "the processor is asked for its instructions at run time")]

#[cfg(target_arch = "x86_64")]
mod residues;
#[cfg(target_arch = "x86_64")]
mod transform;

use crate::memory::allocator::most_unchecked_workspace;

/// The transform is exact up to this length.
const MOST_POINTS: usize = 1 << 21;
/// Two rows of residues, and half a row of roots.
const BYTES_PER_POINT: usize = 80;

/// Whether rows with this many words between them can be convolved.
pub fn takes(words: usize) -> bool {
    is_possible(words) && words.next_power_of_two() * BYTES_PER_POINT <= most_unchecked_workspace()
}

fn is_possible(words: usize) -> bool {
    #[cfg(target_arch = "x86_64")]
    let has_instructions = is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma");
    #[cfg(not(target_arch = "x86_64"))]
    let has_instructions = false;
    has_instructions && words <= MOST_POINTS
}

/// Gives `emit` the sum of all `a[i] * b[k - i]` for each `k` in turn, as its high part and its lowest word.
/// Neither row may be empty, and [`takes`] must allow them.
#[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
pub fn convolve(a: &[u64], b: &[u64], emit: &mut dyn FnMut(u128, u64)) {
    assert!(is_possible(a.len() + b.len()));
    #[cfg(target_arch = "x86_64")]
    // SAFETY: the processor has the instructions.
    unsafe {
        transform::convolve(a, b, emit)
    }
}

#[cfg(test)]
mod tests {
    use dashu_int::UBig;

    fn sums(a: &[u64], b: &[u64]) -> Vec<UBig> {
        let mut found = Vec::new();
        super::convolve(a, b, &mut |high, low| found.push((UBig::from(high) << 64) + low));
        found
    }

    #[test]
    fn short_rows_give_the_plain_sums() {
        let row = |length: u64| Vec::from_iter((1..=length).map(|n| (n * length).wrapping_mul(0x9E37_79B9_7F4A_7C15)));
        for (a, b) in [(1, 1), (2, 3), (9, 8), (17, 17), (1, 64), (300, 41), (700, 1500)].map(|(a, b)| (row(a), row(b)))
        {
            let mut expected = vec![UBig::ZERO; a.len() + b.len() - 1];
            for (i, j) in (0..a.len()).flat_map(|i| (0..b.len()).map(move |j| (i, j))) {
                expected[i + j] += u128::from(a[i]) * u128::from(b[j]);
            }
            assert!(!super::takes(a.len() + b.len()) || sums(&a, &b) == expected, "{} by {}", a.len(), b.len());
        }
    }

    #[test]
    fn the_longest_rows_of_the_largest_words_are_exact() {
        let row = vec![u64::MAX; super::MOST_POINTS / 2];
        if super::takes(super::MOST_POINTS) {
            let square = UBig::from(u64::MAX).sqr();
            for (k, sum) in sums(&row, &row).into_iter().enumerate() {
                assert_eq!(sum, &square * (k + 1).min(2 * row.len() - 1 - k));
            }
        }
    }
}

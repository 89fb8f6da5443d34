//! An integer as its residues modulo four primes, each a whole float in one lane of a vector.
//!
//! The primes are just below 2^40. A residue has either sign, and may be many times its prime. Every step is exact while
//! each product over its prime stays below 2^51, since a fused multiply-add finds what rounding took from a product.

use std::arch::x86_64::{
    __m256d, _mm256_add_pd, _mm256_fmadd_pd, _mm256_fmsub_pd, _mm256_fnmadd_pd, _mm256_mul_pd, _mm256_set1_pd,
    _mm256_sub_pd,
};
use std::mem::transmute;

/// There is a root of unity whose order is two to this power.
pub const ROOT_BITS: u32 = 22;
const PRIMES: [u64; 4] = [prime(262_134), prime(262_122), prime(262_114), prime(262_095)];
/// Adding this to a float below 2^51 rounds it to a whole one, which the lowest bits of the sum then hold.
const ROUNDER: f64 = (3u64 << 51) as f64;
/// A product of three primes is split into two parts of this many bits.
const PART_BITS: u32 = 60;

const fn prime(factor: u64) -> u64 {
    factor << ROOT_BITS | 1
}

const fn power(mut base: u128, mut exponent: u64, prime: u64) -> u128 {
    let mut result = 1;
    while exponent > 0 {
        base %= prime as u128;
        if exponent % 2 == 1 {
            result = result * base % prime as u128;
        }
        (base, exponent) = (base * base, exponent / 2);
    }
    result
}

const fn root_of_unity(prime: u64) -> u128 {
    let mut no_square = 2;
    while power(no_square, prime / 2, prime) == 1 {
        no_square += 1;
    }
    power(no_square, prime >> ROOT_BITS, prime)
}

/// The product of the other three primes.
const fn cofactor(lane: usize) -> u128 {
    PRIMES[(lane + 1) % 4] as u128 * PRIMES[(lane + 2) % 4] as u128 * PRIMES[(lane + 3) % 4] as u128
}

macro_rules! by_lane {
    (|$lane:ident| $value:expr) => {
        const {
            let (mut all, mut $lane) = ([0 as _; 4], 0);
            while $lane < 4 {
                all[$lane] = $value;
                $lane += 1;
            }
            all
        }
    };
}

/// It may be used only where the processor has AVX2 and FMA, which is why it does not leave this module's parent.
#[derive(Clone, Copy)]
pub struct Residues(__m256d);

// SAFETY: throughout, the type's condition; and any four floats are a vector.
impl Residues {
    pub const ZERO: Residues = Residues::of([0.0; 4]);
    pub const ONE: Residues = Residues::of([1.0; 4]);
    pub const HALF: Residues = Residues::of(by_lane!(|lane| PRIMES[lane].div_ceil(2) as f64));
    pub const ROOT: Residues = Residues::of(by_lane!(|lane| root_of_unity(PRIMES[lane]) as f64));
    /// What [`Residues::to_integer`] expects its argument to have been multiplied by.
    pub const WEIGHT: Residues =
        Residues::of(by_lane!(|lane| power(cofactor(lane), PRIMES[lane] - 2, PRIMES[lane]) as f64));
    const PRIMES: Residues = Residues::of(by_lane!(|lane| PRIMES[lane] as f64));
    const INVERSES: Residues = Residues::of(by_lane!(|lane| 1.0 / PRIMES[lane] as f64));
    const ROUNDER: Residues = Residues::of([ROUNDER; 4]);

    const fn of(lanes: [f64; 4]) -> Residues {
        Residues(unsafe { transmute::<[f64; 4], __m256d>(lanes) })
    }

    #[inline(always)]
    fn lanes(self) -> [f64; 4] {
        unsafe { transmute::<__m256d, [f64; 4]>(self.0) }
    }

    #[inline(always)]
    pub fn of_word(word: u64) -> Residues {
        let (high, low) = (f64::from((word >> u32::BITS) as u32) * (1u64 << u32::BITS) as f64, f64::from(word as u32));
        unsafe { Residues(_mm256_set1_pd(high)).reduced().plus(Residues(_mm256_set1_pd(low))) }
    }

    #[inline(always)]
    pub fn plus(self, other: Residues) -> Residues {
        Residues(unsafe { _mm256_add_pd(self.0, other.0) })
    }

    #[inline(always)]
    pub fn minus(self, other: Residues) -> Residues {
        Residues(unsafe { _mm256_sub_pd(self.0, other.0) })
    }

    /// The result is smaller than the prime.
    #[inline(always)]
    pub fn reduced(self) -> Residues {
        unsafe {
            let quotient = Residues(_mm256_fmadd_pd(self.0, Residues::INVERSES.0, Residues::ROUNDER.0));
            Residues(_mm256_fnmadd_pd(quotient.minus(Residues::ROUNDER).0, Residues::PRIMES.0, self.0))
        }
    }

    /// So is this one.
    #[inline(always)]
    pub fn times(self, other: Residues) -> Residues {
        unsafe {
            let rounded = _mm256_mul_pd(self.0, other.0);
            Residues(rounded).reduced().plus(Residues(_mm256_fmsub_pd(self.0, other.0, rounded)))
        }
    }

    /// The high part and the lowest word of an integer that is not negative, and far below the product of the primes.
    #[inline(always)]
    pub fn to_integer(self) -> (u128, u64) {
        const LOW: [i64; 4] = by_lane!(|lane| (cofactor(lane) % (1 << PART_BITS)) as i64);
        const HIGH: [i64; 4] = by_lane!(|lane| (cofactor(lane) >> PART_BITS) as i64);
        let whole = |rounded: f64| rounded.to_bits() as i64 - ROUNDER.to_bits() as i64;
        // The sum of each residue times its cofactor is too large by this many products of all the primes.
        let [a, b, c, d] = Residues(unsafe { _mm256_mul_pd(self.0, Residues::INVERSES.0) }).lanes();
        let excess = whole((a + b) + (c + d) + ROUNDER);
        let [a, b, c, d] = self.plus(Residues::ROUNDER).lanes();
        let residues = [whole(a) - excess * PRIMES[0] as i64, whole(b), whole(c), whole(d)];
        let (low, high) = (dot(residues, LOW), dot(residues, HIGH));
        let low = low + i128::from((high as u64) << PART_BITS);
        (((high >> (u64::BITS - PART_BITS)) + (low >> u64::BITS)) as u128, low as u64)
    }
}

#[inline(always)]
fn dot([a, b, c, d]: [i64; 4], [e, f, g, h]: [i64; 4]) -> i128 {
    a as i128 * e as i128 + b as i128 * f as i128 + c as i128 * g as i128 + d as i128 * h as i128
}

//! Integers of thousands of digits and more, by convolution. Shorter ones, and any that it cannot take, are left to `dashu`.

mod product;

mod decimal;
mod quotient;

pub use decimal::push_decimal;
pub use product::{power, product};
pub use quotient::{quotient, remainder};

#[cfg(test)]
mod tests {
    use super::*;
    use dashu_int::{IBig, UBig};

    /// Numbers of about this many words: irregular ones, and those next to a power of two or of ten.
    fn samples(words: usize) -> [IBig; 6] {
        let (two, ten) = (IBig::ONE << (64 * words), IBig::from(10).pow(19 * words));
        [IBig::from(3).pow(40 * words), -IBig::from(7).pow(23 * words), &two - 1, two, &ten - 1, ten]
    }

    #[test]
    fn products_and_quotients_are_the_library_s() {
        for (long, short) in [(200, 200), (1024, 512), (2100, 1000), (3000, 2400), (9000, 900)] {
            for (a, b) in samples(long).iter().flat_map(|a| samples(short).map(|b| (a.clone(), b))) {
                assert!(product(a.clone(), b.clone()) == &a * &b, "{long} by {short}");
                for dividend in [a.clone(), &a * &b, &a * &b - 1] {
                    let expected = (&dividend / &b, &dividend % &b);
                    let found = (quotient(dividend.clone(), b.clone()), remainder(dividend, &b));
                    assert!(found == expected, "{long} over {short}");
                }
            }
        }
    }

    #[test]
    fn powers_are_the_library_s() {
        for base in [IBig::from(2), IBig::from(-3), IBig::from(-10), IBig::from(UBig::from(12u8).pow(30) + 1u8)] {
            for exponent in [0, 1, 2, 999, 8191, 20_000] {
                assert!(power(base.clone(), exponent) == base.pow(exponent), "{base} to {exponent}");
            }
        }
    }

    #[test]
    fn digits_are_the_library_s() {
        for number in [2, 314, 315, 504, 505, 1008, 1009, 2017, 5000].into_iter().flat_map(samples) {
            let mut text = String::new();
            push_decimal(&mut text, &number);
            assert!(text == number.to_string(), "{} digits", text.len());
        }
    }
}

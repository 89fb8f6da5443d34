//! The shortcuts of arithmetic functions on machine words. Each gives nothing where it overflows or has an error.

use dashu_int::ops::Gcd;

#[inline]
pub fn floored_quotient(a: i64, b: i64) -> Option<i64> {
    Some(a.checked_div(b)? - i64::from(a % b != 0 && (a < 0) != (b < 0)))
}

#[inline]
pub fn modulo(a: i64, b: i64) -> Option<i64> {
    a.checked_rem(b).map(|rest| if rest != 0 && (rest < 0) != (b < 0) { rest + b } else { rest })
}

#[inline]
pub fn shift_left(a: i64, by: i64) -> Option<i64> {
    (0..64).contains(&by).then(|| a << by).filter(|shifted| shifted >> by == a)
}

#[inline]
pub fn shift_right(a: i64, by: i64) -> Option<i64> {
    (by >= 0).then(|| a >> by.min(63))
}

#[inline]
pub fn gcd(a: i64, b: i64) -> Option<i64> {
    let (a, b) = (a.unsigned_abs(), b.unsigned_abs());
    i64::try_from(if a == 0 { b } else { a.gcd(b) }).ok()
}

/// `floor(x + 1/2)`, without the rounding error of that sum.
#[inline]
pub fn round_half_up(x: f64) -> f64 {
    let floor = x.floor();
    if x - floor >= 0.5 { floor + 1.0 } else { floor }
}

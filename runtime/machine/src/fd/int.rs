//! Integers of any size and the two infinities, as one machine word that is free to copy.
//!
//! A big value is a handle to a table of this thread. Handles lie between the small values and the infinities, so only a
//! comparison of two handles looks at the table. A handle is good until [`release`] drops it, which the solver does
//! when a propagator or a built-in ends.

use crate::{Machine, Result, Word};
use dashu_int::IBig;
use dashu_int::ops::{BitTest, DivRem, UnsignedAbs};
use std::cell::{Cell, RefCell};
use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};
use tllp_syntax::Atom;

const FIRST_HANDLE: i64 = 1 << 61;

thread_local! {
    static BIG_VALUES: RefCell<Vec<IBig>> = const { RefCell::new(Vec::new()) };
    /// Its length, which is quicker to read here.
    static HANDLES: Cell<usize> = const { Cell::new(0) };
}

#[inline(always)]
pub fn handles() -> usize {
    HANDLES.get()
}

/// Drops the handles that were made since [`handles`] gave this count.
#[inline(always)]
pub fn release(count: usize) {
    if HANDLES.get() != count {
        HANDLES.set(count);
        BIG_VALUES.with_borrow_mut(|values| values.truncate(count));
    }
}

#[derive(Clone, Copy, Debug, Default, Eq)]
pub struct Int(i64);

/// The bits that are set only outside the range of a small integer.
#[inline(always)]
fn excess(value: i64) -> u64 {
    value.wrapping_sub(Word::MIN_INT) as u64 >> 61
}

impl Int {
    pub const ZERO: Int = Int(0);
    pub const ONE: Int = Int(1);
    pub const MINUS_ONE: Int = Int(-1);
    pub const SUP: Int = Int(1 << 62);
    pub const INF: Int = Int(-(1 << 62));

    /// The value must fit a small integer.
    #[inline(always)]
    pub const fn small(value: i64) -> Int {
        Int(value)
    }

    #[inline(always)]
    pub fn count(value: usize) -> Int {
        Int(value as i64)
    }

    /// The word must be an integer, `inf` or `sup`.
    #[inline(always)]
    pub fn of(word: Word) -> Int {
        word.as_int().map_or_else(|| Int::of_other(word), Int)
    }

    fn of_other(word: Word) -> Int {
        match word.as_atom() {
            Some(Atom::INF) => Int::INF,
            Some(_) => Int::SUP,
            None => Int::of_box(word),
        }
    }

    #[cold]
    fn of_box(word: Word) -> Int {
        Int::from(word.as_big().unwrap_or_default())
    }

    #[inline(always)]
    pub fn to_word(self, m: &mut Machine) -> Result<Word> {
        if self.is_small() { Ok(Word::int(self.0)) } else { self.to_other_word(m) }
    }

    fn to_other_word(self, m: &mut Machine) -> Result<Word> {
        match self.is_finite() {
            true => m.ensure_room(2).and_then(|()| m.big_integer(&self.to_big())),
            false => Ok(Word::atom(if self.is_negative() { Atom::INF } else { Atom::SUP })),
        }
    }

    /// Of a finite value.
    pub fn to_big(self) -> IBig {
        match self.as_small() {
            Some(value) => IBig::from(value),
            None => BIG_VALUES.with_borrow(|values| values[(self.0.abs() - FIRST_HANDLE) as usize].clone()),
        }
    }

    #[inline(always)]
    pub fn is_small(self) -> bool {
        excess(self.0) == 0
    }

    #[inline(always)]
    pub fn as_small(self) -> Option<i64> {
        self.is_small().then_some(self.0)
    }

    /// The value if it is small. Otherwise it is beyond every small value, on the same side.
    #[inline(always)]
    pub fn saturated(self) -> i64 {
        self.0
    }

    #[inline(always)]
    pub fn is_finite(self) -> bool {
        self.0.abs() != Int::SUP.0
    }

    #[inline(always)]
    pub fn is_negative(self) -> bool {
        self.0 < 0
    }

    #[inline(always)]
    pub fn is_positive(self) -> bool {
        self.0 > 0
    }

    #[inline(always)]
    pub fn is_zero(self) -> bool {
        self.0 == 0
    }

    #[inline(always)]
    pub fn abs(self) -> Int {
        if self.is_negative() { -self } else { self }
    }

    #[inline(always)]
    pub fn next(self) -> Int {
        self + Int::ONE
    }

    #[inline(always)]
    pub fn previous(self) -> Int {
        self - Int::ONE
    }

    /// Of a finite value's magnitude.
    pub fn bit_length(self) -> usize {
        match self.as_small() {
            Some(value) => 64 - value.unsigned_abs().leading_zeros() as usize,
            None => self.to_big().unsigned_abs().bit_len(),
        }
    }

    /// The quotient towards zero, and the remainder. The divisor is not 0, and an infinite one gives 0.
    #[inline(always)]
    pub fn div_rem(self, divisor: Int) -> (Int, Int) {
        match excess(self.0) | excess(divisor.0) {
            0 if divisor.0 != -1 => (Int(self.0 / divisor.0), Int(self.0 % divisor.0)),
            _ => self.div_rem_other(divisor),
        }
    }

    fn div_rem_other(self, divisor: Int) -> (Int, Int) {
        if !divisor.is_finite() {
            (Int::ZERO, Int::ZERO)
        } else if !self.is_finite() || divisor.0 == -1 {
            (if divisor.is_negative() { -self } else { self }, Int::ZERO)
        } else {
            let (quotient, remainder) = self.to_big().div_rem(divisor.to_big());
            (quotient.into(), remainder.into())
        }
    }

    pub fn div_floor(self, divisor: Int) -> Int {
        let (quotient, rest) = self.div_rem(divisor);
        if !rest.is_zero() && rest.is_negative() != divisor.is_negative() { quotient.previous() } else { quotient }
    }

    pub fn div_ceil(self, divisor: Int) -> Int {
        let (quotient, rest) = self.div_rem(divisor);
        if !rest.is_zero() && rest.is_negative() == divisor.is_negative() { quotient.next() } else { quotient }
    }

    /// The remainder that has the divisor's sign.
    pub fn modulo(self, divisor: Int) -> Int {
        let (_, rest) = self.div_rem(divisor);
        if !rest.is_zero() && rest.is_negative() != divisor.is_negative() { rest + divisor } else { rest }
    }

    pub fn gcd(mut self, mut other: Int) -> Int {
        while !other.is_zero() {
            (self, other) = (other, self.div_rem(other).1);
        }
        self.abs()
    }

    fn add_other(self, other: Int) -> Int {
        match (self.is_finite(), other.is_finite()) {
            (false, _) => self,
            (_, false) => other,
            _ => Int::from(self.to_big() + other.to_big()),
        }
    }

    fn mul_other(self, other: Int) -> Int {
        match self.0.signum() * other.0.signum() {
            0 => Int::ZERO,
            _ if self.is_finite() && other.is_finite() => Int::from(self.to_big() * other.to_big()),
            sign => Int(sign * Int::SUP.0),
        }
    }

    fn neg_other(self) -> Int {
        if self.is_finite() { Int::from(-self.to_big()) } else { Int(-self.0) }
    }

    fn cmp_other(self, other: Int) -> Ordering {
        if self.is_finite() && other.is_finite() { self.cmp_big(other) } else { self.0.cmp(&other.0) }
    }

    #[cold]
    fn cmp_big(self, other: Int) -> Ordering {
        self.to_big().cmp(&other.to_big())
    }
}

impl From<IBig> for Int {
    fn from(value: IBig) -> Int {
        if let Some(small) = i64::try_from(&value).ok().filter(|value| excess(*value) == 0) {
            return Int(small);
        }
        let sign = if value < IBig::ZERO { -1 } else { 1 };
        BIG_VALUES.with_borrow_mut(|values| {
            values.push(value);
            HANDLES.set(values.len());
            Int(sign * (FIRST_HANDLE + values.len() as i64 - 1))
        })
    }
}

/// Of two infinities, the left one wins.
impl Add for Int {
    type Output = Int;

    #[inline(always)]
    fn add(self, other: Int) -> Int {
        let sum = self.0.wrapping_add(other.0);
        if excess(self.0) | excess(other.0) | excess(sum) == 0 { Int(sum) } else { self.add_other(other) }
    }
}

impl Sub for Int {
    type Output = Int;

    #[inline(always)]
    fn sub(self, other: Int) -> Int {
        let rest = self.0.wrapping_sub(other.0);
        if excess(self.0) | excess(other.0) | excess(rest) == 0 { Int(rest) } else { self.add_other(other.neg_other()) }
    }
}

/// Zero times an infinity is zero.
impl Mul for Int {
    type Output = Int;

    #[inline(always)]
    fn mul(self, other: Int) -> Int {
        match self.0.checked_mul(other.0) {
            Some(product) if excess(self.0) | excess(other.0) | excess(product) == 0 => Int(product),
            _ => self.mul_other(other),
        }
    }
}

impl Neg for Int {
    type Output = Int;

    #[inline(always)]
    fn neg(self) -> Int {
        if excess(self.0) | excess(-self.0) == 0 { Int(-self.0) } else { self.neg_other() }
    }
}

impl Ord for Int {
    #[inline(always)]
    fn cmp(&self, other: &Int) -> Ordering {
        if other.is_small() || self.is_small() { self.0.cmp(&other.0) } else { self.cmp_other(*other) }
    }
}

impl PartialOrd for Int {
    #[inline(always)]
    fn partial_cmp(&self, other: &Int) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Int {
    #[inline(always)]
    fn eq(&self, other: &Int) -> bool {
        self.0 == other.0 || !other.is_small() && !self.is_small() && self.cmp_other(*other).is_eq()
    }
}

//! The number-theoretic transform, in place and with no reordering.
//!
//! Block `j` of a level is a polynomial modulo `x^n - roots[j]^2`. It splits into blocks `2j` and `2j + 1`, two levels at a
//! time. The way back is the transpose, with the same roots, so it leaves the coefficients in reverse.
//!
//! On the way out a residue grows by at most its prime at each level, which leaves room for the product of two. On the way
//! back the only sum that could keep growing is reduced.

use super::residues::{ROOT_BITS, Residues};

/// A block this long fits in the nearest cache, and is done level by level.
const CACHED: usize = 1 << 9;

#[target_feature(enable = "avx2,fma")]
pub fn convolve(a: &[u64], b: &[u64], emit: &mut dyn FnMut(u128, u64)) {
    let sums = a.len() + b.len() - 1;
    let points = sums.next_power_of_two().max(8);
    let roots = roots(points);
    let mut scale = Residues::WEIGHT;
    for _ in 0..points.ilog2() {
        scale = scale.times(Residues::HALF);
    }
    let mut row = spectrum(a, points, &roots);
    if std::ptr::eq(a, b) {
        for own in &mut row {
            *own = own.times(*own).times(scale);
        }
    } else {
        for (own, other) in row.iter_mut().zip(&spectrum(b, points, &roots)) {
            *own = own.times(*other).times(scale);
        }
    }
    if points.ilog2().is_multiple_of(2) {
        backward(&mut row, 0, &roots);
    } else {
        let (low, high) = row.split_at_mut(points / 2);
        backward(low, 0, &roots);
        backward(high, 1, &roots);
        add_and_subtract(low, high);
    }
    for index in 0..sums {
        let (high, low) = row[index.wrapping_neg() & (points - 1)].to_integer();
        emit(high, low);
    }
}

#[target_feature(enable = "avx2,fma")]
fn roots(points: usize) -> Vec<Residues> {
    // Each by the logarithm of its order.
    let mut of_order = [Residues::ROOT; ROOT_BITS as usize + 1];
    for bits in (0..ROOT_BITS as usize).rev() {
        of_order[bits] = of_order[bits + 1].times(of_order[bits + 1]);
    }
    let mut roots = vec![Residues::ONE; points / 2];
    for bits in 0..points.ilog2() as usize - 1 {
        let (known, next) = roots.split_at_mut(1 << bits);
        for (next, known) in next.iter_mut().zip(known) {
            *next = known.times(of_order[bits + 2]);
        }
    }
    roots
}

#[target_feature(enable = "avx2,fma")]
fn spectrum(words: &[u64], points: usize, roots: &[Residues]) -> Vec<Residues> {
    let mut row = vec![Residues::ZERO; points];
    for (own, word) in row.iter_mut().zip(words) {
        *own = Residues::of_word(*word);
    }
    if points.ilog2().is_multiple_of(2) {
        forward(&mut row, 0, roots);
    } else {
        let (low, high) = row.split_at_mut(points / 2);
        add_and_subtract(low, high);
        forward(low, 0, roots);
        forward(high, 1, roots);
    }
    row
}

/// The first level, whose root is 1.
#[target_feature(enable = "avx2,fma")]
fn add_and_subtract(low: &mut [Residues], high: &mut [Residues]) {
    for (a, b) in low.iter_mut().zip(high) {
        (*a, *b) = (a.plus(*b), a.minus(*b));
    }
}

/// The length is a power of four.
#[target_feature(enable = "avx2,fma")]
fn forward(block: &mut [Residues], number: usize, roots: &[Residues]) {
    let whole = block.len();
    if whole > CACHED {
        two_levels::<true>(block, whole, number, roots);
        for part in 0..4 {
            forward(&mut block[part * whole / 4..][..whole / 4], 4 * number + part, roots);
        }
        return;
    }
    for step in 0..whole.ilog2() / 2 {
        two_levels::<true>(block, whole >> (2 * step), number << (2 * step), roots);
    }
}

#[target_feature(enable = "avx2,fma")]
fn backward(block: &mut [Residues], number: usize, roots: &[Residues]) {
    let whole = block.len();
    if whole > CACHED {
        for part in 0..4 {
            backward(&mut block[part * whole / 4..][..whole / 4], 4 * number + part, roots);
        }
        return two_levels::<false>(block, whole, number, roots);
    }
    for step in (0..whole.ilog2() / 2).rev() {
        two_levels::<false>(block, whole >> (2 * step), number << (2 * step), roots);
    }
}

/// For each block of this length in the row, of which the first has this number.
#[target_feature(enable = "avx2,fma")]
fn two_levels<const FORWARD: bool>(mut row: &mut [Residues], length: usize, mut number: usize, roots: &[Residues]) {
    let quarter = length / 4;
    while let Some((block, rest)) = row.split_at_mut_checked(4 * quarter) {
        let (root, left, right) = (roots[number], roots[2 * number], roots[2 * number + 1]);
        let (a, block) = block.split_at_mut(quarter);
        let (b, block) = block.split_at_mut(quarter);
        let (c, block) = block.split_at_mut(quarter);
        let d = &mut block[..quarter];
        for at in 0..quarter {
            (a[at], b[at], c[at], d[at]) = if FORWARD {
                let (third, fourth) = (c[at].times(root), d[at].times(root));
                let (sum, difference) = (a[at].plus(third), a[at].minus(third));
                let (first, second) = (b[at].plus(fourth).times(left), b[at].minus(fourth).times(right));
                (sum.plus(first), sum.minus(first), difference.plus(second), difference.minus(second))
            } else {
                let (front, back) = (a[at].plus(b[at]), c[at].plus(d[at]));
                let (first, second) = (a[at].minus(b[at]).times(left), c[at].minus(d[at]).times(right));
                let (third, fourth) = (front.minus(back).times(root), first.minus(second).times(root));
                (front.plus(back).reduced(), first.plus(second), third, fourth)
            };
        }
        (row, number) = (rest, number + 1);
    }
}

//! Disequalities, which act when a variable is fixed.

use crate::Word;
use crate::fd::holes::WINDOW;
use crate::fd::int::Int;
use crate::fd::propagator::{FIRST, Kind, Propagator};
use crate::fd::solver::{Outcome, Solver, require};
use crate::fd::variable::Var;
use crate::fd::watchers::Watch;

/// `X - Y` is none of some small differences. They are bits, which count up from the least. The same bits in reverse
/// serve the other direction, so that either variable loses all its values at once.
#[derive(Clone, Copy)]
pub struct Apart(pub Propagator);

const X: usize = FIRST;
const Y: usize = FIRST + 1;
/// The least of `X - Y` and its bits, and then those of `Y - X`.
const FORWARD: usize = FIRST + 2;
const BACKWARD: usize = FIRST + 4;
const CELLS: usize = FIRST + 6;

impl Apart {
    /// No sum of such a difference and a small integer overflows.
    pub fn allows(difference: Int) -> bool {
        difference.abs() < Int::small(1 << 58)
    }

    pub fn post(s: &mut Solver, x: Var, y: Var, difference: i64) -> Outcome {
        let is_pair = |p: &Propagator| p.kind() == Kind::Apart && [(x, y), (y, x)].contains(&(p.var(X), p.var(Y)));
        if let Some(latest) = x.watchers(Watch::Fix).next().filter(is_pair)
            && Apart(latest).add(s, if latest.var(X) == x { difference } else { -difference })
        {
            return Ok(());
        }
        let [forward, backward, bits] = [difference, -difference, 1].map(Word::int);
        let apart = s.new_propagator(Kind::Apart, &[x.word(), y.word(), forward, bits, backward, bits], CELLS)?;
        s.watch(x, Watch::Fix, apart)?;
        s.watch(y, Watch::Fix, apart)
    }

    /// False if the bits have no room for it.
    fn add(self, s: &mut Solver, difference: i64) -> bool {
        let fits = difference - self.0.small(FORWARD) < WINDOW && -difference - self.0.small(BACKWARD) < WINDOW;
        for (cell, difference) in [(FORWARD, difference), (BACKWARD, -difference)].into_iter().filter(|_| fits) {
            let (old, least) = (self.0.small(cell), self.0.small(cell).min(difference));
            self.0.set(s.m, cell, Word::int(least));
            self.0.set(s.m, cell + 1, Word::int(self.0.small(cell + 1) << (old - least) | 1 << (difference - least)));
        }
        fits
    }

    pub fn pair(self) -> (Var, Var) {
        (self.0.var(X), self.0.var(Y))
    }

    pub fn differences(self) -> impl Iterator<Item = i64> {
        (0..WINDOW)
            .filter(move |bit| self.0.small(FORWARD + 1) >> bit & 1 == 1)
            .map(move |bit| self.0.small(FORWARD) + bit)
    }

    /// It has been scheduled, because one of its variables was replaced.
    pub fn run(self, s: &mut Solver) -> Outcome {
        let (x, y) = self.pair();
        if x == y {
            require(self.differences().all(|difference| difference != 0))?;
            return s.entail(self.0);
        }
        Ok(())
    }

    #[inline(always)]
    pub fn on_fix(self, s: &mut Solver, fixed: Var) -> Outcome {
        let (other, cell) = if fixed == self.0.var(X) { (self.0.var(Y), BACKWARD) } else { (self.0.var(X), FORWARD) };
        let (least, bits) = (self.0.small(cell), self.0.small(cell + 1) as u64);
        if fixed.is_small() && other.fits_window() {
            let shift = (fixed.low() + least - other.low()).clamp(-63, 63);
            return s.keep_window(other, !if shift < 0 { bits >> -shift } else { bits << shift });
        }
        if other == fixed { self.run(s) } else { remove_all(s, other, fixed.min() + Int::small(least), bits) }
    }
}

fn remove_all(s: &mut Solver, var: Var, first: Int, mut bits: u64) -> Outcome {
    while bits != 0 {
        s.remove(var, first + Int::small(i64::from(bits.trailing_zeros())))?;
        bits &= bits - 1;
    }
    Ok(())
}

/// Whether `all_different/1` is a part of another constraint, which stands for it among the residual goals.
pub const IS_PART: usize = FIRST;
/// The cell of the first variable whose value the others have not yet lost.
const OPEN: usize = FIRST + 1;
pub const MEMBERS: usize = FIRST + 2;

pub fn post_all_different(s: &mut Solver, vars: &[Var], is_part: bool) -> Outcome {
    let parameters = [i64::from(is_part), MEMBERS as i64].map(Word::int);
    let all = s.post(Kind::AllDifferent, &parameters, vars, Watch::Fix)?;
    // Those that are fixed do not watch it.
    let fixed: Vec<Var> = vars.iter().copied().filter(|var| var.is_fixed()).collect();
    if fixed.len() == vars.len() {
        let mut values: Vec<Int> = fixed.iter().map(|var| var.min()).collect();
        values.sort_unstable();
        return require(values.windows(2).all(|pair| pair[0] != pair[1]));
    }
    fixed.into_iter().try_for_each(|var| exclude_value(s, all, var))
}

/// Takes the value of a member from all the others.
#[inline(always)]
pub fn exclude_value(s: &mut Solver, all: Propagator, fixed: Var) -> Outcome {
    let (open, value) = (all.small(OPEN) as usize, fixed.min());
    let mut own_cell = 0;
    for cell in open..all.len() {
        let other = all.var(cell);
        if other == fixed && own_cell == 0 { own_cell = cell } else { s.remove(other, value)? }
    }
    if own_cell != open {
        all.set(s.m, own_cell, all.get(open));
        all.set(s.m, open, fixed.word());
    }
    all.set(s.m, OPEN, Word::int(open as i64 + 1));
    Ok(())
}

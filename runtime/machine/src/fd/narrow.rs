//! Taking values out of domains.

use super::holes::{Bitmap, Gaps, WINDOW, low_bits};
use super::int::Int;
use super::solver::{Failed, Outcome, Solver, event, require};
use super::spans::{Span, Spans};
use super::variable::{Holes, Var, field};
use crate::Word;

/// A bound of an infinite domain can move for ever, as in `X #> Y, Y #> X, X #> 0`, or along the whole of a growing chain
/// at each new link. Past this many such moves in a run, each counts against its variable, which has only so many that
/// wake its propagators. A finite domain always wakes them.
const FREE_MOVES: u32 = 32;
const MOVES_OF_EACH: i64 = 16;
/// Beyond this size such a bound wakes nothing, since each product may double its length.
const LARGEST_MOVING_BITS: usize = 1 << 14;

impl Solver<'_> {
    #[inline(always)]
    fn bounds_changed(&mut self, var: Var) {
        if var.is_fixed() {
            self.notify(var, event::FIX);
        } else if var.0.get(field::ON_BOUNDS).0 | var.0.get(field::ON_DOMAIN).0 != 0 {
            self.notify(var, event::BOUNDS);
        }
    }

    #[inline(always)]
    fn hole_made(&mut self, var: Var) {
        if var.0.get(field::ON_DOMAIN) != Word::ZERO {
            self.notify(var, event::HOLE);
        }
    }

    /// For a small domain, and a bound that is above its least member.
    pub fn raise_low(&mut self, var: Var, low: i64) -> Outcome {
        require(low <= var.high())?;
        var.0.set(self.m, field::MIN, Word::int(var.member_from(Int::small(low)).saturated()));
        self.bounds_changed(var);
        Ok(())
    }

    /// For a small domain, and a bound that is below its greatest member.
    pub fn lower_high(&mut self, var: Var, high: i64) -> Outcome {
        require(high >= var.low())?;
        var.0.set(self.m, field::MAX, Word::int(var.member_until(Int::small(high)).saturated()));
        self.bounds_changed(var);
        Ok(())
    }

    #[inline(always)]
    pub fn at_least(&mut self, var: Var, min: Int) -> Outcome {
        match var.is_small() {
            true if min.saturated() > var.low() => self.raise_low(var, min.saturated()),
            true => Ok(()),
            false => self.within_wide(var, (min, Int::SUP)),
        }
    }

    #[inline(always)]
    pub fn at_most(&mut self, var: Var, max: Int) -> Outcome {
        match var.is_small() {
            true if max.saturated() < var.high() => self.lower_high(var, max.saturated()),
            true => Ok(()),
            false => self.within_wide(var, (Int::INF, max)),
        }
    }

    pub fn within(&mut self, var: Var, (min, max): Span) -> Outcome {
        if !var.is_small() {
            return self.within_wide(var, (min, max));
        }
        self.at_least(var, min)?;
        self.at_most(var, max)
    }

    fn within_wide(&mut self, var: Var, (min, max): Span) -> Outcome {
        let old = var.bounds();
        require(min <= old.1 && max >= old.0 && min != Int::SUP && max != Int::INF)?;
        let min = if min > old.0 { var.member_from(min) } else { old.0 };
        let max = if max < old.1 { var.member_until(max) } else { old.1 };
        require(min <= max)?;
        if (min, max) == old { Ok(()) } else { self.set_bounds(var, old, (min, max)) }
    }

    /// The new bounds are members, and one differs from the old.
    fn set_bounds(&mut self, var: Var, old: Span, (min, max): Span) -> Outcome {
        if min != old.0 {
            let word = self.word(min)?;
            var.0.set(self.m, field::MIN, word);
        }
        if max != old.1 || min == max {
            let word = if min == max { var.0.get(field::MIN) } else { self.word(max)? };
            var.0.set(self.m, field::MAX, word);
        }
        if var.is_finite() || self.may_creep(var, if min.is_finite() { min } else { max }) {
            self.bounds_changed(var);
        }
        Ok(())
    }

    fn may_creep(&mut self, var: Var, bound: Int) -> bool {
        self.infinite_moves = self.infinite_moves.saturating_add(1);
        if self.infinite_moves <= FREE_MOVES && bound.is_small() {
            return true;
        }
        let moves = var.0.small(field::MOVES) + 1;
        var.0.set(self.m, field::MOVES, Word::int(moves));
        moves <= MOVES_OF_EACH && bound.bit_length() <= LARGEST_MOVING_BITS
    }

    #[inline(always)]
    pub fn fix(&mut self, var: Var, value: Int) -> Outcome {
        require(var.contains(value))?;
        if var.is_fixed() { Ok(()) } else { self.fix_at_member(var, value) }
    }

    fn fix_at_member(&mut self, var: Var, value: Int) -> Outcome {
        let word = self.word(value)?;
        if var.0.get(field::MIN) != word {
            var.0.set(self.m, field::MIN, word);
        }
        if var.0.get(field::MAX) != word {
            var.0.set(self.m, field::MAX, word);
        }
        self.notify(var, event::FIX);
        Ok(())
    }

    /// For a variable in `0..1`.
    #[inline(always)]
    pub fn decide(&mut self, var: Var, holds: bool) -> Outcome {
        if var.is_fixed() {
            return require(var.low() == i64::from(holds));
        }
        var.0.set(self.m, if holds { field::MIN } else { field::MAX }, Word::int(i64::from(holds)));
        self.notify(var, event::FIX);
        Ok(())
    }

    #[inline(always)]
    pub fn remove(&mut self, var: Var, value: Int) -> Outcome {
        if !var.is_small() {
            return self.remove_wide(var, value);
        }
        let (low, high, value) = (var.low(), var.high(), value.saturated());
        // One branch for both tests, since neither can be predicted.
        let bits = var.0.get(field::HOLES).as_int().unwrap_or(0) as u64;
        let is_hole = bits.wrapping_shr(value.wrapping_sub(var.base()) as u32) & 1;
        if value.wrapping_sub(low) as u64 | is_hole << 63 > (high - low) as u64 {
            Ok(())
        } else {
            self.remove_small(var, value)
        }
    }

    /// The value is within the bounds, and no bit of the record says that it is missing.
    fn remove_small(&mut self, var: Var, value: i64) -> Outcome {
        if value == var.low() {
            return self.raise_low(var, value + 1);
        } else if value == var.high() {
            return self.lower_high(var, value - 1);
        }
        let Holes::Bits(bits @ 1..) = var.holes() else { return self.remove_inner(var, value) };
        var.0.set(self.m, field::HOLES, Word::int((bits | 1 << (value - var.base())) as i64));
        self.hole_made(var);
        Ok(())
    }

    /// For a small domain with no bits of its own, and a value between its bounds.
    fn remove_inner(&mut self, var: Var, value: i64) -> Outcome {
        match var.holes() {
            Holes::Bitmap(bitmap) => {
                if bitmap.remove(self.m, value) {
                    self.hole_made(var);
                }
                Ok(())
            }
            _ if var.fits_window() => self.keep_window(var, !(1 << (value - var.low()))),
            _ => self.remove_wide(var, Int::small(value)),
        }
    }

    fn remove_wide(&mut self, var: Var, value: Int) -> Outcome {
        let (min, max) = var.bounds();
        if !var.contains(value) {
            return Ok(());
        } else if value == min {
            return self.within(var, (min.next(), max));
        } else if value == max {
            return self.within(var, (min, max.previous()));
        }
        match var.holes() {
            Holes::Gaps(gaps) if !Bitmap::suits((min, max), gaps.count()) => {
                let more = self.on_heap(|m| gaps.add(m, value))?;
                if more.0 != gaps.0 {
                    var.0.set(self.m, field::HOLES, more.0.word());
                }
                self.hole_made(var);
                Ok(())
            }
            _ => self.keep(var, &Spans::from((value, value)).complement()),
        }
    }

    /// Keeps the members whose bits are set, counting from the least. The domain must fit a window.
    #[inline(always)]
    pub fn keep_window(&mut self, var: Var, wanted: u64) -> Outcome {
        let members = var.window();
        if members & !wanted == 0 { Ok(()) } else { self.set_window(var, members, members & wanted) }
    }

    fn set_window(&mut self, var: Var, members: u64, kept: u64) -> Outcome {
        require(kept != 0)?;
        let (low, high) = (var.low(), var.high());
        let (first, last) = (i64::from(kept.trailing_zeros()), i64::from(kept.ilog2()));
        let inside = low_bits(last) & !low_bits(first);
        if members & !kept & inside != 0 {
            let has_bits = matches!(var.holes(), Holes::Bits(1..));
            if !has_bits && var.0.get(field::BASE) != Word::int(low) {
                var.0.set(self.m, field::BASE, Word::int(low));
            }
            var.0.set(self.m, field::HOLES, Word::int(((inside & !kept) << (low - var.base())) as i64));
        }
        if first == 0 && low + last == high {
            self.hole_made(var);
            return Ok(());
        }
        if first != 0 {
            var.0.set(self.m, field::MIN, Word::int(low + first));
        }
        if low + last != high {
            var.0.set(self.m, field::MAX, Word::int(low + last));
        }
        self.bounds_changed(var);
        Ok(())
    }

    /// Keeps the members that are in the set.
    pub fn keep(&mut self, var: Var, set: &Spans) -> Outcome {
        if let [span] = set[..] {
            return self.within(var, span);
        } else if var.fits_window() {
            return self.keep_window(var, window_of(set, var.low()));
        }
        let (old, members) = (var.bounds(), var.spans());
        let kept = members.intersection(set);
        let bounds = kept.bounds().ok_or(Failed)?;
        if members.intersection(&bounds.into()) != kept {
            self.set_holes(var, &kept, bounds)?;
            self.hole_made(var);
        }
        if bounds == old { Ok(()) } else { self.set_bounds(var, old, bounds) }
    }

    fn set_holes(&mut self, var: Var, members: &Spans, (min, max): Span) -> Outcome {
        let (holes, base) = if min.is_small() && max.is_small() && max - min < Int::small(WINDOW) {
            let missing = !window_of(members, min.saturated()) & low_bits(WINDOW);
            (Word::int(missing as i64), Word::int(min.saturated()))
        } else if Bitmap::suits((min, max), members.len()) {
            let bitmap = self.on_heap(|m| Bitmap::of(m, members))?;
            (bitmap.words.word(), Word::int(bitmap.base))
        } else {
            (self.on_heap(|m| Gaps::of(m, members))?.0.word(), Word::NIL)
        };
        var.0.set(self.m, field::HOLES, holes);
        var.0.set(self.m, field::BASE, base);
        Ok(())
    }

    /// Makes the program's variables one, for records that a propagator keeps equal. It costs too much where domains
    /// are finite, since a search would do it again on every branch.
    pub fn unify_owners(&mut self, x: Var, y: Var) -> Outcome {
        if x.is_finite() || y.is_finite() {
            return Ok(());
        }
        let (x, y) = (x.0.get(field::OWNER), y.0.get(field::OWNER));
        require(x == Word::ZERO || y == Word::ZERO || self.m.unify(x, y))
    }

    /// For two that must be equal. It leaves each with the members that both have.
    pub fn equalise(&mut self, x: Var, y: Var) -> Outcome {
        for (from, to) in [(x, y), (y, x)] {
            if from.may_have_holes() { self.keep(to, &from.spans())? } else { self.within(to, from.bounds())? }
        }
        self.unify_owners(x, y)
    }
}

/// The bits of the members in the window that starts at `base`.
fn window_of(set: &Spans, base: i64) -> u64 {
    let offset = |value: i64| (value - base).clamp(0, WINDOW);
    let bits = |&(low, high): &Span| low_bits(offset(high.saturated() + 1)) & !low_bits(offset(low.saturated()));
    set.iter().fold(0, |all, span| all | bits(span))
}

//! Unification and identity. Both end on cyclic terms.

use crate::memory::Addr;
use crate::word::DEEP_WALK;
use crate::{Args, Machine, Word};
use rustc_hash::FxHashSet;
use std::mem::ManuallyDrop;
use tllp_abi::tag;

/// Makes a walk over two terms end even if they are cyclic, at almost no cost to ordinary terms.
///
/// After many steps it records a sample of the pairs that it is shown. An endless walk over finitely many pairs must
/// come back to a recorded one, and that pair is already being dealt with.
#[derive(Default)]
pub struct CycleGuard {
    steps: usize,
    /// Boxed and dropped by hand, so that a short walk has next to nothing to set up or drop.
    recorded: ManuallyDrop<Option<Box<Pairs>>>,
}

type Pairs = FxHashSet<(Word, Word)>;

impl Drop for CycleGuard {
    #[inline(always)]
    fn drop(&mut self) {
        if let Some(recorded) = self.recorded.take() {
            drop(recorded);
        }
    }
}

impl CycleGuard {
    const UNGUARDED_STEPS: usize = 1 << 14;
    const SAMPLE_EVERY: usize = 61;

    /// Whether the walk may skip this pair of compound terms.
    #[inline(always)]
    pub fn has_seen(&mut self, a: Word, b: Word) -> bool {
        self.steps += 1;
        self.steps > CycleGuard::UNGUARDED_STEPS && self.look_up(a, b)
    }

    #[cold]
    fn look_up(&mut self, a: Word, b: Word) -> bool {
        let recorded = self.recorded.get_or_insert_default();
        if recorded.contains(&(a, b)) {
            self.steps -= 1;
            return true;
        }
        if self.steps.is_multiple_of(CycleGuard::SAMPLE_EVERY) {
            recorded.insert((a, b));
        }
        false
    }
}

impl Machine {
    #[inline]
    pub fn unify(&mut self, a: Word, b: Word) -> bool {
        self.match_terms::<true>(a, b)
    }

    /// The same, for the result of a built-in that does little else.
    #[inline(always)]
    pub fn unify_in_line(&mut self, a: Word, b: Word) -> bool {
        self.match_terms::<true>(a, b)
    }

    /// `==/2`.
    #[inline]
    pub fn identical(&mut self, a: Word, b: Word) -> bool {
        self.match_terms::<false>(a, b)
    }

    #[inline(always)]
    fn match_terms<const BIND: bool>(&mut self, a: Word, b: Word) -> bool {
        let (a, b) = (a.deref(), b.deref());
        self.match_leaves::<BIND>(a, b).unwrap_or_else(|| self.match_compounds::<BIND>(a, b))
    }

    /// Decides, unless the terms are two distinct lists or structures.
    #[inline(always)]
    fn match_leaves<const BIND: bool>(&mut self, a: Word, b: Word) -> Option<bool> {
        if a == b {
            return Some(true);
        }
        if BIND && (a.is_var() || b.is_var()) {
            // The younger of two variables is bound, as it is less likely to need trailing.
            let (variable, value) = if a.is_var() && !(b.is_var() && b.0 > a.0) { (a, b) } else { (b, a) };
            self.bind(variable.addr(), value);
            return Some(true);
        }
        if a.tag() != b.tag() {
            return Some(false);
        }
        if a.is_compound() { None } else { Some(a.tag() == tag::BOX && a.is_same_box(b)) }
    }

    fn match_compounds<const BIND: bool>(&mut self, mut a: Word, mut b: Word) -> bool {
        let mut guard = CycleGuard::default();
        self.unify_stack.clear();
        loop {
            let (mut left, mut right, mut count): (Addr, Addr, usize) = (a.addr(), b.addr(), 2);
            if a.tag() == tag::STRUCT {
                if left.get() != right.get() {
                    return false;
                }
                (left, right, count) = (left + 1, right + 1, left.get().header_size());
            }
            if guard.has_seen(a, b) {
                count = 0;
            }
            loop {
                if count == 0 {
                    let Some(rest) = self.unify_stack.pop() else { return true };
                    (left, right, count) = rest;
                }
                (a, b) = (left.get().deref(), right.get().deref());
                (left, right, count) = (left + 1, right + 1, count - 1);
                match self.match_leaves::<BIND>(a, b) {
                    Some(true) => {}
                    Some(false) => return false,
                    None => break,
                }
            }
            if self.unify_stack.len() >= DEEP_WALK {
                count = Args { first: left, count }.count_unlike(right);
            }
            if count > 0 {
                self.unify_stack.push((left, right, count));
            }
        }
    }
}

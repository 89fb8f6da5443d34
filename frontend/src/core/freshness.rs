//! Which variables of a clause are still new where a quantifier names them.

use crate::{Term, Var};
use rustc_hash::{FxHashMap, FxHashSet};

/// What tells whether a variable of a clause with quantifiers may have a value.
pub(super) struct Freshness {
    /// Variables from this number on have been made up, and stand for something.
    written: u32,
    /// Those of the head and of the goals so far.
    pub seen: FxHashSet<Var>,
    /// Those that occur outside the quantifiers that name them.
    free: FxHashSet<Var>,
    /// How many rules are around the goal. They may run after any other goal of the clause.
    pub rules: usize,
}

impl Freshness {
    /// Nothing if the body has no quantifier.
    pub fn of(head: &Term, body: &Term, written: u32) -> Option<Freshness> {
        let (mut free, mut binders) = (FxHashSet::default(), FxHashMap::<Var, usize>::default());
        let (mut pending, mut has_quantifier) = (vec![(body, false)], false);
        while let Some((term, is_leaving)) = pending.pop() {
            if is_leaving {
                term.variables().for_each(|var| *binders.entry(var).or_default() -= 1);
            } else if let Some((binder, inner)) = term.quantified() {
                has_quantifier = true;
                binder.variables().for_each(|var| *binders.entry(var).or_default() += 1);
                pending.extend([(binder, true), (inner, false)]);
            } else if let Term::Var(var) = term {
                free.extend(Some(*var).filter(|var| binders.get(var).is_none_or(|count| *count == 0)));
            } else if let Some((_, args)) = term.callable().filter(|_| !term.is_ground()) {
                pending.extend(args.iter().map(|arg| (arg, false)));
            }
        }
        has_quantifier.then(|| Freshness { written, seen: head.variables().collect(), free, rules: 0 })
    }

    pub fn is_fresh(&self, var: Var) -> bool {
        var.0 < self.written && !self.seen.contains(&var) && (self.rules == 0 || !self.free.contains(&var))
    }
}

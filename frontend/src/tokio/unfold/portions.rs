//! Cuts the code of a large tick into portions. The back end's work grows with a procedure's length times its registers.

use crate::located::Located;
use crate::tokio::clauses::{Emitted, all};
use crate::{Atom, Construct, Span, Term, Var};
use rustc_hash::FxHashMap;

/// In subterms.
const LARGEST_WHOLE: usize = 8000;
const LARGEST_PORTION: usize = 2000;
/// The first goals of a branch may be the tests that choose it.
const GUARD_GOALS: usize = 4;

struct Cutter {
    module: Atom,
    name: Atom,
    occurrences: FxHashMap<Var, usize>,
    portions: Vec<Emitted>,
}

fn size(goal: &Located) -> usize {
    goal.term.subterms().count()
}

fn is_control(goal: &Located) -> bool {
    goal.construct().is_some_and(Construct::joins_goals)
}

fn count(term: &Term) -> FxHashMap<Var, usize> {
    let mut counts = FxHashMap::default();
    term.variables().for_each(|var| *counts.entry(var).or_default() += 1);
    counts
}

/// The procedure, and then its portions.
pub fn cut(whole: Emitted) -> Vec<Emitted> {
    let body = Located::new(whole.body.clone(), Span::default());
    if size(&body) <= LARGEST_WHOLE {
        return vec![whole];
    }
    let occurrences = count(&Term::compound(Atom::NECK, vec![whole.head.clone(), whole.body.clone()]));
    let mut cutter = Cutter { module: whole.key.module, name: whole.key.name, occurrences, portions: Vec::new() };
    let args = whole.head.callable().map_or(Vec::new(), |(_, args)| args.to_vec());
    let main = Emitted::new(cutter.module, cutter.name, args, vec![cutter.goal(body)], whole.span);
    [main].into_iter().chain(cutter.portions).collect()
}

impl Cutter {
    fn goal(&mut self, goal: Located) -> Located {
        match goal.functor() {
            _ if size(&goal) <= LARGEST_PORTION => goal,
            Some((Atom::COMMA, 2)) => self.conjunction(goal.conjuncts()),
            Some((name, arity)) if is_control(&goal) || (name, arity) == (Atom::CALL, 1) => {
                Located::compound(name, goal.args().map(|part| self.goal(part)).collect::<Vec<_>>(), goal.span)
            }
            _ => goal,
        }
    }

    fn conjunction(&mut self, goals: Vec<Located>) -> Located {
        let (mut kept, mut portion, mut filled, last) = (Vec::new(), Vec::new(), 0, goals.len() - 1);
        for (index, goal) in goals.into_iter().enumerate() {
            let own = size(&goal);
            // The last goal may call the next tick.
            let stays = !(GUARD_GOALS..last).contains(&index)
                || own > LARGEST_PORTION
                || goal.leaves(is_control).iter().any(|leaf| leaf.is(Atom::CUT, 0));
            if stays || filled + own > LARGEST_PORTION {
                kept.extend(self.call_of(std::mem::take(&mut portion)));
                filled = 0;
            }
            if stays {
                kept.push(self.goal(goal));
            } else {
                filled += own;
                portion.push(goal);
            }
        }
        all(kept)
    }

    fn call_of(&mut self, goals: Vec<Located>) -> Option<Located> {
        let body = (!goals.is_empty()).then(|| all(goals))?;
        let mut shared = count(&body.term);
        shared.retain(|var, own| *own < self.occurrences[var]);
        let args: Vec<Term> = body.term.variables().filter(|var| shared.remove(var).is_some()).map(Term::Var).collect();
        let name = Atom::new(&format!("{}.{}", self.name.name(), self.portions.len() + 1));
        self.portions.push(Emitted::new(self.module, name, args.clone(), vec![body], Span::default()));
        Some(Located::new(Term::compound(name, args), Span::default()))
    }
}

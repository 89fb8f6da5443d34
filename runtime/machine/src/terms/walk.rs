//! Questions about everything inside one term. All end on cyclic terms, and take a time that follows the term's size
//! in memory however much of it is shared.

use super::unify::CycleGuard;
use crate::word::DEEP_WALK;
use crate::{Args, Error, Machine, Result, Word};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// The occurrences of variables in a term, left to right. Those in a subterm that was met before may be left out.
pub struct Variables {
    current: Args,
    pending: SmallVec<[Args; 8]>,
    guard: CycleGuard,
    /// The whole term, if it is a variable.
    alone: Option<Word>,
}

impl Variables {
    #[inline]
    pub fn of(term: Word) -> Variables {
        let term = term.deref();
        Variables {
            current: term.as_compound().map_or(Args::NONE, |(_, args)| args),
            pending: SmallVec::new(),
            guard: CycleGuard::default(),
            alone: term.is_var().then_some(term),
        }
    }
}

impl Iterator for Variables {
    type Item = Word;

    fn next(&mut self) -> Option<Word> {
        let mut current = self.current;
        loop {
            while current.count == 0 {
                let Some(rest) = self.pending.pop() else {
                    self.current = current;
                    return self.alone.take();
                };
                current = rest;
            }
            let term = current.take_first();
            if term.is_var() {
                self.current = current;
                return Some(term);
            }
            if let Some((_, args)) = term.as_compound()
                && !self.guard.has_seen(term, term)
            {
                if self.pending.len() >= DEEP_WALK {
                    current = current.without_last_leaves();
                }
                if current.count > 0 {
                    self.pending.push(current);
                }
                current = args;
            }
        }
    }
}

/// It bounds the recursion of [`is_small`].
const MOST_QUICK_STEPS: isize = 100;

/// Whether a walk over the terms meets no more compound ones than there are steps.
fn is_small(args: Args, steps: &mut isize) -> bool {
    *steps -= 1;
    for index in 0..args.count {
        if let Some((_, inner)) = args.get(index).as_compound()
            && (*steps < 0 || !is_small(inner, steps))
        {
            return false;
        }
    }
    true
}

/// What remains to be done in the search for a cycle.
enum Task {
    Visit(Args),
    Leave(Word),
}

impl Machine {
    /// The distinct variables, in order of first occurrence. There is room to bind them, or to list them on the heap.
    pub fn term_variables(&mut self, term: Word) -> Result<Vec<Word>> {
        const WORDS_EACH: usize = 3;
        let most = self.workspace_words() / WORDS_EACH;
        // A variable that is bound for the moment is not found again.
        let found: Vec<Word> =
            Variables::of(term).take(most).inspect(|variable| variable.addr().set(Word::NIL)).collect();
        found.iter().for_each(|variable| variable.addr().set(*variable));
        if found.len() < most { Ok(found) } else { Err(Error::memory()) }
    }

    #[inline]
    pub fn is_ground(&self, term: Word) -> bool {
        Variables::of(term).next().is_none()
    }

    /// As [`CycleGuard`] does, this records only a sample of the subterms: an endless walk must come back to one.
    pub fn is_acyclic(&self, term: Word) -> bool {
        const UNGUARDED_STEPS: usize = 1 << 10;
        const SAMPLE_EVERY: usize = 61;
        let Some((_, mut current)) = term.deref().as_compound() else { return true };
        if is_small(current, &mut { MOST_QUICK_STEPS }) {
            return true;
        }
        let mut tasks = SmallVec::<[Task; 8]>::new();
        let mut has_been_left = FxHashMap::default();
        let mut steps = 0usize;
        loop {
            while current.count == 0 {
                match tasks.pop() {
                    None => return true,
                    Some(Task::Visit(rest)) => current = rest,
                    Some(Task::Leave(term)) => _ = has_been_left.insert(term, true),
                }
            }
            let term = current.take_first();
            let Some((_, args)) = term.as_compound() else { continue };
            match has_been_left.get(&term) {
                Some(true) => continue,
                Some(false) => return false,
                None => steps += 1,
            }
            if tasks.len() >= DEEP_WALK {
                current = current.without_last_leaves();
            }
            if current.count > 0 {
                tasks.push(Task::Visit(current));
            }
            if steps > UNGUARDED_STEPS && steps.is_multiple_of(SAMPLE_EVERY) {
                has_been_left.insert(term, false);
                tasks.push(Task::Leave(term));
            }
            current = args;
        }
    }
}

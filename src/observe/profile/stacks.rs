//! Which predicates are running, as one number, and the time spent there.
//!
//! A *stack* is the innermost row and the set of all rows that wait for it. Recursion adds nothing to a set, so a program
//! has few stacks, and each sample counts once in a predicate's total.

use rustc_hash::FxHashMap;
use std::time::Duration;

/// Past this many, a new stack has only its innermost row, and the totals of its callers miss it.
const MOST_STACKS: usize = 500_000;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Stack {
    row: usize,
    set: usize,
}

/// The number 0 stands for the empty stack and the empty set, and any other for the item before that position.
#[derive(Default)]
pub struct Stacks {
    stacks: Vec<(Stack, Duration)>,
    numbers: FxHashMap<Stack, usize>,
    /// Each is a smaller set and one more row.
    sets: Vec<Stack>,
    set_numbers: FxHashMap<Stack, usize>,
    outside: Duration,
}

#[derive(Clone, Copy, Default)]
pub struct Times {
    pub own: Duration,
    pub total: Duration,
}

impl Stacks {
    pub fn is_full(&self) -> bool {
        self.stacks.len() >= MOST_STACKS
    }

    /// The stack when the innermost predicate of `caller` has called the row's.
    pub fn push(&mut self, caller: usize, row: usize) -> usize {
        let mut set = caller.checked_sub(1).filter(|_| !self.is_full()).map_or(0, |at| self.stacks[at].0.set);
        if !self.members(set).any(|member| member == row) {
            let larger = Stack { row, set };
            set = *self.set_numbers.entry(larger).or_insert_with(|| {
                self.sets.push(larger);
                self.sets.len()
            });
        }
        *self.numbers.entry(Stack { row, set }).or_insert_with(|| {
            self.stacks.push((Stack { row, set }, Duration::ZERO));
            self.stacks.len()
        })
    }

    fn members(&self, set: usize) -> impl Iterator<Item = usize> {
        let link = |set: usize| set.checked_sub(1).map(|at| self.sets[at]);
        std::iter::successors(link(set), move |smaller| link(smaller.set)).map(|set| set.row)
    }

    pub fn note(&mut self, stack: usize, time: Duration) {
        *stack.checked_sub(1).and_then(|at| self.stacks.get_mut(at)).map_or(&mut self.outside, |(_, sum)| sum) += time;
    }

    /// Those of each of the first `rows` rows, and the time of the whole run.
    pub fn times(&self, rows: usize) -> (Vec<Times>, Duration) {
        let (mut times, mut whole) = (vec![Times::default(); rows], self.outside);
        for (stack, time) in self.stacks.iter().filter(|(_, time)| !time.is_zero()) {
            whole += *time;
            for row in self.members(stack.set).filter(|row| *row < rows) {
                times[row].total += *time;
                times[row].own += if row == stack.row { *time } else { Duration::ZERO };
            }
        }
        (times, whole)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sample_counts_once_for_each_predicate_that_is_running() {
        let (mut stacks, second) = (Stacks::default(), Duration::from_secs(1));
        let even = [0, 1].iter().fold(0, |caller, row| stacks.push(caller, *row));
        let even_again = [2, 1].iter().fold(even, |caller, row| stacks.push(caller, *row));
        assert_eq!([2, 1].iter().fold(even_again, |caller, row| stacks.push(caller, *row)), even_again);
        [0, even, even_again, even_again].into_iter().for_each(|stack| stacks.note(stack, second));
        let (times, whole) = stacks.times(3);
        let seconds = Vec::from_iter(times.iter().map(|row| (row.own.as_secs(), row.total.as_secs())));
        assert_eq!((seconds, whole.as_secs()), (vec![(0, 3), (3, 3), (0, 2)], 4));
    }
}

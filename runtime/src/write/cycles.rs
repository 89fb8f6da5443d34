//! Finds where a cyclic term must be cut to be written.

use crate::Word;
use crate::word::Args;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// Subterms such that every cycle passes through one. There are none in an acyclic term.
pub fn cut_points(term: Word, heap_words: usize) -> Vec<Word> {
    // A walk longer than the heap is going over shared subterms again, perhaps exponentially often.
    if is_plainly_finite(term, heap_words + (1 << 20)) { Vec::new() } else { targets_of_back_edges(term) }
}

/// Walks the term as a tree, with no table. An endless descent is periodic, so it meets again the ancestor at the
/// last depth that was a power of two.
fn is_plainly_finite(mut term: Word, budget: usize) -> bool {
    let mut pending: SmallVec<[(Args, usize, Word); 8]> = SmallVec::new();
    let (mut depth, mut landmark) = (1usize, Word::NIL);
    for _ in 0..budget {
        if let Some((_, args)) = term.as_compound() {
            if term == landmark {
                return false;
            }
            pending.push((args, depth + 1, if depth.is_power_of_two() { term } else { landmark }));
        }
        let Some((args, args_depth, args_landmark)) = pending.last_mut() else { return true };
        (term, depth, landmark) = (args.get(0), *args_depth, *args_landmark);
        *args = Args { first: args.first + 1, count: args.count - 1 };
        if args.count == 0 {
            pending.pop();
        }
    }
    false
}

#[cold]
fn targets_of_back_edges(term: Word) -> Vec<Word> {
    #[derive(PartialEq)]
    enum State {
        OnPath,
        Settled,
    }
    let (mut states, mut targets) = (FxHashMap::default(), Vec::new());
    states.insert(term, State::OnPath);
    let mut path = vec![(term, 0)];
    while let Some((parent, index)) = path.pop() {
        let Some((_, args)) = parent.as_compound().filter(|(_, args)| index < args.count) else {
            states.insert(parent, State::Settled);
            continue;
        };
        path.push((parent, index + 1));
        let child = args.get(index);
        match states.get_mut(&child) {
            Some(state @ State::OnPath) => {
                *state = State::Settled;
                targets.push(child);
            }
            None if child.is_compound() => {
                states.insert(child, State::OnPath);
                path.push((child, 0));
            }
            _ => {}
        }
    }
    targets
}

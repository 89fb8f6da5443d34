//! Finds where a cyclic term must be cut to be written.

use rustc_hash::FxHashMap;
use tllp_machine::{Machine, Result, Word};

/// Subterms such that every cycle passes through one: the targets of a depth-first walk's back edges.
#[cold]
pub fn cut_points(m: &Machine, term: Word) -> Result<Vec<Word>> {
    /// In the table while it grows, and on the path.
    const WORDS_PER_TERM: usize = 10;
    #[derive(PartialEq)]
    enum State {
        OnPath,
        Settled,
    }
    let (mut states, mut targets) = (FxHashMap::default(), Vec::new());
    states.insert(term, State::OnPath);
    let mut path = vec![(term, 0)];
    while let Some((parent, index)) = path.pop() {
        let Some((_, args)) = parent.as_compound().filter(|(_, args)| index < args.len()) else {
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
                m.ensure_workspace(WORDS_PER_TERM * states.len())?;
                states.insert(child, State::OnPath);
                path.push((child, 0));
            }
            _ => {}
        }
    }
    Ok(targets)
}

//! Enumerating answers that a built-in has worked out in advance.

use super::Next;
use crate::machine::Resume;
use crate::{Machine, Result, Word};

impl Machine {
    /// The dereferenced arguments of a control built-in.
    #[inline]
    pub(super) fn control_args<const N: usize>(&self) -> [Word; N] {
        std::array::from_fn(|index| self.x(index).get().deref())
    }

    /// Unifies the first two argument registers with each pair in turn. The last match leaves no choice point.
    pub(super) fn enumerate_pairs(&mut self, pairs: impl IntoIterator<Item = [Word; 2]>) -> Result<Next> {
        let pattern: [Word; 2] = self.control_args();
        let candidates = pairs.into_iter().map(|[first, second]| self.cons(first, second)).collect();
        let pattern = self.cons(pattern[0], pattern[1]);
        self.enumerate(pattern, candidates)
    }

    /// Unifies the pattern with each candidate in turn. The last match leaves no choice point.
    pub(super) fn enumerate(&mut self, pattern: Word, mut candidates: Vec<Word>) -> Result<Next> {
        candidates.retain(|candidate| self.unifiable(pattern, *candidate));
        let list = self.list(&candidates)?;
        Ok(take_first(self, pattern, list))
    }
}

static REST: Resume = Resume(|m| {
    let [pattern, list] = m.control_args();
    Ok(take_first(m, pattern, list))
});

fn take_first(m: &mut Machine, pattern: Word, list: Word) -> Next {
    let Some((first, rest)) = list.as_cons() else { return Next::Fail };
    if rest != Word::NIL {
        m.push_alternative(&REST, 0, &[pattern, rest]);
    }
    m.unify(pattern, first).into()
}

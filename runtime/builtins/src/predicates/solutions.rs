//! What the built-ins with several answers share.

use tllp_machine::{Machine, Next, Result, Resume, Word};

/// The arguments of a built-in or the words that its choice point has saved, as many as there are.
#[inline(always)]
pub(super) fn arguments<const N: usize>(args: &[Word]) -> [Word; N] {
    *args.first_chunk().expect("as many as the built-in takes")
}

/// Unifies the pattern with each pair in turn. The last match leaves no choice point.
pub(super) fn enumerate_pairs(
    m: &mut Machine,
    pattern: [Word; 2],
    pairs: impl IntoIterator<Item = [Word; 2]>,
) -> Result<Next> {
    let pairs = pairs.into_iter();
    m.ensure_room(2 * pairs.size_hint().0)?;
    let candidates = pairs.map(|[first, second]| m.cons(first, second)).collect();
    let pattern = m.cons(pattern[0], pattern[1]);
    enumerate(m, pattern, candidates)
}

/// Unifies the pattern with each candidate in turn. The last match leaves no choice point.
pub(super) fn enumerate(m: &mut Machine, pattern: Word, mut candidates: Vec<Word>) -> Result<Next> {
    candidates.retain(|candidate| m.unifiable(pattern, *candidate));
    let list = m.list(&candidates)?;
    Ok(next_candidate(m, pattern, list))
}

static REST: Resume = Resume::new(|m, saved| Ok(next_candidate(m, saved[0], saved[1])));

fn next_candidate(m: &mut Machine, pattern: Word, list: Word) -> Next {
    let Some((first, rest)) = list.as_cons() else { return Next::Fail };
    if rest != Word::NIL {
        m.push_alternative(&REST, &[pattern, rest]);
    }
    m.unify(pattern, first).into()
}

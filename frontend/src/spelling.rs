//! Guessing what a misspelt name was meant to be.

/// The candidate that `name` is most likely a misspelling of.
pub fn nearest<T>(name: &str, candidates: impl Iterator<Item = (&'static str, T)>) -> Option<T> {
    let tolerance = (name.chars().count() / 3).clamp(1, 3);
    let similar_length = candidates.filter(|(candidate, _)| candidate.len().abs_diff(name.len()) <= 4 * tolerance);
    let scored = similar_length.map(|(candidate, value)| ((strsim::osa_distance(name, candidate), candidate), value));
    let close = scored.filter(|((distance, _), _)| *distance <= tolerance && *distance < name.len());
    close.min_by_key(|(score, _)| *score).map(|(_, value)| value)
}

//! The names `A`, `B`, ..., `A1` of numbered variables.

use dashu_int::IBig;
use rustc_hash::FxHashMap;
use tllp_machine::{Machine, Result, Word};
use tllp_syntax::Atom;

/// The number must not be negative.
pub fn of_number(number: IBig) -> String {
    let letter = char::from(b'A' + u8::try_from(&number % 26i8).unwrap_or(0));
    let round = number / 26u8;
    if round.is_zero() { letter.to_string() } else { format!("{letter}{round}") }
}

/// A name for each variable in the order of their occurrences, or `_` for one that occurs once.
pub fn for_variables(m: &mut Machine, term: Word) -> Result<FxHashMap<Word, Atom>> {
    const WORDS_EACH: usize = 16;
    let variables = m.term_variables(term)?;
    m.ensure_workspace(WORDS_EACH * variables.len())?;
    let mut counts: FxHashMap<Word, usize> = FxHashMap::default();
    let mut pending = Vec::from_iter((!variables.is_empty() && m.is_acyclic(term)).then_some(term.deref()));
    while let Some(part) = pending.pop() {
        if part.is_var() {
            *counts.entry(part).or_default() += 1;
        }
        let args = part.as_compound().into_iter().flat_map(|(_, args)| args.iter().rev());
        pending.extend(args.filter(|arg| arg.is_var() || arg.is_compound()));
        m.ensure_workspace(2 * pending.len())?;
    }
    let mut numbers = 0usize..;
    let name = |variable: Word| match counts.get(&variable) {
        Some(1) => (variable, Atom::new("_")),
        _ => (variable, Atom::new(&of_number(numbers.next().unwrap_or(0).into()))),
    };
    Ok(variables.into_iter().map(name).collect())
}
